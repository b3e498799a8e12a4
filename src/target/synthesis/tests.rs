use rand::RngExt;

use crate::ansatz::Shape;
use crate::base::random::stream;
use crate::ir::simulator::testing::*;
use crate::lower::examples::{self, FAMILIES};
use crate::target::route::tests::{random_device, random_request};
use crate::target::{Built, Request, Target, plan};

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
