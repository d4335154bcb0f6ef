//! Makes the tree from Smallscript's sentences, and finds each name's variable.

use rustc_hash::FxHashMap;

use super::FILES;
use super::grammar::{Call, Sentence, Value, ValueKind};
use super::lexer::{self, Kind};
use super::names::Names;
use crate::ast::{Build, Expr, ExprKind, Link, Statement};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::{foreign, messages, smallscript as errors, text as limit};
use crate::diagnostic::spelling::Speller;
use crate::read::foreign::tokens::stands_apart;
use crate::source::{Span, Text, limits};

const PREDEFINED: [&str; 9] =
    ["application", "null", "true", "false", "Object", "List", "Set", "Map", "Exception"];

struct Variable<'a> {
    /// In the output.
    name: &'a str,
    declaration: Span,
    /// The number of blocks round its declaration.
    depth: usize,
    /// Its declaration has been passed.
    exists: bool,
    /// A block that is written before its declaration uses it, and may run too early.
    is_used_early: bool,
}

pub struct Lower<'l, 'a> {
    text: Text<'a>,
    build: &'l Build<'a>,
    names: &'l mut Names<'a>,
    /// The method that loads a file, by where the string that names it starts.
    loads: &'l FxHashMap<u32, &'a str>,
    reports: &'l mut Vec<Report>,
    /// Those of each name, the innermost last.
    variables: FxHashMap<&'a str, Vec<Variable<'a>>>,
    depth: usize,
    speller: Speller,
}

/// Adds the declarations in a sentence, but for those in its blocks.
fn declarations(sentence: &Sentence, all: &mut Vec<Span>) {
    for value in sentence.calls.iter().flat_map(|call| &call.arguments).chain([&sentence.subject]) {
        if let ValueKind::Group(Some(inner)) = &value.kind {
            declarations(inner, all);
        }
    }
    all.extend(sentence.targets.iter().filter(|own| own.kind == Kind::Declaration).map(|own| own.span));
}

impl<'l, 'a> Lower<'l, 'a> {
    pub fn new(
        text: Text<'a>,
        build: &'l Build<'a>,
        names: &'l mut Names<'a>,
        loads: &'l FxHashMap<u32, &'a str>,
        reports: &'l mut Vec<Report>,
    ) -> Self {
        let (variables, speller) = Default::default();
        Self { text, build, names, loads, reports, variables, depth: 0, speller }
    }

    pub fn file(mut self, sentences: &[Sentence]) -> Vec<Statement<'a>> {
        self.body(&[], sentences).1
    }

    /// The name in a word, which may be a declaration.
    fn name_in(&self, word: Span) -> &'a str {
        self.text.get(word).trim_start_matches('!')
    }

    fn innermost(&mut self, word: Span) -> Option<&mut Variable<'a>> {
        self.variables.get_mut(self.name_in(word))?.last_mut()
    }

    /// Makes a variable of this block, unless it has one of that name.
    fn declare(&mut self, declaration: Span) -> Option<&'a str> {
        let (own, depth) = (self.name_in(declaration), self.depth);
        if let Some(first) = self.innermost(declaration).filter(|first| first.depth == depth) {
            let report = errors::declared_twice(declaration, first.declaration, own);
            self.reports.push(report);
            return None;
        }
        let name = self.names.variable(own, self.build);
        self.variables.entry(own).or_default().push(Variable {
            name,
            declaration,
            depth,
            exists: false,
            is_used_early: false,
        });
        Some(name)
    }

    fn reach(&mut self, declaration: Span) {
        self.innermost(declaration).into_iter().for_each(|variable| variable.exists = true);
    }

    /// The names of the parameters, and the statements.
    fn body(&mut self, parameters: &[Span], sentences: &[Sentence]) -> (Vec<&'a str>, Vec<Statement<'a>>) {
        let (build, mut words) = (self.build, parameters.to_vec());
        sentences.iter().for_each(|sentence| declarations(sentence, &mut words));
        words.retain(|&word| self.declare(word).is_some());
        parameters.iter().for_each(|&word| self.reach(word));
        let own: Vec<Statement> =
            sentences.iter().map(|sentence| Statement::of(self.sentence(sentence))).collect();

        let (mut arguments, mut locals, mut statements) = (Vec::new(), Vec::new(), Vec::new());
        let start = Span::at(own.first().map_or(0, |first| first.span.start));
        for word in words {
            let Some(variable) = self.variables.get_mut(self.name_in(word)).and_then(Vec::pop) else {
                continue;
            };
            if parameters.last().is_some_and(|last| word.start <= last.start) {
                &mut arguments
            } else {
                &mut locals
            }
            .push(variable.name);
            if variable.is_used_early {
                let unset = build.call("SsObject", "unset", Vec::new(), start);
                statements.push(Statement::of(build.assign(vec![build.name(variable.name, start)], unset)));
            }
            // All files share Smalltalk's top level.
            if self.depth > 0 {
                self.names.release(variable.name);
            }
        }
        statements.extend(own);
        (arguments, build.declaring(&locals, statements))
    }

    fn sentence(&mut self, sentence: &Sentence) -> Expr<'a> {
        let Sentence { targets, subject, calls, span } = sentence;
        if let Some(extra) = targets.get(limits::NESTING) {
            self.reports.push(foreign::too_deep(extra.span));
        }
        let declared = || targets.iter().filter(|own| own.kind == Kind::Declaration);
        // A block that is the whole value cannot run before it has been stored.
        if calls.is_empty() && matches!(subject.kind, ValueKind::Block { .. }) {
            declared().for_each(|own| self.reach(own.span));
        }
        let value = self.calls(subject, calls, *span);
        declared().for_each(|own| self.reach(own.span));
        let targets = targets.iter().map(|own| self.target(own.span)).collect();
        self.build.assign(targets, value)
    }

    fn calls(&mut self, subject: &Value, calls: &[Call], whole: Span) -> Expr<'a> {
        if let Some(extra) = calls.get(limits::CHAIN) {
            self.reports.push(limit::too_long(extra.words[0]));
        }
        let (head, rest) = match calls {
            [first, rest @ ..] if self.is_load(subject, first) => {
                (self.load(subject, &first.arguments[0]), rest)
            }
            _ => (self.value(subject), calls),
        };
        let (mut links, mut end) = (Vec::new(), head.span().end);
        for call in rest {
            let (word, name) = (call.words[0], self.text.get(call.words[0]));
            if stands_apart(self.text, whole, word)
                && (PREDEFINED.contains(&name) || self.innermost(word).is_some())
            {
                self.reports.push(foreign::run_on(end, word, name, ";"));
            }
            let link = self.link(call);
            end = link.span.end;
            links.push(link);
        }
        self.build.chain(head, links)
    }

    fn link(&mut self, Call { words, arguments }: &Call) -> Link<'a> {
        if let Some(extra) = arguments.get(limits::ARGUMENTS) {
            self.reports.push(messages::too_many_arguments(extra.span, arguments.len()));
        }
        let parts: Vec<&str> = words.iter().map(|&word| self.text.get(word)).collect();
        let selector = self.names.selector(&parts, self.build);
        let values = arguments.iter().map(|argument| self.value(argument)).collect();
        let link = self.build.link(selector, words[0], values);
        Link { span: Span::new(link.span.start, link.span.end.max(words[words.len() - 1].end)), ..link }
    }

    fn is_load(&mut self, subject: &Value, call: &Call) -> bool {
        self.text.get(subject.span) == "application"
            && matches!(call.words[..], [word] if self.text.get(word) == "load:")
            && self.innermost(subject.span).is_none()
    }

    fn load(&mut self, subject: &Value, name: &Value) -> Expr<'a> {
        let selector = self.loads.get(&name.span.start).copied();
        self.reports.extend(match name.kind {
            _ if selector.is_some() => None,
            ValueKind::String => {
                Some(errors::missing_file(name.span, self.text.get(name.span).trim_matches('"')))
            }
            _ => Some(errors::computed_load(name.span)),
        });
        self.build.call(FILES, selector.unwrap_or_default(), Vec::new(), subject.span.to(name.span))
    }

    fn value(&mut self, &Value { ref kind, span }: &Value) -> Expr<'a> {
        let literal = match kind {
            ValueKind::Variable => return self.read(span),
            ValueKind::Group(None) => return self.build.name("nil", span),
            ValueKind::Group(Some(inner)) => return self.build.moved(self.sentence(inner), span),
            ValueKind::Block { parameters, sentences } => return self.block(parameters, sentences, span),
            ValueKind::Number => number(self.text.get(span), span),
            ValueKind::String => {
                lexer::string(self.text, span).map(|text| ExprKind::String(self.build.text(&text)))
            }
        };
        self.build
            .expr(literal.map_err(|report| self.reports.push(*report)).unwrap_or(ExprKind::String("")), span)
    }

    fn block(&mut self, parameters: &[Span], sentences: &[Sentence], span: Span) -> Expr<'a> {
        if let Some(&extra) = parameters.get(limits::ARGUMENTS) {
            self.reports.push(messages::too_many_arguments(extra, parameters.len()));
        }
        self.depth += 1;
        let (parameters, statements) = self.body(parameters, sentences);
        self.depth -= 1;
        self.build.block(&parameters, statements, span)
    }

    /// The innermost that exists here. Failing that, one that a block round this one declares later.
    fn find(&mut self, word: Span) -> Option<&Variable<'a>> {
        let (name, depth) = (self.name_in(word), self.depth);
        let all = self.variables.get_mut(name)?;
        let later = || all.iter().rposition(|own| own.depth < depth).filter(|_| !PREDEFINED.contains(&name));
        let index = all.iter().rposition(|own| own.exists).or_else(later)?;
        all[index].is_used_early |= !all[index].exists;
        Some(&all[index])
    }

    fn target(&mut self, word: Span) -> Expr<'a> {
        let name = self.name_in(word);
        let found = self.find(word).map(|variable| variable.name);
        match found {
            None if PREDEFINED.contains(&name) => self.reports.push(errors::predefined(word, name)),
            None => self.undeclared(word),
            Some(_) => {}
        }
        self.build.name(found.unwrap_or(name), word)
    }

    fn read(&mut self, word: Span) -> Expr<'a> {
        let (build, name) = (self.build, self.text.get(word));
        match (self.find(word), name) {
            (Some(variable), _) if variable.exists => build.name(variable.name, word),
            (Some(variable), _) => build.call(
                "SsObject",
                "read:named:",
                vec![build.name(variable.name, word), build.string(name, word)],
                word,
            ),
            (_, "null") => build.name("nil", word),
            (_, "true" | "false") => build.name(name, word),
            (_, "application") => build.call("SsApplication", "current", Vec::new(), word),
            _ if PREDEFINED.contains(&name) => {
                build.call(build.text(&format!("Ss{name}")), "factory", Vec::new(), word)
            }
            _ => {
                self.undeclared(word);
                build.name("nil", word)
            }
        }
    }

    fn undeclared(&mut self, word: Span) {
        let known = self.variables.iter().filter(|(_, all)| !all.is_empty()).map(|(name, _)| *name);
        let name = self.text.get(word);
        let similar = self.speller.similar_for_report(self.text.base, name, known.chain(PREDEFINED));
        self.reports.push(errors::undeclared(word, name).or_similar(name, similar));
    }
}

fn number(word: &str, span: Span) -> Result<ExprKind<'_>, Box<Report>> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    match word.strip_prefix('-').unwrap_or(word).split('.').collect::<Vec<_>>()[..] {
        ref parts if parts.len() > 2 || !parts.iter().copied().all(is_digits) => {
            Err(errors::bad_number(span, word).into())
        }
        [_] if word.parse::<i64>().is_ok() => Ok(ExprKind::Integer(word)),
        [_, _] if word.parse().is_ok_and(f64::is_finite) => Ok(ExprKind::Float(word)),
        _ => Err(errors::number_too_large(span).into()),
    }
}
