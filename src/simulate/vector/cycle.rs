//! The walk on a cycle through all strings.

use num_complex::Complex64;

use super::{Adjoint, AmplitudeRows, cross};

/// Amplitudes whose sum over a few neighbours stays in the first cache.
const STRETCH: usize = 512;
/// A smaller term changes no amplitude.
const LEAST_TAP: f64 = 1e-16;

/// Applies exp(-iβ(S + S†)) = Σ (-i)^d·J_d(2β)·S^d, by the Jacobi-Anger expansion.
///
/// The terms vanish quickly beyond |d| = 2|β|, so this is about as fast as an FFT, for a cycle of any length.
pub(super) fn walk(beta: f64, state: &mut AmplitudeRows) {
    let mut taps = Vec::new();
    for order in 0.. {
        let tap = libm::jn(order, 2.0 * beta);
        if f64::from(order) <= 2.0 * beta.abs() || tap.abs() > LEAST_TAP {
            taps.push(tap);
        } else {
            break;
        }
    }
    let (flat, size, reach) = (state.flat(), state.len, taps.len() - 1);
    let padded: Vec<Complex64> =
        flat.iter().cycle().skip(size - reach % size).take(size + 2 * reach).copied().collect();
    let mut walked = Vec::with_capacity(size);
    for (first, own) in (0..).step_by(STRETCH).zip(flat.chunks(STRETCH)) {
        // The odd terms still lack their factor -i.
        let mut sums = [own.iter().map(|own| own * taps[0]).collect(), vec![Complex64::ZERO; own.len()]];
        for (d, &tap) in taps.iter().enumerate().skip(1) {
            let tap = if d % 4 < 2 { tap } else { -tap };
            let sides = padded[first + reach - d..].iter().zip(&padded[first + reach + d..]);
            for (sum, (left, right)) in sums[d % 2].iter_mut().zip(sides) {
                *sum += (left + right) * tap;
            }
        }
        let [even, odd] = sums;
        walked.extend(
            even.iter().zip(&odd).map(|(even, odd)| Complex64::new(even.re + odd.im, even.im - odd.re)),
        );
    }
    state.set(&walked);
}

/// The derivative by the β of [`walk`].
pub(super) fn slope(adjoint: &Adjoint) -> f64 {
    let (psi, lambda) = (adjoint.psi.flat(), adjoint.lambda.flat());
    let around = psi.iter().cycle().skip(psi.len() - 1).zip(psi.iter().cycle().skip(1));
    2.0 * lambda.iter().zip(around).map(|(own, (left, right))| cross(*own, left + right)).sum::<f64>()
}
