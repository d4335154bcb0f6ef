//! A run of tests as the XML of JUnit, which CI services read.

use std::path::Path;
use std::{fs, io};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::cli::messages::Messages;
use crate::cli::{backtrace, files};
use crate::failure::{Outcome, trouble};
use crate::host::tests::{Tested, Verdict};
use crate::host::trace::{Frames, Trace};

type Xml = Writer<Vec<u8>>;

/// Replaces the report of an earlier run, which must not stand for this one however this one ends.
pub fn start(path: &Path) -> Outcome {
    // A pipe or a device keeps all that it is sent.
    if path.exists() && !path.is_file() {
        return Ok(());
    }
    write(path, &[], Some("the run has not finished"))
}

/// `error` is what has gone wrong outside the tests. It counts as one more.
pub fn write(path: &Path, tests: &[Tested], error: Option<&str>) -> Outcome {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|error| trouble("make the folder", folder, &error))?;
    }
    files::replace(path, of_run(tests, error))
}

fn of_run(tests: &[Tested], error: Option<&str>) -> String {
    let outside = error.map(|error| Tested {
        name: "stc.load".into(),
        verdict: Verdict::Error(Box::new(Trace::of_stc(error.trim_end().into(), None))),
        later_failures: Vec::new(),
        output: Vec::new(),
        time: Default::default(),
    });
    let all: Vec<&Tested> = tests.iter().chain(&outside).collect();
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    // Writing to memory does not fail.
    let _ = xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
    let _ = group(&mut xml, "testsuites", "stc", &all, |xml| {
        all.chunk_by(|a, b| names(a).0 == names(b).0).try_for_each(|suite| {
            group(xml, "testsuite", names(suite[0]).0, suite, |xml| {
                suite.iter().try_for_each(|test| case(xml, test))
            })
        })
    });
    String::from_utf8_lossy(&xml.into_inner()).into_owned() + "\n"
}

/// Its class and its selector.
fn names(test: &Tested) -> (&str, &str) {
    test.name.rsplit_once('.').unwrap_or(("", &test.name))
}

fn group(
    xml: &mut Xml,
    tag: &str,
    name: &str,
    tests: &[&Tested],
    inside: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    let count = |is_counted: fn(&Verdict) -> bool| {
        tests.iter().filter(|test| is_counted(&test.verdict)).count().to_string()
    };
    let attributes = [
        ("name", name.into()),
        ("tests", count(|_| true)),
        ("failures", count(|verdict| matches!(verdict, Verdict::Failed(_)))),
        ("errors", count(|verdict| matches!(verdict, Verdict::Error(_)))),
        ("skipped", count(|verdict| matches!(verdict, Verdict::Expected))),
        ("time", seconds(tests)),
    ];
    // The schema that Jenkins checks against has no `skipped` at the root.
    let attributes = (attributes.iter())
        .map(|(key, value)| (*key, value.as_str()))
        .filter(|&(key, _)| (tag, key) != ("testsuites", "skipped"));
    xml.create_element(tag).with_attributes(attributes).write_inner_content(inside).map(drop)
}

fn seconds(tests: &[&Tested]) -> String {
    format!("{:.3}", tests.iter().map(|test| test.time.as_secs_f64()).sum::<f64>())
}

fn case(xml: &mut Xml, test: &Tested) -> io::Result<()> {
    let (class, selector) = names(test);
    let mut attributes =
        vec![("classname", class.into()), ("name", selector.into()), ("time", seconds(&[test]))];
    if let Some(place) = test.verdict.trace().and_then(Trace::place) {
        attributes.extend([("file", legal(place.source().name())), ("line", place.line().to_string())]);
    }
    let element = xml
        .create_element("testcase")
        .with_attributes(attributes.iter().map(|(key, value)| (*key, value.as_str())));
    match test.verdict {
        Verdict::Passed if test.output.is_empty() => element.write_empty().map(drop),
        _ => element.write_inner_content(|xml| details(xml, test)).map(drop),
    }
}

fn details(xml: &mut Xml, test: &Tested) -> io::Result<()> {
    match &test.verdict {
        Verdict::Passed => {}
        Verdict::Expected => drop(
            xml.create_element("skipped").with_attribute(("message", "expected failure")).write_empty()?,
        ),
        Verdict::Failed(trace) => problem(xml, "failure", trace, test)?,
        Verdict::Error(trace) => problem(xml, "error", trace, test)?,
    }
    if !test.output.is_empty() {
        let output = legal(&String::from_utf8_lossy(&test.output));
        xml.create_element("system-out").write_text_content(BytesText::new(&output))?;
    }
    Ok(())
}

fn problem(xml: &mut Xml, tag: &str, trace: &Trace, test: &Tested) -> io::Result<()> {
    let render = |trace| backtrace::render(trace, Frames::Own, &Messages::plain());
    let text = legal(&test.traces().map(render).collect::<String>());
    let attributes = [("message", &*legal(&trace.message())), ("type", &*legal(&trace.class))];
    xml.create_element(tag).with_attributes(attributes).write_text_content(BytesText::new(&text)).map(drop)
}

/// `text` with a stand-in for each character that XML cannot hold, even escaped.
fn legal(text: &str) -> String {
    text.replace(
        |c| matches!(c, '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}') && !matches!(c, '\t' | '\n' | '\r'),
        "\u{fffd}",
    )
}
