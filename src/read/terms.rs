//! A polynomial as a file lists it, over bits or over spins.

use super::error::ReadError;
use super::limits;
use super::name_table::NameTable;
use super::notice::ReadNotice;
use super::options::Vartype;
use super::source::Source;
use crate::base::Result;
use crate::problem::{Names, Polynomial, PolynomialProblem, Sense, z_product};

/// Products of variables, with their coefficients.
pub(super) type ProductSum = Vec<(Vec<usize>, f64)>;

/// The spin that bit 1 stands for where Z|1⟩ = -|1⟩, as in Qiskit.
pub(super) const PAULI_SPIN: i64 = -1;
/// The spin that bit 1 stands for in dimod.
pub(super) const DIMOD_SPIN: i64 = 1;

pub(super) struct Terms {
    variables: Names,
    list: ProductSum,
    pub(super) sense: Sense,
    /// What the file says that its variables are.
    pub(super) vartype: Option<Vartype>,
    /// The spin that bit 1 stands for, if the variables are spins.
    pub(super) spin_of_one: i64,
}

impl Terms {
    /// A polynomial to minimise, whose file does not say what its variables are.
    pub(super) fn new(variables: Names, list: ProductSum) -> Self {
        Self { variables, list, sense: Sense::Min, vartype: None, spin_of_one: PAULI_SPIN }
    }

    /// The polynomial over bits.
    pub(super) fn finish(self, source: &Source) -> Result<PolynomialProblem> {
        let given = source.options.vartype;
        if let Some(stated) = self.vartype.filter(|&stated| given.is_some_and(|given| given != stated)) {
            return Err(ReadError::OtherVartype { stated }.into());
        }
        if self.vartype.or(given) != Some(Vartype::Spin) {
            if self.vartype.is_none() {
                source.explain("over bits");
            }
            return Ok(PolynomialProblem::new(self.variables, self.sense, Polynomial::new(self.list)));
        }
        source.explain(format!("over spins, with bit 1 for {:+}", self.spin_of_one));
        let objective = Polynomial::new(over_bits(self.list, self.spin_of_one as f64, source)?);
        let mut problem = PolynomialProblem::new(self.variables, self.sense, objective);
        problem.spin = Some(self.spin_of_one);
        Ok(problem)
    }
}

/// Puts s = `one`·(2x - 1) for each spin. A product of k spins becomes 2^k products of bits.
fn over_bits(spins: ProductSum, one: f64, source: &Source) -> Result<ProductSum> {
    let (mut products, mut squares, mut size) = (Vec::new(), 0, 0usize);
    for (factors, coefficient) in spins.into_iter().filter(|term| term.1 != 0.0) {
        let listed = factors.len();
        let odd = z_product(factors);
        squares += usize::from(odd.len() < listed);
        size = size.saturating_add(2usize.saturating_pow(odd.len() as u32));
        products.push((odd, coefficient));
    }
    limits::within(size, limits::TERMS, "terms over bits")?;
    if squares > 0 {
        source.note(ReadNotice::SquaredSpins { terms: squares });
    }
    let mut terms = Vec::with_capacity(size);
    for (factors, coefficient) in products {
        for subset in 0..1usize << factors.len() {
            let (mut bits, mut part) = (Vec::new(), coefficient);
            for (place, &factor) in factors.iter().enumerate() {
                if subset >> place & 1 == 1 {
                    bits.push(factor);
                    part *= 2.0 * one;
                } else {
                    part *= -one;
                }
            }
            terms.push((bits, part));
        }
    }
    Ok(terms)
}

/// Terms over variables that the file names.
#[derive(Default)]
pub(super) struct NamedTerms {
    pub(super) names: NameTable,
    list: ProductSum,
}

impl NamedTerms {
    pub(super) fn push(&mut self, factors: &[impl AsRef<str>], coefficient: f64) -> Result<()> {
        let factors = factors.iter().map(|name| self.names.index(name.as_ref())).collect::<Result<_>>()?;
        self.list.push((factors, coefficient));
        limits::within(self.list.len(), limits::TERMS, "terms").map(drop)
    }

    /// The terms, with the variables in their final order.
    pub(super) fn finish(mut self) -> Terms {
        let order = self.names.order();
        for factor in self.list.iter_mut().flat_map(|(factors, _)| factors) {
            *factor = order.place(*factor);
        }
        Terms::new(order.arrange(self.names.into_names()).into(), self.list)
    }
}
