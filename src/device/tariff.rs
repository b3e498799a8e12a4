//! The one estimate of what a job is billed.

use super::Target;

/// What IBM bills for any job, by its documentation.
const JOB_SECONDS: f64 = 2.0;
/// An allowance for loading each circuit of a job.
const CIRCUIT_SECONDS: f64 = 0.05;
/// The rest between two shots on IBM's Heron processors, for a device that does not state its own.
const USUAL_REPETITION_DELAY: f64 = 250e-6;
/// A shot is counted as at least this long. With the usual rest, that gives IBM's own figure of 0.35 ms a shot.
const SHORTEST_CIRCUIT_SECONDS: f64 = 100e-6;

/// What a machine bills for a job. It is an estimate, and meant to be a little high.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Tariff {
    /// The QPU time of any job.
    pub job_seconds: f64,
    /// The QPU time of each circuit in it.
    pub circuit_seconds: f64,
    /// The QPU time of each shot: the circuit, and the device's rest before the next.
    pub shot_seconds: f64,
    /// The minimum price of a circuit, where there is one, as at IonQ.
    pub circuit_dollars: Option<f64>,
}

/// The tariff of IBM's Heron processors.
impl Default for Tariff {
    fn default() -> Self {
        Target::default().tariff()
    }
}

impl Tariff {
    /// The billed QPU time of one job, with `shots` in all its circuits together.
    pub fn seconds(&self, circuits: usize, shots: u64) -> f64 {
        self.job_seconds + self.circuit_seconds * circuits as f64 + self.shot_seconds * shots as f64
    }
}

impl Target {
    /// What a job of short circuits is billed, with the device's own rest between shots.
    ///
    /// ```
    /// let seconds = |name: &str| name.parse::<cbqoa::Target>().map(|target| target.tariff().seconds(1, 10_000).round());
    /// assert_eq!((seconds("ibm_kingston")?, seconds("ibm_miami")?), (6.0, 43.0));
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    pub fn tariff(&self) -> Tariff {
        self.tariff_for_length(0.0)
    }

    /// The tariff for circuits that take `seconds` from the first gate to the end of the readout.
    pub(crate) fn tariff_for_length(&self, seconds: f64) -> Tariff {
        let rest = self.device().and_then(|device| device.repetition_delay());
        Tariff {
            job_seconds: JOB_SECONDS,
            circuit_seconds: CIRCUIT_SECONDS,
            shot_seconds: rest.unwrap_or(USUAL_REPETITION_DELAY) + seconds.max(SHORTEST_CIRCUIT_SECONDS),
            circuit_dollars: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shot_costs_the_devices_own_rest() {
        let shot = |target: &Target| (1e6 * target.tariff().shot_seconds).round();
        let named = ["generic", "ibm_kingston", "ibm_miami"].map(|name| Target::named(name).unwrap());
        assert_eq!(named.each_ref().map(shot), [350.0, 350.0, 4100.0]);
        let saved = Target::from_json(named[2].device().unwrap().to_json().as_bytes()).unwrap();
        assert_eq!(shot(&saved), 4100.0);
        assert_eq!((1e6 * saved.tariff_for_length(1e-3).shot_seconds).round(), 5000.0);
        let negative = br#"{"format": 1, "rep_delay_us": -1, "qubits": 2, "couplings": [[0, 1]]}"#;
        assert!(Target::from_json(negative).unwrap_err().to_string().contains("rep_delay_us"));
    }

    /// A public record of a real job on a Heron: 24 circuits with 42,000 shots were billed 15 s.
    #[test]
    fn the_estimate_is_a_little_above_a_real_bill() {
        assert!((15.0..20.0).contains(&Tariff::default().seconds(24, 42_000)));
    }
}
