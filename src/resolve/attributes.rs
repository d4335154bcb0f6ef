//! What the annotations of a class say about it.

use super::message;
use crate::ast::{Annotation, Class, Expr, ExprKind, FieldKind, RAW_PRAGMA, Word, is_reserved};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::annotations::{self as errors, Known};
use crate::diagnostic::spelling::Speller;
use crate::read::smalltalk::is_inside_pragma;
use crate::source::Span;

#[derive(Default)]
pub struct Attributes<'a> {
    pub package: Option<Word<'a>>,
    pub tag: Option<Word<'a>>,
    pub shape: Option<Word<'a>>,
    pub namespace: Option<Word<'a>>,
    pub pools: Vec<Word<'a>>,
    /// The place of `@trait`.
    pub is_trait: Option<Span>,
    /// Names of traits, or compositions between backquotes.
    pub uses: Vec<Word<'a>>,
    /// The same for the class side, where it does not follow from `uses`.
    pub class_uses: Vec<Word<'a>>,
}

/// What the arguments of an annotation are.
#[derive(Clone, Copy)]
enum Takes {
    Nothing,
    Text,
    Name,
    Names,
    Traits,
}

const KNOWN: [(Known, Takes); 9] = [
    (Known { name: "protocol", example: "@protocol(\"accessing\");" }, Takes::Text),
    (Known { name: "package", example: "@package(\"Graphs\");" }, Takes::Text),
    (Known { name: "namespace", example: "@namespace(Space);" }, Takes::Name),
    (Known { name: "tag", example: "@tag(\"Core\");" }, Takes::Text),
    (Known { name: "shape", example: "@shape(\"byte\");" }, Takes::Text),
    (Known { name: "pools", example: "@pools(A, B);" }, Takes::Names),
    (Known { name: "trait", example: "@trait;" }, Takes::Nothing),
    (Known { name: "uses", example: "@uses(TFirst, TSecond);" }, Takes::Traits),
    (Known { name: "classUses", example: "@classUses(`TFirst classTrait - {#new}`);" }, Takes::Traits),
];

/// The category that an annotation gives to the methods after it.
pub fn protocol<'a>(annotation: &Annotation<'a>) -> Option<&'a str> {
    let [only] = annotation.arguments else { return None };
    word(&only.value, Takes::Text).filter(|_| annotation.name.text == "protocol").map(|word| word.text)
}

impl<'a> Attributes<'a> {
    pub fn of(class: &Class<'a>, reports: &mut Vec<Report>) -> Self {
        let (mut attributes, mut seen) = (Self::default(), Vec::<&Annotation>::new());
        for annotation in class.annotations() {
            let (name, span) = (annotation.name.text, annotation.span);
            let words = match arguments(annotation) {
                Ok(words) => words,
                Err(report) => {
                    reports.push(*report);
                    continue;
                }
            };
            if name == "protocol" {
                continue;
            } else if class.is_extension && !matches!(name, "package" | "namespace") {
                reports.push(errors::in_extension(span, name));
            } else if name == "pools" {
                attributes.pools.extend(words);
            } else if let Some(first) = seen.iter().find(|earlier| earlier.name.text == name) {
                reports.push(errors::given_twice(span, name, first.span));
            } else {
                seen.push(annotation);
                attributes.set(annotation, words);
            }
        }
        reports.extend(attributes.is_trait.and_then(|span| attributes.misfit_in_trait(class, span)));
        attributes
    }

    fn set(&mut self, annotation: &Annotation, words: Vec<Word<'a>>) {
        let only = words.first().copied();
        match annotation.name.text {
            "package" => self.package = only,
            "tag" => self.tag = only,
            "shape" => self.shape = only,
            "namespace" => self.namespace = only.filter(|name| name.text != "Smalltalk"),
            "uses" => self.uses = words,
            "classUses" => self.class_uses = words,
            _ => self.is_trait = Some(annotation.span),
        }
    }

    fn misfit_in_trait(&self, class: &Class, annotation: Span) -> Option<Report> {
        let mut fields = class.fields();
        let field = fields.find(|(kind, field)| *kind == FieldKind::Class || field.value.is_some());
        let misfits = [
            class.superclass.map(|word| (word.span, "a superclass")),
            self.shape.map(|word| (word.span, "a shape")),
            self.pools.first().map(|word| (word.span, "pools")),
            field.map(|(_, field)| (field.span(), "class variables or initial values")),
        ];
        misfits.into_iter().flatten().next().map(|(span, what)| errors::not_in_trait(span, what, annotation))
    }

    /// Whether its methods may see variables that the program does not declare for it.
    pub fn brings_variables(&self) -> bool {
        !self.pools.is_empty() || !self.uses.is_empty()
    }
}

fn arguments<'a>(annotation: &Annotation<'a>) -> Result<Vec<Word<'a>>, Box<Report>> {
    let name = annotation.name;
    let Some(&(known, takes)) = KNOWN.iter().find(|(known, _)| known.name == name.text) else {
        let names = KNOWN.map(|(known, _)| known.name);
        let similar = Speller::default().similar(name.text, names.into_iter());
        return Err(errors::unknown(name.span, name.text, similar, &names).into());
    };
    let plain = annotation
        .arguments
        .iter()
        .map(|argument| argument.keyword.map_or(word(&argument.value, takes), |_| None));
    let fits = |words: &Vec<Word>| match takes {
        Takes::Nothing => words.is_empty(),
        Takes::Text | Takes::Name => words.len() == 1,
        Takes::Names | Takes::Traits => !words.is_empty(),
    };
    plain
        .collect::<Option<_>>()
        .filter(fits)
        .ok_or_else(|| errors::wrong_arguments(annotation.span, known).into())
}

fn word<'a>(argument: &Expr<'a>, takes: Takes) -> Option<Word<'a>> {
    let text = match (argument.kind(), takes) {
        (ExprKind::String(text) | ExprKind::Symbol(text), Takes::Text)
            if !text.contains(char::is_control) =>
        {
            text
        }
        (ExprKind::Name(name), Takes::Name | Takes::Names | Takes::Traits) if !is_reserved(name.text) => {
            name.text
        }
        (ExprKind::Verbatim(verbatim), Takes::Traits) => verbatim.text.all,
        _ => return None,
    };
    Some(Word { text, span: argument.span() })
}

/// What is wrong with an annotation that starts a method.
pub fn check_pragma(pragma: &Annotation) -> Option<Report> {
    let is_constant =
        |expr: &Expr| expr.is_literal() || matches!(expr.kind(), ExprKind::Name(_) | ExprKind::Verbatim(_));
    let computed = pragma.arguments.iter().find(|argument| !is_constant(&argument.value));
    if pragma.name.text == RAW_PRAGMA {
        let is_inside = match pragma.arguments {
            [only] => matches!(only.value.kind(), ExprKind::String(text) if is_inside_pragma(text)),
            _ => false,
        };
        return (!is_inside).then(|| errors::bad_raw_pragma(pragma.span));
    }
    message::check_arguments(Some(&pragma.name), pragma.arguments)
        .or_else(|| computed.map(|argument| errors::computed_pragma(argument.value.span())))
}

/// Whether a class or an extension can have an annotation of this name.
pub fn is_for_classes(name: &str) -> bool {
    KNOWN.iter().any(|(known, _)| known.name == name)
}
