//! Which of Debian's builds this machine can run, and what to do where it can run none.

use crate::failure::{Failure, Outcome};

pub struct Architecture {
    /// Debian's name for it.
    pub name: &'static str,
    pub bits: u8,
    /// The folder of its libraries, below `lib` and `usr/lib`.
    pub triplet: &'static str,
    /// The dynamic loader in that folder.
    pub loader: &'static str,
}

static I386: Architecture =
    Architecture { name: "i386", bits: 32, triplet: "i386-linux-gnu", loader: "ld-linux.so.2" };
static AMD64: Architecture =
    Architecture { name: "amd64", bits: 64, triplet: "x86_64-linux-gnu", loader: "ld-linux-x86-64.so.2" };
static ARM64: Architecture =
    Architecture { name: "arm64", bits: 64, triplet: "aarch64-linux-gnu", loader: "ld-linux-aarch64.so.1" };

pub struct Platform {
    pub native: &'static Architecture,
    /// A 32-bit architecture that the kernel usually runs too. Its gst never loses overflow.
    narrower: Option<&'static Architecture>,
}

impl Platform {
    pub fn of_this_machine() -> Outcome<Self> {
        Self::of(std::env::consts::OS, std::env::consts::ARCH)
    }

    fn of(system: &str, processor: &str) -> Outcome<Self> {
        let way = match (system, processor) {
            ("linux", "x86_64") => return Ok(Self { native: &AMD64, narrower: Some(&I386) }),
            ("linux", "x86") => return Ok(Self { native: &I386, narrower: None }),
            ("linux", "aarch64") => return Ok(Self { native: &ARM64, narrower: None }),
            ("macos", _) => "Run `brew install gnu-smalltalk`",
            _ => {
                "Install your system's package of GNU Smalltalk, or build it from gnu.org/software/smalltalk"
            }
        };
        Err(Failure::Trouble(format!(
            "`stc setup` has no Smalltalk for {system} on {processor}. {way}; stc finds `gst` on PATH. \
             For Squeak, get it from squeak.org, and set STC_SQUEAK and STC_SQUEAK_IMAGE"
        )))
    }

    /// The builds of gst to try, the best first.
    pub fn gst_builds(&self, wants_64_bits: bool) -> Outcome<Vec<&'static Architecture>> {
        let all = self.narrower.into_iter().chain([self.native]);
        let builds: Vec<_> = all.filter(|build| !wants_64_bits || build.bits == 64).collect();
        match builds.is_empty() {
            true => Err(Failure::Trouble("this is a 32-bit machine, so leave out `--64-bit`".into())),
            false => Ok(builds),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn builds(system: &str, processor: &str, wants_64_bits: bool) -> String {
        match Platform::of(system, processor).and_then(|platform| platform.gst_builds(wants_64_bits)) {
            Ok(builds) => builds.iter().map(|build| build.name).collect::<Vec<_>>().join(" "),
            Err(failure) => format!("{failure:?}"),
        }
    }

    #[test]
    fn each_machine_gets_its_builds_or_is_told_its_own_way() {
        assert_eq!(builds("linux", "x86_64", false), "i386 amd64");
        assert_eq!(builds("linux", "x86_64", true), "amd64");
        assert_eq!(builds("linux", "aarch64", false), "arm64");
        assert!(builds("linux", "x86", true).contains("32-bit machine"));
        assert!(builds("macos", "aarch64", false).contains("brew install gnu-smalltalk"));
        assert!(builds("freebsd", "x86_64", false).contains("freebsd on x86_64. Install your system's"));
    }
}
