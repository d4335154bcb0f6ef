//! The Smalltalk for what is under the cursor, and the comments of what it names.

use bumpalo::Bump;
use bumpalo_herd::Herd;

use super::analysis::Analysis;
use super::mentions::{Meaning, Mention, Role};
use super::{Cursor, Place, Workspace};
use crate::ast::trivia::{Trivia, line_ends};
use crate::ast::{Binary, Build, Chain, Expr, ExprKind, Method, Statement};
use crate::pipeline::Destination;
use crate::resolve::selectors::methods::{Defined, Maker};
use crate::resolve::sends::{Home, Send, Written};
use crate::source::Span;
use crate::write::smalltalk::lower::Lowering;
use crate::write::smalltalk::output::{Output, Then};
use crate::write::smalltalk::{Format, Settings};

/// The most implementors, and the most lines of Smalltalk, that are shown.
const MOST_NOTES: usize = 5;
const MOST_LINES: usize = 30;

pub struct Hover {
    pub place: Place,
    pub smalltalk: String,
    pub notes: Vec<Note>,
}

pub struct Note {
    /// `Class`, or `Class>>selector`.
    pub subject: String,
    pub comment: Option<String>,
}

impl Workspace {
    pub fn hover(&self, cursor: Cursor) -> Option<Hover> {
        self.analyze(|analysis| analysis.hover(self.offset(cursor)))
    }
}

impl<'a> Analysis<'a> {
    fn hover(&self, offset: u32) -> Option<Hover> {
        let (found, herd) = (self.mention_at(offset), Herd::new());
        let around = self.statement_at(offset);
        let notes = found.as_ref().map(|(mention, _)| self.notes(mention)).unwrap_or_default();
        let (span, smalltalk) = match (found, around) {
            (Some((Mention { role: Role::Send(send), .. }, word)), _) => {
                let statement = sent_alone(&send, &Build::new(&herd))
                    .map(Statement::of)
                    .or(around.map(|(own, _)| *own))?;
                (word, self.smalltalk(&statement, send.home))
            }
            (Some((Mention { role: Role::Method(home, method), .. }, word)), _) => {
                (word, self.pattern(home, method))
            }
            (found, Some((statement, home))) => {
                (found.map_or(statement.span, |(_, word)| word), self.smalltalk(statement, home))
            }
            (found, None) => (found?.1, String::new()),
        };
        (!smalltalk.is_empty() || !notes.is_empty()).then(|| Hover {
            place: self.workspace.place(span),
            smalltalk,
            notes,
        })
    }

    /// The innermost one.
    fn statement_at(&self, offset: u32) -> Option<(&'a Statement<'a>, Option<Home>)> {
        let (program, file) = (self.program, self.program.file_at(offset));
        let holds = |span: Span| span.start <= offset && offset <= span.end;
        let in_methods = program.definitions_in(file).flat_map(|definition| {
            let methods = program.classes.definitions[definition].class.methods();
            methods.flat_map(move |(side, method)| {
                method.block.statements.iter().map(move |own| (own, Some(Home { definition, side })))
            })
        });
        let in_blocks =
            program.roots(file).filter(|(root, _)| holds(root.span())).flat_map(|(root, home)| {
                let statements = |expr: &Expr<'a>| {
                    if let ExprKind::Block(block) = expr.kind() { block.statements } else { &[] }
                };
                root.descendants().flat_map(statements).map(move |own| (own, home))
            });
        let all = program.files[file].statements().map(|own| (own, None)).chain(in_methods).chain(in_blocks);
        all.filter(|(own, _)| holds(own.span)).min_by_key(|(own, _)| own.span.end - own.span.start)
    }

    fn smalltalk(&self, statement: &Statement, home: Option<Home>) -> String {
        let Ok(usual) = self.options.for_smalltalk(Destination::File) else { return String::new() };
        // In a chunk each `!` would be doubled.
        let format = if usual.dialect.doubles_bangs { Format::Tonel } else { usual.format };
        let (settings, arena) = (Settings { format, ..usual }, Bump::new());
        let (lowering, mut out) = (Lowering::new(self.program, &settings), Output::new(&settings));
        out.lines(
            lowering.excerpt(self.program.file_at(statement.span.start), home, statement, &arena),
            Then::End,
        );
        let lines: Vec<&str> = out.text.trim().lines().collect();
        lines[..lines.len().min(MOST_LINES)].join("\n") + if lines.len() > MOST_LINES { "\n..." } else { "" }
    }

    /// `Class >> at: index put: value`
    fn pattern(&self, home: Home, method: &Method<'a>) -> String {
        let selector =
            self.program.classes.definitions[home.definition].signature(home.side, method).to_string();
        let parts = selector.split_inclusive(':').zip(method.block.parameters);
        let parts: Vec<String> =
            parts.map(|(keyword, parameter)| format!("{keyword} {}", parameter.name.text)).collect();
        format!("{} >> {}", self.class_of(home), if parts.is_empty() { selector } else { parts.join(" ") })
    }

    pub fn class_of(&self, home: Home) -> String {
        [self.methods.owner(home).class, home.side.suffix()].concat()
    }

    fn notes(&self, mention: &Mention<'a>) -> Vec<Note> {
        let note = |own: &Defined| Note {
            subject: format!("{}>>{}", self.class_of(own.home), own.selector),
            comment: self.comment_of(own),
        };
        let (send, classes) =
            (if let Role::Send(send) = &mention.role { Some(send) } else { None }, &self.program.classes);
        match (&mention.meaning, mention.role) {
            (Meaning::Selector(selector), Role::Method(home, method)) => {
                vec![note(&Defined { selector: selector.to_string(), home, maker: Maker::Method(method) })]
            }
            (Meaning::Selector(selector), _) => {
                let mut found = self.implementors(selector, send.and_then(|send| self.receiver(send)));
                found.sort_by_cached_key(|own| self.comment_of(own).is_none());
                found.iter().take(MOST_NOTES).map(note).collect()
            }
            (Meaning::Global(path), _) => {
                let own = classes.find(path).map(|class| &classes.definitions[class]);
                let superclass = own.map(|own| own.base()).or_else(|| self.library.index.superclass(path));
                let comment = own.and_then(|own| self.comment_above(own.class.span.start));
                superclass
                    .map(|superclass| Note { subject: format!("{path} : {superclass}"), comment })
                    .into_iter()
                    .collect()
            }
            (Meaning::Variable(_), _) => Vec::new(),
        }
    }

    /// The one above a method, or else the one that its body starts with.
    pub fn comment_of(&self, defined: &Defined) -> Option<String> {
        let members = self.program.classes.definitions[defined.home.definition].class.members;
        let member = members.iter().rfind(|member| member.span.start <= defined.span().start)?;
        self.comment_above(member.span.start).or_else(|| {
            let Maker::Method(Method { block, .. }) = defined.maker else { return None };
            let mut trivia = self.trivia_from(block.span.start);
            Some(
                trivia
                    .next_before(block.statements.first().map_or(block.span.end, |first| first.span.start))?
                    .text
                    .into(),
            )
        })
    }

    fn trivia_from(&self, offset: u32) -> Trivia<'a> {
        let mut trivia = Trivia::before_item(&self.program.files[self.program.file_at(offset)], 0);
        trivia.skip(offset);
        trivia
    }

    fn comment_above(&self, offset: u32) -> Option<String> {
        let file = &self.program.files[self.program.file_at(offset)];
        let mut start = offset;
        for comment in file.comments.iter().rev().skip_while(|comment| comment.end > offset) {
            let (gap, before) = (
                file.text.get(Span::new(comment.end, start)),
                file.text.get(Span::new(file.text.base, comment.start)),
            );
            let starts_line = before.rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
            if !gap.trim().is_empty() || line_ends(gap) > 1 || !starts_line && gap.contains('\n') {
                break;
            }
            start = comment.start;
        }
        self.trivia_from(start).before(offset).map(String::from)
    }
}

/// The expression that ends with a send. `None` if the send makes sense only with its whole statement.
fn sent_alone<'s>(send: &Send<'s>, build: &Build<'s>) -> Option<Expr<'s>> {
    let kind = match send.whole.kind() {
        _ if send.in_backquotes || matches!(send.written, Written::Setter(_) | Written::Store(_)) => {
            return None;
        }
        ExprKind::Chain(&Chain { head, links }) => {
            let links = &links[..links.partition_point(|link| link.span.end <= send.end)];
            ExprKind::Chain(build.arena.alloc(Chain { head, links }))
        }
        ExprKind::Binary(&Binary { first, rest }) => {
            let rest = &rest[..rest.partition_point(|(_, operand)| operand.span().end <= send.end)];
            ExprKind::Binary(build.arena.alloc(Binary { first, rest }))
        }
        _ => return Some(*send.whole),
    };
    Some(build.expr(kind, Span::new(send.whole.span().start, send.end)))
}
