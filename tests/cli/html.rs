//! The HTML reports. `checks/browser.py` also opens them in a browser.

use crate::support::Sandbox;

/// Nothing is loaded from elsewhere, and nothing runs.
#[track_caller]
fn assert_inert(page: &str) {
    assert!(["<script", "<link", "<img", " src=", " href="].iter().all(|markup| !page.contains(markup)));
    assert_eq!(page.matches("<svg").count(), page.matches("</svg>").count());
}

/// The part of `page` under a heading.
#[track_caller]
fn section<'a>(page: &'a str, heading: &str) -> &'a str {
    let found = page.split("<section>").find(|part| part.trim_start().starts_with(&format!("<h2>{heading}")));
    found.unwrap_or_else(|| panic!("no section `{heading}`"))
}

/// The two ends of each straight line in a picture of a graph or a chip, with the rest of its element.
fn lines(picture: &str) -> Vec<(&str, [[i32; 2]; 2])> {
    let mut lines = Vec::new();
    for element in picture.lines().filter(|line| line.starts_with("<polyline")) {
        let (style, points) = element.split_once("points=").unwrap();
        let numbers: Vec<i32> = points.split(['"', ',', ' ']).filter_map(|word| word.parse().ok()).collect();
        lines.push((style, [[numbers[0], numbers[1]], [numbers[2], numbers[3]]]));
    }
    lines
}

#[track_caller]
fn assert_on_a_grid(picture: &str) {
    let couplers = lines(picture);
    assert!(couplers.len() > 100 && couplers.iter().all(|(_, [a, b])| a[0] == b[0] || a[1] == b[1]));
}

#[test]
fn a_device_run_has_its_verdict_first_and_every_picture() {
    let sandbox = Sandbox::new();
    sandbox.ok("examples/problems/graph.txt --problem max-bisection --start 110100101010 --target ibm_miami --html out.html --report run.json");
    let page = sandbox.read("out.html");
    assert_inert(&page);
    let verdict = &page[..page.find("<section>").unwrap()];
    let noisy = sandbox.json("run.json")["prediction"]["noisy"]["p_better"].as_f64().unwrap();
    assert!(verdict.contains("The seed scores 75") && verdict.contains("should survive on ibm_miami"));
    assert!(verdict.contains(&format!("with noise {:.1}%", 100.0 * noisy)));
    let places = ["Goal.", "Controls.", "Lift.", "Seed."].map(|label| verdict.find(label).unwrap());
    assert!(places.is_sorted());
    assert!(section(&page, "Against the controls").contains("<svg"));
    assert!(section(&page, "What the shots hold").contains("\nlocal search\n"));
    assert!(section(&page, "The tuning landscape").contains("\nworst\n"));
    assert!(section(&page, "The circuit").contains("<pre>"));
    assert_on_a_grid(section(&page, "The qubits used"));

    sandbox.ok("simulate run.json --shots 200 --counts counts.json");
    sandbox.ok("decode run.json counts.json --html shots.html");
    let measured = sandbox.read("shots.html");
    assert!(measured.contains("200 shots: 200 feasible"));
    for heading in ["Against the controls", "What the shots hold"] {
        assert!(section(&measured, heading).contains("\nmeasured\n"), "{heading}");
    }
    assert!(!page.contains("\nmeasured\n"));
}

#[test]
fn the_tour_drawn_is_the_circuits_and_not_that_of_local_search() {
    let sandbox = Sandbox::new();
    // Local search reaches 188 from here, and a window of two cities only 208.
    sandbox.ok("examples/problems/cities.tsp --start 1,4,6,5,3,2 --qubits 4 --layers 1 --html out.html");
    let page = sandbox.read("out.html");
    let best = section(&page, "The best solution within");
    assert!(page.contains("local search reaches 188") && best.contains("Its objective is 208."));

    let number = |element: &str, name: &str| -> i32 {
        element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
    };
    let cities = best.lines().filter(|line| line.starts_with("<circle") && !line.contains("fill=\"none\""));
    let cities: Vec<[i32; 2]> = cities.map(|circle| [number(circle, "cx"), number(circle, "cy")]).collect();
    let dark = lines(best).into_iter().filter(|(style, _)| style.contains("stroke-width=\"2\""));
    let stops = dark.map(|(_, [from, _])| 1 + cities.iter().position(|&city| city == from).unwrap());
    assert_eq!(stops.collect::<Vec<_>>(), [1, 4, 6, 2, 3, 5]);
}

#[test]
fn the_histogram_points_to_a_local_search_that_is_far_off() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", (0..200).map(|i| format!("v{i} v{} 1\n", (i + 1) % 200)).collect::<String>());
    sandbox.ok(&format!("ring.txt --start {} --qubits 4 --layers 1 --html out.html", "0".repeat(200)));
    assert!(section(&sandbox.read("out.html"), "What the shots hold").contains("local search: 200 →"));
}

#[test]
fn a_circuit_that_keeps_the_seed_has_a_plain_histogram_and_a_flat_landscape() {
    let sandbox = Sandbox::new();
    sandbox.ok("examples/problems/prices.csv --budget 1 --qubits 9 --layers 2 --html out.html");
    let page = sandbox.read("out.html");
    assert!(page.contains("the seed is already optimal"));
    let landscape = section(&page, "The tuning landscape");
    assert!(landscape.contains("It is flat") && !landscape.contains("<svg"), "{landscape}");
    let histogram = section(&page, "What the shots hold");
    let ticks: Vec<&str> = histogram.lines().filter(|line| line.starts_with("-0.")).collect();
    assert!(!ticks.is_empty() && ticks.windows(2).all(|pair| pair[0] != pair[1]), "{ticks:?}");
}

#[test]
fn rounds_are_shown_with_their_controls_and_their_chip() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", "<script> Oslo 3\nOslo Riga 2\nRiga Bern 1\nBern <script> 4\n");
    sandbox.ok(
        "solve ring.txt --format edgelist --start 0000 --target ibm_kingston --qubits 3 --rounds 1 --circuits 1 --html out.html",
    );
    let page = sandbox.read("out.html");
    assert_inert(&page);
    assert!(section(&page, "The best solution").contains("&lt;script&gt;"));
    assert!(section(&page, "Progress").contains("simulated annealing"));
    assert_on_a_grid(section(&page, "The windows on the chip"));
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
    assert!(section(&page, "The table").contains(">qaoa</td>"));
    // The seed is optimal, so a chart of the chance to beat it would show only zeros.
    assert!(page.contains("The seed scores 107, and the best known solution 107."));
    let chart = section(&page, "Gates against success");
    assert!(chart.contains("best solution") && !chart.contains("beat the seed"));
}
