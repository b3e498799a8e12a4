//! Problem files: recognised, read under a kind, and forced into a format.

#![no_main]

use cbqoa::{ErrorKind, Kind, Problem, ReadOptions, Vartype};

const FORMATS: &str = include_str!("../formats.txt");
const KINDS: [Kind; 8] = [
    Kind::MaxCut,
    Kind::IndependentSet,
    Kind::MaxSat,
    Kind::Portfolio,
    Kind::Tsp,
    Kind::Knapsack,
    Kind::Polynomial,
    Kind::BinaryProgram,
];
/// A message may quote a little of the file, but never much.
const LONGEST_MESSAGE: usize = 4000;

fn read(bytes: &[u8], options: &ReadOptions) -> Option<Problem> {
    let reading = cbqoa::read(bytes, options);
    if let Err(error) = &reading {
        assert!(error.kind() == ErrorKind::Input && error.to_string().len() < LONGEST_MESSAGE, "{error}");
    }
    let problem = reading.ok()?.problem;
    let ones = problem.evaluate(&"1".repeat(problem.bits())).expect("it has the right length");
    assert!(ones.objective.is_finite());
    assert_eq!(problem.values(&ones).len(), problem.variables());
    Some(problem)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The options follow from the bytes, so that any problem file can be a seed.
    let turn: usize = bytes.iter().enumerate().map(|(place, &byte)| place * usize::from(byte)).sum();
    let mut options = ReadOptions::default();
    let own = read(bytes, &options).map(|problem| problem.kind());

    options.problem = Some(KINDS[turn % KINDS.len()]);
    options.budget = (options.problem == Some(Kind::Portfolio)).then_some(0);
    options.vartype = (own == Some(Kind::Polynomial)).then_some(Vartype::Spin);
    read(bytes, &options);

    let formats: Vec<&str> = FORMATS.lines().collect();
    let mut forced = ReadOptions::default();
    forced.format = Some(formats[turn / KINDS.len() % formats.len()].parse().expect("the list names formats"));
    read(bytes, &forced);
});
