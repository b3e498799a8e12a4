//! Rebuilds each run of gates on two qubits from as few two-qubit gates as its unitary needs.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::kak::{Canonical, Unitary, canonical, matrix};
use crate::circuit::matrix::exchanged;
use crate::circuit::{Angle, Basis, Circuit, Gate, Rotation, Wire, conjugate};

/// Returns the number of `basis` gates saved. The new gates are `Cx`, `Cz`, `Zz` and one-qubit gates.
pub(crate) fn resynthesise(circuit: &mut Circuit, basis: Basis) -> usize {
    let count = |gates: &mut dyn Iterator<Item = &Gate>| gates.map(|gate| basis.count(gate)).sum::<usize>();
    let mut replacements: Vec<Option<Vec<Gate>>> = vec![None; circuit.gates.len()];
    let mut saved = 0;
    for run in runs(circuit).into_iter().filter(|run| run.gates.len() > 1) {
        let old = || run.gates.iter().map(|&index| &circuit.gates[index]);
        let unitary = old().fold(Unitary::identity(), |so_far, gate| unitary(gate, run.pair[0]) * so_far);
        let Some(new) = canonical(&unitary).map(|form| gates(&form, run.pair, basis)) else { continue };
        if let Some(gain @ 1..) = count(&mut old()).checked_sub(count(&mut new.iter())) {
            saved += gain;
            for &index in &run.gates {
                replacements[index] = Some(Vec::new());
            }
            replacements[run.gates[0]] = Some(new);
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
struct PairRun {
    pair: [Wire; 2],
    gates: Vec<usize>,
}

fn runs(circuit: &Circuit) -> Vec<PairRun> {
    let mut runs: Vec<PairRun> = Vec::new();
    let mut latest: Vec<Option<usize>> = vec![None; circuit.qubits];
    let mut singles: Vec<Vec<usize>> = vec![Vec::new(); circuit.qubits];
    for (index, gate) in circuit.gates.iter().enumerate() {
        let constant = gate.angle_value().is_some();
        match (gate.single(), gate.pair()) {
            (Some(qubit), _) if constant => singles[qubit.index()].push(index),
            (_, Some((a, b))) if constant => {
                match latest[a.index()].filter(|_| latest[a.index()] == latest[b.index()]) {
                    Some(open) => {
                        let between = singles[a.index()].iter().chain(&singles[b.index()]);
                        runs[open].gates.extend(between.chain([&index]));
                    }
                    None => {
                        (latest[a.index()], latest[b.index()]) = (Some(runs.len()), Some(runs.len()));
                        runs.push(PairRun { pair: [a, b], gates: vec![index] });
                    }
                }
                singles[a.index()].clear();
                singles[b.index()].clear();
            }
            _ => {
                for qubit in gate.qubits() {
                    latest[qubit.index()] = None;
                }
            }
        }
    }
    runs
}

/// The matrix of a constant gate on a pair whose first qubit is `high`.
fn unitary(gate: &Gate, high: Wire) -> Unitary {
    if let Some((entry, [&first, _])) = gate.two_qubit() {
        let rows = (entry.matrix)(gate.angle_value().expect("a run has no open angle"));
        // In the table the first qubit is the low bit.
        let rows = if first == high { exchanged(&rows) } else { rows };
        return Unitary::from_fn(|row, column| rows[row][column]);
    }
    let rotation = gate.rotation().expect("the other gates of a run are constant one-qubit gates");
    let [own, other] = [rotation, Rotation::IDENTITY].map(matrix);
    if gate.single() == Some(high) { own.kronecker(&other) } else { other.kronecker(&own) }
}

fn gates(form: &Canonical, pair: [Wire; 2], basis: Basis) -> Vec<Gate> {
    let local =
        |rotations: [Rotation; 2]| [rotations[0].gates(pair[0]), rotations[1].gates(pair[1])].concat();
    [local(form.before), interaction(form.coordinates, pair, basis), local(form.after)].concat()
}

/// exp(i(aXX + bYY + cZZ)).
fn interaction(coordinates: [f64; 3], [p, q]: [Wire; 2], basis: Basis) -> Vec<Gate> {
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
