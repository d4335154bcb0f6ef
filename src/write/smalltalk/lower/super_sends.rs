//! Sends to `super` that would reach the prelude.
//!
//! A method of the prelude sends on to `self`, and so would come back to the class that `super` was to pass by.
//! Such a send is written directly, with or without `--direct`.

use super::{Lower, Lowering};
use crate::ast::{Notation, Side};
use crate::resolve::message;
use crate::write::smalltalk::prelude;

impl Lowering<'_> {
    /// The extensions of the image's classes that may have a method for one of these selectors.
    fn extensions_like_prelude(&self) -> &[usize] {
        let definitions = &self.program.classes.definitions;
        let is_like_prelude =
            |name: &str| message::direct_selector(name).is_some() || message::first_part(name) == "put";
        let has_one = |&index: &usize| {
            let extension = &definitions[index];
            extension.class.is_extension
                && extension.parent.is_none()
                && extension.class.methods().any(|(_, method)| is_like_prelude(method.name.text))
        };
        self.extensions_like_prelude.get_or_init(|| (0..definitions.len()).filter(has_one).collect())
    }
}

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
            program.has_earlier_class(outside).then_some(true)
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
        // An extension of the same class is no superclass.
        let is_same_class = |index: usize| {
            source.class.is_extension
                && source.parent.is_none()
                && classes.definitions[index].base() == outside
        };
        let mut of_image =
            self.whole.extensions_like_prelude().iter().copied().filter(|&index| !is_same_class(index));
        in_view
            .any(|index| defines(index, self.side) || !classes.definitions[index].attributes.uses.is_empty())
            || of_image.any(|index| {
                let other = &classes.definitions[index];
                let is_above = !system.has(outside) || system.inherits_from(outside, other.base());
                // A class inherits from the instance side of Class.
                let is_above_classes =
                    self.side == Side::Class && system.inherits_from("Class", other.base());
                is_above && defines(index, self.side) || is_above_classes && defines(index, Side::Instance)
            })
    }
}
