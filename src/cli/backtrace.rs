//! Shows the unhandled error of a running program.

use serde_json::json;

use super::arguments::MessageFormat;
use super::messages::{Messages, say};
use crate::host::trace::{Frames, Trace};

pub fn show(trace: &Trace, shown: Frames, messages: &Messages) {
    say(&render(trace, shown, messages));
}

pub fn render(trace: &Trace, shown: Frames, messages: &Messages) -> String {
    let (diagnostic, frames) = (trace.diagnostic(), trace.backtrace(shown));
    if messages.format == MessageFormat::Json {
        let known = diagnostic.and_then(|diagnostic| serde_json::from_str(&diagnostic.to_json()).ok());
        let mut object = known.unwrap_or_else(|| json!({ "severity": "error", "message": trace.message() }));
        object["backtrace"] = frames.into();
        return format!("{object}\n");
    }
    let report = diagnostic.map(|diagnostic| messages.render(&diagnostic)).unwrap_or_else(|| {
        let help: String = trace.help().map(|help| format!("{help}\n")).collect();
        format!("error: {} ({})\n{help}", trace.message(), trace.class)
    });
    if frames.is_empty() {
        report
    } else {
        format!("{report}Backtrace, innermost first:\n  {}\n", frames.join("\n  "))
    }
}
