use std::f64::consts::FRAC_PI_4;

use rand::RngExt;

use super::*;
use crate::base::random::stream;
use crate::circuit::simulator::testing::assert_distribution;
use crate::circuit::{Gate, Qubit};
use crate::synthesis::examples::{self, FAMILIES, Family};

const MACHINES: [Machine; 3] = [Machine::Generic, Machine::Ionq, Machine::Logical];

/// A plan for each family, machine and seed, with its reordered shape.
fn plans() -> impl Iterator<Item = (Shape, Plan, Request, u64)> {
    (0..18).flat_map(|seed| FAMILIES.map(|family| (family, seed))).map(|(family, seed)| {
        let random = &mut stream(seed, 20 + family as u64);
        let bits = random.random_range(2..9);
        let shape = Shape { layers: random.random_range(0..3), ..examples::shape(family, bits, seed) };
        let request = Request {
            ancillas: [None, Some(0), Some(1)][random.random_range(0..3)],
            optimize: [Optimize::Gates, Optimize::Depth][random.random_range(0..2)],
            effort: if bits < 6 { Effort::Full } else { Effort::Quick },
            parametric: random.random(),
            fixed_order: random.random(),
            ..Request::default()
        };
        let plan = plan(&shape, MACHINES[seed as usize % 3], &request).unwrap();
        (shape.reordered(plan.order()), plan, request, seed)
    })
}

#[test]
fn circuits_are_native_and_give_the_ansatz() {
    for (shape, plan, request, seed) in plans() {
        let ansatz = examples::ansatz(&shape, seed);
        let (circuit, stages) = plan.build(&ansatz).unwrap();
        assert_distribution(&circuit, &examples::distribution(&ansatz));
        let bits = ansatz.start.len();
        assert!(circuit.qubits <= bits + request.ancillas.unwrap_or(bits));
        assert!(circuit.measured.iter().copied().eq((0..bits).map(Qubit::new)));
        assert!(!request.fixed_order || plan.order().is_sorted());
        assert_eq!(stages[stages.len() - 1].two_qubit_gates, circuit.metrics().two_qubit_gates);
        assert!(circuit.gates.iter().all(|gate| match plan.machine {
            Machine::Generic => gate.single().is_some() || matches!(gate, Gate::Cx(..)),
            Machine::Ionq => gate.single().is_some() || matches!(gate, Gate::Zz(..)),
            Machine::Logical => circuit.qubits == bits,
        }));
    }
}

#[test]
fn special_angles_are_right_and_add_no_gate() {
    for (shape, plan, _, seed) in plans().filter(|(_, _, request, _)| !request.parametric) {
        let mut ansatz = examples::ansatz(&shape, seed);
        let generic = plan.build(&ansatz).unwrap().0.metrics().two_qubit_gates;
        let random = &mut stream(seed, 7);
        for _ in 0..4 {
            let walk = ansatz.walk.iter_mut().map(|step| &mut step.angle);
            for angle in walk.chain(&mut ansatz.beta).chain(&mut ansatz.gamma) {
                let special = f64::from(random.random_range(-4..5)) * FRAC_PI_4;
                *angle = [*angle, *angle, special, 0.0, 1e-12, 1e-7][random.random_range(0..6)];
            }
            let circuit = plan.build(&ansatz).unwrap().0;
            assert!(circuit.metrics().two_qubit_gates <= generic);
            assert_distribution(&circuit, &examples::distribution(&ansatz));
        }
    }
}

#[test]
fn a_full_search_is_never_worse_than_a_quick_one() {
    for seed in 0..12 {
        let shape = examples::shape([Family::Bisection, Family::Portfolio][seed as usize % 2], 7, seed);
        let count = |effort| {
            let plan = plan(&shape, Machine::Generic, &Request { effort, ..Request::default() }).unwrap();
            let ansatz = examples::ansatz(&shape.clone().reordered(plan.order()), seed);
            plan.build(&ansatz).unwrap().0.metrics().two_qubit_gates
        };
        assert!(count(Effort::Full) <= count(Effort::Quick));
    }
}
