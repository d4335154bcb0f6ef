//! A random name of a generated program is renamed through the server. Unless that is refused, the program
//! must print on gst what it did before.
//!
//! The seeds are fixed. `STC_PROGRAMS` and `STC_FIRST_SEED` make a long run.

use std::collections::BTreeMap;

use c_smalltalk::Source;
use fastrand::Rng;
use regex::Regex;

use crate::generated::seeds;
use crate::support::System;
use crate::support::client::Client;
use crate::support::generator::{Features, Program};

/// So many programs share a server and a gst.
const BATCH: usize = 50;
/// Many words are those of the image, and many new names clash, so a program gets this many renamings at most.
const TRIES: usize = 8;
/// What gst prints between two programs.
const DIVIDER: &str = "next program";

/// Names that the image, the prelude, the translation or the grammar has a use for.
const TAKEN: &str = "Array Character Dictionary Float Object Set Smalltalk String Transcript Class Kernel FloatD TestCase \
    add apply at class collection copy do each firstIndex hash initialize initializeVariables initializeOnce \
    initializeClassVariables max name new postln primaryFactoryMethod printOn ptr size stdout superclass tally value \
    with yourself theInstance aSize aCollection arg var classvar constructor inf pi nil self thisContext _ _x u_hidden";

/// The name and the text of each.
type Files = Vec<(String, String)>;

struct Renamed {
    seed: u64,
    /// Which name has become which.
    change: String,
    before: Files,
    after: Files,
}

/// Each word, with the number of the file and the byte of each place that it has.
fn words_in(files: &Files) -> Vec<(&str, Vec<(usize, usize)>)> {
    thread_local!(static WORD: Regex = Regex::new(r"\b[A-Za-z_]\w*").unwrap());
    let mut places: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for (file, (_, text)) in files.iter().enumerate() {
        WORD.with(|word| {
            word.find_iter(text)
                .for_each(|found| places.entry(found.as_str()).or_default().push((file, found.start())))
        });
    }
    places.into_iter().collect()
}

/// `None` if the server refuses each try.
fn rename_at_random(client: &mut Client, seed: u64) -> Option<Renamed> {
    let (before, mut random) =
        (Program::new(seed, Features::in_files(System::Gst)).files(), Rng::with_seed(!seed));
    before.iter().for_each(|(name, text)| client.show(name, text));
    let words = words_in(&before);
    let mut try_one = || {
        let (old, places) = &words[random.usize(..words.len())];
        let (file, at) = places[random.usize(..places.len())];
        let new: String = match random.u8(..8) {
            0 | 1 => words[random.usize(..words.len())].0.into(),
            2 | 3 => random.choice(TAKEN.split_whitespace().collect::<Vec<_>>()).unwrap().into(),
            // A fresh name may come anywhere in the alphabet, and have the other case.
            kind if old.starts_with(char::is_uppercase) == (kind > 4) => {
                format!("{}resh{seed}", random.uppercase())
            }
            _ => format!("{}resh{seed}", random.lowercase()),
        };
        client.point(&before[file].0, &before[file].1[..at]);
        client.rename(&new).ok().map(|changed| (format!("{old} to {new}"), changed))
    };
    let found = (0..TRIES).find_map(|_| try_one());
    before.iter().for_each(|(name, _)| client.close(name));

    let ((change, changed), mut after) = (found?, before.clone());
    for (name, text) in changed {
        after.iter_mut().find(|(known, _)| *known == name).unwrap().1 = text;
    }
    Some(Renamed { seed, change, before, after })
}

/// What each program prints, if all run in one gst. Every other one has `--direct`.
fn printed(programs: &[Renamed], version: fn(&Renamed) -> &Files) -> Vec<String> {
    let translation = |program: &Renamed| {
        let sources: Vec<Source> =
            version(program).iter().map(|(name, text)| Source::new(name, text)).collect();
        let mut options = System::Gst.options();
        options.direct = program.seed % 2 == 1;
        let code = c_smalltalk::translate(&sources, &options).unwrap_or_else(|error| {
            panic!("seed {}, {}: {error}\n{:#?}", program.seed, program.change, version(program))
        });
        format!("{}\n!\n'{DIVIDER}' displayNl!\n", code.text())
    };
    let all = System::Gst.attempt(&programs.iter().map(translation).collect::<String>());
    all.split(DIVIDER).map(String::from).collect()
}

/// A report on each of the programs that does something else with its new name, or fails even without it.
fn faults(programs: &[Renamed]) -> Vec<String> {
    let (before, after) = (printed(programs, |it| &it.before), printed(programs, |it| &it.after));
    match programs {
        _ if before == after && before.len() == programs.len() + 1 && !before.concat().contains("error") => {
            Vec::new()
        }
        [Renamed { seed, change, after: files, .. }] => {
            let text: String = files.iter().map(|(name, text)| format!("// {name}\n{text}\n")).collect();
            vec![format!(
                "seed {seed}, {change}:\n{text}printed\n{}\nand not\n{}",
                after.concat(),
                before.concat()
            )]
        }
        // One program may also disturb the next, which is no fault of the renaming.
        _ => programs.chunks(programs.len().div_ceil(2)).flat_map(faults).collect(),
    }
}

#[test]
#[ignore = "needs gst"]
fn a_random_renaming_keeps_the_output_or_is_refused() {
    let all = Vec::from_iter(seeds(200));
    let count = all.len() as u64;
    let (mut found, mut renamed) = (Vec::new(), 0);
    for seeds in all.chunks(BATCH) {
        let mut client = Client::in_project(&[]);
        let mut programs: Vec<Renamed> =
            seeds.iter().flat_map(|&seed| rename_at_random(&mut client, seed)).collect();
        programs.retain(|program| program.before != program.after);
        renamed += programs.len() as u64;
        found.extend(faults(&programs));
    }
    found.sort_by_key(String::len);
    assert!(found.is_empty(), "{} faults, the shortest first:\n{}", found.len(), found.join("\n"));
    assert!(count < 100 || renamed * 2 > count, "only {renamed} of {count} programs were renamed");
    println!("{renamed} of {count} programs were renamed");
}
