//! Other people's code, which comes with gst and Squeak, goes to C-Smalltalk and back.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex::Regex;
use tempfile::TempDir;

use crate::support::{Run, System, files, folder, read, root, start_squeak, stc, tool};

/// The folder of gst's kernel and packages.
fn library() -> PathBuf {
    let kernel = tool("gst").arg("-q").feed("Directory kernel asString displayNl").quiet();
    Path::new(kernel.trim()).parent().unwrap().to_owned()
}

/// The tests' own `gst` names its kernel, which can be done only once. This one has no launcher.
fn bare_gst() -> Command {
    let usr = root(".tools/faulty/smalltalks/usr");
    if !usr.join("bin/gst").exists() {
        return tool("gst");
    }
    let mut command = tool(usr.join("bin/gst").to_str().unwrap());
    let machine = format!("lib/{}-linux-gnu", std::env::consts::ARCH);
    let libraries = [usr.join("lib"), usr.join(&machine), usr.with_file_name(&machine)];
    command.env("LD_LIBRARY_PATH", std::env::join_paths(libraries).unwrap());
    command
}

/// The faults that `scripts/round_trip.py` finds, and how many methods came back the same.
fn round_trip(originals: &Path, translations: &Path) -> (Vec<String>, usize) {
    let ran =
        tool("python3").arg("-B").arg(root("scripts/round_trip.py")).args([originals, translations]).run();
    assert_eq!(ran.err, "");
    let lines: Vec<&str> = ran.out.lines().collect();
    let faults = lines[1..lines.len() - 1].iter().map(|line| line.replace(originals.to_str().unwrap(), ""));
    (faults.collect(), lines[lines.len() - 1].split(' ').next().unwrap().parse().unwrap())
}

/// What `code` prints on an image that gst builds from the kernel in `place`.
fn on_image(place: &Path, code: &str) -> String {
    let gst = || {
        let mut command = bare_gst();
        command
            .args(["-q", "-g", "--kernel-directory"])
            .arg(place.join("kernel"))
            .arg("-I")
            .arg(place.join("gst.im"));
        command.current_dir(place);
        command
    };
    if !place.join("gst.im").exists() {
        assert_eq!(gst().arg("-i").run().quiet(), "");
    }
    let ran = gst().feed(code);
    ran.out + &ran.err
}

#[test]
#[ignore = "needs gst and Python"]
fn gst_builds_its_image_from_a_kernel_that_has_been_c_smalltalk() {
    let (library, place) = (library(), folder(&[]));
    let (faults, same) = round_trip(&library.join("kernel"), &place.path().join("kernel"));
    assert!(faults.is_empty() && same > 4600, "{same} {faults:#?}");
    for name in ["packages.xml", "SUnit.star"] {
        symlink(library.join(name), place.path().join(name)).unwrap();
    }
    for path in files("fixtures/programs", "stc") {
        let printed = on_image(place.path(), &System::Gst.translate(&read(&path)));
        assert_eq!(printed.replace("Loading package SUnit\n", ""), read(path.with_extension("out")));
    }

    let imported = place.path().join("imported");
    stc(&["import", "--out-dir"]).arg(&imported).arg(library.join("kernel")).run();
    stc(&["fmt", "--check"]).arg(&imported).run().quiet();
    let (comment, start) = (Regex::new(r"(?m)^\s*//.*").unwrap(), Regex::new(r"(?m)^\t[^\s}]").unwrap());
    let with_backquotes = |path| {
        let code = comment.replace_all(&read(path), "").replace("$`", "");
        start.split(&code).filter(|member| member.contains('`')).count()
    };
    let needy: usize = files(&imported, "stc").into_iter().map(with_backquotes).sum();
    println!("{same} methods, {needy} with backquotes");
    assert!(needy * 100 < same, "{needy} of {same}");
}

const TESTED: [&str; 5] = ["Complex", "Continuations", "Magritte", "Parser", "SUnit"];

/// A folder like gst's own, whose packages hold the files in `unpacked`.
fn repacked(library: &Path, unpacked: &Path, translations: &Path) -> TempDir {
    let place = folder(&[]);
    for name in ["kernel", "packages.xml"] {
        let source = library.join(name);
        assert_eq!(tool("cp").arg("-r").arg(source).arg(place.path()).run().quiet(), "");
    }
    for package in fs::read_dir(unpacked).unwrap().map(|entry| entry.unwrap().file_name()) {
        let (own, star) =
            (place.path().join("own").join(&package), place.path().join(&package).with_extension("star"));
        fs::create_dir_all(&own).unwrap();
        for from in [unpacked, translations].map(|all| all.join(&package)).iter().filter(|from| from.exists())
        {
            tool("cp").arg("-r").arg(from.join(".")).arg(&own).run().quiet();
        }
        let contents = fs::read_dir(&own).unwrap().map(|entry| entry.unwrap().file_name());
        tool("python3")
            .args(["-m", "zipfile", "-c"])
            .arg(star)
            .args(contents)
            .current_dir(&own)
            .run()
            .quiet();
    }
    place
}

/// The counts and the names of the failed tests. Backtraces have line numbers, which a translation changes.
fn verdicts(printed: &str) -> String {
    printed
        .lines()
        .filter(|line| line.contains(" run, ") || line.contains(">>#") && !line.contains(".st:"))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
#[ignore = "needs gst and Python"]
fn the_packages_of_gst_come_back_and_pass_their_tests() {
    let (library, place) = (library(), folder(&[]));
    let [unpacked, translations] = ["unpacked", "translations"].map(|name| place.path().join(name));
    fs::create_dir(&unpacked).unwrap();
    for star in files(&library, "star") {
        tool("unzip")
            .arg("-qo")
            .arg(&star)
            .arg("-d")
            .arg(unpacked.join(star.file_stem().unwrap()))
            .run()
            .quiet();
    }
    let (faults, same) = round_trip(&unpacked, &translations);
    // It has a `$` in a name.
    assert_eq!(faults, ["/Java/java_lang_reflect_Proxy.st: not imported"]);
    assert!(same > 20_000, "{same}");

    let [before, after] = [&unpacked, &translations].map(|files| repacked(&library, &unpacked, files));
    let some_pass = Regex::new(r"[1-9]\d* pass").unwrap();
    for package in TESTED {
        let script = format!(
            "PackageLoader fileInPackage: 'SUnit'.\n(PackageLoader packageAt: '{package}') test fileIn.\n\
             (PackageLoader packageAt: '{package}') test sunitScripts do: [:each | (TestSuitesScripter run: each) printNl]"
        );
        let [one, other] = [&before, &after].map(|place| verdicts(&on_image(place.path(), &script)));
        println!("{package}: {one}");
        assert!(some_pass.is_match(&one), "{package}: {one}");
        assert_eq!(one, other, "{package}");
    }
}

/// These classes have a compiler of their own, for a grammar language.
const NOT_SMALLTALK: [&str; 5] =
    ["MMetaParser", "MMetaTokenizer", "MSExpParser", "MSExpTokenizer", "MTokenizer"];

/// It starts with an empty statement, which Squeak compiles and import drops.
const EMPTY_STATEMENT: &str = "differs: GStreamer>>initializedOk";

/// With `STC_ETOYS_SHARE=1` it takes every class.
#[test]
#[ignore = "needs Squeak"]
fn squeak_compiles_its_own_methods_to_the_same_bytecodes() {
    let share = std::env::var("STC_ETOYS_SHARE").unwrap_or("60".into());
    let file_out = include_str!("support/file_out.st").replace("SHARE.", &format!("{share}."));
    let place = folder(&[
        ("out.script", &file_out),
        ("compare.script", include_str!("support/compare.st")),
        ("back/.keep", ""),
    ]);
    start_squeak(place.path(), "out.script");
    let imported =
        stc(&["import", ".", "--out-dir", "stc", "--message-format", "short"]).current_dir(&place).run();
    for error in imported.err.lines().filter(|line| line.contains(": error: ")) {
        assert!(NOT_SMALLTALK.iter().any(|class| error.starts_with(&format!("{class}.st:"))), "{error}");
    }
    for path in files(place.path().join("stc"), "stc") {
        let back = place.path().join("back").join(path.with_extension("st").file_name().unwrap());
        let ran = stc(&["--to", "squeak", "--no-prelude", "-o"]).arg(back).arg(&path).run();
        assert_eq!(ran.status, 0, "{}", ran.err);
    }
    start_squeak(place.path(), "compare.script");
    let report = read(place.path().join("report"));
    let faults: Vec<_> = report
        .lines()
        .filter(|line| !line.starts_with("refused before") && *line != EMPTY_STATEMENT)
        .collect();
    assert!(
        matches!(faults[..], [count] if count.split(' ').next().unwrap().parse::<usize>().unwrap() > 400),
        "{report}"
    );
}
