//! Which files `application load:` names.

use std::path::{Component, Path, PathBuf};

use super::lexer::{self, Kind};
use crate::read::foreign::Input;
use crate::read::foreign::tokens::{self};
use crate::read::token::Token;
use crate::source::{Source, Span, Text};

/// `path` without the steps that lead nowhere.
pub fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part != Component::ParentDir || plain.file_name().is_none() || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

/// Each string that follows `application load:`, with the path that it stands for.
pub fn named_in(input: Input, tokens: &[Token<Kind>]) -> Vec<(Span, PathBuf)> {
    let is_load = |own: &&[Token<Kind>]| {
        own[2].kind == Kind::String
            && [0, 1].map(|at| input.text.get(own[at].span)) == ["application", "load:"]
    };
    let folder = Path::new(input.name).parent().unwrap_or(Path::new(""));
    let path = |span: Span| Some((span, plain(&folder.join(lexer::string(input.text, span).ok()?))));
    tokens.windows(3).filter(is_load).filter_map(|own| path(own[2].span)).collect()
}

/// The files that have to be translated with `source`.
pub fn loaded_by(source: &Source) -> Vec<PathBuf> {
    let input = Input { name: source.name(), text: Text { all: source.text(), base: 0 } };
    named_in(input, &tokens::lex(input.text, &mut Vec::new()).tokens)
        .into_iter()
        .map(|(_, path)| path)
        .collect()
}

/// A load that leads back to its own file. `loads` has those of each file, with the file that each names.
pub fn endless(loads: &[Vec<(Span, usize)>]) -> Option<Span> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Loading,
        Done,
    }
    let mut states = vec![State::New; loads.len()];
    for first in 0..loads.len() {
        // The files that are loading, each with the loads that it has yet to do.
        let mut path = vec![(first, loads[first].iter())];
        while let Some((file, rest)) = path.last_mut() {
            states[*file] = State::Loading;
            match rest.find(|(_, named)| states[*named] != State::Done) {
                Some(&(span, named)) if states[named] == State::Loading => return Some(span),
                Some(&(_, named)) => path.push((named, loads[named].iter())),
                None => {
                    states[*file] = State::Done;
                    path.pop();
                }
            }
        }
    }
    None
}
