//! Whole programs on the targets without a coupling graph. Each kind of block has its own tests in its folder.

mod baselines;
pub(super) mod programs;

use std::f64::consts::FRAC_PI_4;

use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;

use self::programs::*;
use super::*;
use crate::ansatz::{Axes, Walk};
use crate::base::random::stream;
use crate::circuit::simulator::testing::assert_distribution;
use crate::circuit::{Gate, Wire};
use crate::problem::strategies::{Variety, config, space_of};
use crate::problem::{Bits, Move, Polynomial};

fn programs() -> impl Strategy<Value = Program> {
    prop_oneof![cbqoa_programs(2..=9), mixed_programs(1..=6)]
}

fn all_to_all_settings() -> impl Strategy<Value = SynthesisSettings> {
    (select(&["generic", "ionq", "logical"][..]), all_settings())
        .prop_map(|(name, settings)| SynthesisSettings { target: on(name).target, ..settings })
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_logical_circuit_is_the_program(program in programs(), parametric: bool) {
        let angles = angles(&program);
        let circuit = logical(&program, &angles, parametric).unwrap();
        assert_eq!((circuit.verify(), circuit.qubits), (Ok(()), program.start.len()));
        assert_distribution(&circuit, &distribution(&program, &angles));
    }

    #[test]
    fn circuits_are_native_and_give_the_program(program in programs(), settings in all_to_all_settings()) {
        let bits = program.start.len();
        let built = checked(&program, &settings, if bits < 5 { Effort::Full } else { Effort::Quick });
        let circuit = built.circuit.on_wires().unwrap();
        assert!(circuit.qubits <= 2 * bits && circuit.measured.iter().copied().eq((0..bits).map(Wire::new)));
        assert_eq!(built.passes.last().unwrap().two_qubit_gates, built.metrics.two_qubit_gates);
        assert!(circuit.gates.iter().all(|gate| match settings.target.name() {
            "generic" => gate.single().is_some() || matches!(gate, Gate::Cx(..)),
            "ionq" => gate.single().is_some() || matches!(gate, Gate::Zz(..)),
            _ => circuit.qubits == bits,
        }));
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn special_angles_are_right_and_add_no_gate(program in programs(), settings in all_to_all_settings(), seed: u64) {
        let plan = plan(&program, &SynthesisSettings { parametric: false, ..settings }, Effort::Quick).unwrap();
        let (random, mut angles) = (&mut stream(seed, 0), angles(&program));
        for _ in 0..4 {
            for angle in angles.walk.iter_mut().chain(&mut angles.beta).chain(&mut angles.gamma) {
                let special = f64::from(random.random_range(-4..5)) * FRAC_PI_4;
                *angle = [*angle, *angle, special, 0.0, 1e-12, 1e-7][random.random_range(0..6)];
            }
            built_and_checked(&program, &plan, &angles);
        }
    }
}

fn metrics(program: &Program, settings: &SynthesisSettings, effort: Effort) -> Metrics {
    plan(program, settings, effort).unwrap().estimate().metrics
}

#[test]
fn a_program_lists_its_blocks() {
    let program = cbqoa(bisection(2, Polynomial::new([(vec![0, 3], 1.0)])), 2, 1);
    let text = "seed 0011\nwalk 2 × [xy 0 2, xy 1 3 | xy 0 3, xy 1 2]\n0: cost of 1 term\n0: walk†\n0: phase\n0: walk\n";
    assert_eq!(program.to_string(), text);

    let on_seed =
        |program: &Program| program.blocks().iter().map(|block| block.input_is_seed).collect::<Vec<_>>();
    assert_eq!(on_seed(&program), [false, true, false, false, false, false]);
    let mixer = Mixer::Walk(Walk { moves: vec![Move::flip_if(0, vec![1], false)], trotter_steps: 1 });
    let alternating = Program { preparation: Preparation::Start, mixer, layers: 2, ..program };
    assert_eq!(on_seed(&alternating), [false, true, true, false, false]);
}

#[test]
fn impossible_settings_are_refused() {
    let refusal = |bits, settings| {
        plan(&program_for(Variety::Cut, bits, 0), &settings, Effort::Quick).unwrap_err().to_string()
    };
    assert!(
        refusal(3, SynthesisSettings { fractional: true, ..on("ibm_miami") }).contains("no fractional gates")
    );
    assert!(
        refusal(3, SynthesisSettings { fractional: true, parametric: true, ..on("ibm_kingston") })
            .contains("(0, π/2]")
    );
    assert!(refusal(37, on("ionq")).contains("needs 37 qubits, and ionq has 36"));
    let cancelled = on("generic");
    cancelled.monitor.cancel();
    assert!(refusal(3, cancelled).contains("cancelled"));
}

#[test]
fn a_full_search_is_never_worse_than_a_quick_one() {
    for seed in 0..12 {
        let program = program_for([Variety::Bisection, Variety::Portfolio][seed as usize % 2], 7, seed);
        let [full, quick] =
            [Effort::Full, Effort::Quick].map(|effort| metrics(&program, &on("generic"), effort));
        assert!(full.two_qubit_gates <= quick.two_qubit_gates);
    }
}

#[test]
fn the_papers_walk_has_xy_depth_half_the_bits_for_each_step() {
    for (half, steps) in [(3, 1), (3, 3), (6, 2), (10, 3)] {
        let plan =
            plan(&cbqoa(bisection(half, Polynomial::default()), steps, 0), &on("logical"), Effort::Full)
                .unwrap();
        assert!(plan.order().is_sorted());
        assert_eq!(plan.estimate().metrics.two_qubit_depth, half * steps);
    }
}

#[test]
fn lone_swaps_take_one_gate_each_and_free_an_ancilla() {
    let moves = (0..5).map(|pair| Move::swap(2 * pair, 2 * pair + 1)).collect();
    let program = program_of("1001101001", moves, Polynomial::new([(vec![0], 1.0)]));
    let circuit = all_to_all::by_size(&program, &CX, &Default::default()).unwrap();
    assert_eq!((circuit.qubits, cx_count(&circuit.gates)), (10, 5 + (6 * 5 - 12)));
}

#[test]
fn an_ancilla_is_taken_only_if_it_pays() {
    let qubits =
        |variety, bits| metrics(&program_for(variety, bits, 1), &on("generic"), Effort::Quick).qubits;
    assert_eq!(
        [qubits(Variety::Cut, 3), qubits(Variety::Bisection, 6), qubits(Variety::Cut, 30)],
        [3, 6, 31]
    );
}

#[test]
fn dicke_states_are_uniform_and_keep_to_their_formula() {
    for (n, k) in (2..9).flat_map(|n| (1..n).map(move |k| (n, k))) {
        let moves: Vec<Move> = (1..n).map(|bit| Move::swap(0, bit)).collect();
        let space = space_of(Bits::with_ones(n, 0..k), Polynomial::default(), Vec::new());
        let program = Program { preparation: Preparation::Uniform(moves), ..cbqoa(space, 1, 0) };
        let gates = prepare::uniform(&program, settings::GateLevel::Lowered(CX.basis));
        assert_eq!(cx_count(&gates), 6 * k * (n - k) - 4 * (n - 1), "{k} of {n}");
        checked(&program, &on("generic"), Effort::Quick);
    }
}

#[test]
fn the_walk_on_the_cycle_stops_growing_exponentially() {
    let count = |bits: usize| {
        let on_zeros = program_of(&"0".repeat(bits), Vec::new(), Polynomial::default());
        let program = Program { preparation: Preparation::Product(Axes::X), mixer: Mixer::Cycle, ..on_zeros };
        cx_count(&walk::cycle::gates(&program, settings::GateLevel::Lowered(CX.basis)))
    };
    assert_eq!(count(6), 32 + 2 * 6 * 5);
    assert!(count(70) < 40_000, "{}", count(70));
}

#[test]
fn edges_take_about_as_many_colours_as_the_largest_degree() {
    for seed in 0..60 {
        let (random, bipartite) = (&mut stream(seed, 0), seed % 2 == 0);
        let (size, density) = (random.random_range(2..30), random.random_range(0.1..1.0));
        let mut edges: Vec<_> = (0..size).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        edges.retain(|(a, b)| random.random_bool(density) && (!bipartite || (a + b) % 2 == 1));
        let degree =
            (0..size).map(|v| edges.iter().filter(|&&(a, b)| a == v || b == v).count()).max().unwrap();
        let rounds = rounds::colour_edges(&edges);
        assert!(rounds.len() <= degree + usize::from(!bipartite), "{} for degree {degree}", rounds.len());
        assert_eq!(rounds.concat().len(), edges.len());
        for round in rounds {
            let ends: std::collections::BTreeSet<_> =
                round.iter().flat_map(|&i| [edges[i].0, edges[i].1]).collect();
            assert_eq!(ends.len(), 2 * round.len());
        }
    }
}
