//! The shell scripts that start an unpacked program with its own libraries.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::platform::Architecture;

const HEADING: &str = "#!/bin/sh\n# `stc setup` wrote this.\n";
/// How the launchers of earlier releases start.
const EARLIER_HEADING: &str = "#!/bin/sh\nexport LD_LIBRARY_PATH='";

pub struct Launcher {
    pub name: &'static str,
    text: Vec<u8>,
}

impl Launcher {
    /// In `body`, `$root` is the folder of the unpacked packages.
    pub fn new(name: &'static str, root: &Path, body: &str) -> Self {
        let pieces: Vec<&[u8]> = root.as_os_str().as_bytes().split(|&byte| byte == b'\'').collect();
        let quoted = pieces.join(&br"'\''"[..]);
        Self { name, text: [HEADING.as_bytes(), b"root='", &quoted, b"'\n", body.as_bytes()].concat() }
    }

    pub fn is_at(&self, path: &Path) -> bool {
        fs::read(path).is_ok_and(|text| text == self.text)
    }

    pub fn write_to(&self, path: &Path) -> io::Result<()> {
        fs::write(path, &self.text)?;
        fs::set_permissions(path, fs::Permissions::from_mode(0o755))
    }
}

pub fn is_from_stc(path: &Path) -> bool {
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
    [HEADING, EARLIER_HEADING].iter().any(|heading| start.starts_with(heading.as_bytes()))
}

/// The unpacked libraries, as a quoted search path for a program that lies `depth` folders below the root.
/// The loader fills in `$ORIGIN`, and would misread a `$` or a `;` in the root's own name.
pub fn library_path(architecture: &Architecture, depth: usize) -> String {
    let (root, triplet) = (format!("$ORIGIN{}", "/..".repeat(depth)), architecture.triplet);
    format!("'{root}/usr/lib:{root}/usr/lib/{triplet}:{root}/lib/{triplet}'")
}

/// The start of a command that runs a program of `usr/bin` on the unpacked C library.
pub fn with_own_loader(architecture: &Architecture, program: &str) -> String {
    let Architecture { triplet, loader, .. } = architecture;
    let libraries = library_path(architecture, 2);
    format!(
        "exec \"$root/lib/{triplet}/{loader}\" \\\n  --library-path {libraries} \\\n  \"$root/usr/bin/{program}\""
    )
}
