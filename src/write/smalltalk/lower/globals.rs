//! How the output names a class or another global, so that the Smalltalk finds the one that stc means.
//!
//! A word is *contested* if somewhere in the program it means something other than the global of that name: a
//! class or a namespace inside a namespace, or a variable. A name that starts with one is written from `Smalltalk`.

use rustc_hash::FxHashSet;

use super::{Lower, Lowering};
use crate::ast::{self, is_capitalised, is_path};
use crate::resolve::classes::{enclosing_namespaces, outer_namespace};
use crate::write::smalltalk::Format;
use crate::write::smalltalk::build::{name, node};
use crate::write::smalltalk::tree::{Expr, Kind};

/// The contested words of a program.
#[derive(Default)]
pub struct Contested {
    /// The names of what is inside a namespace. The top level sees none of them.
    members: FxHashSet<Box<str>>,
    /// The variables that have a capital in the output.
    variables: FxHashSet<Box<str>>,
}

impl Lowering<'_> {
    /// The globals that exact files make by assigning to them, unless only one script can see them.
    pub fn assigned_globals(&self) -> impl Iterator<Item = &str> {
        let assigned = self.program.bindings.assigned_globals.iter().copied();
        let program = self.program;
        let is_one_script =
            program.files.len() == 1 && program.classes.definitions.is_empty() && program.session.is_none();
        assigned.filter(move |name| !is_one_script && !self.settings.dialect.system.always_has(name))
    }

    fn find_contested(&self) -> Contested {
        let (program, mut contested) = (self.program, Contested::default());
        let mut add_members = |path: &str| contested.members.extend(path.split("::").skip(1).map(Box::from));
        if self.settings.dialect.has_namespaces {
            let classes = program.classes.definitions.iter();
            let inside = classes.filter(|class| class.namespace().is_some() && !class.class.is_extension);
            inside.for_each(|class| add_members(&class.path()));
            program.session.iter().flat_map(|earlier| &earlier.classes).for_each(|path| add_members(path));
            self.settings.index.iter().flat_map(|index| index.globals()).for_each(add_members);
        }
        let variables = program.bindings.variables.iter().enumerate();
        let spelled = variables
            .filter(|(_, variable)| !variable.is_free())
            .map(|(index, _)| self.names.variable(index));
        contested.variables = spelled.filter(|word| is_capitalised(word)).map(Box::from).collect();
        contested
    }
}

impl<'t> Lower<'t, '_> {
    /// Whether the first word of `path` may mean something else here than it does among the globals.
    fn starts_contested(&self, path: &str) -> bool {
        let contested = self.whole.contested.get_or_init(|| self.whole.find_contested());
        let first = path.split("::").next().unwrap_or(path);
        contested.variables.contains(first) || self.definition.is_some() && contested.members.contains(first)
    }

    /// Whether that word surely means a class or a class's variable here. An exact file is respelled only then.
    fn starts_hidden(&self, path: &str) -> bool {
        let (classes, first) = (&self.whole.program.classes, path.split("::").next().unwrap_or(path));
        let Some(definition) = self.definition else { return false };
        let mut around = enclosing_namespaces(classes.definitions[definition].namespace());
        let mut fields =
            classes.lineage(definition).flat_map(|index| classes.definitions[index].class.fields());
        classes.find_from(first, definition).is_some()
            || around.any(|namespace| classes.find(&format!("{namespace}::{first}")).is_some())
            || fields.any(|(_, field)| field.name.text == first)
    }

    /// Whether a name is a global that an exact file makes, in code that is compiled before it exists.
    pub(super) fn is_made_too_late(&self, global: &ast::Name) -> bool {
        let program = self.whole.program;
        self.whole.settings.format == Format::Workspace
            && self.definition.is_none()
            && program.is_free(global)
            && program.bindings.assigned_globals.contains(global.text)
            && self.whole.assigned_globals().next().is_some()
    }

    /// The spelling of a full path that means the same wherever it stands.
    pub(super) fn full_name(&self, path: &str) -> &'t str {
        let spelled = self.whole.names.global(path);
        match self.dialect.has_namespaces && self.starts_contested(path) {
            true => self.build.text(&format!("Smalltalk.{spelled}")),
            false => self.build.text(&spelled),
        }
    }

    /// The same for the class of a definition.
    pub(super) fn full_name_of(&self, class: usize) -> &'t str {
        self.full_name(&self.whole.program.classes.definitions[class].path())
    }

    /// A class of the system that the translation itself needs, such as Dictionary for `(a: 1)`.
    pub(super) fn system_class(&self, class: &'static str) -> Expr<'t> {
        match self.starts_contested(class) {
            false => name(class),
            true if self.dialect.has_namespaces => name(self.full_name(class)),
            true => self.build.tell(name("Smalltalk"), &[("at", node(Kind::Symbol(class)))]),
        }
    }

    /// A name that the program has `written`, which means `class` if it is one of the program's.
    pub(super) fn written_name(&self, written: &'t str, class: Option<usize>) -> &'t str {
        let (program, definitions) = (self.whole.program, &self.whole.program.classes.definitions);
        let has_unseen_namespace = |definition: usize| {
            definitions[definition].class.is_extension && definitions[definition].namespace().is_some()
        };
        let is_misleading = || is_path(written) && self.starts_contested(written);
        match class {
            Some(class) if is_misleading() && (!self.is_exact() || self.starts_hidden(written)) => {
                self.full_name_of(class)
            }
            _ if self.is_exact() => self.spell_global(written),
            Some(class)
                if definitions[class].namespace().is_some()
                    && self.definition.is_some_and(has_unseen_namespace) =>
            {
                self.full_name_of(class)
            }
            None if is_misleading() && program.has_earlier_class(written) => self.full_name(written),
            _ => self.spell_global(written),
        }
    }

    /// The superclass of a definition, or the class that it extends, as its first line names it.
    pub(super) fn base_name(&self, index: usize) -> &'t str {
        let source = &self.whole.program.classes.definitions[index];
        let base = source.written_base();
        // In its namespace, the name would mean the new class.
        let passes_name_on = !source.class.is_extension
            && base == source.class.name.text
            && (!source.is_exact() || self.whole.early.has_class(index));
        match (source.namespace().filter(|_| passes_name_on), source.parent) {
            (Some(_), Some(parent)) => self.full_name_of(parent),
            (Some(namespace), None) => self.full_name(
                &outer_namespace(namespace).map_or(base.into(), |outer| format!("{outer}::{base}")),
            ),
            (None, parent) if is_path(base) && source.namespace().is_some() => {
                self.written_name(base, parent)
            }
            (None, _) => self.spell_global(base),
        }
    }

    /// The superclass of a definition, as a generated method names it.
    pub(super) fn superclass_in_method(&self, index: usize) -> &'t str {
        let source = &self.whole.program.classes.definitions[index];
        let is_global = source.namespace().is_none() || self.dialect.system.has(source.base());
        match source.parent {
            Some(parent) => self.full_name_of(parent),
            None if is_global => self.full_name(source.base()),
            None => self.base_name(index),
        }
    }
}
