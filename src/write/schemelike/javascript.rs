//! Prints calls as JavaScript.

use pretty::{Arena, DocAllocator};

use super::Language;
use super::doc::{Doc, Fate, Layout, render};
use super::tree::{Expr, Function, Line, Statement};
use crate::ast::is_identifier;
use crate::source::limits;
use crate::write::layout::{Breaks, OneLine};

pub static JAVASCRIPT: Language = Language {
    name: "JavaScript",
    reserved: "Infinity NaN arguments await break case catch class const continue debugger default delete do else enum eval \
        export extends false finally for function if implements import in instanceof interface let new null package private \
        protected public return static super switch this throw true try typeof undefined var void while with yield",
    spells_operator: |_| false,
    is_function_name: |name| name.split('.').all(|part| is_identifier(&part.replace('$', "_"))),
    runtime: include_str!("runtime.js"),
    host_names: "Array Atomics Buffer Error Int32Array Map Math Number SharedArrayBuffer String Symbol \
        __dirname __filename console exports globalThis module process require",
    host_functions: "",
    is_name_character: |c| c.is_ascii_alphanumeric() || c == '_' || c == '$',
    alias: |name, function| format!("const {name} = {function};"),
    dictionary: None,
    rounds_integers: true,
    orders_arguments: true,
    print,
    heading: |_| "",
};

fn print(text: &mut String, lines: &[Line], width: usize) {
    let flat = Default::default();
    let arena = Arena::new();
    let layout = Layout::new(&arena, &flat, width);
    render(text, layout.lines(lines, "//", |layout, own, _| statement(layout, own, Fate::Dropped)), width);
}

fn statement<'a>(layout: Layout<'a>, statement: &'a Statement<'a>, fate: Fate) -> Doc<'a> {
    let (lead, value) = match statement {
        Statement::Define { name, value, is_constant } => {
            ([if *is_constant { "const " } else { "let " }, name, " = "], value)
        }
        Statement::Expr(value) => ([if fate == Fate::Answered { "return " } else { "" }, "", ""], value),
    };
    let text = layout.on_one_line(|line| {
        lead.iter().for_each(|text| line.add(text));
        flat(line, value).map(|()| line.add(";"))
    });
    text.unwrap_or_else(|| layout.words(&lead).append(expr(layout, value)).append(layout.word(";")))
}

/// Writes what the document for `value` would give if none of it were broken. Most need no more.
#[inline(always)]
fn flat(line: &mut OneLine, value: &Expr) -> Option<()> {
    match *value {
        Expr::Name(text) | Expr::Number(text) => line.add(text),
        _ => line.nested(|line| flat_compound(line, value))?,
    }
    Some(())
}

fn flat_compound(line: &mut OneLine, value: &Expr) -> Option<()> {
    match *value {
        Expr::Nil => line.add("null"),
        Expr::Pi => line.add("Math.PI"),
        Expr::String(text) if text.is_ascii() => line.add(&string(text)),
        Expr::Array(elements) => flat_list(line, "[", elements, "]")?,
        Expr::Call([callee @ (Expr::Name(_) | Expr::Call(_)), arguments @ ..]) => {
            flat(line, callee)?;
            flat_list(line, "(", arguments, ")")?;
        }
        Expr::Assign((name, value)) => {
            [name, " = "].iter().for_each(|text| line.add(text));
            flat(line, value)?;
        }
        Expr::Function(function) => {
            let only = function.expression()?;
            ["(", &function.parameters.join(", "), ") => "].iter().for_each(|text| line.add(text));
            flat(line, only)?;
        }
        _ => return None,
    }
    Some(())
}

#[inline(always)]
fn flat_list(line: &mut OneLine, open: &str, elements: &[Expr], close: &str) -> Option<()> {
    line.add(open);
    for (index, element) in elements.iter().enumerate() {
        if index > 0 {
            line.has_room()?;
            line.add(", ");
        }
        flat(line, element)?;
    }
    line.add(close);
    Some(())
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

fn expr<'a>(layout: Layout<'a>, value: &'a Expr<'a>) -> Doc<'a> {
    limits::deeper(|| match *value {
        Expr::Name(text) | Expr::Number(text) => layout.word(text),
        Expr::Nil => layout.text("null"),
        Expr::Boolean(truth) => layout.text(if truth { "true" } else { "false" }),
        Expr::Hexadecimal { negative, digits } => {
            layout.text(if negative { "-0x" } else { "0x" }).append(digits)
        }
        Expr::Pi => layout.text("Math.PI"),
        Expr::Infinity => layout.text("Infinity"),
        Expr::String(text) => layout.text(string(text)),
        Expr::Symbol(text) => layout.text(format!("Symbol.for({})", string(text))),
        Expr::Character(character) => layout.text(string(&character.to_string())),
        Expr::Array(elements) => list(layout, "[", elements, "]"),
        Expr::Dictionary([]) => layout.text("new Map()"),
        Expr::Dictionary(pairs) => {
            let entries = |inner| {
                layout.arena.intersperse(
                    pairs.chunks(2).map(|pair| list(inner, "[", pair, "]")),
                    layout.text(",").append(layout.arena.space_or_end()),
                )
            };
            enclosed(layout, "new Map([", entries, "])")
        }
        Expr::Function(own) => function(layout, own),
        Expr::Call(parts) => call(layout, &parts[0], &parts[1..]),
        Expr::Assign((name, value)) => layout.text(*name).append(" = ").append(expr(layout, value)),
        // JavaScript evaluates in order, so lowering names nothing.
        Expr::InOrder((_, whole)) => expr(layout, whole),
        // A line end inside it would end a `return`.
        Expr::Commented((text, value)) => {
            let text = text.replace("*/", "* /").replace(['\n', '\r', '\u{2028}', '\u{2029}'], " ");
            layout.text(format!("/* {text} */ ")).append(expr(layout, value))
        }
    })
}

fn enclosed<'a>(
    layout: Layout<'a>,
    open: &'a str,
    inside: impl FnOnce(Layout<'a>) -> Doc<'a>,
    close: &'a str,
) -> Doc<'a> {
    let inside = layout.indented(|inner| layout.arena.nothing_or_end().append(inside(inner)));
    layout.word(open).append(inside).append(layout.arena.nothing_or_end()).append(layout.word(close)).group()
}

fn list<'a>(layout: Layout<'a>, open: &'a str, elements: &'a [Expr<'a>], close: &'a str) -> Doc<'a> {
    let inside = |inner: Layout<'a>| {
        let mut doc = layout.arena.nil();
        let gap = layout.gap(elements).into_doc();
        for (index, element) in elements.iter().enumerate() {
            let end = if index + 1 == elements.len() { "" } else { "," };
            let text = inner.on_one_line(|line| flat(line, element).map(|()| line.add(end)));
            doc = doc
                .append((index > 0).then_some(gap))
                .append(text.unwrap_or_else(|| expr(inner, element).append(end)));
        }
        doc
    };
    if elements.is_empty() { layout.text(open).append(close) } else { enclosed(layout, open, inside, close) }
}

fn call<'a>(layout: Layout<'a>, callee: &'a Expr<'a>, arguments: &'a [Expr<'a>]) -> Doc<'a> {
    let head = if matches!(callee, Expr::Name(_) | Expr::Call(_)) {
        expr(layout, callee)
    } else {
        expr(layout, callee).parens()
    };
    let is_simple = |argument: &Expr| {
        argument.is_plain()
            || matches!(argument, Expr::Call(parts) if parts.len() < 4 && parts.iter().all(Expr::is_plain))
    };
    match arguments {
        // A function with statements opens on the line of the call.
        [before @ .., Expr::Function(last)]
            if last.expression().is_none() && before.iter().all(is_simple) =>
        {
            head.append(
                layout
                    .arena
                    .intersperse(arguments.iter().map(|argument| expr(layout, argument)), ", ")
                    .parens(),
            )
        }
        _ => head.append(list(layout, "(", arguments, ")")),
    }
}

fn function<'a>(layout: Layout<'a>, function: &'a Function<'a>) -> Doc<'a> {
    let head = layout.text(format!("({}) =>", function.parameters.join(", ")));
    if let Some(only) = function.expression() {
        return head
            .append(layout.indented(|inner| layout.arena.space_or_end().append(expr(inner, only))))
            .group();
    }
    let body =
        layout.indented(|inner| layout.arena.line_end().append(inner.lines(function.lines, "//", statement)));
    head.append(" {").append(body).append(layout.arena.line_end()).append("}")
}
