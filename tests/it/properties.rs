//! What holds for every program, tried on generated ones with fixed seeds.

use c_smalltalk::{Format, Options, Source, Target};
use fastrand::Rng;

use crate::support::generator::{Features, Program};
use crate::support::{SMALLTALKS, System, files, read, reader, translate};

const CLASS_FREE: Features =
    Features { closures: true, smalltalk: false, numbers: false, files: false, namespaces: false };

/// `marked` with random gaps, and how many numbered comments are among them.
fn scatter(marked: &str, rng: &mut Rng) -> (String, usize) {
    let (mut text, mut comments) = (String::new(), 0);
    for character in marked.chars() {
        let gaps: &[&str] = match character {
            ' ' => &[
                " ",
                " ",
                "\t",
                "\n",
                "\r\n  ",
                "\u{a0}",
                " /* <N> */ ",
                " // <N> \"!\n",
                " /* <N>\n /* ' */ */ ",
            ],
            '§' => &["", "", " ", " /* <N> */ "],
            _ => {
                text.push(character);
                continue;
            }
        };
        let gap = rng.choice(gaps).unwrap();
        text += &gap.replace('N', &comments.to_string());
        comments += usize::from(gap.contains('N'));
    }
    (text, comments)
}

fn assert_keeps_comments(source: &str, comments: usize, options: &Options) -> String {
    let output = translate(source, options);
    for number in 0..comments {
        assert_eq!(
            output.matches(&format!("<{number}>")).count(),
            1,
            "comment {number} of\n{source}\nin\n{output}"
        );
    }
    output
}

#[test]
fn layout_and_comments_do_not_change_the_tree() {
    let mut rng = Rng::with_seed(1);
    for seed in 0..200 {
        let program = Program::new(seed, CLASS_FREE);
        let mut options = Options::default();
        options.prelude = false;
        let (plain, needless) = reader::read(&translate(&program.source(), &options));
        assert_eq!(needless, 0, "needless parentheses for\n{}", program.source());

        let (source, comments) = scatter(&program.marked(), &mut rng);
        options.width = rng.usize(1..200);
        assert_eq!(
            reader::read(&assert_keeps_comments(&source, comments, &options)).0,
            plain,
            "for\n{source}"
        );
    }
}

#[test]
fn every_comment_in_a_class_reaches_the_output() {
    let marked = " Shape : Base§{ classvar < n = #[ 1 , 2 ] , m ; var <> a = ( k: [ ] ) , b ; \
        * new { ^ super . new§( ) . a§( 1 ) } + { | o | ^ a§[ o ] = 1 . to§( 2 , do: ( { | i | } ) ) } at:put: { arg k , v ; } } \
        + Shape§{ m { var t ; } } + Shape§{ } x ; ";
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let (source, comments) = scatter(marked, &mut rng);
        let mut workspace = System::Squeak.options();
        workspace.format = Some(Format::Workspace);
        for options in SMALLTALKS.map(System::options).iter().chain([&workspace]) {
            assert_keeps_comments(&source, comments, options);
        }
    }
}

#[test]
#[ignore = "needs node and Guile"]
fn comments_do_not_change_what_calls_print() {
    let mut rng = Rng::with_seed(3);
    let programs: Vec<_> = (0..20).map(|seed| Program::new(seed, CLASS_FREE)).collect();
    let (source, comments) = scatter(&programs.iter().map(Program::marked).collect::<String>(), &mut rng);
    for system in [System::Node, System::Guile] {
        let code = assert_keeps_comments(&source, comments, &system.options());
        assert_eq!(
            system.load(&code),
            programs.iter().map(|program| program.output(Default::default())).collect::<String>()
        );
    }
}

#[test]
fn damaged_programs_get_a_translation_or_diagnostics() {
    let pieces = [
        "(", ")", "[", "]", "{", "}", "#[", ";", ",", ".", ":", "^", "=", "|", "\"", "'", "$", "\\", "/*",
        "\n\n", "é", "var ", "if ", "-", "++", "..", "+ A {",
    ];
    let sources: Vec<String> = files("fixtures/programs", "stc").iter().map(read).collect();
    let (mut rng, mut refused) = (Rng::with_seed(4), 0);
    for _ in 0..3000 {
        let mut source = rng.choice(&sources).unwrap().clone();
        for _ in 0..rng.usize(1..6) {
            let start = source.floor_char_boundary(rng.usize(..source.len()));
            let end = source.floor_char_boundary(start + rng.usize(0..4));
            source.replace_range(start..end, rng.choice(pieces).unwrap());
        }
        let mut options = Options::default();
        options.target = rng.choice([Target::Gst, Target::Squeak, Target::Pharo, Target::Scheme]).unwrap();
        if let Err(c_smalltalk::Error::Program(diagnostics)) =
            c_smalltalk::check(&[Source::new("damaged.stc", source)], &options)
        {
            refused += 1;
            assert!(
                diagnostics.iter().any(|diagnostic| diagnostic.severity() == c_smalltalk::Severity::Error)
            );
            for diagnostic in diagnostics {
                assert!(diagnostic.to_report(false).contains(&diagnostic.location().to_string()));
            }
        }
    }
    assert!(refused > 2000);
}

/// Texts that are full of what ends a literal, a comment or a chunk somewhere.
fn awkward_texts() -> Vec<String> {
    let pieces = [
        "!",
        "!!",
        "! !",
        "'",
        "''",
        "\"",
        "\\",
        "$",
        "#",
        "[",
        "]",
        "]style[",
        ".",
        "^",
        "_",
        "|",
        "%s",
        "|#",
        ";",
        "coding: latin-1",
        " ",
        "\n",
        "\t",
        "a",
        "é",
        "世",
        "😀",
        "\u{2028}",
        "\u{1b}",
    ];
    let mut rng = Rng::with_seed(5);
    let random = (0..40).map(|_| (0..rng.usize(0..7)).map(|_| rng.choice(pieces).unwrap()).collect());
    pieces.iter().map(|&piece| piece.into()).chain(random).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn assert_text_arrives(system: System) {
    let (mut source, mut expected) = (String::new(), String::new());
    for (index, text) in awkward_texts().iter().enumerate() {
        let symbol = text.replace('\'', "");
        source += &format!(
            "/* {text} */ {}.postln; // {}\n'{symbol}'.postln;\n",
            quoted(text),
            text.replace('\n', " ")
        );
        expected += &format!("{text}\n{symbol}\n");
        if let Some(character) = text.chars().next() {
            source += &format!(
                "${0}.postln; #[${0}][1].postln;\n",
                if character == '\\' { "\\\\".into() } else { character.to_string() }
            );
            expected += &format!("{character}\n{character}\n");
        }
        if SMALLTALKS.contains(&system) && !text.trim().is_empty() {
            source += &format!(
                "/* {text} */\nHolder{index} {{ /* {text} */ text {{ ^{} /* {text} */ }} }}\n",
                quoted(text)
            );
            source += &format!(
                "Holder{index}.new.text.postln; Holder{index}.comment.asString.includes($!).postln;\n"
            );
            expected += &format!("{text}\n{}\n", text.contains('!'));
        }
    }
    assert_eq!(system.run(&source), expected, "on {system:?}");
}

#[test]
#[ignore = "needs gst and Squeak"]
fn any_text_arrives_unchanged_in_smalltalk() {
    SMALLTALKS.into_iter().for_each(assert_text_arrives);
}

#[test]
#[ignore = "needs node and Guile"]
fn any_text_arrives_unchanged_in_node_and_guile() {
    [System::Node, System::Guile].into_iter().for_each(assert_text_arrives);
}

/// All but white space and separators.
fn substance(source: &str) -> String {
    source.replace(|c: char| c.is_whitespace() || c == ';' || c == ',', "")
}

#[test]
fn formatting_keeps_the_translation_and_every_comment_in_its_place() {
    let comment = regex::Regex::new(r#"\$.|'[^']*'|("[^"]*")"#).unwrap();
    let code = |source: &str| {
        let kept = |found: &regex::Captures| {
            if found.get(1).is_some() { String::new() } else { found[0].to_owned() }
        };
        comment.replace_all(&System::Gst.translate(source), kept).replace(char::is_whitespace, "")
    };
    let (mut rng, mut sources) = (Rng::with_seed(4), Vec::new());
    for seed in 0..150 {
        let program = Program::new(seed, Features::of(System::Gst));
        sources.extend([program.source(), scatter(&program.marked(), &mut rng).0]);
    }
    for file in ["run.txt", "run-faults.txt", "run-names.txt", "run-whole.txt"] {
        let cases = read(crate::support::root("fixtures/cases").join(file));
        let case =
            |text: &str| text.split_once('\n').unwrap().1.split_once("\n>>>\n").unwrap().0.to_owned() + "\n";
        sources.extend(cases.split("\n### ").skip(1).map(case));
    }
    for source in sources {
        let tidy = crate::format::formatted(&source);
        assert_eq!(substance(&tidy), substance(&source), "for\n{source}");
        assert_eq!(crate::format::formatted(&tidy), tidy, "for\n{source}");
        assert!(code(&tidy) == code(&source), "for\n{source}");
    }
}
