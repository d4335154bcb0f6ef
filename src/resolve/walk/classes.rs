//! The classes, from each root down, so that inherited variables are in scope.

use super::Walk;
use crate::ast::{Declaration, FieldKind, Side, is_path};
use crate::resolve::{Timing, VariableKind};

enum Step {
    Enter(usize),
    /// With the mark of the scope, and the number of class-instance variables, from before it.
    Leave {
        mark: usize,
        class_side: usize,
    },
}

impl<'a> Walk<'_, 'a> {
    pub(super) fn classes(&mut self) {
        let definitions = &self.classes.definitions;
        let roots = (0..definitions.len()).rev().filter(|&index| definitions[index].parent.is_none());
        let mut steps: Vec<_> = roots.map(Step::Enter).collect();
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(index) => {
                    steps.push(Step::Leave { mark: self.scopes.enter(), class_side: self.class_side.len() });
                    steps.extend(definitions[index].children.iter().rev().copied().map(Step::Enter));
                    self.class(index);
                }
                Step::Leave { mark, class_side } => {
                    self.scopes.leave(mark);
                    for (name, earlier) in self.class_side.drain(class_side..).rev() {
                        match earlier {
                            Some(inherited) => self.scopes.class_side.insert(name, inherited),
                            None => self.scopes.class_side.remove(name),
                        };
                    }
                }
            }
        }
    }

    fn class(&mut self, index: usize) {
        let definition = &self.classes.definitions[index];
        let class = definition.class;
        self.enter_file(&self.files[definition.file]);
        match class.superclass.or(class.is_extension.then_some(class.name)) {
            Some(base) if is_path(base.text) => self.found.sightings.paths.push(base.span),
            Some(base) if definition.parent.is_none() && base.text != "nil" => {
                self.found.globals.entry(base.text).or_insert(base.span);
            }
            _ => {}
        }
        // The shared ones come first, so that a clash with one shows from either side.
        let (own_side, others): (Vec<_>, Vec<_>) =
            class.fields().partition(|&(kind, _)| kind == FieldKind::ClassInstance);
        for (kind, field) in others {
            self.scopes.home = Some((index as u32, kind.side()));
            self.field(kind, field);
        }
        self.on_side(index, Side::Class, |walk| {
            for (kind, field) in own_side {
                walk.field(kind, field);
                if let Some(variable) = field.name.variable() {
                    let earlier = walk.scopes.class_side.insert(field.name.text, variable as u32);
                    walk.class_side.push((field.name.text, earlier));
                }
            }
        });

        self.inherited_here.clear();
        self.scopes.unit += 1;
        for (kind, Declaration { name, value, .. }) in class.fields() {
            let Some(value) = value else { continue };
            self.on_side(index, kind.side(), |walk| walk.expr(value));
            name.variable()
                .into_iter()
                .for_each(|own| self.scopes.variables[own].holds_others |= !value.is_block());
        }
        self.scopes.in_method = true;
        for (side, method) in class.methods() {
            self.scopes.unit += 1;
            self.on_side(index, side, |walk| walk.block(&method.block, Timing::Now));
        }
        self.scopes.in_method = false;
    }

    fn field(&mut self, kind: FieldKind, field: &'a Declaration<'a>) {
        self.declare(&field.name, VariableKind::Field(kind));
        if let Some(variable) = field.name.variable().map(|index| &mut self.scopes.variables[index]) {
            variable.is_read = field.accessors.getter || field.accessors.setter;
            variable.is_reassigned = field.accessors.setter;
            variable.holds_others = field.accessors.setter;
        }
    }

    /// Runs `walk` with the variables of one side of a class in scope.
    fn on_side(&mut self, class: usize, side: Side, walk: impl FnOnce(&mut Self)) {
        let mark = self.scopes.enter();
        self.scopes.home = Some((class as u32, side));
        self.scopes.sees_class_side = side == Side::Class;
        walk(self);
        self.scopes.sees_class_side = false;
        self.scopes.leave(mark);
    }
}
