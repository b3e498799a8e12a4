//! From the shape of an ansatz to its circuits.

use super::all_to_all::{self, Machine, Stage};
use super::machine::{Family, Target};
use super::noise::Noise;
use super::request::Request;
use crate::ansatz::{Ansatz, Parameters, Shape};
use crate::base::{Error, Result};
use crate::ir::{Circuit, Metrics};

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
}

/// Every decision about a circuit that does not depend on its angles.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    target: Target,
    method: Method,
    estimate: Estimate,
}

/// Decides how circuits of this shape are built for the target.
pub(crate) fn plan(shape: &Shape, target: &Target, request: &Request) -> Result<Plan> {
    target.admit(request)?;
    let bits = shape.space.start.len();
    let mut request = *request;
    if let Some(qubits) = target.max_qubits() {
        let spare = qubits.checked_sub(bits).ok_or_else(|| {
            Error::input(format!(
                "the circuit needs {bits} qubits, and {} has {qubits} that work together; \
                 use --qubits {qubits} or less, or a larger target",
                target.name()
            ))
        })?;
        request.ancillas = Some(request.ancillas.map_or(spare, |cap| cap.min(spare)));
    }
    let anywhere = |machine| all_to_all::plan(shape, machine, &request).map(Method::AllToAll);
    let method = match target.family() {
        Family::Generic => anywhere(Machine::Generic)?,
        Family::Logical => anywhere(Machine::Logical)?,
        Family::Ionq => anywhere(Machine::Ionq)?,
        Family::Device(_) => return Err(Error::failure("this build cannot route yet")),
    };
    let Built { metrics, noise, .. } = method.build(target, &generic_ansatz(shape, method.order()))?;
    Ok(Plan { target: target.clone(), method, estimate: Estimate { metrics, noise } })
}

impl Plan {
    /// The order of the moves of a step, for [`Shape::reordered`].
    pub(crate) fn order(&self) -> &[usize] {
        self.method.order()
    }

    pub(crate) fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The circuit of an ansatz of the reordered shape. It has at most the estimate's two-qubit gates.
    pub(crate) fn build(&self, ansatz: &Ansatz) -> Result<Built> {
        self.method.build(&self.target, ansatz)
    }
}

impl Method {
    fn order(&self) -> &[usize] {
        match self {
            Self::AllToAll(plan) => plan.order(),
        }
    }

    fn build(&self, target: &Target, ansatz: &Ansatz) -> Result<Built> {
        let (circuit, passes, layout) = match self {
            Self::AllToAll(plan) => {
                let (circuit, passes) = plan.build(ansatz)?;
                (circuit, passes, None)
            }
        };
        let noise = match target.family() {
            Family::Ionq => Some(Noise::on_ionq(&circuit)),
            Family::Device(device) if device.is_calibrated() => Some(Noise::on_device(&circuit, device)),
            _ => None,
        };
        Ok(Built { metrics: circuit.metrics(), circuit, noise, layout, passes })
    }
}

/// The reordered shape with angles that are unrelated to each other and to π, so that no gate drops out.
pub(super) fn generic_ansatz(shape: &Shape, order: &[usize]) -> Ansatz {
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
