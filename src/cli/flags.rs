//! The command line's words for the library's options.

use std::fmt::Display;

use cbqoa::{Action, Front, Setting};

/// Names each option by its flag, and each action by its flag or command.
pub(super) struct Flags;

impl Front for Flags {
    fn name(&self, setting: Setting) -> String {
        format!("--{}", setting.name().replace('_', "-"))
    }

    fn set(&self, setting: Setting, value: &dyn Display) -> String {
        format!("{} {value}", self.name(setting))
    }

    fn action(&self, action: Action) -> String {
        let words = match action {
            Action::WriteReport => "--report",
            Action::WriteQasm => "--qasm",
            Action::WriteIonqJson => "--ionq-json",
            Action::CompileEachComponent => "all",
            Action::SampleNoisy => "`simulate REPORT CIRCUIT --noisy`",
            Action::ListBackends => "`cbqoa-compile backends`",
            Action::SaveCalibration => "`cbqoa-compile backends --save`",
            Action::Submit => "`submit --job`",
            Action::Wait => "--wait",
            Action::FetchResults => "`cbqoa-compile results`",
            Action::Interrupt => "Ctrl-C",
            #[allow(unreachable_patterns, reason = "outside the library, the enum is not exhaustive")]
            other => return format!("{other:?}"),
        };
        words.into()
    }

    fn action_on(&self, action: Action, subject: &str) -> String {
        match action {
            Action::SaveCalibration => {
                format!("`cbqoa-compile backends --backend {subject} --save {subject}.json`")
            }
            Action::FetchResults => format!("`cbqoa-compile results {subject}`"),
            _ => self.action(action),
        }
    }
}
