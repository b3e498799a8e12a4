//! The model that lists every string, and so suits any preparation and any mixer.

use std::sync::Arc;

use super::classes::{Classes, Partition};
use super::{AngleGradient, LastState, WantedSlopes};
use crate::ansatz::Program;
use crate::base::Result;
use crate::problem::{Rounding, Space};
use crate::simulate::evaluator::CostEvaluator;
use crate::simulate::kernel::simd::{Lane, to_lanes};
use crate::simulate::source::List;
use crate::simulate::vector::{AmplitudeRows, FirstState, VectorLayers};
use crate::simulate::{SimulationSettings, strings};

struct ListedTables {
    partition: Partition,
    first: FirstState,
    /// `None` for a reflection, which runs on the classes.
    layers: Option<VectorLayers>,
    /// The value of the cost's polynomial on each string, less `at_start`.
    values: Vec<f64>,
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
    phase: Arc<[Lane]>,
    /// The angles of the preparation, and their state if there are vector layers.
    angles: Vec<f64>,
    prepared: Option<Arc<AmplitudeRows>>,
}

impl ListedProgram {
    pub(super) fn new(program: &Program, space: &Space, settings: &SimulationSettings) -> Result<Self> {
        let (strings, polynomial) = (strings::list(program, settings)?, &program.cost.polynomial);
        // Classes of the true cost would overlap in the rounded one, and leave no gap for a threshold.
        let is_rounded = program.cost.threshold.is_some() && *polynomial != space.cost;
        let space = if is_rounded { &Space { cost: polynomial.clone(), ..space.clone() } } else { space };
        let evaluator = &CostEvaluator::new(space, polynomial);
        let masses = vec![(strings.len() as f64).recip(); strings.len()];
        let uniform = List::of_strings(evaluator, (&strings).into(), masses);
        let tables = ListedTables {
            partition: Partition::new(&uniform, evaluator, settings)?,
            first: FirstState::new(program, &strings),
            layers: VectorLayers::new(program, &strings, &settings.monitor),
            values: strings::values(polynomial, &strings, &program.start),
            at_start: polynomial.value(&program.start),
            tolerance: Rounding::of(polynomial).tolerance(),
            work: strings::size(program).work,
        };
        let phase = if tables.layers.is_some() { to_lanes(&tables.values) } else { Vec::new() };
        let classes = tables.partition.classes.clone();
        Ok(Self {
            tables: Arc::new(tables),
            classes,
            phase: phase.into(),
            angles: Vec::new(),
            prepared: None,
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
        let strings = self.tables.values.len() as f64;
        self.tables.partition.by_class(std::iter::repeat(1.0)).iter().map(|count| count / strings).collect()
    }

    /// Rough operations for one layer on all strings.
    pub(super) fn work(&self) -> f64 {
        self.tables.work
    }

    /// The same for the preparation and its derivatives. These take three walks, and one pass through the layers.
    pub(super) fn walk_work(&self) -> f64 {
        3.0 * (self.angles.len() * self.tables.values.len()) as f64 + self.work()
    }

    /// Makes the first state for these angles of its walk, and gives the probability of each class in it.
    pub(super) fn prepare(&mut self, angles: Vec<f64>) -> Vec<f64> {
        let ListedTables { first, partition, layers, .. } = &*self.tables;
        self.prepared = layers.as_ref().map(|_| Arc::new(first.at(&angles)));
        self.angles = angles;
        partition.by_class(first.probabilities(&self.angles))
    }

    /// `None` for a reflection.
    pub(super) fn run(&self, beta: &[f64], gamma: &[f64]) -> Option<LastState> {
        let layers = self.tables.layers.as_ref()?;
        let first = self.prepared.as_deref().expect("the layers come after the preparation");
        let amplitudes = layers.apply(&self.phase, beta, gamma, first.clone());
        Some(LastState::Strings {
            by_class: self.tables.partition.by_class(amplitudes.probabilities()),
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
        let mut adjoint = last.with_adjoint(&partition.by_state(by_class).collect::<Vec<_>>());
        let undo = |layers: &VectorLayers| layers.undo(&self.phase, beta, gamma, &mut adjoint);
        let [beta, gamma] = layers.as_ref().map(undo).unwrap_or_default();
        let walk =
            if slopes == WantedSlopes::Layers { Vec::new() } else { first.pullback(&self.angles, adjoint) };
        AngleGradient { walk, beta, gamma }
    }

    /// The same for the classes' probabilities in the first state.
    pub(super) fn pull_back_masses(&self, by_class: &[f64]) -> Vec<f64> {
        self.pullback(&[], &[], self.tables.first.at(&self.angles), by_class, WantedSlopes::WalkAndLayers)
            .walk
    }

    /// The ascending thresholds that split no class, each midway between two strings. There is at least one.
    pub(crate) fn thresholds(&self) -> Vec<f64> {
        let ListedTables { partition, values, at_start, tolerance, .. } = &*self.tables;
        let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; self.classes.cost.len()];
        for (&class, &value) in partition.members.iter().zip(values) {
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
        let above = |values: &[f64]| -> Vec<f64> {
            values.iter().map(|&value| f64::from(value > threshold - at_start)).collect()
        };
        self.classes.phase = above(&partition.classes.phase);
        if layers.is_some() {
            self.phase = to_lanes(&above(values)).into();
        }
    }
}
