//! The machines that a circuit can be compiled for.

use std::sync::{Arc, OnceLock};

use super::calibration::Device;
use super::request::Request;
use super::route::Chip;
use super::traps::Traps;
use crate::base::{Error, Result};

/// The kinds of machine.
#[derive(Clone, Debug, Default)]
pub(crate) enum Family {
    #[default]
    Generic,
    Logical,
    Ionq,
    Device(Arc<Device>),
}

/// The machine that a circuit is compiled for. The default is `generic`.
#[derive(Clone, Debug, Default)]
pub struct Target {
    family: Family,
    /// The figures of the IonQ family.
    traps: Traps,
    /// The router's view of a device. Clones share it, and the regions that it has found.
    chip: Arc<OnceLock<Chip>>,
}

impl Target {
    /// The names that [`Target::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["generic", "logical", "ionq"].into_iter().chain(Device::built_in_names())
    }

    /// A built-in target, such as `generic`, `ionq` or `ibm_kingston`.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "generic" => Some(Self::of(Family::Generic)),
            "logical" => Some(Self::of(Family::Logical)),
            "ionq" => Some(Self::of(Family::Ionq)),
            _ => Device::built_in(name).map(Self::of_device),
        }
    }

    /// The machine that IBM's backend properties, IonQ's characterization or a device file describe.
    ///
    /// # Errors
    ///
    /// If the description is malformed, or the device is disconnected.
    pub fn from_json(bytes: &[u8]) -> Result<Self> {
        match Traps::from_json(bytes) {
            Some(traps) => Ok(Self { traps: traps?, ..Self::of(Family::Ionq) }),
            None => Device::from_json(bytes).map(Self::of_device),
        }
    }

    fn of(family: Family) -> Self {
        Self { family, traps: Traps::default(), chip: Arc::default() }
    }

    pub(crate) fn of_device(device: Device) -> Self {
        Self::of(Family::Device(Arc::new(device)))
    }

    /// The built-in name, or the one that the device's description gives.
    pub fn name(&self) -> &str {
        match &self.family {
            Family::Generic => "generic",
            Family::Logical => "logical",
            Family::Ionq => "ionq",
            Family::Device(device) => device.name(),
        }
    }

    pub(crate) fn family(&self) -> &Family {
        &self.family
    }

    /// The device, if the target has a coupling graph.
    pub(crate) fn device(&self) -> Option<&Device> {
        match &self.family {
            Family::Device(device) => Some(device),
            _ => None,
        }
    }

    pub(crate) fn traps(&self) -> &Traps {
        &self.traps
    }

    pub(crate) fn chip(&self, device: &Arc<Device>) -> &Chip {
        self.chip.get_or_init(|| Chip::new(device.clone()))
    }

    /// The most qubits that one circuit can use.
    pub(crate) fn max_qubits(&self) -> Option<usize> {
        match &self.family {
            Family::Generic | Family::Logical => None,
            Family::Ionq => Some(self.traps.qubits),
            Family::Device(device) => Some(device.usable().len()),
        }
    }

    /// Whether error rates are known, so that circuits come with their [`super::Noise`].
    pub(crate) fn is_calibrated(&self) -> bool {
        matches!(self.family, Family::Ionq) || self.device().is_some_and(Device::is_calibrated)
    }

    pub(crate) fn calibration_date(&self) -> Option<&str> {
        self.device().map_or(self.traps.date.as_deref(), Device::calibration_date)
    }

    /// Refuses what this target cannot do for any problem.
    pub(crate) fn admit(&self, request: &Request) -> Result<()> {
        if request.fractional && !self.device().is_some_and(Device::has_fractional_gates) {
            return Err(Error::input(format!(
                "the target {} has no fractional gates; drop --fractional, or choose a device that calibrates \
                 `rzz`, such as ibm_kingston",
                self.name()
            )));
        }
        if request.fractional && request.parametric {
            return Err(Error::input(
                "an `rzz` angle must lie in (0, π/2], which an open parameter cannot promise; \
                 drop --fractional or --parametric",
            ));
        }
        Ok(())
    }
}
