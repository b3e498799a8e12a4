//! The paper's study.
