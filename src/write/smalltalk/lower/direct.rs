//! What `--direct` writes in place of a send to the prelude, where it is known what that would do.

use super::Lower;
use crate::ast::{self, ExprKind, Link, LinkKind, Notation, Side};
use crate::resolve::message::{self, Signature};
use crate::resolve::{Variable, VariableKind};
use crate::write::smalltalk::build::{name, unary};
use crate::write::smalltalk::tree::{Expr, Form, Message, Origin};

/// Those whose `with:` and `withAll:` do just what `new` and `add:` do.
const COLLECTIONS: [&str; 6] =
    ["Array", "Bag", "IdentitySet", "OrderedCollection", "Set", "SortedCollection"];
/// Every dialect has the selectors with so many of `with:`, and of `value:`.
const MOST_WITH: usize = 4;
const MOST_VALUES: usize = 3;

/// The message that a call stands for.
enum Call<'a> {
    Unary(&'a str),
    /// One for each argument.
    Keywords(Vec<&'a str>),
    /// It takes all the arguments as one array.
    Array(&'a str),
}

impl<'a> Call<'a> {
    /// What a class below `outside` with this `constructor` makes of so many arguments.
    fn of(constructor: Option<Signature<'a>>, count: usize, outside: &str) -> Option<Self> {
        match constructor {
            Some(Signature::Keyword(keywords)) if keywords.len() == count => Some(Self::Keywords(keywords)),
            Some(Signature::Unary(selector)) if count == 0 => Some(Self::Unary(selector)),
            None if count == 0 && outside == "Object" => Some(Self::Unary("new")),
            _ => None,
        }
    }

    /// `none`, or `each` for each argument, or if there are more than `most`, `all`.
    fn repeating(count: usize, [none, each, all]: [&'static str; 3], most: usize) -> Self {
        match count {
            0 => Self::Unary(none),
            _ if count <= most => Self::Keywords(vec![each; count]),
            _ => Self::Array(all),
        }
    }
}

impl<'t, 'a> Lower<'t, 'a> {
    /// Whether a send of one of the prelude's selectors is written as what the prelude's method does.
    fn is_direct(&self, selector: &str, to_super: bool) -> bool {
        let known = to_super.then(|| self.super_reaches_prelude(selector)).flatten();
        known.unwrap_or_else(|| {
            self.whole.settings.direct && !self.whole.program.defines_word(message::first_part(selector))
        })
    }

    #[inline]
    pub(super) fn operator_selector(
        &self,
        operator: &'a str,
        operand: &ast::Expr,
        to_super: bool,
    ) -> &'a str {
        let needs_check = || {
            operator == "++"
                && self.dialect.comma_drops_operand
                && self.whole.settings.checks_joins
                && !is_surely_collection(operand)
        };
        let is_direct = || self.is_direct(operator, to_super) && (to_super || !needs_check());
        let direct = message::direct_selector(operator).filter(|_| !self.is_exact() && is_direct());
        direct.unwrap_or_else(|| message::operator_selector(operator, self.notation))
    }

    /// `c.put(k, v)`
    pub(super) fn is_direct_put(&self, link: &Link, to_super: bool) -> bool {
        matches!(link.kind, LinkKind::Send(selector, [_, value])
            if selector.text == "put" && !selector.is_quoted() && value.keyword.is_none())
            && (self.is_exact() || self.is_direct("put:value:", to_super))
    }

    /// The message for `head(...)`, if it is known what `head` would do with `apply:`.
    #[inline]
    pub(super) fn direct_call(
        &mut self,
        head: &ast::Expr<'a>,
        link: &'a Link<'a>,
    ) -> Option<Form<'t, Expr<'t>>> {
        let LinkKind::Call(arguments) = link.kind else { return None };
        let call = match head.ungrouped().name() {
            _ if message::has_keywords(arguments) => None,
            Some(name) if name.text == "super" => self.call_of_super(arguments.len()),
            _ if self.whole.settings.direct => self.call(head, arguments.len()),
            _ => None,
        }?;
        let values = self.elements(arguments.iter().map(|argument| &argument.value), link.span.end);
        Some(match call {
            Call::Unary(selector) => Form::Unary(selector),
            Call::Array(keyword) => Form::Keyword(self.build.slice(&[(keyword, self.array(values))])),
            Call::Keywords(keywords) => {
                let parts = keywords.iter().zip(values).map(|(keyword, &value)| (self.spell(keyword), value));
                Form::Keyword(self.build.0.alloc_slice_fill_iter(parts))
            }
        })
    }

    /// In a session, another entry may change it.
    fn call(&self, head: &ast::Expr<'a>, count: usize) -> Option<Call<'a>> {
        let (program, classes) = (self.whole.program, &self.whole.program.classes);
        if program.session.is_some() || self.extends_calls() {
            return None;
        }
        if self.is_surely_block(head) {
            return Some(Call::repeating(count, ["value", "value", "valueWithArguments"], MOST_VALUES));
        }
        let name = head
            .ungrouped()
            .name()
            .filter(|name| program.is_free(name) && !program.bindings.made_globals.contains(name.text))?
            .text;
        match classes.seen_from(name, self.definition) {
            Some(class) => Call::of(self.nearest_constructor(class)?, count, classes.outside(class)),
            None => COLLECTIONS
                .contains(&name)
                .then(|| Call::repeating(count, ["new", "with", "withAll"], MOST_WITH)),
        }
    }

    /// On the class side, `super(...)` stands for the constructor of the superclass.
    fn call_of_super(&self, count: usize) -> Option<Call<'a>> {
        let (classes, definition) = (&self.whole.program.classes, self.definition?);
        if self.side != Side::Class || self.is_exact() || self.extends_calls() {
            return None;
        }
        let is_extension = classes.definitions[definition].class.is_extension;
        let superclass = classes.lineage(definition).nth(1 + usize::from(is_extension));
        let outside = classes.outside(definition);
        match superclass.map_or(Some(None), |superclass| self.nearest_constructor(superclass))? {
            None if COLLECTIONS
                .iter()
                .any(|collection| self.dialect.system.inherits_from(outside, collection)) =>
            {
                Some(Call::repeating(count, ["new", "with", "withAll"], MOST_WITH))
            }
            found => Call::of(found, count, outside),
        }
    }

    /// `super(...)` where it is not known which constructor that is: the one that `super` names for a call.
    pub(super) fn call_through_factory(&mut self, link: &'a Link<'a>) -> Option<Expr<'t>> {
        let LinkKind::Call(arguments) = link.kind else { return None };
        let program = self.whole.program;
        let outside = program.classes.outside(self.definition?);
        let is_known = self.dialect.system.has(outside) || program.has_earlier_class(outside);
        let has_own_meaning =
            !is_known || program.defines_word("apply") || self.notation != Notation::Ordinary;
        if self.side != Side::Class
            || message::has_keywords(arguments)
            || has_own_meaning
            || self.call_of_super(arguments.len()).is_some()
        {
            return None;
        }
        self.uses.note_symbol("primaryFactoryMethod");
        let factory = self.build.send(name("super"), &[unary("primaryFactoryMethod")]);
        let values = self.elements(arguments.iter().map(|argument| &argument.value), link.span.end);
        let perform = self.build.keyword(&[("perform", factory), ("withArguments", self.array(values))]);
        Some(self.build.send(name("self"), &[Message { origin: Origin::at(link.span.start), ..perform }]))
    }

    /// Whether the program changes what a call does with some class that it does not define.
    fn extends_calls(&self) -> bool {
        let classes = &self.whole.program.classes;
        *self.whole.extends_calls.get_or_init(|| {
            let extensions =
                classes.definitions.iter().filter(|own| own.class.is_extension && own.parent.is_none());
            let mut methods = extensions.flat_map(|own| own.class.methods());
            methods.any(|(_, method)| is_part_of_call(method) || method.name.text == "constructor")
        })
    }

    fn is_surely_block(&self, expr: &ast::Expr<'a>) -> bool {
        let program = self.whole.program;
        let variable = expr.ungrouped().name().and_then(|name| program.variable(name));
        let is_known = |variable: &Variable| {
            (variable.is_assigned || matches!(variable.kind, VariableKind::Field(_)))
                && !variable.holds_others
        };
        expr.is_block() || variable.is_some_and(is_known)
    }

    /// The nearest `*constructor` of a class, if it has one. `None` if a call of the class may do something else.
    fn nearest_constructor(&self, class: usize) -> Option<Option<Signature<'a>>> {
        let classes = &self.whole.program.classes;
        let mut found = None;
        for ancestor in classes.lineage(class) {
            let extensions = classes.definitions[ancestor].extensions.iter().rev();
            for own in extensions.chain([&ancestor]).map(|&own| &classes.definitions[own]) {
                for (side, method) in own.class.methods().filter(|&(side, _)| side == Side::Class) {
                    if is_part_of_call(method) {
                        return None;
                    } else if own.is_constructor(side, method) {
                        found.get_or_insert_with(|| own.signature(side, method));
                    }
                }
            }
        }
        Some(found)
    }
}

/// Whether the form of an expression shows that it answers a collection.
fn is_surely_collection(expr: &ast::Expr) -> bool {
    match expr.ungrouped().kind() {
        ExprKind::String(_)
        | ExprKind::Symbol(_)
        | ExprKind::Array(_)
        | ExprKind::LiteralArray(_)
        | ExprKind::ByteArray(_) => true,
        ExprKind::Binary(binary) => binary.rest.last().is_some_and(|(operator, _)| operator.text == "++"),
        ExprKind::Chain(chain) => chain.links.last().and_then(Link::message).is_some_and(|(selector, _)| {
            matches!(selector, "printString" | "displayString" | "asString" | "asSymbol" | "asArray")
        }),
        _ => false,
    }
}

fn is_part_of_call(method: &ast::Method) -> bool {
    matches!(message::first_part(method.name.text), "apply" | "primaryFactoryMethod")
}
