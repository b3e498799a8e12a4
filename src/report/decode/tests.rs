use rand::RngExt;
use serde_json::{Map, Value, json};

use super::*;
use crate::base::random;
use crate::problem::Problem;
use crate::simulate::{SimulationSettings, distribution};
use crate::{Options, SampleOptions, compile};

/// A ring with chords and uneven weights, so that no mirror image is a symmetry.
fn edges(vertices: usize) -> Vec<(usize, usize, f64)> {
    let weight = |a: usize, step: usize| 1.0 + ((a * a + 3 * step) % 7) as f64 / 4.0;
    let from = |a: usize| [1, 3].map(|step| (a, (a + step) % vertices, weight(a, step)));
    (0..vertices).flat_map(from).collect()
}

/// A circuit with given angles on at most `qubits` bits, from a poor seed.
fn report(problem: &Problem, qubits: usize, t: f64) -> Report {
    let start = Some(Bits::with_ones(problem.bits(), 0..problem.bits() / 2));
    let mut options = Options { start, ..Options::default() };
    options.qubits = (qubits < problem.bits()).then_some(qubits);
    options.prune = Some(0.0);
    (options.t, options.theta) = (Some(t), Some(0.2));
    (options.beta, options.gamma) = (Some(vec![2.2]), Some(vec![0.3]));
    compile(problem, &options).unwrap().report()
}

fn decode(report: &Report, counts: &Counts) -> Decoded {
    report.decode(counts, &DecodeOptions::default(), &Monitor::default()).unwrap()
}

fn sample(report: &Report, shots: u64, rng_seed: u64) -> Counts {
    report
        .sample(&SampleOptions { shots, rng_seed, ..SampleOptions::default() }, &Monitor::default())
        .unwrap()
}

fn doubts(report: &Report, counts: &Counts) -> String {
    decode(report, counts).warnings.iter().map(Notice::to_string).collect()
}

fn mirrored(counts: &Counts) -> Counts {
    Counts::from_pairs(counts.iter().map(|(bits, times)| (bits.iter().rev().copied().collect(), times)))
        .unwrap()
}

fn random_bits(width: usize, shots: u64, rng_seed: u64) -> Counts {
    let mut random = random::stream(rng_seed, 1);
    Counts::from_pairs((0..shots).map(|_| ((0..width).map(|_| random.random::<bool>()).collect(), 1)))
        .unwrap()
}

#[test]
fn probabilities_keep_their_tail_however_few_the_shots() {
    let report = report(&Problem::max_cut(10, edges(10)).unwrap(), 10, 1.4);
    let settings = SimulationSettings::new(None, 0, &Monitor::default());
    let exact = distribution(&report.ansatz.program(), &report.ansatz.angles(), &settings).unwrap();
    let table: Map<_, _> =
        exact.iter().map(|(index, chance)| (format!("{index:#x}"), json!(chance))).collect();
    let table = Value::from(table);
    let decoded = decode(&report, &Counts::from_qiskit(&table, 10, Some(20)).unwrap());
    let (measured, predicted) = (&decoded.measured, decoded.predicted.as_ref().unwrap());
    assert!((0.1..0.99).contains(&predicted.p_better) && decoded.distinct_solutions > 500);
    assert!((measured.p_better - predicted.p_better).abs() < 1e-9);
    assert!((measured.p_best.unwrap() - predicted.p_best.unwrap()).abs() < 1e-9);
    assert!((measured.mean_objective.unwrap() - predicted.mean_objective.unwrap()).abs() < 1e-9);
    let better: u64 = decoded.solutions().filter(|entry| entry.gain > 0.0).map(|entry| entry.count).sum();
    assert_eq!([decoded.better_shots, better], [(20.0 * predicted.p_better).round() as u64; 2]);
    assert!(decoded.verdict().contains("would probably miss it"), "{}", decoded.verdict());
    assert!(decode(&report, &Counts::from_qiskit(&table, 10, None).unwrap()).intervals.is_none());
}

#[test]
fn mirror_images_and_random_bits_are_doubted_and_sound_shots_are_not() {
    for problem in [Problem::max_cut(8, edges(8)), Problem::max_bisection(8, edges(8))] {
        let report = report(&problem.unwrap(), 8, 0.6);
        for rng_seed in 0..3 {
            let (sound, noise) = (sample(&report, 1000, rng_seed), random_bits(8, 4000, rng_seed));
            let noisy = Counts::sum([sound.clone(), noise.clone()]).unwrap();
            for counts in [&sound, &noisy, &sample(&report, 3, rng_seed)] {
                assert_eq!(doubts(&report, counts), "");
            }
            assert!(doubts(&report, &mirrored(&sound)).contains("reverse order"));
            assert!(doubts(&report, &noise).contains("no better than random"));
        }
    }
}

#[test]
fn a_run_beats_its_controls_only_beyond_its_interval() {
    let report = report(&Problem::max_bisection(8, edges(8)).unwrap(), 8, 0.6);
    let prediction = report.prediction.as_ref().unwrap();
    let control = prediction.controls.as_ref().unwrap().p_best().unwrap();
    assert!(control < 0.2);
    let run = |lift: f64, shots: u64| {
        let hits = (lift * control * shots as f64).round() as u64;
        let pairs =
            [(prediction.best_bits.clone().unwrap(), hits), (report.ansatz.start.clone(), shots - hits)];
        decode(&report, &Counts::from_pairs(pairs).unwrap())
    };
    for (lift, shots, standing, words) in [
        (1.5, 100_000, ControlStanding::Ahead, "beat both controls"),
        (1.5, 100, ControlStanding::Undecided, "cannot be told"),
        (0.5, 100_000, ControlStanding::Behind, "worse than a control"),
    ] {
        let decoded = run(lift, shots);
        assert_eq!(decoded.against_controls, Some(standing));
        assert!(decoded.findings()[2].contains(words));
    }
    assert!((run(1.5, 100_000).lift.unwrap() - 1.5).abs() < 0.01);
}

#[test]
fn a_large_problem_shows_changes_and_streams_whole_solutions() {
    let problem = Problem::max_cut(1500, edges(1500)).unwrap();
    assert!(problem.terms() + problem.bits() > 4096);
    let report = report(&problem, 4, 1.0);
    let decoded = decode(&report, &sample(&report, 200, 1));
    let rows = decoded.ranking();
    assert!(rows.len() > 4 && rows[0][5] == "Changes to the seed");
    for (entry, row) in decoded.solutions().zip(&rows[1..]) {
        let bits = &entry.solution.bits;
        assert_eq!(entry.solution, problem.evaluate(&bits.to_string()).unwrap());
        let moved: Vec<_> =
            (0..1500).filter(|&i| bits[i] != report.seed.bits[i]).map(|i| i.to_string()).collect();
        assert_eq!(
            row[5],
            if moved.is_empty() { "none".into() } else { format!("move {}", moved.join(", ")) }
        );
    }
    let mut streamed = Vec::new();
    decoded.write_json(&mut streamed).unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&streamed).unwrap(), serde_json::to_value(&decoded).unwrap());
}

#[test]
fn listing_no_solution_changes_no_finding() {
    let report = report(&Problem::max_cut(8, edges(8)).unwrap(), 8, 0.6);
    let counts = sample(&report, 50, 1);
    let options = DecodeOptions { top: Some(0), ..DecodeOptions::default() };
    let unlisted = report.decode(&counts, &options, &Monitor::default()).unwrap();
    assert_eq!((unlisted.findings(), unlisted.solutions().len()), (decode(&report, &counts).findings(), 0));
}
