//! An LP file's variables and rows, and the check that they make a binary program.

use crate::base::Result;
use crate::problem::{BinaryProgram, Constraint, Polynomial, PolynomialProblem, ProblemData, Sense};
use crate::read::error::ReadError;
use crate::read::labels::NameTable;
use crate::read::notice::ReadNotice;
use crate::read::source::Source;
use crate::read::token::Token;

/// Products of variables, with their coefficients.
pub(super) type LpSum = Vec<(Vec<usize>, f64)>;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum VariableType {
    Continuous,
    Integer,
    Binary,
}

struct Variable {
    declared: VariableType,
    range: [f64; 2],
    /// Where it first appears.
    line: usize,
}

/// What becomes of a variable.
#[derive(Clone, Copy)]
enum Usage {
    Bit(usize),
    /// Modelling tools write an objective's constant as a variable with equal bounds.
    Constant(f64),
}

/// A linear constraint over the file's variables.
pub(super) struct LpRow {
    pub(super) name: Option<String>,
    pub(super) terms: LpSum,
    pub(super) range: [f64; 2],
}

#[derive(Default)]
pub(super) struct LpModel {
    names: NameTable,
    variables: Vec<Variable>,
    pub(super) objective: LpSum,
    rows: Vec<LpRow>,
}

impl LpModel {
    pub(super) fn variable(&mut self, name: Token) -> Result<usize> {
        let index = self.names.index(name.text)?;
        if index == self.variables.len() {
            self.variables.push(Variable {
                declared: VariableType::Continuous,
                range: [0.0, f64::INFINITY],
                line: name.line,
            });
        }
        Ok(index)
    }

    pub(super) fn declare(&mut self, variable: usize, declared: VariableType) {
        if declared > self.variables[variable].declared {
            self.variables[variable].declared = declared;
        }
    }

    pub(super) fn range(&mut self, variable: usize) -> &mut [f64; 2] {
        &mut self.variables[variable].range
    }

    pub(super) fn constrain(&mut self, row: LpRow) -> Result<()> {
        let refuse = |state, remedy| {
            Err(ReadError::UnfitForProgram { thing: "constraint", name: row.name.clone(), state, remedy }
                .into())
        };
        if row.terms.iter().any(|(factors, _)| factors.iter().any(|&factor| factor != factors[0])) {
            return refuse("quadratic", "only linear ones are supported");
        }
        if row.range[0] == f64::INFINITY || row.range[1] == f64::NEG_INFINITY {
            return refuse("never met", "give it a finite limit");
        }
        self.rows.push(row);
        Ok(())
    }

    pub(super) fn finish(mut self, sense: Sense, source: &Source) -> Result<ProblemData> {
        self.bound_by_rows();
        let (mut names, mut roles) = (Vec::new(), Vec::new());
        for (index, (name, variable)) in self.names.into_names().into_iter().zip(&self.variables).enumerate()
        {
            let refuse = |state, remedy| {
                Err(ReadError::UnfitForProgram { thing: "variable", name: Some(name.clone()), state, remedy }
                    .at(variable.line))
            };
            let [least, most] = match (variable.declared, variable.range) {
                (VariableType::Binary, [least, most]) => [least.ceil().max(0.0), most.floor().min(1.0)],
                (VariableType::Integer, [least, most]) => [least.ceil(), most.floor()],
                (VariableType::Continuous, range) => range,
            };
            let is_bit = variable.declared != VariableType::Continuous && least >= 0.0 && most <= 1.0;
            if least > most {
                return refuse("bounded so that no value fits", "correct its bounds");
            } else if is_bit {
                if least == most {
                    self.rows.push(LpRow {
                        name: Some(format!("bounds of {name}")),
                        terms: vec![(vec![index], 1.0)],
                        range: [least; 2],
                    });
                }
                roles.push(Usage::Bit(names.len()));
                names.push(name);
            } else if least == most && least.is_finite() {
                roles.push(Usage::Constant(least));
                if roles.len() == names.len() + 1 {
                    source.note(ReadNotice::Constants { name, value: least });
                }
            } else if variable.declared == VariableType::Integer {
                return refuse(
                    "an integer, but only binary variables are supported",
                    "bound it by 0 and 1, or write it in binary digits",
                );
            } else {
                return refuse(
                    "continuous, but only binary variables are supported",
                    "list it under `Binary`",
                );
            }
        }
        let (variables, objective) = (names.into(), Polynomial::new(substitute(self.objective, &roles)));
        let constraints: Vec<Constraint> =
            self.rows.into_iter().filter_map(|row| constraint(row, &roles)).collect();
        Ok(if constraints.is_empty() {
            ProblemData::Polynomial(PolynomialProblem::new(variables, sense, objective))
        } else {
            ProblemData::BinaryProgram(BinaryProgram { variables, sense, objective, constraints })
        })
    }

    /// Pyomo fixes its constant by a row `ONE_VAR_CONSTANT = 1` instead of by bounds.
    fn bound_by_rows(&mut self) {
        for LpRow { terms, range: [least, most], .. } in &self.rows {
            if let [(factors, 1.0)] = &terms[..]
                && let [index] = factors[..]
                && let Variable { declared: VariableType::Continuous, range, .. } = &mut self.variables[index]
                && least == most
            {
                *range = [least.max(range[0]), most.min(range[1])];
            }
        }
    }
}

/// `terms` over bits, with the constants multiplied in.
fn substitute(terms: LpSum, roles: &[Usage]) -> impl Iterator<Item = (Vec<usize>, f64)> {
    terms.into_iter().map(|(mut factors, mut coefficient)| {
        factors.retain_mut(|factor| {
            match roles[*factor] {
                Usage::Bit(bit) => *factor = bit,
                Usage::Constant(value) => {
                    coefficient *= value;
                    return false;
                }
            }
            true
        });
        (factors, coefficient)
    })
}

/// The row with its constants moved to the limits, unless it then says nothing.
fn constraint(row: LpRow, roles: &[Usage]) -> Option<Constraint> {
    let (mut terms, mut constant) = (Vec::new(), 0.0);
    for (bits, coefficient) in substitute(row.terms, roles) {
        match bits.first() {
            Some(&bit) => terms.push((bit, coefficient)),
            None => constant += coefficient,
        }
    }
    let [min, max] = row.range.map(|limit| limit.is_finite().then_some(limit - constant));
    let holds_anyway =
        (min, max) == (None, None) || (terms.is_empty() && (row.range[0]..=row.range[1]).contains(&constant));
    (!holds_anyway).then_some(Constraint { name: row.name, terms, min, max })
}
