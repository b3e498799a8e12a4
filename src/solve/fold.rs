//! Folding a round's shots into the solution.
//!
//! A shot of a window proposes one change: the moves that lead from the window's start to the measured string. Each
//! change is made whole or not at all, and judged on the true cost of the solution as it then stands. So windows may
//! overlap and interact freely, and a shot that a fault has spoilt does no harm.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::window::OpenWindow;
use crate::base::random::Random;
use crate::base::{Monitor, Result};
use crate::problem::{Cursor, Domain, MoveKey};

/// The best measured strings of a window that become proposals. Worse ones would hardly ever be taken.
const KEPT_STRINGS: usize = 8;
/// The passes over the proposals while the temperature falls to this share of the round's, and those at 0.
const WARM_PASSES: usize = 30;
const LAST_WARM_SHARE: f64 = 0.3;
const COLD_PASSES: usize = 3;

/// The changes that the shots of one round propose.
#[derive(Default)]
pub(super) struct ProposedChanges(Vec<Vec<MoveKey>>);

impl ProposedChanges {
    /// Adds the best of a window's measured strings. One that the walk cannot reach came from a fault, and is dropped.
    pub(super) fn add(&mut self, window: &OpenWindow, mut measured: Vec<u32>) {
        measured.sort_unstable();
        let mut seen: Vec<_> = window.strings[1..]
            .iter()
            .filter(|string| measured.binary_search(&string.bits).is_ok())
            .collect();
        seen.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        for string in seen.into_iter().take(KEPT_STRINGS) {
            let mut change = window.way_to(string);
            if window.is_separate {
                change.sort_unstable();
            }
            self.0.push(change);
        }
    }

    /// Goes through the changes several times, by Metropolis' rule at a temperature that falls from `temperature` to 0.
    /// Changes that cost nothing are always made, since they cross plateaus. Gives the number of changes made.
    pub(super) fn fold(
        mut self,
        cursor: &mut Cursor,
        temperature: f64,
        tolerance: f64,
        random: &mut Random,
        monitor: &Monitor,
    ) -> Result<usize> {
        self.0.sort_unstable();
        self.0.dedup();
        let mut made = 0;
        for pass in 0..WARM_PASSES + COLD_PASSES {
            monitor.check()?;
            let cooled = (1.0 - LAST_WARM_SHARE) * pass as f64 / WARM_PASSES as f64;
            let pass_temperature = if pass < WARM_PASSES { temperature * (1.0 - cooled) } else { 0.0 };
            self.0.shuffle(random);
            for change in &mut self.0 {
                let least_gain = pass_temperature * libm::log(1.0 - random.random::<f64>()) - tolerance;
                made += usize::from(attempt(cursor, change, least_gain));
            }
        }
        Ok(made)
    }
}

/// Makes all moves of a change if they all act and together gain at least `least_gain`, and else none.
///
/// A change that was made is turned round, so that its next attempt can take it back.
pub(super) fn attempt(cursor: &mut Cursor, change: &mut [MoveKey], least_gain: f64) -> bool {
    let problem = cursor.problem();
    if let ([MoveKey::Flip(bit)], Domain::Free) = (&*change, problem.domain()) {
        let is_taken = cursor.flip_gain(*bit) >= least_gain;
        if is_taken {
            cursor.flip(*bit);
        }
        return is_taken;
    }
    // Large penalties that cancel would swallow the objective in a sum of the moves' gains.
    let exact = problem.is_penalised().then(|| cursor.joint_gain(change));
    if exact.is_some_and(|gain| gain < least_gain) {
        return false;
    }
    let (mut sum, mut made) = (0.0, 0);
    while let Some(gain) = change.get(made).and_then(|&key| cursor.apply(key)) {
        sum += gain;
        made += 1;
    }
    if made == change.len() && exact.unwrap_or(sum) >= least_gain {
        change.reverse();
        return true;
    }
    for &key in change[..made].iter().rev() {
        cursor.apply(key);
    }
    false
}
