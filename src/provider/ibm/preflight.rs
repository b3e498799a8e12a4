//! What IBM is asked before a job: the device as it is now, and the time that the instance has left.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde_json::Value;

use super::Ibm;
use crate::base::text::count;
use crate::base::{Monitor, Result};
use crate::circuit::Circuit;
use crate::device::Target;
use crate::provider::circuit::on_device;
use crate::provider::messages::{RequestError, ServiceNotice};
use crate::provider::order::{JobCircuit, Order};
use crate::provider::service::{Preflight, duration};

impl Ibm {
    /// Fails unless the device can run every circuit. Adds its state and the billed time to `preflight`.
    pub(super) fn check_device(
        &self,
        order: &Order,
        circuits: &[JobCircuit],
        preflight: &mut Preflight,
        monitor: &Monitor,
    ) -> Result<()> {
        // A mock is asked for by its own name, since some instances see no other device.
        let name = order.backend.as_str();
        let status = self.api.get(&["backends", name, "status"], &[], monitor)?;
        let configuration = self.configuration(name, monitor)?;
        let device = self.device(name, &configuration, monitor)?;
        for JobCircuit { gates, .. } in circuits {
            // The calibration decides on fractional gates, since some configurations leave them out.
            let fits =
                device.check(&on_device(gates), true).and_then(|()| check_pairs(gates, &configuration, name));
            fits.map_err(|cause| RequestError::DeviceChanged { backend: name.into(), cause })?;
        }

        let state = self.api.text(&status["status"]).unwrap_or("state unknown".into());
        if status["state"] == false || matches!(state.as_str(), "paused" | "offline" | "maintenance") {
            preflight.warn(ServiceNotice::Paused { backend: name.into(), state: state.clone() });
        }
        if !order.is_paid() {
            preflight.warn(ServiceNotice::MockBackend { backend: name.into() });
        }
        let queue =
            status["length_queue"].as_u64().map(|jobs| format!(", {} waiting", count(jobs as usize, "job")));
        let date = device.calibration_date().map(|date| format!(", calibrated {date}"));
        preflight.facts.push(("Device", state + &queue.unwrap_or_default() + &date.unwrap_or_default()));
        preflight.facts.push(("Instance", self.api.authority.crn.clone()));

        let target = Target::of_device(device);
        let length = |circuit: &JobCircuit| target.noise(&on_device(&circuit.gates).into())?.duration;
        let longest = circuits.iter().filter_map(length).fold(0.0, f64::max);
        let seconds = target.tariff_for_length(longest).seconds(circuits.len(), order.shots);
        let cap = order.max_seconds().map(|cap| format!(", capped at {cap} s")).unwrap_or_default();
        let free = if order.is_paid() { "" } else { ", and free on a mock" };
        preflight.qpu_seconds = Some(seconds);
        preflight.facts.push((Preflight::QPU_TIME, format!("about {}{cap}{free}", duration(seconds))));
        Ok(())
    }

    /// IBM queues a job that the instance has no time for, and does not say why it never starts.
    pub(super) fn check_allowance(&self, preflight: &mut Preflight, monitor: &Monitor) -> Result<()> {
        let usage = match self.api.get(&["instances", "usage"], &[], monitor) {
            Ok(usage) => usage,
            Err(cause) => {
                preflight.warn(ServiceNotice::UnknownAllowance { cause });
                return monitor.check();
            }
        };
        // IBM's own client takes a limit of zero for none.
        let limits = ["usage_limit_seconds", "usage_allocation_seconds"];
        let limit = limits.iter().find_map(|&key| usage[key].as_f64().filter(|&limit| limit > 0.0));
        let used = usage["usage_consumed_seconds"].as_f64().unwrap_or(0.0);
        let left = limit.map(|limit| (limit - used).max(0.0));
        // The plan of the whole account can be spent while the instance still has time.
        let is_spent = usage["usage_limit_reached"] == true || left == Some(0.0);
        preflight.allowance_seconds = if is_spent { Some(0.0) } else { left };
        if let (Some(left), Some(limit)) = (preflight.allowance_seconds, limit) {
            preflight.facts.push(("Allowance", format!("{:.0} s left of {limit:.0} s", left.floor())));
        }
        if is_spent {
            preflight.warn(ServiceNotice::AllowanceSpent);
        } else if let Some(needed) = preflight.qpu_seconds {
            preflight.warn_of_allowance(needed);
        }
        Ok(())
    }
}

/// The calibration can outlive a pair's removal from the coupling map.
fn check_pairs(circuit: &Circuit, configuration: &Value, name: &str) -> Result<()> {
    let Ok(pairs) = BTreeSet::<(u32, u32)>::deserialize(&configuration["coupling_map"]) else {
        return Ok(());
    };
    for (a, b) in circuit.gates.iter().filter_map(|gate| gate.pair()) {
        let (a, b) = (a.0, b.0);
        if !pairs.contains(&(a, b)) && !pairs.contains(&(b, a)) {
            return Err(RequestError::Uncoupled { backend: name.into(), a, b }.into());
        }
    }
    Ok(())
}
