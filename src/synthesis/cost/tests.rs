use rand::seq::SliceRandom;

use super::*;
use crate::base::random::stream;
use crate::circuit::simulator::testing::assert_same_action;
use crate::circuit::size;
use crate::circuit::{Basis, Circuit};
use crate::problem::Move;
use crate::synthesis::examples::{self, FAMILIES, Family};

const CX: Options = Options { basis: Basis::Cx, goal: Goal::Gates, ancillas: 0, thorough: false };

/// The layer for a cost on any string.
fn layer(cost: &Polynomial, bits: usize, options: &Options) -> Vec<Gate> {
    let clean: Vec<Qubit> = (bits..bits + options.ancillas).map(Qubit::new).collect();
    Phaser::of_forms(Form::exact(cost), bits, options.ancillas, options).gates(&clean)
}

/// exp(-iγ·cost) from its definition.
#[track_caller]
fn assert_applies(gates: Vec<Gate>, cost: &Polynomial, bits: usize) {
    let product = |term: &Term| {
        let ones = term.bits.iter().map(|&bit| (Qubit::new(bit), true)).collect();
        Gate::Phase(ones, Angle::from(Parameter::Gamma(0)) * -term.coefficient)
    };
    let plain = cost.terms().iter().filter(|term| !term.bits.is_empty()).map(product).collect();
    assert_same_action(&Circuit::new(bits, gates), &Circuit::new(bits, plain), bits);
}

fn value(form: &Form, x: &[bool]) -> f64 {
    let z = |term: &Term| {
        term.bits.iter().fold(term.coefficient, |value, &bit| if x[bit] { -value } else { value })
    };
    let holding =
        form.products.iter().filter(|(literals, _)| literals.iter().all(|&(q, value)| x[q.index()] == value));
    form.terms.iter().map(z).sum::<f64>() + holding.map(|(_, amount)| amount).sum::<f64>()
}

fn complete(bits: usize) -> Polynomial {
    examples::pairs(bits, 1.0, &mut stream(1, 0))
}

fn pair_terms(cost: &Polynomial) -> Vec<Term> {
    cost.z_terms().into_iter().filter(|term| term.bits.len() == 2).collect()
}

#[test]
fn every_synthesis_applies_the_cost() {
    for seed in 0..48 {
        let (random, bits) = (&mut stream(seed, 0), 3 + seed as usize % 5);
        let cost = match seed % 3 {
            0 => examples::pairs(bits, 0.7, random),
            1 => examples::clauses(bits, 8, 3..=3, random),
            _ => examples::clauses(bits, 3, 1..=7, random),
        };
        let options = Options {
            basis: [Basis::Cx, Basis::Zz][seed as usize / 3 % 2],
            goal: [Goal::Gates, Goal::Depth][seed as usize / 6 % 2],
            ancillas: [0, bits][seed as usize / 12 % 2],
            thorough: seed >= 24 && bits <= 5,
        };
        assert_applies(layer(&cost, bits, &options), &cost, bits);
        assert_applies(logical_cost(&Form::plain(&cost)), &cost, bits);

        let (singles, others): (Vec<_>, Vec<_>) =
            cost.z_terms().into_iter().partition(|term| term.bits.len() == 1);
        let (toured, left) = tours::tours(&others, [2, usize::MAX][seed as usize % 2]);
        assert_applies(
            [singles.iter().map(rotation).collect(), toured, pairs::chained(&left)].concat(),
            &cost,
            bits,
        );
        for spread in copies::networks(&cost.z_terms(), bits, bits, &options) {
            assert_applies(spread, &cost, bits);
        }
    }
}

#[test]
fn every_form_is_the_cost_on_the_reachable_states() {
    for (family, seed) in FAMILIES.into_iter().flat_map(|family| (0..12).map(move |seed| (family, seed))) {
        let shape = examples::shape(family, 2 + seed as usize, seed);
        let (cost, start) = (shape.phase(), &shape.space.start);
        let reached = examples::walked(&examples::ansatz(&shape, 0));
        for form in forms(cost, &Compact::new(&shape)) {
            let offset = value(&form, start) - cost.value(start);
            let worst = reached
                .keys()
                .step_by(1 + reached.len() / 200)
                .map(|x| (value(&form, x) - cost.value(x) - offset).abs());
            assert!(worst.fold(0.0, f64::max) < 1e-9, "{family:?} {seed}");
        }
    }
}

#[test]
fn a_complete_graph_takes_one_gate_for_each_pair_and_bit() {
    for n in [3, 8, 20, 100] {
        let (count, depth) = size(&pairs::chained(&pair_terms(&complete(n))), Basis::Cx);
        assert_eq!(count, n * (n - 1) / 2 + n - 1);
        assert!(depth <= 2 * n);
    }
}

#[test]
fn a_native_zz_takes_one_gate_for_each_pair() {
    let cost = examples::pairs(12, 0.5, &mut stream(2, 0));
    let gates = layer(&cost, 12, &Options { basis: Basis::Zz, ..CX });
    assert_eq!(size(&gates, Basis::Zz).0, pair_terms(&cost).len());
}

#[test]
fn all_parities_of_k_bits_are_a_gray_code() {
    for k in 3..9 {
        let terms: Vec<Term> = Polynomial::new([((0..k).collect(), 1.0)]).z_terms();
        assert_eq!(size(&network(&terms, &CX, Effort::Quick), Basis::Cx).0, (1 << k) - 2);
    }
}

#[test]
fn the_search_needs_under_one_and_a_half_gates_for_each_cubic_term() {
    let cost = examples::clauses(10, 40, 3..=3, &mut stream(3, 0));
    let terms = cost.z_terms().iter().filter(|term| term.bits.len() > 1).count();
    assert!(2 * size(&layer(&cost, 10, &CX), Basis::Cx).0 < 3 * terms);
}

#[test]
fn a_long_clause_is_one_phase() {
    let clause = examples::clauses(12, 1, 12..=12, &mut stream(4, 0));
    let product = Polynomial::new([((0..60).collect(), 2.0)]);
    assert!(clause.terms().len() > 1);
    for (cost, k) in [(clause, 12), (product, 60)] {
        assert_eq!(size(&layer(&cost, k, &Options { ancillas: 1, ..CX }), Basis::Cx).0, 6 * k - 12);
        assert!(matches!(logical_cost(&Form::plain(&cost))[..], [Gate::Phase(..)]));
    }
}

#[test]
fn copies_halve_the_depth_of_a_dense_cost() {
    let depth = |ancillas| {
        let options = Options { basis: Basis::Zz, goal: Goal::Depth, ancillas, ..CX };
        size(&layer(&complete(40), 40, &options), Basis::Zz).1
    };
    assert!(depth(0) <= 40 && depth(40) <= 40 / 2 + 3);
}

#[test]
fn equal_weights_inside_a_bisection_cost_nothing() {
    let mut shape = examples::shape(Family::Bisection, 30, 0);
    let pairs = (0..30).flat_map(|a| (0..a).map(move |b| (vec![a, b], if a == b + 20 { 3.0 } else { 1.0 })));
    shape.space.cost = Polynomial::new(pairs);
    let fewest = forms(shape.phase(), &Compact::new(&shape))
        .into_iter()
        .map(|form| form.terms.iter().filter(|term| term.bits.len() > 1).count());
    assert_eq!(fewest.min(), Some(10));
}

#[test]
fn a_tour_needs_no_terms_for_impossible_cities() {
    let segment = |position: usize| (3 * position..3 * position + 3).collect::<Vec<_>>();
    let moves = (0..5).flat_map(|a| (0..a).map(move |b| Move::swap_segments(segment(a), segment(b))));
    let neighbours = examples::clauses(6, 40, 6..=6, &mut stream(5, 0));
    let shape = examples::shape_of("000100010110001".parse().unwrap(), moves.collect(), neighbours);
    let forms = forms(shape.phase(), &Compact::new(&shape));
    // Two positions hold one of 5·4 pairs of cities.
    assert!(
        forms[0].terms.len() > 50
            && forms.iter().any(|form| form.products.is_empty() && form.terms.len() < 20)
    );
}

#[test]
fn the_order_of_terms_a_constant_and_a_zero_weight_change_no_gate() {
    let cost = examples::clauses(7, 12, 2..=3, &mut stream(6, 0));
    let mut terms: Vec<_> = cost.terms().iter().map(|term| (term.bits.clone(), term.coefficient)).collect();
    terms.extend([(vec![], 100.0), (vec![0, 7], 0.0)]);
    terms.shuffle(&mut stream(6, 1));
    assert_eq!(layer(&Polynomial::new(terms), 8, &CX), layer(&cost, 8, &CX));
    assert_eq!(layer(&Polynomial::new([(vec![], 3.0)]), 2, &CX), []);
}
