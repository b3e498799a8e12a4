//! Rebuilds each run of gates on two qubits from as few two-qubit gates as its unitary needs.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use nalgebra::Vector4;
use num_complex::Complex64;

use super::kak::{Canonical, Unitary, canonical, matrix, turn};
use crate::circuit::{Angle, Basis, Circuit, Gate, Qubit, Rotation, conjugate};

/// Returns the number of `basis` gates saved. The new gates are `Cx`, `Cz`, `Zz` and one-qubit gates.
pub(crate) fn resynthesise(circuit: &mut Circuit, basis: Basis) -> usize {
    let count = |gates: &mut dyn Iterator<Item = &Gate>| gates.map(|gate| basis.count(gate)).sum::<usize>();
    let mut replacements: Vec<Option<Vec<Gate>>> = vec![None; circuit.gates.len()];
    let mut saved = 0;
    for block in blocks(circuit).into_iter().filter(|block| block.gates.len() > 1) {
        let old = || block.gates.iter().map(|&index| &circuit.gates[index]);
        let unitary = old().fold(Unitary::identity(), |so_far, gate| unitary(gate, block.pair[0]) * so_far);
        let Some(new) = canonical(&unitary).map(|form| gates(&form, block.pair, basis)) else { continue };
        if let Some(gain @ 1..) = count(&mut old()).checked_sub(count(&mut new.iter())) {
            saved += gain;
            block.gates.iter().for_each(|&index| replacements[index] = Some(Vec::new()));
            replacements[block.gates[0]] = Some(new);
        }
    }
    if saved > 0 {
        for (gate, replacement) in std::mem::take(&mut circuit.gates).into_iter().zip(replacements) {
            match replacement {
                Some(new) => circuit.gates.extend(new),
                None => circuit.gates.push(gate),
            }
        }
    }
    saved
}

/// Gates on a pair with no other gate on either qubit between them. The first and last are two-qubit gates.
struct Block {
    pair: [Qubit; 2],
    gates: Vec<usize>,
}

fn blocks(circuit: &Circuit) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut latest: Vec<Option<usize>> = vec![None; circuit.qubits];
    let mut singles: Vec<Vec<usize>> = vec![Vec::new(); circuit.qubits];
    for (index, gate) in circuit.gates.iter().enumerate() {
        let constant = gate.angle().is_none_or(|angle| angle.value().is_some());
        match (gate.single(), gate.pair()) {
            (Some(qubit), _) if constant => singles[qubit.index()].push(index),
            (_, Some((a, b))) if constant => {
                match latest[a.index()].filter(|_| latest[a.index()] == latest[b.index()]) {
                    Some(open) => {
                        let between = singles[a.index()].iter().chain(&singles[b.index()]);
                        blocks[open].gates.extend(between.chain([&index]));
                    }
                    None => {
                        (latest[a.index()], latest[b.index()]) = (Some(blocks.len()), Some(blocks.len()));
                        blocks.push(Block { pair: [a, b], gates: vec![index] });
                    }
                }
                gate.qubits().for_each(|qubit| singles[qubit.index()].clear());
            }
            _ => gate.qubits().for_each(|qubit| latest[qubit.index()] = None),
        }
    }
    blocks
}

/// The matrix of a constant gate on a pair whose first qubit is `high`.
fn unitary(gate: &Gate, high: Qubit) -> Unitary {
    let local = |qubit: Qubit, rotation: Rotation| {
        let [gate, nothing] = [rotation, Rotation::IDENTITY].map(matrix);
        if qubit == high { gate.kronecker(&nothing) } else { nothing.kronecker(&gate) }
    };
    let permutation =
        |images: [usize; 4]| Unitary::from_fn(|row, column| f64::from(images[column] == row).into());
    let diagonal = |entries: [Complex64; 4]| Unitary::from_diagonal(&Vector4::from(entries));
    match *gate {
        Gate::Cx(control, _) => permutation(if control == high { [0, 1, 3, 2] } else { [0, 3, 2, 1] }),
        Gate::Cz(..) => diagonal([1.0, 1.0, 1.0, -1.0].map(Complex64::from)),
        Gate::Swap(..) => permutation([0, 2, 1, 3]),
        Gate::Zz(_, _, angle) => diagonal([-0.5, 0.5, 0.5, -0.5].map(|sign| turn(sign * angle.constant))),
        Gate::Xy(_, _, angle) => {
            let mut xy = Unitary::identity();
            xy.fixed_view_mut::<2, 2>(1, 1).copy_from(&matrix(Rotation::rx(-2.0 * angle.constant)));
            xy
        }
        Gate::Ecr(a, b) => {
            let before = local(a, Rotation::rz(FRAC_PI_2)) * local(b, Rotation::rx(FRAC_PI_2));
            local(a, Rotation::X) * unitary(&Gate::Cx(a, b), high) * before
        }
        _ => gate
            .single()
            .zip(gate.rotation())
            .map_or_else(Unitary::identity, |(qubit, turn)| local(qubit, turn)),
    }
}

fn gates(form: &Canonical, pair: [Qubit; 2], basis: Basis) -> Vec<Gate> {
    let local =
        |rotations: [Rotation; 2]| [rotations[0].gates(pair[0]), rotations[1].gates(pair[1])].concat();
    [local(form.before), interaction(form.coordinates, pair, basis), local(form.after)].concat()
}

/// exp(i(aXX + bYY + cZZ)).
fn interaction(coordinates: [f64; 3], [p, q]: [Qubit; 2], basis: Basis) -> Vec<Gate> {
    use Gate::{Cx, Cz, H, Rx, Rz, Zz};
    let negligible = |value: f64| value.abs() < Angle::TOLERANCE / 4.0;
    let angles = coordinates.map(|coordinate| Angle::from(-2.0 * coordinate));
    let (quarter, back) = (Angle::from(FRAC_PI_2), Angle::from(-FRAC_PI_2));
    let y_to_z = || vec![Rx(p, quarter), Rx(q, quarter)];
    let xx_and_zz = |xx: Angle, zz: Angle| vec![Cx(p, q), Rx(p, xx), Rz(q, zz), Cx(p, q)];
    let alone = |axis: usize| {
        let to_z = [vec![H(p), H(q)], y_to_z(), Vec::new()];
        let zz = if negligible(coordinates[axis].abs() - FRAC_PI_4) {
            vec![Cz(p, q), Rz(p, angles[axis]), Rz(q, angles[axis])]
        } else {
            vec![Zz(p, q, angles[axis])]
        };
        conjugate(to_z[axis].clone(), zz)
    };
    let [x, y, z] = angles;
    match (basis, coordinates.map(|coordinate| !negligible(coordinate))) {
        (Basis::Cx, [true, true, true]) => {
            let cx_then_cz = [Rz(q, back), Cx(p, q), Rz(q, quarter), Rz(p, quarter)];
            cx_then_cz.into_iter().chain([Rx(p, -y), Cz(p, q), Rx(p, x), Rz(q, z), Cx(p, q)]).collect()
        }
        (Basis::Cx, [true, false, true]) => xx_and_zz(x, z),
        (Basis::Cx, [true, true, false]) => conjugate(y_to_z(), xx_and_zz(x, y)),
        (Basis::Cx, [false, true, true]) => conjugate(vec![Rz(p, quarter), Rz(q, quarter)], xx_and_zz(y, z)),
        (_, present) => (0..3).filter(|&axis| present[axis]).flat_map(alone).collect(),
    }
}
