//! The model that lists every string, and so suits any preparation and any mixer.

use std::sync::Arc;

use super::classes::{Classes, Partition};
use super::{AngleGradient, LastState, WantedSlopes};
use crate::ansatz::Program;
use crate::base::Result;
use crate::problem::{Rounding, Space};
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::kernel::simd::Lane;
use crate::simulate::source::{AllStrings, List};
use crate::simulate::strings::StringSet;
use crate::simulate::vector::{AmplitudeRows, PreparedState, VectorLayers, mark_above};
use crate::simulate::{SimulationSettings, strings};

struct ListedTables {
    partition: Partition,
    first: PreparedState,
    /// `None` for a reflection, which runs on the classes.
    layers: Option<VectorLayers>,
    /// The value of the cost's polynomial on each string, less `at_start`.
    values: Arc<Vec<Lane>>,
    at_start: f64,
    /// Values that are closer differ by rounding only.
    tolerance: f64,
    work: f64,
}

#[derive(Clone)]
pub(crate) struct ListedProgram {
    tables: Arc<ListedTables>,
    /// The partition's, but with the phase that a threshold gives them.
    classes: Classes,
    /// The phase of each string, if there are vector layers.
    phase: Arc<Vec<Lane>>,
    /// The angles of the preparation's walk, and their state if there is a walk and there are vector layers.
    angles: Vec<f64>,
    prepared: Option<Arc<AmplitudeRows>>,
    /// The probability of each class in the first state, once there is one.
    masses: Vec<f64>,
}

impl ListedProgram {
    pub(super) fn new(program: &Program, space: &Space, settings: &SimulationSettings) -> Result<Self> {
        let (strings, polynomial) =
            (StringSet::of(program, Some(space), settings)?, &program.cost.polynomial);
        // Bins of the true cost would overlap in the rounded one, and leave no gap for a threshold. Few strings need
        // no bins.
        let is_binned = strings.stored() > settings.bins;
        let is_rounded = program.cost.threshold.is_some() && *polynomial != space.cost;
        let space = if is_rounded && is_binned {
            &Space { cost: polynomial.clone(), ..space.clone() }
        } else {
            space
        };
        let evaluator = &CostEvaluator::new(space, polynomial);
        let partition = match &strings {
            StringSet::Listed(strings) => {
                let masses = vec![(strings.len() as f64).recip(); strings.len()];
                Partition::new(&List::of_strings(evaluator, strings.into(), masses), evaluator, settings)?
            }
            StringSet::Whole { .. } => {
                let uniform = AllStrings::uniform(evaluator, strings.stored().ilog2() as usize);
                Partition::new(&uniform, evaluator, settings)?
            }
        };
        let tables = ListedTables {
            partition,
            first: PreparedState::new(program, &strings),
            layers: VectorLayers::new(program, &strings, &settings.monitor),
            values: Arc::new(strings.values(polynomial, &program.start)),
            at_start: polynomial.value(&program.start),
            tolerance: Rounding::of(polynomial).tolerance(),
            work: strings::size(program).work,
        };
        Ok(Self {
            classes: tables.partition.classes.clone(),
            phase: tables.values.clone(),
            tables: Arc::new(tables),
            angles: Vec::new(),
            prepared: None,
            masses: Vec::new(),
        })
    }

    pub(super) fn classes(&self) -> &Classes {
        &self.classes
    }

    pub(super) fn has_vector_layers(&self) -> bool {
        self.tables.layers.is_some()
    }

    /// The share of all strings in each class.
    pub(super) fn shares(&self) -> Vec<f64> {
        let strings = self.tables.partition.members.len() as f64;
        self.tables.partition.by_class(std::iter::repeat(1.0)).iter().map(|count| count / strings).collect()
    }

    /// Rough operations for one layer on all strings.
    pub(super) fn work(&self) -> f64 {
        self.tables.work
    }

    /// The same for the preparation and its derivatives. These take three walks, and one pass through the layers.
    pub(super) fn walk_work(&self) -> f64 {
        3.0 * (self.angles.len() * self.tables.partition.members.len()) as f64 + self.work()
    }

    /// Makes the first state for these angles of its walk, and gives the probability of each class in it.
    pub(super) fn prepare(&mut self, angles: Vec<f64>) -> Vec<f64> {
        let ListedTables { first, partition, layers, .. } = &*self.tables;
        if self.masses.is_empty() || angles != self.angles {
            let state = first.at(&angles);
            self.masses = state.by_class(&partition.members, self.classes.cost.len());
            self.prepared = (layers.is_some() && !angles.is_empty()).then(|| Arc::new(state));
            self.angles = angles;
        }
        self.masses.clone()
    }

    /// `None` for a reflection.
    pub(super) fn run(&self, beta: &[f64], gamma: &[f64]) -> Option<LastState> {
        let layers = self.tables.layers.as_ref()?;
        let first = self.prepared.as_deref().map_or_else(|| self.tables.first.at(&[]), AmplitudeRows::clone);
        let amplitudes = layers.apply(&self.phase, beta, gamma, first);
        Some(LastState::Strings {
            by_class: amplitudes.by_class(&self.tables.partition.members, self.classes.cost.len()),
            amplitudes,
        })
    }

    /// Turns derivatives by the classes' probabilities in the `last` state of a run into derivatives by the angles.
    pub(super) fn pullback(
        &self,
        beta: &[f64],
        gamma: &[f64],
        last: AmplitudeRows,
        by_class: &[f64],
        slopes: WantedSlopes,
    ) -> AngleGradient {
        let ListedTables { first, partition, layers, .. } = &*self.tables;
        let mut adjoint = last.with_adjoint(&partition.members, by_class);
        let undo = |layers: &VectorLayers| layers.undo(&self.phase, beta, gamma, &mut adjoint);
        let [beta, gamma] = layers.as_ref().map(undo).unwrap_or_default();
        let walk =
            if slopes == WantedSlopes::Layers { Vec::new() } else { first.pullback(&self.angles, adjoint) };
        AngleGradient { walk, beta, gamma }
    }

    /// The same for the classes' probabilities in the first state.
    pub(super) fn masses_pullback(&self, by_class: &[f64]) -> Vec<f64> {
        self.pullback(&[], &[], self.tables.first.at(&self.angles), by_class, WantedSlopes::WalkAndLayers)
            .walk
    }

    /// The ascending thresholds that split no class, each midway between two strings. There is at least one.
    pub(crate) fn thresholds(&self) -> Vec<f64> {
        let ListedTables { partition, values, at_start, tolerance, .. } = &*self.tables;
        let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; self.classes.cost.len()];
        for (&class, value) in partition.members.iter().zip(values.iter().flat_map(|lane| lane.0)) {
            let [low, high] = &mut ranges[class as usize];
            (*low, *high) = (low.min(value), high.max(value));
        }
        ranges.sort_by(|[a, _], [b, _]| a.total_cmp(b));
        let (mut thresholds, [_, mut reached]) = (Vec::new(), ranges[0]);
        for [low, high] in ranges {
            if low - reached > *tolerance {
                thresholds.push(at_start + f64::midpoint(reached, low));
            }
            reached = reached.max(high);
        }
        if thresholds.is_empty() { vec![at_start + reached] } else { thresholds }
    }

    /// Makes the phase 1 above `threshold`, and 0 elsewhere.
    pub(crate) fn set_threshold(&mut self, threshold: f64) {
        let ListedTables { partition, values, at_start, layers, .. } = &*self.tables;
        let limit = threshold - at_start;
        self.classes.phase = partition.classes.phase.iter().map(|&value| f64::from(value > limit)).collect();
        if layers.is_some() {
            self.phase = values.clone();
            mark_above(Arc::<Vec<Lane>>::make_mut(&mut self.phase), limit);
        }
    }
}
