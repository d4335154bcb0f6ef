//! How tokens join on one line, and so how wide any run of them is there.

use super::{Run, run_of};
use crate::ast::{Class, File, Item, MemberKind};
use crate::read::stc::token::{Gap, Kind, Tokens};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Join {
    Touching,
    Spaced,
    /// A separator that separates nothing.
    Dropped,
}

/// What the tokens so far come to on one line.
#[derive(Clone, Copy, Default)]
struct Total {
    columns: u32,
    /// How many things among them cannot be on one line.
    breaks: u32,
}

pub struct Spacing {
    joins: Vec<Join>,
    /// For a bracket the place of its other, and for any other token its own.
    partners: Vec<u32>,
    /// At the start and at the end of each token.
    starts: Vec<Total>,
    ends: Vec<Total>,
}

impl Spacing {
    pub fn of(tokens: Tokens, file: &File) -> Self {
        let mut spacing =
            Self { joins: Vec::new(), partners: partners(tokens), starts: Vec::new(), ends: Vec::new() };
        spacing.joins = (0..tokens.list.len()).map(|at| usual_join(tokens, at)).collect();
        for at in 0..tokens.list.len() {
            spacing.amend(tokens, at);
        }
        for item in &file.items {
            if let Item::Class(class) = item {
                spacing.amend_class(tokens, class);
            }
        }
        spacing.measure(tokens, file);
        spacing
    }

    pub fn join(&self, at: usize) -> Join {
        self.joins[at]
    }

    pub fn partner(&self, at: usize) -> usize {
        self.partners[at] as usize
    }

    /// The columns of a run on one line, if it can be on one.
    pub fn width(&self, run: Run) -> Option<usize> {
        if run.is_empty() {
            return Some(0);
        }
        let (start, end) = (self.starts[run.start], self.ends[run.end - 1]);
        (start.breaks == end.breaks).then(|| (end.columns - start.columns) as usize)
    }

    /// The place after the `{` of a block and its arguments.
    pub fn first_statement(&self, tokens: Tokens, open: usize) -> usize {
        let next = |at: &usize| Some(self.partner(*at).max(*at) + 1);
        let mut later = std::iter::successors(Some(open + 2), next).take_while(|&at| at < self.partner(open));
        match tokens.kind(open + 1) {
            Kind::Arg => {
                later.find(|&at| tokens.kind(at) == Kind::Semicolon).map_or(self.partner(open), |end| end + 1)
            }
            Kind::Operator if tokens.text(open + 1) == "||" => open + 2,
            Kind::Operator if tokens.text(open + 1) == "|" => {
                later.find(|&at| tokens.is_operator(at, "|")).map_or(open + 1, |bar| bar + 1)
            }
            _ => open + 1,
        }
    }

    /// Sets the joins that depend on more than two tokens.
    fn amend(&mut self, tokens: Tokens, at: usize) {
        let starts_statement = || {
            at == 0
                || matches!(
                    tokens.kind(at - 1),
                    Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::Operator
                )
        };
        match tokens.kind(at) {
            Kind::Dot | Kind::DotDot => self.selector(tokens, at + 1),
            Kind::Operator
                if tokens.is_annotation(at) && starts_statement() && !tokens.kind_before(at, 1).closes() =>
            {
                self.joins[at + 1] = Join::Touching;
                self.selector(tokens, at + 1);
            }
            Kind::OpenBrace => self.parameters(tokens, at),
            Kind::HashParen => {
                let inside =
                    std::iter::successors(Some(at + 1), |&next| Some(self.partner(next).max(next) + 1));
                let elements: Vec<usize> =
                    inside.take_while(|&next| next < self.partner(at)).skip(1).collect();
                elements
                    .into_iter()
                    .filter(|&next| tokens.kind(next).opens())
                    .for_each(|next| self.joins[next] = Join::Spaced);
            }
            _ => {}
        }
    }

    /// The parts of `at:put:` touch.
    fn selector(&mut self, tokens: Tokens, first: usize) {
        let is_part = |&at: &usize| {
            tokens.get(at).gap == Gap::None && (tokens.kind(at) == Kind::Colon || tokens.kind(at).is_word())
        };
        let end = (first + 1..).find(|at| !is_part(at)).unwrap_or(first);
        self.joins[first + 1..end].fill(Join::Touching);
        if matches!(tokens.kind(end), Kind::OpenParen | Kind::OpenSquare) {
            self.joins[end] = Join::Touching;
        }
    }

    fn parameters(&mut self, tokens: Tokens, open: usize) {
        let first = self.first_statement(tokens, open);
        if tokens.kind(open + 1) == Kind::Arg && tokens.kind(first - 1) == Kind::Semicolon {
            self.joins[first - 1] = Join::Touching;
        } else if first > open + 3 && tokens.is_operator(open + 1, "|") {
            (self.joins[open + 2], self.joins[first - 1]) = (Join::Touching, Join::Touching);
            if tokens.kind(first - 2) == Kind::Comma {
                self.joins[first - 2] = Join::Dropped;
            }
        }
    }

    fn amend_class(&mut self, tokens: Tokens, class: &Class) {
        if class.superclass.is_some() {
            self.joins[run_of(tokens, class.name.span).end] = Join::Spaced;
        }
        for member in class.members {
            let start = run_of(tokens, member.span).start;
            if tokens.is_operator(start, "*")
                && (tokens.kind(start + 1).is_word() || tokens.kind(start + 1) == Kind::Symbol)
            {
                self.joins[start + 1] = Join::Touching;
            }
            match &member.kind {
                MemberKind::Method(method) => self.selector(tokens, run_of(tokens, method.name.span).start),
                MemberKind::Annotation(_) => self.joins[start + 1] = Join::Touching,
                MemberKind::Fields(_, fields) => {
                    for field in
                        fields.iter().filter(|field| field.accessors.getter || field.accessors.setter)
                    {
                        self.joins[run_of(tokens, field.name.span).start] = Join::Touching;
                    }
                }
            }
        }
    }

    fn measure(&mut self, tokens: Tokens, file: &File) {
        let (mut total, mut comments) = (Total::default(), file.comments.iter().peekable());
        // The `;` after `arg a` leaves a block its one line.
        let mut after_arguments = usize::MAX;
        for (at, token) in tokens.list.iter().enumerate() {
            while let Some(&comment) = comments.next_if(|comment| comment.start < token.span.start) {
                total.columns += columns(tokens.text.get(comment)) + 1;
                total.breaks += u32::from(token.starts_line());
            }
            total.columns += u32::from(self.joins[at] == Join::Spaced);
            self.starts.push(total);
            if token.kind == Kind::Arg && at > 0 {
                after_arguments = self.first_statement(tokens, at - 1) - 1;
            }
            if self.joins[at] != Join::Dropped {
                let text = tokens.text.get(token.span);
                total.columns += columns(text);
                total.breaks +=
                    u32::from(text.contains('\n') || token.kind == Kind::Semicolon && at != after_arguments);
            }
            self.ends.push(total);
        }
    }
}

pub fn columns(text: &str) -> u32 {
    (if text.is_ascii() { text.len() } else { text.chars().count() }) as u32
}

fn partners(tokens: Tokens) -> Vec<u32> {
    let (mut partners, mut open): (Vec<u32>, _) = ((0..tokens.list.len() as u32).collect(), Vec::new());
    for (at, token) in tokens.list.iter().enumerate() {
        if token.kind.opens() {
            open.push(at);
        } else if let Some(other) = open.pop_if(|_| token.kind.closes()) {
            partners.swap(at, other);
        }
    }
    partners
}

fn usual_join(tokens: Tokens, at: usize) -> Join {
    let (previous, next) = (tokens.kind_before(at, 1), tokens.kind(at + 1));
    match tokens.kind(at) {
        Kind::Comma if next.closes() || next == Kind::Semicolon => Join::Dropped,
        Kind::Semicolon if is_spare(tokens, at) => Join::Dropped,
        Kind::CloseBrace => Join::Spaced,
        Kind::Comma | Kind::Semicolon | Kind::Colon | Kind::Dot | Kind::DotDot => Join::Touching,
        kind if kind.closes() => Join::Touching,
        _ if previous.is_dot()
            || previous == Kind::Caret
            || previous.opens() && previous != Kind::OpenBrace =>
        {
            Join::Touching
        }
        Kind::OpenParen | Kind::OpenSquare if previous.ends_value() => Join::Touching,
        _ => Join::Spaced,
    }
}

/// Whether a `;` follows no statement, or the last of a block.
fn is_spare(tokens: Tokens, at: usize) -> bool {
    matches!(tokens.kind_before(at, 1), Kind::Semicolon | Kind::OpenBrace)
        || (at + 1..).map(|next| tokens.kind(next)).find(|&kind| kind != Kind::Semicolon)
            == Some(Kind::CloseBrace)
}
