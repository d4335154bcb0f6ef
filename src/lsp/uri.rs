//! From a URI to the file that it names, and back.
//!
//! The server knows a file by its *name*: its real path, which is the same however its URI is spelled and
//! whichever links that goes through. What is no file of this machine has its URI as its name.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The path as a `file:` URI spells it, if that is an absolute one which this machine can open.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let mut parts =
        path.strip_prefix('/')?.split('/').map(|part| percent_decode_str(part).collect::<Vec<u8>>());
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    let root = match (cfg!(windows), is_local) {
        (false, true) => "/".into(),
        (false, false) => return None,
        // The first part is a drive, or a share.
        (true, true) => format!("{}\\", String::from_utf8(parts.next()?).ok()?),
        (true, false) => format!("\\\\{host}\\{}\\", String::from_utf8(parts.next()?).ok()?),
    };
    parts.try_fold(PathBuf::from(root), joined).filter(|path| path.is_absolute())
}

/// A name that is not UTF-8 has no portable conversion, so it is looked for in its folder.
fn joined(folder: PathBuf, name: Vec<u8>) -> Option<PathBuf> {
    match std::str::from_utf8(&name) {
        Ok(name) => (!name.contains(std::path::is_separator)).then(|| folder.join(name)),
        Err(_) => {
            let mut entries = folder.read_dir().ok()?.flatten();
            entries.find(|entry| entry.file_name().as_encoded_bytes() == name).map(|entry| entry.path())
        }
    }
}

/// `path` without links, `.` and `..`, even if it or some folders above it are not there yet.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        path.components().fold(PathBuf::new(), |mut real, part| {
            if part == Component::ParentDir {
                real.pop();
            } else {
                real.push(part);
            }
            real.canonicalize().unwrap_or(real)
        })
    })
}

/// The name of the file with this real path.
pub fn name_of_path(path: &Path) -> String {
    path.to_str().map_or_else(|| spelled(path), String::from)
}

pub fn name_of_uri(uri: &str) -> String {
    match path_of(uri) {
        Some(path) => name_of_path(&real_path(&path)),
        None => percent_decode_str(uri).decode_utf8().map_or_else(|_| uri.into(), String::from),
    }
}

fn spelled(path: &Path) -> String {
    if cfg!(windows) {
        let path = path.to_string_lossy().replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
        let start = if path.starts_with("//") { "file:" } else { "file:///" };
        format!("{start}{}", percent_encode(path.as_bytes(), ESCAPED_IN_PATH))
    } else {
        format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED_IN_PATH))
    }
}

/// A folder that the editor has open.
pub struct Folder {
    pub real: PathBuf,
    /// The way to it that the editor takes, which may go through links.
    shown: PathBuf,
}

impl Folder {
    pub fn at(shown: PathBuf) -> Self {
        Self { real: real_path(&shown), shown }
    }

    /// Asks the disk again which folder it is, since a link may lead elsewhere by now.
    pub fn identify(&mut self) {
        self.real = real_path(&self.shown);
    }
}

/// The URI of a file that is not open. It goes through the editor's own folder, so that the editor does
/// not take the file for a second one.
pub fn uri_of(name: &str, folders: &[Folder]) -> Option<Uri> {
    let path = if Path::new(name).is_absolute() { name.into() } else { path_of(name)? };
    let inside = folders.iter().filter_map(|folder| Some((folder, path.strip_prefix(&folder.real).ok()?)));
    let shown =
        inside.min_by_key(|(_, rest)| rest.as_os_str().len()).map(|(folder, rest)| folder.shown.join(rest));
    spelled(&shown.unwrap_or(path)).parse().ok()
}

/// Some editors leave in a URI what it may not hold.
pub fn escaped(uri: &str) -> String {
    let starts_escape =
        |rest: &str| rest.get(1..3).is_some_and(|hex| hex.bytes().all(|it| it.is_ascii_hexdigit()));
    let mut result = String::new();
    for (at, letter) in uri.char_indices() {
        match letter {
            '%' if starts_escape(&uri[at..]) => result.push(letter),
            '%' | ' ' | '"' | '#' | '<' | '>' | '[' | ']' | '\\' | '^' | '`' | '{' | '|' | '}' => {
                result += percent_encoding::percent_encode_byte(letter as u8)
            }
            _ => result.extend(percent_encode(letter.encode_utf8(&mut [0; 4]).as_bytes(), CONTROLS)),
        }
    }
    result
}
