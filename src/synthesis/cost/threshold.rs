//! The phase exp(-iγ) on the strings whose cost is above a threshold.
//!
//! The cost is added into a clean register, less the lowest cost that gets the phase. The register's top bit is then
//! the sign of the difference. It takes the phase, and the sum is undone. With w wires and T terms that is about
//! 2w(T + w) CX.

use std::f64::consts::PI;

use super::form::{CostForm, parity_sign};
use super::reduce;
use crate::ansatz::{Program, StepGrid};
use crate::circuit::{Angle, Gate, Parameter, Wire, conjugate, inverse};
use crate::synthesis::arithmetic::fourier::{binary, transform};
use crate::synthesis::arithmetic::rotations::phase_where;
use crate::synthesis::arithmetic::{Addend, add_by_phases, bits_for};
use crate::synthesis::phase::controlled::tilt;
use crate::synthesis::register::Register;
use crate::synthesis::settings::GateLevel;

/// A literal of a long product takes about as many gates as this many terms do on one wire of the register.
const TERMS_PER_LITERAL: usize = 8;

/// The gates, with the threshold left open. The ancillas follow the circuit bits.
pub(crate) fn gates(program: &Program, register: &Register, level: GateLevel) -> Vec<Gate> {
    let grid = StepGrid::of(program).expect("a program without a circuit was refused");
    let (start, width) = (&program.start, bits_for((grid.highest - grid.lowest) as u64) + 1);
    let sum: Vec<Wire> = (start.len()..start.len() + width).map(Wire::new).collect();
    let size = |form: &CostForm| {
        (form.terms.len() + 2 * form.products.len()) * width + TERMS_PER_LITERAL * form.literal_count()
    };
    let forms = reduce::forms(&program.cost.polynomial, register);
    let CostForm { terms, products } = forms.into_iter().min_by_key(size).unwrap_or_default();

    // A form is right up to a constant, which the start settles: there the cost is 0 steps.
    let (mut addend, mut offset) = (Addend::default(), -1.0);
    for term in terms {
        let steps = term.coefficient / grid.unit;
        offset -= steps * parity_sign(term.bits.iter().filter(|&&bit| start[bit]).count());
        addend.terms.push((term.bits.into_iter().map(Wire::new).collect(), steps));
    }
    let mut compare: Vec<Gate> = sum.iter().map(|&wire| Gate::H(wire)).collect();
    for product in products {
        let steps = product.amount / grid.unit;
        if product.literals.iter().all(|&(wire, value)| start[wire.index()] == value) {
            offset -= steps;
        }
        let flag = Wire::new(start.len() + width);
        let literals = if level == GateLevel::Logical { &product.literals[..] } else { &[(flag, true)] };
        let mut phases = Vec::new();
        for (place, &wire) in sum.iter().enumerate() {
            phases.extend(phase_where(
                &[literals, &[(wire, true)]].concat(),
                Addend::turn(steps, place),
                level,
            ));
        }
        compare.extend(match level {
            GateLevel::Logical => phases,
            GateLevel::Lowered(_) => conjugate(tilt(&product.literals, flag, PI.into()), phases),
        });
    }
    compare.extend(add_by_phases(&sum, &addend, level));
    // The offset and the threshold both count from the start. In one rotation, the gates do not depend on it.
    for (place, &wire) in sum.iter().enumerate() {
        let less_threshold = Angle::from(Parameter::Threshold) * -libm::ldexp(PI, -(place as i32));
        compare.push(Gate::Rz(wire, less_threshold + Addend::turn(offset, place)));
    }
    compare.extend(inverse(&transform(&binary(&sum), level)));
    conjugate(compare, [Gate::Rz(sum[width - 1], Parameter::Gamma(0).into())])
}
