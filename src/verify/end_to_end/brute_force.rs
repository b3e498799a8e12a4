//! A report's `ansatz` on all 2ⁿ strings, straight from its definition. It shares no code with the compiler.

use std::collections::BTreeSet;

use num_complex::Complex64;
use serde_json::Value;

type FullState = Vec<Complex64>;

fn real(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn bit(value: &Value) -> usize {
    1 << value.as_u64().unwrap()
}

fn mask(bits: &Value) -> usize {
    list(bits).iter().map(bit).sum()
}

fn phase(angle: f64) -> Complex64 {
    Complex64::new(libm::cos(angle), libm::sin(angle))
}

/// τ(x) for every x.
fn images(step: &Value, size: usize) -> Vec<usize> {
    if step["move"] == "flip" {
        let (controls, target) = (mask(&step["controls"]), bit(&step["bit"]));
        let wanted = if step["when"] == 1 { controls } else { 0 };
        return (0..size).map(|x| if x & controls == wanted { x ^ target } else { x }).collect();
    }
    let pairs: Vec<usize> =
        list(&step["a"]).iter().zip(list(&step["b"])).map(|(a, b)| bit(a) | bit(b)).collect();
    (0..size).map(|x| x ^ pairs.iter().filter(|&&pair| (x & pair).count_ones() == 1).sum::<usize>()).collect()
}

/// Applies exp(i·angle·H) for the move with these images.
fn rotate(state: &mut FullState, images: &[usize], angle: f64) {
    let turn = phase(angle);
    let rotated = |(x, &y): (usize, &usize)| {
        if x == y { state[x] } else { state[x] * turn.re + state[y] * Complex64::new(0.0, turn.im) }
    };
    *state = images.iter().enumerate().map(rotated).collect();
}

/// Applies exp(-iβ|about⟩⟨about|).
fn reflect(state: &mut FullState, about: &FullState, beta: f64) {
    let overlap: Complex64 = about.iter().zip(state.iter()).map(|(a, b)| a.conj() * b).sum();
    for (amplitude, part) in state.iter_mut().zip(about) {
        *amplitude += (phase(-beta) - 1.0) * overlap * part;
    }
}

/// Applies exp(-iβ(X sin φ + Z cos φ)) to one bit, where sin²(φ/2) is `chance_of_one`.
fn turn_bit(state: &mut FullState, mask: usize, chance_of_one: f64, beta: f64) {
    let (along_x, along_z) =
        (2.0 * (chance_of_one * (1.0 - chance_of_one)).sqrt(), 1.0 - 2.0 * chance_of_one);
    let turned = |x: usize| {
        let generated = along_x * state[x ^ mask] + if x & mask == 0 { along_z } else { -along_z } * state[x];
        libm::cos(beta) * state[x] + Complex64::new(0.0, -libm::sin(beta)) * generated
    };
    *state = (0..state.len()).map(turned).collect();
}

/// Applies exp(-iβ(S + S†)) by its power series, where S takes each of `strings` to the next.
fn walk_cycle(state: &mut FullState, strings: &[usize], beta: f64) {
    // In slices with |β| ≤ 1, the 30th term is below 2³⁰/30!.
    let (slices, length) = (beta.abs().ceil(), strings.len());
    for _ in 0..slices as usize {
        let mut term: FullState = strings.iter().map(|&x| state[x]).collect();
        for order in 1..30 {
            let factor = Complex64::new(0.0, -beta / slices / f64::from(order));
            term = (0..length)
                .map(|k| factor * (term[(k + 1) % length] + term[(k + length - 1) % length]))
                .collect();
            for (&x, part) in strings.iter().zip(&term) {
                state[x] += part;
            }
        }
    }
}

/// The strings that the moves connect to `start`, in rising order.
fn connected(start: usize, moves: &[Vec<usize>]) -> Vec<usize> {
    let (mut seen, mut open) = (BTreeSet::from([start]), vec![start]);
    while let Some(x) = open.pop() {
        open.extend(moves.iter().map(|images| images[x]).filter(|&y| seen.insert(y)));
    }
    seen.into_iter().collect()
}

/// The strings that can come out, with bit i as bit i of a number, and their probabilities.
pub(super) fn distribution(ansatz: &Value) -> Vec<(u64, f64)> {
    let start: String = ansatz["start"].as_str().unwrap().chars().rev().collect();
    let masks: Vec<usize> = (0..start.len()).map(|bit| 1 << bit).collect();
    let (size, start) = (1 << start.len(), usize::from_str_radix(&start, 2).unwrap());
    let (rival, mixer) = (&ansatz["rival"], ansatz["rival"]["mixer"].as_str());
    let moves: Vec<_> = list(&rival["moves"]).iter().map(|tau| images(tau, size)).collect();
    let strings = connected(start, &moves);
    // The X mixer is the warm one with even chances.
    let epsilon = rival["epsilon"].as_f64().unwrap_or(0.5);
    let chance = |x: usize, mask: usize| if (x ^ start) & mask == 0 { 1.0 - epsilon } else { epsilon };
    let first_chance = |x: usize| match mixer {
        None | Some("moves") => f64::from(x == start),
        Some("x" | "warm") => masks.iter().map(|&mask| chance(x, mask)).product(),
        Some(_) => f64::from(strings.binary_search(&x).is_ok()) / strings.len() as f64,
    };
    let mut first: FullState = (0..size).map(|x| first_chance(x).sqrt().into()).collect();
    for step in list(&ansatz["walk"]) {
        rotate(&mut first, &images(step, size), real(&step["angle"]));
    }

    let (mut state, costs) = (first.clone(), phase_costs(ansatz, size));
    for (beta, gamma) in list(&ansatz["beta"]).iter().map(real).zip(list(&ansatz["gamma"])) {
        for (amplitude, cost) in state.iter_mut().zip(&costs) {
            *amplitude *= phase(-real(gamma) * cost);
        }
        match mixer {
            None | Some("grover") => reflect(&mut state, &first, beta),
            Some("x" | "warm") => {
                for &mask in &masks {
                    turn_bit(&mut state, mask, chance(mask, mask), beta);
                }
            }
            Some("moves") => {
                let steps = real(&rival["trotter_steps"]);
                for images in moves.iter().cycle().take(steps as usize * moves.len()) {
                    rotate(&mut state, images, -beta / steps);
                }
            }
            Some("cycle") => walk_cycle(&mut state, &strings, beta),
            Some(other) => panic!("brute force does not know the mixer {other}"),
        }
    }
    (0..).zip(state.iter().map(Complex64::norm_sqr)).filter(|&(_, chance)| chance > 0.0).collect()
}

/// What γ multiplies on each string: its cost, or whether that is above the threshold.
fn phase_costs(ansatz: &Value, size: usize) -> Vec<f64> {
    let terms: Vec<_> =
        list(&ansatz["cost"]).iter().map(|term| (mask(&term["bits"]), real(&term["coefficient"]))).collect();
    let cost =
        |x: usize| terms.iter().filter(|(bits, _)| x & bits == *bits).map(|(_, value)| value).sum::<f64>();
    let threshold = ansatz["rival"]["threshold"].as_f64();
    (0..size).map(|x| threshold.map_or(cost(x), |threshold| f64::from(cost(x) > threshold))).collect()
}

/// The mean of the lowest share `alpha` of costs, each given with its probability.
pub(super) fn cvar(mut costs: Vec<(f64, f64)>, alpha: f64) -> f64 {
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut sum) = (alpha, 0.0);
    for (cost, chance) in costs {
        sum += cost * chance.min(left);
        left -= chance.min(left);
    }
    sum / alpha
}
