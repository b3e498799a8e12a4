//! The algorithm in its own gates.

use super::cost::{Form, logical_cost};
use super::invariants::Invariants;
use crate::ansatz::{Ansatz, Step};
use crate::circuit::{Angle, Circuit, Gate, Literal, Parameter, Qubit, conjugate, inverse};
use crate::problem::Move;

/// One gate for each move and cost term, and one for each mixer phase. It uses no ancilla.
pub(crate) fn logical(ansatz: &Ansatz, parametric: bool) -> Circuit {
    let facts = Invariants::new(&ansatz.start, ansatz.walk.iter().map(|step| &step.tau));
    let walk: Vec<Gate> = ansatz.walk.iter().flat_map(|step| logical_move(step, &facts)).collect();
    let mut tested: Vec<Literal> = facts.seed_test().into_iter().map(|clue| clue.literal).collect();
    tested.sort_unstable();
    let phase = (!tested.is_empty()).then(|| Gate::Phase(tested, -Angle::from(Parameter::Beta(0))));
    let mut layer = logical_cost(&Form::plain(&ansatz.cost));
    layer.extend(inverse(&walk).into_iter().chain(phase).chain(walk.iter().cloned()));

    let mut gates: Vec<Gate> =
        ansatz.start.positions(true).into_iter().map(|bit| Gate::X(Qubit::new(bit))).collect();
    gates.extend(walk);
    gates.extend(layers(&layer, ansatz, parametric));
    Circuit::new(ansatz.start.len(), gates)
}

/// A copy of `layer`, which is written in the first β and γ, for each layer of the ansatz.
pub(crate) fn layers<'a>(
    layer: &'a [Gate],
    ansatz: &'a Ansatz,
    parametric: bool,
) -> impl Iterator<Item = Gate> + 'a {
    (0..ansatz.beta.len() as u32).flat_map(move |index| {
        let renumbered = move |(factor, parameter)| match parameter {
            Parameter::Beta(_) => (factor, Parameter::Beta(index)),
            Parameter::Gamma(_) => (factor, Parameter::Gamma(index)),
            Parameter::Move(_) => (factor, parameter),
        };
        let of_layer = move |angle: Angle| {
            let angle = Angle { scaled: angle.scaled.map(renumbered), ..angle };
            if parametric { angle } else { angle.bind(&ansatz.beta, &ansatz.gamma).into() }
        };
        layer.iter().map(move |gate| gate.clone().map_angle(of_layer))
    })
}

/// The gates of one move, on states that obey `facts`.
pub(crate) fn logical_move(step: &Step, facts: &Invariants) -> Vec<Gate> {
    let qubits = |bits: &[usize]| bits.iter().copied().map(Qubit::new).collect::<Vec<_>>();
    let angle = Angle::from(step.angle);
    match &step.tau {
        Move::Flip { bit, controls, .. } if controls.is_empty() => {
            vec![Gate::Rx(Qubit::new(*bit), angle * -2.0)]
        }
        Move::Flip { bit, controls, when } => {
            let controls = qubits(controls).into_iter().map(|qubit| (qubit, *when != 0)).collect();
            vec![Gate::ControlledRx { controls, target: Qubit::new(*bit), angle: angle * -2.0 }]
        }
        Move::Swap { a, b } if a.len() == 1 => vec![Gate::Xy(Qubit::new(a[0]), Qubit::new(b[0]), angle)],
        Move::Swap { a, b } => {
            let may_be_equal = !facts.group_of(a[0]).is_some_and(|group| group.distinct);
            let (a, b) = (qubits(a), qubits(b));
            let mut gates = Vec::new();
            if may_be_equal {
                // The gate gives equal segments a phase, and the move does not.
                let differences: Vec<Gate> = a.iter().zip(&b).map(|(&a, &b)| Gate::Cx(a, b)).collect();
                let equal = Gate::Phase(b.iter().map(|&qubit| (qubit, false)).collect(), -angle);
                gates = conjugate(differences, [equal]);
            }
            gates.push(Gate::SegmentSwap { a, b, angle });
            gates
        }
    }
}
