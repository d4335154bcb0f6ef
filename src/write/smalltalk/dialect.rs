//! What differs between Smalltalks, as data. `docs/dialects.md` gives the evidence.

use crate::image::shapes::{self, Shape};
use crate::image::{self, System};
use crate::resolve::STANDARD_STREAMS;
use crate::write::layout::Indentation;

pub struct Dialect {
    pub name: &'static str,
    pub system: &'static System,
    /// Those of its classes that the system runs without, so that redefining them does no harm.
    pub spare_classes: &'static [&'static str],

    // Layout and files.
    pub indentation: Indentation,
    /// `!` is doubled inside a chunk.
    pub doubles_bangs: bool,
    /// A file is read as UTF-8 only after a byte-order mark.
    pub needs_byte_order_mark: bool,
    /// A class comment is a `commentStamp:prior:` chunk. Sending `comment:` would open a dialog.
    pub stamps_comments: bool,
    /// Outside a chunk of its own, a class is made by `Object << #Name`.
    pub has_class_builder: bool,
    /// The method source that `compile:` takes has its body in brackets.
    pub compiles_brackets: bool,

    /// The compiler writes to the Transcript about each name that does not exist yet.
    pub reports_undeclared: bool,
    /// Statements that file in the strings `FILES`, from the folder of the file that they stand in.
    pub load_beside: &'static str,

    // Literals.
    pub float_class: &'static str,
    /// The exponent letter of a double.
    pub exponent: &'static str,
    /// The compiler reads a float as a wider one first, so a literal near the middle of two doubles may get the farther.
    pub rounds_literals_twice: bool,
    /// The keyword that makes a character beyond ASCII, where no literal can.
    pub wide_character: Option<&'static str>,
    pub has_new_from_pairs: bool,
    /// The messages that make a string of an array of UTF-8 bytes.
    pub decodes_utf8: &'static [&'static str],

    // Names.
    pub spells_operator: fn(&str) -> bool,
    /// Whether the compiler takes this name or keyword, which starts with `_`.
    pub spells_underscored: fn(&str) -> bool,
    /// A unary selector may be `nil`, `self` and so on without a complaint from the compiler.
    pub allows_reserved_selectors: bool,
    pub allows_shadowing: bool,
    pub lower_case_globals: &'static [&'static str],
    /// Classes and class variables need a capital, and local variables go without.
    pub is_strict_about_case: bool,

    // The compiler.
    /// A top-level variable needs no declaration.
    pub declares_top_level: bool,
    /// How many top-level variables fit in the table that the system starts them in.
    pub top_level_room: Option<usize>,
    pub compiler: Compiler,
    /// The argument of `ifTrue:` and its like can only be a block, or one of a few variables.
    pub inlining_needs_blocks: bool,
    /// The variables of blocks are those of their method, and keep their values from run to run.
    pub shares_block_variables: bool,
    /// How much one method or do-it can hold.
    pub capacity: Option<Capacity>,

    // The class library.
    pub new_sends_initialize: bool,
    /// `'total: ' , 42` is no error, and answers `'total: '`.
    pub comma_drops_operand: bool,
    pub shapes: &'static [Shape],
    pub has_namespaces: bool,
    pub has_traits: bool,
    /// SUnit is a package that has to be loaded.
    pub loads_sunit: bool,
    /// `printNl` and `displayNl` are there already.
    pub has_print_nl: bool,
    /// An expression for the class of blocks.
    pub block_class: &'static str,
}

impl Dialect {
    pub fn shape(&self, name: &str) -> Option<&'static Shape> {
        self.shapes.iter().find(|shape| shape.name == name)
    }
}

/// The families of compilers. Each inlines other sends, and gets other things wrong when it does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compiler {
    Gst,
    Squeak,
    Opal,
}

#[derive(Clone, Copy)]
pub struct Capacity {
    pub literals: usize,
    /// Arguments and temporaries, with room left for the stack.
    pub variables: usize,
    /// The most of them and of values on the stack that fit together, and the most bytes in a block, if there are such limits.
    pub frame: Option<usize>,
    pub block_bytes: usize,
}

impl Capacity {
    pub const ENDLESS: Self =
        Self { literals: usize::MAX, variables: usize::MAX, frame: None, block_bytes: usize::MAX };
}

pub static GST: Dialect = Dialect {
    name: "GNU Smalltalk",
    system: &image::GST,
    spare_classes: &["TestCase", "TestResource"],
    indentation: Indentation::Spaces,
    doubles_bangs: false,
    needs_byte_order_mark: false,
    stamps_comments: false,
    has_class_builder: false,
    compiles_brackets: true,
    reports_undeclared: false,
    load_beside: include_str!("assemble/load-gst.st"),
    float_class: "FloatD",
    exponent: "d",
    rounds_literals_twice: true,
    wide_character: Some("codePoint"),
    has_new_from_pairs: false,
    decodes_utf8: &["asByteArray", "asString"],
    spells_operator: |operator| operator.len() <= 2 && !operator.contains(['!', '^']),
    spells_underscored: |_| false,
    allows_reserved_selectors: false,
    allows_shadowing: true,
    lower_case_globals: &STANDARD_STREAMS,
    is_strict_about_case: false,
    declares_top_level: true,
    top_level_room: Some(12),
    inlining_needs_blocks: false,
    compiler: Compiler::Gst,
    shares_block_variables: false,
    capacity: None,
    new_sends_initialize: false,
    comma_drops_operand: true,
    shapes: &shapes::GST,
    has_namespaces: true,
    has_traits: false,
    loads_sunit: true,
    has_print_nl: true,
    block_class: "BlockClosure",
};

const SQUEAK_FAMILY: Dialect = Dialect {
    name: "Squeak",
    system: &image::SQUEAK,
    spare_classes: &["TestCase", "TestResource"],
    indentation: Indentation::Tabs,
    doubles_bangs: true,
    needs_byte_order_mark: true,
    stamps_comments: true,
    has_class_builder: false,
    compiles_brackets: false,
    reports_undeclared: true,
    load_beside: include_str!("assemble/load-squeak.st"),
    float_class: "Float",
    exponent: "e",
    rounds_literals_twice: false,
    wide_character: None,
    has_new_from_pairs: true,
    decodes_utf8: &["asByteArray", "asString", "utf8ToSqueak"],
    // Squeak 3.8 reads `|` only on its own, and `a -- 1` as `a - -1`.
    spells_operator: |operator| {
        !operator.contains('^')
            && (operator.len() == 1 || !operator.contains('|') && !operator[1..].contains('-'))
    },
    // By itself it is the old assignment arrow.
    spells_underscored: |word| word != "_",
    allows_reserved_selectors: true,
    allows_shadowing: false,
    lower_case_globals: &[],
    is_strict_about_case: true,
    declares_top_level: false,
    top_level_room: None,
    inlining_needs_blocks: true,
    compiler: Compiler::Squeak,
    shares_block_variables: true,
    capacity: Some(Capacity { literals: 255, variables: 30, frame: Some(56), block_bytes: 1023 }),
    new_sends_initialize: true,
    comma_drops_operand: false,
    shapes: shapes::PHARO.split_at(shapes::PHARO.len() - 1).0,
    has_namespaces: false,
    has_traits: true,
    loads_sunit: false,
    has_print_nl: false,
    block_class: "[] class",
};

pub static SQUEAK: Dialect = SQUEAK_FAMILY;

pub static PHARO: Dialect = Dialect {
    name: "Pharo",
    system: &image::PHARO,
    spare_classes: &[],
    needs_byte_order_mark: false,
    load_beside: include_str!("assemble/load-pharo.st"),
    spells_operator: |operator| !operator.contains('^'),
    capacity: Some(Capacity { literals: 255, variables: 30, frame: None, block_bytes: usize::MAX }),
    has_class_builder: true,
    shapes: &shapes::PHARO,
    decodes_utf8: &["asByteArray", "utf8Decoded"],
    compiler: Compiler::Opal,
    inlining_needs_blocks: false,
    shares_block_variables: false,
    block_class: "BlockClosure",
    spells_underscored: |_| true,
    ..SQUEAK_FAMILY
};
