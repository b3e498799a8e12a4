//! The engines against a dense complex state vector that follows the ansatz's definition.

mod approximate;
mod cases;
mod exact;
mod tuning;
