//! The size and the error rates of IonQ's trapped-ion machines.

use serde_json::{Value, json};

use super::calibration::{CalibrationError, day_of};
use crate::base::Result;
use crate::base::text::printable;

/// Figures that hold for every qubit and every pair.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Characterization {
    pub(super) qubits: usize,
    /// Of a one-qubit gate and of a two-qubit gate.
    pub(super) gate_errors: [f64; 2],
    pub(super) readout_error: f64,
    /// The lengths of those two gates, and of the readout.
    pub(super) seconds: Option<[f64; 3]>,
    pub(super) date: Option<String>,
}

/// What IonQ advertises for its Forte systems.
impl Default for Characterization {
    fn default() -> Self {
        Self { qubits: 36, gate_errors: [2e-4, 4e-3], readout_error: 5e-3, seconds: None, date: None }
    }
}

impl Characterization {
    /// The fields of a characterization record that [`Characterization::from_record`] reads.
    pub(super) fn to_record(&self) -> Value {
        let [one, two] = self.gate_errors.map(|error| 1.0 - error);
        json!({
            "date": self.date,
            "qubits": self.qubits,
            "fidelity": {"1q": one, "2q": two, "spam": 1.0 - self.readout_error},
            "timing": self.seconds.map(|[one, two, readout]| json!({"1q": one, "2q": two, "readout": readout})),
        })
    }

    /// Reads one of IonQ's characterization records. Gaps keep the advertised figures.
    pub(super) fn from_record(record: &Value) -> Result<Self> {
        let advertised = Self::default();
        let wrong = |field: &str, value: &Value, wanted| CalibrationError::WrongValue {
            field: field.into(),
            found: value.to_string(),
            wanted,
        };
        if !record["fidelity"].is_object() {
            return Err(
                wrong("`fidelity`", &record["fidelity"], "an object with `1q`, `2q` and `spam`").into()
            );
        }
        let error = |name: &str, advertised: f64| {
            let entry = &record["fidelity"][name];
            let figures =
                [&entry["median"], &entry["mean"], if entry.is_object() { &Value::Null } else { entry }];
            let Some(value) = figures.into_iter().find(|value| !value.is_null()) else {
                return Ok(advertised);
            };
            let error =
                value.as_f64().map(|fidelity| 1.0 - fidelity).filter(|error| (0.0..1.0).contains(error));
            error.ok_or_else(|| {
                wrong(&format!("the `{name}` fidelity"), value, "a number above 0 and at most 1")
            })
        };
        let qubits = match &record["qubits"] {
            Value::Null => advertised.qubits,
            value => (value.as_u64().filter(|count| (1..=1 << 16).contains(count)))
                .ok_or_else(|| wrong("`qubits`", value, "a count from 1 to 65536"))?
                as usize,
        };
        let time = |name: &str| {
            let value = &record["timing"][name];
            match value.as_f64() {
                Some(seconds) if (0.0..1e6).contains(&seconds) => Ok(Some(seconds)),
                _ if value.is_null() => Ok(None),
                _ => Err(wrong(&format!("the `{name}` timing"), value, "seconds, from 0 to under a million")),
            }
        };
        let readout_seconds = time("readout")?.unwrap_or(0.0);
        Ok(Self {
            qubits,
            gate_errors: [error("1q", advertised.gate_errors[0])?, error("2q", advertised.gate_errors[1])?],
            readout_error: error("spam", advertised.readout_error)?,
            seconds: time("1q")?.zip(time("2q")?).map(|(one, two)| [one, two, readout_seconds]),
            date: record["date"].as_str().map(|date| printable(&day_of(date))),
        })
    }
}
