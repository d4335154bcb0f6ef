//! Runs `stc`, and runs its output on the real systems.

pub mod client;
pub mod generator;
pub mod mirror;
pub mod reader;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use c_smalltalk::{Format, Options, Source, Target};
use tempfile::TempDir;

pub fn root(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

/// The files of a folder of the project with some extension, in order.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(root("").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

/// A new folder that holds `files`.
pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

pub fn squeak_image() -> PathBuf {
    env::var_os("STC_SQUEAK_IMAGE")
        .map_or_else(|| root(".tools/smalltalks/usr/share/etoys/etoys.image"), PathBuf::from)
}

/// A command that finds the `stc` under test and what `scripts/setup` has fetched.
pub fn tool(program: &str) -> Command {
    let own = Path::new(env!("CARGO_BIN_EXE_stc")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap();
    let folders =
        [own, root(".tools/bin"), root(".tools/python/bin")].into_iter().chain(env::split_paths(&path));
    let mut command = Command::new(program);
    command
        .env("PATH", env::join_paths(folders).unwrap())
        .env("STC_SQUEAK_IMAGE", squeak_image())
        .env("SQUEAK_SECUREDIR", root(".tools/etoys-key"))
        .env_remove("NO_COLOR");
    command.envs(
        ["XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"].map(|name| (name, env!("CARGO_TARGET_TMPDIR"))),
    );
    command
}

pub fn stc(arguments: &[&str]) -> Command {
    let mut command = tool("stc");
    command.args(arguments);
    command
}

/// The builds of gst that `scripts/setup` gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gst {
    /// That of `stc setup`. It is the `gst` on the tests' PATH.
    Sound,
    /// Debian's 64-bit one as it comes, which loses the overflow of products.
    Faulty,
}

pub const GSTS: [Gst; 2] = [Gst::Sound, Gst::Faulty];

impl Gst {
    pub fn launcher(self) -> PathBuf {
        if self == Self::Sound { "gst".into() } else { root(".tools/faulty/bin/gst") }
    }

    /// An `stc` that runs programs on this gst.
    pub fn stc(self, arguments: &[&str]) -> Command {
        let mut command = stc(arguments);
        command.env("STC_GST", self.launcher());
        command
    }

    pub fn is_32_bit(self) -> bool {
        tool(self.launcher().to_str().unwrap()).arg("-q").feed("CSymbols.CLongSize printNl").quiet() == "4\n"
    }
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// The output of a run that must have gone without a complaint.
    #[track_caller]
    pub fn quiet(self) -> String {
        // A busy machine may make any load slow enough for this notice.
        assert!(
            self.status == 0 && self.err.lines().all(|line| line.starts_with("Still loading")),
            "{self:#?}"
        );
        self.out
    }

    /// The standard error of a run that must have failed with `status` and no output.
    #[track_caller]
    pub fn failed(self, status: i32) -> String {
        assert!(self.status == status && self.out.is_empty(), "{self:#?}");
        self.err
    }
}

/// Waits for up to two minutes until `test` answers something.
#[track_caller]
pub fn wait_for<T>(mut test: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = test() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "waited in vain");
        thread::sleep(Duration::from_millis(2));
    }
}

/// A child that is killed if a test fails before it has ended.
pub struct Running(pub std::process::Child);

impl Running {
    pub fn status(&mut self) -> i32 {
        wait_for(|| self.0.try_wait().unwrap()).code().unwrap_or(-1)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

pub trait Run {
    fn feed(&mut self, input: impl AsRef<[u8]>) -> Ran;

    fn run(&mut self) -> Ran {
        self.feed("")
    }
}

impl Run for Command {
    fn feed(&mut self, input: impl AsRef<[u8]>) -> Ran {
        let place = TempDir::new().unwrap();
        let [out, err] = ["out", "err"].map(|name| place.path().join(name));
        let spawned = self
            .stdin(Stdio::piped())
            .stdout(fs::File::create(&out).unwrap())
            .stderr(fs::File::create(&err).unwrap())
            .spawn();
        let mut child = Running(
            spawned.unwrap_or_else(|error| panic!("{:?}: {error}; run scripts/setup", self.get_program())),
        );
        let (mut stdin, input) = (child.0.stdin.take().unwrap(), input.as_ref().to_vec());
        thread::spawn(move || stdin.write_all(&input));
        let status = child.status();
        let [out, err] =
            [out, err].map(|path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned());
        Ran { status, out, err }
    }
}

/// A target and a format that can be run here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Gst,
    GstChunk,
    Squeak,
    Node,
    Guile,
}

pub const SMALLTALKS: [System; 3] = [System::Gst, System::GstChunk, System::Squeak];

impl System {
    pub fn options(self) -> Options {
        let mut options = Options::default();
        match self {
            Self::Gst => {}
            Self::GstChunk => options.format = Some(Format::Chunk),
            Self::Squeak => options.target = Target::Squeak,
            Self::Node => options.target = Target::JavaScript,
            Self::Guile => options.target = Target::Scheme,
        }
        options
    }

    #[track_caller]
    pub fn translate(self, source: &str) -> String {
        translate(source, &self.options())
    }

    /// The translation of `source`, and the one with `--direct` if that is another.
    #[track_caller]
    pub fn both_ways(self, source: &str) -> Vec<String> {
        let mut direct = self.options();
        direct.direct = true;
        let mut both = vec![self.translate(source), translate(source, &direct)];
        both.dedup();
        both
    }

    /// What the translation of `source` prints.
    #[track_caller]
    pub fn run(self, source: &str) -> String {
        self.load(&self.translate(source))
    }

    /// What code for this system prints, loaded as a user would load it.
    #[track_caller]
    pub fn load(self, code: &str) -> String {
        self.start(code).quiet()
    }

    /// The same, followed by any complaints.
    pub fn attempt(self, code: &str) -> String {
        let Ran { status, out, err } = self.start(code);
        if status == 0 { out + &err } else { format!("{out}{err}status {status}") }
    }

    fn start(self, code: &str) -> Ran {
        let place = folder(&[("program", code)]);
        match self {
            Self::Gst | Self::GstChunk => {
                let ran = tool("gst").args(["-q", "-g"]).feed(code);
                Ran { out: ran.out.replace("Loading package SUnit\n", ""), ..ran }
            }
            Self::Squeak => Ran { status: 0, out: file_in(place.path(), &["program"]), err: String::new() },
            Self::Node => tool("node").feed(code),
            Self::Guile => {
                tool("guile").args(["--no-auto-compile", "-s"]).arg(place.path().join("program")).run()
            }
        }
    }
}

#[track_caller]
pub fn translate(source: &str, options: &Options) -> String {
    match c_smalltalk::translate(&[Source::new("test.stc", source)], options) {
        Ok(translation) => translation.text().into(),
        Err(error) => panic!("{error}\nin\n{source}"),
    }
}

/// The Transcript of a stock Squeak that files in some files below `place`.
#[track_caller]
pub fn file_in(place: &Path, names: &[&str]) -> String {
    let names: Vec<_> = names.iter().map(|name| format!("'{name}'")).collect();
    fs::write(place.join("file_in.st"), include_str!("file_in.st").replace("NAMES", &names.join(" ")))
        .unwrap();
    start_squeak(place, "file_in.st");
    read(place.join("transcript"))
}

/// Runs a copy of the stock Squeak in `place` until the `script` below that ends it.
#[track_caller]
pub fn start_squeak(place: &Path, script: &str) {
    let image = squeak_image();
    for entry in fs::read_dir(image.parent().unwrap())
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        fs::copy(entry.path(), place.join(entry.file_name())).unwrap();
    }
    let mut squeak = tool("squeak");
    squeak
        .args(["-vm-display-null", "-vm-sound-null"])
        .arg(image.file_name().unwrap())
        .arg(place.join(script));
    squeak.current_dir(place).env("SQUEAK_USERDIR", place).run().quiet();
}
