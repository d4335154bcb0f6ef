//! Asks an image what it has.

use std::borrow::Cow;

use super::errand::{Ending, Errand, Listener, Smalltalk, own_code};
use super::program::Runnable;
use crate::failure::{Failure, Outcome};
use crate::image::index::{HEADING, Index};
use crate::{Format, Options, Target};

const QUERY: &str = include_str!("index/query.stc");

/// The query for a target, with `start` before it, which has to make the stream `out`.
fn query(target: Target, start: &str, end: &str, format: Option<Format>) -> Outcome<String> {
    let dialect =
        if target == Target::Gst { include_str!("index/gst.stc") } else { include_str!("index/squeak.stc") };
    let text = format!("{start};\nvar system = \"{}\";\n{dialect};\n{QUERY};\n{end}", target.name());
    own_code(&text, Options { target, format, ..Options::default() })
}

/// The query as statements to paste, which write `file`.
pub fn script(target: Target, file: &str) -> Outcome<String> {
    let (open, format) = match target {
        Target::Gst => (format!("FileStream.open(\"{file}\", mode: FileStream.write)"), None),
        Target::Squeak => (format!("FileStream.forceNewFileNamed(\"{file}\")"), Some(Format::Workspace)),
        _ => (format!("\"{file}\".asFileReference.ensureDelete.writeStream"), Some(Format::Workspace)),
    };
    let start = format!(
        "// Evaluate all this. It writes {file} in the working directory, to put beside stc.toml.\n\nvar out = {open}"
    );
    query(target, &start, &format!("out.close; Transcript..show(\"Wrote {file}\")..cr"), format)
}

impl Listener for Vec<u8> {
    fn printed(&mut self, bytes: &[u8]) {
        self.extend(bytes);
    }
}

pub fn ask(smalltalk: Smalltalk) -> Outcome<Index> {
    let failure = |cause: &str| Failure::Trouble(format!("the image did not answer: {cause}"));
    let nothing = Runnable::new(&[], &Options { target: smalltalk.target, ..Options::default() });
    let errand = Errand {
        after: query(smalltalk.target, "var out = Transcript", "out.cr", None)?,
        ..Errand::default()
    };
    let mut said = Vec::new();
    if let Ending::Failed(trace) =
        smalltalk.run(&nothing.map_err(|error| failure(&error.to_string()))?, &errand, &mut said)?
    {
        return Err(failure(&trace.message()));
    }
    let said = String::from_utf8_lossy(&said);
    Index::parse(Cow::Owned(said[said.find(HEADING).unwrap_or(0)..].into())).map_err(|cause| failure(&cause))
}
