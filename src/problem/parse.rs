//! Solutions as users write them: as bits, as a tour, by name or by value.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::error::ProblemError;
use super::{Bits, Problem, Solution};
use crate::base::Result;

impl Problem {
    /// Reads a solution in any of the forms of [`Problem::evaluate`]. It need not be feasible.
    pub(super) fn parse_solution(&self, text: &str) -> Result<Bits> {
        let text = text.trim();
        let is_bits = text.bytes().all(|byte| matches!(byte, b'0' | b'1'));
        if let Some(tsp) = self.as_tsp().filter(|_| !is_bits || text.len() != self.bits()) {
            return tsp.parse_tour(text, entries(text, &self.indices()));
        }
        // Without this rule, a bit string of the wrong length could pass for the name of vertex 101.
        if is_bits {
            return self.complete(text.parse()?, text);
        }
        self.parse_named(text)
    }

    /// `x` with the bits that follow from those that it has.
    fn complete(&self, x: Bits, text: &str) -> Result<Bits> {
        let (own, all) = (self.variable_bits(), self.bits());
        match x.len() {
            length if length == all => Ok(x),
            length if length == own => Ok(self.with_slack(&x)),
            _ => match self.formulation().with_products(&x) {
                Some(x) => Ok(self.with_slack(&x)),
                None => {
                    Err(ProblemError::WrongBitCount { text: text.into(), bits: own, with_slack: all }.into())
                }
            },
        }
    }

    fn indices(&self) -> HashMap<String, usize> {
        (0..self.variables()).map(|index| (self.names().name(index).nfc().collect(), index)).collect()
    }

    /// The names of the variables that are 1, or `name=value` for each that is not 0, or every value in order.
    fn parse_named(&self, text: &str) -> Result<Bits> {
        let indices = self.indices();
        let entries = entries(text, &indices);
        if let Some(values) = self.listed_values(&entries, &indices) {
            return self.encode(&values);
        }
        let [zero, one] = self.formulation().bit_values();
        let mut values = vec![None; self.variables()];
        for entry in &entries {
            let (name, value) = match assignment(entry).filter(|_| !indices.contains_key(entry)) {
                Some((name, value)) => (name, whole(value)),
                None => (entry.as_str(), Some(one)),
            };
            let Some(&index) = indices.get(name) else {
                // A bit string with a slip in it is better told as that.
                if entries.len() == 1 && text.len() == self.variable_bits() && text.starts_with(['0', '1']) {
                    text.parse::<Bits>()?;
                }
                return Err(
                    ProblemError::UnknownName { name: name.into(), first: self.names().name(0) }.into()
                );
            };
            let value = value.ok_or_else(|| ProblemError::NotWhole { entry: entry.clone() })?;
            if values[index].replace(value).is_some() {
                return Err(ProblemError::NamedTwice { name: name.into() }.into());
            }
        }
        self.encode(&values.into_iter().map(|value| value.unwrap_or(zero)).collect::<Vec<_>>())
    }

    /// One number for each variable, as in `1,0,1`, unless these are distinct names.
    fn listed_values(&self, entries: &[String], indices: &HashMap<String, usize>) -> Option<Vec<i64>> {
        let mut named: Vec<usize> = entries.iter().filter_map(|entry| indices.get(entry).copied()).collect();
        named.sort_unstable();
        named.dedup();
        if entries.len() != self.variables() || named.len() == entries.len() {
            return None;
        }
        entries.iter().map(|entry| whole(entry)).collect()
    }

    /// One number for each variable of a solution to this problem: 0 or 1, a spin, an integer's value, an asset's
    /// position from -1 to 1, or a city's place in the tour from 0 (-1 if the tour misses it).
    ///
    /// ```
    /// let path = cbqoa::Problem::max_cut(3, [(0, 1, 2.0), (1, 2, 0.5)])?.with_names(["a", "b", "c"])?;
    /// assert_eq!(path.values(&path.evaluate("a,c")?), [1, 0, 1]);
    /// # Ok::<(), cbqoa::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the solution has too few bits, and so belongs to another problem.
    pub fn values(&self, solution: &Solution) -> Vec<i64> {
        self.formulation().values(&solution.bits)
    }

    /// The bits of the solution with these [values](Problem::values), slack bits included. It need not be feasible.
    ///
    /// # Errors
    /// If there is not one value for each variable, or a variable cannot take its value.
    pub fn encode(&self, values: &[i64]) -> Result<Bits> {
        let formulation = self.formulation();
        self.names().check_length("the solution", values.len(), "values")?;
        for (index, &value) in values.iter().enumerate() {
            let (range, is_spin) = (formulation.range(index), formulation.spin().is_some());
            if !range.contains(value) || (is_spin && value == 0) {
                let name = self.names().name(index);
                return Err(ProblemError::ValueOutOfRange { name, value, range, is_spin }.into());
            }
        }
        Ok(self.with_slack(&formulation.encode_values(values)?))
    }

    /// Reads a seed for [`Options::start`](crate::Options::start), written as for [`Problem::evaluate`].
    ///
    /// # Errors
    /// If the text is no solution, or an infeasible one.
    pub fn parse_start(&self, text: &str) -> Result<Bits> {
        let x = self.parse_solution(text)?;
        match self.violation(&x) {
            Some(reason) => Err(ProblemError::InfeasibleStart { text: text.into(), reason }.into()),
            None => Ok(x),
        }
    }
}

/// The parts of `text` between commas and line ends, without `#` comments and without brackets around them all.
///
/// A comma within brackets or quotes belongs to a name, as in `x[0,1]`.
fn entries(text: &str, names: &HashMap<String, usize>) -> Vec<String> {
    let text: String = text.trim_start_matches('\u{feff}').nfc().collect();
    let inside = |[open, close]: [char; 2]| text.strip_prefix(open)?.strip_suffix(close);
    let list = [['{', '}'], ['[', ']']].into_iter().find_map(inside).filter(|_| !names.contains_key(&text));
    let mut entries = Vec::new();
    for line in list.unwrap_or(&text).lines().map(str::trim) {
        if names.contains_key(line) {
            entries.push(line);
            continue;
        }
        if line.starts_with("# ") {
            continue;
        }
        let (mut start, mut depth, mut in_quotes) = (0, 0usize, false);
        for (place, c) in line.char_indices() {
            match c {
                '"' => in_quotes = !in_quotes,
                '(' | '[' if !in_quotes => depth += 1,
                ')' | ']' if !in_quotes => depth = depth.saturating_sub(1),
                ',' if depth == 0 && !in_quotes => {
                    entries.push(&line[start..place]);
                    start = place + 1;
                }
                _ => {}
            }
        }
        entries.push(&line[start..]);
    }
    entries.into_iter().map(unquoted).filter(|entry| !entry.is_empty()).map(String::from).collect()
}

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    let inside = |mark: char| text.strip_prefix(mark)?.strip_suffix(mark);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

/// The two sides of `a=3`, of `"a": 3`, or of `a 3` as solvers write it.
fn assignment(entry: &str) -> Option<(&str, &str)> {
    let by_blank = || entry.rsplit_once([' ', '\t']).filter(|(_, value)| value.parse::<f64>().is_ok());
    let (name, value) = entry.rsplit_once(['=', ':']).or_else(by_blank)?;
    Some((unquoted(name), value.trim()))
}

/// A whole number, also as `1.0`, `-0` or a truth value.
fn whole(text: &str) -> Option<i64> {
    if let Ok(truth) = text.to_ascii_lowercase().parse::<bool>() {
        return Some(truth.into());
    }
    text.parse::<f64>().ok().filter(|value| value.fract() == 0.0).map(|value| value as i64)
}
