//! The multi-controlled phase exp(-iβ|z⟩⟨z|) of a reflection, where z is the string that the preparation starts from.
//!
//! [`seed_test`] finds the few bits that it must test. [`all_to_all`] joins them by an [`and_tree`], or without any
//! ancilla by [`controlled`] rotations; the walk and the cost use those too. [`coupled`] joins them along the edges
//! of a device.

pub(crate) mod all_to_all;
pub(crate) mod and_tree;
pub(crate) mod controlled;
pub(crate) mod coupled;
pub(crate) mod seed_test;
#[cfg(test)]
mod tests;

use self::all_to_all::phase;
use self::and_tree::{ControlLiteral, zeros};
use self::seed_test::{full_test, seed_test};
use super::invariants::Invariants;
use super::settings::Lowering;
use crate::circuit::{Angle, Control, Gate, Parameter, Wire, conjugate};

fn angle() -> Angle {
    -Angle::from(Parameter::Beta(0))
}

/// The phase as one gate, on states that obey `invariants`. With a `coin` it is that of [`with_coin`].
pub(crate) fn logical(invariants: &Invariants, coin: Option<Wire>) -> Vec<Gate> {
    let literals = coin.map_or_else(|| seed_test(invariants), |coin| test_with_coin(invariants, coin));
    let mut tested: Vec<Control> = literals.into_iter().map(|literal| literal.control).collect();
    tested.sort_unstable();
    if tested.is_empty() { Vec::new() } else { vec![Gate::Phase(tested, angle())] }
}

/// The phase between any two wires, on states that obey `invariants`.
pub(crate) fn on_seed(invariants: &Invariants, clean: &[Wire], lowering: &Lowering) -> Vec<Gate> {
    let mut literals = seed_test(invariants);
    let mut candidates = vec![phase(&literals, &zeros(clean), angle(), lowering)];
    if clean.is_empty()
        && let Some(FixedParity { sum, wire, value }) = fixed_parity(invariants, &literals)
    {
        for literal in &mut literals {
            literal.implied.retain(|&(other, _)| other != wire);
        }
        candidates.push(conjugate(sum, phase(&literals, &[(wire, value)], angle(), lowering)));
    }
    lowering.best(candidates)
}

/// The same on any state of the bits that move.
pub(crate) fn on_every_bit(invariants: &Invariants, clean: &[Wire], lowering: &Lowering) -> Vec<Gate> {
    phase(&full_test(invariants), &zeros(clean), angle(), lowering)
}

/// The same where the preparation has an ancilla of its own, which its mirror image may leave in use.
pub(crate) fn with_coin(
    invariants: &Invariants,
    coin: Wire,
    clean: &[Wire],
    lowering: &Lowering,
) -> Vec<Gate> {
    let others: Vec<Wire> = clean.iter().copied().filter(|&wire| wire != coin).collect();
    phase(&test_with_coin(invariants, coin), &zeros(&others), angle(), lowering)
}

fn test_with_coin(invariants: &Invariants, coin: Wire) -> Vec<ControlLiteral> {
    let mut literals = full_test(invariants);
    literals.push((coin, false).into());
    literals
}

/// After the gates `sum`, `wire` holds `value` on every reachable string.
struct FixedParity {
    sum: Vec<Gate>,
    wire: Wire,
    value: bool,
}

/// Swaps keep the parity of a group. Summed into an untested bit, it is as good as a clean ancilla.
fn fixed_parity(invariants: &Invariants, literals: &[ControlLiteral]) -> Option<FixedParity> {
    let untested = literals.iter().flat_map(|literal| &literal.implied).map(|(wire, _)| wire.index());
    let in_groups = untested.filter_map(|bit| Some((bit, invariants.group_of(bit)?)));
    let (slot, group) = in_groups.min_by_key(|(_, group)| group.segments.len())?;
    let place = group.segments.iter().find_map(|segment| segment.iter().position(|&bit| bit == slot))?;
    let mut parity = FixedParity { sum: Vec::new(), wire: Wire::new(slot), value: false };
    for bit in group.segments.iter().map(|segment| segment[place]) {
        parity.value ^= invariants.start[bit];
        if bit != slot {
            parity.sum.push(Gate::Cx(Wire::new(bit), parity.wire));
        }
    }
    Some(parity)
}
