//! What the line ends of a file stand for in its literals.

use super::{BRACKET, CHUNKS, TONEL, imported, imported_quietly};
use crate::support::{Run, stc};

#[test]
fn a_line_end_in_a_literal_of_tonel_is_a_carriage_return() {
    let source = "Extension { #name : #A }\nA >> m [\n\t^{'a\nb'. $\n. #('\n')}\n]\n";
    for line_end in ["\n", "\r\n", "\r"] {
        let expected = r#"+ A { m { ^["a\rb", $\r, #["\r"]] } }"#;
        assert_eq!(imported_quietly(&source.replace('\n', line_end)), expected);
    }
}

#[test]
fn a_checkout_with_crlf_reads_the_same() {
    let literals = "x := {'a\nb'. $\n. ##('c\n' size\n+ 1)}.\nA comment: 'd\ne'.\n";
    for source in [BRACKET, TONEL, &CHUNKS.replace('\r', "\n"), literals] {
        let checkout = source.replace('\n', "\r\n");
        assert_eq!(imported(&checkout), imported(source));
        let target = if source == BRACKET || source == literals { "gst" } else { "pharo" };
        let convert = |source: &str| stc(&["--from", "smalltalk", "--to", target]).feed(source).out;
        assert!(!convert(source).is_empty());
        assert_eq!(convert(&checkout), convert(source));
    }
}

#[test]
fn other_files_keep_the_line_ends_in_their_strings() {
    assert_eq!(imported_quietly("a := 'b\r\nc'.\nd := 1.\n"), r#"a = "b\r\nc"; d = 1"#);
    assert_eq!(imported_quietly("'From Squeak'!\ra := 'b\r\nc\r'!\r"), r#"a = "b\r\nc\r""#);
}

#[test]
fn a_carriage_return_between_backquotes_gets_a_warning() {
    let said = imported("Extension { #name : #A }\nA >> m [\n\t^#(at:put\n'a\nb')\n]\n");
    assert!(said.contains("4:1: warning: this literal is kept as Smalltalk"), "{said}");
}
