//! What may be typed at the cursor.
//!
//! A word is typed there first, so that the tree has a node to ask about.

use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::mentions::declared_in;
use super::{Cursor, Workspace};
use crate::ast::{Argument, ExprKind, FieldKind, RESERVED, Side, is_operator, is_word_part};
use crate::read::stc::is_in_text;
use crate::resolve::selectors::methods::Receiver;
use crate::resolve::sends::{Home, Send};
use crate::source::Span;

const PROBE: &str = "stcCursor";
/// A longer list is cut, and the editor asks again as the word grows.
const MOST: usize = 3000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Field,
    Class,
    Reserved,
    Selector,
    /// The next keyword of the send around the cursor, with its colon.
    Keyword,
}

pub struct Completions {
    /// The likeliest first.
    pub all: Vec<(Kind, String)>,
    pub is_cut: bool,
    /// Arguments follow the word already.
    pub has_arguments: bool,
}

impl Workspace {
    pub fn completions(&self, cursor: Cursor) -> Option<Completions> {
        let text = self.source(cursor.file).text();
        if is_in_text(text, cursor.at, self.tree(cursor.file).file.notation) {
            return None;
        }

        let (before, after) = (
            text[..cursor.at].trim_end_matches(is_word_part),
            text[cursor.at..].trim_start_matches(is_word_part),
        );
        let (typed, probe) = (&text[before.len()..cursor.at], self.with_word(cursor, PROBE));
        let offset = probe.offset(cursor);
        let mut all = probe.analyze(|analysis| {
            let mut list = List { typed, all: Vec::new(), seen: FxHashSet::default(), is_cut: false };
            match before.ends_with('.') {
                true => analysis.selectors(offset, &mut list),
                false => analysis.names(offset, &mut list),
            }
            Some(Completions { all: list.all, is_cut: list.is_cut, has_arguments: false })
        })?;
        all.has_arguments = after.starts_with(['(', ':']) || after.trim_start_matches(' ').starts_with('{');
        Some(all)
    }
}

struct List<'l> {
    typed: &'l str,
    all: Vec<(Kind, String)>,
    seen: FxHashSet<String>,
    is_cut: bool,
}

impl List<'_> {
    /// Whether `word` starts with the first letter that is typed, and has the others in order.
    fn matches(&self, word: &str) -> bool {
        let mut letters = word.bytes();
        let is_same = |typed: u8, own: u8| typed.eq_ignore_ascii_case(&own);
        self.typed.bytes().zip(word.bytes()).next().is_none_or(|(typed, own)| is_same(typed, own))
            && self.typed.bytes().all(|typed| letters.any(|own| is_same(typed, own)))
            && !word.contains(PROBE)
            && !word.is_empty()
    }

    /// Adds those of `words` that match, until it has `most`. Those that start as typed come first.
    fn add<'w>(&mut self, kind: Kind, words: impl Iterator<Item = &'w str>, most: usize) {
        let mut words: Vec<&str> = words.filter(|word| self.matches(word)).collect();
        words.sort_unstable_by_key(|&word| (!word.starts_with(self.typed), word));
        for word in words {
            if self.all.len() >= most {
                return self.is_cut = true;
            } else if self.seen.insert(word.into()) {
                self.all.push((kind, word.into()));
            }
        }
    }
}

impl<'a> Analysis<'a> {
    fn send_at(&self, offset: u32, is_it: impl Fn(&Send) -> bool) -> Option<Send<'a>> {
        let mut found = None;
        self.program
            .each_send(self.program.file_at(offset), |send| found = found.or(is_it(&send).then_some(send)));
        found
    }

    fn selectors(&self, offset: u32, list: &mut List) {
        let send = self.send_at(offset, |send| holds(send.span(), offset) && send.selector().contains(PROBE));
        let (receiver, methods): (Option<Receiver>, _) =
            (send.and_then(|send| self.receiver(&send)), &self.methods);
        let fits = |selector: &&str| {
            list.matches(selector)
                && !is_operator(selector)
                && receiver.is_none_or(|own| methods.understands(own, selector))
        };
        let (own, others): (Vec<&str>, Vec<&str>) =
            methods.selectors().filter(fits).partition(|selector| methods.is_own(selector));
        let (obscure, usual): (Vec<&str>, Vec<&str>) =
            others.into_iter().partition(|selector| methods.is_obscure(selector));
        list.add(Kind::Selector, own.into_iter(), (MOST / 6).max(MOST.saturating_sub(usual.len())));
        list.add(Kind::Selector, usual.into_iter(), MOST);
        list.add(Kind::Selector, obscure.into_iter(), MOST);
    }

    fn names(&self, offset: u32, list: &mut List) {
        let (program, file) = (self.program, self.program.file_at(offset));
        self.keywords(offset, list);
        let roots = program.roots(file).filter(|(root, _)| holds(root.span(), offset));
        for expr in roots.flat_map(|(root, _)| root.descendants()) {
            if let ExprKind::Block(block) = expr.kind()
                && holds(block.span, offset)
            {
                list.add(Kind::Variable, declared_in(block).map(|name| name.text), MOST);
            }
        }
        match program
            .definitions_in(file)
            .find(|&own| holds(program.classes.definitions[own].class.span, offset))
        {
            Some(definition) => self.names_in_class(definition, offset, list),
            None => {
                let variables =
                    program.bindings.variables.iter().filter(|own| own.is_top_level() && !own.is_free());
                list.add(Kind::Variable, variables.map(|own| own.name), MOST / 2);
            }
        }
        list.add(Kind::Reserved, RESERVED.into_iter().chain(["var"]), MOST);
        let definitions = 0..program.classes.definitions.len();
        list.add(
            Kind::Class,
            definitions.map(|definition| self.methods.owner(Home { definition, side: Side::Instance }).class),
            MOST * 2 / 3,
        );
        let index = self.library.index;
        list.add(Kind::Class, index.globals().filter(|name| index.superclass(name).is_some()), MOST);
        list.add(Kind::Variable, index.globals().chain(program.bindings.made_globals.iter().copied()), MOST);
    }

    fn names_in_class(&self, definition: usize, offset: u32, list: &mut List) {
        let classes = &self.program.classes;
        let class = classes.definitions[definition].class;
        let side = class
            .members
            .iter()
            .find(|member| holds(member.span, offset))
            .map_or(Side::Instance, |member| member.side);
        for (_, method) in class.methods().filter(|(_, method)| holds(method.block.span, offset)) {
            list.add(Kind::Variable, declared_in(&method.block).map(|name| name.text), MOST);
        }
        let fields = classes.lineage(definition).flat_map(|own| classes.definitions[own].class.fields());
        let visible = fields
            .filter(|&(kind, _)| kind == FieldKind::Class || kind.side() == side)
            .map(|(_, field)| field.name.text);
        list.add(
            Kind::Field,
            visible.chain(self.library.index.variables(classes.outside(definition), side)),
            MOST,
        );
    }

    /// In `d.at(k, if` the word may be the next keyword.
    fn keywords(&self, offset: u32, list: &mut List) {
        let place_in = |send: &Send| {
            let is_probe = |own: &Argument| {
                own.keyword.is_none() && own.value.name().is_some() && holds(own.value.span(), offset)
            };
            send.arguments().iter().position(is_probe).filter(|&place| place > 0)
        };
        let Some(send) = self.send_at(offset, |send| place_in(send).is_some()) else { return };
        let place = place_in(&send).unwrap_or(0);
        let sent = send.selector();
        let is_continued = |selector: &&str| selector.split(':').take(place).eq(sent.split(':').take(place));
        let selectors = self.continuations(&send, place - 1).into_iter().filter(is_continued);
        list.add(
            Kind::Keyword,
            selectors.filter_map(|selector| selector.split_inclusive(':').nth(place)),
            MOST,
        );
    }
}

fn holds(span: Span, offset: u32) -> bool {
    span.start <= offset && offset < span.end
}
