//! Whatever goes wrong, there is at most one job, and it is not lost.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use super::mock::{Fault, Response};
use super::{Lab, VENDORS, Vendor};

const CREATE: &str = "POST /jobs";

fn status(code: u16) -> Response {
    Response::new(code, "<html>Trouble</html>")
}

#[test]
fn a_job_whose_reply_is_lost_is_found_by_its_tag() {
    let replaced = [
        status(500),
        status(504),
        status(408),
        status(409),
        status(200),
        status(303),
        Response::json(200, json!({})),
    ];
    let faults = replaced.map(Fault::After).into_iter().chain([0, 20, usize::MAX].map(Fault::Cut));
    for (fault, vendor) in faults.flat_map(|fault| VENDORS.map(|vendor| (fault.clone(), vendor))) {
        let lab = Lab::new();
        lab.mock.inject(CREATE, 1, fault.clone());
        assert!(lab.ok(vendor.submit()).stderr.contains("found by its tag"), "{fault:?}");
        assert_eq!(lab.mock.world().calls(CREATE), 1);
        lab.assert_one_job();
    }
}

#[test]
fn a_time_out_does_not_repeat_the_request() {
    let mut lab = Lab::new();
    lab.set("CBQOA_TIMEOUT", "0.1");
    lab.mock.inject(CREATE, 1, Fault::Hang);
    assert!(lab.ok(Vendor::Ionq.submit()).stderr.contains("CBQOA_TIMEOUT"));
    lab.assert_one_job();
}

#[test]
fn a_request_that_came_to_nothing_is_sent_again_by_the_next_run_only() {
    for (vendor, fault) in [(Vendor::Ibm, Fault::Instead(status(503))), (Vendor::Ionq, Fault::Drop)] {
        let lab = Lab::new();
        lab.mock.inject(CREATE, 1, fault);
        lab.fails(vendor.submit(), 1, &["Run the same command again"]);
        let tag = lab.sandbox.json("job.json")["tag"].clone();
        lab.fails("results job.json", 1, &["no job with the tag"]);
        lab.fails(&vendor.submit().replace("--yes", ""), 2, &["--yes"]);
        assert_eq!(lab.mock.world().calls(CREATE), 1);
        lab.ok(vendor.submit());
        lab.assert_one_job();
        assert_eq!(lab.sandbox.json("job.json")["tag"], tag);
    }
}

#[test]
fn a_job_that_is_listed_late_is_waited_for() {
    let mut lab = Lab::new();
    lab.set("CBQOA_RETRY_DELAY", "0.02");
    lab.mock.world().lag = 2;
    lab.mock.inject(CREATE, 1, Fault::Cut(0));
    lab.ok(Vendor::Ionq.submit());
    lab.assert_one_job();
}

#[test]
fn nothing_is_sent_while_the_list_cannot_be_read() {
    let broken = |vendor| match vendor {
        Vendor::Ibm => json!({"jobs": [{"id": "whose"}], "count": 1}),
        Vendor::Ionq => json!({"jobs": [], "next": "for ever"}),
    };
    for vendor in VENDORS {
        for list in
            [status(500), status(200), Response::json(200, json!({})), Response::json(200, broken(vendor))]
        {
            let lab = Lab::new();
            lab.mock.inject(CREATE, 1, Fault::Cut(0));
            lab.mock.inject("GET /jobs", 100, Fault::Instead(list));
            for _ in 0..2 {
                lab.fails(vendor.submit(), 1, &["may exist", "Keep job.json"]);
            }
            lab.mock.heal();
            lab.assert_one_job();
        }
    }
}

#[test]
fn nothing_is_sent_again_to_another_account() {
    let mut lab = Lab::new();
    lab.mock.inject(CREATE, 1, Fault::Instead(status(500)));
    lab.run(Vendor::Ionq.submit(), 1);
    let other = super::Mock::start();
    lab.set("IONQ_API_URL", &format!("{}/v0.4", other.url));
    lab.fails(Vendor::Ionq.submit(), 1, &["not the one that it was sent with"]);
    assert_eq!(other.world().calls(CREATE), 0);
}

#[test]
fn a_kill_between_request_and_reply_loses_nothing() {
    for vendor in VENDORS {
        let lab = Lab::new();
        lab.mock.inject(CREATE, 1, Fault::Hang);
        let mut child = lab.spawn(vendor.submit());
        lab.mock.wait_until(|world| world.jobs.len() == 1);
        child.kill().unwrap();
        child.wait().unwrap();
        let on_disk = lab.sandbox.json("job.json");
        assert!(on_disk["id"].is_null());
        assert!(lab.mock.world().jobs[0].request.to_string().contains(on_disk["tag"].as_str().unwrap()));
        assert!(lab.ok(vendor.submit()).stderr.contains("resumed"));
        lab.assert_one_job();
    }
}

#[test]
fn a_kill_long_after_the_request_left_still_gets_the_full_wait() {
    let mut lab = Lab::new();
    lab.set("CBQOA_RETRY_DELAY", "0.02");
    lab.mock.world().lag = 4;
    lab.mock.inject(CREATE, 1, Fault::Hang);
    let mut child = lab.spawn(Vendor::Ionq.submit());
    lab.mock.wait_until(|world| world.jobs.len() == 1);
    child.kill().unwrap();
    child.wait().unwrap();
    let mut on_disk = lab.sandbox.json("job.json");
    on_disk["sent"] = "2001-01-01T00:00:00Z".into();
    lab.sandbox.write("job.json", on_disk.to_string());
    lab.ok(Vendor::Ionq.submit());
    lab.assert_one_job();
}

#[test]
fn a_result_that_cannot_be_decoded_gives_way_to_another_form() {
    let lab = Lab::new();
    lab.ok(Vendor::Ionq.submit());
    let link = |form| json!({"url": format!("/v0.4/jobs/job-1/results/{form}")});
    let job = json!({"id": "job-1", "status": "completed",
                     "results": {"histogram": link("histogram"), "probabilities": link("probabilities")}});
    lab.ok("status job.json --wait");
    lab.mock.inject("GET /job-1", 2, Fault::Instead(Response::json(200, job)));
    lab.mock.inject("GET /histogram", 1, Fault::Instead(Response::json(200, json!({"shots": []}))));
    lab.assert_one_job();
    assert_eq!(lab.mock.world().calls("GET /histogram"), 1);
}

#[test]
fn a_second_submit_waits_for_the_first() {
    for vendor in VENDORS {
        let lab = Lab::new();
        lab.mock.world().stalled = true;
        lab.mock.inject(CREATE, 1, Fault::Stall);
        let mut first = lab.spawn(vendor.submit());
        lab.mock.wait_until(|world| world.calls(CREATE) == 1);
        let mut second = lab.spawn(vendor.submit());
        let mut said = BufReader::new(second.stderr.take().unwrap()).lines();
        assert!(said.next().unwrap().unwrap().contains("another command is submitting"));
        lab.mock.heal();
        assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
        lab.assert_one_job();
    }
}

#[test]
fn submits_that_start_together_make_one_job() {
    let lab = Lab::new();
    lab.mock.world().stalled = true;
    lab.mock.inject("GET /estimate", 4, Fault::Stall);
    let children = [(); 4].map(|()| lab.spawn(Vendor::Ionq.submit()));
    lab.mock.wait_until(|world| world.calls("GET /estimate") == 4);
    lab.mock.heal();
    for child in children {
        assert_eq!(child.wait_with_output().unwrap().stdout, b"job-1\n");
    }
    lab.assert_one_job();
}

#[cfg(unix)]
#[test]
fn an_interrupted_wait_leaves_the_job_retrievable() {
    let lab = Lab::new();
    lab.mock.world().polls = usize::MAX;
    let child = lab.spawn(&format!("{} --wait", Vendor::Ibm.submit()));
    lab.mock.wait_until(|world| world.calls("GET /job-1") >= 2);
    let interrupt = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cbqoa-compile results job.json"));
    lab.mock.world().jobs[0].polls = 0;
    lab.assert_one_job();
}

#[test]
fn a_refused_request_leaves_no_doubt() {
    for vendor in VENDORS {
        for (refusal, cause) in [
            (status(401), "check the"),
            (status(429), "try again later"),
            (status(429).with("Retry-After", "86400"), "pause of 86400 s"),
            (Response::json(400, json!({"error": {"message": "No\x1b[2J."}})), "No\\u{1b}[2J"),
        ] {
            let lab = Lab::new();
            lab.mock.inject(CREATE, 100, Fault::Instead(refusal));
            lab.fails(vendor.submit(), 1, &["no job was created", cause]);
            assert!(lab.sandbox.json("job.json")["sent"].is_null());
            lab.mock.heal();
            lab.ok(vendor.submit());
            lab.assert_one_job();
        }
    }
}

#[test]
fn a_false_refusal_does_not_double_the_job() {
    let lab = Lab::new();
    lab.mock.inject(CREATE, 1, Fault::After(status(403)));
    lab.run(Vendor::Ionq.submit(), 1);
    assert!(lab.ok(Vendor::Ionq.submit()).stderr.contains("resumed"));
    lab.assert_one_job();
}

#[test]
fn a_rate_limit_is_waited_out() {
    for fault in [Fault::Instead, Fault::After] {
        let lab = Lab::new();
        lab.mock.inject(CREATE, 1, fault(status(429)));
        lab.mock.inject("GET /job-1", 1, Fault::Instead(status(429).with("Retry-After", "0")));
        lab.ok(Vendor::Ibm.submit());
        lab.assert_one_job();
    }
    let lab = Lab::new();
    lab.mock.inject("GET /backends", 1, Fault::Instead(status(429).with("Retry-After", "1")));
    assert!(lab.ok("backends").stderr.contains("answered 429; trying again in 1 s"));
}

#[test]
fn tokens_are_kept_and_renewed() {
    let lab = Lab::new();
    lab.mock.inject(CREATE, 1, Fault::Instead(status(401)));
    lab.mock.inject("POST /token", 2, Fault::Instead(status(503)));
    lab.ok(Vendor::Ibm.submit());
    assert_eq!(lab.mock.world().ibm.tokens, 2);
    lab.mock.world().ibm.short_lived_tokens = true;
    lab.assert_one_job();
    assert_eq!(lab.mock.world().ibm.tokens, 4, "one for the state and one for the result");
}

#[test]
fn reads_are_retried_and_then_given_up() {
    for vendor in VENDORS {
        let lab = Lab::new();
        lab.ok(vendor.submit());
        lab.mock.inject("GET /job-1", 6, Fault::Instead(status(502)));
        lab.fails("status job.json", 1, &["answered 502", "try again later"]);
        lab.mock.inject("GET /job-1", 1, Fault::Instead(status(200)));
        lab.fails("status job.json", 1, &["not JSON", "Trouble"]);
        for fault in
            [Fault::Drop, Fault::Cut(usize::MAX), Fault::Instead(status(503)), Fault::Instead(status(524))]
        {
            lab.mock.inject("GET /job-1", 1, fault);
        }
        lab.assert_one_job();
    }
}

#[test]
fn a_bad_result_is_saved_and_fetched_again() {
    for (vendor, call) in [(Vendor::Ibm, "GET /results"), (Vendor::Ionq, "GET /probabilities")] {
        let lab = Lab::new();
        lab.ok(vendor.submit());
        lab.sandbox.write("counts.json", "older");
        for (reply, cause) in [
            (Response::new(204, ""), "result is empty"),
            (Response::json(200, json!({"results": []})), "list of results is empty"),
            (status(200), "the reply is saved here"),
        ] {
            lab.mock.inject(call, 1, Fault::Instead(reply));
            lab.fails("results job.json --counts counts.json", 1, &[cause]);
        }
        assert_eq!(lab.sandbox.read(&lab.replies()[0]), "<html>Trouble</html>");
        assert_eq!(lab.sandbox.read("counts.json"), "older");
        lab.assert_one_job();
    }
}

#[test]
fn a_failed_job_gives_its_reason_and_a_way_out() {
    let failure =
        |key: &str| json!({"status": "failed", "failure": {"code": "TooManyGates", key: "Too long."}});
    for (vendor, state, causes) in [
        (
            Vendor::Ibm,
            json!({"state": {"status": "FAILED", "reason": "No edge.", "reasonCode": "1517"}}),
            ["No edge", "--save"],
        ),
        (
            Vendor::Ibm,
            json!({"state": {"status": "Cancelled", "reason_code": 1305}}),
            ["failed", "--max-seconds"],
        ),
        (Vendor::Ibm, json!({"status": "Cancelled - Ran too long"}), ["failed", "--max-seconds"]),
        (
            Vendor::Ibm,
            json!({"state": {"status": "Failed", "reason_code": 1519}}),
            ["failed", "--twirling measure"],
        ),
        (Vendor::Ionq, failure("message"), ["Too long (TooManyGates)", "--max-two-qubit-gates"]),
        (Vendor::Ionq, failure("error"), ["Too long (TooManyGates)", "--max-two-qubit-gates"]),
    ] {
        let lab = Lab::new();
        lab.ok(vendor.submit());
        lab.mock.inject("GET /job-1", 2, Fault::Instead(Response::json(200, state)));
        lab.fails("results job.json --wait", 1, &causes);
        assert!(lab.ok("status job.json").stdout.contains(causes[0]));
    }
}

#[test]
fn a_reply_has_a_size_limit_even_when_packed() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&vec![b' '; 17 << 20]).unwrap();
    let lab = Lab::empty();
    lab.mock.inject(
        "GET /backends",
        1,
        Fault::Instead(Response::new(200, packer.finish().unwrap()).with("Content-Encoding", "gzip")),
    );
    lab.fails("backends --provider ionq", 1, &["larger than the limit of 16 MiB"]);
}
