//! How a compilation came to its circuit, in tables for a person.

use crate::base::text::{number, percent, summary_row, table};
use crate::compile::{Candidate, Compiled};

impl Compiled {
    /// Tables for a person: the circuit's size after each pass, the candidates, and the time of each stage.
    pub fn details(&self) -> String {
        let mut text = self.pass_table() + "\n";
        if self.candidates.len() > 1 {
            text += &(self.candidate_table() + "\n");
        }
        let times: Vec<String> =
            self.timing.iter().map(|(stage, seconds)| format!("{stage} {seconds:.3} s")).collect();
        text + &summary_row("Time", &times.join(", "))
    }

    fn pass_table(&self) -> String {
        let mut rows = vec![["Pass", "two-qubit gates", "two-qubit depth"].map(String::from).to_vec()];
        for pass in self.circuit.iter().flat_map(|built| &built.passes) {
            rows.push(vec![
                pass.name.into(),
                pass.two_qubit_gates.to_string(),
                pass.two_qubit_depth.to_string(),
            ]);
        }
        table(rows, &[1, 2])
    }

    fn candidate_table(&self) -> String {
        let heads = [
            "",
            "bits",
            "moves",
            "terms",
            "Trotter steps",
            "layers",
            "two-qubit gates",
            "beat the seed",
            "gain in 8 shots",
        ];
        let mut rows = vec![heads.map(String::from).to_vec()];
        for candidate in &self.candidates {
            let Candidate { bits, moves, cost_terms, trotter_steps, layers, two_qubit_gates, .. } = candidate;
            let mut row = vec![if candidate.chosen { "*".into() } else { String::new() }];
            row.extend(
                [bits, moves, cost_terms, trotter_steps, layers, two_qubit_gates].map(ToString::to_string),
            );
            row.extend([percent(candidate.p_better), number(candidate.gain)]);
            rows.push(row);
        }
        let mut text = table(rows, &Vec::from_iter(1..heads.len()));
        if self.target.is_calibrated() {
            text += "The figures include noise. Without a *, they are rough estimates, and compare only with each other.\n";
        }
        text
    }
}
