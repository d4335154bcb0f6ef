//! The reader of TerseTalk.
//!
//! Its classes become Smalltalk's with the prefix `Tt`, and its selectors get `tt`. Num, Str and nil are
//! Smalltalk's own. For each selector that is sent, Object gets a method that complains in TerseTalk's terms.

mod classes;
mod grammar;
mod hierarchy;
mod layout;
mod lexer;
mod lower;
mod macros;

use std::collections::BTreeMap;

use super::foreign::build::{self, prefixed};
use super::foreign::tokens::{self, Lexed};
use super::foreign::{Input, Reader};
use crate::ast::{Build, FieldKind, File, Item, Member, Side};
use crate::diagnostic::catalogue::tersetalk as errors;
use crate::diagnostic::spelling::Speller;
use crate::diagnostic::{Report, has_error};
use crate::source::{Language, Span, Text, limits};
use classes::Classes;
use layout::{Definition, DefinitionKind, Section};
use lexer::Kind;
use lower::{Lower, Shared};

pub const READER: Reader =
    Reader { language: Language::TerseTalk, runtime: &[include_str!("runtime.stc")], read, recognises };

/// `name` is in small letters.
fn is_reserved(name: &str) -> bool {
    matches!(name, "self" | "se" | "me" | "super" | "su" | "up" | "nil")
}

fn spell_selector(selector: &str) -> String {
    prefixed("tt", selector)
}

/// Names that are made up have a capital, so they cannot clash with these.
fn spell_variable<'a>(name: &str, build: &Build<'a>) -> &'a str {
    match &*name.to_ascii_lowercase() {
        "true" => "isTrue",
        "false" => "isFalse",
        name => build.text(name),
    }
}

fn recognises(text: Text) -> bool {
    let mut reports = Vec::new();
    let Lexed { tokens, depth, .. } = tokens::lex::<Kind>(text, &mut reports);
    let is_typical = |at: usize| {
        let word = text.get(tokens[at].span).to_ascii_lowercase();
        let follows = |kinds: &[Kind]| at > 0 && kinds.contains(&tokens[at - 1].kind);
        layout::heading(&tokens[at..], text).is_some()
            || word == "say"
                && follows(&[Kind::Name, Kind::String, Kind::Number, Kind::Dash, Kind::CloseParen])
            || matches!(&*word, "then" | "do" | "map")
                && follows(&[Kind::CloseSquare, Kind::CloseParen])
                && tokens.get(at + 1).is_some_and(|next| next.kind != Kind::Colons)
    };
    (0..tokens.len()).any(is_typical)
        && limits::with_room_for(depth, || {
            layout::parse(&tokens, text, &mut reports);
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
    limits::with_room_for(lexed.iter().map(|own| own.depth).max().unwrap_or(0), || {
        let parse = |(input, lexed): (&Input<'a>, &Lexed<Kind>)| {
            (input.text, layout::parse(&lexed.tokens, input.text, reports))
        };
        let parsed: Vec<(Text, Vec<Section>)> = inputs.iter().zip(&lexed).map(parse).collect();
        if has_error(reports) {
            return Vec::new();
        }
        let definitions: Vec<_> = parsed
            .iter()
            .flat_map(|(text, sections)| sections.iter().filter_map(|own| Some((*text, definition(own)?))))
            .collect();
        let classes = Classes::new(&definitions, runtime, build, reports);
        if has_error(reports) {
            return Vec::new();
        }
        let mut shared =
            Shared { build, classes: &classes, sent: BTreeMap::new(), reports, speller: Speller::default() };
        let file = |((text, sections), lexed): (&(Text<'a>, Vec<Section>), Lexed<Kind>)| {
            build::file(*text, items(*text, sections, &mut shared), lexed.comments)
        };
        let files = parsed.iter().zip(lexed).map(file).collect();
        complain_of_the_rest(shared, runtime);
        files
    })
}

fn definition(section: &Section) -> Option<&Definition> {
    if let Section::Definition(own) = section { Some(own) } else { None }
}

fn items<'a>(text: Text<'a>, sections: &[Section], shared: &mut Shared<'_, 'a>) -> Vec<Item<'a>> {
    let classes = shared.classes;
    let main = sections.iter().flat_map(|own| if let Section::Main(nodes) = own { &nodes[..] } else { &[] });
    let mut items: Vec<Item> =
        Lower::new(text, None, shared).body(0, main).into_iter().map(Item::Statement).collect();

    let owner = |section: &Section| Some(classes.home(text.get(definition(section)?.class))?.class.name);
    let is_start = |section: &Section| {
        definition(section).is_some_and(|own| matches!(own.kind, DefinitionKind::Class { .. }))
    };
    for run in sections.chunk_by(|a, b| owner(a) == owner(b) && !is_start(b)) {
        items.extend(class(text, &run.iter().filter_map(definition).collect::<Vec<_>>(), shared));
    }
    items.sort_by_key(|item| item.span().start);
    items
}

/// Definitions in a row that are of one class. They extend it, unless the first is its `cls` line.
fn class<'a>(text: Text<'a>, run: &[&Definition], shared: &mut Shared<'_, 'a>) -> Option<Item<'a>> {
    let (build, classes, first) = (shared.build, shared.classes, run.first()?);
    let (class, span) = (classes.home(text.get(first.class))?.class, first.span.to(run.last()?.span));
    let superclass = match first.kind {
        DefinitionKind::Class { superclass } => Some(classes.get(text.get(superclass))?.name),
        _ => None,
    };
    let mut members: Vec<Member> = Vec::new();
    if superclass.is_some() {
        for (side, kind) in [(Side::Class, FieldKind::ClassInstance), (Side::Instance, FieldKind::Instance)] {
            let variables = class.variables.iter().filter(|variable| variable.side == side);
            let names: Vec<&str> = variables.map(|variable| variable.name).collect();
            members.extend((!names.is_empty()).then(|| build.fields(kind, &names, span.start)));
        }
    }
    for own in run {
        let DefinitionKind::Method(method) = &own.kind else { continue };
        let (home, count) = (classes.home(text.get(own.class))?, method.selector.matches(':').count());
        let statements = Lower::new(text, Some(home), shared).body(count, method.nodes.iter());
        let selector = build.text(&spell_selector(&method.selector));
        members.push(build.method(home.side, selector, &build::ARGUMENTS[..count], statements, own.span));
    }
    (superclass.is_some() || !members.is_empty()).then(|| build.class(class.name, superclass, members, span))
}

/// Makes each send that a receiver may lack an error that names its selector, and warns of those that all lack.
fn complain_of_the_rest<'a>(
    Shared { build, classes, sent, reports, mut speller }: Shared<'_, 'a>,
    runtime: &mut File<'a>,
) {
    let mut unknown: Vec<_> =
        sent.iter().filter(|(selector, _)| !classes.selectors.contains(*selector)).collect();
    unknown.sort_by_key(|(_, (span, _))| span.start);
    for (selector, &(span, file)) in unknown {
        let similar =
            speller.similar_for_report(file, selector, classes.selectors.iter().map(String::as_str));
        reports.push(errors::never_understood(span, selector, similar));
    }
    let spelled = sent.keys().map(|own| (build.text(own), build.text(&spell_selector(own))));
    build.extend_object(runtime, spelled.filter(|(_, own)| !classes.all_have(own)), |name, _, span: Span| {
        build.call("self", "ttDoesNotHave:", vec![build.string(name, span)], span)
    });
}
