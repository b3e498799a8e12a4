//! The shots that a circuit file would give on its device.

use super::parse::CircuitFile;
use crate::base::{Monitor, Result};
use crate::circuit::AnyCircuit;
use crate::compile::validate_noise_scale;
use crate::device::{NoisyCircuit, Trajectories};
use crate::report::{Counts, Report, SampleOptions};
use crate::simulate::Limits;

impl CircuitFile {
    /// Runs the file's own gates under the calibration of the report's target: with depolarising gates, with decay
    /// while qubits wait, and with errors of readout. Open parameters take the report's values. The same file, report
    /// and options give the same counts.
    ///
    /// # Errors
    /// If the target has no error rates, if an option is out of range, if [`CircuitFile::check`] fails, if the gates
    /// connect too many qubits to simulate, or if the call is cancelled.
    pub fn sample_noisy(
        &self,
        report: &Report,
        options: &SampleOptions,
        monitor: &Monitor,
    ) -> Result<Counts> {
        let target = report.target()?;
        target.admit_noise()?;
        validate_noise_scale(options.noise_scale, &target)?;
        self.check(report)?;
        let mut circuit = self.circuit.clone().with_angles(&report.ansatz.angles(), false);
        // IonQ's JSON measures the ancillas too.
        circuit.measured.truncate(report.ansatz.start.len());
        let circuit: AnyCircuit = match target.device() {
            Some(_) => circuit.to_physical().into(),
            None => circuit.into(),
        };
        let noisy = NoisyCircuit::new(&circuit, &target.with_noise_scale(options.noise_scale))?;
        let effort =
            Trajectories::thorough(options.rng_seed, monitor).within(Limits::new(options.max_memory).memory);
        Counts::from_pairs(noisy.sample(options.shots, &effort)?)
    }
}
