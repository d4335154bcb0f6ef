//! Smalltalk that corrects the numbers of a gst from inside. Each file says which faults it is for.
//!
//! The driver tests the gst that it runs in, and asks for the patches that it needs. So nothing is
//! remembered about a gst, and nothing can go stale. `stc setup` saves its image with the patches in it.

pub struct Patch {
    pub file_name: &'static str,
    pub text: &'static str,
}

/// Only some 64-bit builds need this one. It has to load before the others.
pub static OVERFLOW: Patch = Patch { file_name: "overflow.st", text: include_str!("overflow.st") };
pub static ARITHMETIC: Patch = Patch { file_name: "arithmetic.st", text: include_str!("arithmetic.st") };
pub static FLOATS: Patch = Patch { file_name: "floats.st", text: include_str!("floats.st") };

pub static ALL: [&Patch; 3] = [&OVERFLOW, &ARITHMETIC, &FLOATS];
