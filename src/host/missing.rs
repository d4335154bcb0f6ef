//! Names the missing class behind an error at run time.
//!
//! Smalltalk reads a global that does not exist as nil, and programs may count on that. So nothing is
//! checked as it runs. Once it has failed, the driver lists the *unbound* names, and they are looked for
//! among the places where the program uses a global.

use rustc_hash::FxHashMap;

use super::trace::Trace;
use crate::Location;
use crate::ast::{Expr, Name, is_capitalised};
use crate::pipeline::Job;
use crate::resolve::sends::Send;
use crate::resolve::{Program, message};
use crate::source::Span;

/// A place where a program reads a global that the image may lack.
#[derive(Clone)]
pub struct GlobalUse {
    /// `Name`, or `Space::Name`.
    name: String,
    place: Location,
    /// The bytes of the source that hold the method or the statement around it.
    surroundings: std::ops::Range<usize>,
    /// The program has this class, so it can only be missing before it has loaded.
    is_defined: bool,
    sends: Vec<SendWith>,
}

/// A send in which a global has a part.
#[derive(Clone)]
struct SendWith {
    role: Role,
    selector: String,
    place: Location,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Receiver,
    /// It follows `on:` or `raise:`.
    ExceptionClass,
}

/// The uses of globals in a program, in the order of its sources. `always_exists` rules names out.
pub fn global_uses(program: &Program, job: &Job, always_exists: impl Fn(&str) -> bool) -> Vec<GlobalUse> {
    let is_doubtful =
        |name: &&Name| is_capitalised(name.text) && program.is_free(name) && !always_exists(name.text);
    let mut uses = Vec::new();
    for file in
        (0..program.files.len()).filter(|&file| job.is_native(Span::at(program.files[file].text.base)))
    {
        let mut sends: FxHashMap<u32, Vec<SendWith>> = FxHashMap::default();
        program.each_send(file, |send| {
            for (name, role) in roles_in(&send).filter(|(name, _)| is_doubtful(name)) {
                let (selector, place) = (send.selector().into(), job.location(send.span().start));
                sends.entry(name.span.start).or_default().push(SendWith { role, selector, place });
            }
        });
        let (methods, base, first) = (method_spans(program, file), program.files[file].text.base, uses.len());
        for (root, home) in program.roots(file) {
            let earlier = &methods[..methods.partition_point(|method| method.start <= root.span().start)];
            let around = earlier.last().copied().filter(|method| root.span().end <= method.end);
            let around = around.unwrap_or(root.span());
            uses.extend(root.descendants().filter_map(Expr::name).filter(is_doubtful).map(|name| {
                GlobalUse {
                    name: name.text.into(),
                    place: job.location(name.span.start),
                    surroundings: (around.start - base) as usize..(around.end - base) as usize,
                    is_defined: program
                        .classes
                        .seen_from(name.text, home.map(|home| home.definition))
                        .is_some(),
                    sends: sends.remove(&name.span.start).unwrap_or_default(),
                }
            }));
        }
        uses[first..].sort_by_key(|global| global.place.at);
    }
    uses
}

fn method_spans(program: &Program, file: usize) -> Vec<Span> {
    let classes = program.definitions_in(file).map(|index| program.classes.definitions[index].class);
    let methods = classes.flat_map(|class| class.methods());
    let mut spans: Vec<Span> = methods.map(|(_, method)| method.name.span.to(method.block.span)).collect();
    spans.sort_by_key(|span| span.start);
    spans
}

/// The names that are the receiver of a send, or its class of exceptions.
fn roles_in<'a>(send: &Send<'a>) -> impl Iterator<Item = (&'a Name<'a>, Role)> + use<'a> {
    let receiver = send.head.ungrouped().name().filter(|_| send.is_first).map(|name| (name, Role::Receiver));
    let selector = send.selector();
    let is_about_exceptions = message::first_part(&selector) == "on" && selector.contains(":do:")
        || selector.starts_with("should") && selector.contains(":raise:");
    let place = usize::from(selector.starts_with("should"));
    let exceptions = send.arguments().get(place).filter(|_| is_about_exceptions).into_iter();
    let names = exceptions.flat_map(|argument| argument.value.descendants()).filter_map(Expr::name);
    receiver.into_iter().chain(names.map(|name| (name, Role::ExceptionClass)))
}

/// The words for a class that is nowhere.
pub fn no_class(name: &str) -> String {
    format!("there is no class {name}, in the program or the image")
}

/// If a missing class has caused the error, makes that the message. If one may have, says so in the help.
pub fn blame(trace: &mut Trace, uses: &[GlobalUse]) {
    if let Some(global) = uses.iter().find(|global| global.is_refused_by_compiler(trace)) {
        return trace.restate(global.absence(), global.place.clone());
    }
    let missing: Vec<&GlobalUse> = uses.iter().filter(|global| global.is_unbound(trace)).collect();
    let innermost = trace.sends().next();
    let is_receiver = |global: &&&GlobalUse| {
        innermost
            .is_some_and(|send| global.has_role(Role::Receiver, send) || global.is_broken_path(send, trace))
    };
    let is_exception_class =
        |global: &&&GlobalUse| trace.sends().any(|send| global.has_role(Role::ExceptionClass, send));
    if let Some(global) = missing.iter().find(is_receiver).or_else(|| missing.iter().find(is_exception_class))
    {
        let consequence =
            (!trace.is_about_nil()).then(|| format!("that has led to this: {}", trace.message()));
        trace.restate(global.absence(), global.place.clone());
        return trace.add_help(consequence);
    }
    let nearby = trace.sends().find_map(|(place, _)| missing.iter().find(|global| global.is_near(place)));
    let suspect = nearby.or(missing.first().filter(|_| trace.is_about_nil()));
    trace.add_help(
        suspect.map(|global| {
            format!("`{}` is nil at {}, since {}", global.name, global.place, global.absence())
        }),
    );
}

impl GlobalUse {
    fn absence(&self) -> String {
        match self.is_defined {
            true => format!("the class {} has not been defined yet", self.name),
            false => no_class(&self.name),
        }
    }

    fn is_path(&self) -> bool {
        self.name.contains("::")
    }

    fn is_unbound(&self, trace: &Trace) -> bool {
        self.name.split("::").any(|part| trace.is_unbound(part))
    }

    /// gst does not compile a method that looks into a namespace that is missing.
    fn is_refused_by_compiler(&self, trace: &Trace) -> bool {
        self.is_path()
            && trace.message() == "invalid scope resolution"
            && trace.place().is_some_and(|place| is_on_one_line(place, &self.place))
    }

    /// At the top level, gst fails as it looks into such a namespace.
    fn is_broken_path(&self, (place, _): (&Location, &str), trace: &Trace) -> bool {
        self.is_path()
            && trace.is_about_nil()
            && place.source().is(self.place.source())
            && place.at == self.place.at
    }

    /// Whether it has a `role` in the send at which a frame stands. Squeak may know only the line of that.
    fn has_role(&self, role: Role, (place, selector): (&Location, &str)) -> bool {
        self.sends.iter().any(|send| {
            send.role == role
                && is_on_one_line(place, &send.place)
                && (send.place.at == place.at || send.selector == selector)
        })
    }

    fn is_near(&self, place: &Location) -> bool {
        place.source().is(self.place.source()) && self.surroundings.contains(&place.at)
    }
}

fn is_on_one_line(a: &Location, b: &Location) -> bool {
    a.source().is(b.source()) && a.line() == b.line()
}
