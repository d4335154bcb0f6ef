//! What differs between Smalltalks, as data. `docs/dialects.md` gives the evidence.

use super::system::SystemClasses;

pub struct Dialect {
    pub name: &'static str,
    pub system: SystemClasses,
    /// Those of its classes that the system runs without, so that redefining them does no harm.
    pub spare_classes: &'static [&'static str],

    // Layout and files.
    pub indents_with_tabs: bool,
    /// `!` is doubled inside a chunk.
    pub doubles_bangs: bool,
    /// A file is read as UTF-8 only after a byte-order mark.
    pub needs_byte_order_mark: bool,
    /// A class comment is a `commentStamp:prior:` chunk. Sending `comment:` would open a dialog.
    pub stamps_comments: bool,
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
    /// The keyword that makes a character beyond ASCII, where no literal can.
    pub wide_character: Option<&'static str>,
    pub has_new_from_pairs: bool,

    // Names.
    pub spells_operator: fn(&str) -> bool,
    pub allows_leading_underscore: bool,
    /// A unary selector may be `nil`, `self` and so on without a complaint from the compiler.
    pub allows_reserved_selectors: bool,
    pub allows_shadowing: bool,
    /// Classes and class variables need a capital, and local variables go without.
    pub is_strict_about_case: bool,

    // The compiler.
    /// A top-level variable needs no declaration.
    pub declares_top_level: bool,
    /// The argument of `ifTrue:` and its like can only be a block or a variable.
    pub inlining_needs_blocks: bool,
    /// All the rounds of an inlined `to:do:` share one variable, even when blocks keep it.
    pub shares_loop_variable: bool,
    /// How much one method or do-it can hold.
    pub capacity: Option<Capacity>,

    // The class library.
    pub new_sends_initialize: bool,
    /// A subclass of an indexed class has to say that it is indexed too.
    pub declares_shape: bool,
    /// A collection grows by becoming a `copyEmpty:` of itself.
    pub grows_by_copying: bool,
    /// SUnit is a package that has to be loaded.
    pub loads_sunit: bool,
    /// `printNl` and `displayNl` are there already.
    pub has_print_nl: bool,
    /// An expression for the class of blocks.
    pub block_class: &'static str,
}

#[derive(Clone, Copy)]
pub struct Capacity {
    pub literals: usize,
    /// Arguments and temporaries, with room left for the stack.
    pub variables: usize,
}

pub static GST: Dialect = Dialect {
    name: "GNU Smalltalk",
    system: SystemClasses(&[include_str!("system/gst.txt")]),
    spare_classes: &["Point", "Rectangle"],
    indents_with_tabs: false,
    doubles_bangs: false,
    needs_byte_order_mark: false,
    stamps_comments: false,
    compiles_brackets: true,
    reports_undeclared: false,
    load_beside: include_str!("system/load-gst.st"),
    float_class: "FloatD",
    exponent: "d",
    wide_character: Some("codePoint"),
    has_new_from_pairs: false,
    spells_operator: |operator| operator.len() <= 2 && !operator.contains('!'),
    allows_leading_underscore: false,
    allows_reserved_selectors: false,
    allows_shadowing: true,
    is_strict_about_case: false,
    declares_top_level: true,
    inlining_needs_blocks: false,
    shares_loop_variable: true,
    capacity: None,
    new_sends_initialize: false,
    declares_shape: true,
    grows_by_copying: true,
    loads_sunit: true,
    has_print_nl: true,
    block_class: "BlockClosure",
};

const SQUEAK_FAMILY: Dialect = Dialect {
    name: "Squeak",
    system: SystemClasses(&[include_str!("system/squeak.txt"), include_str!("system/later.txt")]),
    spare_classes: &["TestCase"],
    indents_with_tabs: true,
    doubles_bangs: true,
    needs_byte_order_mark: true,
    stamps_comments: true,
    compiles_brackets: false,
    reports_undeclared: true,
    load_beside: include_str!("system/load-squeak.st"),
    float_class: "Float",
    exponent: "e",
    wide_character: None,
    has_new_from_pairs: true,
    // Squeak 3.8 reads `|` only on its own, and `a -- 1` as `a - -1`.
    spells_operator: |operator| {
        operator.len() == 1 || !operator.contains('|') && !operator[1..].contains('-')
    },
    allows_leading_underscore: true,
    allows_reserved_selectors: true,
    allows_shadowing: false,
    is_strict_about_case: true,
    declares_top_level: false,
    inlining_needs_blocks: true,
    shares_loop_variable: false,
    capacity: Some(Capacity { literals: 255, variables: 30 }),
    new_sends_initialize: true,
    declares_shape: false,
    grows_by_copying: false,
    loads_sunit: false,
    has_print_nl: false,
    block_class: "[] class",
};

pub static SQUEAK: Dialect = SQUEAK_FAMILY;

pub static PHARO: Dialect = Dialect {
    name: "Pharo",
    needs_byte_order_mark: false,
    load_beside: include_str!("system/load-pharo.st"),
    spells_operator: |_| true,
    inlining_needs_blocks: false,
    block_class: "BlockClosure",
    ..SQUEAK_FAMILY
};
