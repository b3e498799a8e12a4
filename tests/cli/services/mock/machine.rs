//! The mock services' quantum computer. It shares no code with the compiler, and knows only what the services do.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use num_complex::Complex64;
use serde_json::Value;

/// A state vector in which qubit i is bit i of the index.
struct State(Vec<Complex64>);

/// What a circuit does.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) qubits: usize,
    /// For each readout of all qubits.
    pub(crate) probabilities: Vec<f64>,
    /// The qubit of each bit of the register `c`, if there is one.
    pub(crate) register: Vec<usize>,
}

fn turn(angle: f64) -> Complex64 {
    Complex64::new(libm::cos(angle), libm::sin(angle))
}

impl State {
    fn new(qubits: usize) -> Self {
        Self((0..1usize << qubits).map(|index| f64::from(index == 0).into()).collect())
    }

    /// exp(-i·angle/2·(cos φ X + sin φ Y)).
    fn pulse(&mut self, qubit: usize, angle: f64, phi: f64) {
        let (cos, sin) = (libm::cos(angle / 2.0), Complex64::new(0.0, -libm::sin(angle / 2.0)));
        let (up, down) = (sin * turn(-phi), sin * turn(phi));
        for low in (0..self.0.len()).filter(|index| index >> qubit & 1 == 0) {
            let (a, b) = (self.0[low], self.0[low | 1 << qubit]);
            (self.0[low], self.0[low | 1 << qubit]) = (a * cos + up * b, down * a + b * cos);
        }
    }

    /// exp(-i·angle/2·Z...Z).
    fn parity(&mut self, qubits: &[usize], angle: f64) {
        let (mask, odd) = (qubits.iter().map(|qubit| 1 << qubit).sum::<usize>(), turn(angle));
        for (index, amplitude) in self.0.iter_mut().enumerate() {
            if (index & mask).count_ones() % 2 == 1 {
                *amplitude *= odd;
            }
        }
    }

    fn apply(&mut self, name: &str, angle: f64, qubits: &[usize]) -> Result<(), String> {
        match (name, qubits) {
            ("x", &[a]) => self.pulse(a, PI, 0.0),
            ("sx", &[a]) => self.pulse(a, FRAC_PI_2, 0.0),
            ("rx", &[a]) => self.pulse(a, angle, 0.0),
            ("ry", &[a]) => self.pulse(a, angle, FRAC_PI_2),
            ("rz", [_]) | ("rzz", [_, _]) => self.parity(qubits, angle),
            ("h", &[a]) => {
                self.parity(qubits, PI);
                self.pulse(a, FRAC_PI_2, FRAC_PI_2);
            }
            ("cz", &[a, b]) => {
                self.parity(&[a], FRAC_PI_2);
                self.parity(&[b], FRAC_PI_2);
                self.parity(qubits, -FRAC_PI_2);
            }
            ("cx", &[a, b]) => {
                let flipped = (0..self.0.len()).filter(|index| index >> a & 1 == 1 && index >> b & 1 == 0);
                for index in flipped {
                    self.0.swap(index, index | 1 << b);
                }
            }
            _ => return Err(format!("unknown gate {name}")),
        }
        Ok(())
    }

    fn outcome(self, register: Vec<usize>) -> Outcome {
        let probabilities = self.0.iter().map(Complex64::norm_sqr).collect();
        Outcome { qubits: self.0.len().ilog2() as usize, probabilities, register }
    }
}

/// The rules of a service for OpenQASM 3.
pub(crate) struct Rules<'a> {
    /// The size of a device that is addressed by `$n`. Without one, the program declares `q`.
    pub(crate) physical: Option<usize>,
    /// Whether a gate may run with this angle on these qubits.
    pub(crate) allows: &'a dyn Fn(&str, f64, &[usize]) -> bool,
}

pub(crate) fn run_qasm(text: &str, rules: &Rules) -> Result<Outcome, String> {
    let code: String =
        text.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join(" ");
    let mut code = code.trim().strip_prefix("OPENQASM 3.0;").ok_or("no version")?.to_owned();
    let defines_rzz = code.contains("gate rzz(");
    if let Some((before, rest)) = code.split_once("gate rzz(") {
        code = format!("{before}{}", rest.split_once('}').ok_or("open definition")?.1);
    }
    let index = |text: &str, prefix: &str| {
        let digits = text.trim().strip_prefix(prefix).map(|rest| rest.trim_end_matches(']'));
        digits.and_then(|digits| digits.parse::<usize>().ok()).ok_or(format!("expected {prefix} in {text}"))
    };
    let qubit = |text: &str| index(text, if rules.physical.is_some() { "$" } else { "q[" });
    let (mut state, mut register) = (rules.physical.map(State::new), Vec::new());
    for statement in
        code.split(';').map(str::trim).filter(|text| !["", "include \"stdgates.inc\""].contains(text))
    {
        let (head, operands) = statement.split_once(' ').ok_or(format!("cannot parse {statement}"))?;
        if head.starts_with("qubit[") && state.is_none() {
            state = Some(State::new(index(head, "qubit[")?));
        } else if head.starts_with("bit[") && operands == "c" {
            register = vec![None; index(head, "bit[")?];
        } else if let Some(source) = operands.strip_prefix("= measure ") {
            register[index(head, "c[")?] = Some(qubit(source)?);
        } else {
            let (name, angle) = head.trim_end_matches(')').split_once('(').unwrap_or((head, "0"));
            let angle = angle.parse().map_err(|_| format!("{angle} is not a plain number"))?;
            let qubits = operands.split(',').map(qubit).collect::<Result<Vec<_>, _>>()?;
            if !(rules.allows)(name, angle, &qubits) || name == "rzz" && !defines_rzz {
                return Err(format!("{statement} is not supported"));
            }
            state.as_mut().ok_or("no qubits")?.apply(name, angle, &qubits)?;
        }
    }
    let register = register.into_iter().collect::<Option<_>>().ok_or("a bit is not measured")?;
    Ok(state.ok_or("no qubits")?.outcome(register))
}

/// The chance of each value of the register `c`, for a circuit on at most eight physical qubits or on `q`.
pub(crate) fn chances(qasm: &str) -> Vec<f64> {
    let physical = qasm.contains('$').then_some(8);
    let outcome = run_qasm(qasm, &Rules { physical, allows: &|_, _, _| true }).unwrap();
    let mut chances = vec![0.0; 1 << outcome.register.len()];
    for (readout, probability) in outcome.probabilities.iter().enumerate() {
        chances[outcome.classical(readout)] += probability;
    }
    chances
}

/// IonQ's native gates, whose angles are in turns.
pub(crate) fn run_native(input: &Value) -> Result<Outcome, String> {
    let index = |value: &Value| value.as_u64().map(|index| index as usize).ok_or("no index");
    let mut state = State::new(index(&input["qubits"])?);
    for gate in
        input["circuit"].as_array().filter(|_| input["gateset"] == "native").ok_or("no native circuit")?
    {
        let turns = |key: &str, low: f64, high: f64| {
            gate[key]
                .as_f64()
                .filter(|turns| (low..=high).contains(turns))
                .map(|turns| TAU * turns)
                .ok_or("out of range")
        };
        match gate["gate"].as_str() {
            Some("gpi") => state.pulse(index(&gate["target"])?, PI, turns("phase", -1.0, 1.0)?),
            Some("gpi2") => state.pulse(index(&gate["target"])?, FRAC_PI_2, turns("phase", -1.0, 1.0)?),
            Some("zz") => state.parity(
                &[index(&gate["targets"][0])?, index(&gate["targets"][1])?],
                turns("angle", 0.0, 0.25)?,
            ),
            _ => return Err(format!("{gate} is not native")),
        }
    }
    Ok(state.outcome(Vec::new()))
}

impl Outcome {
    /// Readouts at evenly spaced quantiles, so that each count is within one of its expectation.
    pub(crate) fn shots(&self, shots: usize) -> Vec<usize> {
        let (mut readouts, mut sum) = (Vec::new(), 0.0);
        for (readout, probability) in self.probabilities.iter().enumerate() {
            sum += probability;
            readouts.resize(readouts.len().max((sum * shots as f64).round() as usize), readout);
        }
        readouts
    }

    /// The register `c` for a readout, with `c[i]` as bit i.
    pub(crate) fn classical(&self, readout: usize) -> usize {
        self.register.iter().enumerate().map(|(bit, qubit)| (readout >> qubit & 1) << bit).sum()
    }
}
