//! Solutions as bits, by name, by value and as tours.

#![no_main]

use std::sync::LazyLock;

use cbqoa::{Problem, ReadOptions};

static PROBLEMS: LazyLock<[Problem; 4]> = LazyLock::new(|| {
    [
        "(0, 1) a 2\na é 1\n",
        "Max\n a + b\nst\n [ a * b ] <= 7\nBounds\n a <= 5\n -1 <= b <= 3\nGeneral\n a b\nEnd\n",
        "# vartype=SPIN\n0 1 2\n1 2 -1\n",
        "name,x,y\na,0,0\nb,3,0\nc,3,4\nd,0,5\n",
    ]
    .map(|text| cbqoa::read(text.as_bytes(), &ReadOptions::default()).expect("the samples are sound").problem)
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    for problem in &*PROBLEMS {
        let Ok(solution) = problem.evaluate(text) else { continue };
        if solution.feasible {
            let bits = problem.encode(&problem.values(&solution)).expect("a solution's values are in range");
            let again = problem.evaluate(&bits.to_string()).expect("these are the problem's bits");
            assert_eq!((again.objective, again.feasible), (solution.objective, true));
        }
    }
});
