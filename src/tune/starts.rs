//! Where the optimisers start, and all that the tuner knows about each mixer.
//!
//! The grids are in [coordinates](super::coordinates). Their ranges have the reasons given; the points within are
//! not fitted to anything, since an optimiser goes on from the best of them.

use std::f64::consts::PI;

use super::coordinates::{Coordinates, WALK};
use super::optimizer::Point;
use crate::ansatz::{Mixer, Preparation, Program};

/// Short walks make from a quarter of a move to about three.
const REACHES: [f64; 3] = [0.5, 1.0, 1.8];
/// Under a penalty any bias at all can silence the moves that matter, so one start has none.
const BIASES: [f64; 4] = [0.5, 1.8, 3.0, 0.0];
/// The strongest move's angle in long walks, as a share of the longest turn. Past π/2 the strongest moves undo
/// themselves, and leave the field to the next ones. Which those are depends on the bias, so it has a finer grid.
const LONG_TURNS: [f64; 5] = [0.45, 0.6, 0.72, 0.84, 0.95];
const LONG_BIASES: [f64; 5] = [0.2, 0.45, 0.8, 1.4, 2.2];

/// Walks that joint tuning follows however they do alone. Layers amplify what is rare, so a walk that is poor alone
/// can be the best one under them.
pub(super) const JOINT_WALKS: [[f64; WALK]; 4] = [[1.0, 1.2], [0.7, 2.4], [1.5, 2.0], [1.0, 0.3]];

/// From a small turn of a typical cost to a whole one, in about equal ratios. Reversing all signs of a schedule
/// changes nothing, so γ is positive.
const FRESH_GAMMAS: [f64; 8] = [0.15, 0.3, 0.55, 0.9, 1.4, 2.2, 3.5, 6.0];
/// A fresh schedule is level, or ramped as in annealing: β falls and γ rises by this share from the middle.
const RAMPS: [f64; 2] = [0.0, 0.7];

/// The β that counts as one: about where a mixer has moved a string as far as is useful.
pub(super) fn beta_unit(mixer: &Mixer) -> f64 {
    match mixer {
        Mixer::Reflection => 1.0,
        // The qubits turn by 2β.
        Mixer::Rotations(_) => 0.5,
        // A short walk makes about β² times as many moves as it has.
        Mixer::Walk(walk) => 1.2 / (walk.moves.len().max(4) as f64).sqrt(),
        // Likewise, and a string has two neighbours.
        Mixer::Cycle => 0.7,
    }
}

/// The walks that are scored without any layer.
pub(super) fn walks(coordinates: &Coordinates, with_long_ones: bool) -> Vec<Vec<f64>> {
    let mut grid: Vec<_> = REACHES.iter().flat_map(|&reach| BIASES.map(|bias| vec![reach, bias])).collect();
    if coordinates.given.fixes_walk() {
        grid.truncate(1);
    } else if with_long_ones {
        for share in LONG_TURNS {
            grid.extend(LONG_BIASES.map(|bias| coordinates.long_walk(share, bias)));
        }
    }
    grid
}

/// Schedules that are likely to lead to the same optimum, so that only the best need be followed.
pub(super) type ScheduleFamily = Vec<Vec<f64>>;

/// What good schedules of layers look like, for one kind of program.
pub(super) struct ScheduleStyle {
    /// Whether β and γ change little from one layer to the next.
    pub(super) is_smooth: bool,
    /// The β of schedules that owe nothing to shallower ones, the most promising first.
    fresh_betas: &'static [f64],
    /// The β of an added layer: in a smooth schedule as a factor on its neighbour's, and else outright.
    added_betas: &'static [f64],
    /// The γ of an added layer, as a factor on its neighbour's.
    added_gammas: [f64; 4],
}

/// Reflections about a walk amplify a few rare strings. Each layer then has its own best β, anywhere on the circle.
const AMPLIFYING: ScheduleStyle = ScheduleStyle {
    is_smooth: false,
    fresh_betas: &[-0.5 * PI, -0.8 * PI, 0.9 * PI, 0.6 * PI],
    added_betas: &[-0.25 * PI, -0.7 * PI, 0.7 * PI, 0.25 * PI],
    added_gammas: [0.4, 1.0, 1.8, -0.7],
};

/// Other layers act like the steps of annealing. Most first states are their mixer's highest, so a small negative β
/// with a positive γ lowers the cost.
const ANNEALING: ScheduleStyle = ScheduleStyle {
    is_smooth: true,
    fresh_betas: &[-0.8, -1.5, -2.5, -0.35, 2.6, 1.3, 0.5],
    added_betas: &[1.0, 0.4, -0.6],
    added_gammas: [1.0, 0.5, 1.7, -0.7],
};

impl ScheduleStyle {
    pub(super) fn of(program: &Program) -> &'static Self {
        match (&program.preparation, &program.mixer) {
            (Preparation::Walk(_), Mixer::Reflection) => &AMPLIFYING,
            _ => &ANNEALING,
        }
    }

    /// The depth to tune after this one. A smooth schedule can be stretched by a quarter at once.
    pub(super) fn next_depth(&self, depth: usize) -> usize {
        depth + 1 + if self.is_smooth { depth / 4 } else { 0 }
    }

    /// Schedules of `depth` layers: those that go on from `leaders`, and fresh ones for up to `fresh` values of β.
    /// The leaders share a walk.
    pub(super) fn schedules(
        &self,
        leaders: &[Point],
        depth: usize,
        fresh: usize,
        both_signs: bool,
    ) -> Vec<ScheduleFamily> {
        let mut families = Vec::new();
        for layers in leaders.iter().map(|leader| &leader.x[WALK..]).filter(|layers| !layers.is_empty()) {
            families.extend(self.extensions(layers, depth));
        }
        families.extend(self.fresh_betas.iter().take(fresh).map(|&beta| fresh_schedules(beta, depth)));
        for family in &mut families {
            if both_signs {
                let negated: ScheduleFamily =
                    family.iter().map(|layers| layers.iter().map(|x| -x).collect()).collect();
                family.extend(negated);
            }
            for layers in family {
                *layers = [&leaders[0].x[..WALK], layers].concat();
            }
        }
        // Unless schedules are smooth, none stands for another.
        if self.is_smooth { families } else { families.into_iter().flatten().map(|x| vec![x]).collect() }
    }

    /// Three ways to go on from `layers`: as they are, with other layers at the end, and with others at the start.
    fn extensions(&self, layers: &[f64], depth: usize) -> [ScheduleFamily; 3] {
        let (end, first, last) = (layers.len(), &layers[..2], &layers[layers.len() - 2..]);
        let with = |place: usize, layer: &[f64]| {
            [&layers[..place], &layer.repeat(depth - end / 2), &layers[place..]].concat()
        };
        let added = |place: usize, neighbour: &[f64]| {
            let (unit, mut family) = (if self.is_smooth { neighbour[0] } else { 1.0 }, ScheduleFamily::new());
            for gamma in self.added_gammas {
                family.extend(
                    self.added_betas.iter().map(|beta| with(place, &[beta * unit, gamma * neighbour[1]])),
                );
            }
            family
        };
        let carried_on = if self.is_smooth {
            vec![stretched(layers, depth)]
        } else {
            vec![with(end, last), with(0, first)]
        };
        [carried_on, added(end, last), added(0, first)]
    }
}

/// The schedule `layers`, read off at `depth` evenly spaced places (Zhou et al., arXiv 1812.01041).
fn stretched(layers: &[f64], depth: usize) -> Vec<f64> {
    let last = layers.len() / 2 - 1;
    let at = |coordinate: usize| {
        let place = (coordinate / 2 * last) as f64 / (depth - 1) as f64;
        let value = |layer: usize| layers[2 * layer.min(last) + coordinate % 2];
        value(place as usize) * (1.0 - place.fract()) + value(place as usize + 1) * place.fract()
    };
    (0..2 * depth).map(at).collect()
}

fn fresh_schedules(beta: f64, depth: usize) -> ScheduleFamily {
    let schedule = |gamma: f64, ramp: f64| -> Vec<f64> {
        let rise = |layer: usize| ramp * ((2 * layer + 1) as f64 / depth as f64 - 1.0);
        (0..depth).flat_map(|layer| [beta * (1.0 - rise(layer)), gamma * (1.0 + rise(layer))]).collect()
    };
    // One layer has no ramp.
    RAMPS.into_iter().take(depth).flat_map(|ramp| FRESH_GAMMAS.map(|gamma| schedule(gamma, ramp))).collect()
}
