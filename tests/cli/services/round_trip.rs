//! From a problem file to its optimum, on both services and in every encoding.

use std::fs;

use serde_json::{Value, json};

use super::mock::{Fault, ibm, ionq};
use super::{ANSATZ, Lab, VENDORS, Vendor, assert_solved};
use crate::support::{project, snapshot};

#[test]
fn ibm_returns_the_optimum_in_every_encoding() {
    for (options, encoded, mark) in
        [("", false, "samples"), ("", true, "BitArray"), ("--program executor", false, "dtype")]
    {
        let lab = Lab::new();
        lab.mock.world().ibm.qiskit_encoded = encoded;
        assert_eq!(lab.ok(&format!("{} {options}", Vendor::Ibm.submit())).stdout, "job-1\n");
        lab.assert_one_job();
        let reply = &lab.replies()[0];
        assert!(lab.sandbox.read(reply).contains(mark));
        assert_solved(&lab.ok(&format!("decode ibm.json {reply} --json")).stdout);
    }
}

#[test]
fn ionq_returns_the_optimum_in_every_encoding() {
    for (circuit, kind) in [("native.json", "ionq.circuit.v1"), ("ionq.qasm --recompile", "ionq.qasm3.v1")] {
        let lab = Lab::new();
        lab.ok(&format!("submit ionq.json {circuit} --shots 1233 --job job.json"));
        assert_eq!(lab.mock.world().jobs[0].request["type"], kind);
        for form in 0..ionq::FORMS.len() {
            lab.mock.world().ionq.form = form;
            lab.assert_one_job();
            let reply = &lab.replies()[0];
            assert_solved(&lab.ok(&format!("decode ionq.json {reply} --shots 1233 --json")).stdout);
            assert_solved(&lab.ok(&format!("decode job.json {reply} --json")).stdout);
            fs::remove_file(lab.sandbox.path(reply)).unwrap();
        }
    }
}

#[test]
fn every_kind_of_circuit_file_runs() {
    for (compile, submit) in [
        ("--target ladder.json --fractional", "--yes"),
        ("--target ladder.json --parametric", "--yes"),
        ("--target ladder.json --fractional", "--yes --decoupling --twirling measure"),
        ("--target ionq --parametric", ""),
        ("--target ionq --parametric", "--recompile"),
        ("--qasm-version 2", "--backend simulator --recompile"),
        ("--qasm-version 2", "--backend simulator"),
        ("", "--backend simulator"),
    ] {
        let lab = Lab::new();
        lab.ok(&format!("{ANSATZ} {compile} --qasm c.qasm --report r.json"));
        lab.sandbox.write("c.qasm", format!("\u{feff}{}", lab.sandbox.read("c.qasm").replace('\n', "\r\n")));
        assert_solved(
            &lab.ok(&format!("submit r.json c.qasm --shots 1233 --job job.json --wait --json {submit}"))
                .stdout,
        );
    }
}

#[test]
fn ionq_is_sent_native_gates_whatever_the_file() {
    let lab = Lab::new();
    let submit = "submit ionq.json ionq.qasm --noise forte-1 --shots 1233 --wait --json";
    assert_solved(&lab.ok(&format!("{submit} --job job.json")).stdout);
    assert_eq!(lab.mock.world().jobs[0].request["input"]["gateset"], "native");
    lab.fails(
        &format!("{submit} --job other.json --recompile"),
        1,
        &["drop --recompile", "cannot be applied"],
    );
}

#[test]
fn only_the_ideal_simulators_probabilities_are_no_measurements() {
    for (options, exact) in [("", true), ("--noise forte-1", false), ("--backend qpu.forte-1 --yes", false)] {
        let said =
            Lab::new().ok(&format!("submit ionq.json native.json --job job.json --wait --json {options}"));
        assert_eq!(said.json()["from_probabilities"], exact, "{options}");
    }
}

#[test]
fn only_the_twirling_of_gates_clashes_with_fractional_ones() {
    let lab = Lab::new();
    lab.ok(&format!("{ANSATZ} --target ladder.json --fractional --qasm c.qasm --report r.json"));
    lab.fails("submit r.json c.qasm --job job.json --yes --twirling", 2, &["--twirling measure"]);
    lab.ok(&format!("{} --twirling", Vendor::Ibm.submit()));
    let options = lab.mock.world().jobs[0].request["params"]["options"].clone();
    assert_eq!(options, json!({"twirling": {"enable_gates": true, "enable_measure": true}}));
    lab.assert_one_job();
}

#[test]
fn a_mock_device_is_listed_and_needs_neither_consent_nor_the_real_one() {
    let lab = Lab::new();
    lab.mock.world().ibm.only_mocks = true;
    assert!(lab.ok("backends --provider ibm").stdout.contains("mock_ladder"));
    lab.mock.inject("POST /jobs", 1, Fault::Cut(0));
    let said = lab.ok("submit ibm.json ibm.qasm --backend mock_ladder --shots 1233 --job job.json").stderr;
    assert!(said.contains("random bits") && !said.contains("may be poor"), "{said}");
    lab.assert_one_job();
}

#[test]
fn options_reach_the_request() {
    let lab = Lab::new();
    lab.ok("submit ibm.json ibm.qasm --job a.json --yes");
    lab.ok("submit ibm.json ibm.qasm --job b.json --yes --max-seconds 7 --decoupling xpxm --twirling gates");
    lab.ok("submit ionq.json native.json --job c.json --noise forte-1 --noise-seed 7");
    lab.ok("submit ionq.json native.json --job d.json --backend qpu.forte-1 --yes");
    lab.ok("submit ionq.json native.json --job e.json --backend qpu.forte-1 --yes --debias");
    let sent: Vec<Value> = lab.mock.world().jobs.iter().map(|job| job.request.clone()).collect();
    assert_eq!(sent[0]["params"]["pubs"], json!([[lab.sandbox.read("ibm.qasm"), null, 1000]]));
    assert_eq!([&sent[0]["cost"], &sent[1]["cost"]], [60, 7]);
    assert_eq!(
        sent[1]["params"]["options"],
        json!({"dynamical_decoupling": {"enable": true, "sequence_type": "XpXm"},
               "twirling": {"enable_gates": true, "enable_measure": false}})
    );
    assert_ne!(sent[0]["tags"], sent[1]["tags"]);
    assert_eq!(sent[2]["noise"], json!({"model": "forte-1", "seed": 7}));
    assert_eq!(
        [2, 3, 4].map(|i| sent[i]["settings"]["error_mitigation"]["debiasing"].as_bool()),
        [false, false, true].map(Some)
    );
}

#[test]
fn a_job_can_be_watched_and_fetched_from_its_file_alone() {
    for vendor in VENDORS {
        let lab = Lab::new();
        lab.mock.world().polls = 4;
        lab.ok(vendor.submit());
        for name in ["ibm.json", "ionq.json", "formula.wcnf"] {
            fs::remove_file(lab.sandbox.path(name)).unwrap();
        }
        assert!(lab.ok("status job.json").stdout.ends_with("is queued\n"));
        lab.fails("results job.json", 1, &["not finished", "--wait"]);
        let waited = lab.ok("results job.json --wait --counts counts.json");
        assert!(
            ["is queued", "is running", "is completed"].iter().all(|state| waited.stderr.contains(state))
        );
        assert!(waited.stdout.contains("With noise"), "{}", waited.stdout);
        assert_solved(&lab.ok("decode job.json counts.json --json").stdout);
        let status = lab.ok("status job.json --json").json();
        assert_eq!((&status["status"], &status["id"]), (&json!("completed"), &json!("job-1")));
        lab.fails("cancel job.json", 1, &["already completed"]);

        let calls = lab.mock.world().log.len();
        lab.assert_one_job();
        assert_eq!(lab.mock.world().log.len(), calls, "the saved reply is enough");
        assert!(!lab.files().iter().any(|name| name.starts_with('.')), "{:?}", lab.files());
    }
}

#[test]
fn a_cancelled_job_stays_cancelled() {
    for vendor in VENDORS {
        let lab = Lab::new();
        lab.mock.world().polls = 100;
        lab.ok(vendor.submit());
        for _ in 0..2 {
            assert!(lab.ok("cancel job.json").stdout.contains("is cancelled"));
        }
        lab.fails("results job.json --wait", 1, &["was cancelled"]);
        lab.fails(vendor.submit(), 1, &["was cancelled", "new --job"]);
        assert_eq!(lab.jobs(), 1);
    }
}

#[test]
fn backends_lists_what_the_keys_allow() {
    let mut lab = Lab::new();
    snapshot("backends", &lab.ok("backends").stdout);
    let one = lab.ok("backends --backend ibm_ladder --json").json();
    assert_eq!((&one[0]["queued_jobs"], one.get(1)), (&json!(12), None));
    lab.fails("backends --backend ibm_nowhere", 2, &["ibm_ladder, ibm_other"]);
    assert_eq!(lab.sandbox.json("ibm.json")["circuit"]["calibration_date"], "2026-12-20");

    lab.ok("backends --backend qpu.forte-1 --save forte.json");
    assert_eq!(lab.sandbox.json("forte.json")["fidelity"]["2q"]["median"], 0.991);
    lab.ok(&format!("{ANSATZ} --target forte.json --report today.json"));
    let fidelity = |report| lab.sandbox.json(report)["circuit"]["estimated_fidelity"].as_f64().unwrap();
    assert!(fidelity("today.json") < fidelity("ionq.json"));

    lab.set("QISKIT_IBM_TOKEN", "wrong-secret-key");
    assert!(lab.run("backends", 1).stdout.contains("qpu.forte-1"));
    lab.set("QISKIT_IBM_TOKEN", "");
    lab.set("IONQ_API_KEY", "");
    lab.fails("backends", 2, &["no credentials"]);
    assert!(lab.ok("backends --provider ionq").stdout.contains("qpu.forte-1"));
}

#[test]
fn a_saved_account_is_used_and_remembered() {
    let mut lab = Lab::new();
    let account = |key: &str| json!({"channel": "ibm_quantum_platform", "token": key, "instance": ibm::CRN});
    fs::create_dir(lab.sandbox.path(".qiskit")).unwrap();
    let accounts =
        json!({"work": account(ibm::KEY), "default-ibm-quantum-platform": account("wrong-secret-key")});
    lab.sandbox.write(".qiskit/qiskit-ibm.json", accounts.to_string());
    lab.set("QISKIT_IBM_TOKEN", "");
    lab.set("QISKIT_IBM_INSTANCE", "");
    lab.fails(Vendor::Ibm.submit(), 1, &["could not be found", "check the API key"]);
    lab.ok(&format!("{} --account work", Vendor::Ibm.submit()));
    lab.assert_one_job();
}

#[test]
fn a_job_file_of_format_1_still_works() {
    let lab = Lab::new();
    let sample = fs::read_to_string(project("tests/formats/job-1.json")).unwrap();
    lab.ok("submit ionq.json native.json --shots 1233 --job new.json");
    lab.sandbox.write("job.json", &sample);
    lab.assert_one_job();
    lab.sandbox.write("job.json", sample.replacen("\"format\": 1", "\"format\": 2", 1));
    lab.fails("status job.json", 2, &["format 2", "upgrade"]);
}
