//! gst's files: its bracket syntax, its statements, and its own kind of chunks.

use super::chunk::section;
use super::classes::{Classes, Draft};
use super::code::{Code, Fault, pattern_length, pragma_length, temporaries_length};
use super::definition::text_of;
use super::lexer::{Kind, Token, find_outside, skip};
use crate::ast::{Block, Declaration, Expr, ExprKind, FieldKind, MemberKind, Side, Statement, Word};
use crate::diagnostic::catalogue::{smalltalk as errors, text};
use crate::read::token::cover;
use crate::source::{Span, limits};

/// Namespaces in each other, beyond which a file is refused.
const MOST_NAMESPACES: usize = 100;

pub fn read<'t, 'a>(code: &Code<'t, 'a>, classes: &mut Classes<'_, 'a>, tokens: &'t [Token]) {
    Reader { code, classes, spaces: Vec::new() }.items(tokens);
}

struct Reader<'r, 'c, 't, 'a> {
    code: &'r Code<'t, 'a>,
    classes: &'r mut Classes<'c, 'a>,
    /// The `Namespace current:` brackets that are open.
    spaces: Vec<Word<'a>>,
}

/// A class between its brackets, with what has to be said of it in statements.
struct Body<'a> {
    draft: Draft<'a>,
    before: Vec<Statement<'a>>,
    after: Vec<Statement<'a>>,
}

/// The place of the first token outside brackets that `ends`, or else the number of tokens.
fn end_at(tokens: &[Token], ends: impl Fn(Kind) -> bool) -> usize {
    find_outside(tokens, 0, ends).unwrap_or(tokens.len())
}

/// At the top level, gst ends a statement even without a period, before a value that no message takes.
/// That is followed only where both statements do something, which other languages' text seldom does.
fn statement_length(tokens: &[Token]) -> usize {
    let is_over =
        |at: usize| tokens.get(at).is_none_or(|token| matches!(token.kind, Kind::Period | Kind::Bang));
    let is_spare_value = |at: usize| {
        let (previous, next) = (tokens[at - 1], tokens[at]);
        let ends_value = previous.kind.is_literal()
            || previous.kind.closes()
            || matches!(previous.kind, Kind::Name | Kind::Path);
        let starts_value = next.kind.is_literal() || next.kind.opens() && next.kind != Kind::OpenSquare;
        ends_value && starts_value && !previous.touches(next)
    };
    let gets_message = |at: usize| skip(tokens, at).is_some_and(|end| !is_over(end) && !is_spare_value(end));
    let starts_statement = |at: usize| at > 0 && is_spare_value(at) && gets_message(at);
    let can_end_early = gets_message(0);
    let mut places = std::iter::successors(Some(0), |&at| skip(tokens, at));
    places.find(|&at| is_over(at) || can_end_early && starts_statement(at)).unwrap_or(tokens.len())
}

impl<'t, 'a: 't> Reader<'_, '_, 't, 'a> {
    fn text(&self, token: Token) -> &'a str {
        self.code.context.text.get(token.span)
    }

    fn items(&mut self, mut tokens: &'t [Token]) {
        while let Some(first) = tokens.first() {
            let length = match first.kind {
                Kind::Period | Kind::Bang => 1,
                _ => self
                    .scope(tokens)
                    .or_else(|| self.methods_for(tokens))
                    .unwrap_or_else(|| self.statement(tokens)),
            };
            tokens = &tokens[length..];
        }
    }

    /// Reads anything that has a head and then brackets. Like those below, it answers how many tokens it took.
    fn scope(&mut self, tokens: &'t [Token]) -> Option<usize> {
        let context = self.code.context;
        let open = tokens.iter().take(4).position(|token| token.kind == Kind::OpenSquare)?;
        let (head, words) =
            (&tokens[..open], tokens[..open].iter().map(|&token| self.text(token)).collect::<Vec<_>>());
        let is_name = |at: usize| matches!(head[at].kind, Kind::Name | Kind::Path);
        let is_scope = match words[..] {
            ["Eval"] => true,
            ["Namespace", "current:", _] | [_, "subclass:", _] => is_name(0) && is_name(2),
            [_, "extend"] | [_, "class", "extend"] => is_name(0),
            _ => false,
        };
        let Some(end) = is_scope.then(|| skip(tokens, open))? else {
            context.report(errors::unclosed(tokens[open].span, "["));
            return Some(tokens.len());
        };
        let (inside, span) = (&tokens[open + 1..end - 1], cover(&tokens[..end]));
        match words[..] {
            ["Eval"] => self.in_namespace(span, |reader| {
                reader.classes.do_it(reader.code.body(inside).unwrap_or_default())
            }),
            ["Namespace", ..] if words[1] == "current:" && self.spaces.len() == MOST_NAMESPACES => {
                context.report(text::too_deep(head[0].span))
            }
            ["Namespace", "current:", _] => {
                self.spaces.push(context.word(head[2]));
                limits::deeper(|| self.items(inside));
                self.spaces.pop();
            }
            [_, "subclass:", _] => self.class(
                Draft::definition(context.word(head[2]), Some(context.word(head[0])), span),
                Side::Instance,
                inside,
            ),
            _ => self.class(
                Draft::extension(context.word(head[0]), span),
                if open == 3 { Side::Class } else { Side::Instance },
                inside,
            ),
        }
        Some(end)
    }

    /// `Name methodsFor: 'category'!`, and the methods up to an empty chunk.
    fn methods_for(&mut self, tokens: &'t [Token]) -> Option<usize> {
        let (target, _) =
            section(self.code.context, tokens).filter(|(_, keyword)| *keyword == "methodsFor:")?;
        let header = &tokens[..end_at(tokens, |kind| matches!(kind, Kind::Period | Kind::Bang))];
        let mut start =
            tokens.get(header.len()).filter(|end| end.kind == Kind::Bang).map(|_| header.len() + 1)?;
        let is_condition = |token: &&Token| {
            token.kind == Kind::Keyword && !matches!(self.text(**token), "methodsFor:" | "stamp:" | "prior:")
        };
        if let Some(keyword) = header.iter().find(is_condition) {
            self.code.context.report(errors::not_carried(keyword.span, "the rest of this header"));
        }
        loop {
            let end = start + tokens[start..].iter().take_while(|token| token.kind != Kind::Bang).count();
            if end > start {
                let span = Span::new(
                    tokens[start].span.start,
                    tokens.get(end).map_or(tokens[end - 1].span.end, |bang| bang.span.start),
                );
                self.code
                    .method(&tokens[start..end], span)
                    .into_iter()
                    .for_each(|method| self.classes.add_method(target, method));
            }
            if end == start || end + 1 >= tokens.len() {
                return Some(tokens.len().min(end + 1));
            }
            start = end + 1;
        }
    }

    fn statement(&mut self, tokens: &'t [Token]) -> usize {
        let length = temporaries_length(tokens).unwrap_or_else(|| statement_length(tokens));
        let statements = self.code.body(&tokens[..length]).unwrap_or_default();
        self.in_namespace(cover(&tokens[..length]), |reader| reader.classes.do_it(statements));
        length
    }

    fn namespace(&self, span: Span) -> Option<Word<'a>> {
        let path = self.spaces.iter().map(|space| space.text).collect::<Vec<_>>().join("::");
        (!path.is_empty()).then(|| Word { text: self.code.context.build.text(&path), span })
    }

    /// Has the statements that `add` adds for `span` run with the open namespace as the current one.
    fn in_namespace(&mut self, span: Span, add: impl FnOnce(&mut Self)) {
        let (context, start, end) = (self.code.context, Span::at(span.start), Span::at(span.end));
        let Some(space) = self.namespace(start) else { return add(self) };
        let outer = |span| context.build.name("outerNamespace", span);
        let enter =
            |space, span| Statement::of(context.build.call("Namespace", "current:", vec![space], span));
        let current = context.build.call("Namespace", "current", Vec::new(), start);
        self.classes.add_statement(Statement::of(context.build.assign(vec![outer(start)], current)));
        self.classes.add_statement(enter(context.name(space), start));
        add(self);
        self.classes.add_statement(enter(outer(end), end));
    }

    fn class(&mut self, draft: Draft<'a>, side: Side, tokens: &'t [Token]) {
        let mut body = self.open(draft);
        self.members(&mut body, side, tokens);
        self.close(body);
    }

    fn open(&self, mut draft: Draft<'a>) -> Body<'a> {
        if let Some(space) = self.namespace(draft.start()) {
            draft.annotate(
                self.code.context,
                "namespace",
                vec![self.code.context.name(space)],
                draft.start(),
            );
        }
        Body { draft, before: Vec::new(), after: Vec::new() }
    }

    fn close(&mut self, Body { draft, before, after }: Body<'a>) {
        let span = draft.span;
        self.add_all(before, Span::at(span.start));
        if !draft.is_extension
            || draft.members.iter().any(|member| matches!(member.kind, MemberKind::Method(_)))
        {
            self.classes.add(draft);
        }
        self.add_all(after, Span::at(span.end));
    }

    /// Ends `body` at `offset`, and goes on with an extension of `class`.
    fn switch(&mut self, body: &mut Body<'a>, class: Word<'a>, offset: u32) {
        let rest = Span::new(offset, std::mem::replace(&mut body.draft.span.end, offset));
        let next = self.open(Draft::extension(Word { span: Span::at(offset), ..class }, rest));
        self.close(std::mem::replace(body, next));
    }

    fn add_all(&mut self, statements: Vec<Statement<'a>>, span: Span) {
        if !statements.is_empty() {
            self.in_namespace(span, |reader| {
                statements.into_iter().for_each(|own| reader.classes.add_statement(own))
            });
        }
    }

    fn members(&mut self, body: &mut Body<'a>, side: Side, mut tokens: &'t [Token]) {
        while !tokens.is_empty() {
            let Some(length) = self.member(body, side, tokens) else {
                return self.code.report(Fault::At(0), tokens);
            };
            tokens = &tokens[length..];
        }
    }

    fn member(&mut self, body: &mut Body<'a>, side: Side, tokens: &'t [Token]) -> Option<usize> {
        let kind = |at: usize| tokens.get(at).map(|token| token.kind);
        let is_class_side = kind(1) == Some(Kind::Name)
            && self.text(tokens[1]) == "class"
            && matches!(kind(0)?, Kind::Name | Kind::Path);
        let after_class = 1 + usize::from(is_class_side);
        if let Some(length) = temporaries_length(tokens) {
            self.variables(body, side, &tokens[..length]);
            return Some(length);
        }
        let is_method = || pattern_length(tokens).is_some_and(|open| kind(open) == Some(Kind::OpenSquare));
        match (kind(0)?, kind(after_class), kind(after_class + 1)) {
            (Kind::Period, ..) => Some(1),
            (Kind::Less, ..) if !is_method() => {
                pragma_length(tokens).and_then(|length| self.attribute(body, side, &tokens[..length]))
            }
            (Kind::Name, Some(Kind::Assign), _) => Some(self.class_variable(body, tokens)),
            (_, Some(Kind::OpenSquare), _) if is_class_side && side == Side::Instance => {
                skip(tokens, 2).inspect(|&end| self.members(body, Side::Class, &tokens[3..end - 1]))
            }
            (Kind::Name | Kind::Path, Some(Kind::Greater), Some(Kind::Greater)) => {
                let (class, around) = (self.code.context.word(tokens[0]), body.draft.name);
                let is_other = class.text.rsplit(':').next() != around.text.rsplit(':').next();
                if is_other {
                    self.switch(body, class, class.span.start);
                }
                let own = if is_class_side { Side::Class } else { Side::Instance };
                let length = after_class + 2 + self.method(body, own, &tokens[after_class + 2..])?;
                if is_other {
                    self.switch(body, around, tokens[length - 1].span.end);
                }
                Some(length)
            }
            _ => self.method(body, side, tokens),
        }
    }

    fn method(&mut self, body: &mut Body<'a>, side: Side, tokens: &'t [Token]) -> Option<usize> {
        let open = pattern_length(tokens)
            .filter(|&open| tokens.get(open).is_some_and(|token| token.kind == Kind::OpenSquare))?;
        let own = &tokens[..skip(tokens, open)?];
        self.code
            .method(own, cover(own))
            .into_iter()
            .for_each(|method| body.draft.add_method(self.code.context, side, "", method));
        Some(own.len())
    }

    /// A statement that sends a message to one side of the class.
    fn tell(
        &self,
        body: &Body<'a>,
        side: Side,
        selector: &'a str,
        values: Vec<Expr<'a>>,
        span: Span,
    ) -> Statement<'a> {
        let context = self.code.context;
        let to_class = (side == Side::Class).then(|| context.build.link("class", span, Vec::new()));
        let links = to_class.into_iter().chain([context.build.link(selector, span, values)]).collect();
        let chain = context.build.chain(context.build.name(body.draft.name.text, span), links);
        Statement::of(context.build.moved(chain, span))
    }

    fn variables(&mut self, body: &mut Body<'a>, side: Side, tokens: &[Token]) {
        let (context, start) = (self.code.context, body.draft.start());
        let names = tokens[1..tokens.len() - 1].iter().map(|&name| context.word(name));
        if body.draft.is_extension {
            let add = |name: Word<'a>| {
                self.tell(
                    body,
                    side,
                    "addInstVarName:",
                    vec![context.build.expr(ExprKind::Symbol(name.text), start)],
                    start,
                )
            };
            let statements: Vec<_> = names.map(add).collect();
            return body.before.extend(statements);
        }
        let kind = if side == Side::Class { FieldKind::ClassInstance } else { FieldKind::Instance };
        body.draft.declare(context, kind, names.map(Declaration::of).collect(), cover(tokens));
    }

    /// `Name := value.`
    fn class_variable(&mut self, body: &mut Body<'a>, tokens: &'t [Token]) -> usize {
        let (context, end) = (self.code.context, end_at(tokens, |kind| kind == Kind::Period));
        let (name, start) = (context.word(tokens[0]), body.draft.start());
        let value = self
            .code
            .expression(&tokens[2..end])
            .filter(|value| value.name().is_none_or(|name| name.text != "nil"));
        if body.draft.is_extension {
            let statements = context.build.slice(value.into_iter().map(Statement::of).collect());
            let block = context.build.literal_block(Block { parameters: &[], statements, span: start });
            let values = vec![context.build.expr(ExprKind::Symbol(name.text), start), block];
            body.before.push(self.tell(body, Side::Instance, "addClassVarName:value:", values, start));
        } else {
            body.draft.declare(
                context,
                FieldKind::Class,
                vec![Declaration { value, ..Declaration::of(name) }],
                cover(&tokens[..end]),
            );
        }
        end
    }

    /// `<comment: '...'>`. gst sends any such message to the class.
    fn attribute(&mut self, body: &mut Body<'a>, side: Side, tokens: &'t [Token]) -> Option<usize> {
        let (context, span) = (self.code.context, cover(tokens));
        let (selector, values) = self.code.message(&tokens[1..tokens.len() - 1])?;
        let is_own = side == Side::Instance && !body.draft.is_extension;
        let only = values.first().filter(|_| is_own);
        match (selector, only.and_then(text_of), only.and_then(Expr::name)) {
            ("comment:" | "category:", _, Some(name)) if name.text == "nil" => {}
            ("comment:", Some(text), _) => {
                body.draft.comment = Some(text).filter(|text| !text.trim().is_empty())
            }
            ("category:", Some(text), _) => body.draft.annotate_text(context, "package", text, span),
            ("shape:", Some(shape), _) => body.draft.annotate_text(context, "shape", shape, span),
            ("import:", _, Some(_)) => body.draft.annotate(context, "pools", values, span),
            ("import:", ..) if body.draft.is_extension => {
                body.before.push(self.tell(body, side, "addSharedPool:", values, body.draft.start()))
            }
            _ => body.after.push(self.tell(body, side, selector, values, Span::at(body.draft.span.end))),
        }
        Some(tokens.len())
    }
}
