//! The classes of the system that a program defines again, which may wreck the Smalltalk.

use super::trace::Trace;
use crate::Location;
use crate::ast::{FieldKind, Side};
use crate::image::index::Index;
use crate::pipeline::Job;
use crate::resolve::Program;
use crate::resolve::classes::Definition;
use crate::write::smalltalk::dialect::Dialect;

/// gst hangs, takes all memory or fails once one of these is made a subclass of Object.
const VITAL_TO_GST: &str = "Array ArrayedCollection Association CharacterArray Collection Dictionary File \
    FileStream HashedCollection IdentityDictionary Integer LookupTable MethodDictionary Number OrderedCollection \
    SequenceableCollection SmallInteger String";
/// The same, but only if the class gets a new variable too.
const VITAL_LAYOUTS: &str = "Character Symbol WriteStream";
/// gst hangs once this gets a new variable, whatever its superclass.
const STREAM: &str = "Stream";

#[derive(Clone)]
pub struct Redefinition {
    class: String,
    place: Location,
    /// It has another superclass or other variables than the stock class.
    changes_layout: bool,
    /// gst is known not to come back from it.
    is_fatal_to_gst: bool,
}

/// Those that change the layout of their class come first.
pub fn redefinitions(program: &Program, job: &Job, dialect: &Dialect) -> Vec<Redefinition> {
    let Some(stock) = dialect.system.index() else { return Vec::new() };
    let mut found = Vec::new();
    for (index, definition) in program.classes.definitions.iter().enumerate() {
        let class = definition.path();
        if definition.class.is_extension || !stock.has(&class) || dialect.spare_classes.contains(&&*class) {
            continue;
        }
        let is_in = |list: &str| list.split(' ').any(|name| name == class);
        let adds_variable = adds_variable(definition, stock);
        let changes_superclass = stock.superclass(&class) != Some(definition.base());
        let is_moved_to_object = changes_superclass && program.classes.outside(index) == "Object";
        found.push(Redefinition {
            place: job.location(definition.class.name.span.start),
            changes_layout: adds_variable || changes_superclass,
            is_fatal_to_gst: is_moved_to_object && is_in(VITAL_TO_GST)
                || adds_variable && (class == STREAM || is_moved_to_object && is_in(VITAL_LAYOUTS)),
            class: class.into(),
        });
    }
    found.sort_by_key(|redefinition| !redefinition.changes_layout);
    found
}

fn adds_variable(definition: &Definition, stock: &Index) -> bool {
    let class = definition.path();
    let is_new = |name: &str| stock.variables(&class, Side::Instance).all(|known| known != name);
    definition.class.fields().any(|(kind, field)| kind == FieldKind::Instance && is_new(field.name.text))
}

/// The error for a program that gst would never come back from.
pub fn refusal_for_gst(redefinitions: &[Redefinition]) -> Option<Trace> {
    let fatal = redefinitions.iter().find(|redefinition| redefinition.is_fatal_to_gst)?;
    let message = format!("this redefines {}, a class that gst cannot run without", fatal.class);
    let mut trace = Trace::of_stc(message, Some(fatal.place.clone()));
    trace.add_help(Some(fatal.advice()));
    Some(trace)
}

/// Points at a redefinition if the system has crashed, or has failed outside the program's own code.
pub fn blame(trace: &mut Trace, redefinitions: &[Redefinition]) {
    let Some((first, others)) = redefinitions.split_first() else { return };
    if !trace.is_crash() && (trace.place().is_some() || !first.changes_layout) {
        return;
    }
    let message =
        format!("{}, probably because this redefines the system's class {}", trace.message(), first.class);
    trace.restate(message, first.place.clone());
    trace.add_help(Some(first.advice()));
    let others: Vec<&str> = others.iter().take(5).map(|other| other.class.as_str()).collect();
    trace.add_help((!others.is_empty()).then(|| format!("the program redefines {} too", others.join(", "))));
}

impl Redefinition {
    fn advice(&self) -> String {
        format!("choose another name, or add methods to it with `+ {} {{ ... }}`", self.class)
    }
}
