// LEFTOVER: the whole file.
#![allow(dead_code, unused_imports)]
use super::*;
pub(crate) use super::{Control as Literal, Wire as Qubit};
use crate::ansatz::Angles;

pub(crate) fn size(gates: &[Gate], basis: Basis) -> (usize, usize) {
    let size = basis.size(gates);
    (size.gates, size.depth)
}
impl Angle {
    pub(crate) fn bind(self, beta: &[f64], gamma: &[f64]) -> f64 {
        self.with_angles(&Angles { walk: Vec::new(), beta: beta.to_vec(), gamma: gamma.to_vec() }, false)
            .constant
    }
}
impl Circuit {
    pub(crate) fn bound(self, beta: &[f64], gamma: &[f64]) -> Self {
        self.with_angles(&Angles { walk: Vec::new(), beta: beta.to_vec(), gamma: gamma.to_vec() }, false)
    }
}
