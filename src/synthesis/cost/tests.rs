use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::all_to_all::network::{NetworkEffort, network};
use super::all_to_all::tours::{Toured, tours};
use super::all_to_all::{CostLayers, FramedCost, SummedPair, copies, framed, pairs};
use super::coupled::line::{self, PairAngles};
use super::coupled::parity::{self, SiteParity, WrittenNetwork};
use super::*;
use crate::base::Effort;
use crate::base::mask::ones;
use crate::base::random::stream;
use crate::circuit::simulator::testing::assert_same_action;
use crate::circuit::{Angle, Basis, Circuit, Parameter, TwoQubitSize, Wire};
use crate::device::Optimize;
use crate::device::route::{BeamSettings, CouplingGraph, InputStates, expand};
use crate::problem::strategies::{Variety, config, spaces};
use crate::problem::{Bits, Move, count_couplings};
use crate::synthesis::settings::Lowering;
use crate::synthesis::tests::programs::*;
use crate::synthesis::walk::all_to_all::last_swaps;

/// The layer for a cost on any string.
fn layer(cost: &Polynomial, bits: usize, lowering: &Lowering) -> Vec<Gate> {
    let clean: Vec<Wire> = (bits..bits + lowering.ancillas).map(Wire::new).collect();
    CostLayers::new(&CostForm::exact(cost), bits, lowering).gates(&clean)
}

/// exp(-iγ·cost) from its definition.
#[track_caller]
fn assert_applies(gates: Vec<Gate>, cost: &Polynomial, bits: usize) {
    let product = |term: &Term| {
        let ones = term.bits.iter().map(|&bit| (Wire::new(bit), true)).collect();
        Gate::Phase(ones, Angle::from(Parameter::Gamma(0)) * -term.coefficient)
    };
    let plain = cost.terms().iter().filter(|term| !term.bits.is_empty()).map(product).collect();
    assert_same_action(&Circuit::new(bits, gates), &Circuit::new(bits, plain), bits);
}

fn value(form: &CostForm, x: &[bool]) -> f64 {
    let z = |term: &Term| {
        term.bits.iter().fold(term.coefficient, |value, &bit| if x[bit] { -value } else { value })
    };
    let holding = form
        .products
        .iter()
        .filter(|product| product.literals.iter().all(|&(q, value)| x[q.index()] == value));
    form.terms.iter().map(z).sum::<f64>() + holding.map(|product| product.amount).sum::<f64>()
}

fn all_pairs(bits: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..bits).flat_map(move |a| (a + 1..bits).map(move |b| (a, b)))
}

fn complete(bits: usize) -> Polynomial {
    Polynomial::new(all_pairs(bits).map(|(a, b)| (vec![a, b], 0.2 + 0.01 * (a + 3 * b) as f64)))
}

/// The weight of the random clauses that fail.
fn clauses(bits: usize, count: usize, lengths: RangeInclusive<usize>) -> Polynomial {
    let (random, mut order) = (&mut stream(3, 0), (0..bits).collect::<Vec<_>>());
    let mut terms = Vec::new();
    for _ in 0..count {
        let mut product = vec![(Vec::new(), random.random_range(0.2..1.0))];
        order.shuffle(random);
        for &bit in &order[..random.random_range(lengths.clone())] {
            let positive: bool = random.random();
            let times = product
                .iter()
                .map(|(bits, c)| ([&bits[..], &[bit]].concat(), if positive { -c } else { *c }));
            product = times.chain(product.iter().filter(|_| positive).cloned()).collect();
        }
        terms.extend(product);
    }
    Polynomial::new(terms)
}

fn pair_terms(cost: &Polynomial) -> Vec<Term> {
    cost.z_terms().into_iter().filter(|term| term.bits.len() == 2).collect()
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn every_construction_applies_the_cost(
        space in spaces(&[Variety::Cut, Variety::Sat, Variety::Polynomial], 3..=7),
        basis in select(&[Basis::Cx, Basis::Zz][..]),
        optimize in select(&[Optimize::Gates, Optimize::Depth][..]),
        [has_ancillas, is_thorough, has_short_tours] in any::<[bool; 3]>(),
    ) {
        let (cost, bits) = (&space.cost, space.start.len());
        let effort = if is_thorough && bits <= 5 { Effort::Full } else { Effort::Quick };
        let lowering = Lowering { basis, optimize, ancillas: if has_ancillas { bits } else { 0 }, effort };
        assert_applies(layer(cost, bits, &lowering), cost, bits);
        assert_applies(logical(cost), cost, bits);

        let (singles, others): (Vec<_>, Vec<_>) = cost.z_terms().into_iter().partition(|term| term.bits.len() == 1);
        let Toured { gates, left } = tours(&others, if has_short_tours { 2 } else { usize::MAX });
        assert_applies([singles.iter().map(rotation).collect(), gates, pairs::chained(&left)].concat(), cost, bits);
        for copied in copies::networks(&cost.z_terms(), bits, &Lowering { ancillas: bits, ..lowering }) {
            assert_applies(copied, cost, bits);
        }
    }
}

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn every_form_is_the_cost_on_the_reached_strings(program in cbqoa_programs(2..=12)) {
        let program = Program { layers: 1, ..program };
        let (cost, start) = (&program.cost.polynomial, &program.start);
        let mut reached = distribution(&program, &angles(&program));
        reached.retain(|&(_, probability)| probability > 0.0);
        for form in forms(&program, &Register::compact(&program)) {
            let offset = value(&form, start) - cost.value(start);
            for &(index, _) in reached.iter().step_by(1 + reached.len() / 200) {
                let x = Bits::from_index(index, start.len());
                assert!((value(&form, &x) - cost.value(&x) - offset).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn a_complete_graph_takes_one_gate_for_each_pair_and_bit() {
    for n in [3, 8, 20, 100] {
        let TwoQubitSize { gates, depth } = Basis::Cx.size(&pairs::chained(&pair_terms(&complete(n))));
        assert_eq!(gates, n * (n - 1) / 2 + n - 1);
        assert!(depth <= 2 * n);
    }
}

#[test]
fn a_native_zz_takes_one_gate_for_each_pair() {
    let cost = clauses(12, 40, 2..=2);
    let gates = layer(&cost, 12, &Lowering { basis: Basis::Zz, ..CX });
    assert_eq!(Basis::Zz.size(&gates).gates, pair_terms(&cost).len());
}

#[test]
fn all_parities_of_k_bits_are_a_gray_code() {
    for k in 3..9 {
        let terms: Vec<Term> = Polynomial::new([((0..k).collect(), 1.0)]).z_terms();
        assert_eq!(cx_count(&network(&terms, &CX, NetworkEffort::Quick)), (1 << k) - 2);
    }
}

#[test]
fn the_search_needs_under_one_and_a_half_gates_for_each_cubic_term() {
    let cost = clauses(10, 40, 3..=3);
    let terms = count_couplings(&cost.z_terms());
    assert!(2 * cx_count(&layer(&cost, 10, &CX)) < 3 * terms);
}

#[test]
fn a_long_clause_is_one_phase() {
    let clause = clauses(12, 1, 12..=12);
    let product = Polynomial::new([((0..60).collect(), 2.0)]);
    assert!(clause.terms().len() > 1);
    for (cost, k) in [(clause, 12), (product, 60)] {
        assert_eq!(cx_count(&layer(&cost, k, &Lowering { ancillas: 1, ..CX })), 6 * k - 12);
        assert!(matches!(logical(&cost)[..], [Gate::Phase(..)]));
    }
}

#[test]
fn copies_halve_the_depth_of_a_dense_cost() {
    let depth = |ancillas| {
        let lowering = Lowering { basis: Basis::Zz, optimize: Optimize::Depth, ancillas, ..CX };
        Basis::Zz.size(&layer(&complete(40), 40, &lowering)).depth
    };
    assert!(depth(0) <= 40 && depth(40) <= 40 / 2 + 3);
}

#[test]
fn equal_weights_inside_a_bisection_cost_nothing() {
    let pairs = (0..30).flat_map(|a| (0..a).map(move |b| (vec![a, b], if a == b + 20 { 3.0 } else { 1.0 })));
    let program = cbqoa(bisection(15, Polynomial::new(pairs)), 1, 1);
    let fewest =
        forms(&program, &Register::compact(&program)).into_iter().map(|form| count_couplings(&form.terms));
    assert_eq!(fewest.min(), Some(10));
}

#[test]
fn a_tour_needs_no_terms_for_impossible_cities() {
    let segment = |position: usize| (3 * position..3 * position + 3).collect::<Vec<_>>();
    let moves = (0..5).flat_map(|a| (0..a).map(move |b| Move::swap_segments(segment(a), segment(b))));
    let neighbours = clauses(6, 40, 6..=6);
    let program = program_of("000100010110001", moves.collect(), neighbours);
    let forms = forms(&program, &Register::compact(&program));
    // Two positions hold one of 5·4 pairs of cities.
    assert!(
        forms[0].terms.len() > 50
            && forms.iter().any(|form| form.products.is_empty() && form.terms.len() < 20)
    );
}

#[test]
fn the_order_of_terms_a_constant_and_a_zero_weight_change_no_gate() {
    let cost = clauses(7, 12, 2..=3);
    let mut terms: Vec<_> = cost.terms().iter().map(|term| (term.bits.clone(), term.coefficient)).collect();
    terms.extend([(vec![], 100.0), (vec![0, 7], 0.0)]);
    terms.shuffle(&mut stream(6, 1));
    assert_eq!(layer(&Polynomial::new(terms), 8, &CX), layer(&cost, 8, &CX));
    assert_eq!(layer(&Polynomial::new([(vec![], 3.0)]), 2, &CX), []);
}

#[test]
fn a_cost_term_on_a_last_swap_is_free() {
    let pairs = last_swaps([Move::swap(0, 1), Move::swap(1, 2)].iter(), 3);
    let with_zz = |a, b| {
        let cost = Polynomial::new([(vec![a, b], 2.0), (vec![a], -1.0), (vec![b], -1.0)]);
        let FramedCost { frame, forms } = framed(vec![CostForm::plain(&cost)], &pairs, &CX);
        (frame, cx_count(&CostLayers::new(&forms, 3, &CX).gates(&[])))
    };
    assert_eq!(with_zz(1, 2), (vec![SummedPair { other: 1, sum: 2 }], 0));
    assert_eq!(with_zz(0, 1), (vec![], 2));
}

#[test]
fn the_line_schedules_meet_their_formulas() {
    for bits in 2..8 {
        let couplings: PairAngles =
            all_pairs(bits).map(|(a, b)| ((a, b), (0.1 * (a + 3 * b) as f64).into())).collect();
        let plain = all_pairs(bits).map(|(a, b)| Gate::Zz(Wire::new(a), Wire::new(b), couplings[&(a, b)]));
        let reversal = (0..bits / 2).map(|site| Gate::Swap(Wire::new(site), Wire::new(bits - 1 - site)));
        let expected = Circuit::new(bits, plain.chain(reversal).collect());
        let layout: Vec<usize> = (0..bits).collect();
        let schedules =
            [line::twine, line::swap_network].map(|schedule| schedule(&couplings, &layout, bits, false));
        for (routing, gates) in schedules.into_iter().zip([bits * bits - 1, 3 * couplings.len()]) {
            let circuit = Circuit::new(bits, expand(&routing.gates, bits, InputStates::Any));
            assert_eq!(cx_count(&circuit.gates), gates);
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
        let graph = CouplingGraph::new(
            sites,
            (1..sites).map(|site| (random.random_range(site.saturating_sub(2)..site), site)),
        );
        let sets: Vec<u32> = (0..3 * sites).map(|_| random.random_range(1..1 << sites)).collect();
        let terms: Vec<_> = sets
            .iter()
            .zip(0..)
            .map(|(&set, index)| SiteParity { sites: set, angle: f64::from(index).into() })
            .collect();
        let (home, beam) = (
            seed % 2 == 0,
            BeamSettings { width: 1 + seed as usize % 3, depth_weight: 0.0, variant: seed as usize },
        );
        let WrittenNetwork { gates, ends } =
            parity::write(&parity::network(&graph, &terms, home, beam), &terms, sites);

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
        assert!((0..sites).all(|bit| ones(holds[ends[bit]].into()).eq([bit])));
        assert!(!home || ends.is_sorted());
    }
}
