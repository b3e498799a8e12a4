//! A seeded mutation fuzzer for the parsers' tests, which shrinks the edits that make one fail.
//!
//! `CBQOA_FUZZ_ROUNDS` multiplies the number of cases of every test that uses it.

use std::cell::RefCell;
use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestError, TestRunner};

/// Words that parsers tend to mishandle, between bars.
const AWKWARD: &str = "0|-0|1|-1|2|63|64|65|4294967296|1000000000000|9223372036854775807|-9223372036854775808|\
    18446744073709551615|99999999999999999999999|1e308|-1e308|1e999|5e-324|0.5|1,5|NaN|inf|null|true|| |\n|\r|\t|\
    ,|;|:|\"|\"\"|\\|#|%|[|]|[]|{|}|{}|<|>|&|=|-|+|*|^|/|.|é|\u{1f600}|\u{a0}|\u{feff}|\x1b[2J|\0";

/// One change at some place of a file. An [`Index`] is a second place, in the file or in a donor.
#[derive(Clone, Debug)]
enum Mutation {
    SetByte(u8),
    Truncate,
    Delete(usize),
    Insert(&'static str, usize),
    SetWord(&'static str),
    CopyWord(Index),
    BorrowWord(Index),
    DeleteLine,
    CopyLine(Index),
    BorrowLine(Index),
}

fn mutation() -> impl Strategy<Value = Mutation> {
    let awkward = select(AWKWARD.split('|').collect::<Vec<_>>());
    prop_oneof![
        1 => any::<u8>().prop_map(Mutation::SetByte),
        1 => Just(Mutation::Truncate),
        1 => (1..20usize).prop_map(Mutation::Delete),
        2 => (awkward.clone(), prop_oneof![Just(1), 2..300usize]).prop_map(|(word, times)| Mutation::Insert(word, times)),
        3 => awkward.prop_map(Mutation::SetWord),
        1 => any::<Index>().prop_map(Mutation::CopyWord),
        1 => any::<Index>().prop_map(Mutation::BorrowWord),
        1 => Just(Mutation::DeleteLine),
        1 => any::<Index>().prop_map(Mutation::CopyLine),
        1 => any::<Index>().prop_map(Mutation::BorrowLine),
    ]
}

/// The stretch around `place` whose bytes all pass `inside`.
fn around(bytes: &[u8], place: Index, inside: impl Fn(u8) -> bool) -> Range<usize> {
    let place = place.index(bytes.len() + 1);
    let start = bytes[..place].iter().rposition(|&byte| !inside(byte)).map_or(0, |before| before + 1);
    start..bytes[place..].iter().position(|&byte| !inside(byte)).map_or(bytes.len(), |length| place + length)
}

fn mutate(sample: &[u8], donor: &[u8], mutations: &[(Index, Mutation)]) -> Vec<u8> {
    let word =
        |bytes: &[u8], at| around(bytes, at, |byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte));
    let line = |bytes: &[u8], at| {
        let text = around(bytes, at, |byte| byte != b'\n');
        text.start..bytes.len().min(text.end + 1)
    };
    let mut bytes = sample.to_vec();
    for &(here, ref mutation) in mutations {
        let start = here.index(bytes.len() + 1);
        let next = |length: usize| start..bytes.len().min(start + length);
        let (old, new) = match *mutation {
            Mutation::SetByte(byte) => (next(1), vec![byte]),
            Mutation::Truncate => (next(bytes.len()), vec![]),
            Mutation::Delete(length) => (next(length), vec![]),
            Mutation::Insert(text, times) => (next(0), text.repeat(times).into()),
            Mutation::SetWord(text) => (word(&bytes, here), text.into()),
            Mutation::CopyWord(from) => (word(&bytes, here), bytes[word(&bytes, from)].to_vec()),
            Mutation::BorrowWord(from) => (word(&bytes, here), donor[word(donor, from)].to_vec()),
            Mutation::DeleteLine => (line(&bytes, here), vec![]),
            Mutation::CopyLine(from) => {
                (line(&bytes, here), [&bytes[line(&bytes, from)], &bytes[line(&bytes, here)]].concat())
            }
            Mutation::BorrowLine(from) => (line(&bytes, here), donor[line(donor, from)].to_vec()),
        };
        bytes.splice(old, new);
    }
    bytes
}

/// Gives `parse` this many mutants of each sample, and shows a small one that makes it panic.
pub(crate) fn fuzz(samples: &[impl AsRef<[u8]>], cases: u32, parse: impl FnMut(&[u8])) {
    let rounds = std::env::var("CBQOA_FUZZ_ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(1);
    // Most mutants have one change, so that a parser gets far before it meets the fault.
    let changes = |number| prop::collection::vec((any::<Index>(), mutation()), number);
    let strategy = (any::<Index>(), prop_oneof![3 => changes(1), 2 => changes(2), 1 => changes(4)]);
    let parse = RefCell::new(parse);
    for (number, sample) in (0..).zip(samples) {
        let mutant = |(donor, mutations): (Index, Vec<_>)| {
            mutate(sample.as_ref(), donor.get(samples).as_ref(), &mutations)
        };
        let config = ProptestConfig {
            cases: cases * rounds,
            rng_seed: RngSeed::Fixed(number),
            failure_persistence: None,
            ..ProptestConfig::default()
        };
        let outcome = TestRunner::new(config).run(&strategy, |case| {
            parse.borrow_mut()(&mutant(case));
            Ok(())
        });
        if let Err(TestError::Fail(reason, case)) = outcome {
            panic!("{reason} on this mutant of sample {number}: b\"{}\"", mutant(case).escape_ascii());
        }
    }
}
