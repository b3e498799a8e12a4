//! From the shape of an ansatz to its circuits.

use std::sync::Arc;

use super::all_to_all::{self, Machine};
use super::coupled::{Template, synthesise};
use crate::ansatz::{Ansatz, Parameters, Shape};
use crate::base::{Error, Result};
use crate::circuit::passes::{self, Stage};
use crate::circuit::{AnyCircuit, Basis, Circuit, Metrics};
use crate::device::Device;
use crate::device::Noise;
use crate::device::Request;
use crate::device::route::{NativeCircuit, PlacedCircuit as Placed, RouterBudget, place_and_route};
use crate::device::{Family, Target};
use crate::synthesis as lower;

/// The size of a plan's circuits at angles without any lucky value.
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub(crate) metrics: Metrics,
    pub(crate) noise: Option<Noise>,
}

/// The physical qubit of each circuit bit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub(crate) initial: Vec<usize>,
    pub(crate) measured: Vec<usize>,
}

/// A circuit that its target runs as it is.
#[derive(Clone, Debug)]
pub(crate) struct Built {
    pub(crate) any: crate::circuit::AnyCircuit, // LEFTOVER
    pub(crate) circuit: Circuit,
    pub(crate) metrics: Metrics,
    /// Present on a calibrated target.
    pub(crate) noise: Option<Noise>,
    /// Present on a device with a coupling graph.
    pub(crate) layout: Option<Layout>,
    /// The size after each pass.
    pub(crate) passes: Vec<Stage>,
}

#[derive(Clone, Debug)]
enum Method {
    AllToAll(all_to_all::Plan),
    Routed(Template, Arc<Device>),
}

/// Every decision about a circuit that does not depend on its angles.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    target: Target,
    request: Request,
    method: Method,
    estimate: Estimate,
}

/// Decides how circuits of this shape are built for the target.
pub(crate) fn plan(shape: &Shape, target: &Target, request: &Request) -> Result<Plan> {
    let request = fitted(shape.space.start.len(), target, request)?;
    let anywhere = |machine| all_to_all::plan(shape, machine, &request).map(Method::AllToAll);
    let method = match target.family() {
        Family::Generic => anywhere(Machine::Generic)?,
        Family::Logical => anywhere(Machine::Logical)?,
        Family::Ionq => anywhere(Machine::Ionq)?,
        Family::Device(device) => {
            Method::Routed(synthesise(shape, target.chip(device), &request), device.clone())
        }
    };
    let estimate = Estimate { metrics: Metrics::default(), noise: None };
    let plan = Plan { target: target.clone(), request, method, estimate };
    let Built { metrics, noise, .. } = plan.build(&generic_ansatz(shape, plan.order()))?;
    Ok(Plan { estimate: Estimate { metrics, noise }, ..plan })
}

/// Builds a circuit on `bits` bits that has no shape, such as another algorithm's.
///
/// `lowered` gives it in one- and two-qubit gates under the options, or in logical gates without any.
pub(crate) fn place(
    bits: usize,
    lowered: &(dyn Fn(Option<&lower::Options>) -> Circuit + Sync),
    target: &Target,
    request: &Request,
) -> Result<Built> {
    let request = fitted(bits, target, request)?;
    let anywhere = |basis| {
        let mut circuit = lowered(Some(&request.lowering(basis)));
        let passes = passes::optimise(&mut circuit, basis);
        Ok(Built::new(circuit, passes, None, target))
    };
    match target.family() {
        Family::Generic => anywhere(Basis::Cx),
        Family::Ionq => anywhere(Basis::Zz),
        Family::Logical => Ok(Built::new(lowered(None), Vec::new(), None, target)),
        Family::Device(device) => {
            // Ancillas that save depth between any two qubits only lengthen the ways on a device.
            let options = lower::Options { goal: lower::Goal::Gates, ..request.lowering(Basis::Cx) };
            let mut circuit = lowered(Some(&options));
            passes::rename(&mut circuit);
            passes::known_inputs(&mut circuit);
            passes::cancel(&mut circuit);
            passes::unseen(&mut circuit);
            let budget =
                RouterBudget::new(request.optimize, request.effort, request.fractional, &Default::default());
            Built::native(place_and_route(&circuit, target.chip(device), &budget)?, device, target, &request)
        }
    }
}

/// The request with no more ancillas than the target has room for beside `bits` bits.
fn fitted(bits: usize, target: &Target, request: &Request) -> Result<Request> {
    target.admit(request)?;
    let Some(qubits) = target.max_qubits() else { return Ok(*request) };
    let spare = qubits.checked_sub(bits).ok_or_else(|| {
        Error::input(format!(
            "the circuit needs {bits} qubits, and {} has {qubits} that work together; \
             use --qubits {qubits} or less, or a larger target",
            target.name()
        ))
    })?;
    Ok(Request { ancillas: Some(request.ancillas.map_or(spare, |cap| cap.min(spare))), ..*request })
}

impl Plan {
    /// The order of the moves of a step, for [`Shape::reordered`].
    pub(crate) fn order(&self) -> &[usize] {
        match &self.method {
            Method::AllToAll(plan) => plan.order(),
            Method::Routed(template, _) => &template.order,
        }
    }

    pub(crate) fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The circuit of an ansatz of the reordered shape. It has at most the estimate's two-qubit gates.
    pub(crate) fn build(&self, ansatz: &Ansatz) -> Result<Built> {
        let Self { target, request, .. } = self;
        match &self.method {
            Method::AllToAll(plan) => {
                plan.build(ansatz).map(|(circuit, passes)| Built::new(circuit, passes, None, target))
            }
            Method::Routed(template, device) => {
                Built::native(template.bind(ansatz, request.parametric), device, target, request)
            }
        }
    }
}

impl Built {
    fn new(
        circuit: impl Into<AnyCircuit>,
        passes: Vec<Stage>,
        layout: Option<Layout>,
        target: &Target,
    ) -> Self {
        let circuit = circuit.into();
        let noise = target.noise(&circuit);
        let any = circuit.clone();
        let circuit = circuit.into_wires();
        Self { any, metrics: circuit.metrics(), circuit, noise, layout, passes }
    }

    /// Translates a routed circuit, and checks every gate against the device.
    fn native(placed: Placed, device: &Device, target: &Target, request: &Request) -> Result<Self> {
        let NativeCircuit { circuit, initial, passes } = placed.into_native(device, request.fractional)?;
        let initial = initial.iter().map(|qubit| qubit.index()).collect();
        let measured = circuit.measured.iter().map(|qubit| qubit.index()).collect();
        Ok(Self::new(circuit, passes, Some(Layout { initial, measured }), target))
    }
}

/// The reordered shape with angles that are unrelated to each other and to π, so that no gate drops out.
fn generic_ansatz(shape: &Shape, order: &[usize]) -> Ansatz {
    let angle = |index: usize| 0.3 + 0.4 * ((index + 2) as f64 * std::f64::consts::E).sqrt().fract();
    let largest = shape.phase().terms().iter().filter(|term| !term.bits.is_empty());
    let scale = largest.map(|term| term.coefficient.abs()).reduce(f64::max).unwrap_or(1.0);
    let layers = 0..shape.layers;
    let beta = layers.clone().map(|layer| angle(2 * layer)).collect();
    let gamma = layers.map(|layer| angle(2 * layer + 1) / scale).collect();
    let mut ansatz = shape.clone().reordered(order).ansatz(&Parameters { t: 1.0, theta: 0.0, beta, gamma });
    for (place, step) in ansatz.walk.iter_mut().enumerate() {
        step.angle = angle(2 * shape.layers + place % order.len());
    }
    ansatz
}
