//! `stc fmt`

use std::path::Path;

use rayon::prelude::*;

use super::arguments::Fmt;
use super::messages::Messages;
use super::{files, options, search};
use crate::Language;
use crate::failure::{Failure, Outcome, one_line};
use crate::project::Project;
use crate::source::encode_like;
use crate::{Error, Options};

/// A file that could be read.
enum Formatted {
    Same(Vec<u8>),
    Changed(Vec<u8>),
    Refused(Error),
}

pub fn format(arguments: &Fmt, messages: &Messages) -> Outcome {
    let project = Project::find(&arguments.paths)?;
    let mut options = project.options_for_text();
    arguments.compat.apply(&mut options);
    let paths = search::sources(&options::paths(&arguments.paths, &project)?, Language::Stc)?;
    // Each file is formatted alone, so an inner project matters only where an outer one's settings win.
    if project.exists() {
        messages.note_inner_projects(&project, &paths);
    }
    let results: Vec<_> = paths.par_iter().map(|path| formatted(path, &options)).collect();
    // One file's trouble does not cost the others.
    let outcomes = paths.iter().zip(results).map(|(path, result)| settle(path, result?, arguments, messages));
    match outcomes.filter_map(Result::err).map(|failure| messages.failure(failure)).max() {
        Some(status) => Err(Failure::Status(status)),
        None => Ok(()),
    }
}

fn formatted(path: &Path, options: &Options) -> Outcome<Formatted> {
    let old = files::read_bytes(path)?;
    Ok(
        match crate::format(&files::decode(&files::name(path), old.clone(), Language::Stc)?, options)
            .map(|text| encode_like(&old, &text))
        {
            Ok(new) if new == old => Formatted::Same(new),
            Ok(new) => Formatted::Changed(new),
            Err(error) => Formatted::Refused(error),
        },
    )
}

fn settle(path: &Path, result: Formatted, arguments: &Fmt, messages: &Messages) -> Outcome {
    match result {
        Formatted::Refused(error) => messages.accept(Err(error)),
        Formatted::Changed(_) if arguments.check => {
            files::print(one_line(&files::name(path)) + "\n").and(Err(Failure::Status(1)))
        }
        Formatted::Same(bytes) | Formatted::Changed(bytes) if files::is_stdin(path) && !arguments.check => {
            files::print(bytes)
        }
        Formatted::Changed(bytes) => files::replace(path, bytes),
        Formatted::Same(_) => Ok(()),
    }
}
