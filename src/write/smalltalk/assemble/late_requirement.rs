//! Has a driver check for a superclass just before it is needed, where the start of the program is too soon.

use super::Assembler;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;

impl Assembler<'_> {
    /// An exact file may make its superclass first, and a class may find one in its namespace. Without the
    /// check, a missing superclass would be nil, and the class a new root.
    pub(super) fn require_base(&self, out: &mut Output, index: usize) {
        let (Some(driver), names) = (self.settings.driver, &self.lowering.names) else { return };
        let definition = &self.lowering.program.classes.definitions[index];
        let namespace = definition.attributes.namespace;
        if definition.parent.is_some()
            || matches!(definition.base(), "Object" | "nil")
            || !definition.is_exact() && namespace.is_none()
        {
            return;
        }
        let base = spell::symbol(&names.global(definition.base()), self.settings.dialect);
        let seen_from = namespace
            .map_or(String::new(), |space| format!(" from: {}", spell::string(&names.global(space.text))));
        let offset = definition.class.name.span.start;
        out.paragraph();
        self.statement(out, &format!("{} require: {base}{seen_from} at: {offset}", driver.class));
    }
}
