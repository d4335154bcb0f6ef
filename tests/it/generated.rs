//! Generated programs print on each system what the evaluator computes.
//!
//! The seeds are fixed. `scripts/random-programs` sets `STC_PROGRAMS` and `STC_FIRST_SEED` for a long run.

use std::ops::Range;

use c_smalltalk::Source;

use crate::support::generator::numbers::Rounding;
use crate::support::generator::{Features, Program};
use crate::support::{Gst, Run, System, translate};

/// So many programs go into one file.
pub const BATCH: u64 = 40;

pub fn seeds(usual: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|number| number.parse::<u64>().unwrap());
    let first = setting("STC_FIRST_SEED").unwrap_or(0);
    first..first + setting("STC_PROGRAMS").unwrap_or(usual)
}

/// Squeak's compiler refuses the odd program as too large, and stc has to warn of that.
fn fits(source: &str, system: System) -> bool {
    let is_too_large = || {
        let translation = c_smalltalk::translate(&[Source::new("test.stc", source)], &system.options());
        translation
            .is_ok_and(|translation| translation.warnings().iter().any(|warning| warning.code() == "W0205"))
    };
    !matches!(system, System::Squeak) || !is_too_large()
}

fn fitting(seeds: Range<u64>, system: System) -> Vec<Program> {
    seeds
        .map(|seed| Program::new(seed, Features::of(system)))
        .filter(|program| fits(&program.source(), system))
        .collect()
}

/// `run` answers what a source prints with some flags, and then any complaints. Half have `--direct`.
fn assert_prints_as_evaluated(
    system: System,
    usual: u64,
    rounding: Rounding,
    run: impl Fn(&str, &[&str]) -> String,
) {
    let (seeds, mut faults) = (seeds(usual), Vec::new());
    let fault = |seeds: Range<u64>| {
        let flags: &[&str] = if (seeds.start / BATCH).is_multiple_of(2) { &[] } else { &["--direct"] };
        let programs = fitting(seeds, system);
        let source: String = programs.iter().map(Program::source).collect();
        let (expected, printed): (String, _) =
            (programs.iter().map(|program| program.output(rounding)).collect(), run(&source, flags));
        (printed != expected).then(|| format!("{source}\nshould print\n{expected}\nbut printed\n{printed}"))
    };
    for first in seeds.clone().step_by(BATCH as usize) {
        let batch = first..seeds.end.min(first + BATCH);
        let Some(together) = fault(batch.clone()) else { continue };
        let alone = batch.clone().find_map(|seed| Some(format!("seed {seed}:\n{}", fault(seed..seed + 1)?)));
        // Together they have more names, which may make one too large.
        let source: String = fitting(batch.clone(), system).iter().map(Program::source).collect();
        faults.extend(
            alone.or(fits(&source, system).then(|| format!("seeds {batch:?} together:\n{together}"))),
        );
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults on {system:?}, the shortest first:\n{}",
        faults.len(),
        faults.join("\n")
    );
    let all = seeds.clone().count();
    let left_out = if matches!(system, System::Squeak) { all - fitting(seeds, system).len() } else { 0 };
    assert!(left_out * 20 <= all, "{left_out} of {all} are too large");
    println!("{} programs on {system:?}, and {left_out} too large", all - left_out);
}

fn assert_loads_as_evaluated(system: System, usual: u64) {
    let rounding = Rounding { results_twice: Gst::Sound.is_32_bit(), literals_twice: true };
    assert_prints_as_evaluated(system, usual, rounding, |source, flags| {
        let mut options = system.options();
        options.direct = !flags.is_empty();
        system.attempt(&translate(source, &options))
    });
}

/// `stc run` lays the code out differently, so it is compiled differently.
fn assert_runs_as_evaluated(system: System, target: &str, gst: Gst, usual: u64) {
    let rounding = Rounding { results_twice: gst.is_32_bit(), literals_twice: false };
    assert_prints_as_evaluated(system, usual, rounding, |source, flags| {
        let ran = gst.stc(&["run", "--to", target, "--message-format", "json"]).args(flags).feed(source);
        ran.out + &ran.err
    });
}

#[test]
#[ignore = "needs gst"]
fn piped_into_gst() {
    assert_loads_as_evaluated(System::Gst, 600);
}

#[test]
#[ignore = "needs gst"]
fn piped_into_gst_as_chunks() {
    assert_loads_as_evaluated(System::GstChunk, 80);
}

#[test]
#[ignore = "needs gst"]
fn run_on_gst() {
    assert_runs_as_evaluated(System::Gst, "gst", Gst::Sound, 320);
}

#[test]
#[ignore = "needs the faulty gst"]
fn run_on_the_faulty_gst() {
    assert_runs_as_evaluated(System::Gst, "gst", Gst::Faulty, 320);
}

#[test]
#[ignore = "needs Squeak"]
fn filed_into_squeak() {
    assert_loads_as_evaluated(System::Squeak, 80);
}

#[test]
#[ignore = "needs Squeak"]
fn run_on_squeak() {
    assert_runs_as_evaluated(System::Squeak, "squeak", Gst::Sound, 80);
}

#[test]
#[ignore = "needs node"]
fn piped_into_node() {
    assert_loads_as_evaluated(System::Node, 400);
}

#[test]
#[ignore = "needs Guile"]
fn loaded_by_guile() {
    assert_loads_as_evaluated(System::Guile, 400);
}

/// Squeak 3.8 refuses each of these by a small margin.
#[test]
fn programs_that_are_just_too_large_get_their_warning() {
    for seed in [3302, 4821, 7751] {
        assert!(!fits(&Program::new(seed, Features::of(System::Squeak)).source(), System::Squeak), "{seed}");
    }
}
