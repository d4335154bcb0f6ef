//! Writes a program as several files: ordinary ones with its classes and extensions, and exact ones.

use super::arrangement::Viewpoint;
use super::source::Writer;
use super::tree::{GLOBAL, tag};

/// How many ordinary files a program is spread over. The last has its statements.
pub const ORDINARY_FILES: usize = 3;

impl<'c> Writer<'c> {
    /// `@namespace(...);`, or nothing.
    pub fn annotation(namespace: &[String]) -> String {
        if namespace.is_empty() {
            String::new()
        } else {
            format!("@namespace§( {} ) ; ", namespace.join("::"))
        }
    }

    fn any_namespace(self) -> &'c [String] {
        self.rng.borrow_mut().choice(&self.arrangement.namespaces).unwrap()
    }

    /// An extension of a class with the method that `write` makes, in any namespace.
    pub fn extension(self, class: usize, write: impl FnOnce(Self) -> String) -> String {
        let namespace = self.any_namespace();
        let name = self.from(Viewpoint { namespace, ..Viewpoint::default() }).name(class);
        let method = write(self.from(Viewpoint { class: Some(class), namespace }));
        format!("+ {name}§{{ {}{method} }}", Self::annotation(namespace))
    }

    /// The method by which an integer answers the tag of a class.
    pub fn extension_of_integer(self, class: usize) -> String {
        let namespace = self.any_namespace();
        let name = self.from(Viewpoint { namespace, ..Viewpoint::default() }).name(class);
        format!(
            "+ Integer§{{ {}tagOf{} {{ ^ {name} . tag }} }}",
            Self::annotation(namespace),
            self.classes[class].name
        )
    }

    /// The file with the exact class above a `class`. It makes a global, and its `link` adds that to the tag of `class`.
    pub fn exact_file(self, class: usize) -> String {
        let exact = self.arrangement.classes[class].superclass.unwrap();
        let (placed, global) = (&self.arrangement.classes[exact], self.global(class));
        let inside = self.from(Viewpoint { class: Some(exact), namespace: &[] });
        // Only gst, which has the namespaces, does not pass a shape on by itself.
        let shape = if self.features.namespaces { "@shape§( \"inherit\" ) ; " } else { "" };
        let definition = format!(
            "{} : {}§{{ {shape}{}* tag {{ ^ {} }} * link {{ ^ {} . tag + {global} }} }}",
            placed.name,
            self.superclass(exact, self.classes[class].stock.name),
            Self::annotation(&placed.namespace),
            tag(exact),
            inside.name(class),
        );
        match self.one_in(2) {
            true => format!("@exact ; {global} = {GLOBAL} ; {definition}"),
            false => format!("@exact ; {definition} {global} = {GLOBAL}"),
        }
    }

    /// The name of the global that the exact file above a class makes.
    pub fn global(self, class: usize) -> String {
        format!("Global{}", self.classes[class].name)
    }
}
