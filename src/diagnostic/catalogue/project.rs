//! Mistakes in `stc.toml`, and in the flags that stand for its keys.

use super::{quote, suggest};
use crate::diagnostic::{Code, Level, Report};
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

/// The warning that `--allow` or `allow` names with `id`, or why that is none.
pub fn warning_to_allow(id: &str) -> Result<Code, String> {
    match Code::with_id(id) {
        Some(code) if code.level() == Level::Error => Err(format!(
            "{} is an error, and only a warning can be turned off; the code of a warning starts with `W`",
            quote(code.id())
        )),
        Some(code) => Ok(code),
        None => Err(format!(
            "no warning has the code {}; write the code that stc shows with the warning, such as `{}`",
            quote(id),
            Code::Unused.id()
        )),
    }
}

/// `reason` comes from [`warning_to_allow`].
pub fn not_allowable(span: Span, reason: String) -> Report {
    Report::new(Code::Settings, reason, span, "not a warning")
}
