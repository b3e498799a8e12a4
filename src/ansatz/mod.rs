//! The seven algorithms, and the one IR that they are all written in.
//!
//! An [`Algorithm`] makes a [`Program`], whose angles are open. Tuning finds [`Parameters`], which give its
//! [`Angles`]. An [`Ansatz`] is the two together, as the report records them.

mod algorithms;
mod grid;
mod parameters;
mod program;
mod record;

pub(crate) use algorithms::{AUTHORS_EPSILON, Ingredients};
pub use algorithms::{Algorithm, QwoaGraph};
pub(crate) use grid::StepGrid;
pub(crate) use parameters::{Parameters, weight};
pub(crate) use program::*;
pub use record::{Ansatz, Step};
pub(crate) use record::{LONGEST_CYCLE_WALK, MOST_REPEATS, Rival};
