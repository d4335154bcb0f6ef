//! Prints calls as Scheme.

use pretty::{Arena, DocAllocator};

use super::Language;
use super::doc::{Doc, Fate, Layout, render};
use super::tree::{Expr, Function, Line, Statement};
use crate::source::limits;
use crate::write::layout::Breaks;

pub static SCHEME: Language = Language {
    name: "Scheme",
    // Guile's syntax, and the functions that literals call.
    reserved: "_ and begin case cond define defmacro delay dictionary do else export if import include lambda let letrec library list load or parameterize \
        quasiquote quasisyntax quote syntax unless unquote unsyntax vector when while",
    spells_operator: |operator| {
        !operator.contains(['|', '\\', ',']) && !operator.starts_with('@') && operator != "=>"
    },
    is_function_name: |name| {
        name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_name_character)
    },
    runtime: include_str!("runtime.scm"),
    host_names: "",
    host_functions: "+ - * / < > <= >= = abs append apply car cdr cons cos display error exp expt filter identity iota length log map max min \
        newline sin string",
    is_name_character,
    alias: |name, function| format!("(define {name} {function})"),
    dictionary: Some("dictionary"),
    rounds_integers: false,
    orders_arguments: false,
    print,
    // Guile would take the first `coding:` after a `;` for the file's encoding.
    heading: |text| if text.contains("coding") { ";; -*- coding: utf-8 -*-\n" } else { "" },
};

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "!$%&*+-/:<=>?@^_~".contains(character)
}

fn print(text: &mut String, lines: &[Line], width: usize) {
    let flat = Default::default();
    let arena = Arena::new();
    let layout = Layout::new(&arena, &flat, width);
    render(text, layout.lines(lines, ";;", |layout, own, _| statement(layout, own, Fate::Dropped)), width);
}

fn statement<'a>(layout: Layout<'a>, statement: &'a Statement<'a>, fate: Fate) -> Doc<'a> {
    match statement {
        Statement::Define { name, value, .. } => binding(layout, "define ", name, value),
        Statement::Expr(Expr::Assign((name, value))) if fate == Fate::Dropped => {
            binding(layout, "set! ", name, value)
        }
        Statement::Expr(value) => expr(layout, value),
    }
}

/// `(head rest)`, with `rest` indented below if it does not fit.
fn form<'a>(layout: Layout<'a>, head: Doc<'a>, rest: impl FnOnce(Layout<'a>) -> Doc<'a>) -> Doc<'a> {
    head.append(layout.indented(|inner| layout.arena.space_or_end().append(rest(inner)))).parens().group()
}

fn binding<'a>(layout: Layout<'a>, word: &'a str, name: &'a str, value: &'a Expr<'a>) -> Doc<'a> {
    form(layout, layout.text(word).append(name), |inner| expr(inner, value))
}

fn call<'a>(layout: Layout<'a>, head: Doc<'a>, arguments: &'a [Expr<'a>]) -> Doc<'a> {
    let all = |layout, arguments: &'a [Expr<'a>]| {
        let gap = Layout::gap(layout, arguments).into_doc();
        layout.arena.intersperse(arguments.iter().map(|argument| expr(layout, argument)), gap)
    };
    match arguments {
        [] => head.parens(),
        // A receiver that is a name or a literal stays beside the function.
        [first, rest @ ..] if first.is_plain() && !rest.is_empty() => {
            form(layout, head.append(" ").append(expr(layout, first)), |inner| all(inner, rest))
        }
        _ => form(layout, head, |inner| all(inner, arguments)),
    }
}

fn string(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        '\r' => "\\r".into(),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn expr<'a>(layout: Layout<'a>, value: &'a Expr<'a>) -> Doc<'a> {
    limits::deeper(|| match *value {
        Expr::Name(text) | Expr::Number(text) => layout.text(text),
        Expr::Nil => layout.text("'()"),
        Expr::Boolean(truth) => layout.text(if truth { "#t" } else { "#f" }),
        Expr::Hexadecimal { negative, digits } => {
            layout.text(if negative { "#x-" } else { "#x" }).append(digits)
        }
        Expr::Pi => layout.text(std::f64::consts::PI.to_string()),
        Expr::Infinity => layout.text("+inf.0"),
        Expr::String(text) => layout.text(string(text)),
        Expr::Symbol(text)
            if text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.chars().all(is_name_character) =>
        {
            layout.text("'").append(text)
        }
        Expr::Symbol(text) => layout.text(format!("(string->symbol {})", string(text))),
        Expr::Character(character) if character.is_ascii_graphic() => layout.text(format!("#\\{character}")),
        Expr::Character(' ') => layout.text("#\\space"),
        Expr::Character(character) => layout.text(format!("#\\x{:x}", u32::from(character))),
        Expr::Array(elements) => call(layout, layout.text("vector"), elements),
        Expr::Dictionary([]) => layout.text("(dictionary)"),
        Expr::Dictionary(pairs) => form(layout, layout.text("dictionary"), |inner| {
            let entry =
                |pair: &'a [Expr<'a>]| expr(inner, &pair[0]).append(" ").append(expr(inner, &pair[1]));
            layout.arena.intersperse(pairs.chunks(2).map(entry), layout.arena.space_or_end())
        }),
        Expr::Function(own) => function(layout, own),
        Expr::Call(parts) => call(layout, expr(layout, &parts[0]), &parts[1..]),
        Expr::Assign((name, value)) => form(layout, layout.text("begin"), |inner| {
            binding(inner, "set! ", name, value).append(layout.arena.space_or_end()).append(*name)
        }),
        Expr::InOrder((named, whole)) => {
            let bindings = |inner| {
                layout.arena.intersperse(
                    named.iter().map(|(name, value)| binding(inner, "", name, value)),
                    layout.arena.space_or_end(),
                )
            };
            let head = layout.text("let* ").append(
                layout.indented(|inner| inner.indented(|inner| inner.indented(bindings))).parens().group(),
            );
            form(layout, head, |inner| expr(inner, whole))
        }
        Expr::Commented((text, value)) => {
            let text = text.replace("|#", "| #").replace("#|", "# |").replace('\n', " ");
            layout.text(format!("#| {text} |# ")).append(expr(layout, value))
        }
    })
}

fn function<'a>(layout: Layout<'a>, function: &'a Function<'a>) -> Doc<'a> {
    let ends_in_comment = function.lines.last().is_some_and(|line| line.comment.is_some());
    form(layout, layout.text(format!("lambda ({})", function.parameters.join(" "))), |inner| {
        let body = inner.lines(function.lines, ";;", statement);
        body.append(ends_in_comment.then(|| layout.arena.line_end()))
    })
}
