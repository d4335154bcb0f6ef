//! The statements that make a class, in a file-out and in a Workspace.

use super::chunk;
use crate::ast::{is_capitalised, is_word_part};
use crate::image::shapes::INHERIT;
use crate::write::smalltalk::marks::Subject;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::{Basis, Class, Definition};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Each is compiled when the one before it has run.
    Chunks,
    /// All are compiled before any runs, so no new class can be named directly.
    Together,
}

impl Manner {
    pub fn name(self, out: &Output, class: &str) -> String {
        match self {
            Self::Together if !matches!(class, "Object" | "ProtoObject") => {
                format!("(Smalltalk at: {})", spell::symbol(class, out.settings.dialect))
            }
            _ => class.into(),
        }
    }

    /// A composition of traits, in which each capitalised word outside braces names one.
    fn composition(self, out: &Output, text: &str) -> String {
        let (mut depth, mut named) = (0, String::new());
        for piece in text.split_inclusive(|c| !is_word_part(c)) {
            let word = piece.trim_end_matches(|c| !is_word_part(c));
            let is_trait = depth == 0 && is_capitalised(word);
            named += &if is_trait { self.name(out, word) + &piece[word.len()..] } else { piece.into() };
            depth += i32::from(piece.ends_with('{')) - i32::from(piece.ends_with('}'));
        }
        named
    }

    fn end(self, out: &mut Output) {
        match self {
            Self::Chunks => chunk::end(out),
            Self::Together => out.raw(".\n"),
        }
    }
}

pub fn write(out: &mut Output, class: &Class, definition: &Definition, manner: Manner) {
    // Pharo reads the old message only in a chunk of its own, and only in its plainest form.
    let is_plain = matches!(definition.basis, Basis::Superclass(_))
        && definition.shape.is_none()
        && definition.traits.is_none();
    let start = out.text.len();
    match out.settings.dialect.has_class_builder && (manner == Manner::Together || !is_plain) {
        true => builder(out, class, definition, manner),
        false => message(out, class, definition, manner),
    }
    out.mark(start, class.origin, || Subject::Word);
    manner.end(out);
    for message in afterwards(out, definition, manner) {
        out.code(&format!("{} {message}", manner.name(out, class.name)));
        manner.end(out);
    }
}

/// The messages to a new class that finish it.
fn afterwards(out: &Output, definition: &Definition, manner: Manner) -> Vec<String> {
    let dialect = out.settings.dialect;
    let is_gst = dialect.shape(INHERIT).is_some();
    let variables = spell::string(&definition.class_instance_variables.join(" "));
    let class_traits = definition.traits.filter(|traits| traits.differ && !dialect.has_class_builder);
    let class_side = match class_traits.map(|traits| manner.composition(out, traits.class_side)) {
        Some(traits) if definition.basis == Basis::Trait => Some(format!("classTrait uses: {traits}")),
        Some(traits) => Some(format!("class uses: {traits} instanceVariableNames: {variables}")),
        None if definition.class_instance_variables.is_empty() => None,
        None => Some(format!("class instanceVariableNames: {variables}")),
    };
    let shape = definition.shape.filter(|_| is_gst).map(|shape| format!("shape: #{}", shape.name));
    let orphan = (definition.basis == Basis::Nil && !is_gst && !dialect.has_class_builder)
        .then(|| "superclass: nil".into());
    [shape, class_side, orphan].into_iter().flatten().collect()
}

/// `Object subclass: #Name instanceVariableNames: ...`
fn message(out: &mut Output, class: &Class, definition: &Definition, manner: Manner) {
    let dialect = out.settings.dialect;
    let (name, keyword) =
        (spell::symbol(class.name, dialect), definition.shape.map_or("subclass", |shape| shape.keyword));
    out.code(&match definition.basis {
        Basis::Superclass(superclass) => format!("{} {keyword}: {name}", manner.name(out, superclass)),
        Basis::Nil if dialect.shape(INHERIT).is_some() => format!("nil {keyword}: {name}"),
        Basis::Nil => format!("ProtoObject {keyword}: {name}"),
        Basis::Trait => format!("Trait named: {name}"),
    });
    let uses = definition.traits.map(|traits| manner.composition(out, traits.instance_side));
    let mut parts = Vec::from_iter(
        uses.or((definition.basis == Basis::Trait).then(|| "{}".into())).map(|traits| ("uses", traits)),
    );
    if definition.basis != Basis::Trait {
        let lists = [
            ("instanceVariableNames", definition.instance_variables),
            ("classVariableNames", definition.class_variables),
            ("poolDictionaries", definition.pools),
        ];
        parts.extend(lists.map(|(keyword, names)| (keyword, spell::string(&names.join(" ")))));
    }
    parts.push(("category", spell::string(&class.category())));
    for (keyword, value) in parts {
        out.line(1);
        out.code(&format!("{keyword}: {value}"));
    }
}

/// Pharo's `(Object << #Name) slots: {...}; package: '...'; install`.
fn builder(out: &mut Output, class: &Class, definition: &Definition, manner: Manner) {
    let dialect = out.settings.dialect;
    let basis = match definition.basis {
        Basis::Superclass(superclass) => manner.name(out, superclass),
        Basis::Nil => "nil".into(),
        Basis::Trait => "Trait".into(),
    };
    out.code(&format!("({basis} << {})", spell::symbol(class.name, dialect)));
    let symbols = |names: &[&str]| {
        let symbols: Vec<_> = names.iter().map(|name| spell::symbol(name, dialect)).collect();
        (!names.is_empty()).then(|| format!("{{{}}}", symbols.join(". ")))
    };
    let parts = [
        ("layout", definition.shape.map(|shape| shape.layout.into())),
        ("traits", definition.traits.map(|traits| manner.composition(out, traits.instance_side))),
        (
            "classTraits",
            definition
                .traits
                .filter(|traits| traits.differ)
                .map(|traits| manner.composition(out, traits.class_side)),
        ),
        ("slots", symbols(definition.instance_variables)),
        ("sharedVariables", symbols(definition.class_variables)),
        ("sharedPools", symbols(definition.pools)),
        ("tag", class.tag.map(spell::string)),
        ("package", Some(spell::string(class.package))),
    ];
    for (keyword, value) in parts.into_iter().filter_map(|(keyword, value)| Some((keyword, value?))) {
        out.line(1);
        out.code(&format!("{keyword}: {value};"));
    }
    out.line(1);
    out.raw("install");
}
