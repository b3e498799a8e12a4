//! Damaged and hostile files get a message, never a panic or a wrong problem.

use super::*;
use crate::base::ErrorKind;
use crate::read::mutate::fuzz;

#[test]
fn errors_name_the_line_and_the_cause() {
    refused(&[
        (" \n", "empty"),
        ("3 2\n1 2 1\n2 4 1\n", "line 3: vertex 4 is out of range"),
        ("3 2\n0 2 1\n2 3 1\n", "line 2: vertex 0 is out of range"),
        ("3 2\n1 2 NaN\n2 3 1\n", "line 2: a weight must be a finite number"),
        ("3 2\n1 2 1\n2 3 1e999\n", "line 3: a weight must be a finite number"),
        ("3 2\n1 2 1\n2 3", "line 3: expected `u v weight`"),
        ("a b 1\nb c 1\nc d", "line 3: only the last edge has no weight"),
        ("e 1 2\ne 2 3\n", "no line `p edge n m`"),
        ("p edge 3\ne 1 2\n", "line 1: expected the number of edges"),
        ("p cnf 2 1\n1 3 0\n", "line 2: variable 3 is out of range"),
        ("p cnf 2 2\n1 0\n2 -1", "line 3: the last clause does not end with 0"),
        ("1 2 0\np cnf 2 1\n1 0\n", "line 1: data comes before"),
        ("3 2 1\n2 4\n1 4 3 6\n2 5\n", "line 3: vertex 2 lists 3, but 3 does not list 2"),
        ("0,x,4,2,7\n3,0,4,6,3\n4,4,0,5,8\n2,6,5,0,6\n7,3,8,6,0\n", "line 1: expected a distance"),
        ("target,weight\na,1\nb,2\n", "only one end"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", "line 3: an edge refers to `2`"),
        (
            "<graphml><graph>\n<node id='a'/>\n<node id='a'/></graph></graphml>",
            "line 3: two nodes have the id `a`",
        ),
        ("<!DOCTYPE html><html><body>Not found</body></html>", "web page"),
        ("{\"nodes\": [{\"id\": 1}],\n\"links\": [{\"source\": 1}]}", "line 2: missing field `target`"),
        ("{\"kind\": \"max-cut\", \"format\": 2, \"vertices\": 1, \"edges\": []}", "upgrade"),
        ("NAME: v\nTYPE: CVRP\n", "line 2: expected the TYPE TSP or ATSP"),
        ("2\n.1 .2\n.3 .5\n1 1 .04\n1 2 .05\n2 2 .25\n", "not a covariance"),
        ("Not Found", "not recognised"),
        ("PK\x03\x04", "zip"),
        ("1 2\n2 \0", "line 2: a NUL byte"),
        ("These are the minutes of our last meeting.\n", "not recognised"),
    ]);
}

#[test]
fn a_file_that_states_its_size_is_refused_wherever_lines_are_cut_off() {
    let open_ended = [
        Format::EdgeList,
        Format::Coo,
        Format::Prices,
        Format::Pauli,
        Format::Coordinates,
        Format::AdjacencyList,
        Format::MultilineAdjacencyList,
    ];
    let has_size = |sample: &&Sample| !open_ended.contains(&sample.format) && !sample.text.starts_with("c{");
    for sample in SAMPLES.iter().filter(has_size) {
        let whole = sample.text.trim_end().trim_end_matches("\nEOF");
        let kind = sample.check(whole.as_bytes(), &sample.options()).problem.kind();
        for (end, _) in whole.match_indices('\n') {
            let outcome =
                read(&whole.as_bytes()[..=end], &ReadOptions { problem: Some(kind), ..sample.options() });
            assert!(outcome.is_err(), "{:?} was read", &whole[..=end]);
        }
    }
}

#[test]
fn huge_claims_are_refused_before_they_are_allocated() {
    let files = [
        "? 1\n1 2 1\n",
        "3 ?\n1 2 1\n",
        "p edge ? 1\ne 1 2\n",
        "p cnf ? 1\n1 0\n",
        "h ? 0\n",
        "%%MatrixMarket matrix coordinate real general\n? ? 1\n1 2 1\n",
        "%%MatrixMarket matrix array real general\n? ?\n1\n",
        "p qubo 0 ? 1 0\n0 0 1\n",
        "# vartype=SPIN\n0 ? 1\n",
        "1\n? 1\n1 1 1\n",
        "?\n.1 .2\n.1 .2\n",
        "?\n9\n1 2\n",
        "DIMENSION: ?\nEDGE_WEIGHT_TYPE: EXPLICIT\n",
    ];
    for file in files {
        refused(&[(&file.replace('?', "1000000000000"), "limit")]);
    }
}

#[test]
fn nesting_needs_no_stack_and_entities_do_not_grow() {
    let nest = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    assert_eq!(names(&format!("graph [ node [ id 1 {} ] ]", nest("a [ ", "] "))), "1");
    assert_eq!(
        names(&format!("<graphml><graph><node id='1'>{}</node></graph></graphml>", nest("<a>", "</a>"))),
        "1"
    );
    let attributes: String = (0..2000).map(|index| format!(" a{index}=''")).collect();
    refused(&[
        (&format!(r#"{{"nodes": [{{"id": {}}}], "links": []}}"#, nest("[", "]")), "levels of nesting"),
        (
            &format!(r#"{{"nodes": [{{"id": 1, "a": {}}}], "links": []}}"#, nest("[", "]")),
            "levels of nesting",
        ),
        (&format!(r#"{{"kind": "max-cut", "edges": {}}}"#, nest("[", "]")), "recursion limit"),
        (&format!("Min\n{}\nEnd", nest("[", "]")), "line 2"),
        ("<!DOCTYPE graphml [<!ENTITY a 'xx'><!ENTITY b '&a;&a;'>]><graphml>&b;</graphml>", "entities"),
        (&format!("<graphml{attributes}/>"), "attributes"),
    ]);
}

#[test]
fn a_long_word_does_not_make_a_long_message() {
    let word = "x".repeat(10_000);
    for text in
        [format!("<graphml></{word}>"), format!("{{\"kind\": \"{word}\"}}"), format!("2 1\n1 2 {word}\n")]
    {
        assert!(attempt(&text).unwrap_err().to_string().len() < 500);
    }
}

#[test]
fn mutants_are_read_or_refused() {
    let mut samples: Vec<&str> = SAMPLES.iter().map(|sample| sample.text).collect();
    samples.extend([
        "sep=;\nCapacity;9\nweight;name;value\n4;\"te\"\"nt\";1.010,5\n6;rope;7,5\n",
        ",Ys,Rye,Ely\nYs,-,1,2\nRye,4,-,8\nEly,16,32,-\n",
        "Price,Close,Close\nTicker,A,B\nDate,,\n30-Jan-24 9:30 AM,1,2\n2024-01-31T10:00+01:00,2,3\n1.2.2024,8,3\n",
        "Max\n a + [ a * x ] / 2\nst\n a + x - r = 3\n x = 1 -> [ a * x ] <= 2\nBounds\n -1 <= a <= 5\n r <= 2\nBin\n x\nGen\n a\nEnd",
        "SparsePauliOp(['IZ', 'ZZ'],\n coeffs=[2.+0.j, -3.+0.j])",
        "({'a': 2}, {('a', (0, 1)): np.float64(3)}, 0.5, 'SPIN')",
        r#"{"source": {"0": "a", "1": "b"}, "target": {"0": "b", "1": "c"}}"#,
        "{0: {1: {'weight': 2}}, 1: {0: {'weight': 2}}}",
        "0\n1 0\n2 8 0\n4 16 32 0\n",
        "Date,Close_A,Open_A\n2024-01-30,1,2\n2024-01-31,2,3\n2024-02-01,8,3\n",
        "0 1 {'weight': 2.5}\n1 2 {}\n",
        "%%MatrixMarket matrix array real symmetric\n2 2\n9\n1\n0\n",
    ]);

    fuzz(&samples, 100, |bytes| {
        // The options vary with the mutant alone, so that a failure can be shrunk.
        let turn: usize = bytes.iter().enumerate().map(|(place, &byte)| place * usize::from(byte)).sum();
        let format = Format::ALL[turn % Format::ALL.len()];
        let kind = format.reader().kinds[turn / Format::ALL.len() % format.reader().kinds.len()];
        let budget = (kind == Kind::Portfolio).then_some(0);
        let forced = ReadOptions { format: Some(format), budget, ..for_kind(kind) };
        for options in [ReadOptions::default(), ReadOptions { format: None, ..forced.clone() }, forced] {
            match read(bytes, &options) {
                Ok(Reading { problem, .. }) => {
                    assert!(problem.objective(&vec![true; problem.bits()]).is_finite())
                }
                Err(error) => {
                    assert!(error.kind() == ErrorKind::Input && error.to_string().len() < 4000, "{error}")
                }
            }
        }
    });
}
