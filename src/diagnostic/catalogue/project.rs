//! Mistakes in `stc.toml`.

use super::{quote, suggest};
use crate::diagnostic::{Code, Report};
use crate::source::{Span, printable};

pub fn not_toml(span: Span, cause: &str) -> Report {
    Report::new(Code::Settings, format!("this is not TOML: {}", printable(cause)), span, "here")
        .help("each line is a key, `=` and a value, as in `to = \"squeak\"`")
}

pub fn unknown_key(span: Span, key: &str, similar: Option<&str>, keys: &[&str]) -> Report {
    let report =
        Report::new(Code::Settings, format!("there is no setting {}", quote(key)), span, "unknown key");
    suggest(report, similar).help(format!("the keys are {}", keys.join(", ")))
}

pub fn bad_value(span: Span, key: &str, wanted: &str) -> Report {
    Report::new(Code::Settings, format!("{} takes {wanted}", quote(key)), span, "not this")
}
