//! The mixers that need the whole state, and the layers that they make with the cost's phase.

use num_complex::Complex64;

use super::product::{shift, turn, turn_slope, unshift};
use super::strings::moved;
use crate::ansatz::Rival;
use crate::problem::{Bits, Move};
use crate::simulate::kernel::phase::Wave;
use crate::simulate::kernel::simd::{LANES, Lane, from_lanes, to_lanes};

/// Amplitudes whose sum over a few neighbours stays in the first cache.
const STRETCH: usize = 512;

enum Mixer {
    /// The axis of each qubit.
    Product(Vec<(f64, f64)>),
    /// For each move the pairs of places that it exchanges, and the number of Trotter steps.
    Moves(Vec<Vec<[u32; 2]>>, usize),
    Cycle,
}

/// A rival on a list of strings.
pub(super) struct Evolution {
    /// The probabilities before the first layer, whose roots are the amplitudes.
    first: Vec<f64>,
    phase: Vec<Lane>,
    mixer: Mixer,
}

/// The probability of each string before the first layer.
pub(super) fn first_probabilities(rival: &Rival, start: &Bits, strings: &[u64]) -> Vec<f64> {
    let seed = start.to_index();
    match *rival {
        Rival::Moves { .. } => strings.iter().map(|&x| f64::from(x == seed)).collect(),
        Rival::Warm { epsilon } => {
            let at = |distance| {
                (0..start.len()).map(|bit| if bit < distance { epsilon } else { 1.0 - epsilon }).product()
            };
            let by_distance: Vec<f64> = (0..=start.len()).map(at).collect();
            strings.iter().map(|x| by_distance[(x ^ seed).count_ones() as usize]).collect()
        }
        _ => vec![(strings.len() as f64).recip(); strings.len()],
    }
}

/// Strings that a move raises keep their order, so one pass finds all their partners unless it swaps segments.
fn pairs(tau: &Move, strings: &[u64]) -> Vec<[u32; 2]> {
    let mut guess = 0;
    let partner = |(place, &x): (usize, &u64)| {
        let y = Some(moved(tau, x)).filter(|&y| y > x)?;
        guess =
            if strings.get(guess + 1) == Some(&y) { guess + 1 } else { strings.binary_search(&y).ok()? };
        Some([place as u32, guess as u32])
    };
    strings.iter().enumerate().filter_map(partner).collect()
}

impl Evolution {
    /// `phase` has a value for each of the strings. A Grover mixer needs no state, so it gives `None`.
    pub(super) fn new(rival: &Rival, start: &Bits, strings: &[u64], phase: &[f64]) -> Option<Self> {
        let flips_each = |moves: &[Move]| moves.iter().cloned().eq((0..start.len()).map(Move::flip));
        let mixer = match rival {
            Rival::Grover { .. } => return None,
            Rival::Cycle { .. } => Mixer::Cycle,
            Rival::Moves { moves, .. } if flips_each(moves) => Mixer::Product(vec![(1.0, 0.0); start.len()]),
            Rival::Moves { trotter_steps, moves } => {
                Mixer::Moves(moves.iter().map(|tau| pairs(tau, strings)).collect(), *trotter_steps)
            }
            Rival::X | Rival::Warm { .. } => {
                Mixer::Product(start.iter().filter_map(|&bit| rival.axis(bit)).collect())
            }
        };
        Some(Self { first: first_probabilities(rival, start, strings), phase: to_lanes(phase), mixer })
    }

    /// The state after the layers.
    pub(super) fn run(&self, beta: &[f64], gamma: &[f64]) -> Vec<Wave> {
        let roots = |lane: Lane| [Lane(lane.0.map(f64::sqrt)), Lane::ZERO];
        let mut state: Vec<Wave> = to_lanes(&self.first).into_iter().map(roots).collect();
        for (&beta, &gamma) in beta.iter().zip(gamma) {
            shift(&self.phase, gamma, &mut state);
            self.mix(beta, &mut state);
        }
        state
    }

    pub(super) fn probabilities(&self, state: &[Wave]) -> Vec<f64> {
        let squares = |[re, im]: &Wave| Lane(std::array::from_fn(|i| re.0[i] * re.0[i] + im.0[i] * im.0[i]));
        from_lanes(&state.iter().map(squares).collect::<Vec<_>>(), self.first.len())
    }

    /// The derivatives by β and by γ, from the final state and the derivative by each probability.
    pub(super) fn pullback(
        &self,
        beta: &[f64],
        gamma: &[f64],
        mut psi: Vec<Wave>,
        slopes: &[f64],
    ) -> [Vec<f64>; 2] {
        let scaled =
            |(row, by): (&Wave, Lane)| row.map(|part| Lane(std::array::from_fn(|i| part.0[i] * by.0[i])));
        let mut lambda: Vec<Wave> = psi.iter().zip(to_lanes(slopes)).map(scaled).collect();
        let (mut by_beta, mut by_gamma) = (vec![0.0; beta.len()], vec![0.0; beta.len()]);
        for layer in (0..beta.len()).rev() {
            by_beta[layer] = self.unmix(beta[layer], &mut psi, &mut lambda);
            by_gamma[layer] = unshift(&self.phase, gamma[layer], &mut psi, &mut lambda);
        }
        [by_beta, by_gamma]
    }

    fn mix(&self, beta: f64, state: &mut [Wave]) {
        match &self.mixer {
            Mixer::Product(axes) => turn(axes, beta, state),
            Mixer::Moves(moves, steps) => {
                let (mut flat, angle) = (self.flatten(state), libm::sincos(beta / *steps as f64));
                (0..*steps).flat_map(|_| moves).for_each(|pairs| rotate(pairs, angle, &mut flat));
                unflatten(&flat, state);
            }
            Mixer::Cycle => unflatten(&walk_cycle(beta, &self.flatten(state)), state),
        }
    }

    /// Undoes the mixer on the state and its adjoint, and gives the derivative by β.
    fn unmix(&self, beta: f64, psi: &mut [Wave], lambda: &mut [Wave]) -> f64 {
        let slope = match &self.mixer {
            Mixer::Product(axes) => turn_slope(axes, psi, lambda),
            Mixer::Cycle => {
                let (psi, lambda, size) = (self.flatten(psi), self.flatten(lambda), self.first.len());
                let around = psi.iter().cycle().skip(size - 1).zip(psi.iter().cycle().skip(1));
                2.0 * lambda
                    .iter()
                    .zip(around)
                    .map(|(own, (left, right))| cross(*own, left + right))
                    .sum::<f64>()
            }
            Mixer::Moves(moves, steps) => {
                let (mut a, mut b, mut sum) = (self.flatten(psi), self.flatten(lambda), 0.0);
                let back = libm::sincos(-beta / *steps as f64);
                for pairs in (0..*steps).flat_map(|_| moves.iter().rev()) {
                    let places = pairs.iter().map(|pair| (pair[0] as usize, pair[1] as usize));
                    sum += places.map(|(i, j)| cross(b[i], a[j]) + cross(b[j], a[i])).sum::<f64>();
                    rotate(pairs, back, &mut a);
                    rotate(pairs, back, &mut b);
                }
                unflatten(&a, psi);
                unflatten(&b, lambda);
                return 2.0 * sum / *steps as f64;
            }
        };
        self.mix(-beta, psi);
        self.mix(-beta, lambda);
        slope
    }

    fn flatten(&self, state: &[Wave]) -> Vec<Complex64> {
        let amplitude = |place: usize| {
            let [re, im] = &state[place / LANES];
            Complex64::new(re.0[place % LANES], im.0[place % LANES])
        };
        (0..self.first.len()).map(amplitude).collect()
    }
}

fn unflatten(flat: &[Complex64], state: &mut [Wave]) {
    for (place, amplitude) in flat.iter().enumerate() {
        let [re, im] = &mut state[place / LANES];
        (re.0[place % LANES], im.0[place % LANES]) = (amplitude.re, amplitude.im);
    }
}

/// The imaginary part of conj(a)·b.
fn cross(a: Complex64, b: Complex64) -> f64 {
    a.re * b.im - a.im * b.re
}

/// exp(-iθH) for the move that exchanges these pairs.
fn rotate(pairs: &[[u32; 2]], (sin, cos): (f64, f64), state: &mut [Complex64]) {
    for &[i, j] in pairs {
        let (a, b) = (state[i as usize], state[j as usize]);
        state[i as usize] = Complex64::new(cos * a.re + sin * b.im, cos * a.im - sin * b.re);
        state[j as usize] = Complex64::new(cos * b.re + sin * a.im, cos * b.im - sin * a.re);
    }
}

/// exp(-iβ(S + S†)) = Σ (-i)^d·J_d(2β)·S^d, by the Jacobi-Anger expansion.
///
/// The terms vanish quickly beyond |d| = 2|β|, so this is about as fast as an FFT, for a cycle of any length.
fn walk_cycle(beta: f64, state: &[Complex64]) -> Vec<Complex64> {
    let bessel = (0..).map(|order| (f64::from(order), libm::jn(order, 2.0 * beta)));
    let taps: Vec<f64> = bessel
        .take_while(|(order, value)| *order <= 2.0 * beta.abs() || value.abs() > 1e-16)
        .map(|tap| tap.1)
        .collect();
    let (size, reach) = (state.len(), taps.len() - 1);
    let padded: Vec<Complex64> =
        state.iter().cycle().skip(size - reach % size).take(size + 2 * reach).copied().collect();
    let mut walked = Vec::with_capacity(size);
    for (first, own) in (0..).step_by(STRETCH).zip(state.chunks(STRETCH)) {
        // The odd terms still lack their factor -i.
        let mut sums = [own.iter().map(|own| own * taps[0]).collect(), vec![Complex64::ZERO; own.len()]];
        for (d, &tap) in taps.iter().enumerate().skip(1) {
            let tap = if d % 4 < 2 { tap } else { -tap };
            let sides = padded[first + reach - d..].iter().zip(&padded[first + reach + d..]);
            sums[d % 2].iter_mut().zip(sides).for_each(|(sum, (left, right))| *sum += (left + right) * tap);
        }
        walked.extend(
            sums[0]
                .iter()
                .zip(&sums[1])
                .map(|(even, odd)| Complex64::new(even.re + odd.im, even.im - odd.re)),
        );
    }
    walked
}
