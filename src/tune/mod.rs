//! Objectives and optimisers.
