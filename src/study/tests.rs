//! What only a caller of the library can do or see.

use std::sync::{Arc, OnceLock};

use super::*;
use crate::{Algorithm, ErrorKind, Kind, Monitor, Options, Problem, Seeder};

/// A monitor that cancels itself at the first progress in `stage`.
fn cancelling_at(stage: &'static str) -> Monitor {
    let own = Arc::new(OnceLock::<Monitor>::new());
    let seen = own.clone();
    let observer = move |progress: crate::Progress| {
        if progress.stage == stage {
            seen.wait().cancel();
        }
    };
    own.get_or_init(|| Monitor::new(observer)).clone()
}

#[test]
fn a_cancelled_study_keeps_what_it_found_and_goes_on_from_there() {
    let options =
        StudyOptions { size: vec![6], count: 2, layers: 1, roundings: 50, hard: false, ..Default::default() };
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let open = |folder: usize| Journal::open(folders[folder].path(), &options, None).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let error = pool.install(|| open(0).complete(&cancelling_at("running the study"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);

    let part = StudyResults::parse(&std::fs::read(open(0).path()).unwrap()).unwrap();
    assert_eq!((part.records().count(), part.statistics().groups.len(), open(0).done()), (1, 1, 1));
    assert_eq!(open(0).complete(&Monitor::default()), open(1).complete(&Monitor::default()));
}

#[test]
fn a_comparison_hands_out_its_options_and_can_be_cancelled() {
    let problem = Problem::max_cut(4, [(0, 1, 1.0), (1, 2, 2.0), (2, 3, 0.5), (0, 2, 1.5)]).unwrap();
    let options =
        Options { seeder: Some(Seeder::LocalSearch), layers: Some(1), t: Some(0.0), ..Options::default() };
    let entrants = CompareOptions {
        algorithms: vec![Algorithm::Qaoa, Algorithm::Cbqoa],
        threshold: 0.0,
        ..CompareOptions::default()
    };
    let table = compare(&problem, &options, &entrants, &Monitor::default()).unwrap().table();
    let rows: Vec<_> = table.rows.iter().map(|row| (row.algorithm.as_str(), row.error.is_none())).collect();
    assert_eq!(rows, [("local-search", true), ("cbqoa", true), ("qaoa", true)]);
    assert!(table.notices.concat().contains("another `rng_seed`"), "{:?}", table.notices);
    // Here the second row is a circuit, and it keeps the seed.
    assert!(table.html().unwrap().contains("circuits without noise, cbqoa"));

    let error = compare(&problem, &options, &entrants, &cancelling_at("scoring")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    let error =
        InstanceGenerator::new(Kind::Tsp, &GenerateOptions { hard: true, ..Default::default() }).unwrap_err();
    assert_eq!(error.downcast_ref(), Some(&StudyError::NotInPaper { kind: Kind::Tsp }));
}

#[test]
fn rows_are_shown_as_they_come_and_no_baseline_shrinks_to_fit() {
    let edges = [(0, 1, 1.0), (1, 2, 2.0), (2, 3, 0.5), (0, 2, 1.5), (3, 4, 3.0), (1, 4, 0.7), (4, 5, 1.1)];
    let problem = Problem::max_cut(6, edges).unwrap();
    let options =
        Options { start: "000000".parse().ok(), layers: Some(1), qubits: Some(5), ..Options::default() };
    let entrants = CompareOptions {
        algorithms: vec![Algorithm::Cbqoa, Algorithm::GmQaoa],
        sweep_layers: vec![0],
        sweep_gates: vec![30],
        ..CompareOptions::default()
    };
    let mut texts = Vec::new();
    let mut on_row = |table: &super::ComparisonTable| texts.push(table.text_of_rows());
    let table =
        super::compare_with(&problem, &options, &entrants, &Monitor::default(), &mut on_row).unwrap().table();
    texts.push(table.text());
    assert_eq!(texts.len(), 8);
    assert!(texts.windows(2).all(|pair| pair[1].starts_with(&pair[0])));
    for pair in table.rows[2..].chunks(2).chain(table.sweeps.chunks(2)) {
        let is_over_cap = pair[1].note.as_ref().is_some_and(|note| note.contains("max_two_qubit_gates"));
        assert!(pair[0].bits.is_some() && (pair[1].bits == pair[0].bits || is_over_cap), "{pair:?}");
    }
    assert!(table.sweeps[..2].iter().all(|row| row.layers == Some(0)));
    assert!(table.sweeps[2..].iter().all(|row| row.two_qubit_gates.is_none_or(|gates| gates <= 30)));
}
