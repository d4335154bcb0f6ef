//! Smalltalk that corrects the numbers of a gst from inside. Each file says which faults it is for.
//!
//! Every gst that stc starts runs `load.st` first, which finds out what that gst needs. So nothing is
//! remembered about a gst, and nothing can go stale. `stc setup` saves its image with the patches in it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::failure::{Outcome, trouble};

const FILES: [(&str, &str); 4] = [
    ("load.st", include_str!("load.st")),
    ("overflow.st", include_str!("overflow.st")),
    ("arithmetic.st", include_str!("arithmetic.st")),
    ("floats.st", include_str!("floats.st")),
];

/// Makes `folder` with the patches in it, and answers the file to put on gst's command line.
pub fn write_into(folder: &Path) -> Outcome<PathBuf> {
    fs::create_dir(folder)
        .and_then(|()| FILES.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text)))
        .map_err(|error| trouble("write", folder, &error))?;
    Ok(folder.join("load.st"))
}
