//! What a job will cost is known, shown and held to its cap before anything is sent.

use serde_json::json;

use super::mock::{Fault, Response};
use super::{Lab, Vendor};

#[test]
fn ionqs_minimum_price_counts_against_the_cap() {
    let lab = Lab::new();
    let submit = "submit ionq.json native.json --backend qpu.forte-1 --job job.json --yes";
    let refusal = ["nothing was sent", "minimum price of 25.79", "--max-cost 5"];
    lab.fails(&format!("{submit} --shots 10 --max-cost 5"), 1, &refusal);
    lab.fails(&format!("{submit} --shots 500 --debias --max-cost 100"), 1, &["minimum price of 168.20"]);
    lab.fails(
        &format!("{submit} --shots 20000 --max-cost 26"),
        1,
        &["lower --shots", "more than 10000 shots"],
    );
    let as_text =
        json!({"estimated_total_cost": 1, "rate_card": {"rates": [{}, {"job_cost_minimum": "30"}]}});
    lab.mock.inject("GET /estimate", 1, Fault::Instead(Response::json(200, as_text)));
    lab.fails(&format!("{submit} --shots 10 --max-cost 26"), 1, &["minimum price of 30.00"]);
    assert_eq!(lab.jobs(), 0);
    let said = lab.ok(&format!("{submit} --shots 10 --max-cost 25.79")).stderr;
    assert!(said.contains("25.79 usd, IonQ's minimum price"), "{said}");
    assert_eq!(lab.sandbox.json("job.json")["price"], 25.79);
}

#[test]
fn a_spent_allowance_is_told_before_the_question() {
    let lab = Lab::new();
    let unconfirmed = Vendor::Ibm.submit().replace("--yes", "");
    for (usage, words) in [
        (json!({"usage_limit_reached": true}), "allowance of QPU time is spent"),
        (
            json!({"usage_consumed_seconds": 611, "usage_limit_seconds": 600}),
            "allowance of QPU time is spent",
        ),
        (json!({"usage_consumed_seconds": 598, "usage_allocation_seconds": 600}), "has 2 s of QPU time left"),
    ] {
        lab.mock.world().ibm.usage = Some(usage);
        lab.fails(&unconfirmed, 2, &[words, "--yes"]);
    }
    lab.mock.world().ibm.usage = None;
    let said = lab.run(&unconfirmed, 2).stderr;
    assert!(said.contains("600 s left of 600 s") && !said.contains("QPU time left"), "{said}");
    assert_eq!(lab.jobs(), 0);
    // Not every key may read the usage.
    lab.mock.inject("GET /usage", 1, Fault::Instead(Response::new(403, "")));
    assert!(lab.ok(Vendor::Ibm.submit()).stderr.contains("unknown how much QPU time"));
}

#[test]
fn billed_time_follows_the_devices_repetition_delay() {
    let lab = Lab::new();
    let submit = "submit ibm.json ibm.qasm --shots 10000 --max-seconds 20 --job job.json";
    lab.fails(submit, 2, &["about 6 s, capped at 20 s", "--yes"]);
    lab.mock.world().ibm.slow = true;
    lab.fails(&format!("{submit} --yes"), 1, &["nothing was sent", "about 44 s", "raise --max-seconds"]);
    assert_eq!(lab.jobs(), 0);
    lab.ok("backends --backend ibm_ladder --save slow.json");
    assert_eq!(lab.sandbox.json("slow.json")["rep_delay_us"], 4000.0);
}
