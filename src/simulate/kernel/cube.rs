//! One layer of QAOA on all strings of some bits: the cost's phase, and a rotation about X on each qubit.
//!
//! The state crosses memory twice. A *near* pass takes a block that fits the second cache through the phase and
//! through the qubits within it. A *far* pass gathers a few rows from each block, and turns the other qubits.
//!
//! A rotation is cos θ·(1 - i·tan θ·X). A pass applies its cosines all at once, which leaves one product and one sum
//! for each number and qubit, and it turns two qubits for each load and store.

use std::ops::Range;

use pulp::Simd;
use rayon::prelude::*;

use super::phase::{Wave, fill_waves, times};
use super::shift::{TASK_ROWS, cross};
use super::simd::{LANE_BITS, LANES, Lane, Pack, Vector, dispatch};

/// The bits that tell the rows of a strip apart, and those of a block. They take 8 KiB and 128 KiB.
const STRIP_BITS: usize = 6;
const BLOCK_BITS: usize = 10;
/// A far pass turns at most this many qubits, so that it reads at least 512 bytes in one piece.
const MOST_FAR_BITS: usize = 8;
/// A far pass cuts its rows into up to this many tasks, whatever the number of threads.
const FAR_TASKS: usize = 16;

/// The strings of a state, in ascending order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cube {
    /// The bits that tell the stored strings apart.
    pub(crate) bits: usize,
    /// Whether there is one more qubit, and the state does not change when all bits flip. Only the strings with a 0 on
    /// that qubit are stored, so its X takes each place to the mirror image. It needs at least two rows.
    pub(crate) is_folded: bool,
    /// The string that [`LayerAngles::distance`] counts from.
    pub(crate) centre: u64,
}

/// exp(-i·`turn`·ΣX) after exp(-i·`phase`·f - i·`distance`·d), where d is the Hamming distance from the centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LayerAngles {
    pub(crate) phase: f64,
    pub(crate) distance: f64,
    pub(crate) turn: f64,
}

/// A rotation by θ.
#[derive(Clone, Copy)]
struct Tangent {
    tan: f64,
    cos: f64,
}

impl Tangent {
    /// No cosine of a double is below 10⁻¹⁹, so the powers that a pass takes of either number stay in range.
    fn of(angle: f64) -> Self {
        let (sin, cos) = libm::sincos(angle);
        Self { tan: sin / cos, cos }
    }

    fn cosines(self, qubits: usize) -> f64 {
        (0..qubits).fold(1.0, |product, _| product * self.cos)
    }
}

/// Rows that stay together in a near pass, with their part of the phase.
struct NearBlock<'a> {
    first_row: usize,
    phase: &'a [Lane],
    psi: &'a mut [Wave],
    /// Empty on the way forward.
    lambda: &'a mut [Wave],
}

impl Cube {
    /// Applies a layer. `phase` has f for each string.
    pub(crate) fn apply(&self, phase: &[Lane], angles: LayerAngles, psi: &mut [Wave]) {
        let turn = Tangent::of(angles.turn);
        self.near_pass(phase, psi, &mut [], |blocks| dispatch!(near_forward(self, angles, turn, blocks)));
        for bits in self.far_bits() {
            far_pass(bits, turn, psi, &mut []);
        }
    }

    /// Undoes a layer on the state ψ and on its adjoint λ, and gives the derivative by each angle.
    pub(crate) fn undo(
        &self,
        phase: &[Lane],
        angles: LayerAngles,
        psi: &mut [Wave],
        lambda: &mut [Wave],
    ) -> LayerAngles {
        let (turn, mut slopes) = (Tangent::of(-angles.turn), LayerAngles::default());
        for bits in self.far_bits() {
            slopes.turn += far_pass(bits, turn, psi, lambda);
        }
        for part in
            self.near_pass(phase, psi, lambda, |blocks| dispatch!(near_back(self, angles, turn, blocks)))
        {
            slopes.phase += part.phase;
            slopes.distance += part.distance;
            slopes.turn += part.turn;
        }
        slopes
    }

    fn row_bits(&self) -> usize {
        self.bits.saturating_sub(LANE_BITS)
    }

    fn lane_bits(&self) -> usize {
        self.bits.min(LANE_BITS)
    }

    /// A folded state has at least two blocks, since each goes with its mirror image.
    fn block_bits(&self) -> usize {
        BLOCK_BITS.min(self.row_bits() - usize::from(self.is_folded))
    }

    /// The bits of a row's number that each far pass turns.
    fn far_bits(&self) -> impl Iterator<Item = Range<usize>> {
        let end = self.row_bits();
        (self.block_bits()..end).step_by(MOST_FAR_BITS).map(move |low| low..end.min(low + MOST_FAR_BITS))
    }

    /// Gives `work` each block by itself, or with its mirror image if the state is folded.
    fn near_pass<T: Send>(
        &self,
        phase: &[Lane],
        psi: &mut [Wave],
        lambda: &mut [Wave],
        work: impl Fn(&mut [NearBlock]) -> T + Send + Sync,
    ) -> Vec<T> {
        let (rows, count) = (1 << self.block_bits(), psi.len() >> self.block_bits());
        let (mut adjoints, mut blocks) = (lambda.chunks_mut(rows), Vec::with_capacity(count));
        for (number, (psi, phase)) in psi.chunks_mut(rows).zip(phase.chunks(rows)).enumerate() {
            blocks.push(NearBlock {
                first_row: number * rows,
                phase,
                psi,
                lambda: adjoints.next().unwrap_or_default(),
            });
        }
        if self.is_folded {
            blocks.sort_by_key(|block| block.first_row.min((count - 1) * rows - block.first_row));
        }
        let together = 1 + usize::from(self.is_folded);
        blocks.par_chunks_mut(together).with_min_len(TASK_ROWS.div_ceil(together * rows)).map(work).collect()
    }

    /// The Hamming distances of a row's strings from the centre.
    #[inline(always)]
    fn distances<S: Simd>(&self, simd: S, row: usize) -> Pack<S> {
        let of_row = (row as u64 ^ self.centre >> LANE_BITS).count_ones();
        simd.load(LANE_DISTANCES[self.centre as usize % LANES]) + simd.all(f64::from(of_row))
    }
}

/// For each place in a row, the Hamming distance of each other.
static LANE_DISTANCES: [Lane; LANES] = {
    let mut table = [Lane::ZERO; LANES];
    let mut i = 0;
    while i < LANES * LANES {
        table[i / LANES].0[i % LANES] = ((i / LANES) ^ (i % LANES)).count_ones() as f64;
        i += 1;
    }
    table
};

const STRIP: usize = 1 << STRIP_BITS;

/// Room for the phases of a strip.
struct StripPhases {
    angles: [Lane; STRIP],
    waves: [Wave; STRIP],
}

impl StripPhases {
    #[inline(always)]
    fn new() -> Self {
        Self { angles: [Lane::ZERO; STRIP], waves: [Wave::default(); STRIP] }
    }

    /// The diagonal of a layer, on the rows from `first_row` on that have this phase.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, cube: &Cube, angles: LayerAngles, first_row: usize, phase: &[Lane]) {
        if angles.distance == 0.0 {
            return fill_waves(simd, phase, angles.phase, &mut self.waves);
        }
        for (row, (sum, &phase)) in self.angles.iter_mut().zip(phase).enumerate() {
            let by_distance = cube.distances(simd, first_row + row) * simd.all(angles.distance);
            *sum = (simd.load(phase) * simd.all(angles.phase) + by_distance).lane;
        }
        fill_waves(simd, &self.angles[..phase.len()], 1.0, &mut self.waves);
    }
}

#[inline(always)]
fn near_forward<S: Simd>(simd: S, cube: &Cube, angles: LayerAngles, turn: Tangent, blocks: &mut [NearBlock]) {
    let (bits, mut phases) = (cube.block_bits(), StripPhases::new());
    let scale = turn.cosines(cube.lane_bits() + bits + usize::from(cube.is_folded));
    for block in blocks.iter_mut() {
        for (number, (rows, phase)) in block.psi.chunks_mut(STRIP).zip(block.phase.chunks(STRIP)).enumerate()
        {
            phases.fill(simd, cube, angles, block.first_row + number * STRIP, phase);
            for (row, wave) in rows.iter_mut().zip(&phases.waves) {
                let (re, im) = times(simd, row, wave);
                *row = turned_lanes(
                    simd,
                    cube.lane_bits(),
                    turn.tan,
                    [re * simd.all(scale), im * simd.all(scale)],
                );
            }
            turn_rows(simd, 0..bits.min(STRIP_BITS), turn.tan, rows);
        }
        turn_rows(simd, STRIP_BITS..bits, turn.tan, block.psi);
    }
    if let [low, high] = blocks {
        turn_mirrored(simd, turn.tan, low.psi, high.psi);
    }
}

/// The X of all qubits commute, so their derivatives can be taken before any is undone.
#[inline(always)]
fn near_back<S: Simd>(
    simd: S,
    cube: &Cube,
    angles: LayerAngles,
    turn: Tangent,
    blocks: &mut [NearBlock],
) -> LayerAngles {
    let (bits, mut phases) = (cube.block_bits(), StripPhases::new());
    let scale = simd.all(turn.cosines(cube.lane_bits() + bits + usize::from(cube.is_folded)));
    let [mut by_phase, mut by_distance, mut by_turn] = [simd.all(0.0); 3];
    for block in blocks.iter() {
        by_turn = by_turn + slope(simd, cube.lane_bits(), 0..bits, block.psi, block.lambda);
    }
    if let [low, high] = blocks {
        by_turn =
            by_turn + mirrored_slope(simd, high.psi, low.lambda) + mirrored_slope(simd, low.psi, high.lambda);
        turn_mirrored(simd, turn.tan, low.psi, high.psi);
        turn_mirrored(simd, turn.tan, low.lambda, high.lambda);
    }
    let backwards = LayerAngles { phase: -angles.phase, distance: -angles.distance, turn: -angles.turn };
    for block in blocks {
        turn_rows(simd, STRIP_BITS..bits, turn.tan, block.psi);
        turn_rows(simd, STRIP_BITS..bits, turn.tan, block.lambda);
        let strips = block.psi.chunks_mut(STRIP).zip(block.lambda.chunks_mut(STRIP));
        for (number, ((psi, lambda), phase)) in strips.zip(block.phase.chunks(STRIP)).enumerate() {
            let first_row = block.first_row + number * STRIP;
            for rows in [&mut *psi, &mut *lambda] {
                turn_rows(simd, 0..bits.min(STRIP_BITS), turn.tan, rows);
                for row in rows {
                    let scaled = [simd.load(row[0]) * scale, simd.load(row[1]) * scale];
                    *row = turned_lanes(simd, cube.lane_bits(), turn.tan, scaled);
                }
            }
            phases.fill(simd, cube, backwards, first_row, phase);
            for (row, ((psi, lambda), &phase)) in psi.iter_mut().zip(lambda).zip(phase).enumerate() {
                let overlap = cross(simd, lambda, [simd.load(psi[0]), simd.load(psi[1])]);
                by_phase = by_phase + overlap * simd.load(phase);
                by_distance = by_distance + overlap * cube.distances(simd, first_row + row);
                for vector in [psi, lambda] {
                    let (re, im) = times(simd, vector, &phases.waves[row]);
                    *vector = [re.lane, im.lane];
                }
            }
        }
    }
    let [phase, distance, turn] = [by_phase, by_distance, by_turn].map(|sums| 2.0 * sums.lane.sum());
    LayerAngles { phase, distance, turn }
}

/// Turns the qubits at these `bits` of a row's number, and gives the derivative unless `lambda` is empty.
fn far_pass(bits: Range<usize>, turn: Tangent, psi: &mut [Wave], lambda: &mut [Wave]) -> f64 {
    let (stripe, stripes) = (1 << bits.start, 1 << bits.len());
    let width = stripe.min(1 << (BLOCK_BITS - bits.len()));
    let piece = width.max(stripe / FAR_TASKS);
    let mut adjoints = far_tasks(lambda, stripe, stripes, piece).into_iter();
    let tasks: Vec<_> = far_tasks(psi, stripe, stripes, piece)
        .into_iter()
        .map(|psi| (psi, adjoints.next().unwrap_or_default()))
        .collect();
    let tasks = tasks.into_par_iter().with_min_len(TASK_ROWS.div_ceil(piece * stripes));
    let slopes: Vec<f64> =
        tasks.map(|(mut psi, mut lambda)| dispatch!(far_task(turn, width, &mut psi, &mut lambda))).collect();
    slopes.iter().sum()
}

/// Each task has the same `piece` of rows from each of `stripes` neighbouring stripes.
fn far_tasks(state: &mut [Wave], stripe: usize, stripes: usize, piece: usize) -> Vec<Vec<&mut [Wave]>> {
    let mut tasks: Vec<Vec<&mut [Wave]>> = Vec::new();
    tasks.resize_with(state.len() / (piece * stripes), || Vec::with_capacity(stripes));
    let pieces = stripe / piece;
    for (number, rows) in state.chunks_mut(piece).enumerate() {
        tasks[number / (pieces * stripes) * pieces + number % pieces].push(rows);
    }
    tasks
}

/// Works on a copy of `width` rows of each piece at a time. Where they lie, they would all share a few lines of a cache.
#[inline(always)]
fn far_task<'a, S: Simd>(
    simd: S,
    turn: Tangent,
    width: usize,
    psi: &mut [&'a mut [Wave]],
    lambda: &mut [&'a mut [Wave]],
) -> f64 {
    let bits = width.ilog2() as usize..(width * psi.len()).ilog2() as usize;
    let scale = simd.all(turn.cosines(bits.len()));
    let (mut tiles, mut sum) = ([Vec::new(), Vec::new()], simd.all(0.0));
    for first in (0..psi[0].len()).step_by(width) {
        for (tile, pieces) in tiles.iter_mut().zip([&*psi, &*lambda]) {
            tile.clear();
            for piece in pieces {
                tile.extend_from_slice(&piece[first..first + width]);
            }
        }
        sum = sum + slope(simd, 0, bits.clone(), &tiles[0], &tiles[1]);
        for (tile, pieces) in tiles.iter_mut().zip([&mut *psi, &mut *lambda]) {
            // An even number of qubits within a strip leaves none to be turned alone.
            let cut = bits.start + bits.end.min(STRIP_BITS + 1).saturating_sub(bits.start) / 2 * 2;
            for strip in tile.chunks_mut(2 * STRIP) {
                turn_rows(simd, bits.start..cut, turn.tan, strip);
            }
            turn_rows(simd, cut..bits.end, turn.tan, tile);
            for (piece, rows) in pieces.iter_mut().zip(tile.chunks(width)) {
                for (to, from) in piece[first..].iter_mut().zip(rows) {
                    *to = [(simd.load(from[0]) * scale).lane, (simd.load(from[1]) * scale).lane];
                }
            }
        }
    }
    2.0 * sum.lane.sum()
}

/// The numbers of a row, each from the place whose bits differ by `MASK`.
#[inline(always)]
fn exchanged<S: Simd, const MASK: usize>(simd: S, Lane(from): Lane) -> Pack<S> {
    simd.load(Lane([
        from[MASK],
        from[MASK ^ 1],
        from[MASK ^ 2],
        from[MASK ^ 3],
        from[MASK ^ 4],
        from[MASK ^ 5],
        from[MASK ^ 6],
        from[MASK ^ 7],
    ]))
}

/// `own` - i·tan·`other`, with the places of `other` exchanged.
#[inline(always)]
fn turned<S: Simd, const MASK: usize>(simd: S, tan: f64, own: [Pack<S>; 2], other: Wave) -> [Pack<S>; 2] {
    let tan = simd.all(tan);
    [own[0] + tan * exchanged::<S, MASK>(simd, other[1]), own[1] - tan * exchanged::<S, MASK>(simd, other[0])]
}

/// A row with the first `bits` qubits turned.
#[inline(always)]
fn turned_lanes<S: Simd>(simd: S, bits: usize, tan: f64, mut row: [Pack<S>; 2]) -> Wave {
    if bits > 0 {
        row = turned::<S, 1>(simd, tan, row, [row[0].lane, row[1].lane]);
    }
    if bits > 1 {
        row = turned::<S, 2>(simd, tan, row, [row[0].lane, row[1].lane]);
    }
    if bits > 2 {
        row = turned::<S, 4>(simd, tan, row, [row[0].lane, row[1].lane]);
    }
    [row[0].lane, row[1].lane]
}

/// Turns the qubit that is folded away, on a block and its mirror image.
#[inline(always)]
fn turn_mirrored<S: Simd>(simd: S, tan: f64, low: &mut [Wave], high: &mut [Wave]) {
    for (low, high) in low.iter_mut().zip(high.iter_mut().rev()) {
        let new_low = turned::<S, 7>(simd, tan, [simd.load(low[0]), simd.load(low[1])], *high);
        let new_high = turned::<S, 7>(simd, tan, [simd.load(high[0]), simd.load(high[1])], *low);
        (*low, *high) = ([new_low[0].lane, new_low[1].lane], [new_high[0].lane, new_high[1].lane]);
    }
}

/// A rotation joins the real part of one amplitude with the imaginary part of the other.
#[inline(always)]
fn butterfly<S: Simd>(tan: Pack<S>, re: Pack<S>, im: Pack<S>) -> (Pack<S>, Pack<S>) {
    (re + tan * im, im - tan * re)
}

/// Turns the qubits at these `bits` of a row's number, two at a time.
#[inline(always)]
fn turn_rows<S: Simd>(simd: S, bits: Range<usize>, tan: f64, rows: &mut [Wave]) {
    let tan = simd.all(tan);
    for bit in bits.clone().step_by(2) {
        let stride = 1 << bit;
        if bit + 1 == bits.end {
            for both in rows.chunks_exact_mut(2 * stride) {
                let (low, high) = both.split_at_mut(stride);
                for (a, b) in low.iter_mut().zip(high) {
                    let (a_re, b_im) = butterfly(tan, simd.load(a[0]), simd.load(b[1]));
                    let (b_re, a_im) = butterfly(tan, simd.load(b[0]), simd.load(a[1]));
                    (*a, *b) = ([a_re.lane, a_im.lane], [b_re.lane, b_im.lane]);
                }
            }
            break;
        }
        for all in rows.chunks_exact_mut(4 * stride) {
            let (low, high) = all.split_at_mut(2 * stride);
            let ((first, second), (third, fourth)) = (low.split_at_mut(stride), high.split_at_mut(stride));
            for (((a, b), c), d) in first.iter_mut().zip(second).zip(third).zip(fourth) {
                // The eight parts fall into two sets that never meet, and each set fits the registers.
                turn_square(simd, tan, [&mut a[0], &mut d[0]], [&mut b[1], &mut c[1]]);
                turn_square(simd, tan, [&mut b[0], &mut c[0]], [&mut a[1], &mut d[1]]);
            }
        }
    }
}

/// Two qubits, on the real parts of two opposite corners of a square and the imaginary parts of the others.
#[inline(always)]
fn turn_square<S: Simd>(simd: S, tan: Pack<S>, [a, d]: [&mut Lane; 2], [b, c]: [&mut Lane; 2]) {
    let (new_a, new_b) = butterfly(tan, simd.load(*a), simd.load(*b));
    let (new_d, new_c) = butterfly(tan, simd.load(*d), simd.load(*c));
    let (new_a, new_c) = butterfly(tan, new_a, new_c);
    let (new_d, new_b) = butterfly(tan, new_d, new_b);
    (*a, *b, *c, *d) = (new_a.lane, new_b.lane, new_c.lane, new_d.lane);
}

/// Im⟨λ|ΣX|ψ⟩, for the first `lane_bits` qubits and those at these `bits` of a row's number.
#[inline(always)]
fn slope<S: Simd>(simd: S, lane_bits: usize, bits: Range<usize>, psi: &[Wave], lambda: &[Wave]) -> Pack<S> {
    let mut sum = simd.all(0.0);
    for (row, lambda) in lambda.iter().enumerate() {
        let mut image = [simd.all(0.0); 2];
        for (image, &own) in image.iter_mut().zip(&psi[row]) {
            if lane_bits > 0 {
                *image = exchanged::<S, 1>(simd, own);
            }
            if lane_bits > 1 {
                *image = *image + exchanged::<S, 2>(simd, own);
            }
            if lane_bits > 2 {
                *image = *image + exchanged::<S, 4>(simd, own);
            }
        }
        for bit in bits.clone() {
            let other = &psi[row ^ 1 << bit];
            image = [image[0] + simd.load(other[0]), image[1] + simd.load(other[1])];
        }
        sum = sum + cross(simd, lambda, image);
    }
    sum
}

/// The same for the qubit that is folded away, where `psi` is the mirror image of the block of `lambda`.
#[inline(always)]
fn mirrored_slope<S: Simd>(simd: S, psi: &[Wave], lambda: &[Wave]) -> Pack<S> {
    let mut sum = simd.all(0.0);
    for (lambda, psi) in lambda.iter().zip(psi.iter().rev()) {
        sum = sum + cross(simd, lambda, [exchanged::<S, 7>(simd, psi[0]), exchanged::<S, 7>(simd, psi[1])]);
    }
    sum
}
