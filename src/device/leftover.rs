// LEFTOVER: the whole file.
#![allow(dead_code, unused_imports)]
pub(crate) use super::TargetKind as Family;
use super::*;
pub(crate) use crate::base::Effort;
use crate::base::Result;
use crate::circuit::{Circuit, PhysicalQubit};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request {
    pub(crate) ancillas: Option<usize>,
    pub(crate) optimize: Optimize,
    pub(crate) fractional: bool,
    pub(crate) parametric: bool,
    pub(crate) effort: Effort,
    pub(crate) fixed_order: bool,
}
impl Target {
    pub(crate) fn family(&self) -> &Family {
        self.kind()
    }
    pub(crate) fn admit(&self, request: &Request) -> Result<()> {
        self.admit_options(request.fractional, request.parametric)
    }
}
impl Device {
    pub(crate) fn sites(&self) -> &[calibration::QubitProperties] {
        self.qubits()
    }
}
pub(crate) fn check(circuit: &Circuit, device: &Device, fractional: bool) -> Result<()> {
    device.check(&circuit.map_qubits(|wire| PhysicalQubit(wire.0)), fractional)
}
