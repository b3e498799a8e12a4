//! Runs the program in a scratch folder, and reads what it gives.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// A folder that holds a copy of the example problems, and is the program's home and working directory.
pub(crate) struct Sandbox(tempfile::TempDir);

pub(crate) struct Outcome {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Outcome {
    /// Standard output, which must be JSON.
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// A path inside the project.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The program under test. `CBQOA_TEST_EMULATOR` holds the words that start it if it was built for another processor.
fn program() -> Command {
    let path = env!("CARGO_BIN_EXE_cbqoa-compile");
    let emulator = std::env::var("CBQOA_TEST_EMULATOR").unwrap_or_default();
    let mut words = emulator.split_whitespace();
    let Some(first) = words.next() else { return Command::new(path) };
    let mut command = Command::new(first);
    command.args(words).arg(path);
    command
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(sandbox.path("examples/problems")).unwrap();
        for entry in fs::read_dir(project("examples/problems")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), sandbox.path("examples/problems").join(entry.file_name())).unwrap();
        }
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The program with `line` split at spaces. Its environment is empty, so it finds no key and no proxy.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = program();
        command.args(line.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_clear().env("HOME", self.0.path());
        command
    }

    pub(crate) fn run(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    /// Runs a line that must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> Outcome {
        let outcome = self.run(line);
        assert_eq!(outcome.status, 0, "`{line}` failed: {}", outcome.stderr);
        outcome
    }

    /// Runs a line that must exit with `status`, and gives its message.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, status: i32) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, status, "`{line}` said: {}{}", outcome.stdout, outcome.stderr);
        outcome.stderr
    }
}

/// Compiles `line`, and gives its report.
pub(crate) fn report(sandbox: &Sandbox, line: &str) -> Value {
    sandbox.ok(&format!("{line} --report run.json"));
    sandbox.json("run.json")
}

/// The number at a JSON pointer, such as `/prediction/mean`.
pub(crate) fn figure(report: &Value, path: &str) -> f64 {
    report.pointer(path).and_then(Value::as_f64).unwrap_or_else(|| panic!("the report has no {path}"))
}

/// The length of the list at a JSON pointer, or 0 if there is none.
pub(crate) fn length(report: &Value, path: &str) -> usize {
    report.pointer(path).and_then(Value::as_array).map_or(0, Vec::len)
}

/// A ring with chords and uneven weights.
pub(crate) fn ring(vertices: usize) -> String {
    let edge = |i: usize, step: usize| {
        format!("{} {} {}\n", i + 1, (i + step) % vertices + 1, 1 + (i * i + step) % 7)
    };
    format!("{vertices} {}\n", 2 * vertices)
        + &(0..vertices).map(|i| edge(i, 1) + &edge(i, 4)).collect::<String>()
}

/// The commands that the text of `--help` lists.
pub(crate) fn commands_in(help: &str) -> Vec<&str> {
    let listing = help.split("Commands:\n").nth(1).and_then(|rest| rest.split("\n\n").next()).unwrap();
    // A deeper indent continues a description.
    let entries = listing.lines().filter(|line| !line.starts_with("   "));
    entries.filter_map(|line| line.split_whitespace().next()).collect()
}

/// Compares `text` with `snapshots/<name>.snap`.
#[track_caller]
pub(crate) fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => project("snapshots"), prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}
