//! The layers on a stream of blocks.
//!
//! The layers leave x with the amplitude ψ(x)·g(f(x)), where ψ is the walk's state. From g = 1, layer l makes
//! g ← g·exp(-iγ_l f) + s_l. Its shift s_l is (exp(-iβ_l) - 1) times the overlap of the state with ψ.

use num_complex::Complex64;
use pulp::Simd;

use super::phase::{Wave, fill_waves, kick, times};
use super::simd::{LANES, Lane, Vector, dispatch, to_lanes};

/// Rows that stay in the first cache while all layers pass over them.
const STRIP: usize = 48;

/// The most entries in the tables of [`Rates`].
const MOST_ROW_WAVES: usize = 1 << 17;

/// A block's phases as sums of three table entries, so that their waves are products and need no series.
///
/// A row with the pattern r has `tables[r % 2^cut] + tables[2^cut + r / 2^cut]`, and a part that is the same in
/// all lanes and blocks. There are no rows if the phases are not of this form.
#[derive(Default)]
pub(crate) struct Summands {
    pub(crate) rows: Vec<u32>,
    pub(crate) tables: Vec<Lane>,
    pub(crate) cut: usize,
}

/// The states of a block.
#[derive(Clone, Copy)]
pub(crate) struct GainInput<'a> {
    pub(crate) mass: &'a [Lane],
    pub(crate) phase: &'a [Lane],
    pub(crate) summands: &'a Summands,
}

/// Each layer's γ, and its waves for the part of [`Summands`] that depends on the row alone.
pub(crate) struct Rates {
    gamma: Vec<f64>,
    row_waves: Vec<Vec<[f64; 2]>>,
}

impl Rates {
    pub(crate) fn new(gamma: &[f64], row_phases: &[f64]) -> Self {
        let tabled =
            if row_phases.len() * gamma.len() <= MOST_ROW_WAVES { to_lanes(row_phases) } else { Vec::new() };
        let table = |&gamma: &f64| {
            let mut waves = vec![Wave::default(); tabled.len()];
            dispatch!(fill_waves(&tabled, gamma, &mut waves));
            waves.iter().flat_map(|[cos, sin]| (0..LANES).map(|i| [cos.0[i], sin.0[i]])).collect()
        };
        Self { gamma: gamma.to_vec(), row_waves: gamma.iter().map(table).collect() }
    }

    /// Adds Σ mass·exp(-i(γ_first + ... + γ_last)·phase) to `sums[last(last+1)/2 + first]`, for all first ≤ last.
    ///
    /// The shifts follow from these sums, so one pass over the states serves all layers.
    pub(crate) fn add_overlaps(&self, input: GainInput, sums: &mut [Complex64], room: &mut Vec<Wave>) {
        dispatch!(add_overlaps(self, input, sums, room));
    }

    /// Cuts `room` into the waves of a block's tables for each layer, which it fills, and `strips` strips.
    #[inline(always)]
    fn prepare<'a, S: Simd>(
        &self,
        simd: S,
        input: GainInput,
        strips: usize,
        room: &'a mut Vec<Wave>,
    ) -> (&'a [Wave], &'a mut [Wave]) {
        let Summands { rows, tables, .. } = input.summands;
        let worthwhile =
            rows.len() > 2 * tables.len() && self.row_waves.iter().all(|waves| !waves.is_empty());
        let size = if worthwhile { tables.len() } else { 0 };
        room.resize(room.len().max(size * self.gamma.len() + strips * STRIP), Wave::default());
        let (waves, strips) = room.split_at_mut(size * self.gamma.len());
        for (waves, &gamma) in waves.chunks_mut(size.max(1)).zip(&self.gamma) {
            fill_waves(simd, tables, gamma, waves);
        }
        (waves, strips)
    }

    /// Fills `waves` for one layer and the rows from `first` on.
    #[inline(always)]
    fn fill<S: Simd>(
        &self,
        simd: S,
        (input, tables): (GainInput, &[Wave]),
        layer: usize,
        first: usize,
        waves: &mut [Wave],
    ) {
        if tables.is_empty() {
            return fill_waves(simd, &input.phase[first..][..waves.len()], self.gamma[layer], waves);
        }
        let (summands, own) = (input.summands, self.row_waves[layer].as_slice());
        let (low, high) = tables[layer * summands.tables.len()..].split_at(1 << summands.cut);
        for (wave, &row) in waves.iter_mut().zip(&summands.rows[first..]) {
            let (re, im) =
                times(simd, &low[row as usize & (low.len() - 1)], &high[row as usize >> summands.cut]);
            let (cos, sin) = (simd.all(own[row as usize][0]), simd.all(own[row as usize][1]));
            *wave = [(re * cos - im * sin).lane, (re * sin + im * cos).lane];
        }
    }
}

#[inline(always)]
fn add_overlaps<S: Simd>(
    simd: S,
    rates: &Rates,
    input: GainInput,
    sums: &mut [Complex64],
    room: &mut Vec<Wave>,
) {
    let (tables, strips) = rates.prepare(simd, input, rates.gamma.len() + 1, room);
    for (strip, mass) in input.mass.chunks(STRIP).enumerate() {
        let (waves, products) = strips.split_at_mut(mass.len());
        for last in 0..rates.gamma.len() {
            rates.fill(simd, (input, tables), last, strip * STRIP, waves);
            for first in 0..=last {
                let (mut sum_re, mut sum_im) = (simd.all(0.0), simd.all(0.0));
                for ((product, wave), &mass) in products[first * STRIP..].iter_mut().zip(&*waves).zip(mass) {
                    let (re, im) = match first == last {
                        true => (simd.load(mass) * simd.load(wave[0]), simd.load(mass) * simd.load(wave[1])),
                        false => times(simd, product, wave),
                    };
                    *product = [re.lane, im.lane];
                    (sum_re, sum_im) = (sum_re + re, sum_im + im);
                }
                sums[last * (last + 1) / 2 + first] += Complex64::new(sum_re.lane.sum(), sum_im.lane.sum());
            }
        }
    }
}

/// The function |g|², by which the layers multiply a state's probability.
pub(crate) struct LayerGain {
    shifts: Vec<Complex64>,
}

impl LayerGain {
    /// From the sums of [`Rates::add_overlaps`] over all states.
    pub(crate) fn new(beta: &[f64], sums: &[Complex64]) -> Self {
        let mut shifts = vec![Complex64::ONE];
        for (last, &beta) in beta.iter().enumerate() {
            let overlap: Complex64 =
                shifts.iter().zip(&sums[last * (last + 1) / 2..]).map(|(s, sum)| s * sum).sum();
            shifts.push(kick(beta) * overlap);
        }
        Self { shifts: shifts.split_off(1) }
    }

    /// Fills `probability` with mass·|g(phase)|².
    pub(crate) fn apply(
        &self,
        rates: &Rates,
        input: GainInput,
        probability: &mut Vec<Lane>,
        room: &mut Vec<Wave>,
    ) {
        probability.resize(input.mass.len(), Lane::ZERO);
        dispatch!(apply(&self.shifts, rates, input, probability, room));
    }
}

#[inline(always)]
fn apply<S: Simd>(
    simd: S,
    shifts: &[Complex64],
    rates: &Rates,
    input: GainInput,
    probability: &mut [Lane],
    room: &mut Vec<Wave>,
) {
    let (tables, strips) = rates.prepare(simd, input, 2, room);
    for (strip, (mass, probability)) in
        input.mass.chunks(STRIP).zip(probability.chunks_mut(STRIP)).enumerate()
    {
        let (waves, g) = strips[..2 * mass.len()].split_at_mut(mass.len());
        g.fill([simd.all(1.0).lane, Lane::ZERO]);
        for (layer, shift) in shifts.iter().enumerate() {
            rates.fill(simd, (input, tables), layer, strip * STRIP, waves);
            for (g, wave) in g.iter_mut().zip(&*waves) {
                let (re, im) = times(simd, g, wave);
                *g = [(re + simd.all(shift.re)).lane, (im + simd.all(shift.im)).lane];
            }
        }
        for ((probability, &mass), g) in probability.iter_mut().zip(mass).zip(&*g) {
            let (re, im) = (simd.load(g[0]), simd.load(g[1]));
            *probability = (simd.load(mass) * (re * re + im * im)).lane;
        }
    }
}
