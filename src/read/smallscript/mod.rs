//! The reader of Smallscript.
//!
//! Numbers, strings, blocks, booleans and null are Smalltalk's own. Each call is a send with the prefix
//! `ss`, for which Object gets a method that asks the run-time. A file that is loaded becomes a method.

mod grammar;
mod lexer;
mod loads;
mod lower;
mod names;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::foreign::build;
use super::foreign::tokens::{self, Lexed};
use super::foreign::{Input, Reader};
use crate::ast::{Build, ExprKind, File, Item, Side};
use crate::diagnostic::catalogue::smallscript as errors;
use crate::diagnostic::{Report, has_error};
use crate::read::token::Token;
use crate::source::{Language, Span, Text, limits};
use lexer::Kind;
pub use loads::{loaded_by, plain};
use lower::Lower;
use names::Names;

pub const READER: Reader = Reader {
    language: Language::Smallscript,
    runtime: &[
        include_str!("runtime/objects.stc"),
        include_str!("runtime/values.stc"),
        include_str!("runtime/short_cuts.stc"),
        include_str!("runtime/collections.stc"),
        include_str!("runtime/application.stc"),
    ],
    read,
    recognises,
};

/// The class that has a method for each loaded file.
const FILES: &str = "SsFiles";

fn recognises(text: Text) -> bool {
    let mut reports = Vec::new();
    let lexed: Lexed<Kind> = tokens::lex(text, &mut reports);
    let is_typical = |pair: &[Token<Kind>]| {
        matches!((pair[0].kind, pair[1].kind), (Kind::Declaration, Kind::Equals | Kind::Bar))
            || [0, 1].map(|at| text.get(pair[at].span)) == ["application", "output"]
    };
    lexed.tokens.windows(2).any(is_typical)
        && limits::with_room_for(lexed.depth, || {
            grammar::parse(&lexed.tokens, text, &mut reports);
            reports.is_empty()
        })
}

fn read<'a>(
    inputs: &[Input<'a>],
    runtime: &mut File<'a>,
    build: &Build<'a>,
    reports: &mut Vec<Report>,
) -> Vec<File<'a>> {
    let lexed: Vec<Lexed<Kind>> = inputs.iter().map(|input| tokens::lex(input.text, reports)).collect();
    let by_path: FxHashMap<PathBuf, usize> =
        inputs.iter().map(|input| plain(Path::new(input.name))).zip(0..).collect();
    let loads_of = |(&input, lexed): (&Input, &Lexed<Kind>)| {
        let named = loads::named_in(input, &lexed.tokens).into_iter();
        named.filter_map(|(span, path)| Some((span, *by_path.get(&path)?))).collect()
    };
    let loads: Vec<Vec<(Span, usize)>> = inputs.iter().zip(&lexed).map(loads_of).collect();
    reports.extend(loads::endless(&loads).map(errors::endless_load));

    let mut names = Names::new();
    let mut methods = vec![None; inputs.len()];
    for &(_, file) in loads.iter().flatten() {
        let stem = Path::new(inputs[file].name).file_stem().unwrap_or_default().to_string_lossy();
        methods[file].get_or_insert_with(|| names.variable(&build::prefixed("load", &stem), build));
    }
    let loads =
        loads.iter().flatten().filter_map(|&(span, file)| Some((span.start, methods[file]?))).collect();

    let mut files = Vec::new();
    for ((&Input { text, .. }, lexed), method) in inputs.iter().zip(lexed).zip(&methods) {
        let statements = limits::with_room_for(lexed.depth, || {
            let known = reports.len();
            let sentences = grammar::parse(&lexed.tokens, text, reports);
            if has_error(&reports[known..]) {
                return Vec::new();
            }
            Lower::new(text, build, &mut names, &loads, reports).file(&sentences)
        });
        let whole = text.span(0, text.all.len());
        let items = match method {
            Some(selector) => {
                vec![build.class(
                    FILES,
                    None,
                    vec![build.method(Side::Class, selector, &[], statements, whole)],
                    whole,
                )]
            }
            None => statements.into_iter().map(Item::Statement).collect(),
        };
        files.push(build::file(text, items, lexed.comments));
    }
    build.extend_object(runtime, names.methods.into_iter(), |name, arguments, span| {
        let values = vec![build.expr(ExprKind::Symbol(name), span), build.array(arguments, span)];
        let links = vec![build.link("ssBox", span, Vec::new()), build.link("call:with:", span, values)];
        build.chain(build.name("self", span), links)
    });
    files
}
