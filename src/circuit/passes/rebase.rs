//! Writes two-qubit gates in one basis.

use std::f64::consts::FRAC_PI_2;

use crate::circuit::{Basis, Circuit, Gate};

/// Leaves `Cx` or `Zz` as the only two-qubit gate, [`Basis::count`] for each. Returns the number of gates rewritten.
pub(crate) fn rebase(circuit: &mut Circuit, basis: Basis) -> usize {
    let mut gates = Vec::with_capacity(2 * circuit.gates.len());
    let rewritten =
        circuit.gates.drain(..).map(|gate| write(gate, basis, &mut gates)).filter(|&changed| changed).count();
    circuit.gates = gates;
    rewritten
}

fn write(gate: Gate, basis: Basis, gates: &mut Vec<Gate>) -> bool {
    let Some(parts) = parts(&gate, basis) else {
        gates.push(gate);
        return false;
    };
    for part in parts {
        write(part, basis, gates);
    }
    true
}

fn parts(gate: &Gate, basis: Basis) -> Option<Vec<Gate>> {
    use Gate::{Cx, Cz, Ecr, H, Rx, Rz, Swap, Sx, X, Xy, Zz};
    let (quarter, back) = (FRAC_PI_2.into(), (-FRAC_PI_2).into());
    Some(match (gate, basis) {
        (&Cz(a, b), Basis::Cx) => vec![H(b), Cx(a, b), H(b)],
        (&Cz(a, b), Basis::Zz) => vec![Zz(a, b, quarter), Rz(a, back), Rz(b, back)],
        (&Cx(a, b), Basis::Zz) => vec![H(b), Cz(a, b), H(b)],
        (&Zz(a, b, angle), Basis::Cx) => vec![Cx(a, b), Rz(b, angle), Cx(a, b)],
        (&Xy(a, b, angle), _) => {
            // The quarter turns make ZZ of YY.
            let xx_and_zz = match basis {
                Basis::Cx => vec![Cx(a, b), Rx(a, -angle), Rz(b, -angle), Cx(a, b)],
                Basis::Zz => vec![Zz(a, b, -angle), H(a), H(b), Zz(a, b, -angle), H(a), H(b)],
            };
            [vec![Rx(a, quarter), Rx(b, quarter)], xx_and_zz, vec![Rx(a, back), Rx(b, back)]].concat()
        }
        (&Swap(a, b), _) => vec![Cx(a, b), Cx(b, a), Cx(a, b)],
        (&Ecr(a, b), _) => vec![Rz(a, quarter), Sx(b), Cx(a, b), X(a)],
        _ => return None,
    })
}
