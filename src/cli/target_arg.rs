//! The value of `--target`: the name of a built-in target, or the path of a device file.

use std::path::Path;

use cbqoa::Target;
use cbqoa::provider::Provider;

use super::error::{Result, UsageError};
use super::{io, mistakes};

/// The built-in target of that name. A file comes before a name that differs in case.
fn built_in(argument: &str) -> Option<Target> {
    if Path::new(argument).exists() {
        Target::named(argument)
    } else {
        Target::named(&argument.to_lowercase())
    }
}

/// The device file, if the target is not built in.
pub(super) fn device_file(argument: &str) -> Option<&Path> {
    built_in(argument).is_none().then(|| Path::new(argument))
}

pub(super) fn load(argument: &str) -> Result<Target> {
    if let Some(target) = built_in(argument) {
        return Ok(target);
    }
    let path = Path::new(argument);
    if !path.exists() {
        return Err(unknown_target(argument.into()).into());
    }
    io::load(path, Target::from_json)
}

/// The error for a target that is neither built in nor a file.
fn unknown_target(name: String) -> UsageError {
    if !name.ends_with(".json") {
        // IBM's names all begin alike, which must not make them similar.
        let short = |name: &str| name.to_lowercase().trim_start_matches("ibm_").to_owned();
        let is_meant = |known: &&str| mistakes::nearest(&short(&name), [short(known).as_str()]).is_some();
        if let Some(meant) = Target::names().find(is_meant) {
            return UsageError::MisspeltTarget { name, meant };
        }
        // What a service does not charge for is a simulator, and has no calibration.
        let backend = name.to_lowercase();
        if Provider::of_backend(&backend, None).is_ok_and(|provider| provider.charges_for(&backend)) {
            return UsageError::UncalibratedTarget { name: backend };
        }
    }
    UsageError::UnknownTarget { name, known: Target::names().collect() }
}
