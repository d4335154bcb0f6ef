//! Sends to `super` that would reach the prelude.
//!
//! A method of the prelude sends on to `self`, and so would come back to the class that `super` was to pass by.
//! Such a send is written directly, with or without `--direct`.

use super::Lower;
use crate::ast::{Notation, Side};
use crate::resolve::message;
use crate::write::smalltalk::prelude;

impl Lower<'_, '_> {
    /// Whether `super selector` is to be written as what the prelude's method does. `None` if that is not known,
    /// as it is below a class of the user's own image.
    pub(super) fn super_reaches_prelude(&self, selector: &str) -> Option<bool> {
        let (program, definition) =
            (self.whole.program, self.definition.filter(|_| self.notation == Notation::Ordinary)?);
        let (classes, outside) = (&program.classes, program.classes.outside(definition));
        if program.session.is_some_and(|earlier| earlier.selectors.contains(selector)) {
            return Some(false);
        }
        if classes.defines_word(message::first_part(selector))
            && self.program_defines_above(definition, selector)
        {
            return Some(false);
        }
        let system = self.dialect.system;
        let is_of_earlier_entry =
            || program.session.is_some_and(|earlier| earlier.classes.iter().any(|class| class == outside));
        if system.has(outside) || outside == "nil" {
            let mut implementors = self
                .whole
                .settings
                .index
                .or(system.index())
                .into_iter()
                .flat_map(|index| index.implementors(selector));
            // gst's String has a `%` of its own.
            let is_built_in = implementors.any(|owner| {
                owner.side == self.side
                    && !prelude::defines(owner.class, selector)
                    && system.inherits_from(outside, owner.class)
            });
            Some(!is_built_in)
        } else {
            is_of_earlier_entry().then_some(true)
        }
    }

    /// Whether the program may give a superclass of `definition` a method for `selector`.
    fn program_defines_above(&self, definition: usize, selector: &str) -> bool {
        let (classes, system) = (&self.whole.program.classes, self.dialect.system);
        let (source, outside) = (&classes.definitions[definition], classes.outside(definition));
        let defines = |index: usize, wanted: Side| {
            let other = &classes.definitions[index];
            let mut methods = other.class.methods();
            methods
                .any(|(side, method)| side == wanted && other.signature(side, method).to_string() == selector)
        };
        let superclasses = classes.lineage(definition).skip(1 + usize::from(source.class.is_extension));
        let mut in_view = superclasses
            .flat_map(|class| classes.definitions[class].extensions.iter().copied().chain([class]));
        let mut of_image = classes.definitions.iter().enumerate().filter(|&(index, other)| {
            let is_same_class =
                source.class.is_extension && source.parent.is_none() && other.base() == outside;
            other.class.is_extension && other.parent.is_none() && index != definition && !is_same_class
        });
        in_view
            .any(|index| defines(index, self.side) || !classes.definitions[index].attributes.uses.is_empty())
            || of_image.any(|(index, other)| {
                let is_above = !system.has(outside) || system.inherits_from(outside, other.base());
                // A class inherits from the instance side of Class.
                let is_above_classes =
                    self.side == Side::Class && system.inherits_from("Class", other.base());
                is_above && defines(index, self.side) || is_above_classes && defines(index, Side::Instance)
            })
    }
}
