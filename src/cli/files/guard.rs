//! Keeps an output that the user names, with `-o` or `--junit`, from overwriting what they wrote themselves.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::Language;
use crate::failure::{Failure, Outcome};
use crate::project::{INDEX_FILE, SETTINGS_FILE, files, search};
use crate::read::foreign;
use crate::source::Text;

/// Fails if `output` is a source, as the shell makes it in `stc -o *.stc`. `advice` tells what the flag is for.
pub fn spare_source(output: &Path, advice: &str) -> Outcome {
    let is_source =
        || has_source_name(output) || has_source_name(&search::real(output)) || is_stc_script(output);
    if output.is_file() && is_source() { Err(refusal(output, advice)) } else { Ok(()) }
}

pub fn refusal(output: &Path, advice: &str) -> Failure {
    Failure::Trouble(format!("refusing to overwrite the source {}; {advice}", output.display()))
}

/// Whether `output` is Scheme under the extension `.ss`, which Smallscript has too.
pub fn is_scheme(output: &Path) -> bool {
    let is_smallscript = || {
        let source = files::read(output, Language::Smallscript).ok()?;
        Some(foreign::recognise(Text { all: source.text(), base: 0 }) == Some(Language::Smallscript))
    };
    output.is_file()
        && has_extension_of(&search::real(output), Language::Smallscript)
        && is_smallscript() == Some(false)
}

/// Whether the command line `words` look as if the shell had made `output` and the `inputs` of one pattern.
///
/// That is all that tells a source from an earlier output in `stc --from smalltalk -o *.st`.
pub fn is_first_of_pattern(output: &Path, inputs: &[PathBuf], words: &[OsString]) -> bool {
    let Some(next) = inputs.first() else { return false };
    // Shells sort by bytes in the C locale, and by letters and digits in most others.
    let letters =
        |path: &Path| path.to_string_lossy().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    output.is_file()
        && output.extension().is_some()
        && (output.parent(), output.extension()) == (next.parent(), next.extension())
        && words.windows(2).any(|pair| output == pair[0] && *next == pair[1])
        && (output < next.as_path() || letters(output) < letters(next))
}

/// Smalltalk's `.st` does not count, since stc writes such files too.
fn has_source_name(path: &Path) -> bool {
    let mut languages = Language::ALL.into_iter().map(|(_, language)| language);
    languages.any(|language| language != Language::Smalltalk && has_extension_of(path, language))
        || [SETTINGS_FILE, INDEX_FILE].into_iter().any(|name| path.ends_with(name))
}

fn has_extension_of(path: &Path, language: Language) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(language.extension()))
}

/// Whether a file starts with a line such as `#!/usr/bin/env -S stc run`.
fn is_stc_script(path: &Path) -> bool {
    let mut line = String::new();
    let read = File::open(path).and_then(|file| BufReader::new(file.take(256)).read_line(&mut line));
    read.is_ok() && line.starts_with("#!") && line.contains("stc run")
}
