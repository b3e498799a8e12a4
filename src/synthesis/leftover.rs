// LEFTOVER: the whole file.
use super::*;
use crate::ansatz::{Ansatz, Shape};
use crate::device::{Request, Target};
use crate::problem::Space;

#[derive(Clone, Debug)]
pub(crate) struct Built {
    pub(crate) circuit: Circuit,
    pub(crate) metrics: Metrics,
    pub(crate) noise: Option<Noise>,
    pub(crate) layout: Option<Layout>,
    pub(crate) passes: Vec<PassRecord>,
}
#[derive(Clone, Debug)]
pub(crate) struct Plan(super::Plan);
impl Plan {
    pub(crate) fn order(&self) -> &[usize] {
        self.0.order()
    }
    pub(crate) fn estimate(&self) -> &Estimate {
        self.0.estimate()
    }
    pub(crate) fn build(&self, ansatz: &Ansatz) -> Result<Built> {
        let Synthesised { circuit, metrics, noise, layout, passes } = self.0.build(&ansatz.angles())?;
        Ok(Built { circuit: circuit.into_wires(), metrics, noise, layout, passes })
    }
}
pub(crate) fn plan(shape: &Shape, target: &Target, request: &Request) -> Result<Plan> {
    plan_program(&shape.program(), target, request)
}
pub(crate) fn plan_program(program: &Program, target: &Target, request: &Request) -> Result<Plan> {
    let &Request { ancillas, optimize, fractional, parametric, effort, fixed_order } = request;
    let (target, monitor) = (target.clone(), Default::default());
    let settings =
        SynthesisSettings { target, ancillas, optimize, fractional, parametric, fixed_order, monitor };
    super::plan(program, &settings, effort).map(Plan)
}
pub(crate) fn move_order(space: &Space) -> Vec<usize> {
    walk::order(
        &Shape { space: space.clone(), pruned_cost: None, trotter_steps: 1, layers: 1 }.program(),
        false,
    )
}
