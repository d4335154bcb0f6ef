//! Tonel: a head in STON, and then methods, each below its category.

use super::classes::{Classes, Draft, Target};
use super::code::Code;
use super::lexer::{self, Depth, Dialect, Kind, Token};
use super::{Context, Piece, Scan};
use crate::ast::{FieldKind, Side, Word, is_identifier};
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::image::shapes;
use crate::source::{Span, Text};

/// The `Class { ... }` of a file, or its like.
pub struct Head<'a> {
    kind: &'a str,
    entries: Entries<'a>,
    comment: Option<&'a str>,
    span: Span,
}

/// Each key with its value, or with the elements of its list.
struct Entries<'a>(Vec<(Word<'a>, Vec<Word<'a>>)>);

impl<'a> Entries<'a> {
    fn all(&self, key: &str) -> &[Word<'a>] {
        self.0.iter().find(|(own, _)| own.text == key).map_or(&[], |(_, values)| values)
    }

    fn get(&self, key: &str) -> Option<Word<'a>> {
        self.all(key).first().copied()
    }
}

fn tokens_from(text: Text<'_>, start: u32) -> impl Iterator<Item = Token> {
    lexer::tokens(text, Span::new(start, text.end()), Dialect::Tonel)
}

pub fn is_tonel(text: Text) -> bool {
    let words: Vec<_> = tokens_from(text, text.base)
        .filter(|token| token.kind != Kind::Comment)
        .take(2)
        .map(|token| text.get(token.span))
        .collect();
    matches!(words[..], ["Class" | "Trait" | "Extension" | "Package", "{"])
}

pub fn scan<'a>(context: &Context<'a>, scan: &mut Scan<'a>) {
    let (text, mut at) = (context.text, context.text.base);
    let (mut comment, mut category) = (None, "");
    while let Some(first) = tokens_from(text, at).next() {
        let is_head = scan.pieces.is_empty();
        let next = match first.kind {
            Kind::Comment if is_head && comment.is_none() => {
                let inside = context.as_written(Span::new(first.span.start + 1, first.span.end - 1));
                comment = Some(context.build.text(inside.replace("\"\"", "\"").trim_matches('\n')));
                Some(first.span.end)
            }
            Kind::Comment => {
                scan.comments.push(first.span);
                Some(first.span.end)
            }
            Kind::Name if is_head => object(context, first.span.end).map(|(entries, end)| {
                scan.pieces.push(Piece::Tonel(Head {
                    kind: text.get(first.span),
                    entries,
                    comment,
                    span: Span::new(first.span.start, end),
                }));
                end
            }),
            Kind::OpenBrace => object(context, first.span.start).map(|(entries, end)| {
                category = entries.get("category").map_or("", |word| word.text);
                end
            }),
            _ => method(context, scan, first.span.start, std::mem::take(&mut category)),
        };
        let Some(next) = next else { return context.report(errors::bad_tonel(first.span)) };
        at = next;
    }
}

/// `Name class >> pattern [ ... ]`. Answers where it ends.
fn method<'a>(context: &Context<'a>, scan: &mut Scan<'a>, start: u32, category: &'a str) -> Option<u32> {
    let (mut depth, mut is_closed) = (Depth::default(), false);
    let range = scan.add(tokens_from(context.text, start).take_while(|token| {
        depth.pass(token.kind);
        !std::mem::replace(&mut is_closed, token.kind == Kind::CloseSquare && depth.open == 0)
    }));
    let tokens = &scan.tokens[range.clone()];
    let arrows = tokens
        .iter()
        .take(3)
        .position(|token| token.kind == Kind::Greater)
        .filter(|&at| at > 0 && tokens[0].kind == Kind::Name)?;
    let last = tokens
        .last()
        .filter(|last| last.kind == Kind::CloseSquare && tokens[arrows + 1].kind == Kind::Greater)?
        .span;
    let target = Target {
        class: context.word(tokens[0]),
        side: if arrows > 1 { Side::Class } else { Side::Instance },
        category,
    };
    let pattern = &tokens[arrows + 2..];
    let is_initialize = pattern.first().is_some_and(|first| context.text.get(first.span) == "initialize");
    let is_trait = matches!(scan.pieces.first(), Some(Piece::Tonel(Head { kind: "Trait", .. })));
    if is_initialize && target.side == Side::Class && !is_trait {
        context.report(errors::not_initialized(pattern[0].span, target.class.text));
    }
    scan.pieces.push(Piece::Method {
        target,
        tokens: range.start + arrows + 2..range.end,
        span: Span::new(start, last.end),
    });
    Some(last.end)
}

/// Reads `{ #key : value, ... }`. Answers where it ends too.
fn object<'a>(context: &Context<'a>, start: u32) -> Option<(Entries<'a>, u32)> {
    let (text, mut entries) = (context.text, Vec::<(Word, Vec<Word>)>::new());
    let (mut rest, mut is_value, mut in_list) =
        (text.get(Span::new(start, text.end())).trim_start().strip_prefix('{')?, false, false);
    loop {
        rest = rest.trim_start();
        let at = text.end() - rest.len() as u32;
        let length = match rest.chars().next()? {
            '}' => return Some((Entries(entries), at + 1)),
            mark @ (':' | ',' | '[' | ']') => {
                in_list = mark == '[' || in_list && mark != ']';
                is_value = mark == ':' || in_list;
                1
            }
            _ => {
                let (word, length) = atom(rest)?;
                let word = Word { text: context.build.text(&word), span: Span::new(at, at + length as u32) };
                if is_value {
                    entries.last_mut()?.1.push(word)
                } else {
                    entries.push((word, Vec::new()))
                }
                length
            }
        };
        rest = &rest[length..];
    }
}

/// The text and the length of the symbol or the string that starts `source`.
fn atom(source: &str) -> Option<(String, usize)> {
    let bare = source.strip_prefix('#').unwrap_or(source);
    let Some(quoted) = bare.strip_prefix('\'') else {
        let length =
            bare.find(|c: char| !c.is_alphanumeric() && !"_-./".contains(c)).filter(|&length| length > 0)?;
        return Some((bare[..length].into(), source.len() - bare.len() + length));
    };
    let (mut text, mut characters) = (String::new(), quoted.chars());
    loop {
        text.push(match characters.next()? {
            '\'' => return Some((text, source.len() - characters.as_str().len())),
            '\\' => match characters.next()? {
                'n' | 'r' | 't' => ' ',
                'u' => char::from_u32(
                    u32::from_str_radix(&characters.by_ref().take(4).collect::<String>(), 16).ok()?,
                )?,
                other => other,
            },
            other => other,
        });
    }
}

const KEYS: [&str; 12] = [
    "name",
    "superclass",
    "type",
    "traits",
    "classTraits",
    "instVars",
    "classVars",
    "pools",
    "classInstVars",
    "category",
    "package",
    "tag",
];

impl<'a> Head<'a> {
    /// `folder` is the name of the one that the file is in.
    pub fn define(self, code: &Code<'_, 'a>, classes: &mut Classes<'_, 'a>, folder: &'a str) {
        let (context, entries) = (code.context, &self.entries);
        for (key, _) in entries.0.iter().filter(|(key, _)| !KEYS.contains(&key.text)) {
            context.report(errors::not_carried(key.span, "this entry"));
        }
        let names = [entries.get("name"), entries.get("superclass")];
        let name = match names {
            _ if self.kind == "Package" => return,
            [Some(name), _] if names.iter().flatten().all(|word| is_identifier(word.text)) => name,
            _ => return context.report(errors::bad_tonel(self.span)),
        };
        let lists = ["instVars", "classVars", "classInstVars", "pools"].map(|key| entries.all(key));
        if let Some(variable) = lists.into_iter().flatten().find(|word| !is_identifier(slot_name(word.text)))
        {
            return context.report(errors::bad_variable_name(variable.span));
        }
        let mut draft = if self.kind == "Extension" {
            Draft::extension(name, self.span)
        } else {
            Draft::definition(name, names[1], self.span)
        };
        draft.comment = self.comment;
        if self.kind == "Trait" {
            draft.annotate(context, "trait", Vec::new(), draft.start());
        }
        self.add_package(context, &mut draft, folder);
        self.add_shape(context, &mut draft);
        self.add_traits(context, &mut draft);
        draft.annotate_names(context, "pools", entries.all("pools").iter().map(|pool| pool.text));
        for (key, kind) in [
            ("classVars", FieldKind::Class),
            ("classInstVars", FieldKind::ClassInstance),
            ("instVars", FieldKind::Instance),
        ] {
            draft.declare_names(
                context,
                kind,
                entries.all(key).iter().map(|&slot| plain_name(context, slot)),
            );
        }
        classes.add(draft);
    }

    fn add_package(&self, context: &Context<'a>, draft: &mut Draft<'a>, folder: &'a str) {
        let entry = |key| self.entries.get(key).map(|word| word.text);
        let in_folder = |category: &'a str| Some((folder, category.strip_prefix(folder)?.strip_prefix('-')?));
        let (package, tag) = match (entry("package"), entry("category")) {
            (Some(package), _) => (package, entry("tag")),
            (None, Some(category)) => {
                in_folder(category).map_or((category, None), |(package, tag)| (package, Some(tag)))
            }
            (None, None) => (folder, None),
        };
        for (name, text) in [("package", Some(package)), ("tag", tag)] {
            text.filter(|text| !text.is_empty())
                .into_iter()
                .for_each(|text| draft.annotate_text(context, name, text, draft.start()));
        }
    }

    fn add_shape(&self, context: &Context<'a>, draft: &mut Draft<'a>) {
        let Some(kind) = self.entries.get("type").filter(|kind| kind.text != "normal") else { return };
        match shapes::PHARO.iter().find(|shape| shape.tonel == kind.text) {
            Some(shape) => draft.annotate_text(context, "shape", shape.name, draft.start()),
            None => context.report(errors::not_carried(kind.span, "this layout")),
        }
    }

    fn add_traits(&self, context: &Context<'a>, draft: &mut Draft<'a>) {
        let [own, class_side] =
            ["traits", "classTraits"].map(|key| self.entries.get(key).map_or("", |word| word.text));
        let terms = own.split('+').map(str::trim);
        let is_sum = terms.clone().all(is_identifier);
        let span = draft.start();
        match own {
            "" | "{}" => {}
            _ if is_sum => draft.annotate_names(context, "uses", terms.clone()),
            _ => draft.annotate(context, "uses", vec![context.unparsed(own, span)], span),
        }
        let usual = terms.map(|name| format!("{name} classTrait")).collect::<Vec<_>>().join(" + ");
        if !(matches!(class_side, "" | "{}") || is_sum && class_side == usual) {
            draft.annotate(context, "classUses", vec![context.unparsed(class_side, span)], span);
        }
    }
}

/// `name` for `#name => WeakSlot`.
fn slot_name(slot: &str) -> &str {
    slot.split_once("=>").map_or(slot, |(name, _)| name).trim().trim_start_matches('#')
}

/// The name of a slot, with a warning if it is of a special kind.
fn plain_name<'a>(context: &Context<'a>, slot: Word<'a>) -> &'a str {
    if slot.text.contains("=>") {
        context.report(errors::not_carried(slot.span, "the kind of this slot"));
    }
    slot_name(slot.text)
}
