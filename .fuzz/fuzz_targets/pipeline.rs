//! Any failure but a diagnostic is a bug. The input's length picks the language and the options.

#![no_main]

use c_smalltalk::{Diagnostic, Error, Format, Language, Options, Severity, Source, Target};

fn render(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.iter().take(8) {
        assert!(diagnostic.to_report(false).contains(&diagnostic.location().to_string()));
        assert!(!diagnostic.to_string().contains('\n') && !diagnostic.to_json().contains('\n'));
    }
}

/// What is imported parses, and what is formatted parses and stays as it is.
fn rewrite(source: &Source, options: &Options) {
    let (text, options) = match (c_smalltalk::import(source), c_smalltalk::format(source, options)) {
        (Ok(imported), _) => (imported.text().to_owned(), &Options::default()),
        (_, Ok(formatted)) => (formatted, options),
        _ => return,
    };
    let again =
        |text: &str| c_smalltalk::format(&Source::new("again.stc", text), options).expect("it parses");
    let settled = again(&text);
    assert_eq!(again(&settled), settled);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    use Language::{Rosetta, Smallscript, Smalltalk, Stc, TerseTalk};
    let language =
        [Stc, Stc, Stc, Stc, Smalltalk, Smalltalk, TerseTalk, Smallscript, Rosetta][bytes.len() % 9];
    let Ok(source) = Source::decode_as(language, "fuzz.stc", bytes.to_vec()) else { return };
    let mut options = Options::default();
    (options.target, options.format) = [
        (Target::Gst, None),
        (Target::Gst, Some(Format::Chunk)),
        (Target::Squeak, None),
        (Target::Squeak, Some(Format::Workspace)),
        (Target::Pharo, None),
        (Target::JavaScript, None),
        (Target::Scheme, None),
    ][bytes.len() % 7];
    options.stsc3 = bytes.len().is_multiple_of(5);
    options.width = 1 + bytes.len() % 97;
    options.line_map = true;

    rewrite(&source, &options);
    let sources = [source];
    match c_smalltalk::check(&sources, &options) {
        Ok(warnings) => {
            render(&warnings);
            let translation = c_smalltalk::translate(&sources, &options).expect("it passed the check");
            (0..20).filter_map(|line| translation.origin(line)).for_each(|place| assert!(place.column() > 0));
            let _ = c_smalltalk::build(&sources, &options);
        }
        Err(Error::Program(diagnostics)) => {
            assert!(diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error));
            render(&diagnostics);
        }
        Err(Error::Options(_))
            if matches!(options.target, Target::JavaScript | Target::Scheme)
                && !matches!(language, Stc | Smalltalk) => {}
        Err(other) => panic!("{other}"),
    }
});
