//! Groups of states that the tuner treats as one.

use rustc_hash::FxHashMap;

use super::bins::{Bins, LEAST_WEIGHT, levels};
use crate::base::Result;
use crate::simulate::evaluator::{CostEvaluator, StateBlock};
use crate::simulate::kernel::simd::from_lanes;
use crate::simulate::source::{Scan, StateSource};
use crate::simulate::{SimulationSettings, cvar};

/// Under a pruned cost, the states of one bin are split this many ways by their phase.
const PHASE_BINS: usize = 5;

/// Groups of states, in ascending true cost.
///
/// States that are better than the seed, equal to it and worse never share a class.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Classes {
    /// The value whose phase the circuit applies, less the seed's.
    pub(crate) phase: Vec<f64>,
    /// The true cost, less the seed's.
    pub(crate) cost: Vec<f64>,
    /// 1 if the class is feasible and beats the seed, else 0.
    pub(crate) better: Vec<f64>,
}

impl Classes {
    fn push(&mut self, cost: f64, residue: f64, is_better: bool) {
        self.phase.push(cost + residue);
        self.cost.push(cost);
        self.better.push(f64::from(is_better));
    }
}

/// States with their values, and as weights their masses in a typical state.
#[derive(Default)]
pub(super) struct StateTable {
    weight: Vec<f64>,
    cost: Vec<f64>,
    /// The phase less the cost. Empty unless the cost is pruned.
    residue: Vec<f64>,
    better: Vec<bool>,
}

impl StateTable {
    /// All states of a source whose spare lanes come last.
    pub(super) fn of(
        source: &dyn StateSource,
        evaluator: &CostEvaluator,
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let mut table = Self::default();
        let add = |table: &mut Self, _, block: &StateBlock| table.append(Self::of_block(block, evaluator));
        for part in Scan::whole(source, &settings.monitor.muted()).fold(Self::default, add)? {
            table.append(part);
        }
        table.weight.truncate(source.states());
        table.cost.truncate(source.states());
        table.residue.truncate(source.states());
        table.better.truncate(source.states());
        Ok(table)
    }

    pub(super) fn of_block(block: &StateBlock, evaluator: &CostEvaluator) -> Self {
        let all = |lanes| from_lanes(lanes, usize::MAX);
        let (weight, cost) = (all(&block.mass), all(&block.cost));
        let phase = if evaluator.is_pruned() { all(block.phase()) } else { Vec::new() };
        let residue = phase.iter().zip(&cost).map(|(phase, cost)| phase - cost).collect();
        let better = all(block.score()).iter().map(|&score| score < evaluator.to_beat).collect();
        Self { weight, cost, residue, better }
    }

    /// The mean cost of the cheapest states that have this much weight. Weight that is missing counts as the dearest.
    pub(super) fn tail_mean(&self, weight: f64) -> f64 {
        let levels = levels(&self.cost, &self.weight, 0.0);
        let (costs, weights): (Vec<f64>, Vec<f64>) =
            levels.iter().map(|level| (level.value, level.weight)).unzip();
        cvar(&costs, &weights, weight).value
    }

    /// Adds `count` weightless costs below the least, and one above the greatest, for walks that do better or worse.
    /// Where the costs are whole multiples of a unit, so are these.
    pub(super) fn widen(&mut self, evaluator: &CostEvaluator, count: usize) {
        let costs: Vec<f64> =
            levels(&self.cost, &self.weight, evaluator.tolerance()).iter().map(|level| level.value).collect();
        let Some(unit) = costs.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min) else { return };
        // As far again as the best eighth of the costs spans, or half the best gain.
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

/// Sorts any state into a cell, by its cost, its residue and whether it is better. The even cells are the better ones.
pub(super) struct Cells {
    cost: Bins,
    residue: Bins,
}

impl Cells {
    pub(super) fn new(table: &StateTable, evaluator: &CostEvaluator, bins: usize) -> Self {
        let tolerance = evaluator.tolerance();
        let (cost_bins, residue_bins) = match evaluator.is_pruned() {
            true if table.cost.len() <= bins => (bins, bins),
            true => (bins.div_ceil(PHASE_BINS / 2), PHASE_BINS),
            false => (bins, 1),
        };
        Self {
            cost: Bins::new(&table.cost, &table.weight, cost_bins.max(1), tolerance),
            residue: Bins::new(&table.residue, &table.weight, residue_bins, tolerance),
        }
    }

    /// A class for each cell that a state could be in, and the class of each cell.
    pub(super) fn all_classes(&self, evaluator: &CostEvaluator) -> (Classes, Vec<u32>) {
        let (mut classes, mut numbers) = (Classes::default(), Vec::new());
        for &cost in &self.cost.centres {
            for &residue in &self.residue.centres {
                // Without a penalty the cost decides, and the two cells are one class.
                let sides =
                    if evaluator.is_penalised() { vec![true, false] } else { vec![cost < evaluator.to_beat] };
                numbers.extend([0, sides.len() - 1].map(|side| (classes.cost.len() + side) as u32));
                for is_better in sides {
                    classes.push(cost, residue, is_better);
                }
            }
        }
        (classes, numbers)
    }

    /// The cell of each state of `table`.
    pub(super) fn locate(&self, table: &StateTable) -> Vec<usize> {
        let (mut cells, residues) = (self.cost.locate(&table.cost), self.residue.locate(&table.residue));
        for (index, (cell, &better)) in cells.iter_mut().zip(&table.better).enumerate() {
            *cell = 2 * (*cell * self.residue.centres.len() + residues.get(index).unwrap_or(&0))
                + usize::from(!better);
        }
        cells
    }
}

/// Sums over the states of a cell. The cost and the residue are weighted.
#[derive(Default)]
struct CellSums {
    weight: f64,
    cost: f64,
    residue: f64,
    is_better: bool,
}

/// The classes of all states of a source.
pub(super) struct Partition {
    pub(super) classes: Classes,
    /// The class of each state.
    pub(super) members: Vec<u32>,
}

impl Partition {
    pub(super) fn new(
        source: &dyn StateSource,
        evaluator: &CostEvaluator,
        settings: &SimulationSettings,
    ) -> Result<Self> {
        let table = StateTable::of(source, evaluator, settings)?;
        let mut numbers: FxHashMap<usize, u32> = FxHashMap::default();
        let (mut sums, mut members) = (Vec::new(), Vec::with_capacity(table.cost.len()));
        for (index, cell) in
            Cells::new(&table, evaluator, settings.bins).locate(&table).into_iter().enumerate()
        {
            let number = *numbers.entry(cell).or_insert_with(|| {
                sums.push(CellSums { is_better: table.better[index], ..CellSums::default() });
                sums.len() as u32 - 1
            });
            let (sum, weight) = (&mut sums[number as usize], table.weight[index] + LEAST_WEIGHT);
            sum.weight += weight;
            sum.cost += weight * table.cost[index];
            sum.residue += weight * table.residue.get(index).unwrap_or(&0.0);
            members.push(number);
        }
        let mut sorted: Vec<(usize, CellSums)> = sums.into_iter().enumerate().collect();
        sorted.sort_by(|(_, a), (_, b)| (a.cost / a.weight).total_cmp(&(b.cost / b.weight)));
        let (mut classes, mut places) = (Classes::default(), vec![0; sorted.len()]);
        for (place, (number, sum)) in sorted.into_iter().enumerate() {
            places[number] = place as u32;
            classes.push(sum.cost / sum.weight, sum.residue / sum.weight, sum.is_better);
        }
        for number in &mut members {
            *number = places[*number as usize];
        }
        Ok(Self { classes, members })
    }

    /// The sum over each class, from a value for each state.
    pub(super) fn by_class(&self, by_state: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.classes.cost.len()];
        for (&class, value) in self.members.iter().zip(by_state) {
            sums[class as usize] += value;
        }
        sums
    }

    /// For each state, the value of its class.
    pub(super) fn by_state(&self, by_class: &[f64]) -> impl Iterator<Item = f64> {
        self.members.iter().map(|&class| by_class[class as usize])
    }
}
