//! IBM's and IonQ's services, and the protocol that runs a paid job at most once.
//!
//! A [`CheckedCircuit`] and [`SubmitOptions`] make a [`JobRequest`], without the network. A [`Submission`] checks
//! it against the device as it is now, and sends it. The [`Job`] is kept in a [`JobFile`], from which
//! [`Job::open`] finds it again. A [`Connection`] lists devices and fetches their calibrations.
//!
//! ```no_run
//! use cbqoa::provider::{CheckedCircuit, Environment, JobFile, JobRequest, Submission, SubmitOptions};
//! # fn run(compiled: &cbqoa::Compiled) -> cbqoa::Result<()> {
//!
//! let monitor = cbqoa::Monitor::default().on_notice(|notice| eprintln!("{notice}"));
//! let circuit = CheckedCircuit::new(&compiled.report().to_json(), &compiled.qasm()?, &monitor)?;
//! let request = JobRequest::new(&circuit, &SubmitOptions::default())?;
//! let submission = Submission::new(request, JobFile::new("job.json"), &Environment::of_process(), &monitor)?;
//! if let Some(preflight) = submission.preflight() {
//!     println!("{:?}", preflight.price); // The moment to ask: nothing is sent yet.
//! }
//! let job = submission.send(&monitor)?;
//! let counts = job.wait_for_counts(&monitor)?;
//! let decoded = job.record().report()?.decode(&counts, &Default::default(), &monitor)?;
//! # Ok(())
//! # }
//! ```
//!
//! A [`SubmitError`] tells by its variant whether a job may exist.
//!
//! Every call that uses the network takes a [`Monitor`](crate::Monitor), which hears why it waits. Cancelling the
//! monitor ends any pause and starts no further request. It does not break off a request that is on its way, and
//! it leaves the job running: [`Job::cancel`] stops that.

mod messages;

mod environment;
mod http;

mod api;
mod order;
mod service;

mod ibm;
mod ionq;

mod bundle;
mod circuit;
mod connection;
mod job;
mod job_file;
mod job_record;
mod lookup;
mod request;
mod results;
mod submission;

#[cfg(test)]
mod tests;

pub(crate) use bundle::{Bundle, BundledCircuit, Venue};

pub use circuit::CheckedCircuit;
pub use connection::Connection;
pub use environment::Environment;
pub use job::{Cancellation, Job};
pub use job_file::JobFile;
pub use job_record::JobRecord;
pub use order::{Decoupling, IbmProgram, Provider, Readout, Twirling};
pub use request::{JobRequest, SubmitOptions};
pub use results::KeyEncoding;
pub use service::{Backend, JobStatus, Preflight};
pub use submission::{Submission, SubmitError};
