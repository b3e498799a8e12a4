//! Many circuits that are run together, in as few jobs as the service allows.
//!
//! Their job files share a folder, and each follows the protocol of a single submission. So the same circuits with
//! the same folder resume those jobs, and pay for none twice. Only a job that has ended without a result is sent
//! again, under the next file name.

use std::path::Path;

use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use serde_json::Value;

use super::connection::Connection;
use super::environment::Environment;
use super::ibm::results::MOST_IBM_SHOTS;
use super::ibm::{Batch, LARGEST_IBM_REQUEST};
use super::job::Job;
use super::job_file::JobFile;
use super::job_record::JobRecord;
use super::messages::{ReplyError, RequestError, ServiceNotice};
use super::order::{BundledShape, Charge, IbmProgram, JobCircuit, Order, Payload, Provider};
use super::request::{JobRequest, SubmitOptions};
use super::service::{JobStatus, Preflight};
use super::submission::Submission;
use crate::base::{Error, Monitor, Notice, Result, random};
use crate::circuit::{AnyCircuit, Circuit};
use crate::report::{self, Counts};

/// The most text of a job's circuits. It stays below IBM's size limit, since JSON escapes each line break.
const TEXT_PER_JOB: usize = LARGEST_IBM_REQUEST / 5 * 4;

/// A circuit in a target's own gates, with no open angle.
#[derive(Clone, Copy)]
pub(crate) struct BundledCircuit<'a> {
    pub(crate) gates: &'a AnyCircuit,
    pub(crate) qasm: &'a str,
    pub(crate) shots: u64,
}

/// Where and how bundles run.
pub(crate) struct Venue {
    provider: Provider,
    backend: String,
    options: SubmitOptions,
    environment: Environment,
    batch: Option<Batch>,
}

impl Venue {
    /// Checks the options, and makes no call. The circuits have their own shots, and the caller holds the caps.
    pub(crate) fn new(backend: &str, options: &SubmitOptions, environment: &Environment) -> Result<Self> {
        options.check_ranges()?;
        let provider = Provider::of_backend(backend, options.provider)?;
        options.of_provider(provider, options.shots)?;
        // A mock has no queue to spare.
        let is_batched = provider == Provider::Ibm && provider.charges_for(backend);
        Ok(Self {
            provider,
            backend: backend.into(),
            options: SubmitOptions { recompile: false, ..options.clone() },
            environment: environment.clone(),
            batch: if is_batched { Some(Batch::new(backend, environment)?) } else { None },
        })
    }

    pub(crate) fn provider(&self) -> Provider {
        self.provider
    }

    pub(crate) fn backend(&self) -> &str {
        &self.backend
    }

    /// The backend, with the options that change its shots.
    pub(crate) fn description(&self) -> Result<String> {
        Ok(format!("{} ({}), {}", self.backend, self.provider, self.options.of_provider(self.provider, 1)?))
    }

    /// The device's calibration of today, as a device file. IonQ has none for its simulator, nor for every QPU.
    pub(crate) fn calibration(&self, monitor: &Monitor) -> Result<Option<String>> {
        if self.provider == Provider::Ionq && !self.provider.charges_for(&self.backend) {
            return Ok(None);
        }
        match self.connect()?.calibration(&self.backend, monitor) {
            Err(error) if matches!(error.downcast_ref(), Some(ReplyError::NoCalibration { .. })) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// What to know about a whole run for `target` that takes `seconds`, and begins with `bundle`.
    pub(crate) fn preflight(&self, bundle: &Bundle, target: &str, seconds: f64) -> Preflight {
        let mut whole = bundle.preflights().next().cloned().unwrap_or_default();
        // What one job costs gives way to the run's total.
        whole.facts.retain(|(label, _)| ![Preflight::QPU_TIME, Preflight::COST].contains(label));
        whole
            .warnings
            .retain(|warning| !matches!(warning.downcast_ref(), Some(ServiceNotice::AllowanceShort { .. })));
        whole.warn_of_allowance(seconds);
        if self.provider == Provider::Ibm {
            whole.warn_of_other_device(target, &self.backend);
        }
        whole
    }

    fn connect(&self) -> Result<Connection> {
        Connection::new(self.provider, &self.environment)
    }

    /// What IonQ charges for a circuit without gates, which is its minimum price.
    pub(crate) fn minimum_price(&self, monitor: &Monitor) -> Result<f64> {
        let empty = AnyCircuit::from(Circuit::new(1, Vec::new()));
        let request =
            self.request(&[BundledCircuit { gates: &empty, qasm: "", shots: SubmitOptions::DEFAULT_SHOTS }])?;
        let mut preflight = Preflight::default();
        self.connect()?.service.preflight(
            &request.record.order,
            &request.circuits,
            &mut preflight,
            monitor,
        )?;
        known_price(&preflight)
    }

    /// Tells IBM that no more jobs follow.
    pub(crate) fn close(&mut self) {
        if let Some(batch) = &mut self.batch {
            batch.close();
        }
    }

    /// The circuits of each job, in order.
    ///
    /// IonQ gets a job for each circuit. It charges every circuit of a joint job its minimum price all the same.
    fn split<'a, 'b>(&self, circuits: &'a [BundledCircuit<'b>]) -> Vec<&'a [BundledCircuit<'b>]> {
        let has_one_shot_count = self.options.program == Some(IbmProgram::Executor);
        let (mut jobs, mut first, mut shots, mut text) = (Vec::new(), 0, 0u64, 0);
        for (place, circuit) in circuits.iter().enumerate() {
            let fits = self.provider == Provider::Ibm
                && shots.saturating_add(circuit.shots) <= MOST_IBM_SHOTS
                && text + circuit.qasm.len() <= TEXT_PER_JOB
                && (!has_one_shot_count || circuit.shots == circuits[first].shots);
            if place > first && !fits {
                jobs.push(&circuits[first..place]);
                (first, shots, text) = (place, 0, 0);
            }
            (shots, text) = (shots.saturating_add(circuit.shots), text + circuit.qasm.len());
        }
        if first < circuits.len() {
            jobs.push(&circuits[first..]);
        }
        jobs
    }

    /// The request for one job.
    fn request(&self, circuits: &[BundledCircuit<'_>]) -> Result<JobRequest> {
        let (mut sent, mut shapes, mut digests) = (Vec::new(), Vec::new(), String::new());
        for &BundledCircuit { gates, qasm, shots } in circuits {
            let (circuit, bits) = match (self.provider, gates) {
                (Provider::Ibm, AnyCircuit::Physical(placed)) => {
                    let payload = Payload::Qasm(qasm.into());
                    (JobCircuit { gates: gates.clone().into_wires(), payload, shots }, placed.measured.len())
                }
                (Provider::Ionq, AnyCircuit::Wires(wires)) => {
                    (JobCircuit::for_ions(wires, shots)?, wires.measured.len())
                }
                (provider, _) => return Err(RequestError::ForeignTarget { provider }.into()),
            };
            sent.push(circuit);
            shapes.push(BundledShape { bits, shots });
            digests += &format!("{} {shots}\n", report::digest(qasm));
        }
        let shots = shapes.iter().map(|shape| shape.shots).sum();
        let order = Order {
            backend: self.backend.clone(),
            shots,
            options: self.options.of_provider(self.provider, shots)?,
            circuit: report::digest(&digests),
        };
        let mut record = JobRecord::new(order, sent[0].readout(shapes[0].bits), Value::Null)?;
        if self.provider == Provider::Ibm {
            record.circuits = shapes;
        }
        JobRequest::of_record(record, sent)
    }
}

/// A total can be held to a cap only if every price is known.
fn known_price(preflight: &Preflight) -> Result<f64> {
    let is_the_cause =
        |notice: &&Notice| matches!(notice.downcast_ref(), Some(ServiceNotice::UnknownCost { .. }));
    preflight.price.ok_or_else(|| {
        RequestError::NoPrice { cause: preflight.warnings.iter().find(is_the_cause).cloned() }.into()
    })
}

/// The circuits of a run belong to one calibration, so the advice to compile again does not fit them.
fn in_terms_of_the_run(error: Error) -> Error {
    match error.downcast_ref() {
        Some(RequestError::DeviceChanged { cause, .. }) => {
            RequestError::StaleJournal { cause: cause.clone() }.into()
        }
        _ => error,
    }
}

#[allow(clippy::large_enum_variant, reason = "a round has only a few")]
enum BundledJob {
    Sent(Job),
    Unsent(Submission),
}

/// The jobs of some circuits. Those that do not exist yet are checked and priced.
pub(crate) struct Bundle {
    jobs: Vec<BundledJob>,
    /// What the jobs may have cost that ended without a result.
    wasted: Charge,
}

impl Bundle {
    /// Finds the jobs that `folder` has for these circuits, and asks the service about the others. It sends none.
    pub(crate) fn open(
        circuits: &[BundledCircuit<'_>],
        venue: &Venue,
        folder: &Path,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut bundle = Self { jobs: Vec::new(), wasted: Charge::default() };
        for (circuits, number) in venue.split(circuits).into_iter().zip(1..) {
            let job = bundle.latest_try(circuits, number, venue, folder, monitor)?;
            bundle.jobs.push(job);
        }
        Ok(bundle)
    }

    /// The first try of a job that has not ended without a result.
    fn latest_try(
        &mut self,
        circuits: &[BundledCircuit<'_>],
        number: usize,
        venue: &Venue,
        folder: &Path,
        monitor: &Monitor,
    ) -> Result<BundledJob> {
        let mut file = JobFile::new(folder.join(format!("job-{number}.json")));
        let mut attempt = 1;
        loop {
            let submission =
                Submission::new(venue.request(circuits)?, file.clone(), &venue.environment, monitor);
            let submission = submission.map_err(|error| in_terms_of_the_run(error.into()))?;
            if let Some(preflight) = submission.preflight() {
                if venue.provider == Provider::Ionq {
                    known_price(preflight)?;
                }
                submission.check_cost()?;
                return Ok(BundledJob::Unsent(submission));
            }
            // The job exists, so this sends nothing.
            let job = submission.send(monitor)?;
            if file.saved_reply(job.record()).is_some() {
                return Ok(BundledJob::Sent(job));
            }
            let outcome = match job.status(monitor)? {
                JobStatus::Failed { reason, .. } => format!("failed ({reason})"),
                JobStatus::Cancelled => "was cancelled".into(),
                _ => return Ok(BundledJob::Sent(job)),
            };
            monitor.notify(ServiceNotice::Replaced { job: job.to_string(), outcome });
            self.wasted += job.charge(monitor);
            attempt += 1;
            file = JobFile::new(folder.join(format!("job-{number}-try-{attempt}.json")));
        }
    }

    /// The jobs that are still to be sent.
    pub(crate) fn unsent(&self) -> impl Iterator<Item = &Submission> {
        self.jobs.iter().filter_map(|job| match job {
            BundledJob::Sent(_) => None,
            BundledJob::Unsent(submission) => Some(submission),
        })
    }

    pub(crate) fn preflights(&self) -> impl Iterator<Item = &Preflight> {
        self.unsent().filter_map(Submission::preflight)
    }

    /// What the circuits will have cost in all, with the jobs that exist already and those that came to nothing.
    pub(crate) fn charge(&self) -> Charge {
        let mut charge = self.wasted;
        for job in &self.jobs {
            if let BundledJob::Sent(job) = job {
                charge += job.record().charge;
            }
        }
        for preflight in self.preflights() {
            charge += preflight.charge();
        }
        charge
    }

    /// Sends what is unsent, and waits for the counts of each circuit. **This spends money.**
    ///
    /// IBM is told to stop each job once it has used up its estimate and its share of the rest of `most_seconds`.
    pub(crate) fn run(
        self,
        venue: &mut Venue,
        most_seconds: Option<f64>,
        monitor: &Monitor,
    ) -> Result<BundleResult> {
        let spare =
            most_seconds.zip(self.charge().qpu_seconds).map(|(most, needed)| (most - needed).max(0.0));
        let spare_each = spare.map(|spare| spare / self.preflights().count().max(1) as f64);
        let mut jobs = Vec::new();
        for job in self.jobs {
            jobs.push(match job {
                BundledJob::Sent(job) => job,
                BundledJob::Unsent(submission) => send(submission, venue, spare_each, monitor)?,
            });
        }
        let mut result = BundleResult { counts: Vec::new(), charge: self.wasted };
        for job in &jobs {
            for counts in job.wait_for_all_counts(monitor)? {
                result.counts.push(drawn(counts, &job.record().order.circuit)?);
            }
            result.charge += job.charge(monitor);
        }
        Ok(result)
    }
}

/// What came of a [`Bundle`].
pub(crate) struct BundleResult {
    pub(crate) counts: Vec<Counts>,
    pub(crate) charge: Charge,
}

fn send(
    mut submission: Submission,
    venue: &mut Venue,
    spare_seconds: Option<f64>,
    monitor: &Monitor,
) -> Result<Job> {
    let needed = submission.preflight().and_then(|preflight| preflight.qpu_seconds);
    let order = &mut submission.request.record.order;
    if let (Some(needed), Some(spare), Some(cap)) = (needed, spare_seconds, order.max_seconds()) {
        // IBM takes whole seconds.
        order.set_max_seconds(cap.min((needed + spare).floor().max(needed.ceil()) as u64));
    }
    if let Some(batch) = &mut venue.batch {
        submission.request.batch = batch.id(monitor)?;
    }
    Ok(submission.send(monitor)?)
}

/// IonQ's ideal simulator gives exact probabilities. Rounding them would keep only the likeliest strings, which no
/// machine does, so shots are drawn from them. The circuit's `digest` seeds the draws, and a resumed run repeats them.
fn drawn(counts: Counts, digest: &str) -> Result<Counts> {
    if !counts.are_from_probabilities() {
        return Ok(counts);
    }
    let (strings, weights): (Vec<_>, Vec<f64>) = counts.weights().unzip();
    let choice = WeightedIndex::new(weights).expect("counts have a shot, and no negative weight");
    let seed = digest.bytes().fold(0u64, |seed, digit| seed.rotate_left(7) ^ u64::from(digit));
    let mut random = random::stream(seed, 0);
    Counts::from_pairs((0..counts.shots()).map(|_| (strings[choice.sample(&mut random)].clone(), 1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn circuits_fill_ibms_jobs_up_to_their_limits() {
        let gates = AnyCircuit::from(Circuit::new(1, Vec::new()));
        let long = " ".repeat(TEXT_PER_JOB / 2 + 1);
        let sizes = |backend, program, circuits: &[(&str, u64)]| -> Vec<usize> {
            let options = SubmitOptions { program, ..SubmitOptions::default() };
            let venue = Venue::new(backend, &options, &Environment::from_variables([("", "")])).unwrap();
            let circuits: Vec<_> =
                circuits.iter().map(|&(qasm, shots)| BundledCircuit { gates: &gates, qasm, shots }).collect();
            venue.split(&circuits).iter().map(|job| job.len()).collect()
        };
        let few = [("", 5), ("", 5), ("", 7)];
        assert_eq!(sizes("mock_x", None, &few), [3]);
        assert_eq!(sizes("mock_x", Some(IbmProgram::Executor), &few), [2, 1]);
        assert_eq!(sizes("simulator", None, &few), [1, 1, 1]);
        assert_eq!(sizes("mock_x", None, &[("", 4_000_000); 5]), [2, 2, 1]);
        assert_eq!(sizes("mock_x", None, &[(&long, 1), ("", 1), (&long, 1)]), [2, 1]);
    }

    #[test]
    fn exact_probabilities_are_sampled_and_not_rounded() {
        // Rounded to ten shots, these give the first string every time.
        let exact = Counts::from_qiskit(&serde_json::json!({"01": 0.96, "10": 0.04}), 2, Some(10)).unwrap();
        let rare = "01".parse().unwrap();
        let draws =
            (0..200).map(|seed| drawn(exact.clone(), &report::digest(&seed.to_string())).unwrap().of(&rare));
        assert!((50..110).contains(&draws.sum::<u64>()));
    }
}
