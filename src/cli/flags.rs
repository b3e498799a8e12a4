//! The command line's words for the library's options.

use std::fmt::Display;

use crate::{Front, Setting};

/// Names each option by its flag.
pub(crate) struct Flags;

impl Front for Flags {
    fn name(&self, setting: Setting) -> String {
        format!("--{}", setting.name().replace('_', "-"))
    }

    fn set(&self, setting: Setting, value: &dyn Display) -> String {
        format!("{} {value}", self.name(setting))
    }
}
