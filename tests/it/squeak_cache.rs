//! The prepared copy of a Squeak image, and loads that take long.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{Run, folder, squeak_image, stc};

/// A folder with an image and a cache of its own.
struct Place(TempDir);

impl Place {
    fn new() -> Self {
        let place = Self(folder(&[]));
        for extension in ["image", "changes"] {
            let copy = place.0.path().join("own").with_extension(extension);
            fs::copy(squeak_image().with_extension(extension), copy).unwrap();
        }
        symlink(squeak_image().with_file_name("EtoysV5.stc"), place.0.path().join("EtoysV5.stc")).unwrap();
        place
    }

    fn command(&self, source: &str) -> Command {
        let mut command = stc(&["run", "--to", "squeak", "--image", "own.image", "-e", source]);
        command.current_dir(&self.0).env("XDG_CACHE_HOME", self.0.path().join("cache"));
        command
    }

    #[track_caller]
    fn assert_runs(&self) {
        assert_eq!(self.command("6.factorial.postln").run().quiet(), "720\n");
    }

    /// The one file in the cache, and its inode.
    #[track_caller]
    fn entry(&self) -> (PathBuf, u64) {
        let entries: Vec<_> = fs::read_dir(self.0.path().join("cache/stc/squeak")).unwrap().collect();
        let [Ok(entry)] = &entries[..] else { panic!("{entries:?}") };
        (entry.path(), entry.metadata().unwrap().ino())
    }
}

#[test]
#[ignore = "needs Squeak"]
fn later_runs_start_from_the_prepared_copy_and_see_nothing_of_earlier_ones() {
    let place = Place::new();
    let source = r#"Smalltalk.includesKey(\Left).postln; Smalltalk[\Left] = 1; Smalltalk.arguments.first.postln;
        World.doOneCycleNow; Object.sourceCodeAt(\yourself).asString.first.postln;
        FileStream.forceNewFileNamed(Smalltalk.arguments.first).close"#;
    let mut entries = Vec::new();
    for name in ["first", "second"] {
        assert_eq!(place.command(source).args(["--", name]).run().quiet(), format!("false\n{name}\ny\n"));
        assert!(place.0.path().join(name).exists());
        entries.push(place.entry());
    }
    assert_eq!(entries[0], entries[1]);
    assert!(fs::metadata(&entries[0].0).unwrap().len() > 10_000_000);
    for extension in ["image", "changes"] {
        let [copy, original] =
            [place.0.path().join("own"), squeak_image()].map(|path| path.with_extension(extension));
        assert!(fs::read(copy).unwrap() == fs::read(original).unwrap());
    }
}

#[test]
#[ignore = "needs Squeak"]
fn the_copy_is_made_again_when_the_image_changes_or_the_copy_is_damaged() {
    let place = Place::new();
    place.assert_runs();
    let (first, _) = place.entry();
    // The image keeps its size and its time, and one of its strings changes.
    let path = place.0.path().join("own.image");
    let (mut image, time) = (fs::read(&path).unwrap(), fs::metadata(&path).unwrap().modified().unwrap());
    let places: Vec<usize> = memchr::memmem::find_iter(&image, b"this collection is empty").collect();
    places.into_iter().for_each(|at| image[at] = b'T');
    fs::write(&path, image).unwrap();
    fs::File::open(&path).unwrap().set_modified(time).unwrap();
    assert!(
        place
            .command("OrderedCollection.new.removeFirst")
            .run()
            .failed(1)
            .contains("This collection is empty")
    );

    let (second, _) = place.entry();
    assert_ne!(first, second);
    let mut stored = fs::read(&second).unwrap();
    stored[100_000..200_000].fill(0);
    fs::write(&second, &stored).unwrap();
    place.assert_runs();
    assert!(fs::read(place.entry().0).unwrap() != stored);
}

#[test]
#[ignore = "needs Squeak"]
fn another_stc_makes_its_own_copy() {
    let place = Place::new();
    let (program, usual) = (place.0.path().join("stc"), place.command("1"));
    let entries = [0, 1].map(|_| {
        // Copied by another process, the file is not open for writing in a child of this one.
        let copied = Command::new("cp").arg(env!("CARGO_BIN_EXE_stc")).arg(&program).status().unwrap();
        assert!(copied.success());
        let variables = usual.get_envs().filter_map(|(name, value)| Some((name, value?)));
        Command::new(&program).args(usual.get_args()).envs(variables).current_dir(&place.0).run().quiet();
        place.entry().0
    });
    assert_ne!(entries[0], entries[1]);
}

#[test]
#[ignore = "needs Squeak"]
fn a_program_runs_without_a_cache_and_when_the_prepared_copy_does_not_start() {
    let place = Place::new();
    assert_eq!(place.command("1.postln").env("XDG_CACHE_HOME", "/dev/null").run().quiet(), "1\n");

    let launcher = "echo >>starts; cmp -s own.image \"$3\" && exec squeak \"$@\"";
    fs::write(place.0.path().join("launcher"), launcher).unwrap();
    // The second run tries the copy and falls back, and the third knows better.
    for starts in [1, 3, 4] {
        assert_eq!(place.command("1.postln").env("STC_SQUEAK", "sh launcher").run().quiet(), "1\n");
        assert_eq!(fs::read(place.0.path().join("starts")).unwrap().len(), starts);
    }
}

#[test]
#[ignore = "needs gst and Squeak"]
fn a_slow_load_says_so_and_is_no_timeout() {
    let source = "T : TestCase { classvar slow = Delay.forSeconds(11).wait; testA { } } 1.postln";
    let place = folder(&[]);
    std::thread::scope(|scope| {
        for (target, words) in ["gst", "squeak"]
            .into_iter()
            .flat_map(|target| [(target, &["test", "--timeout", "5"][..]), (target, &["run"])])
        {
            let place = &place;
            scope.spawn(move || {
                // Only `stc test` brings Etoys a TestCase.
                let source = if words == ["run"] { source.replace(": TestCase", "") } else { source.into() };
                let name = format!("{target}-{}.stc", words[0]);
                fs::write(place.path().join(&name), source).unwrap();
                let ran = stc(words).args([&name, "--to", target]).current_dir(place).run();
                assert_eq!(
                    (ran.status, ran.err),
                    (0, format!("Still loading the program into {target}...\n"))
                );
            });
        }
    });
}
