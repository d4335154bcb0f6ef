//! The Debian packages that stc knows by their checksums, and how to unpack one.
//!
//! With the checksums in stc itself, no mirror has to be trusted, and neither gpg nor Debian's keys are needed.

use std::io::{self, Read};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::failure::{Failure, Outcome, trouble};
use crate::host::process::Events;

#[derive(Clone, Copy)]
pub struct Package {
    /// Below the root of a mirror.
    pub path: &'static str,
    pub size: u64,
    sha256: &'static str,
}

impl Package {
    pub fn find(name: &str, architecture: &str) -> Outcome<Self> {
        let is_wanted = |package: &Self| {
            let parts: Vec<&str> = package.file_name().trim_end_matches(".deb").split('_').collect();
            matches!(parts[..], [its_name, _, build] if its_name == name && [architecture, "all"].contains(&build))
        };
        let found = include_str!("packages.txt").lines().filter_map(Self::parse).find(is_wanted);
        found.ok_or_else(|| Failure::Trouble(format!("stc knows no package {name} for {architecture}")))
    }

    fn parse(line: &'static str) -> Option<Self> {
        let [sha256, size, path] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Self { path, size: size.parse().ok()?, sha256 })
    }

    pub fn file_name(&self) -> &'static str {
        self.path.rsplit('/').next().unwrap_or(self.path)
    }

    pub fn is_genuine(&self, archive: &[u8]) -> bool {
        Sha256::digest(archive).iter().map(|byte| format!("{byte:02x}")).collect::<String>() == self.sha256
    }

    /// Unpacks the files of a genuine `archive` into `root`.
    pub fn unpack(&self, archive: &[u8], root: &Path, events: &Events) -> Outcome {
        let failure = |error| trouble(&format!("unpack {} into", self.file_name()), root, &error);
        let data = data_of(archive).map_err(failure)?;
        let mut files = tar::Archive::new(lzma_rust2::XzReader::new(&data[..], false));
        for file in files.entries().map_err(failure)? {
            events.check_for_signal()?;
            file.and_then(|mut file| file.unpack_in(root)).map_err(failure)?;
        }
        Ok(())
    }
}

/// The member of a `.deb` that holds its files.
fn data_of(archive: &[u8]) -> io::Result<Vec<u8>> {
    let (mut members, mut data) = (ar::Archive::new(archive), Vec::new());
    while let Some(mut member) = members.next_entry().transpose()? {
        if member.header().identifier() == b"data.tar.xz" {
            member.read_to_end(&mut data)?;
        }
    }
    Ok(data)
}
