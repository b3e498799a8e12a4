//! Each rival against dense matrix exponentials of its definition.

use num_complex::Complex64;
use rand::RngExt;

use super::{Engine, Spectrum};
use crate::ansatz::{Algorithm, Ansatz, Rival};
use crate::base::random::stream;
use crate::base::vectors::{levels, pool};
use crate::problem::{Bits, Move, Polynomial, Space};
use crate::simulate::{Limits, Settings, leftover::distribution, leftover::predict, leftover::sample};

const LIMITS: Limits = Limits { memory: 1 << 30 };

/// Starts with the moves of every kind of domain, in 1 to 6 bits.
fn domains() -> Vec<(Bits, Vec<Move>)> {
    let segment = |a: usize, b: usize| Move::swap_segments(vec![2 * a, 2 * a + 1], vec![2 * b, 2 * b + 1]);
    let path = |bit: usize| {
        Move::flip_if(bit, (0..5).filter(|other: &usize| other.abs_diff(bit) == 1).collect(), false)
    };
    let domains = [
        ("1", vec![Move::flip(0)]),
        ("01", vec![Move::flip(0), Move::flip(1)]),
        ("10110", (0..5).map(Move::flip).collect()),
        ("0110", vec![Move::flip(0), Move::flip(3)]),
        ("110100", [(0, 2), (1, 4), (3, 5), (0, 4), (1, 5)].map(|(a, b)| Move::swap(a, b)).into()),
        ("101101", vec![Move::swap(0, 1), Move::flip(2), Move::swap(3, 4), Move::swap(4, 5)]),
        ("10010", (0..5).map(path).collect()),
        ("100001", vec![segment(0, 1), segment(1, 2), segment(0, 2)]),
    ];
    domains.into_iter().map(|(start, moves)| (start.parse().unwrap(), moves)).collect()
}

/// Every rival on every domain, with a random cubic cost and three layers.
pub(crate) fn examples() -> Vec<Ansatz> {
    let mut found = Vec::new();
    for (start, moves) in domains() {
        let mut random = stream(7, found.len() as u64);
        let mut term = |size| {
            ((0..size).map(|_| random.random_range(0..start.len())).collect(), random.random_range(-1.0..1.0))
        };
        let cost = Polynomial::new([0, 1, 1, 2, 2, 2, 2, 3, 3].map(&mut term));
        let rivals = [
            (Algorithm::Qaoa, Rival::X),
            (Algorithm::WsQaoa, Rival::Warm { epsilon: 0.2 }),
            (Algorithm::Alternating, Rival::Moves { trotter_steps: 2, moves: moves.clone() }),
            (Algorithm::Qwoa, Rival::Cycle { moves: moves.clone() }),
            (Algorithm::GmQaoa, Rival::Grover { threshold: None, moves: moves.clone() }),
            (Algorithm::GmThQaoa, Rival::Grover { threshold: Some(cost.value(&start) + 0.01), moves }),
        ];
        found.extend(rivals.map(|(algorithm, rival)| Ansatz {
            algorithm,
            start: start.clone(),
            t: 0.0,
            theta: 0.0,
            beta: vec![0.7, -2.9, 0.2],
            gamma: vec![0.4, 1.3, -0.8],
            cost: cost.clone(),
            walk: Vec::new(),
            rival: Some(rival),
        }));
    }
    found
}

fn space(ansatz: &Ansatz) -> Space {
    Space {
        start: ansatz.start.clone(),
        cost: ansatz.cost.clone(),
        moves: Vec::new(),
        gains: Vec::new(),
        penalised: None,
    }
}

/// exp(-i·time·H)·state by short steps of its Taylor series.
fn evolve(entry: impl Fn(usize, usize) -> f64, time: f64, state: &mut [Complex64]) {
    let matrix: Vec<Vec<f64>> =
        (0..state.len()).map(|row| (0..state.len()).map(|column| entry(row, column)).collect()).collect();
    for _ in 0..8 {
        let mut term = state.to_vec();
        for order in 1..28 {
            let factor = Complex64::new(0.0, -time / 8.0 / f64::from(order));
            term = matrix
                .iter()
                .map(|row| factor * row.iter().zip(&term).map(|(h, t)| t * h).sum::<Complex64>())
                .collect();
            state.iter_mut().zip(&term).for_each(|(amplitude, term)| *amplitude += term);
        }
    }
}

/// The probability of each of the 2ⁿ strings, straight from the definition.
fn dense(ansatz: &Ansatz) -> Vec<f64> {
    let (bits, seed, rival) =
        (ansatz.start.len(), ansatz.start.to_index() as usize, ansatz.rival.as_ref().unwrap());
    let image = |tau: &Move, x: usize| {
        let mut string = Bits::from_index(x as u64, bits);
        tau.apply(&mut string);
        string.to_index() as usize
    };
    let mut feasible = std::collections::BTreeSet::from([seed]);
    for _ in 0..16 {
        feasible.extend(
            feasible
                .clone()
                .into_iter()
                .flat_map(|x| rival.moves().unwrap_or_default().iter().map(move |tau| image(tau, x))),
        );
    }
    let (size, rank) = (feasible.len(), |x: usize| feasible.iter().position(|&y| y == x));
    // The chance that a bit is 1 at first, under QAOA or WS-QAOA.
    let c = |bit: usize| {
        if let Rival::Warm { epsilon } = rival { (f64::from(ansatz.start[bit]) - epsilon).abs() } else { 0.5 }
    };
    let first = |x: usize| match rival {
        Rival::X | Rival::Warm { .. } => {
            (0..bits).map(|bit| if x >> bit & 1 == 1 { c(bit) } else { 1.0 - c(bit) }).product()
        }
        Rival::Moves { .. } => f64::from(x == seed),
        _ => f64::from(feasible.contains(&x)) / size as f64,
    };
    let mut state: Vec<Complex64> = (0..1 << bits).map(|x| first(x).sqrt().into()).collect();
    for (&beta, &gamma) in ansatz.beta.iter().zip(&ansatz.gamma) {
        for (x, amplitude) in state.iter_mut().enumerate() {
            let cost = ansatz.cost.value(&Bits::from_index(x as u64, bits));
            let phase = if let Rival::Grover { threshold: Some(limit), .. } = rival {
                f64::from(cost > *limit)
            } else {
                cost
            };
            *amplitude *= Complex64::new(libm::cos(gamma * phase), -libm::sin(gamma * phase));
        }
        let on_bit = |bit: usize, x: usize, y: usize| match x ^ y {
            0 => (1.0 - 2.0 * c(bit)) * if x >> bit & 1 == 1 { -1.0 } else { 1.0 },
            differs => f64::from(differs == 1 << bit) * 2.0 * (c(bit) * (1.0 - c(bit))).sqrt(),
        };
        let next = |x, y| f64::from(rank(x).zip(rank(y)).is_some_and(|(i, j)| (i + 1) % size == j));
        match rival {
            Rival::X | Rival::Warm { .. } => {
                evolve(|x, y| (0..bits).map(|bit| on_bit(bit, x, y)).sum(), beta, &mut state)
            }
            Rival::Grover { .. } => evolve(|x, y| (first(x) * first(y)).sqrt(), beta, &mut state),
            Rival::Cycle { .. } => evolve(|x, y| next(x, y) + next(y, x), beta, &mut state),
            Rival::Moves { trotter_steps, moves } => {
                for tau in (0..*trotter_steps).flat_map(|_| moves) {
                    let images: Vec<usize> = (0..1 << bits).map(|x| image(tau, x)).collect();
                    evolve(
                        |x, y| f64::from(x != y && images[x] == y),
                        beta / *trotter_steps as f64,
                        &mut state,
                    );
                }
            }
        }
    }
    state.iter().map(Complex64::norm_sqr).collect()
}

#[test]
fn distributions_and_figures_are_those_of_the_matrix_exponentials() {
    for ansatz in examples() {
        let (mut rest, bits) = (dense(&ansatz), ansatz.start.len());
        let cost = |x: usize| ansatz.cost.value(&Bits::from_index(x as u64, bits));
        let expected = |of: &dyn Fn(f64) -> f64| {
            rest.iter().enumerate().map(|(x, chance)| chance * of(cost(x))).sum::<f64>()
        };
        let settings = Settings { bins: 1000, limits: LIMITS, rng_seed: 0 };
        let forecast = predict(&ansatz, &space(&ansatz), 1.0, &settings).unwrap().unwrap();
        let seed = ansatz.start.to_index() as usize;
        for (found, wanted) in [
            (forecast.mean, expected(&|cost| cost)),
            (forecast.cvar, forecast.mean),
            (forecast.p_start, rest[seed]),
            (forecast.p_better, expected(&|value| f64::from(value < cost(seed) - 1e-9))),
        ] {
            assert!((found - wanted).abs() < 1e-10, "{found} for {wanted} in {ansatz:?}");
        }
        distribution(&ansatz, &LIMITS)
            .unwrap()
            .into_iter()
            .for_each(|(x, chance)| rest[x as usize] -= chance);
        assert!(rest.iter().all(|chance| chance.abs() < 1e-11), "{ansatz:?}");
    }
}

#[test]
fn gradients_match_differences_and_are_the_same_on_every_vector_level() {
    for ansatz in examples() {
        let rival = ansatz.rival.as_ref().unwrap();
        let engine = Engine::new(&Spectrum::new(&space(&ansatz), rival, &LIMITS).unwrap(), rival, 12);
        let weights: Vec<f64> = (0..engine.shares().len()).map(|class| (class * class % 5) as f64).collect();
        let loss = |chances: &[f64]| chances.iter().zip(&weights).map(|(p, w)| p * w).sum::<f64>();
        let gradient =
            || engine.gradient(&ansatz.beta, &ansatz.gamma, |chances| (loss(chances), weights.clone()));
        let (value, slopes) = gradient();
        for (kind, layer) in [(0, 0), (0, 2), (1, 0), (1, 1), (1, 2)] {
            let at = |step: f64| {
                let mut angles = [ansatz.beta.clone(), ansatz.gamma.clone()];
                angles[kind][layer] += step;
                loss(&engine.probabilities(&angles[0], &angles[1]))
            };
            assert!(((at(1e-5) - at(-1e-5)) / 2e-5 - slopes[kind][layer]).abs() < 1e-6, "{ansatz:?}");
        }
        for (_, level) in levels() {
            assert_eq!(pool(level, 1).install(gradient), (value, slopes.clone()));
        }
    }
}

#[test]
fn shots_follow_the_distribution() {
    let ansatz = &examples()[14];
    let chances = dense(ansatz);
    let counts = sample(ansatz, 40_000, 3, &LIMITS).unwrap();
    assert_eq!(counts.iter().map(|(_, count)| count).sum::<u64>(), 40_000);
    assert!(
        counts.iter().all(|(x, count)| (*count as f64 / 4e4 - chances[x.to_index() as usize]).abs() < 0.01)
    );
}

#[test]
fn a_state_that_cannot_fit_is_refused_before_it_is_made() {
    for bits in [30, 64, 2000] {
        let ansatz = Ansatz { start: Bits::zeros(bits), ..examples().swap_remove(0) };
        assert!(distribution(&ansatz, &LIMITS).unwrap_err().to_string().contains("--qubits"));
    }
}
