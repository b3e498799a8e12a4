//! `solve --backend`: the shots are the circuits' own, the caps hold, and no job is lost or paid twice.

use std::fs;

use serde_json::{Value, json};

use super::mock::{Fault, Response, chances, ibm, ionq};
use super::{Lab, VENDORS, Vendor};

/// Windows so small that two rounds cannot reach the optimum, which would end the run.
const RUN: &str = "solve examples/problems/graph.txt --start 000000000000 --qubits 3 --polish none --controls none \
                   --threads 1 --journal run --json";

impl Vendor {
    fn solve(self, options: &str) -> String {
        let backend = if self == Self::Ibm { "ibm_ladder" } else { "qpu.forte-1" };
        format!("{RUN} --backend {backend} {options}")
    }
}

impl Lab {
    /// The report of a run that must succeed.
    #[track_caller]
    fn solved(&self, line: &str) -> Value {
        self.ok(line).json()
    }

    /// The circuits of each job that was paid for.
    fn paid_circuits(&self) -> Vec<Value> {
        let circuits = |request: &Value| json!([request["params"]["pubs"], request["input"]]);
        self.mock.world().jobs.iter().map(|job| circuits(&job.request)).collect()
    }

    /// The mock's shots are each within one of their expectation, so any mix-up of circuits or bits shows.
    #[track_caller]
    fn assert_counts_follow_circuits(&self) {
        let (request, reply) = (
            self.sandbox.json("run/round-0001/request.json"),
            self.sandbox.json("run/round-0001/reply.json"),
        );
        for (place, circuit) in request["circuits"].as_array().unwrap().iter().enumerate() {
            let chances = chances(circuit["qasm"].as_str().unwrap());
            let width = chances.len().ilog2() as usize;
            for (value, chance) in chances.iter().enumerate() {
                let count = reply["counts"][place][format!("{value:0width$b}")].as_f64().unwrap_or(0.0);
                let expected = chance * circuit["shots"].as_f64().unwrap();
                assert!(
                    (count - expected).abs() < 2.0,
                    "circuit {place} gave {value:b} {count} times, not {expected}"
                );
            }
        }
    }
}

/// What must not depend on how often a run was interrupted.
fn essence(report: &Value) -> Value {
    json!([report["solution"], report["usage"]["qpu_seconds"], report["usage"]["cost"], report["ending"]])
}

#[test]
fn a_round_is_one_job_at_ibm_and_a_run_is_one_batch() {
    for (options, encoded) in [("--decoupling --twirling", false), ("", true), ("--program executor", false)]
    {
        let lab = Lab::empty();
        lab.mock.world().ibm.qiskit_encoded = encoded;
        let report =
            lab.solved(&Vendor::Ibm.solve(&format!("--rounds 2 --circuits 3 --shots 200 --yes {options}")));
        assert!(report["solution"]["objective"].as_f64() > report["seed"]["objective"].as_f64());
        lab.assert_counts_follow_circuits();
        let world = lab.mock.world();
        assert_eq!((world.jobs.len(), &world.ibm.batches[..]), (2, &[false][..]));
        for job in &world.jobs {
            assert_eq!(ibm::contents(&job.request).unwrap().len(), 3);
            assert_eq!(job.request["session_id"], "batch-0");
            assert_eq!(
                job.request["params"]["options"].get("twirling").is_some(),
                options.contains("twirling")
            );
        }
    }
}

#[test]
fn a_batch_that_has_ended_is_replaced_and_one_that_is_refused_is_done_without() {
    let (lab, line) = (Lab::empty(), Vendor::Ibm.solve("--rounds 2 --circuits 1 --yes"));
    let ended = json!({"state": "closed", "accepting_jobs": false});
    lab.mock.inject("GET /batch-0", 1, Fault::Instead(Response::json(200, ended)));
    lab.ok(&line);
    assert_eq!(lab.mock.world().jobs[1].request["session_id"], "batch-1");

    let lab = Lab::empty();
    lab.mock.inject("POST /sessions", 1, Fault::Instead(Response::new(403, "")));
    assert!(lab.ok(&line).stderr.contains("each job queues by itself"));
    assert!(lab.mock.world().jobs.iter().all(|job| job.request.get("session_id").is_none()));
}

#[test]
fn the_plan_is_shown_before_anything_is_sent() {
    let lab = Lab::empty();
    lab.mock.world().ibm.usage = Some(json!({"usage_consumed_seconds": 595, "usage_limit_seconds": 600}));
    let words =
        ["at most 3 rounds of 2 circuits", "at most 6.5 s of QPU time", "has 5 s of QPU time left", "--yes"];
    lab.fails(&Vendor::Ibm.solve("--rounds 3 --circuits 2 --shots 48"), 2, &words);
    let words = ["at most $154.74", "each circuit costs $25.79 or more", "--yes"];
    lab.fails(&Vendor::Ionq.solve("--rounds 3 --circuits 2"), 2, &words);
    lab.fails(&Vendor::Ionq.solve("--max-cost 5 --yes"), 2, &["$25.79", "--max-cost"]);
    let dry = lab.solved(&Vendor::Ibm.solve("--circuits 2 --dry-run --yes").replace("--journal run", ""));
    assert_eq!(ibm::contents(&dry[0]).unwrap().len(), 2);
    assert_eq!((lab.jobs(), lab.mock.world().ibm.batches.len()), (0, 0));

    let said = lab.ok(&Vendor::Ibm.solve("--rounds 2 --circuits 1 --yes")).stderr;
    assert_eq!(said.matches("Plan").count(), 1, "{said}");
}

#[test]
fn what_cannot_run_on_a_service_is_refused() {
    let lab = Lab::empty();
    lab.fails(&Vendor::Ibm.solve("--yes").replace("--journal run", ""), 2, &["--journal"]);
    lab.fails(&format!("{RUN} --decoupling"), 2, &["--backend"]);
    lab.fails(&Vendor::Ibm.solve("--sampler x"), 2, &["--sampler"]);
    lab.fails(&Vendor::Ibm.solve("--debias"), 2, &["is for IonQ"]);
    lab.fails(&Vendor::Ibm.solve("--circuits 1 --yes --max-cost 5"), 2, &["--qpu-seconds"]);
    lab.fails(&Vendor::Ibm.solve("--circuits 1 --yes --target ionq"), 2, &["IBM cannot run", "--target"]);
    lab.mock.inject("GET /estimate", 1, Fault::Instead(Response::new(404, "")));
    lab.fails(&Vendor::Ionq.solve("--yes"), 1, &["price at IonQ is not known"]);
    assert_eq!(lab.jobs(), 0);
}

#[test]
fn ionq_gets_as_many_circuits_as_the_cap_pays_for() {
    let lab = Lab::empty();
    let report = lab.solved(&Vendor::Ionq.solve("--max-cost 80 --yes"));
    assert_eq!(lab.jobs(), 3);
    assert!((report["usage"]["cost"].as_f64().unwrap() - 3.0 * ionq::MINIMUM_PRICES[0]).abs() < 1e-9);
    lab.assert_counts_follow_circuits();
    lab.fails("results run/round-0001/job-1.json", 2, &["job of a round"]);
    assert!(lab.ok("status run/round-0001/job-1.json").stdout.contains("completed"));

    let free = Lab::empty();
    free.ok(&format!("{RUN} --backend simulator --rounds 2"));
    assert!(free.jobs() <= 4);
}

#[test]
fn ibms_seconds_are_capped_on_a_slow_device_and_when_the_bill_is_higher() {
    let lab = Lab::empty();
    lab.mock.world().ibm.slow = true;
    let line = Vendor::Ibm.solve("--qpu-seconds 10 --circuits 1 --shots 500 --yes");
    let report = lab.solved(&line);
    // A job takes 2.05 s, and 4.1 ms for each shot.
    assert!((report["usage"]["qpu_seconds"].as_f64().unwrap() - 8.2).abs() < 1e-9);
    assert_eq!(
        lab.mock.world().jobs.iter().map(|job| job.request["cost"].clone()).collect::<Vec<_>>(),
        [8, 5]
    );

    let lab = Lab::empty();
    lab.mock.world().ibm.billed = Some(4);
    assert_eq!(lab.solved(&line)["usage"]["qpu_seconds"], 8.0);
    lab.ok(&line);
    assert_eq!(lab.jobs(), 2, "four were planned, and a second run adds none");
}

#[test]
fn a_job_without_a_result_is_sent_again_by_the_next_run_and_counts_against_the_cap() {
    let lab = Lab::empty();
    let line = |cap: u32| Vendor::Ionq.solve(&format!("--rounds 2 --circuits 1 --max-cost {cap} --yes"));
    lab.mock.world().polls = usize::MAX;
    let child = lab.spawn(&line(60));
    lab.mock.wait_until(|world| world.calls("GET /job-1") > 0);
    lab.ok("cancel run/round-0001/job-1.json");
    assert!(
        String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap().contains("same command again")
    );
    lab.mock.world().polls = 0;

    lab.fails(&line(40), 2, &["$51.58", "--max-cost"]);
    assert_eq!(lab.jobs(), 1);
    let said = lab.ok(&line(60)).stderr;
    assert!(said.contains("a new job takes its place") && said.contains("ends before round 2"), "{said}");
    assert_eq!(lab.jobs(), 2);
    assert_eq!(lab.solved(&line(80))["rounds"].as_array().unwrap().len(), 2);
    assert_eq!(lab.jobs(), 3);
}

#[test]
fn a_resumed_run_keeps_its_calibration_and_its_options() {
    let (lab, line) = (Lab::empty(), Vendor::Ibm.solve("--rounds 1 --circuits 1 --yes"));
    lab.mock.inject("GET /results", 1, Fault::Instead(Response::new(403, "")));
    lab.run(&line, 1);
    lab.mock.world().ibm.broken = Some([0, 1]);
    lab.fails(&format!("{line} --decoupling"), 2, &["another value"]);
    lab.ok(&line);
    assert_eq!(lab.jobs(), 1);
}

/// The program is killed at each of its calls in turn, once the service has acted and before it has answered. A call
/// that changes something is also cut off before the service has acted.
fn survives_a_kill_at_every_call(vendor: Vendor) {
    let (whole, line) = (Lab::empty(), vendor.solve("--rounds 2 --circuits 2 --yes"));
    let expected = essence(&whole.solved(&line));
    assert_eq!(whole.jobs(), if vendor == Vendor::Ibm { 2 } else { 4 });
    let mut cases = Vec::new();
    for (place, call) in whole.mock.world().log.iter().enumerate() {
        cases.push((place, Fault::Hang));
        if call.line.starts_with("POST") && !call.line.ends_with("/token") {
            cases.push((place, Fault::Ignore));
        }
    }
    let survives = |(place, fault): &(usize, Fault)| {
        let lab = Lab::empty();
        lab.mock.world().fault_at = Some((*place, fault.clone()));
        let mut child = lab.spawn(&line);
        lab.mock.wait_until(|world| world.fault_at.is_none());
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(essence(&lab.solved(&line)), expected, "{fault:?} at call {place}");
        assert_eq!(lab.paid_circuits(), whole.paid_circuits(), "{fault:?} at call {place}");
    };
    // Most of the time goes to watching for jobs that were never created.
    std::thread::scope(|scope| {
        for some in cases.chunks(6) {
            scope.spawn(move || {
                for case in some {
                    survives(case);
                }
            });
        }
    });
}

#[test]
fn a_run_at_ibm_survives_a_kill_at_every_call() {
    survives_a_kill_at_every_call(Vendor::Ibm);
}

#[test]
fn a_run_at_ionq_survives_a_kill_at_every_call() {
    survives_a_kill_at_every_call(Vendor::Ionq);
}

/// Each file appears whole, so a kill between two calls leaves the journal without its last few files.
#[test]
fn a_run_survives_a_kill_between_any_two_files() {
    for vendor in VENDORS {
        let (lab, line) = (Lab::empty(), vendor.solve("--rounds 1 --circuits 1 --yes"));
        let expected = essence(&lab.solved(&line));
        let folder = lab.sandbox.path("run/round-0001");
        let mut names =
            fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let result = names.find(|name| name.contains(".result-")).unwrap();
        let newest_first = ["outcome.json", "reply.json", &result];
        for lost in 1..=newest_first.len() {
            for name in &newest_first[..lost] {
                fs::remove_file(folder.join(name)).unwrap();
            }
            assert_eq!((essence(&lab.solved(&line)), lab.jobs()), (expected.clone(), 1));
        }
    }
}
