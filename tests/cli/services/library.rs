//! The services as a Rust program uses them.

use std::sync::{Arc, Mutex};

use cbqoa::provider::{
    Cancellation, CheckedCircuit, Connection, Environment, Job, JobFile, JobRequest, JobStatus, Provider,
    Submission, SubmitError, SubmitOptions,
};
use cbqoa::{DecodeOptions, Error, ErrorKind, Monitor, Result, Target};

use super::mock::{Fault, Response};
use super::{Lab, VENDORS, Vendor, assert_solved};

impl Lab {
    fn environment(&self) -> Environment {
        Environment::from_variables(self.variables())
    }

    fn job_file(&self) -> JobFile {
        JobFile::new(self.sandbox.path("job.json"))
    }

    /// The job of [`Vendor::submit`], with its options changed by `change`.
    fn submission(&self, vendor: Vendor, change: fn(&mut SubmitOptions)) -> Result<Submission> {
        let request = self.request(vendor, change)?;
        Ok(Submission::new(request, self.job_file(), &self.environment(), &Monitor::default())?)
    }

    fn request(&self, vendor: Vendor, change: fn(&mut SubmitOptions)) -> Result<JobRequest> {
        let (mut options, monitor) = (SubmitOptions::default(), Monitor::default());
        let (report, circuit, backend) = match vendor {
            Vendor::Ibm => ("ibm.json", "ibm.qasm", None),
            Vendor::Ionq => ("ionq.json", "native.json", Some("qpu.forte-1".into())),
        };
        (options.shots, options.backend) = (1233, backend);
        change(&mut options);
        let circuit = CheckedCircuit::new(&self.sandbox.read(report), &self.sandbox.read(circuit), &monitor)?;
        JobRequest::new(&circuit, &options)
    }
}

#[test]
fn a_program_runs_a_job_that_the_command_can_resume() -> Result<()> {
    for vendor in VENDORS {
        let lab = Lab::new();
        lab.mock.world().polls = 4;
        let heard = Arc::new(Mutex::new(String::new()));
        let log = heard.clone();
        let monitor =
            Monitor::default().on_notice(move |notice| *log.lock().unwrap() += &format!("{notice}\n"));

        let submission = lab.submission(vendor, |_| {})?;
        assert_eq!(submission.preflight().unwrap().price.is_some(), vendor == Vendor::Ionq);
        assert_eq!((lab.jobs(), lab.files().contains(&"job.json".into())), (0, false));
        let job = submission.send(&monitor)?;
        assert_eq!((job.id(), job.is_new()), ("job-1", true));
        assert!(job.counts(&monitor).unwrap_err().to_string().contains("`Job::wait`"));
        let counts = job.wait_for_counts(&monitor)?;
        let decoded = job.record().report()?.decode(&counts, &DecodeOptions::default(), &monitor)?;
        assert_solved(&serde_json::to_string(&decoded).unwrap());
        assert_eq!(lab.job_file().saved_counts(job.record()), Some(counts));
        let heard = heard.lock().unwrap().clone();
        assert!(
            heard.contains("`Monitor::cancel` leaves it running") && heard.contains("is completed"),
            "{heard}"
        );

        let again = lab.submission(vendor, |_| {})?;
        assert!(again.preflight().is_none() && !again.send(&monitor)?.is_new());
        assert!(lab.ok(vendor.submit()).stderr.contains("resumed"));
        lab.assert_one_job();
    }
    Ok(())
}

#[test]
fn a_cancelled_monitor_ends_the_wait_and_leaves_the_job() -> Result<()> {
    let (lab, quiet) = (Lab::new(), Monitor::default());
    lab.mock.world().polls = usize::MAX;
    let (job, monitor) = (lab.submission(Vendor::Ibm, |_| {})?.send(&quiet)?, Monitor::default());
    let error = std::thread::scope(|scope| {
        let waiting = scope.spawn(|| job.wait(&monitor));
        lab.mock.wait_until(|world| world.calls("GET /job-1") >= 2);
        monitor.cancel();
        waiting.join().unwrap().unwrap_err()
    });
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    let job = Job::open(lab.job_file(), &lab.environment(), &quiet)?;
    assert_eq!(job.status(&quiet)?, JobStatus::Queued);
    assert_eq!(job.cancel(&quiet)?, Cancellation::Done);
    assert!(job.check(&job.status(&quiet)?).unwrap_err().to_string().contains("was cancelled"));
    Ok(())
}

#[test]
fn a_cancelled_submission_neither_loses_nor_doubles_its_job() -> Result<()> {
    let cut = (Fault::Cut(0), "may exist");
    let busy = (Fault::Instead(Response::new(429, "").with("Retry-After", "200")), "no job was created");
    for (fault, words) in [cut, busy] {
        let mut lab = Lab::new();
        // Both pauses are then long enough for a notice, which is the cue to cancel.
        lab.set("CBQOA_RETRY_DELAY", "10");
        lab.mock.world().lag = 1;
        lab.mock.inject("POST /jobs", 1, fault);
        let monitor = Monitor::default();
        let switch = monitor.clone();
        let monitor = monitor.on_notice(move |_| switch.cancel());
        let error = Error::from(lab.submission(Vendor::Ionq, |_| {})?.send(&monitor).unwrap_err());
        assert!(error.kind() == ErrorKind::Cancelled && error.to_string().contains(words), "{error}");
        lab.set("CBQOA_RETRY_DELAY", "0.001");
        lab.submission(Vendor::Ionq, |_| {})?.send(&Monitor::default())?;
        lab.assert_one_job();
    }
    Ok(())
}

#[test]
fn the_type_of_a_failure_tells_whether_a_job_may_exist() -> Result<()> {
    let (lab, monitor) = (Lab::new(), Monitor::default());
    let prepare = |change| -> Result<_> {
        Ok(Submission::new(lab.request(Vendor::Ionq, change)?, lab.job_file(), &lab.environment(), &monitor))
    };
    let over_the_cap = prepare(|options| options.max_cost = Some(1.0))??.send(&monitor);
    assert!(matches!(over_the_cap, Err(SubmitError::NotCreated(_))));
    lab.mock.inject("POST /jobs", 1, Fault::Instead(Response::new(400, "")));
    assert!(matches!(prepare(|_| {})??.send(&monitor), Err(SubmitError::NotCreated(_))));
    assert_eq!(lab.jobs(), 0);

    let submission = prepare(|_| {})??;
    lab.mock.inject("POST /jobs", 1, Fault::Cut(0));
    lab.mock.inject("GET /jobs", 2, Fault::Instead(Response::new(403, "")));
    assert!(matches!(submission.send(&monitor), Err(SubmitError::MayExist(_))));
    assert!(matches!(prepare(|_| {})?, Err(SubmitError::MayExist(_))));
    assert!(matches!(prepare(|options| options.shots = 7)?, Err(SubmitError::NotCreated(_))));
    lab.assert_one_job();
    Ok(())
}

#[test]
fn refusals_name_fields_and_no_flag() {
    let lab = Lab::new();
    let refuses = |vendor, change, words: &str| {
        let sent =
            lab.submission(vendor, change).and_then(|submission| Ok(submission.send(&Monitor::default())?));
        let message = sent.unwrap_err().to_string();
        assert!(message.contains(words) && !message.contains("--"), "{message}");
    };
    refuses(Vendor::Ibm, |options| options.shots = 0, "`shots` must be at least 1");
    refuses(Vendor::Ibm, |options| options.shots = u64::MAX, "lower `shots`");
    refuses(Vendor::Ibm, |options| options.max_seconds = Some(0), "`max_seconds` must be");
    refuses(Vendor::Ibm, |options| options.debias = true, "`debias` is for IonQ");
    refuses(Vendor::Ibm, |options| options.backend = Some("ladder".into()), "add `provider`");
    refuses(Vendor::Ionq, |options| options.noise_seed = Some(7), "give `noise`");
    refuses(Vendor::Ionq, |options| options.max_cost = Some(1.0), "within `max_cost` = 1");
    refuses(Vendor::Ionq, |options| options.backend = Some("qpu.aria-1".into()), "`Connection::backends`");
    assert_eq!(lab.jobs(), 0);
}

#[test]
fn a_connection_gives_devices_and_targets_and_shows_no_key() -> Result<()> {
    let (lab, monitor) = (Lab::empty(), Monitor::default());
    let environment = lab.environment();
    assert_eq!(Provider::configured(&environment)?, [Provider::Ibm, Provider::Ionq]);
    let ibm = Connection::new(Provider::Ibm, &environment)?;
    assert_eq!(ibm.backend("ibm_ladder", &monitor)?.queued_jobs, Some(12));
    assert_eq!(Target::from_json(ibm.calibration("ibm_ladder", &monitor)?.as_bytes())?.name(), "ibm_ladder");
    assert!(!format!("{environment:?} {ibm:?} {}", ibm.request_head()).contains("secret"));
    Ok(())
}
