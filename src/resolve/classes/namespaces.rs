//! Which class a name means where there are namespaces.
//!
//! The rule is gst's. A method looks at its own class and then at each superclass, and for each at the class
//! variables, the imported namespaces, and the namespace of that class with those around it. A namespace that
//! the superclass sees too waits for the superclass's turn, so the globals come last.
//!
//! In an ordinary file, an extension looks in its own namespace before all that. gst does not, so the lowering
//! writes those names in full.

use super::{Classes, Definition};
use crate::ast::is_path;

/// A namespace whose classes the methods of some definition can name.
#[derive(Clone, Copy)]
pub struct VisibleNamespace<'a> {
    path: &'a str,
    /// The definition that makes it visible: that one, or one that it inherits from.
    brought_by: usize,
}

/// A path without the `Smalltalk::` that may start it.
pub fn without_root(path: &str) -> &str {
    path.strip_prefix("Smalltalk::").unwrap_or(path)
}

/// The namespace that holds what a path names, unless that is a global.
pub fn outer_namespace(path: &str) -> Option<&str> {
    Some(without_root(path).rsplit_once("::")?.0)
}

/// A namespace and each one around it, from the inside out.
pub fn enclosing_namespaces(namespace: Option<&str>) -> impl Iterator<Item = &str> + Clone {
    std::iter::successors(namespace, |path| outer_namespace(path))
}

impl<'a> Definition<'a> {
    /// The path of its `@namespace`.
    pub fn namespace(&self) -> Option<&'a str> {
        self.attributes.namespace.map(|word| without_root(word.text))
    }
}

impl<'a> Classes<'a> {
    /// The class that a name means in the methods of a definition.
    pub fn find_from(&self, name: &str, definition: usize) -> Option<usize> {
        let visible = self.definitions[definition].visible_namespaces.iter();
        self.candidates(name, visible.map(|namespace| namespace.path)).next()
    }

    /// The same for code that may stand at the top level instead.
    pub fn seen_from(&self, name: &str, definition: Option<usize>) -> Option<usize> {
        match definition {
            Some(definition) => self.find_from(name, definition),
            None => self.candidates(name, std::iter::empty()).next(),
        }
    }

    /// Whether the methods of `definition` find a class of this name before a class variable of `owner`.
    pub fn hides_class_variable(&self, name: &str, definition: usize, owner: usize) -> bool {
        let mut visible = self.definitions[definition].visible_namespaces.iter();
        let holder = visible.find(|namespace| self.find_in(namespace.path, name).is_some());
        holder.is_some_and(|namespace| self.lineage(namespace.brought_by).skip(1).any(|above| above == owner))
    }

    /// The namespaces that the program's definitions stand in, and those around them.
    pub fn namespaces(&self) -> impl Iterator<Item = &'a str> {
        self.namespaces.iter().copied()
    }

    /// The namespaces of the program among the pools of a definition.
    pub fn imported_namespaces(&self, definition: usize) -> impl Iterator<Item = &'a str> {
        let source = &self.definitions[definition];
        source.attributes.pools.iter().filter_map(|pool| {
            let nested = |outer| self.namespaces.get(&*format!("{outer}::{}", pool.text));
            let found = enclosing_namespaces(source.namespace()).find_map(nested);
            found.or_else(|| self.namespaces.get(without_root(pool.text))).copied()
        })
    }

    /// The class that a definition inherits from or extends. One may take the name of its superclass
    /// into a namespace.
    pub(super) fn find_base(&self, index: usize) -> Option<usize> {
        let definition = &self.definitions[index];
        let may_be_itself = definition.namespace().is_none() && !definition.is_exact();
        self.candidates(definition.written_base(), enclosing_namespaces(definition.namespace()))
            .find(|&found| found != index || may_be_itself)
    }

    /// The namespaces that a definition sees, in order. Those of its parent must be known.
    pub(super) fn find_visible_namespaces(&self, index: usize) -> Vec<VisibleNamespace<'a>> {
        if self.namespaces.is_empty() {
            return Vec::new();
        }
        let definition = &self.definitions[index];
        let parent = definition.parent.map(|parent| &self.definitions[parent]);
        let of_parent = parent.map_or(outer_namespace(definition.base()), Definition::namespace);
        let is_deferred = |path: &str, namespace| enclosing_namespaces(namespace).any(|other| other == path);
        let mut paths: Vec<&str> = Vec::new();
        if !definition.class.is_extension {
            let imported = self.imported_namespaces(index).flat_map(|path| enclosing_namespaces(Some(path)));
            paths.extend(imported.filter(|path| !is_deferred(path, definition.namespace())));
        }
        if !definition.class.is_extension || !definition.is_exact() {
            paths.extend(
                enclosing_namespaces(definition.namespace()).filter(|path| !is_deferred(path, of_parent)),
            );
        }
        paths.extend(enclosing_namespaces(of_parent.filter(|_| parent.is_none())));

        let inherited = parent.iter().flat_map(|parent| &parent.visible_namespaces);
        let later = inherited.filter(|namespace| !paths.contains(&namespace.path)).copied();
        paths.iter().map(|&path| VisibleNamespace { path, brought_by: index }).chain(later).collect()
    }

    fn find_in(&self, namespace: &str, name: &str) -> Option<usize> {
        self.find(&format!("{namespace}::{name}"))
    }

    /// The classes that a name may mean from inside `namespaces`, the best first.
    fn candidates<'n>(
        &self,
        name: &'n str,
        namespaces: impl Iterator<Item = &'n str>,
    ) -> impl Iterator<Item = usize> {
        let inside = namespaces.filter_map(move |namespace| self.find_in(namespace, name));
        let around = std::iter::once_with(move || self.find_around(name)).flatten();
        inside.chain(self.find(name)).chain(around)
    }

    /// What `Space::Name` means if Space lacks the name: a namespace also has the names of those around it.
    fn find_around(&self, path: &str) -> Option<usize> {
        if !is_path(path) {
            return None;
        }
        let (namespace, name) = without_root(path).rsplit_once("::")?;
        let namespace = self.namespaces.get(namespace)?;
        let mut around = enclosing_namespaces(outer_namespace(namespace));
        around.find_map(|outer| self.find_in(outer, name)).or_else(|| self.find(name))
    }
}
