//! What is refused before any money is spent, and where keys never go.

use serde_json::{Value, json};

use super::mock::{Fault, Mock, Response, ibm, ionq};
use super::{ANSATZ, Lab, VENDORS, Vendor};

#[test]
fn a_paid_device_needs_consent_and_shows_its_cost_first() {
    let lab = Lab::new();
    lab.fails(
        &Vendor::Ibm.submit().replace("--yes", ""),
        2,
        &["--yes", "1233 shots on ibm_ladder", "capped at 60 s"],
    );
    let gates = lab.sandbox.json("ionq.json")["circuit"]["two_qubit_gates"].as_f64().unwrap();
    let price = format!("{:.2} usd", 1e-3 * 1233.0 * gates);
    lab.fails(&Vendor::Ionq.submit().replace("--yes", ""), 2, &["--yes", &price]);
    let twice = format!("{:.2} usd", 2e-3 * 1233.0 * gates);
    lab.fails(
        &Vendor::Ionq.submit().replace("--yes", "").replace("native.json", "ionq.qasm --recompile"),
        2,
        &[&twice],
    );
    lab.fails(&format!("{} --max-cost 1", Vendor::Ionq.submit()), 1, &["nothing was sent", &price]);
    lab.mock.inject("GET /estimate", 1, Fault::Instead(Response::new(404, "")));
    lab.fails(
        &format!("{} --max-cost 1e9", Vendor::Ionq.submit()),
        1,
        &["nothing was sent", "cost of this job is unknown"],
    );
    assert_eq!((lab.jobs(), lab.sandbox.path("job.json").exists()), (0, false));
    lab.ok(&format!("{} --max-cost 1e9", Vendor::Ionq.submit()));
}

#[test]
fn a_dry_run_prints_the_request_and_sends_nothing() {
    for vendor in VENDORS {
        let mut lab = Lab::new();
        let dry = lab.ok(&format!("{} --dry-run", vendor.submit()));
        assert!(dry.stderr.contains(&format!("POST {}", lab.mock.url)) && dry.stderr.contains("<hidden>"));
        assert!(lab.mock.world().log.is_empty() && !lab.sandbox.path("job.json").exists());
        lab.ok(vendor.submit());
        let [mut printed, mut sent]: [Value; 2] =
            [serde_json::from_str(&dry.stdout).unwrap(), lab.mock.world().jobs[0].request.clone()];
        for key in ["tags", "name"] {
            (printed[key], sent[key]) = (Value::Null, Value::Null);
        }
        assert_eq!(printed, sent);
        lab.set("QISKIT_IBM_TOKEN", "");
        lab.set("IONQ_API_KEY", "");
        lab.ok(&format!("{} --dry-run", vendor.submit()));
    }
}

#[test]
fn what_cannot_work_is_refused_without_a_call() {
    let lab = Lab::new();
    lab.sandbox.write("edited.qasm", lab.sandbox.read("ibm.qasm").replacen("rz(", "rz(1", 1));
    lab.ok(&format!("{ANSATZ} --qasm generic.qasm --report generic.json"));
    for (line, cause) in [
        ("ibm.json edited.qasm", "not the report's circuit"),
        ("ibm.json ionq.qasm", "not the report's circuit"),
        ("generic.json generic.qasm", "--backend"),
        ("generic.json generic.qasm --backend ibm_ladder", "which IBM cannot run"),
        ("ibm.json ibm.qasm --backend simulator", "--target ionq"),
        ("ibm.json ibm.qasm --backend ladder", "--provider"),
        ("ibm.json ibm.qasm --backend .. --provider ibm", "no name of a backend"),
        ("ionq.json native.json --max-cost nan", "--max-cost must be a number"),
        ("ibm.json ibm.qasm --debias", "is for IonQ"),
        ("ibm.json ibm.qasm --shots 10000001", "at most"),
        ("ibm.json ibm.qasm --shots 0", "--shots"),
        ("ibm.json ibm.qasm --program executor --decoupling", "no dynamical decoupling"),
        ("ibm.json ibm.qasm --program executor --twirling", "no option for twirling"),
        ("ibm.json ibm.qasm --recompile", "is for IonQ"),
        ("ionq.json native.json --twirling", "is for IBM"),
        ("ionq.json native.json --recompile", "--qasm"),
        ("ibm.json ibm.qasm --json", "--wait"),
        ("ibm.json ibm.qasm --wait --counts job.json", "named twice"),
        ("ionq.json native.json --debias", "no debiasing"),
        ("ionq.json native.json --backend qpu.forte-1 --debias --shots 499", "at least 500"),
        ("ionq.json native.json --backend qpu.forte-1 --noise forte-1", "simulator only"),
    ] {
        lab.fails(&format!("submit {line} --job job.json --yes"), 2, &[cause]);
    }
    lab.fails("submit ibm.json ibm.qasm --yes --job nowhere/job.json", 1, &["cannot be written"]);
    lab.fails("status job.json", 2, &["no such file"]);
    lab.fails("results ibm.json", 2, &["not a job file"]);
    assert!(lab.mock.world().log.is_empty());
}

#[test]
fn the_device_is_checked_as_it_is_now() {
    let lab = Lab::new();
    let used = lab.sandbox.json("ibm.json")["circuit"]["layout"]["edges"][0].clone();
    lab.mock.world().ibm.broken = Some(serde_json::from_value(used).unwrap());
    lab.fails(Vendor::Ibm.submit(), 2, &["broken", "--save ibm_ladder.json"]);
    lab.mock.world().ibm.broken = None;
    lab.mock.inject(
        "GET /configuration",
        1,
        Fault::Instead(Response::json(200, json!({"coupling_map": [[0, 1]]}))),
    );
    lab.fails(Vendor::Ibm.submit(), 2, &["does not couple"]);
    for (backend, status, cause) in [
        ("qpu.aria-1", 2, "retired"),
        ("qpu.older", 2, "no gate `zz`"),
        ("qpu.tiny", 2, "has 2 qubits"),
        ("qpu.none", 1, "404"),
    ] {
        lab.fails(&Vendor::Ionq.submit().replace("qpu.forte-1", backend), status, &[cause]);
    }
    lab.fails("submit ionq.json native.json --job job.json --noise forte", 2, &["it has aria-1, forte-1"]);
    assert_eq!(lab.jobs(), 0);
    lab.mock.world().ibm.paused = true;
    assert!(lab.ok(Vendor::Ibm.submit()).stderr.contains("not running jobs now"));
}

#[test]
fn a_job_file_is_resumed_and_never_overwritten() {
    let lab = Lab::new();
    let submit = Vendor::Ibm.submit();
    lab.ok(submit);
    let before = lab.sandbox.read("job.json");
    assert_eq!(lab.ok(&submit.replace("--yes", "")).stdout, "job-1\n");
    lab.fails(&submit.replace("1233", "1234"), 2, &["another number of shots"]);
    lab.fails(&format!("{submit} --decoupling"), 2, &["another set of options"]);
    lab.fails(Vendor::Ionq.submit(), 2, &["another circuit"]);
    lab.fails(&submit.replace("job.json", "ladder.json"), 2, &["not a job file"]);
    lab.fails("results job.json --counts job.json", 2, &["named twice"]);
    assert_eq!(lab.sandbox.read("job.json"), before);
    lab.assert_one_job();
}

#[test]
fn keys_follow_no_redirect_and_no_link() {
    let (lab, other) = (Lab::new(), Mock::start());
    for call in ["POST /token", "GET /api/v1/backends", "GET /v0.4/backends"] {
        lab.mock.inject(call, 1, Fault::Instead(Response::new(307, "").with("Location", &other.url)));
        lab.fails("backends", 1, &["redirects are not followed"]);
    }
    lab.ok(Vendor::Ionq.submit());
    lab.mock.world().ionq.link_host = other.url.clone();
    lab.fails("results job.json", 1, &["link was not followed"]);
    lab.mock.world().ionq.link_host = lab.mock.url.clone();
    lab.assert_one_job();
    assert!(other.world().log.is_empty());
}

#[test]
fn keys_that_a_service_repeats_are_hidden() {
    let mut lab = Lab::new();
    let echo = format!("{} {} {}-1", ibm::KEY, ibm::KEY.replace('/', "\\/"), ibm::TOKEN);
    lab.mock.inject("GET /backends", 1, Fault::Instead(Response::new(403, echo)));
    lab.fails("backends --provider ibm", 1, &["<hidden> <hidden> <hidden>"]);
    lab.mock.inject(
        "POST /token",
        1,
        Fault::Instead(Response::new(200, format!("{{\"access_token\": \"{}", ibm::TOKEN))),
    );
    lab.fails("backends --provider ibm", 1, &["access_token"]);
    lab.ok(Vendor::Ionq.submit());
    lab.mock.inject("GET /probabilities", 1, Fault::Instead(Response::new(200, ionq::KEY)));
    lab.fails("results job.json", 1, &["cannot be decoded"]);
    lab.set("IONQ_API_KEY", "a-secret");
    lab.fails("status job.json", 1, &["apiKey <hidden> is not valid", "IONQ_API_KEY"]);
    lab.set("IONQ_API_KEY", "");
    lab.fails("status job.json", 2, &["no IonQ key"]);
}

#[test]
fn only_https_goes_through_the_proxy() {
    let (mut lab, proxy) = (Lab::empty(), Mock::start());
    for name in ["HTTPS_PROXY", "HTTP_PROXY", "ALL_PROXY"] {
        lab.set(name, &proxy.url.replace("://", "://me:proxy-secret@"));
    }
    lab.ok("backends");
    assert!(proxy.world().log.is_empty());
    let host = lab.mock.url.replace("http://", "");
    lab.set("IONQ_API_URL", &format!("https://{host}/v0.4"));
    lab.fails("backends --provider ionq", 1, &["proxy"]);
    let tunnel = proxy.world().log[0].clone();
    assert_eq!(
        (tunnel.line.as_str(), tunnel.header("authorization")),
        (format!("CONNECT {host}").as_str(), "")
    );
}
