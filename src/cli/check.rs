//! `stc check`

use std::collections::HashSet;

use super::arguments::Check;
use super::messages::Messages;
use super::{files, import, options, search};
use crate::failure::{Failure, Outcome, SOURCE_ERROR};
use crate::project::Project;
use crate::{Diagnostic, Language, Options};

pub fn check(arguments: &Check, messages: &Messages) -> Outcome {
    let project = Project::find(&arguments.paths)?;
    let language = project.language(arguments.origin.from);
    let options = arguments.reading.options(&project, arguments.to)?;
    let paths = search::sources(&options::paths(&arguments.paths, &project)?, language)?;
    if language == Language::Smalltalk {
        import::note_unread_files(&arguments.paths, messages);
    }
    if paths.is_empty() && language == Language::Smalltalk {
        return Err(Failure::Trouble("there are no .st or .cs files to check".into()));
    } else if paths.is_empty() {
        messages.note(&format!("stc: there are no .{} files to check", language.extension()));
    }
    let whole = (!arguments.paths.is_empty()).then(|| search::around(&paths, &project, language)).flatten();
    messages.note_inner_projects(&project, whole.as_ref().unwrap_or(&paths));
    let in_context = |whole: Vec<_>| {
        let sources = files::read_all(&whole, language).and_then(files::with_loaded).ok()?;
        warnings_of(paths.iter().map(|path| files::name(path)).collect(), &sources, &options)
    };
    let warnings = match whole.and_then(in_context) {
        Some(warnings) => warnings,
        None => messages
            .accept(crate::check(&files::with_loaded(files::read_all(&paths, language)?)?, &options))?,
    };
    messages.show(&warnings);
    if arguments.deny_warnings && !warnings.is_empty() { Err(SOURCE_ERROR) } else { Ok(()) }
}

/// The warnings of some sources of a program, unless it has errors.
fn warnings_of(names: HashSet<String>, all: &[crate::Source], options: &Options) -> Option<Vec<Diagnostic>> {
    let mut warnings = crate::check(all, options).ok()?;
    warnings.retain(|warning| names.contains(warning.location().source().name()));
    Some(warnings)
}
