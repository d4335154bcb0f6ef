//! Generated programs of several files print what the evaluator computes, whichever way they are run.

use std::ops::Range;
use std::path::Path;

use c_smalltalk::Source;

use crate::generated::{BATCH, seeds};
use crate::support::generator::{Features, Program};
use crate::support::{Run, System, files, folder, stc, tool};

#[derive(Clone, Copy, Debug)]
enum Way {
    Piped,
    PipedDirect,
    PipedAsChunks,
    Run,
    /// By the `load.st` of a build, and then its scripts.
    Built,
    RunOnSqueak,
}

impl Way {
    /// What the files `names` in `place` print, and then any complaints. `flags` are for the ways that leave them open.
    fn print(self, place: &Path, names: &[&str], flags: &[&str]) -> String {
        let call = |arguments: &[&str], flags: &[&str]| {
            stc(arguments)
                .args(flags)
                .args(["--message-format", "short"])
                .args(names)
                .current_dir(place)
                .run()
        };
        let ran = match self {
            Self::Piped => call(&[], &[]),
            Self::PipedDirect => call(&["--direct"], &[]),
            Self::PipedAsChunks => call(&["--format", "chunk"], flags),
            Self::Run => call(&["run"], flags),
            Self::Built => call(&["build", "--out-dir", "out"], flags),
            Self::RunOnSqueak => call(&["run", "--to", "squeak"], flags),
        };
        match self {
            Self::Built if ran.status == 0 => {
                let scripts = files(place.join("out"), "st")
                    .into_iter()
                    .filter(|path| path.to_string_lossy().ends_with(".script.st"));
                let loaded =
                    tool("gst").args(["-q", "-g"]).arg(place.join("out/load.st")).args(scripts).run();
                loaded.out + &loaded.err
            }
            Self::Piped | Self::PipedDirect | Self::PipedAsChunks => System::Gst.attempt(&ran.out) + &ran.err,
            _ => ran.out + &ran.err,
        }
    }
}

/// Squeak's compiler refuses the odd program as too large, and stc has to warn of that.
fn fitting(seeds: Range<u64>, system: System) -> Vec<Program> {
    let fits = |program: &Program| {
        let sources: Vec<Source> =
            program.files().iter().map(|(name, text)| Source::new(name, text)).collect();
        let translation = c_smalltalk::translate(&sources, &system.options()).unwrap();
        translation.warnings().iter().all(|warning| warning.code() != "W0205")
    };
    let programs = seeds.map(|seed| Program::new(seed, Features::in_files(system)));
    programs.filter(|program| system != System::Squeak || fits(program)).collect()
}

/// The first of the `ways` in which some programs, taken as one, print something else than they should.
fn fault(seeds: Range<u64>, system: System, ways: &[Way]) -> Option<String> {
    let flags: &[&str] = if (seeds.start / BATCH).is_multiple_of(2) { &[] } else { &["--direct"] };
    let programs: Vec<Program> = fitting(seeds.clone(), system);
    let sources: Vec<(String, String)> = programs.iter().flat_map(Program::files).collect();
    let (names, texts): (Vec<&str>, Vec<&str>) =
        sources.iter().map(|(name, text)| (&**name, &**text)).unzip();
    let place = folder(&Vec::from_iter(names.iter().copied().zip(texts)));
    let expected: String = programs.iter().map(|program| program.output(Default::default())).collect();
    ways.iter().find_map(|way| {
        let printed = way.print(place.path(), &names, flags);
        (printed != expected).then(|| {
            let listing: String = sources.iter().map(|(name, text)| format!("--- {name}\n{text}\n")).collect();
            format!("seeds {seeds:?}, {way:?} with {flags:?}:\n{listing}should print\n{expected}but printed\n{printed}")
        })
    })
}

fn assert_ways_agree(system: System, ways: &[Way], usual: u64, batch: u64) {
    let (seeds, mut faults) = (seeds(usual), Vec::new());
    for first in seeds.clone().step_by(batch as usize) {
        let mut batch = first..seeds.end.min(first + batch);
        if let Some(together) = fault(batch.clone(), system, ways) {
            faults.push(batch.find_map(|seed| fault(seed..seed + 1, system, ways)).unwrap_or(together));
        }
    }
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} faults, the shortest first:\n{}", faults.len(), faults.join("\n"));
    let all = seeds.clone().count();
    let ran = if system == System::Squeak { fitting(seeds, system).len() } else { all };
    assert!((all - ran) * 20 <= all, "only {ran} of {all} fit");
    println!("{ran} programs, each {ways:?}, and {} too large", all - ran);
}

#[test]
#[ignore = "needs gst"]
fn every_way_of_running_on_gst_agrees() {
    assert_ways_agree(
        System::Gst,
        &[Way::Piped, Way::PipedDirect, Way::PipedAsChunks, Way::Run, Way::Built],
        200,
        20,
    );
}

#[test]
#[ignore = "needs Squeak"]
fn squeak_agrees() {
    assert_ways_agree(System::Squeak, &[Way::RunOnSqueak], 60, 5);
}
