//! A model as LP, MPS and OPB files state it, and its translation to a program over bits.

use std::collections::HashMap;

use super::error::ReadError;
use super::limits;
use super::name_table::NameTable;
use super::source::Source;
use super::terms::ProductSum;
use super::token::Token;
use crate::base::Result;
use crate::base::text::{count, number, quoted};
use crate::problem::{
    BinaryProgram, Constraint, IntegerRange, MAX_INTEGER, Polynomial, PolynomialProblem, ProblemData, Sense,
};

/// Solvers write this for no limit.
pub(super) const SOLVER_INFINITY: f64 = 1e30;
/// A bound that a row implies may miss a whole number by this much, as 0.3 / 0.1 does.
const BOUND_TOLERANCE: f64 = 1e-9;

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
    /// It is written in the bits from `first` on.
    Digits { first: usize, range: IntegerRange },
    /// Modelling tools write an objective's constant as a variable with equal bounds.
    Constant(f64),
}

/// A constraint over the file's variables.
pub(super) struct ModelRow {
    pub(super) name: Option<String>,
    pub(super) terms: ProductSum,
    pub(super) range: [f64; 2],
    /// The row need hold only while this binary variable has this value.
    pub(super) indicator: Option<(usize, bool)>,
}

#[derive(Default)]
pub(super) struct FileModel {
    names: NameTable,
    variables: Vec<Variable>,
    pub(super) objective: ProductSum,
    rows: Vec<ModelRow>,
}

impl FileModel {
    /// The index of a variable. A new one is continuous, from 0 up.
    pub(super) fn variable(&mut self, name: Token) -> Result<usize> {
        let index = self.names.index(name.text)?;
        if index == self.variables.len() {
            let range = [0.0, f64::INFINITY];
            self.variables.push(Variable { declared: VariableType::Continuous, range, line: name.line });
        }
        Ok(index)
    }

    /// The index of a variable that has appeared before.
    pub(super) fn known(&self, name: Token) -> Result<usize> {
        self.names.get(name.text).ok_or_else(|| name.unexpected("a variable that appears above"))
    }

    pub(super) fn declare(&mut self, variable: usize, declared: VariableType) {
        if declared > self.variables[variable].declared {
            self.variables[variable].declared = declared;
        }
    }

    pub(super) fn range(&mut self, variable: usize) -> &mut [f64; 2] {
        &mut self.variables[variable].range
    }

    pub(super) fn constrain(&mut self, row: ModelRow) -> Result<()> {
        if row.range[0] == f64::INFINITY || row.range[1] == f64::NEG_INFINITY {
            let (state, remedy) = ("never met", "check its infinite limit");
            return Err(
                ReadError::UnfitForProgram { thing: "constraint", name: row.name, state, remedy }.into()
            );
        }
        self.rows.push(row);
        Ok(())
    }

    pub(super) fn finish(mut self, sense: Sense, source: &Source) -> Result<ProblemData> {
        self.fix_by_rows();
        let slacks = self.absorb_slacks();
        self.bound_by_rows();
        let (mut names, mut ranges, mut encoder) = (Vec::new(), Vec::new(), Encoder::default());
        let mut constants = Vec::new();
        for (index, (name, variable)) in self.names.into_names().into_iter().zip(&self.variables).enumerate()
        {
            let usage = if slacks.binary_search(&index).is_ok() {
                Usage::Constant(0.0)
            } else {
                variable.usage(&name, encoder.digits)?
            };
            encoder.usages.push(usage);
            match usage {
                Usage::Constant(value) if slacks.binary_search(&index).is_err() => {
                    constants.push(format!("{} = {}", quoted(&name), number(value)));
                }
                Usage::Constant(_) => {}
                Usage::Digits { range, .. } => {
                    let [least, most] = variable.bounds();
                    if least == most {
                        let (name, terms) = (Some(format!("bounds of {name}")), vec![(vec![index], 1.0)]);
                        self.rows.push(ModelRow { name, terms, range: [least; 2], indicator: None });
                    }
                    encoder.digits += range.width();
                    names.push(name);
                    ranges.push(range);
                }
            }
        }
        match &constants[..] {
            [] => {}
            [only] => source.explain(format!("with {only} as a constant")),
            [first, ..] => source
                .explain(format!("with {} fixed variables as constants, such as {first}", constants.len())),
        }
        if !slacks.is_empty() {
            source.explain(format!("with {} as the range of a row", count(slacks.len(), "slack variable")));
        }
        let objective = Polynomial::new(encoder.expand(self.objective)?);
        let mut constraints = Vec::new();
        for row in self.rows {
            encoder.add_constraints(row, &mut constraints)?;
        }
        let mut program = BinaryProgram::new(names.into(), sense, objective, constraints);
        if ranges.iter().any(|&range| range != IntegerRange::BIT) {
            program.ranges = ranges;
        }
        program.products = encoder.products;
        Ok(if program.is_polynomial() {
            ProblemData::Polynomial(PolynomialProblem::new(program.variables, sense, program.objective))
        } else {
            ProblemData::BinaryProgram(program)
        })
    }

    /// Pyomo fixes its constant by a row `ONE_VAR_CONSTANT = 1` instead of by bounds.
    fn fix_by_rows(&mut self) {
        for ModelRow { terms, range: [least, most], indicator, .. } in &self.rows {
            if let [(factors, 1.0)] = &terms[..]
                && let [index] = factors[..]
                && let Variable { declared: VariableType::Continuous, range, .. } = &mut self.variables[index]
                && least == most
                && indicator.is_none()
            {
                *range = [least.max(range[0]), most.min(range[1])];
            }
        }
    }

    /// CPLEX and Gurobi write a range as an equation with a continuous variable that occurs nowhere else. This widens
    /// such rows by what the variable can add, and gives the variables' indices in ascending order.
    fn absorb_slacks(&mut self) -> Vec<usize> {
        let mut occurrences = vec![0usize; self.variables.len()];
        for (factors, _) in
            self.rows.iter().flat_map(|row| &row.terms).chain(&self.objective).filter(|term| term.1 != 0.0)
        {
            for &factor in factors {
                occurrences[factor] += 1;
            }
        }
        let mut slacks = Vec::new();
        for row in self.rows.iter_mut().filter(|row| row.indicator.is_none()) {
            for (factors, coefficient) in row.terms.iter().filter(|term| term.1 != 0.0) {
                if let [index] = factors[..]
                    && let Variable { declared: VariableType::Continuous, range, .. } = self.variables[index]
                    && range[0] < range[1]
                    && occurrences[index] == 1
                {
                    let [least, most] = scaled(range, *coefficient);
                    row.range = [row.range[0] - most, row.range[1] - least];
                    slacks.push(index);
                }
            }
        }
        slacks.sort_unstable();
        slacks
    }

    /// Gives an integer without a bound the tightest one that any single linear row implies.
    fn bound_by_rows(&mut self) {
        let stated: Vec<[f64; 2]> = self.variables.iter().map(Variable::bounds).collect();
        for row in self.rows.iter().filter(|row| row.indicator.is_none()) {
            if row.terms.iter().any(|(factors, _)| factors.len() > 1) {
                continue;
            }
            let sum = Polynomial::new(row.terms.iter().cloned());
            // Each side of the row is read as sign·sum ≤ limit.
            for (sign, limit) in [(1.0, row.range[1]), (-1.0, -row.range[0])] {
                let least = |bits: &[usize], coefficient: f64| {
                    scaled(bits.first().map_or([1.0; 2], |&index| stated[index]), sign * coefficient)[0]
                };
                let room =
                    limit - sum.terms().iter().map(|term| least(&term.bits, term.coefficient)).sum::<f64>();
                for term in sum.terms().iter().filter(|term| room.is_finite() && !term.bits.is_empty()) {
                    let (index, slope) = (term.bits[0], sign * term.coefficient);
                    let ([low, high], variable) = (stated[index], &mut self.variables[index]);
                    let reach = room / slope.abs() + BOUND_TOLERANCE;
                    match variable.declared {
                        VariableType::Integer if slope > 0.0 && high.is_infinite() => {
                            variable.range[1] = variable.range[1].min(low + reach);
                        }
                        VariableType::Integer if slope < 0.0 && low.is_infinite() => {
                            variable.range[0] = variable.range[0].max(high - reach);
                        }
                        _ => {}
                    }
                }
            }
        }
    }
}

/// The least and the greatest value of `factor` times a value in `range`.
fn scaled([least, most]: [f64; 2], factor: f64) -> [f64; 2] {
    if factor > 0.0 { [factor * least, factor * most] } else { [factor * most, factor * least] }
}

impl Variable {
    fn bounds(&self) -> [f64; 2] {
        let [least, most] = self.range;
        match self.declared {
            VariableType::Binary => [least.ceil().max(0.0), most.floor().min(1.0)],
            VariableType::Integer => [least.ceil(), most.floor()],
            VariableType::Continuous => self.range,
        }
    }

    /// `first` is the next free bit.
    fn usage(&self, name: &str, first: usize) -> Result<Usage> {
        let [least, most] = self.bounds();
        let is_whole = self.declared != VariableType::Continuous;
        let (state, remedy) = if least > most {
            ("bounded so that no value fits", "correct its bounds")
        } else if is_whole && least >= 0.0 && most <= 1.0 {
            return Ok(Usage::Digits { first, range: IntegerRange::BIT });
        } else if least == most && least.is_finite() {
            return Ok(Usage::Constant(least));
        } else if !is_whole {
            ("continuous", "a circuit holds only binary variables and bounded integers")
        } else if least.abs().max(most.abs()) <= MAX_INTEGER as f64 {
            return Ok(Usage::Digits { first, range: IntegerRange(least as i64, most as i64) });
        } else {
            (
                "an integer without bounds, or with huge ones",
                "state the least and the greatest value that it can take",
            )
        };
        Err(ReadError::UnfitForProgram { thing: "variable", name: Some(name.into()), state, remedy }
            .at(self.line))
    }
}

/// Writes sums of the file's variables over bits.
#[derive(Default)]
struct Encoder {
    usages: Vec<Usage>,
    /// The bits of the variables.
    digits: usize,
    /// The factors of each later bit.
    products: Vec<Vec<usize>>,
    product_bits: HashMap<Vec<usize>, usize>,
    /// The terms written so far, in all sums.
    terms: usize,
}

impl Encoder {
    fn expand(&mut self, sum: ProductSum) -> Result<ProductSum> {
        let mut expanded = Vec::new();
        for (factors, coefficient) in sum {
            let mut parts = vec![(Vec::new(), coefficient)];
            for factor in factors {
                let (first, range) = match self.usages[factor] {
                    Usage::Digits { first, range: IntegerRange::BIT } => {
                        for (bits, _) in &mut parts {
                            bits.push(first);
                        }
                        continue;
                    }
                    Usage::Digits { first, range } => (first, range),
                    Usage::Constant(value) => {
                        for (_, part) in &mut parts {
                            *part *= value;
                        }
                        continue;
                    }
                };
                limits::within(
                    self.terms + parts.len() * (range.width() + 1),
                    limits::TERMS,
                    "terms over bits",
                )?;
                for (bits, part) in std::mem::take(&mut parts) {
                    for (bit, weight) in (first..).zip(range.weights()) {
                        parts.push(([&bits[..], &[bit]].concat(), part * weight as f64));
                    }
                    if range.0 != 0 {
                        parts.push((bits, part * range.0 as f64));
                    }
                }
            }
            self.terms += parts.len();
            expanded.extend(parts);
        }
        Ok(expanded)
    }

    /// The bit that stands for a product of ascending bits.
    fn bit_of(&mut self, factors: Vec<usize>) -> usize {
        let next = self.digits + self.products.len();
        let bit = *self.product_bits.entry(factors.clone()).or_insert(next);
        if bit == next {
            self.products.push(factors);
        }
        bit
    }

    /// Adds the row with its constants moved to the limits, unless it then says nothing.
    fn add_constraints(&mut self, row: ModelRow, constraints: &mut Vec<Constraint>) -> Result<()> {
        let mut sum = self.expand(row.terms)?;
        if sum.iter().any(|(bits, _)| bits.len() > 1) {
            sum = Polynomial::new(sum)
                .terms()
                .iter()
                .map(|term| (term.bits.clone(), term.coefficient))
                .collect();
        }
        let (mut terms, mut constant) = (Vec::new(), 0.0);
        for (bits, coefficient) in sum {
            match bits[..] {
                [] => constant += coefficient,
                [bit] => terms.push((bit, coefficient)),
                _ => terms.push((self.bit_of(bits), coefficient)),
            }
        }
        let [min, max] = row.range.map(|limit| limit.is_finite().then_some(limit - constant));
        if (min, max) == (None, None)
            || (terms.is_empty() && (row.range[0]..=row.range[1]).contains(&constant))
        {
            return Ok(());
        }
        let constraint = Constraint { name: row.name, terms, min, max };
        match row.indicator.map(|(variable, active)| (self.usages[variable], active)) {
            None => constraints.push(constraint),
            Some((Usage::Digits { first, range: IntegerRange::BIT }, active)) => {
                constraints.extend(switched(constraint, first, active));
            }
            Some(_) => {
                let (state, remedy) = ("switched by a variable that is not binary", "correct its indicator");
                return Err(ReadError::UnfitForProgram {
                    thing: "constraint",
                    name: constraint.name,
                    state,
                    remedy,
                }
                .into());
            }
        }
        Ok(())
    }
}

/// Rows that say `constraint` while `bit` is `active`. Otherwise each limit gives way by just as much as the sum can
/// pass it.
fn switched(constraint: Constraint, bit: usize, active: bool) -> Vec<Constraint> {
    let total =
        |part: fn(f64, f64) -> f64| constraint.terms.iter().map(|term| part(term.1, 0.0)).sum::<f64>();
    let relaxed = |limit: f64, extreme: f64| {
        let (slope, limit) = if active { (extreme - limit, extreme) } else { (limit - extreme, limit) };
        (constraint.terms.iter().copied().chain([(bit, slope)]).collect::<Vec<_>>(), Some(limit))
    };
    let (mut rows, name) = (Vec::new(), &constraint.name);
    if let Some(max) = constraint.max.filter(|&max| max < total(f64::max)) {
        let (terms, max) = relaxed(max, total(f64::max));
        rows.push(Constraint { name: name.clone(), terms, min: None, max });
    }
    if let Some(min) = constraint.min.filter(|&min| min > total(f64::min)) {
        let (terms, min) = relaxed(min, total(f64::min));
        rows.push(Constraint { name: name.clone(), terms, min, max: None });
    }
    rows
}
