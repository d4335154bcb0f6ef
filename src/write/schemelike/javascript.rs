//! Prints calls as JavaScript.

use pretty::{Arena, DocAllocator};

use super::Language;
use super::doc::{Doc, Fate, Layout, render};
use super::tree::{Expr, Function, Line, Statement};
use crate::resolve::message::is_identifier;
use crate::source::limits;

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
    is_name_character: |c| c.is_ascii_alphanumeric() || c == '_' || c == '$',
    alias: |name, function| format!("const {name} = {function};"),
    dictionary: None,
    rounds_integers: true,
    orders_arguments: true,
    print,
    heading: |_| "",
};

fn print(text: &mut String, lines: &[Line], width: usize) {
    let arena = Arena::new();
    let layout = Layout::new(&arena);
    render(text, layout.lines(lines, "//", |own, _| statement(layout, own, Fate::Dropped)), width);
}

fn statement<'a>(layout: Layout<'a>, statement: &'a Statement<'a>, fate: Fate) -> Doc<'a> {
    let (start, value) = match statement {
        Statement::Define { name, value, is_constant } => {
            (format!("{} {name} = ", if *is_constant { "const" } else { "let" }), value)
        }
        Statement::Expr(value) => (if fate == Fate::Answered { "return " } else { "" }.into(), value),
    };
    layout.text(start).append(expr(layout, value)).append(";")
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

fn expr<'a>(layout: Layout<'a>, value: &'a Expr<'a>) -> Doc<'a> {
    limits::deeper(|| match *value {
        Expr::Name(text) | Expr::Number(text) => layout.text(text),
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
                    layout.text(",").append(layout.arena.line()),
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
    let inside = layout.indented(|inner| layout.arena.line_().append(inside(inner)));
    layout.text(open).append(inside).append(layout.arena.line_()).append(close).group()
}

fn list<'a>(layout: Layout<'a>, open: &'a str, elements: &'a [Expr<'a>], close: &'a str) -> Doc<'a> {
    let gap = layout.text(",").append(layout.gap(elements)).into_doc();
    match elements {
        [] => layout.text(open).append(close),
        _ => enclosed(
            layout,
            open,
            |inner| layout.arena.intersperse(elements.iter().map(|element| expr(inner, element)), gap),
            close,
        ),
    }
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
        return head.append(layout.indented(|inner| layout.arena.line().append(expr(inner, only)))).group();
    }
    let body = layout.indented(|inner| {
        layout
            .arena
            .hardline()
            .append(inner.lines(function.lines, "//", |own, fate| statement(inner, own, fate)))
    });
    head.append(" {").append(body).append(layout.arena.hardline()).append("}")
}
