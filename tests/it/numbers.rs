//! Numbers on both builds of gst: the sound one, and Debian's 64-bit one that stc patches as it starts.

use crate::support::generator::numbers::printed_by_gst;
use crate::support::{GSTS, Gst, Run, System, folder, read, root, tool};

const TWO_TO_THE_64: &str = "18446744073709551616";

/// Each expression prints its text on both builds.
#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    let source: String = cases.iter().map(|(expression, _)| format!("({expression}).postln;\n")).collect();
    for gst in GSTS {
        let printed = gst.stc(&["run"]).feed(&source).quiet();
        let values: Vec<_> = cases.iter().map(|(expression, _)| *expression).zip(printed.lines()).collect();
        assert_eq!(values, cases, "on {gst:?}");
    }
}

#[test]
#[ignore = "needs both builds of gst"]
fn only_the_faulty_build_loses_overflow_in_piped_text() {
    let code = System::Gst.translate("(4294967296 * 4294967296).printNl");
    assert_eq!(code, "(4294967296 * 4294967296) printNl\n");
    let piped = |gst: Gst| tool(gst.launcher().to_str().unwrap()).arg("-q").feed(&code).quiet();
    assert_eq!(GSTS.map(piped), [format!("{TWO_TO_THE_64}\n"), "0\n".into()]);
}

#[test]
#[ignore = "needs both builds of gst"]
fn the_readmes_example_prints_the_same_run_and_piped() {
    let expected = "1267650600228229401496703205376\n15511210043330985984000000\n1/2\n3.14\n1.4142135623730951\n4321.94s2\n";
    let example = root("examples/numbers.stc");
    for gst in GSTS {
        assert_eq!(gst.stc(&["run"]).arg(&example).run().quiet(), expected);
    }
    assert_eq!(System::Gst.run(&read(example)), expected);
}

#[test]
#[ignore = "needs both builds of gst"]
fn the_librarys_arithmetic_is_right() {
    assert_values(&[
        ("2 ** 100", "1267650600228229401496703205376"),
        ("4294967296.squared", TWO_TO_THE_64),
        ("1.05s2 ** 30", "4.32s2"),
        ("(1 / 4294967296) * (3 / 4294967296)", "3/18446744073709551616"),
        ("4294967296.lcm(4294967297)", "18446744078004518912"),
        ("\"123456789012345678901234567890\".asNumber", "123456789012345678901234567890"),
        ("(4294967296 @ 1) * 4294967296", "18446744073709551616@4294967296"),
        ("100.binomial(50)", "100891344545564193334812497256"),
        (
            "[(2.0 ** 62).truncated, (2.0 ** 62).floor, (2.0 ** 62).ceiling].asSet.anyOne",
            "4611686018427387904",
        ),
    ]);
}

#[test]
#[ignore = "needs both builds of gst"]
fn large_integers_divide_and_shift_as_small_ones_do() {
    assert_values(&[
        ("1399442308.'//'(-1399442308)", "-1"),
        ("(2 ** 70).negated.'//'(2 ** 65)", "-32"),
        ("((2 ** 70).negated - 1).'//'(2 ** 65)", "-33"),
        ("-4294967296 % 4294967296", "0"),
        ("(2 ** 70).negated % (2 ** 70)", "0"),
        ("(2 ** 70) + 1 % -7", "-4"),
        ("4294967294 / -2", "-2147483647"),
        ("(2 ** 70) / -6", "-590295810358705651712/3"),
        ("-1281196962.bitShift(-3)", "-160149621"),
        ("((2 ** 70).negated - 1).bitShift(-200)", "-1"),
        ("(2 ** 70).negated.gcd(0)", "1180591620717411303424"),
        ("Set(-1073741824, -1073741823 - 1, -4611686018427387904, -4611686018427387903 - 1).size", "2"),
        ("(2 ** 70) ** -1", "1/1180591620717411303424"),
        ("(2 ** 70).'//'(1 / 2)", "2361183241434822606848"),
    ]);
}

#[test]
#[ignore = "needs both builds of gst"]
fn a_whole_result_is_no_fraction() {
    assert_values(&[
        ("(1 / 2).reciprocal", "2"),
        ("(1 / 2) * 0", "0"),
        ("(1 / 2) ** 0", "1"),
        ("(62 / 127) / (-62 / 127)", "-1"),
        ("-1 / (-1 / 1073741824)", "1073741824"),
        ("-3 % (-1 / 2)", "0"),
        ("(7 / 2).integerPart", "3"),
        ("2.0.asExactFraction + 1", "3"),
        ("{ (1 / 2) / 0 }.on(ZeroDivide) do: { |error| error.return(\\refused) }", "refused"),
    ]);
}

#[test]
#[ignore = "needs both builds of gst"]
fn floats_print_and_read_at_the_edges() {
    assert_values(&[
        ("0.1 + 0.2", "0.30000000000000004"),
        ("6.02e23", "6.02d23"),
        ("552859.5762929651", "552859.5762929651"),
        ("6.64e27", "6.64d27"),
        ("1e23", "1.0d23"),
        ("5e-324", "5.0d-324"),
        ("1.7976931348623157e308", "1.7976931348623157d308"),
        ("0.00001", "0.00001"),
        ("100.0", "100.0"),
        ("0.0.negated", "-0.0"),
        ("0.0.negated.abs", "0.0"),
        ("0.0.abs", "0.0"),
        ("(2 ** 70) + 0.0", "1.1805916207174113d21"),
        ("(2 ** 70).negated - 0.0", "-1.1805916207174113d21"),
        ("(2 ** 70).negated * 0.0", "-0.0"),
        ("Delay.forSeconds(0.01)..wait..class", "Delay"),
        ("inf.negated", "-Inf"),
        ("(inf - inf).storeString", "FloatD nan"),
        ("0.1.asFloatE", "0.1"),
        ("(10 ** 26).asFloat", "1.0d26"),
        ("\"6.02d23\".asNumber", "6.02d23"),
        ("\"-25e-1\".asNumber", "-2.5"),
        ("\".5\".asNumber", "0.5"),
        ("\"3d6\".asNumber", "3"),
        ("\"none\".asNumber", "0"),
        ("Number.readFrom(\"fF.8\".readStream, radix: 16)", "255.5"),
        ("{ |in| Number.readFrom(in); in.upToEnd }(\"1.5e-x\".readStream)", "e-x"),
    ]);
}

#[test]
#[ignore = "needs both builds of gst"]
fn random_floats_print_their_shortest_digits_and_read_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let any = |index: usize| match index % 4 {
        0 => rng.f64() * 1e6,
        1 => 2_f64.powi(rng.i32(-1022..1024)),
        2 => f64::from_bits(rng.u64(..1 << 52)),
        _ => f64::from_bits(rng.u64(..)),
    };
    let floats: Vec<f64> = (0..2000).map(any).filter(|float| float.is_finite()).collect();
    let literals: Vec<String> = floats.iter().map(|float| format!("{float:e}")).collect();
    let source =
        format!("#[{}].do {{ |x| x.postln; (x.printString.asNumber == x).postln }}", literals.join(", "));
    for gst in GSTS {
        let printed = gst.stc(&["run"]).feed(&source).quiet();
        let lines: Vec<&str> = printed.lines().collect();
        assert_eq!(lines.len(), 2 * floats.len());
        for (pair, &float) in lines.chunks(2).zip(&floats) {
            assert_eq!(pair, [&printed_by_gst(float), "true"], "on {gst:?}");
            assert_eq!(pair[0].replace('d', "e").parse(), Ok(float));
        }
    }
}

#[test]
#[ignore = "needs both builds of gst"]
fn a_product_is_right_wherever_it_is_compiled() {
    let place = folder(&[("other.st", "Integer extend [ filedIn [ ^self * self ] ]")]);
    let sources = [
        "var n = 4294967296; (n * n).postln",
        "(1152921504606846976 * 16).postln",
        "(18014398509481984 * 1024).postln",
        "A { classvar <v = 4294967296 * 4294967296; } A.v.postln",
        "A { m { arg n; ^[1].collect { |x| { n * n * x }.value } } } A.new.m(4294967296).first.postln",
        "@exact; A { classvar v = 4294967296 * 4294967296; *v { ^v } } A.v.postln",
        "@exact; + Integer { twice { ^self * 4 * 4 } } 1152921504606846976.twice.postln",
        "var n = 4294967296; `n * n`.postln",
        "`##(4294967296 * 4294967296)`.postln",
        "4294967296.perform('*', with: 4294967296).postln",
        "(4294967296..abs.. '*'(4294967296)).postln",
        "Behavior.evaluate(\"4294967296 * 4294967296\").postln",
        "{ Integer.compile(\"late [ ^self * self ]\"); 4294967296.late.postln }.value",
        "{ FileStream.fileIn(\"other.st\"); 4294967296.filedIn.postln }.value",
        "PackageLoader.fileInPackage(\"Compiler\"); Behavior.evaluate(\"[:n | n * 16] value: 1152921504606846976\").postln",
        "PackageLoader.fileInPackage(\"Complex\"); (4294967296.i * -4294967296.i).postln",
    ];
    for gst in GSTS {
        for source in sources {
            let printed = gst.stc(&["run", "-e", source]).current_dir(&place).run().quiet();
            assert_eq!(printed.trim_end(), TWO_TO_THE_64, "{source} on {gst:?}");
        }
    }
}

#[test]
#[ignore = "needs both builds of gst"]
fn jumps_over_many_products_keep_their_targets_and_errors_their_places() {
    // The branches grow past the 255 bytes that a short jump reaches.
    let branch = "x = x * 7 % 1000000000000000003;".repeat(30);
    let source = format!(
        "A {{ m {{ var x = 1, n = 0; {{ (n = n + 1) < 5 }}.whileTrue {{
        n.odd.ifTrue {{ {branch} x }} ifFalse: {{ x = x * 300 }} }}; x.postln;
        ^x * 10\n* nil * 2 }} }} A.new.m"
    );
    let round = |x: u128| (0..30).fold(x, |x, _| x * 7 % 1_000_000_000_000_000_003) * 300;
    for gst in GSTS {
        let ran = gst.stc(&["run", "--message-format", "short", "-e", &source]).run();
        assert_eq!(ran.out, format!("{}\n", round(round(1))));
        assert!(
            ran.err.starts_with("<eval>:4:1: error: nil did not") && !ran.err.contains("stc"),
            "{}",
            ran.err
        );
    }
}

#[test]
#[ignore = "needs both builds of gst"]
fn tests_and_the_repl_count_rightly() {
    let tests = "T : TestCase { testA { self.assert(3.3 == 1.1) } testB { self.assert(4294967296 * 4294967296 > 0) } }";
    let place = folder(&[("t.stc", tests)]);
    for gst in GSTS {
        let report = gst.stc(&["test", "t.stc"]).current_dir(&place).run().out;
        assert!(report.contains("expected 1.1 but got 3.3") && report.contains("testB ... ok"), "{report}");
        let entries = "1 / 10.0\nn = 4294967296\nn * n\nA { m { arg x; ^x * 16 } }\nA.new.m(2 ** 60)\n";
        let expected = format!("0.1\n4294967296\n{TWO_TO_THE_64}\n{TWO_TO_THE_64}\n");
        assert_eq!(gst.stc(&["repl"]).feed(entries).quiet(), expected);
    }
}

#[test]
#[ignore = "needs both builds of gst"]
fn the_methods_of_a_users_image_are_patched_even_without_sources_and_while_they_run() {
    let library = "Integer extend [ times16 [ ^self * 16 ] ]
        Smalltalk at: #Go put: Semaphore new; at: #Done put: Semaphore new.
        [| x | x := 3 * 5. Go wait. (x * 10) printNl. Done signal] fork. Processor yield.
        ObjectMemory snapshot: 'own.im'.";
    let place = folder(&[]);
    tool(Gst::Faulty.launcher().to_str().unwrap())
        .args(["-q", "-g"])
        .current_dir(&place)
        .feed(library)
        .quiet();
    let source = "(2 ** 60).times16.postln; Go.signal; Done.wait";
    let ran = Gst::Faulty.stc(&["run", "--image", "own.im", "-e", source]).current_dir(&place).run();
    assert_eq!(ran.quiet(), format!("{TWO_TO_THE_64}\n150\n"));
}

#[test]
#[ignore = "needs both builds of gst"]
fn gst_is_started_once_and_only_a_faulty_one_has_its_products_patched() {
    let place = folder(&[]);
    let wrapper = place.path().join("wrapper");
    // One path stands for each build in turn, so nothing may be remembered of it.
    for (gst, is_patched) in [(Gst::Sound, !Gst::Sound.is_32_bit()), (Gst::Faulty, true)] {
        let script = format!("#!/bin/sh\necho started >&2\nexec '{}' \"$@\"\n", gst.launcher().display());
        std::fs::write(&wrapper, script).unwrap();
        let source = "Smalltalk.includesKey(\\StcOverflowPatch).postln; (2 ** 64).postln";
        let ran = gst.stc(&["run", "-e", source]).env("STC_GST", "sh wrapper").current_dir(&place).run();
        assert_eq!((ran.out, ran.err.as_str()), (format!("{is_patched}\n{TWO_TO_THE_64}\n"), "started\n"));
    }
}

#[test]
#[ignore = "needs both builds of gst"]
fn the_patches_leave_no_trace_in_an_index() {
    let [sound, faulty] = GSTS.map(|gst| {
        let place = folder(&[]);
        assert_eq!(gst.stc(&["index"]).current_dir(&place).run().status, 0);
        read(place.path().join("stc.index"))
    });
    assert!(sound == faulty && !faulty.contains("Stc") && !faulty.contains(" stc"));
}
