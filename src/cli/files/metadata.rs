//! What a file has beside its contents: hard links, an owner, permissions and extended attributes.

pub use platform::{carry_over, make_private};

#[cfg(unix)]
mod platform {
    use std::collections::BTreeMap;
    use std::ffi::OsString;
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

    use xattr::FileExt;

    pub fn make_private(options: &mut OpenOptions) {
        options.mode(0o600);
    }

    /// Gives `new` the metadata of `old`. Answers whether it can now replace `old` with nothing lost.
    pub fn carry_over(old: &File, new: &File) -> bool {
        try_carry_over(old, new).unwrap_or(false)
    }

    fn try_carry_over(old: &File, new: &File) -> io::Result<bool> {
        let (wanted, actual) = (old.metadata()?, new.metadata()?);
        if wanted.nlink() > 1 {
            return Ok(false);
        }
        if (wanted.uid(), wanted.gid()) != (actual.uid(), actual.gid()) {
            fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
        }
        let (wanted_attributes, inherited) = (attributes(old)?, attributes(new)?);
        for name in inherited.keys().filter(|name| !wanted_attributes.contains_key(*name)) {
            new.remove_xattr(name)?;
        }
        for (name, value) in &wanted_attributes {
            if inherited.get(name) != Some(value) {
                new.set_xattr(name, value)?;
            }
        }
        // The mode comes last, since a change of owner clears some of its bits.
        new.set_permissions(wanted.permissions())?;
        Ok(new.metadata()?.mode() == wanted.mode())
    }

    /// The extended attributes, which on Linux include the access control list.
    fn attributes(file: &File) -> io::Result<BTreeMap<OsString, Vec<u8>>> {
        // A file system that cannot list attributes has none.
        let names = file.list_xattr().into_iter().flatten();
        names.map(|name| Ok((name.clone(), file.get_xattr(name)?.unwrap_or_default()))).collect()
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::{File, OpenOptions};

    pub fn make_private(_: &mut OpenOptions) {}

    /// Links and access lists cannot be seen from here, so only overwriting in place surely keeps them.
    pub fn carry_over(_: &File, _: &File) -> bool {
        false
    }
}
