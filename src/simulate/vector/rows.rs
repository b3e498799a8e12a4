//! The amplitudes of a whole state, and the memory that they live in.

use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex64;
use rayon::prelude::*;

use crate::simulate::kernel::phase::Wave;
use crate::simulate::kernel::shift::TASK_ROWS;
use crate::simulate::kernel::simd::{LANES, Lane, from_lanes};

/// The rows whose sums over the classes are taken apart, whatever the number of threads.
const SUMMED_ROWS: usize = 8 * TASK_ROWS;

/// The memory of states that are done with. Fresh pages from the system cost about as much as a layer on them.
#[derive(Clone, Default)]
pub(super) struct SpareStates(Arc<Mutex<Vec<Vec<Wave>>>>);

/// An amplitude for each string, in rows for the vector kernels. The places that are left over hold 0.
pub(crate) struct AmplitudeRows {
    pub(super) rows: Vec<Wave>,
    pub(super) len: usize,
    spares: SpareStates,
}

/// A state ψ and its adjoint λ, on their way back through a program.
pub(crate) struct Adjoint {
    pub(super) psi: AmplitudeRows,
    pub(super) lambda: AmplitudeRows,
}

impl SpareStates {
    /// A state of `len` amplitudes, from the number of each row.
    pub(super) fn state(&self, len: usize, row: impl Fn(usize) -> Wave + Send + Sync) -> AmplitudeRows {
        let mut rows = self.take();
        (0..len.div_ceil(LANES)).into_par_iter().with_min_len(TASK_ROWS).map(row).collect_into_vec(&mut rows);
        AmplitudeRows { rows, len, spares: self.clone() }
    }

    fn take(&self) -> Vec<Wave> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default()
    }
}

impl Drop for AmplitudeRows {
    fn drop(&mut self) {
        self.spares.0.lock().unwrap_or_else(PoisonError::into_inner).push(std::mem::take(&mut self.rows));
    }
}

impl Clone for AmplitudeRows {
    fn clone(&self) -> Self {
        self.spares.state(self.len, |row| self.rows[row])
    }
}

fn squares([re, im]: &Wave) -> Lane {
    Lane(std::array::from_fn(|i| re.0[i] * re.0[i] + im.0[i] * im.0[i]))
}

impl AmplitudeRows {
    pub(super) fn probability_row(&self, row: usize) -> Lane {
        squares(&self.rows[row])
    }

    pub(super) fn probabilities(&self) -> Vec<f64> {
        from_lanes(&self.rows.iter().map(squares).collect::<Vec<_>>(), self.len)
    }

    /// The probability of each of so many `classes`. `members` has the class of each string.
    pub(crate) fn by_class(&self, members: &[u32], classes: usize) -> Vec<f64> {
        let sum_part = |(rows, members): (&[Wave], &[u32])| {
            let mut sums = vec![0.0; classes];
            for (row, members) in rows.iter().zip(members.chunks(LANES)) {
                for (&class, probability) in members.iter().zip(squares(row).0) {
                    sums[class as usize] += probability;
                }
            }
            sums
        };
        let parts = self.rows.par_chunks(SUMMED_ROWS).zip(members.par_chunks(SUMMED_ROWS * LANES));
        let mut sums = vec![0.0; classes];
        for part in parts.map(sum_part).collect::<Vec<_>>() {
            for (sum, part) in sums.iter_mut().zip(part) {
                *sum += part;
            }
        }
        sums
    }

    /// `slopes` has the derivative of the loss by the probability of each class.
    pub(crate) fn with_adjoint(self, members: &[u32], slopes: &[f64]) -> Adjoint {
        let scaled = |row: usize| {
            let [mut re, mut im] = self.rows[row];
            for ((re, im), &class) in re.0.iter_mut().zip(&mut im.0).zip(&members[row * LANES..]) {
                *re *= slopes[class as usize];
                *im *= slopes[class as usize];
            }
            [re, im]
        };
        Adjoint { lambda: self.spares.state(self.len, scaled), psi: self }
    }

    /// Replaces the rows with those that `write` makes from them, for a step that cannot work in place.
    pub(super) fn rewrite(&mut self, write: impl FnOnce(&[Wave], &mut [Wave])) {
        let mut next = Self { rows: self.spares.take(), len: self.len, spares: self.spares.clone() };
        next.rows.resize(self.rows.len(), Wave::default());
        write(&self.rows, &mut next.rows);
        *self = next;
    }

    /// The amplitudes one by one, for steps that do not follow the rows.
    pub(super) fn flat(&self) -> Vec<Complex64> {
        let amplitude = |place: usize| {
            let [re, im] = &self.rows[place / LANES];
            Complex64::new(re.0[place % LANES], im.0[place % LANES])
        };
        (0..self.len).map(amplitude).collect()
    }

    pub(super) fn set(&mut self, flat: &[Complex64]) {
        for (place, amplitude) in flat.iter().enumerate() {
            let [re, im] = &mut self.rows[place / LANES];
            (re.0[place % LANES], im.0[place % LANES]) = (amplitude.re, amplitude.im);
        }
    }
}
