//! What IonQ is asked before a job: the backend as it is now, and the price.

use serde_json::Value;

use super::request::job_type;
use super::{Ionq, MILLISECONDS_PER_SECOND};
use crate::base::{Monitor, Result};
use crate::circuit::Gate;
use crate::provider::messages::{RequestError, ServiceNotice};
use crate::provider::order::{IONQ_NO_NOISE, JobCircuit, Order, Payload, ProviderOptions};
use crate::provider::service::{Preflight, duration};

/// No specification has these two limits of a QPU, so passing them earns only a warning. One account has reported
/// the first, and qiskit-ionq declares the second.
const MOST_ZZ_GATES: usize = 1000;
const MOST_QPU_SHOTS: u64 = 10_000;

impl Ionq {
    /// Fails if the backend's own entry rules the circuit out. Adds its state to `preflight`.
    pub(super) fn check_backend(
        &self,
        order: &Order,
        circuit: &JobCircuit,
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        let entry = self.api.get(&["backends", &order.backend], &[], monitor)?;
        let backend = self.backend(&entry).ok_or_else(|| self.api.client.lacks("`backend`"))?;
        self.check_noise_model(&entry, order)?;
        check_circuit(&entry, order, circuit)?;
        preflight.facts.push(("Device", format!("{}, queue {}", backend.state, backend.queue())));
        if backend.state != "available" {
            preflight.warn(ServiceNotice::Unavailable { backend: backend.name, state: backend.state });
        }
        let gates = GateTally::of(circuit).two_qubit;
        if order.is_paid() && gates > MOST_ZZ_GATES {
            preflight.warn(ServiceNotice::ManyIonGates { gates, most: MOST_ZZ_GATES });
        }
        if order.is_paid() && order.shots > MOST_QPU_SHOTS {
            preflight.warn(ServiceNotice::ManyIonShots { most: MOST_QPU_SHOTS });
        }
        Ok(())
    }

    fn check_noise_model(&self, entry: &Value, order: &Order) -> Result<()> {
        let ProviderOptions::Ionq(options) = &order.options else { return Ok(()) };
        let listed = entry["noise_models"].as_array().into_iter().flatten();
        let known: Vec<String> = listed.filter_map(|model| self.api.text(model)).collect();
        match &options.noise {
            Some(model) if model != IONQ_NO_NOISE && !known.is_empty() && !known.contains(model) => {
                Err(RequestError::UnknownNoiseModel { model: model.clone(), known }.into())
            }
            _ => Ok(()),
        }
    }

    /// Adds the price to `preflight`, or the warning that it cannot be had.
    pub(super) fn add_price(
        &self,
        order: &Order,
        circuit: &JobCircuit,
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        if !order.is_paid() {
            preflight.price = Some(0.0);
            preflight.facts.push((Preflight::COST, "free".into()));
        } else if let Err(cause) = self.estimate(order, circuit, preflight, monitor) {
            monitor.check()?;
            preflight.warn(ServiceNotice::UnknownCost { cause });
        }
        Ok(())
    }

    fn estimate(
        &self,
        order: &Order,
        circuit: &JobCircuit,
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        let tally = GateTally::of(circuit);
        let debiasing = matches!(&order.options, ProviderOptions::Ionq(options) if options.debiasing);
        let query = [
            ("backend", order.backend.as_str()),
            ("type", job_type(&circuit.payload)),
            ("qubits", &circuit.gates.qubits.to_string()),
            ("shots", &order.shots.to_string()),
            ("1q_gates", &tally.one_qubit.to_string()),
            ("2q_gates", &tally.two_qubit.to_string()),
            ("error_mitigation", &debiasing.to_string()),
        ];
        let estimate = self.api.get(&["jobs", "estimate"], &query, monitor)?;
        let total =
            amount(&estimate["estimated_total_cost"]).ok_or_else(|| self.api.client.lacks("price"))?;
        // Records of real calls disagree on whether the total includes the minimum, so the larger counts.
        let rates = estimate["rate_card"]["rates"].as_array().into_iter().flatten();
        let minimum = rates.filter_map(|rate| amount(&rate["job_cost_minimum"])).reduce(f64::max);
        let price = total.max(minimum.unwrap_or(0.0));
        let basis = if minimum == Some(price) { ", IonQ's minimum price" } else { " by IonQ's estimate" };

        let unit = self.api.text(&estimate["estimated_unit"]).unwrap_or_default();
        let time = estimate["estimated_execution_time"].as_f64();
        let time =
            time.map(|time| format!(", for about {} of running", duration(time / MILLISECONDS_PER_SECOND)));
        (preflight.price, preflight.minimum_price) = (Some(price), minimum);
        preflight
            .facts
            .push((Preflight::COST, format!("{price:.2} {unit}{basis}{}", time.unwrap_or_default())));
        Ok(())
    }
}

/// An amount of money. One that is written as text must not pass for none.
fn amount(value: &Value) -> Option<f64> {
    let number = value.as_f64().or_else(|| value.as_str()?.parse().ok());
    number.filter(|amount| (0.0..f64::INFINITY).contains(amount))
}

/// The gates that IonQ charges for.
struct GateTally {
    one_qubit: usize,
    two_qubit: usize,
}

impl GateTally {
    fn of(circuit: &JobCircuit) -> Self {
        let gates = &circuit.gates.gates;
        // OpenQASM defines `rzz` as two CX and a rotation, and IonQ need not join them again.
        let spelled_out = |gate: &&Gate| matches!((gate, &circuit.payload), (Gate::Zz(..), Payload::Qasm(_)));
        let extra = gates.iter().filter(spelled_out).count();
        let two_qubit = gates.iter().filter(|gate| gate.width() > 1).count() + extra;
        let all = json_gates(&circuit.payload).map_or(gates.len() + 2 * extra, Vec::len);
        Self { one_qubit: all.saturating_sub(two_qubit), two_qubit }
    }
}

/// The gates of a JSON circuit.
fn json_gates(payload: &Payload) -> Option<&Vec<Value>> {
    if let Payload::Json(input) = payload { input["circuit"].as_array() } else { None }
}

fn check_circuit(entry: &Value, order: &Order, circuit: &JobCircuit) -> Result<()> {
    let (backend, needed) = (order.backend.clone(), circuit.gates.qubits);
    if entry["status"] == "retired" {
        return Err(RequestError::Retired { backend }.into());
    }
    if let Some(qubits) = entry["qubits"].as_u64().filter(|&qubits| qubits < needed as u64) {
        return Err(RequestError::TooFewQubits { backend, qubits, needed }.into());
    }
    let known = entry["supported_native_gates"].as_array();
    let unknown = |name: &&Value| known.is_some_and(|known| !known.is_empty() && !known.contains(name));
    match json_gates(&circuit.payload).into_iter().flatten().map(|gate| &gate["gate"]).find(unknown) {
        Some(name) => {
            Err(RequestError::UnknownGate { backend, gate: name.as_str().unwrap_or_default().into() }.into())
        }
        None => Ok(()),
    }
}
