//! Errors and notices in Python's words.

use std::fmt::Display;

use cbqoa::cli::keywords::CommandError;
use cbqoa::{Action, ErrorKind, Front, Notice, Setting};
use pyo3::{PyErr, import_exception};

import_exception!(cbqoa._errors, InputError);
import_exception!(cbqoa._errors, FailureError);
import_exception!(cbqoa._errors, InternalError);

/// Names each option by its keyword, and each action by its attribute.
pub(crate) struct Keywords;

impl Front for Keywords {
    fn set(&self, setting: Setting, value: &dyn Display) -> String {
        let (name, value) = (setting.name(), value.to_string());
        // Messages also put a capital letter, or a phrase, where the user is to choose the value.
        let is_word = value.starts_with(char::is_lowercase) && !value.contains(' ');
        if is_word { format!("{name}=\"{value}\"") } else { format!("{name}={value}") }
    }

    fn action(&self, action: Action) -> String {
        let words = match action {
            Action::WriteReport => "`Compiled.report_json`",
            Action::WriteQasm => "`Compiled.qasm`",
            Action::WriteIonqJson => "`Compiled.ionq_json`",
            Action::CompileEachComponent => "each of them in turn",
            Action::SampleNoisy => "noisy=True",
            Action::Interrupt => "Ctrl-C",
            _ => "the command `cbqoa-compile`",
        };
        words.into()
    }

    fn action_on(&self, action: Action, subject: &str) -> String {
        match action {
            Action::SaveCalibration if subject.starts_with("ibm_") => {
                format!("`QiskitRuntimeService().backend(\"{subject}\")`")
            }
            Action::SaveCalibration => "the command `cbqoa-compile backends`".into(),
            _ => self.action(action),
        }
    }
}

/// The exception for an error of the library.
pub(crate) fn exception(error: impl Into<CommandError>) -> PyErr {
    let error = error.into();
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.worded(&Keywords)),
        _ => FailureError::new_err(error.worded(&Keywords)),
    }
}

pub(crate) fn worded(notices: &[Notice]) -> Vec<String> {
    notices.iter().map(|notice| notice.worded(&Keywords)).collect()
}
