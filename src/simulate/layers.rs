//! The layers on classes of states, in O(Mp) with their gradient: the recursion of the paper's appendix.

use num_complex::Complex64;
use pulp::Simd;

use super::kernel::phase::{Wave, fill_waves, kick, times};
use super::kernel::simd::{LANES, Lane, Vector, dispatch, from_lanes, to_lanes};

/// The distribution after the layers, and what its gradient needs.
pub(crate) struct Amplified {
    pub(crate) probabilities: Vec<f64>,
    phase: Vec<Lane>,
    masses: Vec<Lane>,
    /// The factor on each class's amplitude after the last layer.
    g: Vec<Wave>,
    layers: Vec<ClassLayer>,
}

struct ClassLayer {
    /// exp(-iγ·phase)
    waves: Vec<Wave>,
    /// exp(-iβ) - 1
    kick: Complex64,
    /// The overlap with the walk's state, before the mixer.
    overlap: Complex64,
}

/// The derivatives of one number by each input of [`amplify`].
pub(crate) struct ClassGradient {
    pub(crate) masses: Vec<f64>,
    pub(crate) beta: Vec<f64>,
    pub(crate) gamma: Vec<f64>,
}

/// Applies the layers to classes that have these phases, and these `masses` after the walk.
pub(crate) fn amplify(phase: &[f64], masses: &[f64], beta: &[f64], gamma: &[f64]) -> Amplified {
    dispatch!(forward(phase, masses, beta, gamma))
}

impl Amplified {
    /// Turns derivatives by the probabilities into derivatives by the inputs.
    pub(crate) fn pullback(&self, d_probabilities: &[f64]) -> ClassGradient {
        dispatch!(backward(self, d_probabilities))
    }
}

#[inline(always)]
fn forward<S: Simd>(simd: S, phase: &[f64], masses: &[f64], beta: &[f64], gamma: &[f64]) -> Amplified {
    let (count, phase, masses) = (masses.len(), to_lanes(phase), to_lanes(masses));
    let mut g = vec![[Lane([1.0; LANES]), Lane::ZERO]; masses.len()];
    let mut layers = Vec::with_capacity(beta.len());
    for (&beta, &gamma) in beta.iter().zip(gamma) {
        let mut waves = vec![Wave::default(); masses.len()];
        fill_waves(simd, &phase, gamma, &mut waves);
        let (mut sum_re, mut sum_im) = (simd.all(0.0), simd.all(0.0));
        for ((g, wave), &mass) in g.iter_mut().zip(&waves).zip(&masses) {
            let (re, im) = times(simd, g, wave);
            *g = [re.lane, im.lane];
            (sum_re, sum_im) = (sum_re + simd.load(mass) * re, sum_im + simd.load(mass) * im);
        }
        let (kick, overlap) = (kick(beta), Complex64::new(sum_re.lane.sum(), sum_im.lane.sum()));
        let shift = kick * overlap;
        for g in &mut g {
            *g = [(simd.load(g[0]) + simd.all(shift.re)).lane, (simd.load(g[1]) + simd.all(shift.im)).lane];
        }
        layers.push(ClassLayer { waves, kick, overlap });
    }
    let mut probabilities = masses.clone();
    for (probability, g) in probabilities.iter_mut().zip(&g) {
        let (re, im) = (simd.load(g[0]), simd.load(g[1]));
        *probability = (simd.load(*probability) * (re * re + im * im)).lane;
    }
    Amplified { probabilities: from_lanes(&probabilities, count), phase, masses, g, layers }
}

/// Undoes the layers one by one, beside the adjoint ∂/∂Re g + i·∂/∂Im g.
#[inline(always)]
fn backward<S: Simd>(simd: S, state: &Amplified, d_probabilities: &[f64]) -> ClassGradient {
    let (mut g, mut adjoint, mut d_masses) = (state.g.clone(), state.g.clone(), to_lanes(d_probabilities));
    let (mut sum_re, mut sum_im) = (simd.all(0.0), simd.all(0.0));
    for ((adjoint, d_mass), &mass) in adjoint.iter_mut().zip(&mut d_masses).zip(&state.masses) {
        let (re, im, slope) = (simd.load(adjoint[0]), simd.load(adjoint[1]), simd.load(*d_mass));
        let factor = (slope + slope) * simd.load(mass);
        *d_mass = (slope * (re * re + im * im)).lane;
        *adjoint = [(factor * re).lane, (factor * im).lane];
        (sum_re, sum_im) = (sum_re + factor * re, sum_im + factor * im);
    }
    let (mut beta, mut gamma) = (vec![0.0; state.layers.len()], vec![0.0; state.layers.len()]);
    for (l, layer) in state.layers.iter().enumerate().rev() {
        let d_shift = Complex64::new(sum_re.lane.sum(), sum_im.lane.sum());
        let (shift, d_overlap) = (layer.kick * layer.overlap, layer.kick.conj() * d_shift);
        beta[l] = (d_shift.conj() * (layer.kick + 1.0) * layer.overlap).im;
        let (o_re, o_im, mut d_gamma) = (simd.all(d_overlap.re), simd.all(d_overlap.im), simd.all(0.0));
        (sum_re, sum_im) = (simd.all(0.0), simd.all(0.0));
        for (i, wave) in layer.waves.iter().enumerate() {
            let (mass, cos, sin) = (simd.load(state.masses[i]), simd.load(wave[0]), simd.load(wave[1]));
            let (re, im) = (simd.load(g[i][0]) - simd.all(shift.re), simd.load(g[i][1]) - simd.all(shift.im));
            let (a_re, a_im) =
                (simd.load(adjoint[i][0]) + mass * o_re, simd.load(adjoint[i][1]) + mass * o_im);
            d_masses[i] = (simd.load(d_masses[i]) + o_re * re + o_im * im).lane;
            d_gamma = d_gamma + simd.load(state.phase[i]) * (a_re * im - a_im * re);
            g[i] = [(re * cos + im * sin).lane, (im * cos - re * sin).lane];
            let (a_re, a_im) = (a_re * cos + a_im * sin, a_im * cos - a_re * sin);
            adjoint[i] = [a_re.lane, a_im.lane];
            (sum_re, sum_im) = (sum_re + a_re, sum_im + a_im);
        }
        gamma[l] = d_gamma.lane.sum();
    }
    ClassGradient { masses: from_lanes(&d_masses, d_probabilities.len()), beta, gamma }
}
