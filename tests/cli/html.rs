//! The HTML reports. `checks/browser.py` also opens them in a browser.

use crate::support::Sandbox;

/// Nothing is loaded from elsewhere, and nothing runs.
#[track_caller]
fn assert_inert(page: &str) {
    assert!(["<script", "<link", "<img", " src=", " href="].iter().all(|markup| !page.contains(markup)));
    assert_eq!(page.matches("<svg").count(), page.matches("</svg>").count());
}

#[test]
fn a_device_run_has_its_verdict_first_and_every_picture() {
    let sandbox = Sandbox::new();
    let summary = sandbox.ok("examples/problems/graph.txt --problem max-bisection --start 110100101010 --target ibm_miami --html out.html --report run.json").stdout;
    let page = sandbox.read("out.html");
    assert_inert(&page);
    let verdict = &page[..page.find("<section>").unwrap()];
    let noisy = summary.lines().find_map(|line| line.strip_prefix("Noisy shots")?.split_whitespace().next());
    assert!(verdict.contains("The seed scores 75") && verdict.contains("should survive on ibm_miami"));
    assert!(verdict.contains(&format!("with noise {}", noisy.unwrap())));
    assert_eq!(
        (page.matches("<svg").count(), page.matches("<pre>").count()),
        (page.matches("<h2>").count() - 2, 1)
    );
    assert!(verdict.contains("The goal is") && verdict.contains("times the better control"));
    for heading in ["Against the controls", "What the shots hold", "The tuning landscape", "The qubits used"]
    {
        assert!(page.contains(heading), "{heading}");
    }
    assert!(page.contains("\nlocal search\n") && page.contains("\nworst\n"));

    sandbox.ok("simulate run.json --shots 200 --counts counts.json");
    sandbox.ok("decode run.json counts.json --html shots.html");
    let measured = sandbox.read("shots.html");
    assert!(measured.contains("200 shots: 200 feasible") && measured.contains("\nmeasured\n"));
    assert!(!page.contains("\nmeasured\n"));
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write("names.txt", "<script> </svg> 3\n</svg> a&b 2\na&b <img> 1\n<img> <script> 4\n");
    sandbox.ok("names.txt --format edgelist --start 0000 --layers 1 --html out.html --report run.json");
    sandbox.ok("simulate run.json --shots 50 --counts counts.json");
    sandbox.ok("decode run.json counts.json --html shots.html");
    for page in [sandbox.read("out.html"), sandbox.read("shots.html")] {
        assert_inert(&page);
        assert!(page.contains("&lt;script&gt;") && page.contains("a&amp;b"));
    }
}

#[test]
fn every_kind_of_answer_gets_a_page() {
    let sandbox = Sandbox::new();
    let problems = [
        ("cities.tsp --qubits 6", "The tour is dark"),
        ("conflicts.col --problem independent-set", "Orange vertices are chosen"),
        ("knapsack.txt --problem knapsack --qubits 8", "objective with penalty"),
        ("prices.csv --budget 1 --qubits 6", "long {"),
        ("graph.txt --algorithm qaoa --qubits 6", "first state"),
    ];
    for (line, expected) in problems {
        sandbox.ok(&format!("examples/problems/{line} --layers 1 --html out.html"));
        assert!(sandbox.read("out.html").contains(expected), "{line}");
    }
}

#[test]
fn a_comparison_gets_a_table_and_a_chart() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "compare examples/problems/graph.txt --algorithm cbqoa,qaoa --layers 1 --qubits 6 --html out.html",
    );
    let page = sandbox.read("out.html");
    assert_inert(&page);
    assert!(page.contains("<td>qaoa</td>") && page.contains("<svg"));
}
