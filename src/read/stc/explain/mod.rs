//! Says why a statement or class member did not parse, from the tokens around the place.
//!
//! Each recogniser answers a report if the failure has its shape. They are tried from the most
//! specific to the most general.

mod c_like;
pub mod later_stsc3;
mod smalltalk;

use super::token::{Gap, Kind, Tokens};
use crate::ast::is_capitalised;
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{habits, syntax as errors, text};
use crate::source::Span;

/// What the failed construct is a part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    TopLevel,
    Region,
    Block,
    Class,
}

#[derive(Clone, Copy)]
pub struct Failure<'t, 'a> {
    pub tokens: Tokens<'t, 'a>,
    pub place: Place,
    /// The first token of the statement or member.
    pub start: usize,
    /// The token that no rule could take.
    pub at: usize,
}

/// Whether a class definition or an extension starts at a token.
pub fn starts_class(tokens: Tokens, at: usize) -> bool {
    match (tokens.kind(at), tokens.kind(at + 1)) {
        (Kind::Extend, _) | (Kind::Name | Kind::Path, Kind::Colon) => true,
        (Kind::Name | Kind::Path, Kind::OpenBrace) => match tokens.get(at + 1).gap {
            Gap::None | Gap::Space => !c_like::is_control_word(tokens.text(at)),
            Gap::Line => is_capitalised(tokens.text(at)),
            Gap::EmptyLine => false,
        },
        _ => false,
    }
}

/// The error for a `..` that has no second after it.
pub fn lone_part(tokens: Tokens, dots: usize) -> Report {
    let in_parentheses = tokens.kind(tokens.skip_operators(dots + 1)).closes();
    let has_arguments = tokens.kind(dots + 2).opens() && !tokens.get(dots + 2).starts_line();
    match tokens.get(dots).starts_line()
        || has_arguments
        || !in_parentheses && tokens.kind(dots - 1) != Kind::Integer
    {
        true => habits::lone_part(tokens.span(dots)),
        false => c_like::range(Failure { tokens, place: Place::Block, start: 0, at: dots }),
    }
}

impl Failure<'_, '_> {
    /// The error, unless one that was reported earlier is the cause.
    pub fn explain(self) -> Option<Report> {
        let next = self.tokens.get(self.at + 1);
        if self.found().is_bad()
            || next.kind.is_bad() && !next.starts_line() && !self.tokens.get(self.at).starts_line()
        {
            return None;
        }
        smalltalk::cascade(self)
            .or_else(|| self.member())
            .or_else(|| self.annotation())
            .or_else(|| self.literal_array())
            .or_else(|| self.parameters())
            .or_else(|| c_like::statement(self))
            .or_else(|| smalltalk::syntax(self))
            .or_else(|| self.misplaced())
            .or_else(|| c_like::operator(self))
            .or_else(|| self.after_value())
            .or_else(|| self.before_value())
            .or_else(|| Some(self.expected("a value")))
    }

    /// The token after the damage: past the next `;`, or at a line that starts something new.
    pub fn resume(self) -> usize {
        let tokens = self.tokens;
        let mut index = tokens.skip(self.start);
        loop {
            let (token, previous) = (tokens.get(index), tokens.kind(index - 1));
            let continues = token.kind == Kind::OpenBrace && token.gap != Gap::EmptyLine
                || matches!(tokens.text(index), "else" | "catch" | "finally")
                || tokens.is_keyword(index) && self.place != Place::Class && token.gap != Gap::EmptyLine;
            let is_new = match self.place {
                Place::Class if previous == Kind::CloseBrace => {
                    token.kind != Kind::Comma && token.kind != Kind::Dot
                }
                _ => {
                    token.starts_line()
                        && token.kind.starts_statement()
                        && (previous.ends_value() || token.gap == Gap::EmptyLine)
                }
            };
            match token.kind {
                Kind::End | Kind::CloseBrace => return index,
                Kind::CloseParen if self.place == Place::Region => return index,
                Kind::Semicolon if index >= self.at => return index,
                _ if index >= self.at && is_new && !continues => return index,
                _ => index = tokens.skip(index),
            }
        }
    }

    fn found(self) -> Kind {
        self.tokens.kind(self.at)
    }

    fn span(self) -> Span {
        self.tokens.span(self.at)
    }

    /// The kind of the token before the failure; a `;` at the start of the construct.
    fn previous(self) -> Kind {
        if self.at == self.start { Kind::Semicolon } else { self.tokens.kind(self.at - 1) }
    }

    fn previous_span(self) -> Span {
        self.tokens.span(self.at.saturating_sub(1))
    }

    /// The bracket of this construct inside which it failed.
    fn bracket(self) -> Option<usize> {
        self.tokens.enclosing(self.at, self.start)
    }

    fn expected(self, what: &str) -> Report {
        match self.found() {
            Kind::End => errors::expected(what, Span::at(self.previous_span().end), None),
            _ => errors::expected(what, self.span(), Some(self.tokens.text(self.at))),
        }
    }

    /// Whether the construct starts as a list of variables may in its place.
    fn declares(self) -> bool {
        let Self { tokens, start, .. } = self;
        let is_starred = || tokens.is_operator(start, "*") && tokens.kind(start + 1) == Kind::Var;
        tokens.kind(start) == Kind::Var
            || self.place == Place::Class && (tokens.kind(start) == Kind::ClassVar || is_starred())
    }

    /// The head of a class, or of a member of one.
    fn member(self) -> Option<Report> {
        let Self { tokens, start, at, .. } = self;
        if self.place == Place::TopLevel && starts_class(tokens, start) {
            return Some(self.expected(if self.previous() == Kind::Colon {
                "the name of the superclass"
            } else {
                "the `{` of a class"
            }));
        }
        if self.place != Place::Class || self.declares() || tokens.is_annotation(start) {
            return None;
        }
        let after_list = tokens.skip(at);
        Some(match self.found() {
            Kind::Equals if tokens.kind(at + 1) == Kind::OpenBrace && !self.previous().is_word() => {
                errors::assignment_as_method_name(self.span())
            }
            Kind::OpenParen if tokens.kind(after_list) == Kind::OpenBrace => {
                let (list, names) = (tokens.cover(at, after_list), tokens.source(at + 1, after_list - 1));
                let opening = if names.is_empty() { " {".into() } else { format!(" {{ arg {names};") };
                habits::parenthesised_parameters(list)
                    .edit(Span::new(self.previous_span().end, tokens.span(after_list).end), opening)
            }
            _ if tokens.is_operator(start, "*") && tokens.kind(start + 1) == Kind::ClassVar => {
                errors::starred_classvar(tokens.cover(start, start + 2))
            }
            _ if tokens.kind(start) == Kind::Extend
                || starts_class(tokens, start) && self.found() == Kind::Colon =>
            {
                errors::nested_class(tokens.span(start))
            }
            _ => {
                return c_like::statement(self)
                    .or_else(|| smalltalk::temporaries(self))
                    .or(Some(errors::not_a_member(tokens.span(start))));
            }
        })
    }

    fn annotation(self) -> Option<Report> {
        let is_over =
            self.tokens.is_annotation(self.start) && self.at > self.start + 1 && self.bracket().is_none();
        is_over.then(|| errors::missing_semicolon(self.previous_span().end, self.span()))
    }

    fn literal_array(self) -> Option<Report> {
        let bracket = self.tokens.kind(self.bracket()?);
        if !matches!(bracket, Kind::HashParen | Kind::HashSquare | Kind::HashBytes) {
            return None;
        }
        let lacks_comma =
            bracket != Kind::HashParen && self.previous().ends_value() && self.found().starts_value();
        Some(match self.found() {
            _ if lacks_comma => errors::missing_comma(self.previous_span().end),
            _ if bracket == Kind::HashBytes => errors::not_a_byte(self.span()),
            Kind::Name => {
                errors::not_literal(self.span()).edit(self.span(), format!("'{}'", self.tokens.text(self.at)))
            }
            _ => errors::not_literal(self.span()),
        })
    }

    /// The list after `arg`, `var` or `|`.
    fn parameters(self) -> Option<Report> {
        let Self { tokens, start, at, .. } = self;
        let opens_block = self.place == Place::Block && tokens.kind_before(start, 1) == Kind::OpenBrace;
        let (bars, arg) =
            (opens_block && tokens.is_operator(start, "|"), opens_block && tokens.kind(start) == Kind::Arg);
        let var = self.declares();
        if !(bars || arg || var) || at == start || self.bracket().is_some() {
            return None;
        }
        let has_value = (start..at)
            .rev()
            .map(|index| tokens.kind(index))
            .take_while(|&kind| kind != Kind::Comma)
            .any(|kind| kind == Kind::Equals);
        Some(match (self.previous(), self.found()) {
            _ if has_value && bars => self
                .expected("the `|` that ends the arguments")
                .help("an argument cannot have a default value"),
            _ if has_value => return None,
            (Kind::Name, Kind::Name) if !tokens.get(at).starts_line() && lists_names(tokens, at) => {
                errors::missing_comma(self.previous_span().end)
            }
            (Kind::Name, _) if bars => self.expected("the `|` that ends the arguments"),
            (Kind::Name, found) if found.starts_statement() => {
                errors::missing_semicolon(self.previous_span().end, self.span())
            }
            (Kind::Name, _) => self.expected("`,` or `;`"),
            (_, Kind::Operator) if var && tokens.text(at).starts_with(['<', '>']) => self
                .expected("a name")
                .help("only the variables of a class have accessors: `var <a, >b, <>c;`"),
            _ => self.expected("a name"),
        })
    }

    fn misplaced(self) -> Option<Report> {
        let Self { tokens, at, .. } = self;
        let is_class = |name: usize| starts_class(tokens, name) && is_capitalised(tokens.text(name));
        match self.found() {
            _ if self.previous().ends_value() && tokens.get(at).starts_line() => None,
            Kind::Var | Kind::Arg | Kind::ClassVar | Kind::Caret => {
                Some(errors::misplaced_word(self.span(), tokens.text(at)))
            }
            Kind::Operator if tokens.is_operator(at, "*") && tokens.kind(at + 1) == Kind::Var => {
                Some(errors::misplaced_word(tokens.cover(at, at + 2), "*var"))
            }
            Kind::Extend => Some(errors::nested_class(tokens.span(at + 1))),
            Kind::OpenBrace | Kind::Colon if at == self.start + 1 && is_class(at - 1) => {
                Some(errors::nested_class(tokens.span(at - 1)))
            }
            _ => None,
        }
    }

    /// A complete value is followed by something that cannot continue it.
    fn after_value(self) -> Option<Report> {
        let Self { tokens, at, .. } = self;
        if !self.previous().ends_value() {
            return None;
        }
        let (end, found, on_new_line) =
            (self.previous_span().end, self.found(), tokens.get(at).starts_line());
        let Some(bracket) = self.bracket() else {
            return Some(match found {
                Kind::Comma => self.comma(),
                Kind::OpenBrace if !on_new_line => errors::trailing_block(self.span()),
                Kind::Name if !on_new_line && !starts_own_statement(tokens, at) => self.unary_message(),
                Kind::OpenParen | Kind::OpenSquare | Kind::OpenBrace => {
                    errors::or_join_lines(errors::missing_semicolon(end, self.span()), tokens.text(at))
                }
                _ if found.starts_statement() => errors::missing_semicolon(end, self.span()),
                _ => self.expected("`;` or an operator"),
            });
        };
        let continues = bracket > self.start && tokens.kind(bracket - 1).ends_value();
        let is_index = continues && tokens.kind(bracket) == Kind::OpenSquare;
        let is_group =
            !continues && tokens.kind(bracket) == Kind::OpenParen && !tokens.is_keyword(bracket + 1);
        Some(match found {
            Kind::Semicolon => errors::semicolon_in_brackets(self.span()),
            Kind::Comma if is_group => errors::comma_in_parentheses(self.span()),
            Kind::Colon if is_group => errors::dictionary_key(self.previous_span()),
            Kind::OpenBrace if !on_new_line && self.previous() == Kind::CloseParen => {
                errors::trailing_block(self.span())
            }
            Kind::Name if is_group || is_index => self.unary_message(),
            _ if found.starts_value() && !is_group && !is_index => errors::missing_comma(end),
            _ => self.expected(if is_group || is_index {
                "an operator or the closing bracket"
            } else {
                "`,` or the closing bracket"
            }),
        })
    }

    /// After a send, or before an assignment, a `,` may as well be meant to separate statements.
    fn comma(self) -> Report {
        let (report, comma) = (habits::comma_operator(self.span()), self.tokens.get(self.at));
        let follows_send =
            self.previous() != Kind::String && self.tokens.chain_start(self.at, self.start) + 1 < self.at;
        let joins = (!follows_send || self.tokens.kind(self.at + 1) == Kind::String)
            && self.tokens.kind(self.at + 2) != Kind::Equals;
        if joins {
            report.edit(comma.span, if comma.gap == Gap::None { " ++" } else { "++" })
        } else {
            report
        }
    }

    fn unary_message(self) -> Report {
        let (gap, word) = (self.previous_span().until(self.span()), self.tokens.text(self.at));
        let (report, has_operand) =
            (habits::unary_message(gap, self.span(), word), self.tokens.kind(self.at + 1).starts_value());
        match (self.tokens.text(self.at - 1), word) {
            (_, "and" | "or") if has_operand => report.help_instead_of_edits(
                "write `&&` for `and` and `||` for `or`, with each comparison in parentheses",
            ),
            ("not", _) => report.help_instead_of_edits("to negate a condition, send it `not`: `x.not`"),
            (_, "return") => errors::missing_semicolon(self.previous_span().end, self.span()),
            _ => report,
        }
    }

    /// Something is missing where a value or a selector should start.
    fn before_value(self) -> Option<Report> {
        let Self { tokens, at, .. } = self;
        let bracket = self.bracket();
        let is_index = bracket.is_some_and(|open| {
            tokens.kind(open) == Kind::OpenSquare && open > self.start && tokens.kind(open - 1).ends_value()
        });
        let is_dictionary = bracket
            .is_some_and(|open| tokens.is_keyword(open + 1) && !tokens.kind_before(open, 1).ends_value());
        Some(match (self.previous(), self.found()) {
            (Kind::Dot, Kind::Operator) => errors::operator_after_dot(self.span(), tokens.text(at)),
            (Kind::Dot, _) => errors::missing_selector(self.previous_span()),
            (_, Kind::Dot) if tokens.kind(at + 1) == Kind::Integer => text::bare_fraction(self.span()),
            (Kind::Semicolon, Kind::Dot | Kind::DotDot) => {
                self.expected("a receiver").help(match tokens.kind_before(at, 1) {
                    Kind::Semicolon if at > 0 => "to continue a chain, remove the `;` before it",
                    _ => "a message follows its receiver, as in `c.size`",
                })
            }
            (Kind::Comma | Kind::OpenSquare, _) if is_index => errors::one_index(self.span()),
            (Kind::Comma, found) if is_dictionary && found.starts_value() => {
                errors::dictionary_key(self.span())
            }
            (Kind::Operator | Kind::Equals | Kind::Caret | Kind::Colon, _) => {
                errors::missing_operand(self.previous_span(), tokens.text(at - 1))
            }
            _ => return None,
        })
    }
}

/// Whether the names from `at` on end as a list of declarations does.
fn lists_names(tokens: Tokens, at: usize) -> bool {
    let end = (at..).find(|&index| tokens.kind(index) != Kind::Name).unwrap_or(at);
    matches!(tokens.kind(end), Kind::Comma | Kind::Semicolon | Kind::Equals) || tokens.is_operator(end, "|")
}

/// Whether the name at `at` is assigned or sent a message, and so is hardly a message itself.
fn starts_own_statement(tokens: Tokens, at: usize) -> bool {
    tokens.kind(at + 1) == Kind::Equals
        || tokens.kind(at + 1) == Kind::Dot
            && tokens.get(at + 2).gap == Gap::None
            && tokens.kind(at + 2).is_word()
}
