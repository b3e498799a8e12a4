//! Groups of states that the tuner treats as one.

use std::hint::select_unpredictable;

use rustc_hash::FxHashMap;

use super::cvar::cvar;
use super::judge::{Block, Judge};
use super::kernel::simd::{LANES, Lane, from_lanes, to_lanes};
use super::source::{Source, scan};

/// Under a pruned cost, the states of one bin are split this many ways by their phase.
const PHASE_BINS: usize = 5;

/// Groups of states, in ascending true cost.
///
/// States that are better than the seed, equal to it and worse never share a class.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Classes {
    /// The value whose phase the circuit applies, less the seed's.
    pub(crate) phase: Vec<f64>,
    /// The true cost, less the seed's.
    pub(crate) cost: Vec<f64>,
    /// 1 if the class is feasible and beats the seed, else 0.
    pub(crate) better: Vec<f64>,
}

/// States with their values, and as weights their masses under a typical walk.
#[derive(Default)]
pub(super) struct Table {
    weight: Vec<f64>,
    cost: Vec<f64>,
    /// The phase less the cost. Empty unless the cost is pruned.
    residue: Vec<f64>,
    better: Vec<bool>,
}

impl Table {
    /// All states of a source whose spare lanes come last.
    pub(super) fn of(source: &dyn Source, judge: &Judge) -> Self {
        let mut table = Self::default();
        let add = |table: &mut Self, _, block: &Block| table.append(Self::of_block(block, judge));
        scan(source, 0..source.blocks(), Self::default, add).into_iter().for_each(|part| table.append(part));
        table.weight.truncate(source.states());
        table.cost.truncate(source.states());
        table.residue.truncate(source.states());
        table.better.truncate(source.states());
        table
    }

    pub(super) fn of_block(block: &Block, judge: &Judge) -> Self {
        let all = |lanes| from_lanes(lanes, usize::MAX);
        let (weight, cost) = (all(&block.mass), all(&block.cost));
        let phase = if judge.is_pruned() { all(block.phase()) } else { Vec::new() };
        let residue = phase.iter().zip(&cost).map(|(phase, cost)| phase - cost).collect();
        let better = all(block.score()).iter().map(|&score| score < judge.to_beat).collect();
        Self { weight, cost, residue, better }
    }

    /// The mean cost of the cheapest states that have this much weight. Weight that is missing counts as the dearest.
    pub(super) fn tail_mean(&self, weight: f64) -> f64 {
        let (costs, weights): (Vec<f64>, Vec<f64>) =
            distinct(&self.cost, &self.weight, 0.0).into_iter().unzip();
        cvar(&costs, &weights, weight).value
    }

    /// Adds `count` weightless costs below the least, and one above the greatest, for walks that do better or worse.
    /// Where the costs are whole multiples of a unit, so are these.
    pub(super) fn widen(&mut self, judge: &Judge, count: usize) {
        let costs: Vec<f64> =
            distinct(&self.cost, &self.weight, judge.tolerance()).iter().map(|level| level.0).collect();
        let Some(unit) = costs.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min) else { return };
        let reach = (costs[costs.len() / 8] - costs[0]).max(-0.5 * costs[0]).max(unit);
        let step = unit * (reach / unit / count as f64).ceil();
        let added = (1..=count).map(|k| costs[0] - k as f64 * step).chain([costs[costs.len() - 1] + step]);
        self.cost.extend(added);
        self.weight.resize(self.cost.len(), 0.0);
        self.better.resize(self.cost.len(), false);
    }

    pub(super) fn append(&mut self, other: Self) {
        self.weight.extend(other.weight);
        self.cost.extend(other.cost);
        self.residue.extend(other.residue);
        self.better.extend(other.better);
    }
}

/// Bins along one value.
struct Axis {
    /// Ascending: bin i ends just below `edges[i]`.
    edges: Vec<f64>,
    centres: Vec<f64>,
}

impl Axis {
    /// One bin for each distinct value if there are at most `count`, and else about `count` bins.
    ///
    /// A third of the bins go by the value, so that none is wide. A third go by the logarithm of the rank, so that
    /// the best states stay apart even under a huge penalty. A third go by weight, so that a likely state has a bin
    /// of its own. Zero, the seed's value, always has one.
    fn new(values: &[f64], weights: &[f64], count: usize, tolerance: f64) -> Self {
        let levels = distinct(values, weights, tolerance);
        let (range, total) = (
            levels[levels.len() - 1].0 - levels[0].0,
            levels.iter().map(|level| level.1.sqrt()).sum::<f64>(),
        );
        let (by_value, by_weight) = (range.recip(), total.recip());
        let by_rank = (1.0 + libm::log(levels.len() as f64)).recip();
        let side = |value: f64| i8::from(value > tolerance) - i8::from(value < -tolerance);
        // An odd share of a bin keeps evenly spaced costs off the very edge, where rounding would decide.
        let room = if levels.len() <= count { 0.0 } else { 3.000_7 / count as f64 };
        let (mut edges, mut sums) = (Vec::new(), Vec::<(f64, f64)>::new());
        let (mut filled, mut previous) = (0.0, levels[0].0);
        for (rank, &(value, weight)) in levels.iter().enumerate() {
            let size = weight.sqrt() * by_weight + by_rank / (rank + 1) as f64;
            filled += size + (value - previous) * by_value;
            if rank == 0 || filled > room || side(value) != side(previous) {
                let edge = match (side(previous), side(value)) {
                    (-1, 0) => -tolerance,
                    (0, 1) => tolerance.next_up(),
                    _ => f64::midpoint(previous, value),
                };
                edges.extend((rank > 0).then_some(edge));
                sums.push((0.0, 0.0));
                filled = size;
            }
            let sum = &mut sums[edges.len()];
            (*sum, previous) = ((sum.0 + weight * value, sum.1 + weight), value);
        }
        Self { edges, centres: sums.iter().map(|(moment, weight)| moment / weight).collect() }
    }

    /// The bin of each value. Eight binary searches go side by side, as each is a chain of dependent loads.
    fn bins(&self, values: &[f64]) -> Vec<usize> {
        let search = |lane: &Lane| {
            let (mut bins, mut open) = ([0; LANES], self.edges.len() + 1);
            while open > 1 {
                for (bin, value) in bins.iter_mut().zip(lane.0) {
                    *bin =
                        select_unpredictable(self.edges[*bin + open / 2 - 1] <= value, *bin + open / 2, *bin);
                }
                open -= open / 2;
            }
            bins
        };
        let mut bins = to_lanes(values).iter().map(search).collect::<Vec<_>>().into_flattened();
        bins.truncate(values.len());
        bins
    }
}

/// Keeps a state that the typical walks miss from having no weight at all.
const LEAST_WEIGHT: f64 = 1e-18;

/// The ascending values that differ by more than rounding, zero among them, each with its summed weight.
fn distinct(values: &[f64], weights: &[f64], tolerance: f64) -> Vec<(f64, f64)> {
    // Numbers order like their bits once the negative ones are inverted, and integers sort fastest.
    let key = |value: f64| value.to_bits() ^ ((value.to_bits() as i64 >> 63) as u64 | 1 << 63);
    let mut order: Vec<(u64, u32)> =
        values.iter().zip(0..).map(|(&value, index)| (key(value), index)).collect();
    order.push((key(0.0), u32::MAX));
    order.sort_unstable_by_key(|entry| entry.0);
    let mut levels: Vec<(f64, u64)> = Vec::new();
    for (_, index) in order {
        let (value, weight) =
            values.get(index as usize).map_or((0.0, 0.0), |&value| (value, weights[index as usize]));
        // Whole units of weight add up alike in any order.
        let (value, units) =
            (if value.abs() <= tolerance { 0.0 } else { value }, (weight / LEAST_WEIGHT) as u64 + 1);
        match levels.last_mut() {
            Some(level) if value - level.0 <= tolerance => level.1 = level.1.saturating_add(units),
            _ => levels.push((value, units)),
        }
    }
    levels.into_iter().map(|(value, units)| (value, units as f64 * LEAST_WEIGHT)).collect()
}

/// Sorts any state into a cell, by its cost, its residue and whether it is better.
pub(super) struct Cells {
    cost: Axis,
    residue: Axis,
}

impl Cells {
    pub(super) fn new(table: &Table, judge: &Judge, bins: usize) -> Self {
        let tolerance = judge.tolerance();
        let (cost_bins, residue_bins) = match judge.is_pruned() {
            true if table.cost.len() <= bins => (bins, bins),
            true => (bins.div_ceil(PHASE_BINS / 2), PHASE_BINS),
            false => (bins, 1),
        };
        Self {
            cost: Axis::new(&table.cost, &table.weight, cost_bins.max(1), tolerance),
            residue: Axis::new(&table.residue, &table.weight, residue_bins, tolerance),
        }
    }

    /// A class for each cell that a state could be in, and the class of each cell.
    pub(super) fn all_classes(&self, judge: &Judge) -> (Classes, Vec<u32>) {
        let (mut classes, mut numbers) =
            (Classes { phase: Vec::new(), cost: Vec::new(), better: Vec::new() }, Vec::new());
        for &cost in &self.cost.centres {
            for residue in &self.residue.centres {
                // Without a penalty the cost decides, and the two cells are one class.
                let sides = if judge.is_penalised() { vec![true, false] } else { vec![cost < judge.to_beat] };
                numbers.extend([0, sides.len() - 1].map(|side| (classes.cost.len() + side) as u32));
                for better in sides {
                    classes.phase.push(cost + residue);
                    classes.cost.push(cost);
                    classes.better.push(u8::from(better).into());
                }
            }
        }
        (classes, numbers)
    }

    /// The cell of each state of `table`.
    pub(super) fn locate(&self, table: &Table) -> Vec<usize> {
        let (mut cells, residues) = (self.cost.bins(&table.cost), self.residue.bins(&table.residue));
        for (index, (cell, &better)) in cells.iter_mut().zip(&table.better).enumerate() {
            *cell = 2 * (*cell * self.residue.centres.len() + residues.get(index).unwrap_or(&0))
                + usize::from(!better);
        }
        cells
    }
}

/// The classes of all states that a walk can reach, and the class of each.
pub(super) fn classify(table: &Table, judge: &Judge, bins: usize) -> (Classes, Vec<u32>) {
    let cells = Cells::new(table, judge, bins);
    let mut numbers: FxHashMap<usize, u32> = FxHashMap::default();
    // For each cell in use: its number, its weight, and that times the cost and the residue.
    let mut sums: Vec<(usize, [f64; 3])> = Vec::new();
    let mut members = Vec::with_capacity(table.cost.len());
    for (index, cell) in cells.locate(table).into_iter().enumerate() {
        let number = *numbers.entry(cell).or_insert_with(|| {
            sums.push((cell, [0.0; 3]));
            sums.len() as u32 - 1
        });
        let (sum, weight) = (&mut sums[number as usize].1, table.weight[index] + LEAST_WEIGHT);
        let residue = table.residue.get(index).unwrap_or(&0.0);
        *sum = [sum[0] + weight, sum[1] + weight * table.cost[index], sum[2] + weight * residue];
        members.push(number);
    }
    let mean = |number: usize, part: usize| sums[number].1[part] / sums[number].1[0];
    let mut order: Vec<usize> = (0..sums.len()).collect();
    order.sort_by(|&a, &b| mean(a, 1).total_cmp(&mean(b, 1)));
    let mut places = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&number, place)| places[number] = place);
    members.iter_mut().for_each(|number| *number = places[*number as usize]);
    let classes = Classes {
        phase: order.iter().map(|&number| mean(number, 1) + mean(number, 2)).collect(),
        cost: order.iter().map(|&number| mean(number, 1)).collect(),
        better: order.iter().map(|&number| f64::from(u8::from(sums[number].0.is_multiple_of(2)))).collect(),
    };
    (classes, members)
}
