use rand::RngExt;

use super::conjunction::{self, Role};
use super::line::{self, Couplings};
use super::parity;
use crate::ansatz::Shape;
use crate::base::random::stream;
use crate::circuit::simulator::testing::*;
use crate::circuit::{Circuit, Gate, Qubit};
use crate::device::route::tests::{line, random_device};
use crate::device::route::{
    BeamSettings as Search, CouplingGraph as Graph, InputStates as Input, expand, members,
};
use crate::device::{Effort, Optimize, Request, Target};
use crate::problem::{Move, Polynomial};
use crate::synthesis::examples::{self, FAMILIES, Family};
use crate::synthesis::{Built, leftover::plan};

fn random_request(random: &mut crate::base::random::Random) -> Request {
    let gates = random.random_range(0..3);
    Request {
        ancillas: [None, Some(0), Some(1)][random.random_range(0..3usize)],
        optimize: if random.random() { Optimize::Gates } else { Optimize::Depth },
        fractional: gates == 1,
        parametric: gates == 2,
        effort: Effort::Quick,
        fixed_order: random.random_bool(0.25),
    }
}

fn quick() -> Request {
    Request { effort: Effort::Quick, ..Request::default() }
}

fn path(sites: usize) -> Graph {
    Graph::new(sites, (1..sites).map(|site| (site - 1, site)))
}

fn count(gates: &[Gate]) -> usize {
    gates.iter().filter_map(Gate::pair).count()
}

fn cut(bits: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Shape {
    let terms = edges.into_iter().zip(1..).map(|((a, b), index)| (vec![a, b], 0.2 + 0.07 * f64::from(index)));
    let start = (0..bits).map(|bit| bit % 3 == 0).collect();
    examples::shape_of(start, (0..bits).map(Move::flip).collect(), Polynomial::new(terms))
}

fn all_pairs(bits: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..bits).flat_map(move |a| (a + 1..bits).map(move |b| (a, b)))
}

/// Builds the shape, and compares the circuit with the definition of the ansatz and with the plan's promises.
#[track_caller]
fn checked(shape: &Shape, target: &Target, request: &Request) -> Built {
    let plan = plan(shape, target, request).unwrap();
    let ansatz = examples::ansatz(&shape.clone().reordered(plan.order()), 1);
    let built = plan.build(&ansatz).unwrap();
    assert_distribution(&built.circuit, &examples::distribution(&ansatz));
    assert!(built.metrics.two_qubit_gates <= plan.estimate().metrics.two_qubit_gates);
    assert!(request.ancillas.is_none_or(|cap| built.metrics.qubits <= ansatz.start.len() + cap));
    assert!(!request.fixed_order || plan.order().is_sorted());
    built
}

#[test]
fn every_family_is_exact_on_random_graphs() {
    for seed in 0..160 {
        let random = &mut stream(seed, 1);
        let family = FAMILIES[seed as usize % FAMILIES.len()];
        let mut shape = examples::shape(family, random.random_range(2..8), seed);
        (shape.layers, shape.trotter_steps) = (random.random_range(0..4), random.random_range(1..3));
        if random.random() {
            shape.space.moves.retain(|_| random.random());
            shape.space.gains.truncate(shape.space.moves.len());
        }
        let target = random_device(shape.space.start.len() + random.random_range(0..4usize), random);
        let request = random_request(random);
        println!("seed {seed}: {family:?}, {request:?}");
        checked(&shape, &target, &request);
    }
}

#[test]
fn every_family_is_exact_on_the_built_in_devices() {
    for name in ["ibm_kingston", "ibm_miami"] {
        let target = Target::named(name).unwrap();
        for (seed, family) in (0..).zip(FAMILIES) {
            checked(
                &Shape { layers: 2, trotter_steps: 2, ..examples::shape(family, 9, seed) },
                &target,
                &quick(),
            );
        }
        checked(&examples::shape(Family::Bisection, 6, 0), &target, &Request::default());
    }
}

#[test]
fn dense_graphs_route_on_a_line_of_their_own_size() {
    let bipartite = cut(6, all_pairs(6).filter(|&(a, b)| a < 3 && b >= 3));
    let prism = cut(6, all_pairs(6).filter(|&(a, b)| a / 3 == b / 3 || a + 3 == b));
    for shape in [bipartite, prism, cut(6, all_pairs(6))] {
        for optimize in [Optimize::Gates, Optimize::Depth] {
            checked(&Shape { layers: 3, ..shape.clone() }, &line(6), &Request { optimize, ..quick() });
        }
    }
}

#[test]
fn weights_of_any_sign_and_size_give_legal_rzz_angles() {
    let mut shape = cut(3, []);
    shape.space.cost = Polynomial::new([(vec![0, 1], -1.0), (vec![1, 2], 7.0)]);
    let target = Target::named("ibm_kingston").unwrap();
    let plan = plan(&shape, &target, &Request { fractional: true, ..quick() }).unwrap();
    let mut ansatz = examples::ansatz(&shape.reordered(plan.order()), 0);
    ansatz.gamma = vec![2.5];
    let circuit = plan.build(&ansatz).unwrap().circuit;
    assert_distribution(&circuit, &examples::distribution(&ansatz));
    let rzz = circuit.gates.iter().filter(|gate| matches!(gate, Gate::Zz(..))).filter_map(Gate::angle);
    let angles: Vec<f64> = rzz.map(|angle| angle.constant).collect();
    assert!(
        angles.len() >= 2 && angles.iter().all(|&angle| angle > 0.0 && angle <= std::f64::consts::FRAC_PI_2)
    );
}

#[test]
fn swaps_on_a_ring_take_three_gates_each_in_every_step() {
    let couplings: Vec<_> = (0..8).map(|qubit| [qubit, (qubit + 1) % 8]).collect();
    let file = serde_json::json!({"format": 1, "qubits": 8, "couplings": couplings});
    let ring = Target::from_json(file.to_string().as_bytes()).unwrap();
    let shape = Shape { layers: 0, trotter_steps: 4, ..examples::shape(Family::Bisection, 8, 1) };
    assert!(checked(&shape, &ring, &quick()).metrics.two_qubit_gates < 3 * 16 * 4);
}

#[test]
fn the_line_schedules_meet_their_formulas() {
    for bits in 2..8 {
        let couplings: Couplings =
            all_pairs(bits).map(|(a, b)| ((a, b), (0.1 * (a + 3 * b) as f64).into())).collect();
        let plain = all_pairs(bits).map(|(a, b)| Gate::Zz(Qubit::new(a), Qubit::new(b), couplings[&(a, b)]));
        let reversal = (0..bits / 2).map(|site| Gate::Swap(Qubit::new(site), Qubit::new(bits - 1 - site)));
        let expected = Circuit::new(bits, plain.chain(reversal).collect());
        let layout: Vec<usize> = (0..bits).collect();
        let schedules =
            [line::twine, line::swap_network].map(|schedule| schedule(&couplings, &layout, bits, false));
        for (routing, gates) in schedules.into_iter().zip([bits * bits - 1, 3 * couplings.len()]) {
            let circuit = Circuit::new(bits, expand(&routing.gates, bits, Input::Any));
            assert_eq!(count(&circuit.gates), gates);
            assert!(routing.end.iter().rev().eq(&layout));
            assert_same_action(&circuit, &expected, bits);
        }
    }
}

#[test]
fn a_parity_network_applies_each_term_once() {
    for seed in 0..30 {
        let random = &mut stream(seed, 2);
        let sites = random.random_range(3..12);
        let graph = Graph::new(
            sites,
            (1..sites).map(|site| (random.random_range(site.saturating_sub(2)..site), site)),
        );
        let sets: Vec<u32> = (0..3 * sites).map(|_| random.random_range(1..1 << sites)).collect();
        let terms: Vec<_> =
            sets.iter().zip(0..).map(|(&set, index)| (set, f64::from(index).into())).collect();
        let (home, search) = (
            seed % 2 == 0,
            Search { width: 1 + seed as usize % 3, depth_weight: 0.0, variant: seed as usize },
        );
        let (gates, ends) = parity::write(&parity::network(&graph, &sets, home, search), &terms, sites);

        let (mut holds, mut applied): (Vec<u32>, _) =
            ((0..sites).map(|site| 1 << site).collect(), vec![0; sets.len()]);
        for gate in gates {
            match gate {
                Gate::Cx(a, b) if graph.adjacent(a.index(), b.index()) => {
                    holds[b.index()] ^= holds[a.index()]
                }
                Gate::Rz(site, angle) => applied[angle.constant as usize] += holds[site.index()],
                _ => panic!("{gate:?} does not belong in the network"),
            }
        }
        assert_eq!(applied, sets);
        assert!((0..sites).all(|bit| members(holds[ends[bit]]).eq([bit])));
        assert!(!home || ends.is_sorted());
    }
}

#[test]
fn one_ancilla_gives_an_and_tree_of_linear_size_on_a_line() {
    for tokens in [2, 3, 4, 7, 10, 24, 60] {
        let roles: Vec<Role> = [Role::Clean(0)].into_iter().chain((0..tokens).map(Role::Token)).collect();
        let search = Search { width: 2, depth_weight: 0.0, variant: 0 };
        let gates = conjunction::phase(&path(roles.len()), &roles, 0.7.into(), search).unwrap();
        assert!(gates.iter().filter_map(Gate::pair).all(|(a, b)| a.0.abs_diff(b.0) == 1));
        assert!(count(&gates) <= 20 * usize::from(tokens), "{} gates for {tokens} bits", count(&gates));

        // The marked string beside each string that differs from it in up to two bits, so that the state is sparse.
        let sites = || (1..=u32::from(tokens)).map(Qubit);
        let phase = Gate::Phase(sites().map(|site| (site, true)).collect(), 0.7.into());
        for open in sites().step_by(1 + usize::from(tokens) / 12) {
            let also = |site: Qubit| site == open || site.0 == open.0 * 7 % u32::from(tokens);
            let prepare: Vec<Gate> =
                sites().map(|site| if also(site) { Gate::H(site) } else { Gate::X(site) }).collect();
            let after = |gates: &[Gate]| Circuit::new(roles.len(), [&prepare, gates].concat());
            assert_same_state(&after(&gates), &after(std::slice::from_ref(&phase)));
        }
    }
}

#[test]
fn a_circuit_can_fill_a_device() {
    let target = Target::named("ibm_miami").unwrap();
    let bits = target.max_qubits().unwrap();
    for bits in [bits - 1, bits] {
        let shape = cut(bits, (0..bits).flat_map(|bit| [(bit, (bit + 1) % bits), (bit, (bit + 7) % bits)]));
        let plan = plan(&shape, &target, &quick()).unwrap();
        assert!(plan.estimate().metrics.two_qubit_gates < 250 * bits, "{:?}", plan.estimate().metrics);
    }
}
