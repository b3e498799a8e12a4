//! Sums of products of literals. Unlike a polynomial, this form is never larger than the input.

/// The condition that one bit holds one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub(crate) fn new(bit: usize, value: bool) -> Self {
        Self((bit as u32) << 1 | u32::from(value))
    }

    pub(crate) fn bit(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(crate) fn value(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn holds(self, x: &[bool]) -> bool {
        x[self.bit()] == self.value()
    }
}

/// A constant plus coefficients, each of which counts when all of its literals hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Products {
    pub(crate) constant: f64,
    coefficients: Vec<f64>,
    ends: Vec<usize>,
    literals: Vec<Literal>,
}

impl Products {
    /// Adds a product of `(bit, value)` literals, unless it is always zero.
    pub(crate) fn add(&mut self, coefficient: f64, literals: impl IntoIterator<Item = (usize, bool)>) {
        let mut product: Vec<Literal> =
            literals.into_iter().map(|(bit, value)| Literal::new(bit, value)).collect();
        product.sort_unstable();
        product.dedup();
        if product.is_empty() {
            self.constant += coefficient;
        } else if coefficient != 0.0 && product.windows(2).all(|pair| pair[0].bit() != pair[1].bit()) {
            self.literals.extend(product);
            self.ends.push(self.literals.len());
            self.coefficients.push(coefficient);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// A coefficient and its literals, whose bits ascend.
    pub(crate) fn get(&self, index: usize) -> (f64, &[Literal]) {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        (self.coefficients[index], &self.literals[start..self.ends[index]])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (f64, &[Literal])> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn negate(&mut self) {
        self.constant = -self.constant;
        for coefficient in &mut self.coefficients {
            *coefficient = -*coefficient;
        }
    }
}
