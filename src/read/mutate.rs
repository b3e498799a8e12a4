//! A seeded mutation fuzzer for the parsers' tests.
//!
//! `CBQOA_FUZZ_ROUNDS` multiplies the number of cases of every test that uses it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::base::random::{Random, stream};

/// Words that parsers tend to mishandle.
const AWKWARD: &[&str] = &[
    "0",
    "-0",
    "1",
    "-1",
    "2",
    "63",
    "64",
    "65",
    "4294967296",
    "1000000000000",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "99999999999999999999999",
    "1e308",
    "-1e308",
    "1e999",
    "5e-324",
    "0.5",
    "1,5",
    "NaN",
    "inf",
    "null",
    "true",
    "",
    " ",
    "\n",
    "\r",
    "\t",
    ",",
    ";",
    ":",
    "\"",
    "\"\"",
    "\\",
    "#",
    "%",
    "[",
    "]",
    "[]",
    "{",
    "}",
    "{}",
    "<",
    ">",
    "&",
    "=",
    "-",
    "+",
    "*",
    "^",
    "/",
    ".",
    "é",
    "\u{1f600}",
    "\u{a0}",
    "\u{feff}",
    "\x1b[2J",
    "\0",
];

/// The stretch around `place` whose bytes all pass `inside`.
fn around(bytes: &[u8], place: usize, inside: impl Fn(u8) -> bool) -> std::ops::Range<usize> {
    let start = bytes[..place].iter().rposition(|&byte| !inside(byte)).map_or(0, |before| before + 1);
    start..bytes[place..].iter().position(|&byte| !inside(byte)).map_or(bytes.len(), |length| place + length)
}

/// `sample` after one to four random edits of its bytes, words or lines. `donor` lends some of the new ones.
pub(crate) fn mutate(sample: &[u8], donor: &[u8], random: &mut Random) -> Vec<u8> {
    let word =
        |bytes: &[u8], at| around(bytes, at, |byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte));
    let line = |bytes: &[u8], at| {
        let text = around(bytes, at, |byte| byte != b'\n');
        text.start..bytes.len().min(text.end + 1)
    };
    let mut bytes = sample.to_vec();
    for _ in 0..*[1, 1, 1, 2, 2, 4].choose(random).unwrap() {
        let [here, there] = [(); 2].map(|()| random.random_range(0..=bytes.len()));
        let lent = random.random_range(0..=donor.len());
        let awkward = AWKWARD.choose(random).unwrap().as_bytes().to_vec();
        let (old, new) = match random.random_range(0..13) {
            0 => (here..bytes.len().min(here + 1), vec![random.random()]),
            1 => (here..bytes.len(), vec![]),
            2 => (here..bytes.len().min(here + random.random_range(1..20)), vec![]),
            3 => (here..here, awkward),
            4..=6 => (word(&bytes, here), awkward),
            7 => (word(&bytes, here), bytes[word(&bytes, there)].to_vec()),
            8 => (word(&bytes, here), donor[word(donor, lent)].to_vec()),
            9 => (line(&bytes, here), vec![]),
            10 => (line(&bytes, here), [&bytes[line(&bytes, there)], &bytes[line(&bytes, here)]].concat()),
            11 => (line(&bytes, here), donor[line(donor, lent)].to_vec()),
            _ => (here..here, awkward.repeat(random.random_range(2..300))),
        };
        bytes.splice(old, new);
    }
    bytes
}

/// Gives `parse` this many mutants of each sample, and shows the first one that makes it panic.
pub(crate) fn fuzz(samples: &[impl AsRef<[u8]>], cases: usize, mut parse: impl FnMut(&[u8])) {
    let rounds = std::env::var("CBQOA_FUZZ_ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(1);
    for (number, sample) in (0..).zip(samples) {
        let mut random = stream(0xf022, number);
        for case in 0..cases * rounds {
            let donor = samples.choose(&mut random).unwrap();
            let mutant = mutate(sample.as_ref(), donor.as_ref(), &mut random);
            let survived = catch_unwind(AssertUnwindSafe(|| parse(&mutant))).is_ok();
            assert!(survived, "mutant {case} of sample {number}: b\"{}\"", mutant.escape_ascii());
        }
    }
}
