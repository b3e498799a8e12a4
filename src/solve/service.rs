//! The sampler that runs each round on IBM's or IonQ's service.

use std::fmt;
use std::path::{Path, PathBuf};

use super::journal::{text_of, unwritable};
use super::plan::SolvePlan;
use super::request::RoundRequest;
use super::sampler::{Quote, RoundReply, Sampler, SamplerError};
use crate::base::{Diagnostic, Front, Monitor, Notice, Result, Setting, file};
use crate::device::{Target, Tariff};
use crate::provider::{
    Bundle, BundledCircuit, Environment, JobRequest, Preflight, Provider, Submission, SubmitOptions, Venue,
};

/// The journal's copy of the calibration that the run began with.
const CALIBRATION: &str = "calibration.json";

type Consent = dyn FnMut(&Proposal<'_>) -> std::result::Result<(), SamplerError> + Send;

/// Runs the rounds of [`solve_with`](super::solve_with) on a device of IBM or IonQ. **It spends money**, up to the
/// caps of [`SolveOptions`](super::SolveOptions), and asks nobody unless it has a [consent](Self::with_consent).
///
/// It needs a journal. Each job has its file there before it is sent, so the same call resumes after any failure, and
/// pays for no job twice. At IBM a round is one job, and a run's jobs share a batch. At IonQ each circuit is a job.
///
/// ```no_run
/// use cbqoa::provider::{Environment, SubmitOptions};
/// use cbqoa::{Monitor, ServiceSampler, SolveOptions, solve_with};
/// # fn run(problem: &cbqoa::Problem) -> cbqoa::Result<()> {
///
/// let (environment, monitor) = (Environment::of_process(), Monitor::default());
/// let mut sampler = ServiceSampler::new("ibm_kingston", &SubmitOptions::default(), &environment, &monitor)?;
/// let mut options = SolveOptions::default();
/// options.compile.target = sampler.target("run".as_ref(), &monitor)?;
/// (options.journal, options.qpu_seconds) = (Some("run".into()), Some(60.0));
/// let solved = solve_with(problem, &options, Some(&mut sampler), &monitor)?;
/// # Ok(())
/// # }
/// ```
pub struct ServiceSampler {
    venue: Venue,
    name: String,
    /// IonQ's minimum price of a circuit.
    minimum_price: Option<f64>,
    consent: Option<Box<Consent>>,
    /// Today's calibration, which goes into the journal once the plan is approved.
    unsaved: Option<UnsavedCalibration>,
    /// The jobs of the request that was priced last.
    priced: Option<Bundle>,
    /// What the approved plan allows in all.
    planned_seconds: Option<f64>,
    /// The warnings that the user has had, so that no round repeats them.
    told: Vec<Notice>,
}

struct UnsavedCalibration {
    path: PathBuf,
    text: String,
}

/// A run before its first job is sent.
#[derive(Debug)]
#[non_exhaustive]
pub struct Proposal<'a> {
    /// The most that the run will do and spend.
    pub plan: &'a SolvePlan,
    /// The plan in words, the device's state, and reasons to think again.
    pub preflight: Preflight,
    /// The requests that would leave first. Each gets a cap and a batch when it is sent.
    pub requests: Vec<&'a JobRequest>,
    /// Whether the backend charges for its jobs.
    pub is_paid: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("a run on a service must keep a record of its jobs")]
struct NoJournal;

impl Diagnostic for NoJournal {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        Some(format!("give {} a folder", front.name(Setting::Journal)))
    }
}

impl ServiceSampler {
    /// A sampler for `backend`. Of `options`, the backend, the shots, `max_cost` and `recompile` are not used.
    ///
    /// # Errors
    /// If an option is of the other service, if IBM's key is missing, or if IonQ does not tell its minimum price.
    pub fn new(
        backend: &str,
        options: &SubmitOptions,
        environment: &Environment,
        monitor: &Monitor,
    ) -> Result<Self> {
        let venue = Venue::new(backend, options, environment)?;
        let minimum_price =
            if venue.provider() == Provider::Ionq { Some(venue.minimum_price(monitor)?) } else { None };
        Ok(Self {
            name: venue.description()?,
            venue,
            minimum_price,
            consent: None,
            unsaved: None,
            priced: None,
            planned_seconds: None,
            told: Vec::new(),
        })
    }

    /// Shows `consent` the run once, before anything is sent. If it returns an error, the run ends with that.
    #[must_use]
    pub fn with_consent(
        self,
        consent: impl FnMut(&Proposal<'_>) -> std::result::Result<(), SamplerError> + Send + 'static,
    ) -> Self {
        Self { consent: Some(Box::new(consent)), ..self }
    }

    /// The target to compile for: the device as it is today, or as it was when the run in `journal` began. A resumed
    /// run must build the same circuits again.
    ///
    /// # Errors
    /// If the service does not give the calibration, or the journal's copy cannot be read.
    pub fn target(&mut self, journal: &Path, monitor: &Monitor) -> Result<Target> {
        let path = journal.join(CALIBRATION);
        if let Some(saved) = text_of(&path)? {
            return Target::from_json(saved.as_bytes()).map_err(|error| error.in_file(path.display()));
        }
        let Some(text) = self.venue.calibration(monitor)? else { return "ionq".parse() };
        let target = Target::from_json(text.as_bytes())?;
        self.unsaved = Some(UnsavedCalibration { path, text });
        Ok(target)
    }

    fn open(&self, request: &RoundRequest, monitor: &Monitor) -> Result<Bundle> {
        let folder = request.directory.as_deref().ok_or(NoJournal)?;
        let mut circuits = Vec::new();
        for circuit in &request.circuits {
            circuits.push(BundledCircuit {
                gates: circuit.circuit(),
                qasm: &circuit.qasm,
                shots: circuit.shots,
            });
        }
        Bundle::open(&circuits, &self.venue, folder, monitor)
    }

    fn proposal<'a>(&self, plan: &'a SolvePlan, bundle: &'a Bundle) -> Proposal<'a> {
        let is_paid = self.venue.provider().charges_for(self.venue.backend());
        let mut preflight = self.venue.preflight(bundle, &plan.target, plan.qpu_seconds - plan.spent_seconds);
        let size = plan.size_in_words() + &plan.progress_in_words();
        let total = match (plan.cost, self.minimum_price) {
            _ if !is_paid => "free".into(),
            (Some(cost), Some(minimum)) => {
                format!("at most ${cost:.2}; each circuit costs ${minimum:.2} or more")
            }
            _ => format!("at most {:.1} s of QPU time", plan.shown_seconds()),
        };
        preflight.facts.splice(..0, [("Backend", self.name.clone()), ("Plan", size), ("Total", total)]);
        (preflight.price, preflight.qpu_seconds) = (plan.cost, Some(plan.qpu_seconds));
        Proposal { plan, preflight, requests: bundle.unsent().map(Submission::request).collect(), is_paid }
    }
}

impl Sampler for ServiceSampler {
    fn name(&self) -> String {
        self.name.clone()
    }

    /// IBM's is the target's own.
    fn tariff(&self) -> Option<Tariff> {
        Some(Tariff { circuit_dollars: Some(self.minimum_price?), ..Tariff::default() })
    }

    fn price(
        &mut self,
        request: &RoundRequest,
        monitor: &Monitor,
    ) -> std::result::Result<Quote, SamplerError> {
        let bundle = self.priced.insert(self.open(request, monitor)?);
        let (charge, needs_payment) = (bundle.charge(), bundle.unsent().next().is_some());
        Ok(Quote { qpu_seconds: charge.qpu_seconds, cost: charge.price, needs_payment })
    }

    fn approve(&mut self, plan: &SolvePlan) -> std::result::Result<(), SamplerError> {
        if let (Some(mut consent), Some(bundle)) = (self.consent.take(), &self.priced) {
            let proposal = self.proposal(plan, bundle);
            let answer = consent(&proposal);
            self.told = proposal.preflight.warnings;
            self.consent = Some(consent);
            answer?;
        }
        if let Some(UnsavedCalibration { path, text }) = self.unsaved.take() {
            file::replace(&path, text.as_bytes()).map_err(|cause| unwritable(&path, &cause))?;
        }
        self.planned_seconds = Some(plan.qpu_seconds - plan.spent_seconds);
        Ok(())
    }

    fn sample(
        &mut self,
        request: &RoundRequest,
        monitor: &Monitor,
    ) -> std::result::Result<RoundReply, SamplerError> {
        let bundle = match self.priced.take() {
            Some(bundle) => bundle,
            None => self.open(request, monitor)?,
        };
        for warning in bundle.preflights().flat_map(|preflight| &preflight.warnings) {
            if !self.told.contains(warning) {
                monitor.notify(warning.clone());
                self.told.push(warning.clone());
            }
        }
        // The first request was made before the plan became the cap.
        let most_seconds = request.seconds_left.into_iter().chain(self.planned_seconds).reduce(f64::min);
        let result = bundle.run(&mut self.venue, most_seconds, monitor)?;
        Ok(RoundReply {
            counts: result.counts,
            qpu_seconds: result.charge.qpu_seconds,
            cost: result.charge.price,
        })
    }

    fn finish(&mut self) {
        self.priced = None;
        self.venue.close();
    }
}

impl fmt::Debug for ServiceSampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServiceSampler").field("name", &self.name).finish_non_exhaustive()
    }
}
