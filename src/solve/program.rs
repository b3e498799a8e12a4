//! A sampler that is a program of the user's.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::request::RoundRequest;
use super::sampler::{RoundReply, Sampler, SamplerError};
use crate::base::Monitor;
use crate::base::text::number;

/// How often a waiting call looks at its monitor and its clock.
const POLL: Duration = Duration::from_millis(10);
/// No honest reply is longer. It keeps a program that prints for ever from filling the memory.
const LONGEST_REPLY: u64 = 1 << 30;

#[derive(Debug, thiserror::Error)]
enum ProgramFault {
    #[error("{program} cannot be run: {cause}")]
    Unrunnable { program: String, cause: io::Error },
    #[error("{program} ended with {status}")]
    Failed { program: String, status: ExitStatus },
    #[error("{program} printed nothing, where a JSON list of counts is due")]
    Silent { program: String },
    #[error("{program} gave no answer within {} s, and was stopped", number(*seconds))]
    TimedOut { program: String, seconds: f64 },
}

/// Runs an executable once a round, without a shell. It reads [`RoundRequest::to_json`] on standard input, and prints
/// a JSON list with Qiskit's counts for each circuit. Its standard error is ours.
#[derive(Clone, Debug)]
pub struct ProgramSampler {
    program: PathBuf,
    timeout: Option<Duration>,
}

impl ProgramSampler {
    /// A name without a folder is a file of the working directory if there is one, and else is looked up in `PATH`.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), timeout: None }
    }

    /// Stops the program if a round takes longer. Without this it may wait in a queue for as long as it likes.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    fn shown(&self) -> String {
        format!("`{}`", self.program.display())
    }

    fn unrunnable(&self, cause: io::Error) -> ProgramFault {
        ProgramFault::Unrunnable { program: self.shown(), cause }
    }

    /// Feeds the child its input, and gives its output once it has ended well.
    fn converse(&self, child: &mut Child, input: String, monitor: &Monitor) -> Result<Vec<u8>, SamplerError> {
        let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
        // Each pipe has a thread, since either can be full while the other waits. A program that does not read its
        // input is judged by its output.
        thread::Builder::new().spawn(move || _ = stdin.write_all(input.as_bytes()))?;
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut output = Vec::new();
            _ = sender.send(stdout.take(LONGEST_REPLY).read_to_end(&mut output).map(|_| output));
        })?;

        let begin = Instant::now();
        let may_wait = || -> Result<(), SamplerError> {
            monitor.check()?;
            match self.timeout.filter(|&timeout| begin.elapsed() > timeout) {
                Some(timeout) => {
                    Err(ProgramFault::TimedOut { program: self.shown(), seconds: timeout.as_secs_f64() }
                        .into())
                }
                None => Ok(()),
            }
        };
        let output = loop {
            match receiver.recv_timeout(POLL) {
                Ok(output) => break output.map_err(|cause| self.unrunnable(cause))?,
                Err(RecvTimeoutError::Timeout) => may_wait()?,
                Err(lost) => return Err(lost.into()),
            }
        };
        loop {
            match child.try_wait().map_err(|cause| self.unrunnable(cause))? {
                Some(status) if status.success() => return Ok(output),
                Some(status) => return Err(ProgramFault::Failed { program: self.shown(), status }.into()),
                None => may_wait()?,
            }
            thread::sleep(POLL);
        }
    }
}

impl Sampler for ProgramSampler {
    fn sample(&mut self, request: &RoundRequest, monitor: &Monitor) -> Result<RoundReply, SamplerError> {
        let local = PathBuf::from(".").join(&self.program);
        let mut command = Command::new(if local.is_file() { &local } else { &self.program });
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.map_err(|cause| self.unrunnable(cause))?;
        let output = self.converse(&mut child, request.to_json(), monitor).inspect_err(|_| {
            // It may have ended already.
            _ = child.kill();
            _ = child.wait();
        })?;
        let text = String::from_utf8_lossy(&output);
        if text.trim().is_empty() {
            return Err(ProgramFault::Silent { program: self.shown() }.into());
        }
        Ok(RoundReply::from_json(&text, request)?)
    }

    /// It leaves out the path, so that a journal can be resumed with a mended program.
    fn name(&self) -> String {
        "a sampler program".into()
    }
}
