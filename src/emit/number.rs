//! Numbers and angles as text.

use crate::circuit::{Angle, Circuit, Numbered, Parameter};

/// The shortest decimal that identifies `value`.
///
/// It has no exponent, which some readers lack, and always a point, since `1/2` is 0 in OpenQASM 3.
pub(super) fn decimal(value: f64) -> String {
    // Adding zero turns -0 into 0.
    let text = (value + 0.0).to_string();
    if text.contains('.') { text } else { text + ".0" }
}

/// The number of layers whose β and γ are left open.
pub(super) fn open_layers(circuit: &Circuit<impl Numbered>) -> u32 {
    let layers = circuit.gates.iter().filter_map(|gate| gate.angle()?.parameter()?.layer());
    layers.max().map_or(0, |last| last as u32 + 1)
}

/// Layers are padded to one width, because Qiskit binds a list of values to the names in text order.
pub(super) fn parameter_name(parameter: Parameter, layers: u32) -> String {
    let digits = layers.saturating_sub(1).to_string().len();
    format!("{parameter:digits$}")
}

/// `0.5`, `beta_0` or `-2.0*gamma_1 + 0.5`, with each number written by `number`.
pub(super) fn expression(angle: Angle, layers: u32, number: fn(f64) -> String) -> String {
    let Some((factor, parameter)) = angle.scaled else { return number(angle.constant) };
    let name = parameter_name(parameter, layers);
    let product = match factor {
        1.0 => name,
        -1.0 => format!("-{name}"),
        _ => format!("{}*{name}", number(factor)),
    };
    match angle.constant {
        0.0 => product,
        constant => {
            format!("{product} {} {}", if constant < 0.0 { '-' } else { '+' }, number(constant.abs()))
        }
    }
}
