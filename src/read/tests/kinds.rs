//! Matrices, polynomials and models, in each spelling, against the value that their definition gives.

use super::*;
use crate::read::Vartype;

/// The objective of `solution` when `text` is read under these options.
#[track_caller]
fn value(text: &str, options: &ReadOptions, solution: &str) -> f64 {
    let reading = read(text.as_bytes(), options).unwrap_or_else(|error| panic!("{error} in {text:?}"));
    reading.problem.evaluate(solution).unwrap_or_else(|error| panic!("{error} in {text:?}")).objective
}

fn weighing(name: &str) -> ReadOptions {
    ReadOptions { weight: Some(name.into()), ..ReadOptions::default() }
}

#[test]
fn a_matrix_is_what_the_kind_says_in_every_spelling() {
    // Rows 3 1 2 0, 4 -5 0 8, 0 16 7 32 and 64 0 128 9.
    let spellings = [
        "3 1 2 0\n4 -5 0 8\n0 16 7 32\n64 0 128 9\n",
        "4\n3,1,2,0\n4,-5,0,8\n0,16,7,32\n64,0,128,9\n",
        ",0,1,2,3\n0,3,1,2,0\n1,4,-5,0,8\n2,0,16,7,32\n3,64,0,128,9\n",
        "0,1,2,3\n3,1,2,0\n4,-5,0,8\n0,16,7,32\n64,0,128,9\n",
        "a 3 1 2 0\nb 4 -5 0 8\nc 0 16 7 32\nd 64 0 128 9\n",
        "[[3, 1, 2, 0], [4, -5, 0, 8], [0, 16, 7, 32], [64, 0, 128, 9]]",
        "%%MatrixMarket matrix array real general\n4 4\n3\n4\n0\n64\n1\n-5\n16\n0\n2\n0\n7\n128\n0\n8\n32\n9\n",
    ];
    for text in spellings {
        assert_eq!(
            value(text, &for_kind(Kind::Polynomial), "1101"),
            3.0 + 1.0 + 4.0 - 5.0 + 8.0 + 64.0 + 9.0
        );
        assert_eq!(value(text, &for_kind(Kind::MaxCut), "0010"), 2.0 + 16.0 + 32.0 + 128.0, "{text}");
        // The tour through the cities 1, 2, 4 and 3.
        assert_eq!(value(text, &for_kind(Kind::Tsp), "000110"), 1.0 + 8.0 + 128.0, "{text}");
        let said = attempt(text).map_or_else(|error| error.to_string(), |reading| reading.notices.join("\n"));
        assert!(
            said.contains("`problem` = qubo") || said.contains("`problem` = polynomial"),
            "{text}: {said}"
        );
    }
}

#[test]
fn a_triangle_serves_for_both_directions() {
    let triangles = [
        "0\n1 0\n2 8 0\n4 16 32 0\n",
        "1\n2 8\n4 16 32\n",
        "4\n1 2 4\n8 16\n32\n",
        "0 1 2 4\n0 0 8 16\n0 0 0 32\n0 0 0 0\n",
        ",a,b,c,d\na,0\nb,1,0\nc,2,8,0\nd,4,16,32,0\n",
        ",a,b,c,d\na,,1,2,4\nb,,,8,16\nc,,,,32\nd\n",
    ];
    for text in triangles {
        assert_eq!(value(text, &for_kind(Kind::Tsp), "1,3,2,4"), 30.0, "{text}");
        assert_eq!(value(text, &for_kind(Kind::MaxCut), "0100"), 25.0, "{text}");
    }
    let gap = read(b",a,b,c\na,0,1,\nb,1,0,2\nc,3,2,0\n", &for_kind(Kind::Tsp)).unwrap_err();
    assert!(gap.to_string().contains("line 2: expected a distance"), "{gap}");
}

#[test]
fn a_directed_matrix_adds_even_equal_directions() {
    let text = "%%MatrixMarket matrix coordinate integer general\n3 3 3\n1 2 4\n2 1 4\n2 3 1\n";
    assert_eq!(score(text, "010"), 9.0);
    assert!(notices(text).contains("not symmetric"));
    let symmetric = "%%MatrixMarket matrix coordinate integer general\n3 3 2\n1 2 4\n2 1 4\n";
    assert_eq!((score(symmetric, "010"), notices(symmetric).as_str()), (4.0, ""));
}

#[test]
fn a_zero_that_is_listed_on_one_side_leaves_a_matrix_symmetric() {
    let header = "%%MatrixMarket matrix coordinate integer general";
    for zeros in ["3\n2 3 0", "3\n3 2 0", "4\n2 3 0\n3 2 0"] {
        let text = format!("{header}\n3 3 {zeros}\n1 2 4\n2 1 4\n");
        assert_eq!((score(&text, "010"), reading(&text).problem.terms()), (4.0, 2), "{text}");
    }
}

#[test]
fn spins_follow_the_rule_of_their_source() {
    // 2 s0 + 3 s0 s1 at the bits 10: Qiskit has s0 = -1 and s1 = 1, and dimod the opposite.
    let spins = ReadOptions { vartype: Some(Vartype::Spin), ..for_kind(Kind::Polynomial) };
    let qiskit = [
        "IZ 2\nZZ 3\n",
        "2.0 * IZ\n+ 3.0 * ZZ\n",
        "SparsePauliOp(['IZ', 'ZZ'],\n  coeffs=[2.+0.j, 3.+0.j])",
        "[('Z', [0], (2+0j)), ('ZZ', [1, 0], (3+0j))]",
        r#"{"IZ": 2, "ZZ": 3}"#,
        r#"{"(0,)": 2, "(0, 1)": 3}"#,
        "[[[0], 2], [[0, 1], 3]]",
    ];
    assert_eq!(qiskit.map(|text| value(text, &spins, "10")), [-5.0; 7]);
    assert_eq!(value("{0: {0: 2, 1: 3}, 1: {1: 8}}", &for_kind(Kind::Polynomial), "11"), 13.0);
    let dimod = ["0 0 2\n0 1 3\n", "a a 2\na b 3\n", "({0: 2}, {(0, 1): 3}, 0.0)"];
    assert_eq!(dimod.map(|text| value(text, &spins, "10")), [-1.0; 3]);
    assert_eq!([qiskit[0], dimod[0]].map(|text| value(text, &spins, "0=1,1=-1")), [-1.0; 2]);
    let against = read(b"# vartype=BINARY\n0 1 3\n", &spins).unwrap_err();
    assert!(against.to_string().contains("leave out `vartype`"), "{against}");
    refused(&[
        ("IZ 2\nXZ 3\n", "line 2: expected only I and Z"),
        ("IZ 2\nZZZ 3\n", "2 letters"),
        ("ZZ 1+2j\n", "imaginary"),
    ]);
}

#[test]
fn no_number_is_dropped_in_silence() {
    let costs = [
        "a b {'cost': 4, 'weight': 1}\nb c {'cost': 8}\n",
        "source,target,weight,cost\na,b,1,4\nb,c,1,8\n",
        r#"[{"source": 0, "target": 1, "cost": 4}, {"source": 1, "target": 2, "cost": 8}]"#,
        r#"{"nodes": [0, 1, 2], "links": [{"source": 0, "target": 1, "data": {"cost": "4"}}, [1, 2, {"cost": 8}]]}"#,
        "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 cost 4 ] edge [ source 1 target 2 cost 8 ] ]",
        "<graphml><key id='k' attr.name='cost'><default>8</default></key><graph><node id='a'/><node id='b'/><node id='c'/>\
         <edge source='a' target='b'><data key='k'>4</data></edge><edge source='b' target='c'/></graph></graphml>",
    ];
    for text in costs {
        assert!(notices(text).contains("`weight` = cost"), "{text}");
        assert_eq!(value(text, &weighing("Cost"), "010"), 12.0, "{text}");
        let error = read(text.as_bytes(), &weighing("miles")).unwrap_err().to_string();
        assert!(error.contains("`miles`") && error.contains("`cost`"), "{error}");
    }
    assert_eq!(score("c scale : 2\nc offset : 1\np qubo 0 2 1 1\n0 0 3\n0 1 4\n", "11"), 16.0);
    assert_eq!(score("* Obj. scale : 0.5\n* Obj. offset : 1\nmin: +4 x1 +2 x2;\n", "10"), 3.0);
    let unused = [
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0 7\n2 3 0 7\n3 3 4 7\n",
        "name,x,y,demand\na,0,0,7\nb,3,0,7\nc,3,4,7\n",
        "capacity,9\nvalue,weight,volume\n3,4,7\n5,6,7\n",
        "p edge 2 1\nn 1 7\ne 1 2\n",
        r#"{"edges": [[0, 1], [1, 2]], "scale": 7}"#,
    ];
    for text in unused {
        assert!(notices(text).contains("not used"), "{text}");
    }
}

#[test]
fn what_only_looks_like_an_edge_list_is_refused_or_doubted() {
    refused(&[
        ("0.5 1.5\n2.5 0.25\n3 4\n", "`problem` = tsp"),
        ("alpha: 1\nbeta: 2\n", "no edge list"),
        ("x = 1\ny = 2\n", "no edge list"),
        ("[[1, -2], [2, 3, -1]]", "`problem` = max-sat"),
        ("graph {\n a -- b\n}\n", "Graphviz"),
        ("*Vertices 2\n*Edges\n1 2\n", "Pajek"),
        ("<?xml version='1.0'?>\n<gexf/>", "GEXF"),
        ("# a\nb 1\nc 2\n# b\nc 4\n", "LGL"),
        ("max: 3x + 2y;\nc: x + y <= 1;\nbin x, y;\n", "lp_solve"),
        ("2 1 0\nh 1 2 3 <= 2\n", "cardinality"),
        (",A,B\n2024-01-30,1,2\n2024-01-31,x,3\n", "line 3: expected a price"),
        ("{'a': [1, 'x'], 'b': [2, 'x'], 'c': [1, 'x']}", "no problem that is known"),
        ("DIMODBQM\x02\0", "dimod"),
        ("[[1. 2. ... 3.]]", "leaves values out"),
    ]);
    let doubts = [
        ("0 0 -3\n0 1 2\n1 1 5\n1 2 4\n", "`problem` = polynomial"),
        ("1 2 4\n2 4 1\n4 1 3\n", "also a square matrix"),
        ("70 10\n20 35\n41 52\n", "`problem` = tsp"),
        ("1 40 7\n2 35 9\n3 40 2\n4 35 5\n", "counts the rows"),
        ("person,friend\nAl,Bo\nBo,Cy\n", "may be a header"),
        ("0,1,2\n0,2,5\n1,2,7\n2,3,1\n", "may be a header"),
        ("4 4\n1 2\n2 3\n1 3\n1 4\n", "`format` = rudy or"),
    ];
    for (text, words) in doubts {
        assert!(notices(text).contains(words), "{text:?}: {}", notices(text));
    }
    assert_eq!(names("person,friend\np0,p1\np1,p2\n"), "p0/p1/p2");
}

#[test]
fn a_pair_that_may_be_an_edge_with_a_remark_is_doubted() {
    let remarks = ["(0, 1),checked\n(1, 2),checked\n(2, 3),checked\n", "5,1\n1,2\n(0, 1),checked\n2,3\n"];
    for (text, format) in remarks.into_iter().zip([Format::Lists, Format::EdgeList]) {
        assert!(
            notices(text).contains("`(0, 1)` was read as one vertex, with an edge to `checked`"),
            "{text}"
        );
        let named = ReadOptions { format: Some(format), ..ReadOptions::default() };
        assert!(read(text.as_bytes(), &named).unwrap().notices.is_empty(), "{text}");
    }
    let grid_with_sink = "(0, 0) (0, 1) {}\n(0, 1) sink {}\n(0, 0) sink {}\n";
    assert_eq!(notices(grid_with_sink), "");
}

#[test]
fn tables_of_pandas_are_not_taken_for_other_things() {
    let edges = [
        "\t0\t1\t2\n0\t0\t1\t4\n1\t1\t2\t8\n",
        "0,1,2\na,b,4\nb,c,8\n",
        r#"{"0": {"one": 0, "other": 1, "miles": 4}, "1": {"one": 1, "other": 2, "miles": 8}}"#,
        r#"{"one": {"0": 0, "1": 1}, "other": {"0": 1, "1": 2}, "miles": {"0": 4, "1": 8}}"#,
    ];
    assert_eq!(edges.map(|text| score(text, "010")), [12.0; 4]);
    let one_way =
        r#"{"a": {"a": 0, "b": 1, "c": 2}, "b": {"a": 4, "b": 0, "c": 8}, "c": {"a": 16, "b": 32, "c": 0}}"#;
    assert!(score(one_way, "a,b,c") == 25.0 && notices(one_way).contains("outer keys"));
    refused(&[("x,y\nn/a,0\n3,0\n3,4\n", "line 2: expected a coordinate")]);
}

#[test]
fn networkx_may_use_any_delimiter_and_tuples_for_nodes() {
    for mark in [" ", ",", "\t", ";", "|", ":"] {
        let text = "(0, 1)_(1, 1)_{'weight': 2.5, 'tag': 'a, b'}\n(1, 1)_(0, 0)_{'weight': np.int64(4)}\n"
            .replace('_', mark);
        assert_eq!(
            (score(&text, "(1, 1)"), score(&text, "(0, 0),(1, 1)"), notices(&text).as_str()),
            (6.5, 2.5, "")
        );
    }
}

/// Checks the objective and the feasibility of every point of a box against a closure that gives both.
#[track_caller]
fn check_model(text: &str, a: std::ops::RangeInclusive<i64>, truth: fn(f64, f64, f64) -> (f64, bool)) {
    let problem = reading(text).problem;
    assert_eq!(problem.variables(), 3);
    for (a, x, y) in a.flat_map(|a| [(a, 0, 0), (a, 0, 1), (a, 1, 0), (a, 1, 1)]) {
        let solution = problem.evaluate(&format!("y={y},a={a},x={x}")).unwrap();
        assert_eq!(
            (solution.objective, solution.feasible),
            truth(a as f64, x as f64, y as f64),
            "{a} {x} {y} in {text}"
        );
        assert_eq!(problem.values(&solution), [a, x, y]);
    }
}

#[test]
fn integers_ranges_products_and_indicators_keep_their_meaning() {
    let lp = "Maximize\n 3 a + x + 5 y + [ 4 a * x - 2 a ^ 2 ] / 2 + 1.5\nSubject To\n r: a + 2 x - Rgr = 3\n \
              q: [ a * y + 3 x * y ] <= 4\n i: y = 0 -> a - x >= 1\nBounds\n -2 <= a <= 4\n -3 <= Rgr <= 1\nBinary\n x y\nGeneral\n a\nEnd\n";
    let mps = "NAME m\nOBJSENSE\n MAX\nROWS\n N obj\n E r\n L q\n G i\nCOLUMNS\n M 'MARKER' 'INTORG'\n a obj 3 r 1\n a i 1\n \
               x obj 1 r 2\n x i -1\n y obj 5\n M 'MARKER' 'INTEND'\nRHS\n RHS obj -1.5 r 4\n RHS q 4 i 1\nRANGES\n R r -4\n\
               BOUNDS\n LO B a -2\n UP B a 4\nQUADOBJ\n a x 2\n a a -2\nQCMATRIX q\n a y 0.5\n y a 0.5\n x y 1.5\n y x 1.5\n\
               INDICATORS\n IF i y 0\nENDATA\n";
    let full = mps.replace("QUADOBJ\n", "QMATRIX\n x a 2\n");
    for text in [lp, mps, &full] {
        check_model(text, -2..=4, |a, x, y| {
            let holds = (0.0..=4.0).contains(&(a + 2.0 * x))
                && a * y + 3.0 * x * y <= 4.0
                && (y == 1.0 || a - x >= 1.0);
            (3.0 * a + x + 5.0 * y + 2.0 * a * x - a * a + 1.5, holds)
        });
    }
    let implied = "Min\n a + x + y\nst\n 2 a + x <= 7\nBinary\n x y\nGeneral\n a\nEnd\n";
    check_model(implied, 0..=3, |a, x, y| (a + x + y, 2.0 * a + x <= 7.0));
    let opb = "min: +2 a ~x -3 y;\n+1 ~a ~y +1 x >=1;\n";
    check_model(opb, 0..=1, |a, x, y| (2.0 * a * (1.0 - x) - 3.0 * y, (1.0 - a) * (1.0 - y) + x >= 1.0));

    // The least cost over all strings, slack and product bits included, is that of the best point: a = 2, x = 1, y = 0.
    let problem =
        reading("Max\n a + 2 x + y\nst\n [ x * y ] <= 0\nBounds\n a <= 2\nBinary\n x y\nGeneral\n a\nEnd\n")
            .problem;
    let strings =
        (0..1 << problem.bits()).map(|index| crate::problem::Bits::from_index(index, problem.bits()));
    let best = strings.min_by(|x, y| problem.cost(x).total_cmp(&problem.cost(y))).unwrap();
    assert_eq!(problem.decode(&best).to_string(), "a=2, x=1, y=0");
    let saved = serde_json::to_string(&problem).unwrap();
    assert_eq!(reading(&saved).problem.decode(&best), problem.decode(&best));
}

#[test]
fn an_infinite_limit_in_mps_is_none_or_is_never_met() {
    let model = |sense: &str, limit: &str| {
        format!(
            "NAME m\nROWS\n N obj\n {sense} c\nCOLUMNS\n x obj 3 c 1\nRHS\n RHS c {limit}\nBOUNDS\n BV B x\nENDATA\n"
        )
    };
    for (sense, limit) in [("L", "1e30"), ("G", "-1e30")] {
        assert_eq!(reading(&model(sense, limit)).problem.kind(), Kind::Polynomial);
    }
    for (sense, limit) in [("L", "-1e30"), ("G", "1e30"), ("E", "1e30"), ("E", "-1e30")] {
        refused(&[(&model(sense, limit), "never met")]);
    }
}

#[test]
fn knapsacks_keep_all_their_constraints() {
    let files = [
        "1\n3 2 0\n10 7 4\n3 2 1\n1 4 2\n5 4\n",
        "2 3\n10 7 4\n5 4\n3 2 1\n1 4 2\n14\n",
        "capacity,5,4\nname,value,weight,volume\na,10,3,1\nb,7,2,4\nc,4,1,2\n",
    ];
    for text in files {
        let problem = read(text.as_bytes(), &for_kind(Kind::Knapsack)).unwrap().problem;
        let seen = ["101", "110"]
            .map(|x| problem.evaluate(x).map(|solution| (solution.objective, solution.feasible)));
        assert_eq!(seen, [Ok((14.0, true)), Ok((17.0, false))], "{text}");
    }
}

#[test]
fn flattened_prices_give_one_asset_for_each_close() {
    for header in ["Open_A,Open_B,Close_A,Close_B", "A.Close,B.Close,A.Adj Close,B.Adj Close"] {
        let text =
            format!("Date,{header}\n2024-01-30,1,1,100,2\n2024-01-31,1,1,110,3\n2024-02-01,1,1,88,3\n");
        let annotated = text.replace('\n', ",note\n");
        assert_eq!(names(&annotated), "A/B");
        assert!((score(&text, "A=1,B=-1") - 0.16).abs() < 1e-12 && names(&text) == "A/B", "{text}");
    }
}

#[test]
fn solutions_may_be_given_by_name_or_by_value() {
    let problem = reading("source,target\n\"Le Mans, FR\",x[0]\nx[0],Zoë\n").problem;
    let bits = |text: &str| problem.evaluate(text).map(|solution| solution.bits.to_string());
    let spellings = [
        "Zoë,x[0]",
        "{x[0], Zoe\u{308}}",
        "x[0]=1, Zoë=true",
        "# best\nx[0] 1\nZoë 1.0\n",
        "{\"Zoë\": 1,\n \"x[0]\": 1}",
        "0,1,1",
    ];
    assert_eq!(spellings.map(|text| bits(text).unwrap()), ["011"; 6]);
    assert_eq!(
        ["Le Mans, FR", "\"Le Mans, FR\",", "{}"].map(|text| bits(text).unwrap()),
        ["100", "100", "000"]
    );
    let faults = [
        ("Zoe", "nothing named `Zoe`"),
        ("Zoë=2", "from 0 to 1"),
        ("Zoë,Zoë", "twice"),
        ("Zoë=.5", "whole"),
        ("01x", "character 3"),
    ];
    for (text, words) in faults {
        let error = bits(text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    // A short bit string is never taken for the name of a vertex.
    let numbered = reading("12 1\n1 10 1\n").problem;
    assert!(numbered.evaluate("10").is_err() && numbered.evaluate("10,").unwrap().objective == 1.0);
}
