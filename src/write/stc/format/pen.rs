//! Writes tokens in order, and each comment where it stood: after the code of its line, or on a line of its own.

use super::Run;
use super::spacing::{Join, Spacing, columns};
use crate::ast::trivia::has_empty_line;
use crate::read::stc::token::{Kind, Tokens};
use crate::source::Span;
use crate::write::layout::{DEEPEST, INDENT};

/// What becomes of an empty line that the source has at a break.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blank {
    Kept,
    Dropped,
}

/// A line end that comes before the next thing.
#[derive(Clone, Copy)]
struct Break {
    level: usize,
    blank: Blank,
}

pub struct Pen<'f> {
    tokens: Tokens<'f, 'f>,
    spacing: &'f Spacing,
    /// Those that are still to be written.
    comments: &'f [Span],
    text: String,
    column: usize,
    /// That of the last break that was asked for.
    level: usize,
    pending: Option<Break>,
    /// The end in the source of the last thing written.
    done: u32,
    last: Last,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Token(Kind),
    Comment,
    LineComment,
}

impl<'f> Pen<'f> {
    pub fn new(tokens: Tokens<'f, 'f>, spacing: &'f Spacing, comments: &'f [Span]) -> Self {
        let all = tokens.text.all;
        let mut text = String::with_capacity(all.len() + all.len() / 4);
        text += all.lines().next().filter(|line| line.starts_with("#!")).unwrap_or("");
        let done = tokens.text.base + text.len() as u32;
        Self {
            tokens,
            spacing,
            comments,
            text,
            column: 0,
            level: 0,
            pending: None,
            done,
            last: Last::LineComment,
        }
    }

    pub fn finish(mut self) -> String {
        self.new_line(0, Blank::Kept);
        self.comments_before(self.tokens.list.len() - 1);
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text
    }

    pub fn new_line(&mut self, level: usize, blank: Blank) {
        (self.pending, self.level) = (Some(Break { level, blank }), level);
    }

    /// The column at which a token would start.
    pub fn column_for(&self, at: usize) -> usize {
        match self.pending {
            Some(pending) => Self::column_at(pending.level),
            None if self.is_forced_down(at) => Self::column_at(self.level + 1),
            None => self.column + usize::from(self.spacing.join(at) == Join::Spaced),
        }
    }

    pub fn column_at(level: usize) -> usize {
        level.min(DEEPEST) * INDENT
    }

    /// Whether a comment keeps a token from going on the line before it.
    pub fn is_forced_down(&self, at: usize) -> bool {
        let token = self.tokens.span(at);
        self.comments.first().is_some_and(|comment| comment.start < token.start)
            && self.gap(token).contains('\n')
    }

    pub fn run(&mut self, run: Run) {
        let spacing = self.spacing;
        for at in run.filter(|&at| spacing.join(at) != Join::Dropped) {
            self.token(at);
        }
    }

    pub fn token(&mut self, at: usize) {
        let token = self.tokens.get(at);
        self.comments_before(at);
        let is_after_comment = !matches!(self.last, Last::Token(_));
        if is_after_comment
            && self.pending.is_none()
            && (self.last == Last::LineComment || self.gap(token.span).contains('\n'))
        {
            self.pending =
                Some(Break { level: self.level + usize::from(!token.kind.closes()), blank: Blank::Dropped });
        }
        let is_spaced = match is_after_comment {
            true => {
                !matches!(token.kind, Kind::Comma | Kind::Semicolon | Kind::CloseParen | Kind::CloseSquare)
            }
            false => self.spacing.join(at) == Join::Spaced,
        };
        self.write(token.span, if is_spaced { " " } else { "" });
        self.last = Last::Token(token.kind);
    }

    /// Writes the `;` or the `,` at a place, or one of its own if the source has none there.
    pub fn separator(&mut self, at: usize, kind: Kind) {
        if self.tokens.kind(at) == kind && !self.is_forced_down(at) {
            return self.token(at);
        }
        self.text.push(if kind == Kind::Comma { ',' } else { ';' });
        self.column += 1;
        self.last = Last::Token(kind);
    }

    pub fn comments_before(&mut self, at: usize) {
        let end = self.tokens.span(at).start;
        while let Some((&comment, rest)) =
            self.comments.split_first().filter(|(comment, _)| comment.start < end)
        {
            self.comments = rest;
            let next = rest.first().map_or(end, |next| next.start.min(end));
            self.comment(comment, self.tokens.text.get(Span::new(comment.end, next)));
        }
    }

    /// `after` is the gap that follows it.
    fn comment(&mut self, comment: Span, after: &str) {
        let is_line = self.tokens.text.get(comment).starts_with("//");
        let (ends_line, starts_line) = (
            is_line || after.contains('\n'),
            self.last == Last::LineComment || self.gap(comment).contains('\n'),
        );
        let follows_bracket =
            matches!(self.last, Last::Token(kind) if kind.opens() && kind != Kind::OpenBrace);
        let leads_element = !ends_line && (follows_bracket || self.last == Last::Token(Kind::Comma));
        let mut later = self.pending;
        if starts_line || leads_element && later.is_some() {
            let own = later.unwrap_or(Break { level: self.level + 1, blank: Blank::Dropped });
            self.pending = Some(own);
            later = ends_line.then_some(Break { blank: Blank::Kept, ..own }).filter(|_| later.is_some());
        } else {
            self.pending = None;
        }
        self.write(comment, if follows_bracket && !ends_line { "" } else { " " });
        if is_line {
            self.text.truncate(self.text.trim_end().len());
        }
        (self.pending, self.last) = (later, if is_line { Last::LineComment } else { Last::Comment });
    }

    /// The source between the last thing written and `next`.
    fn gap(&self, next: Span) -> &'f str {
        self.tokens.text.get(Span::new(self.done.min(next.start), next.start))
    }

    /// Writes a piece of the source after any pending break, or else after `space`.
    fn write(&mut self, span: Span, space: &str) {
        match self.pending.take() {
            Some(_) if self.text.is_empty() => {}
            Some(Break { level, blank }) => {
                self.text +=
                    if blank == Blank::Kept && has_empty_line(self.gap(span)) { "\n\n" } else { "\n" };
                self.text.extend(std::iter::repeat_n('\t', level.min(DEEPEST)));
                self.column = Self::column_at(level);
            }
            None => {
                self.text += space;
                self.column += space.len();
            }
        }
        let text = self.tokens.text.get(span);
        self.text += text;
        self.column = match text.bytes().rposition(|byte| byte == b'\n') {
            Some(end) => columns(&text[end + 1..]) as usize,
            None => self.column + columns(text) as usize,
        };
        self.done = span.end;
    }
}
