//! The methods that a [`Construction`] adds to the classes of its tree.

use super::{Allocation, Construction, Guard, Initialize, Scheme};
use crate::ast::{self, Link, Side};
use crate::resolve::message;
use crate::write::smalltalk::build::{self, Build, answer, line, name, node, unary};
use crate::write::smalltalk::lower::Lower;
use crate::write::smalltalk::tree::{Expr, Form, Kind, Line, Message, Method, Needs, Origin};

const CREATION: &str = "instance creation";
const INITIALIZATION: &str = "initialization";

/// What a generated `new` sends last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sends {
    Values,
    Initialize,
}

/// A class or an extension of the tree.
pub struct Target<'m, 't> {
    pub definition: usize,
    /// Its superclass, if it is the root.
    pub outside: Option<&'t str>,
    /// The assignments of its instance variables.
    pub values: &'m [Line<'t>],
}

pub(super) fn position(methods: &[Method], side: Side, selector: &str) -> Option<usize> {
    methods.iter().position(|method| method.side == side && method.pattern.to_string() == selector)
}

fn to<'t>(build: Build<'t>, receiver: &'t str, selector: &'t str) -> Line<'t> {
    line(build.send(name(receiver), &[unary(selector)]))
}

/// `super selector`, for a superclass that may or may not have it.
fn if_inherited<'t>(build: Build<'t>, superclass: &'t str, selector: &'t str) -> Line<'t> {
    let test =
        build.send(name(superclass), &[build.keyword(&[("canUnderstand", node(Kind::Symbol(selector)))])]);
    build.when(test, "ifTrue", &[to(build, "super", selector)])
}

impl Construction {
    /// What a send to `super` becomes on the class side of the root, if it makes an instance.
    pub(in crate::write::smalltalk::lower) fn super_constructor<'t, 'a>(
        &'t self,
        lower: &mut Lower<'t, 'a>,
        head: &ast::Expr<'a>,
        link: &'a Link<'a>,
    ) -> Option<Expr<'t>> {
        let (written, arguments) = link.message()?;
        // `super()` may stand for `super.new`.
        let called = if arguments.is_empty() { lower.direct_call(head, link) } else { None };
        let written = if let Some(Form::Unary(selector)) = called { selector } else { written };
        let selector = message::selector(written, arguments);
        let mut form = || called.unwrap_or_else(|| lower.link(link, Needs::Nothing, true));
        let made = match &self.scheme {
            Scheme::Guarded(guard) if written == "new" || guard.constructors.contains(&selector.as_str()) => {
                let constructor = build::message(form());
                guard.wrap(lower.build, constructor)
            }
            Scheme::Direct(allocation) if selector == "new" || selector == "new:" && self.is_indexed => {
                let size = form().arguments().next().copied();
                self.new_instance(lower, allocation.bare(lower.build, size), self.sends_of_root())
            }
            _ => return None,
        };
        Some(Expr { origin: Origin::at(link.span.start), ..made })
    }

    fn sends_of_root(&self) -> Sends {
        if matches!(self.initialize, Initialize::All) { Sends::Initialize } else { Sends::Values }
    }

    fn new_instance<'t>(&'t self, lower: &Lower<'t, '_>, bare: Expr<'t>, sends: Sends) -> Expr<'t> {
        let (build, mut steps) = (lower.build, Vec::from_iter(self.values.as_deref().map(unary)));
        // A generated method answers self.
        if sends == Sends::Values {
            return build.send(bare, &steps);
        }
        if !self.is_below_nil {
            steps.push(unary("initialize"));
            return if self.initialize_answers_self {
                build.send(bare, &steps)
            } else {
                build.cascade(bare, &steps)
            };
        }
        // It has no `yourself`.
        let own = build.text(&lower.whole.names.unmentioned("theInstance"));
        let block = build.block(&[own], &[to(build, own, "initialize"), line(name(own))]);
        build.tell(block, &[("value", build.send(bare, &steps))])
    }

    /// Adds to the `methods` of a class what it needs, but for those that it has itself.
    pub(in crate::write::smalltalk::lower) fn complete<'t>(
        &'t self,
        lower: &mut Lower<'t, '_>,
        target: &Target<'_, 't>,
        methods: &mut Vec<Method<'t>>,
    ) {
        let mut added = Vec::from_iter(self.initialize_variables(lower, target));
        match &self.scheme {
            Scheme::Inherited => {}
            Scheme::Direct(allocation) => self.direct(lower, *allocation, target, &mut added),
            Scheme::Guarded(guard) => {
                if let Some(own) = position(methods, Side::Instance, "initialize") {
                    methods[own] = lower.build.prepend(&self.prologue(lower.build, guard), methods[own]);
                }
                added.extend(
                    target.outside.into_iter().flat_map(|outside| self.guarded(lower, guard, outside)),
                );
            }
        }
        if target.outside.is_some() {
            let stock = lower.whole.program.classes.outside(target.definition);
            added.extend(self.copies.methods(lower, stock, methods));
        }
        added.retain(|method| position(methods, method.side, &method.pattern.to_string()).is_none());
        methods.splice(0..0, added);
    }

    fn initialize_variables<'t>(
        &'t self,
        lower: &Lower<'t, '_>,
        target: &Target<'_, 't>,
    ) -> Option<Method<'t>> {
        let (build, selector) = (lower.build, self.values.as_deref()?);
        let mut lines = Vec::new();
        match (&self.scheme, target.outside) {
            (Scheme::Direct(_), Some(_)) => {}
            (Scheme::Guarded(guard), Some(outside)) => {
                lines.extend(guard.is_unknown.then(|| if_inherited(build, outside, selector)));
                lines.push(line(
                    build.assign(&guard.flag, name(if guard.is_unknown { "false" } else { "true" })),
                ));
            }
            _ if target.values.is_empty() => return None,
            _ => lines.push(to(build, "super", selector)),
        }
        lines.extend(target.values);
        Some(build.method(Side::Instance, Form::Unary(selector), INITIALIZATION, &lines))
    }

    fn direct<'t>(
        &'t self,
        lower: &mut Lower<'t, '_>,
        allocation: Allocation,
        target: &Target<'_, 't>,
        added: &mut Vec<Method<'t>>,
    ) {
        let (build, is_root) = (lower.build, target.outside.is_some());
        let bare = allocation.bare(build, None);
        let made = match &self.initialize {
            // The root's `new` is the one above, and it has dealt with the values.
            Initialize::From(classes) if classes.contains(&target.definition) => match allocation {
                Allocation::BasicNew => self.new_instance(lower, bare, Sends::Initialize),
                Allocation::SuperNew => build.cascade(bare, &[unary("initialize")]),
            },
            _ if !is_root => return,
            Initialize::All => self.new_instance(lower, bare, Sends::Initialize),
            _ if self.values.is_some() || self.is_below_nil => self.new_instance(lower, bare, Sends::Values),
            _ => return,
        };
        added.push(build.method(Side::Class, Form::Unary("new"), CREATION, &[answer(made)]));
        if self.is_indexed {
            let (pattern, send) = lower.forwarding("new:");
            let bare = allocation.bare(build, send.form.arguments().next().copied());
            let made = self.new_instance(lower, bare, self.sends_of_root());
            added.push(build.method(Side::Class, pattern, CREATION, &[answer(made)]));
        }
        let is_in_object = lower.dialect.new_sends_initialize && !self.is_below_nil;
        if !matches!(self.initialize, Initialize::All) || is_in_object {
        } else if lower.whole.program.session.is_some() && !self.is_below_nil {
            // One in the class would replace an extension's when the class is defined again.
            lower.uses.note_symbol("initialize");
        } else if !lower.whole.program.classes.is_extended_with(target.definition, "initialize") {
            let hook = build.method(Side::Instance, Form::Unary("initialize"), INITIALIZATION, &[]);
            added.push(Method { comment: Some("Subclasses override this."), ..hook });
        }
    }

    /// What each `initialize` of a guarded tree starts with.
    fn prologue<'t>(&'t self, build: Build<'t>, guard: &'t Guard) -> Vec<Line<'t>> {
        let values = self.values.iter().map(|selector| to(build, "self", selector)).collect::<Vec<_>>();
        let prepare = build.when(name(&guard.flag), "ifNil", &values);
        [prepare]
            .into_iter()
            .chain(guard.is_unknown.then(|| line(build.assign(&guard.flag, name("true")))))
            .collect()
    }

    /// The methods of the root of a guarded tree.
    fn guarded<'t>(&'t self, lower: &Lower<'t, '_>, guard: &'t Guard, outside: &'t str) -> Vec<Method<'t>> {
        let build = lower.build;
        let wrapper = |selector: &&'static str| {
            let (pattern, send) = lower.forwarding(selector);
            build.method(Side::Class, pattern, CREATION, &[answer(guard.wrap(build, send))])
        };
        let mut methods: Vec<_> = guard.constructors.iter().map(wrapper).collect();

        let inherited = match lower.dialect.new_sends_initialize {
            true => to(build, "super", "initialize"),
            false => if_inherited(build, outside, "initialize"),
        };
        // The outside class's own `initialize` may send messages that need the values.
        let initialize = [self.prologue(build, guard), vec![inherited]].concat();
        // Even on gst, the `new` of a TestResource sends `initialize`, and that sends `setUp`.
        let is_sent_by_new = lower.dialect.new_sends_initialize || outside == "TestResource";
        if matches!(self.initialize, Initialize::All) || is_sent_by_new {
            methods.push(build.method(
                Side::Instance,
                Form::Unary("initialize"),
                INITIALIZATION,
                &initialize,
            ));
        }

        let (flag, send_initialize) = (name(&guard.flag), to(build, "self", "initialize"));
        let values = self.values.iter().map(|selector| to(build, "self", selector));
        let once = match (&self.initialize, guard.is_unknown) {
            (_, true) => vec![initialize[0], build.when(flag, "ifFalse", &[initialize[1], send_initialize])],
            (Initialize::All, _) => {
                vec![build.when(flag, "ifNil", &Vec::from_iter(values.chain([send_initialize])))]
            }
            _ => vec![initialize[0]],
        };
        methods.push(build.method(Side::Instance, Form::Unary(&guard.once), INITIALIZATION, &once));
        methods
    }
}

impl Allocation {
    /// An instance that has been given nothing yet.
    fn bare<'t>(self, build: Build<'t>, size: Option<Expr<'t>>) -> Expr<'t> {
        let (receiver, selector) = match self {
            Self::BasicNew => ("self", "basicNew"),
            Self::SuperNew => ("super", "new"),
        };
        build.send(name(receiver), &[size.map_or(unary(selector), |size| build.keyword(&[(selector, size)]))])
    }
}

impl Guard {
    /// `(super constructor) initializeOnce`
    fn wrap<'t>(&'t self, build: Build<'t>, constructor: Message<'t>) -> Expr<'t> {
        build.send(name("super"), &[constructor, unary(&self.once)])
    }
}

impl<'t> Lower<'t, '_> {
    /// The pattern of a generated method for `selector`, and the message that passes its arguments on.
    pub(super) fn forwarding(&self, selector: &'static str) -> (Form<'t, &'t str>, Message<'t>) {
        if !selector.ends_with(':') {
            return (Form::Unary(selector), unary(selector));
        }
        let part = |keyword: &'static str| {
            (keyword, self.build.text(&self.whole.names.local(&argument_after(keyword, selector))))
        };
        let parts: Vec<_> = selector.split_terminator(':').map(part).collect();
        let arguments: Vec<_> = parts.iter().map(|&(keyword, argument)| (keyword, name(argument))).collect();
        (Form::Keyword(self.build.slice(&parts)), self.build.keyword(&arguments))
    }
}

/// A name for the argument that follows `keyword`. No stock class has a variable of that name.
fn argument_after(keyword: &str, selector: &str) -> String {
    match keyword {
        "new" | "copyEmpty" => "aSize".into(),
        "withAll" if selector.starts_with("new:") => "anElement".into(),
        "on" | "with" | "withAll" => "aCollection".into(),
        "from" => "aStart".into(),
        "to" => "anEnd".into(),
        "by" => "aStep".into(),
        "growBy" => "aCount".into(),
        "shiftBy" => "aShift".into(),
        "x" => "anX".into(),
        _ => crate::write::smalltalk::lower::names::with_article(keyword),
    }
}
