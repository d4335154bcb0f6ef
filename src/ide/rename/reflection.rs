//! Tells the symbols that name what is renamed from those that are only data, and refuses where a symbol
//! or a string may be either.

use super::literals::Literal;
use super::messages::Usage;
use super::{Refusal, Renamer};
use crate::ast::{is_identifier, words_of};
use crate::ide::mentions::Meaning;
use crate::pipeline::Target;
use crate::resolve::message::first_part;
use crate::source::Span;

impl<'a> Renamer<'_, 'a> {
    /// The places of the symbols that surely stand for `meaning`.
    pub(super) fn symbols_for(&self, meaning: &Meaning<'a>) -> impl Iterator<Item = Span> {
        let name = self.name_of(meaning).to_owned();
        let usage = self.usage_that_names(meaning);
        let literals = if usage.is_some() { &self.reflection().literals[..] } else { &[] };
        let symbols = literals.iter().filter(move |it| Some(it.usage) == usage && it.text == name);
        symbols.map(|symbol| self.analysis.inside_symbol(symbol.span, symbol.text))
    }

    fn usage_that_names(&self, meaning: &Meaning<'a>) -> Option<Usage> {
        match meaning {
            Meaning::Selector(_) => Some(Usage::Selector),
            // `Smalltalk` does not have a class that is in a namespace.
            Meaning::Global(path) if *path == self.name_of(meaning) => Some(Usage::Global),
            _ => None,
        }
    }

    /// Refuses if the running program may get at `meaning` by `name`, which that has or is to have.
    pub(super) fn check_reflection(&self, meaning: &Meaning<'a>, name: &str) -> Result<(), Refusal> {
        let program = self.analysis.program;
        let only_file = self.only_file(meaning);
        let is_opaque = |span: &&Span| {
            only_file.is_none_or(|file| file == program.file_at(span.start))
                && words_of(program.text(**span)).any(|word| word == first_part(name))
        };
        if let Some(&span) = self.reflection().opaque.iter().find(is_opaque) {
            let location = self.location(span);
            return Err(format!(
                "`{name}` stands at {location}, in a pragma or a literal that is only passed on"
            ));
        }
        if only_file.is_some() {
            return Ok(());
        }
        if let Some(span) = self.message_that_names(meaning, name) {
            let location = self.location(span);
            return Err(format!(
                "the message `{name}` at {location} may name the class; write `::` for the dot if it does"
            ));
        }
        let doubt = |literal: &Literal| Some((literal.span, self.use_as_name(literal, meaning, name)?));
        match self.reflection().literals.iter().find_map(doubt).or_else(|| self.selector_from_class(meaning))
        {
            Some((span, used)) => Err(format!(
                "stc cannot tell whether the program makes the name `{name}` from the text at {}{}",
                self.location(span),
                if used == span {
                    String::new()
                } else {
                    format!(", and uses it at {}", self.location(used))
                },
            )),
            None => Ok(()),
        }
    }

    /// In gst a namespace answers a message with the class of that name, as in `Game.Hero`.
    fn message_that_names(&self, meaning: &Meaning<'a>, name: &str) -> Option<Span> {
        let (program, mut found) = (self.analysis.program, None);
        for file in (0..program.files.len()).filter(|_| matches!(meaning, Meaning::Global(_))) {
            program.each_send(file, |send| {
                if send.arguments().is_empty() && send.selector() == name {
                    found = Some(send.span());
                }
            });
        }
        found
    }

    /// A place that may take `literal` for the `name` of `meaning`, unless the literal is renamed along.
    fn use_as_name(&self, literal: &Literal, meaning: &Meaning<'a>, name: &str) -> Option<Span> {
        let (lookups, here) = (&self.reflection().lookups, Some(literal.span));
        if matches!(literal.usage, Usage::Selector | Usage::Global) {
            let is_new = name != self.name_of(meaning);
            return here.filter(|_| {
                is_new && literal.text == name && Some(literal.usage) == self.usage_that_names(meaning)
            });
        }
        let has_word = words_of(literal.text).any(|word| word == first_part(name));
        let is_same = literal.text == name;
        let is_same_symbol = is_same && literal.is_symbol;
        let may_make =
            is_same || lookups.makes_symbols.is_some() && (has_word || is_end_of(literal.text, name));
        let found = match *meaning {
            Meaning::Selector(_) => match literal.usage {
                Usage::HandedOut if is_same_symbol => here,
                Usage::Kept if is_same_symbol && self.takes_symbols_for_blocks() => here,
                _ => lookups.selector.filter(|_| may_make),
            },
            Meaning::Global(_) => match literal.usage {
                Usage::HandedOut if is_same_symbol => here,
                // As in `cart.printString == "a Cart"`.
                Usage::Compared if has_word => here,
                _ => lookups.global.filter(|_| may_make).or(lookups.class_name.filter(|_| is_same_symbol)),
            },
            Meaning::Variable(_) => {
                // In Squeak a class variable gets a capital.
                let may_make = may_make || literal.text.eq_ignore_ascii_case(name);
                lookups.field.filter(|_| may_make && self.is_field(meaning))
            }
        };
        found.or(lookups.compiles.filter(|_| has_word && !literal.is_symbol))
    }

    /// In Squeak and Pharo, `c.collect(\name)` sends `name` to each element.
    fn takes_symbols_for_blocks(&self) -> bool {
        self.analysis.options.target != Target::Gst
            || self.analysis.methods.implementors("value:").any(|owner| owner.class == "Symbol")
    }

    /// For a class, a method that may be found by the class's name, as a visitor's `visitCircle:` is.
    /// For such a method, the same.
    fn selector_from_class(&self, meaning: &Meaning<'a>) -> Option<(Span, Span)> {
        let lookups = &self.reflection().lookups;
        let used = lookups.class_name.and(lookups.makes_symbols).and(lookups.selector)?;
        let (name, definitions) = (self.name_of(meaning), &self.analysis.program.classes.definitions);
        let holds = |selector: &str, class: &str| selector.to_lowercase().contains(&class.to_lowercase());
        let span = match meaning {
            Meaning::Global(_) => {
                let mut methods = self.mentions.iter().filter(|mention| mention.is_declaration());
                methods
                    .find(|it| matches!(&it.meaning, Meaning::Selector(selector) if holds(selector, name)))?
                    .span
            }
            Meaning::Selector(_) => {
                definitions.iter().map(|it| it.class.name).find(|class| holds(name, class.text))?.span
            }
            Meaning::Variable(_) => return None,
        };
        Some((span, used))
    }
}

/// Whether `name` starts or ends with `piece`, colons aside.
fn is_end_of(piece: &str, name: &str) -> bool {
    let (piece, name) = (piece.trim_matches(':'), name.trim_end_matches(':'));
    is_identifier(first_part(piece)) && (name.starts_with(piece) || name.ends_with(piece))
}
