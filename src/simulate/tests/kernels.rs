//! The kernels for a whole state against their plain twins, which take one qubit or one term of a series at a time.

use num_complex::Complex64;
use pulp::Simd;

use crate::base::vectors::{levels, pool};
use crate::simulate::kernel::cube::{Cube, LayerAngles};
use crate::simulate::kernel::phase::{Wave, fill_waves};
use crate::simulate::kernel::ring::Ring;
use crate::simulate::kernel::shift::{shift, unshift};
use crate::simulate::kernel::simd::{LANES, Lane, dispatch, from_lanes, to_lanes};

fn numbers(len: usize, rate: f64) -> Vec<f64> {
    (0..len).map(|place| libm::sin(rate * (place * place % 9973 + place) as f64 + 1.0)).collect()
}

/// A state with no pattern, and with a norm near 1.
fn state(len: usize, rate: f64) -> Vec<Complex64> {
    let parts = numbers(len, rate).into_iter().zip(numbers(len, 2.3 * rate));
    parts.map(|(re, im)| Complex64::new(re, im) / (len as f64).sqrt()).collect()
}

fn to_rows(state: &[Complex64]) -> Vec<Wave> {
    let (re, im): (Vec<f64>, Vec<f64>) = state.iter().map(|amplitude| (amplitude.re, amplitude.im)).unzip();
    to_lanes(&re).into_iter().zip(to_lanes(&im)).map(Wave::from).collect()
}

#[track_caller]
fn assert_same(rows: &[Wave], expected: &[Complex64]) {
    let part = |part: usize| from_lanes(&rows.iter().map(|row| row[part]).collect::<Vec<_>>(), usize::MAX);
    for (place, (re, im)) in part(0).into_iter().zip(part(1)).enumerate() {
        let wanted = expected.get(place).copied().unwrap_or_default();
        assert!((Complex64::new(re, im) - wanted).norm_sqr() < 1e-24, "{place} of {}", expected.len());
    }
    assert_eq!(rows.len(), expected.len().div_ceil(LANES));
}

/// 2·Im⟨λ|image⟩.
fn plain_slope(lambda: &[Complex64], image: impl Fn(usize) -> Complex64) -> f64 {
    lambda.iter().enumerate().map(|(place, lambda)| 2.0 * (lambda.conj() * image(place)).im).sum()
}

fn plain_phase(state: &[Complex64], angle: impl Fn(usize) -> f64) -> Vec<Complex64> {
    let turn = |angle: f64| Complex64::new(libm::cos(angle), -libm::sin(angle));
    state.iter().enumerate().map(|(place, amplitude)| amplitude * turn(angle(place))).collect()
}

/// The bits that each qubit's X flips in the number of a place.
fn masks(cube: &Cube) -> Vec<usize> {
    (0..cube.bits).map(|bit| 1 << bit).chain(cube.is_folded.then_some((1 << cube.bits) - 1)).collect()
}

fn plain_turn(cube: &Cube, mut state: Vec<Complex64>, angle: f64) -> Vec<Complex64> {
    let (sin, cos) = libm::sincos(angle);
    for mask in masks(cube) {
        state = (0..state.len()).map(|x| state[x] * cos - state[x ^ mask] * Complex64::I * sin).collect();
    }
    state
}

#[test]
fn a_layer_on_a_cube_and_its_derivatives_match_one_qubit_at_a_time() {
    let sizes = (0..=11).chain([14, 16]).flat_map(|bits| [(bits, false), (bits.max(4), true)]);
    for ((bits, is_folded), turn) in
        sizes.zip([0.4, -1.3, std::f64::consts::FRAC_PI_2, 2.9, 0.0].into_iter().cycle())
    {
        let cube = Cube { bits, is_folded, centre: 0b1011_0100_1101_0110 % (1 << bits) };
        let angles = LayerAngles { phase: 0.7, distance: if is_folded { 0.0 } else { -0.3 }, turn };
        let (phase, first, lambda) =
            (numbers(1 << bits, 0.9), state(1 << bits, 0.37), state(1 << bits, 0.61));
        let distance = |x: usize| f64::from((x as u64 ^ cube.centre).count_ones());
        let shifted = plain_phase(&first, |x| angles.phase * phase[x] + angles.distance * distance(x));
        let last = plain_turn(&cube, shifted.clone(), turn);
        let (mut psi, mut adjoint) = (to_rows(&first), to_rows(&lambda));
        cube.apply(&to_lanes(&phase), angles, &mut psi);
        assert_same(&psi, &last);

        let by = cube.undo(&to_lanes(&phase), angles, &mut psi, &mut adjoint);
        let (between, masks) = (plain_turn(&cube, lambda.clone(), -turn), masks(&cube));
        assert_same(&psi, &first);
        assert_same(
            &adjoint,
            &plain_phase(&between, |x| -angles.phase * phase[x] - angles.distance * distance(x)),
        );
        for (found, expected) in [
            (by.turn, plain_slope(&lambda, |x| masks.iter().map(|mask| last[x ^ mask]).sum())),
            (by.phase, plain_slope(&between, |x| shifted[x] * phase[x])),
            (by.distance, plain_slope(&between, |x| shifted[x] * distance(x))),
        ] {
            assert!((found - expected).abs() < 1e-11, "{cube:?}: {found}, not {expected}");
        }
    }
}

#[test]
fn the_walk_on_a_ring_matches_its_taylor_series() {
    for (len, is_folded) in
        [1, 2, 3, 8, 13, 512, 515, 1100].into_iter().flat_map(|len| [(len, false), (len, true)])
    {
        let (ring, beta, first) = (Ring { len, is_folded }, -1.7, state(len, 0.37));
        let mut whole = first.clone();
        whole.extend(first.iter().rev().take(if is_folded { len } else { 0 }));
        let (size, mut term) = (whole.len(), whole.clone());
        let sides = |state: &[Complex64], x: usize| state[(x + 1) % size] + state[(x + size - 1) % size];
        for order in 1..40 {
            term =
                (0..size).map(|x| sides(&term, x) * Complex64::new(0.0, -beta / f64::from(order))).collect();
            whole = whole.iter().zip(&term).map(|(sum, term)| sum + term).collect();
        }
        let mut last = to_rows(&first);
        ring.walk(beta, &to_rows(&first), &mut last);
        assert_same(&last, &whole[..len]);
        let lambda = state(len, 0.61);
        assert!(
            (ring.slope(&last, &to_rows(&lambda)) - plain_slope(&lambda, |x| sides(&whole, x))).abs() < 1e-11
        );
    }
}

#[test]
fn threads_and_vector_instructions_change_no_bit() {
    let (phase, first) = (to_lanes(&numbers(1 << 16, 0.9)), to_rows(&state(1 << 16, 0.37)));
    let run = |is_folded: bool| {
        let (cube, ring) = (Cube { bits: 16, is_folded, centre: 77 }, Ring { len: 1 << 16, is_folded });
        let angles = LayerAngles { phase: 0.7, distance: 0.2, turn: -0.4 };
        let (mut psi, mut lambda) = (first.clone(), first.clone());
        cube.apply(&phase, angles, &mut psi);
        shift(&phase, 0.3, &mut psi);
        ring.walk(0.05, &psi, &mut lambda);
        let slopes = [ring.slope(&first, &lambda), unshift(&phase, 0.3, &mut psi, &mut lambda)];
        (cube.undo(&phase, angles, &mut psi, &mut lambda), slopes, psi, lambda)
    };
    for is_folded in [false, true] {
        let expected = run(is_folded);
        for ((_, level), threads) in levels().into_iter().zip([3, 1, 2]) {
            assert!(pool(level, threads).install(|| run(is_folded)) == expected);
        }
    }
}

/// Without this, the comparisons of the levels would pass even if each level ran the plain kernels.
#[test]
fn each_level_runs_its_own_instructions() {
    fn register_width<S: Simd>(_: S) -> usize {
        S::F64_LANES
    }
    let mut widths = Vec::new();
    for (name, level) in levels() {
        widths.push((name, pool(level, 1).install(|| dispatch!(register_width()))));
    }
    if cfg!(target_arch = "aarch64") {
        assert_eq!(widths, [("plain", 1), ("NEON", 2)]);
    } else {
        assert_eq!(widths, [("plain", 1), ("AVX2", 4), ("AVX-512", 8)][..widths.len()]);
    }
}

#[test]
fn all_instructions_agree_on_angles_that_overflow() {
    let phase = to_lanes(&[1e300, -1e300, 1e-290, 0.0, -0.0, 3e-300, 1.0, -7.0]);
    let run = || {
        let mut waves = [[Lane::ZERO; 2]];
        dispatch!(fill_waves(&phase, 1e300, &mut waves));
        waves
    };
    let expected = run();
    for (name, level) in levels() {
        // A NaN equals nothing, so it fails too.
        assert_eq!(pool(level, 1).install(run), expected, "{name}");
    }
}
