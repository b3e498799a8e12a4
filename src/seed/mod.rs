//! Classical seeds.
