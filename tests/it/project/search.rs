//! Which files a search of folders takes in.

use crate::support::{Run, folder, stc};

/// `fmt --check` lists each source that it finds with this text.
const UNTIDY: &str = "x=1";

/// The sources that are found in `named`, as seen from the folder `p`.
fn found(named: &str, files: &[(&str, &str)]) -> String {
    let sources = [("p/src/a.stc", UNTIDY), ("p/src/lib/b.stc", UNTIDY)];
    let place = folder(&[&sources, files].concat());
    let ran = stc(&["fmt", "--check", named]).current_dir(place.path().join("p")).run();
    ran.out.replace("src/", "").replace('\n', " ")
}

#[test]
fn ignore_files_count_from_the_repository_or_the_project_down() {
    let (repository, project) = (("p/.git/HEAD", ""), ("p/stc.toml", ""));
    for (files, expected) in [
        (&[repository, (".gitignore", "lib")][..], "a.stc lib/b.stc "),
        (&[("p/.git", "gitdir: elsewhere"), (".gitignore", "lib")], "a.stc lib/b.stc "),
        (&[project, (".gitignore", "lib")], "a.stc lib/b.stc "),
        (&[(".gitignore", "lib")], "a.stc lib/b.stc "),
        (&[("p/src/lib/.git/HEAD", ""), ("p/.gitignore", "b.stc")], "a.stc lib/b.stc "),
        (&[repository, ("p/.ignore", "lib")], "a.stc lib/b.stc "),
        (&[(".git/HEAD", ""), project, (".gitignore", "*")], "a.stc lib/b.stc "),
        (&[("p/.gitignore", "*.stc"), ("p/src/lib/.gitignore", "!b.stc")], "lib/b.stc "),
        (&[(".git/HEAD", ""), project, (".gitignore", "lib")], "a.stc "),
        (&[repository, ("p/.git/info/exclude", "/src/lib/")], "a.stc "),
        (&[project, ("p/.gitignore", "\u{feff}/src/lib\r\n")], "a.stc "),
        (&[("p/.gitignore", "lib"), ("p/src/.hidden/c.stc", UNTIDY)], "a.stc "),
    ] {
        for named in [".", "src"] {
            assert_eq!(found(named, files), expected, "{named} with {files:?}");
        }
    }
}

#[test]
fn a_folder_that_is_named_is_searched_though_it_is_ignored() {
    assert_eq!(found("src/lib", &[("p/.gitignore", "src/**")]), "lib/b.stc ");
}

#[test]
fn an_inner_project_is_taken_in_with_a_word() {
    let place = folder(&[
        ("stc.toml", ""),
        ("a.stc", "A : B { }\n"),
        ("demo/stc.toml", ""),
        ("demo/src/b.stc", "B { }\n"),
    ]);
    let run = |words: &[&str]| stc(words).current_dir(&place).run();
    for command in ["check", "fmt", "build"] {
        let ran = run(&[command]);
        assert!(
            ran.status == 0 && ran.err.matches("stc: demo/stc.toml marks another").count() == 1,
            "{ran:?}"
        );
        run(&[command, "--message-format", "json"]).quiet();
    }
    assert!(place.path().join("st/B.st").exists());
    assert_eq!(run(&["check", "--deny-warnings"]).status, 0);
    run(&["check", "demo"]).quiet();
    std::fs::write(place.path().join("stc.toml"), "sources = ['a.stc', 'demo/src']").unwrap();
    run(&["check"]).quiet();
}

#[test]
fn the_project_of_the_working_directory_is_no_inner_one() {
    let place = folder(&[("here/stc.toml", ""), ("there/stc.toml", ""), ("there/a.stc", "A { }")]);
    stc(&["check", "../there"]).current_dir(place.path().join("here")).run().quiet();
}

#[test]
#[ignore = "needs gst"]
fn running_and_testing_say_the_word_too() {
    let place =
        folder(&[("stc.toml", ""), ("demo/stc.toml", ""), ("demo/a.stc", "T : TestCase { testA { } }")]);
    for command in ["run", "test"] {
        let ran = stc(&[command]).current_dir(&place).run();
        assert!(ran.status == 0 && ran.err.contains("demo/stc.toml"), "{ran:?}");
    }
}
