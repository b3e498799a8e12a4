//! The machines that a circuit can be compiled for.

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use super::characterization::Characterization;
use super::error::TargetError;
use super::noise::NoiseError;
use super::route::Chip;
use super::{Device, Noise};
use crate::base::text::without_mark;
use crate::base::{Error, Result};
use crate::circuit::AnyCircuit;

/// The kinds of machine.
#[derive(Clone, Debug, Default)]
pub(crate) enum TargetKind {
    #[default]
    Generic,
    Logical,
    Ionq,
    Device(Arc<Device>),
}

/// The machine that a circuit is compiled for. The default is `generic`.
///
/// ```
/// let target: cbqoa::Target = "ibm_kingston".parse()?;
/// assert_eq!(target.name(), "ibm_kingston");
/// assert!("ibm_kingstone".parse::<cbqoa::Target>().is_err());
/// # Ok::<(), cbqoa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Target {
    kind: TargetKind,
    /// The figures of the machine, if it is IonQ's.
    ionq: Characterization,
    /// The router's view of a device. Clones share it, and the regions that it has found.
    chip: Arc<OnceLock<Chip>>,
    /// What every error rate is multiplied by.
    noise_scale: f64,
}

impl Default for Target {
    fn default() -> Self {
        Self::of(TargetKind::default())
    }
}

impl Target {
    /// The names that [`Target::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["generic", "logical", "ionq"].into_iter().chain(Device::built_in_names())
    }

    /// A built-in target, such as `generic`, `ionq` or `ibm_kingston`. [`str::parse`] gives an error in place of `None`.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "generic" => Some(Self::of(TargetKind::Generic)),
            "logical" => Some(Self::of(TargetKind::Logical)),
            "ionq" => Some(Self::of(TargetKind::Ionq)),
            _ => Device::built_in(name).map(Self::of_device),
        }
    }

    /// The machine that IBM's backend properties, IonQ's characterization or a device file describe.
    ///
    /// # Errors
    ///
    /// If the description is malformed, or the device is disconnected.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        let bytes = without_mark(bytes);
        match serde_json::from_slice::<serde_json::Value>(&bytes) {
            Ok(record) if record.get("fidelity").is_some() => {
                Ok(Self { ionq: Characterization::from_record(&record)?, ..Self::of(TargetKind::Ionq) })
            }
            _ => Device::from_json(&bytes).map(Self::of_device),
        }
    }

    fn of(kind: TargetKind) -> Self {
        Self { kind, ionq: Characterization::default(), chip: Arc::default(), noise_scale: 1.0 }
    }

    pub(crate) fn of_device(device: Device) -> Self {
        Self::of(TargetKind::Device(Arc::new(device)))
    }

    /// The built-in name, or the one that the device's description gives.
    pub fn name(&self) -> &str {
        match &self.kind {
            TargetKind::Generic => "generic",
            TargetKind::Logical => "logical",
            TargetKind::Ionq => "ionq",
            TargetKind::Device(device) => device.name(),
        }
    }

    pub(crate) fn kind(&self) -> &TargetKind {
        &self.kind
    }

    /// The device, if the target has a coupling graph.
    pub(crate) fn device(&self) -> Option<&Device> {
        match &self.kind {
            TargetKind::Device(device) => Some(device),
            _ => None,
        }
    }

    /// The router's view of `device`, which is this target's own.
    pub(crate) fn chip(&self, device: &Arc<Device>) -> &Chip {
        self.chip.get_or_init(|| Chip::new(device.clone()))
    }

    /// The most qubits that one circuit can use.
    pub(crate) fn max_qubits(&self) -> Option<usize> {
        match &self.kind {
            TargetKind::Generic | TargetKind::Logical => None,
            TargetKind::Ionq => Some(self.ionq.qubits),
            TargetKind::Device(device) => Some(device.usable().len()),
        }
    }

    /// Whether error rates are known, so that circuits come with their [`Noise`].
    pub(crate) fn is_calibrated(&self) -> bool {
        matches!(self.kind, TargetKind::Ionq) || self.device().is_some_and(Device::is_calibrated)
    }

    pub(crate) fn calibration_date(&self) -> Option<&str> {
        self.device().map_or(self.ionq.date.as_deref(), Device::calibration_date)
    }

    /// The same machine with every error rate multiplied by `factor`. Layouts and routes do not change with it.
    pub(crate) fn with_noise_scale(&self, factor: f64) -> Self {
        Self { noise_scale: self.noise_scale * factor, ..self.clone() }
    }

    pub(crate) fn noise_scale(&self) -> f64 {
        self.noise_scale
    }

    /// The figures of the machine, if it is IonQ's.
    pub(super) fn characterization(&self) -> &Characterization {
        &self.ionq
    }

    /// IonQ's characterization as [`Target::from_json`] reads it, unless the target has the advertised figures.
    pub(crate) fn own_characterization(&self) -> Option<serde_json::Value> {
        (self.ionq != Characterization::default()).then(|| self.ionq.to_record())
    }

    /// What the error rates mean for a circuit that this target runs, if they are known.
    pub(crate) fn noise(&self, circuit: &AnyCircuit) -> Option<Noise> {
        match (&self.kind, circuit) {
            (TargetKind::Ionq, AnyCircuit::Wires(circuit)) => {
                Some(Noise::on_ions(circuit, &self.ionq, self.noise_scale))
            }
            (TargetKind::Device(device), AnyCircuit::Physical(circuit)) if device.is_calibrated() => {
                Some(Noise::on_device(circuit, device, self.noise_scale))
            }
            _ => None,
        }
    }

    /// Refuses whatever needs error rates, if this target has none.
    pub(crate) fn admit_noise(&self) -> Result<()> {
        if self.is_calibrated() {
            return Ok(());
        }
        Err(NoiseError::Uncalibrated { target: self.name().into() }.into())
    }

    /// Refuses what this target cannot do for any problem.
    pub(crate) fn admit_options(&self, fractional: bool, parametric: bool) -> Result<()> {
        if fractional && !self.device().is_some_and(Device::has_fractional_gates) {
            return Err(TargetError::NoFractionalGates { target: self.name().into() }.into());
        }
        if fractional && parametric {
            return Err(TargetError::OpenFractionalAngle.into());
        }
        Ok(())
    }
}

/// The built-in target of this name.
impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::named(name).ok_or_else(|| TargetError::UnknownName { name: name.into() }.into())
    }
}
