//! The methods that the notation relies on and stock Smalltalks lack.
//!
//! The `.st` files beside this one hold them, each as `Class >> pattern [`, its body, and `]`.

use crate::source::limits;
use crate::write::layout::Indentation;
use crate::write::smalltalk::dialect::Dialect;
use crate::write::smalltalk::output::Output;
use crate::write::smalltalk::spell;
use crate::write::smalltalk::tree::Form;

/// What a program sends, as far as it matters to the prelude.
#[derive(Clone, Default)]
pub struct Uses {
    /// For each of the [`HEADS`], a bit for each number of arguments that it is sent with.
    selectors: [u16; HEADS.len()],
    pub sunit: bool,
    /// Some class of the program has a method for what one of the operators sends, such as `,` for `++`.
    pub has_own_operators: bool,
}

/// The first words of the selectors that the prelude has a method for, or on whose use it depends.
const HEADS: [&str; 13] = [
    "apply",
    "assert",
    "value",
    "postln",
    "put",
    "%",
    "**",
    "++",
    "printNl",
    "displayNl",
    "primaryFactoryMethod",
    "codePoint",
    "initialize",
];

/// The place and the bit of a selector in [`Uses::selectors`].
#[inline]
fn watched(head: &str, count: usize) -> Option<(usize, u16)> {
    Some((HEADS.iter().position(|&own| own == head)?, 1_u16.checked_shl(count as u32)?))
}

impl Uses {
    pub fn everything() -> Self {
        let mut uses = Self::default();
        uses.note_symbol("codePoint:");
        for method in [COMMON, GST, SQUEAK].into_iter().flat_map(parse) {
            uses.note_symbol(&method.selector());
        }
        (4..=limits::ARGUMENTS).for_each(|count| uses.note("value", count));
        uses
    }

    #[inline]
    pub fn note_send<A>(&mut self, form: &Form<A>) {
        match form {
            Form::Unary(name) => self.note(name, 0),
            Form::Binary(operator, _) => self.note(operator, 1),
            Form::Keyword(parts) if parts[1..].iter().all(|&(keyword, _)| keyword == "value") => {
                self.note(parts[0].0, parts.len())
            }
            Form::Keyword([("assert", _), ("equals", _)]) => self.note("assert", 2),
            Form::Keyword(_) => {}
        }
    }

    /// A symbol may be performed.
    pub fn note_symbol(&mut self, symbol: &str) {
        let (head, count) = shape(symbol);
        self.note(head, count);
    }

    #[inline]
    fn note(&mut self, head: &str, count: usize) {
        if let Some((place, bit)) = watched(head, count) {
            self.selectors[place] |= bit;
        }
    }

    pub fn add(&mut self, other: Self) {
        self.selectors.iter_mut().zip(other.selectors).for_each(|(own, bits)| *own |= bits);
        self.sunit |= other.sunit;
        self.has_own_operators |= other.has_own_operators;
    }

    fn has(&self, selector: &str) -> bool {
        let (head, count) = shape(selector);
        self.sends(head, count)
    }

    fn sends(&self, head: &str, count: usize) -> bool {
        watched(head, count).is_some_and(|(place, bit)| self.selectors[place] & bit != 0)
    }

    /// The methods that a program with these uses needs.
    pub fn methods(&self, dialect: &Dialect) -> Vec<Method> {
        if self.selectors.iter().all(|&bits| bits == 0) {
            return Vec::new();
        }
        let mut uses = self.clone();
        if uses.has("apply:") {
            uses.note_symbol("primaryFactoryMethod");
        }
        if uses.has("displayNl") && !dialect.has_print_nl {
            uses.note_symbol("postln");
        }
        let own = if dialect.has_print_nl { GST } else { SQUEAK };
        let written = parse(COMMON).chain(parse(own)).filter(|method| match method.class {
            "UnicodeCharacter" => uses.has("codePoint:"),
            "TestCase" => uses.sunit,
            _ => true,
        });
        let counts = (4..=limits::ARGUMENTS).filter(|&count| uses.sends("value", count));
        let for_any_object = parse(OPERATORS).filter(|_| uses.has_own_operators);
        let methods = written.chain(for_any_object).filter(|method| uses.has(&method.selector()));
        methods.chain(counts.map(value_method)).collect()
    }
}

/// The first word of a selector, and its number of arguments.
fn shape(selector: &str) -> (&str, usize) {
    match selector.split_once(':') {
        Some((head, _)) => (head, selector.matches(':').count()),
        None => (selector, usize::from(!selector.starts_with(char::is_alphabetic))),
    }
}

const COMMON: &str = include_str!("common.st");
/// The operators once more, for the classes that are neither numbers nor collections.
const OPERATORS: &str = include_str!("operators.st");
const GST: &str = include_str!("gst.st");
const SQUEAK: &str = include_str!("squeak.st");

pub struct Method {
    /// `Object`, or `Collection class`.
    pub class: &'static str,
    pub pattern: String,
    /// Lines that are indented with tabs.
    pub body: String,
}

impl Method {
    /// Tonel cannot ask the image first, so it has to know what Pharo has.
    pub fn is_in_pharo(&self) -> bool {
        self.class != "Object" && matches!(self.selector().as_str(), "%" | "**" | "value:value:value:value:")
    }

    pub fn selector(&self) -> String {
        self.pattern.split(' ').step_by(2).collect()
    }
}

/// Whether the prelude of some dialect has this method.
pub fn defines(class: &str, selector: &str) -> bool {
    [COMMON, GST, SQUEAK]
        .into_iter()
        .flat_map(parse)
        .any(|method| method.class == class && method.selector() == selector)
}

fn parse(source: &'static str) -> impl Iterator<Item = Method> {
    source.split_terminator("\n]\n").filter_map(|method| {
        let (head, body) = method.trim_start().split_once(" [\n")?;
        let (class, pattern) = head.split_once(" >> ")?;
        Some(Method { class, pattern: pattern.into(), body: body.into() })
    })
}

/// `value:value:value:value:` and longer.
fn value_method(count: usize) -> Method {
    let names: Vec<String> = ('a'..).take(count).map(String::from).collect();
    Method {
        class: "BlockClosure",
        pattern: format!("value: {}", names.join(" value: ")),
        body: format!("\t^self valueWithArguments: {{{}}}", names.join(". ")),
    }
}

/// Writes statements that install what `uses` needs, each method only where the image lacks it.
pub fn install(out: &mut Output, uses: &Uses) {
    let dialect = out.settings.dialect;
    if uses.sunit && dialect.loads_sunit {
        out.code("(Smalltalk includesKey: #TestCase)");
        out.line(1);
        out.code("ifFalse: [PackageLoader fileInPackage: 'SUnit'].\n");
    }
    for method in uses.methods(dialect) {
        let selector = method.selector();
        let class = if method.class == "BlockClosure" { dialect.block_class } else { method.class };
        // Those that override another method of the prelude must not be hidden by it.
        let overrides = selector == "apply:" || method.class == "UnicodeCharacter";
        let test = if overrides { "includesSelector:" } else { "canUnderstand:" };
        let (compile, source) = match dialect.compiles_brackets {
            true => ("compile:", format!("{} [\n{}]", method.pattern, method.body)),
            false => ("compileSilently:", format!("{}\n{}", method.pattern, method.body)),
        };
        let mut source = spell::string(&source).replace("\n", "\n\t");
        if dialect.indentation == Indentation::Spaces {
            source = source.replace('\t', "    ");
        }
        out.code(&format!("({class} {test} {}) ifFalse: [", spell::symbol(&selector, dialect)));
        out.line(1);
        out.code(&format!("{class} {compile} {source}"));
        out.line(1);
        out.code("classified: '*stc-prelude'].\n");
    }
}
