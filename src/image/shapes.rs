//! The shapes of instances: what they hold beside their named variables.

#[derive(PartialEq, Eq)]
pub struct Shape {
    /// As `@shape` takes it, and as gst spells it.
    pub name: &'static str,
    /// The first keyword of the message that makes such a class in Squeak.
    pub keyword: &'static str,
    /// Its `#type` in Tonel, and its class in Pharo.
    pub tonel: &'static str,
    pub layout: &'static str,
    /// It leaves room for named variables.
    pub allows_variables: bool,
}

const fn of_gst(name: &'static str) -> Shape {
    Shape { name, keyword: "subclass", tonel: "", layout: "", allows_variables: true }
}

const fn of_objects(
    name: &'static str,
    keyword: &'static str,
    tonel: &'static str,
    layout: &'static str,
) -> Shape {
    Shape { name, keyword, tonel, layout, allows_variables: true }
}

const fn of_bits(
    name: &'static str,
    keyword: &'static str,
    tonel: &'static str,
    layout: &'static str,
) -> Shape {
    Shape { name, keyword, tonel, layout, allows_variables: false }
}

/// In gst a subclass of an indexed class has to say that it is indexed too.
pub const INHERIT: &str = "inherit";

pub static GST: [Shape; 15] = [
    of_gst("pointer"),
    of_gst("byte"),
    of_gst("word"),
    of_gst("character"),
    of_gst("utf32"),
    of_gst("int8"),
    of_gst("short"),
    of_gst("ushort"),
    of_gst("int"),
    of_gst("uint"),
    of_gst("int64"),
    of_gst("uint64"),
    of_gst("float"),
    of_gst("double"),
    of_gst(INHERIT),
];

/// Squeak has all but the last.
pub static PHARO: [Shape; 9] = [
    of_objects("pointer", "variableSubclass", "variable", "VariableLayout"),
    of_bits("byte", "variableByteSubclass", "bytes", "ByteLayout"),
    of_bits("word", "variableWordSubclass", "words", "WordLayout"),
    of_objects("weak", "weakSubclass", "weak", "WeakLayout"),
    of_bits("doubleByte", "variableDoubleByteSubclass", "DoubleByteLayout", "DoubleByteLayout"),
    of_bits("doubleWord", "variableDoubleWordSubclass", "DoubleWordLayout", "DoubleWordLayout"),
    of_objects("ephemeron", "ephemeronSubclass", "ephemeron", "EphemeronLayout"),
    of_bits("immediate", "immediateSubclass", "immediate", "ImmediateLayout"),
    of_bits("compiledMethod", "variableByteSubclass", "compiledMethod", "CompiledMethodLayout"),
];

/// Pharo's indexed classes, whose subclasses have to repeat their shape.
pub const OF_PHARO_CLASSES: [(&str, &str); 7] = [
    ("Array", "pointer"),
    ("WeakArray", "weak"),
    ("ByteArray", "byte"),
    ("ByteString", "byte"),
    ("WideString", "word"),
    ("WordArray", "word"),
    ("IntegerArray", "word"),
];
