//! Problems against worked examples and brute force.

mod definitions;
mod reach;
mod subproblems;
