//! Each format's rules, and telling the formats apart.

use super::*;

#[test]
fn every_format_is_recognised_with_and_without_hints() {
    for sample in SAMPLES {
        let bytes = sample.text.as_bytes();
        let kind = sample.check(bytes, &sample.options()).problem.kind();
        sample.check(bytes, &ReadOptions { problem: Some(kind), ..sample.options() });
        sample.check(bytes, &ReadOptions { format: Some(sample.format), ..sample.options() });
    }
    for &format in Format::ALL {
        // Arrays are no text, and have their samples among the binary files.
        let has_sample = format == Format::Npy || SAMPLES.iter().any(|sample| sample.format == format);
        assert!(has_sample, "{format} has no sample");
        assert_eq!(format.to_string().parse(), Ok(format));
    }
}

#[test]
fn whatever_is_read_can_be_saved_as_our_json() {
    for sample in SAMPLES {
        let problem = sample.check(sample.text.as_bytes(), &sample.options()).problem;
        let saved = serde_json::to_string(&problem).unwrap();
        let again =
            Sample { format: Format::Json, ..*sample }.check(saved.as_bytes(), &ReadOptions::default());
        assert_eq!(serde_json::to_string(&again.problem).unwrap(), saved);
    }
}

#[test]
fn files_of_bare_numbers_are_told_apart() {
    let cases = [
        ("4 3\n1 2\n2 3\n3 4\n", Format::Rudy),
        ("1 2\n2 3\n3 4\n", Format::EdgeList),
        ("0 1 1\n1 2 1\n0 2 1\n", Format::EdgeList),
        ("0 1 0\n1 2 0\n0 2 4\n", Format::EdgeList),
        ("0 1 2\n1 0 4\n2 4 0\n", Format::TspMatrix),
        ("3 3\n0 1 2\n1 0 4\n2 4 0\n", Format::TspMatrix),
        ("3 3\n1 2 2\n1 3 4\n2 3 1\n", Format::Rudy),
        ("4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", Format::Metis),
        ("4 2\n2\n1 4\n\n2\n", Format::Metis),
        ("3 9\n10 4\n7 6\n3 2\n1 0 1\n", Format::Knapsack),
        ("4 1 0\n2 -1 0\n", Format::Wcnf),
        ("max bob 3\nbob eve 1\n", Format::EdgeList),
        ("c d 1\ne f 2\np q 3\n", Format::EdgeList),
        ("source,target,date\na,b,2024-01-02\nb,c,2024-01-03\n", Format::EdgeList),
        ("5 0\n", Format::Rudy),
        ("p other 3 2\ne 1 2\ne 2 3\n", Format::Dimacs),
    ];
    for (text, format) in cases {
        assert_eq!(reading(text).format, format, "{text:?}");
    }
}

#[test]
fn a_second_reading_is_named() {
    assert!(notices("3 2\n1 1 4\n1 2 5\n").contains("`format` = biqmac or `format` = rudy"));
    assert!(notices("3 3\n1 2\n2 3\n1 3\n").contains("`format` = rudy or `format` = knapsack"));
    assert!(notices("1 -2 0\n2 3 0\n").contains("`format` = cnf"));
    assert!(notices("9 50\n19 4\n9 6\n").contains("read as an edge"));
    for graph in ["2 3\n1 2\n1 3\n", "3,4\n1,2\n2,3\n4,1\n", "0 1 5\n1 0 3\n1 2 0\n"] {
        assert!(notices(graph).contains("or `format` = edgelist"), "{graph:?}");
    }
    let hinted = |text: &str, kind| read(text.as_bytes(), &for_kind(kind)).unwrap().notices.join("\n");
    assert!(hinted("3 2\n1 3 4\n1 2 5\n", Kind::Polynomial).contains("not the cut"));
    assert!(hinted("3 9\n10 4\n7 6\n3 2\n", Kind::MaxCut).contains("also fits a knapsack"));
}

#[test]
fn repeats_and_self_loops_follow_the_stated_rule() {
    let text = "a b 2\nb a 2\nb c 1\nc b 4\nc c 9\n";
    assert_eq!([score(text, "100"), score(text, "001")], [2.0, 5.0]);
    assert!(["1 self loop", "1 repeat", "1 parallel edge"].iter().all(|words| notices(text).contains(words)));
    let parallel = "graph [ multigraph 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] edge [ source 1 target 0 ] ]";
    assert_eq!(score(parallel, "10"), 2.0);
    assert!(notices("3 1\n1 2 1\n2 3 1\n").contains("declares 1 edges, but the file has 2"));
    assert!(notices("p edge 8 6\ne 1 2\ne 3 6\ne 7 8\n").contains("both directions"));
    refused(&[("p edge 8 6\ne 1 2\ne 1 6\ne 2 8\n", "truncated")]);
}

#[test]
fn vertices_keep_their_names_and_isolated_ones_their_bits() {
    assert_eq!(names("5 2\n0 1 1\n1 2 1\n"), "0/1/2/3/4");
    assert_eq!(names("10 9\n9 -3\n10.0 -3\n"), "-3/9/10");
    assert_eq!(names("10 9\n9 x\n"), "10/9/x");
    assert_eq!(names("u v\nv w\n"), "u/v/w");
    assert_eq!(names("u,v\n\"Le Mans\",Zoe\u{308}\nZoë,Ys\n"), "Le Mans/Zoë/Ys");
    assert_eq!(names("graph [ node [ id 2 label \"A&amp;B\" ] node [ id 1 label \"&#233;\" ] ]"), "é/A&B");
    assert_eq!(
        names(r#"{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1}]}"#),
        "b/a"
    );
    assert_eq!(names(r#"{"nodes": [{"id": [0, 1]}, {"id": [0, 0]}], "edges": []}"#), "(0, 1)/(0, 0)");
    assert!(notices("Oslo Riga\noslo Ys\n").contains("`Oslo` and `oslo`"));
    assert!(notices("Oslo Riga\nＯｓｌｏ Ys\n").contains("two vertices"));
    assert!(notices("0E+00,1\n1E+00,2\n2E+00,3\n").contains("`1` and `1E+00` were read as two vertices"));
    assert!(notices("0 1\n０ 2\n1 2\n").contains("two vertices"));
    let prose =
        "If it rains,we stay at home and read some of the books that we bought last year\nIf not,we go\n";
    assert!(read(prose.as_bytes(), &ReadOptions::default()).is_err());
}

#[test]
fn weights_are_found_wherever_formats_keep_them() {
    assert_eq!(score("0 1 {'color': 'red', 'weight': 2.5}\n1 2 {}\n", "010"), 3.5);
    assert_eq!(score("% sym weighted\n1 2 4 1700000000\n2 3 5 1700000001\n", "100"), 4.0);
    assert_eq!(score("Weight,Note,Target,Source\n4,x,b,a\n5,y,c,b\n", "100"), 4.0);
    assert_eq!(score("3 2\nweight to from\n4 2 1\n5 3 2\n", "100"), 4.0);
    assert_eq!(score("%%MatrixMarket matrix array real symmetric\n3 3\n9\n1\n0\n9\n4\n9\n", "001"), 4.0);
    assert_eq!(score("%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 2\n2 1\n3 2\n", "010"), 2.0);
    assert!(notices("source,target,miles\na,b,4\n").contains("`miles`"));
    for text in ["3 1 110 2\n1 5 0 2\n1 6 0 1\n1 7 0\n", "p edge 3 1\nn 1 5\nn 3 7\ne 1 2\n"] {
        let problem = read(text.as_bytes(), &for_kind(Kind::IndependentSet)).unwrap().problem;
        assert_eq!(problem.evaluate("101").unwrap().objective, 12.0);
    }
}

#[test]
fn formulas_end_as_their_collections_end_them() {
    for ending in ["0\n%\n0\n", "0\n0\n", "\n", "0"] {
        assert_eq!(reading(&format!("p cnf 2 2\n1 0\n-1 2 {ending}")).problem.terms(), 2);
    }
    let nearly_hard = "p wcnf 1 2 9223372036854775807\n9223372036854775806 1 0\n9223372036854775807 -1 0\n";
    let feasible = |x| reading(nearly_hard).problem.evaluate(x).unwrap().feasible;
    assert!(feasible("0") && !feasible("1"));
}

#[test]
fn every_tsplib_layout_gives_the_same_matrix() {
    let layouts = [
        (&["UPPER_ROW", "LOWER_COL"], "1 2 4 8 16 32"),
        (&["LOWER_ROW", "UPPER_COL"], "1 2 8 4 16 32"),
        (&["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], "0 1 2 4 0 8 16 0 32 0"),
        (&["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], "0 1 0 2 8 0 4 16 32 0"),
    ];
    for (name, numbers) in layouts.iter().flat_map(|(names, numbers)| names.map(|name| (name, numbers))) {
        let text = format!(
            "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {name}\nEDGE_WEIGHT_SECTION: {numbers}"
        );
        assert_eq!([score(&text, "1,2,3,4"), score(&text, "1,3,2,4")], [45.0, 30.0], "{name}");
    }
    for (metric, length) in
        [("EUC_3D", 3.0 + 9.0 + 7.0), ("MAN_3D", 5.0 + 14.0 + 11.0), ("MAX_3D", 2.0 + 8.0 + 6.0)]
    {
        let text = format!(
            "DIMENSION: 3\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 0 0 0\n3 -2 3 -6\n2 2 1 2\n"
        );
        assert_eq!(score(&text, "1,2,3"), length, "{metric}");
    }
}

#[test]
fn tables_may_name_their_cities_and_items() {
    let table = ",Ys,Rye,Ely\nely,16,32,-\nYs,-,1,2\nRye,4,-,8\n";
    let mirrored = "ELY,RYE,YS,\n2,1,0,Ys\n8,0,4,Rye\n0,32,16,Ely\n";
    let annotated = "Ys,Rye,Ely,Note\nYs,0,1,2,ok\nRye,4,0,8\nEly,16,32,0,new\n";
    assert_eq!(
        [score(table, "Ys,Rye,Ely"), score(mirrored, "YS,RYE,ELY"), score(annotated, "1,2,3")],
        [25.0; 3]
    );
    assert_eq!(score("inf 1 2 3 4\n5 inf 6 7 8\n9 1 inf 2 3\n4 5 6 inf 7\n8 9 1 2 inf\n", "1,2,3,4,5"), 24.0);
    let items = "Capacity;9\nWeight (kg);Name;Value\n4;tent;10\n6;rope;7,5\n";
    assert_eq!((names(items).as_str(), score(items, "01")), ("tent/rope", 7.5));
}

#[test]
fn prices_are_put_in_the_order_of_their_dates() {
    let tables = [
        "Date,A,B\n03.02.2024,88,3\n02.02.2024,110,3\n01.02.2024,100,2\n",
        "Date,A,B\n01/02/2024,100,2\n02/02/2024,110,3\n01/03/2024,88,3\n",
        "Date,A,B\n01/02/2024,100,2\n02/01/2024,110,3\n02/03/2024,88,3\n",
        ",date,A,B\n0,20240130,$100,2\n1,20240131,$110,3\n2,20240201,$88,3\n",
        "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n2024-01-30,100,2,1,1\n2024-01-31,110,3,1,1\n2024-02-01,88,3,1,1\n",
    ];
    for text in tables {
        assert!((score(text, "1001") - 0.16).abs() < 1e-12 && names(text) == "A/B", "{text}");
    }
    refused(&[
        ("Date,A\n01/02/2024,1\n03/04/2024,2\n02/03/2024,3\n", "day or the month first"),
        ("Date,A\n13/02/2024,1\n02/14/2024,2\n", "line 3: some dates put the day first"),
        ("Date,A\n2024-01-01,1\n2024-01-01,2\n", "line 3: `A` has another price"),
        ("Date,A\n2024-01-01,0.01\n2024-01-02,-0.02\n", "not returns"),
        ("Date,Open,High,Close\n2024-01-01,1,2,3\n", "one asset"),
        ("Date,A,B\n2024-01-01,1,2\n2024-01-02,1,\n2024-01-03,1,2\n", "2 of 3 dates"),
    ]);
}

#[test]
fn lp_files_of_several_tools_are_read() {
    let pyomo = "\\* model *\\\nmin\nobj:\n+2 x(a-b)\n-3.5e0 y\n+7 ONE\n\ns.t.\n\nc_e_ONE:\nONE = 1.0\n\nbounds\n 0 <= y <= 1\nbinary\n x(a-b)\n y\nend\n";
    assert_eq!(
        (names(pyomo).as_str(), score(pyomo, "01"), reading(pyomo).problem.kind()),
        ("x(a-b)/y", 3.5, Kind::Polynomial)
    );
    let ranged = "Maximize obj: x13+2x2 -[x13*x2+x2^2]/2+z\nst\n 1 <= x13 + x2 + 1 <= 2\n z - x2 => 0\nBounds\n z = 1\nBin x2 x13 z\nEnd";
    assert_eq!((names(ranged).as_str(), score(ranged, "110")), ("x13/x2/z", 2.0));
    let feasible =
        ["001", "101", "011", "111", "100"].map(|x| reading(ranged).problem.evaluate(x).unwrap().feasible);
    assert_eq!(feasible, [true, true, true, false, false]);
    refused(&[
        ("Min\n x + n\nBinary\n x\nGeneral\n n\nEnd", "line 2: the variable `n` is an integer"),
        ("Min\n x + r\nBounds\n r <= 1\nBinary\n x\nEnd", "the variable `r` is continuous"),
        ("Min\n x\nst\n x = 1 <-> y <= 0\nBinary\n x y\nEnd", "indicators"),
        ("Min\n x\nst\n x <= 1 + y\n + x >= 0\nBinary\n x y\nEnd", "line 4"),
        ("Min\n x\nBinary\n x\nSOS\n s: S1:: x:1\nEnd", "`SOS`"),
        ("Min\n x y\nBinary\n x y\nEnd", "found `y`"),
    ]);
}

#[test]
fn the_manual_has_an_example_of_every_kind_and_names_every_format() {
    let manual = include_str!("../../../docs/formats.md");
    let blocks = manual.split("```json\n").skip(1).filter_map(|rest| rest.split("```").next());
    let examples =
        blocks.flat_map(|block| block.split("\n\n")).filter(|example| example.starts_with("{\"kind"));
    let kinds: Vec<Kind> = examples.map(|example| reading(example).problem.kind()).collect();
    assert_eq!(kinds, Format::Json.reader().kinds);
    assert!(Format::ALL.iter().all(|format| manual.contains(&format!("| `{format}` |"))));
}

#[test]
fn the_fuzzer_names_every_format() {
    let listed = include_str!("../../../fuzz/formats.txt").lines();
    assert!(listed.eq(Format::ALL.iter().map(Format::to_string)));
}
