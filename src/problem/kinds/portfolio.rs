//! Portfolios: minimise risk·z'Cz - (1 - risk)·mean'z over positions z of -1, 0 or 1 that add up to the budget.

use serde::{Deserialize, Serialize};

use super::{Answer, Bits, Domain, Formulation, IntegerRange, Names, Products, Sense};
use crate::base::Result;
use crate::problem::domain::{Cardinality, Group};
use crate::problem::error::ProblemError;

/// The cost has two products for each entry of the covariance matrix.
const MAX_ASSETS: usize = 3000;

/// Bit 2i is long and bit 2i+1 is short on asset i.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Portfolio {
    pub(crate) assets: Names,
    /// The expected return of each asset.
    pub(crate) mean: Vec<f64>,
    /// The full matrix, row by row.
    pub(crate) covariance: Vec<Vec<f64>>,
    /// The long positions less the short ones.
    pub(crate) budget: i64,
    /// From 0, return alone, to 1, variance alone.
    pub(crate) risk: f64,
}

fn position(x: &[bool], asset: usize) -> f64 {
    f64::from(x[2 * asset]) - f64::from(x[2 * asset + 1])
}

impl Formulation for Portfolio {
    fn check(&self) -> Result<()> {
        self.assets.check("assets")?;
        let (n, budget, risk) = (self.assets.len(), self.budget, self.risk);
        if n > MAX_ASSETS {
            let (owner, things) = ("portfolio", "assets");
            return Err(ProblemError::TooMany { owner, amount: n, things, limit: MAX_ASSETS }.into());
        }
        self.assets.check_list("the list of mean returns", &self.mean)?;
        self.assets.check_table("the covariance matrix", &self.covariance)?;
        if budget.unsigned_abs() > n as u64 {
            return Err(ProblemError::BudgetOutOfRange { budget, assets: n }.into());
        }
        if !(0.0..=1.0).contains(&risk) {
            return Err(ProblemError::RiskOutOfRange { risk }.into());
        }
        Ok(())
    }

    fn names(&self) -> &Names {
        &self.assets
    }

    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn terms(&self) -> usize {
        self.mean.len() * (self.mean.len() + 1) / 2
    }

    fn bits(&self) -> usize {
        2 * self.mean.len()
    }

    fn objective(&self, x: &[bool]) -> f64 {
        let held: Vec<usize> = (0..self.mean.len()).filter(|&i| position(x, i) != 0.0).collect();
        let dot = |row: &[f64]| held.iter().map(|&i| row[i] * position(x, i)).sum::<f64>();
        let variance: f64 = held.iter().map(|&i| position(x, i) * dot(&self.covariance[i])).sum();
        self.risk * variance - (1.0 - self.risk) * dot(&self.mean)
    }

    fn expand(&self, products: &mut Products) {
        let sign = |bit: usize| if bit.is_multiple_of(2) { 1.0 } else { -1.0 };
        for a in 0..self.bits() {
            let i = a / 2;
            products.add(
                self.risk * self.covariance[i][i] - (1.0 - self.risk) * sign(a) * self.mean[i],
                [(a, true)],
            );
            for b in a + 1..self.bits() {
                let both = self.covariance[i][b / 2] + self.covariance[b / 2][i];
                products.add(self.risk * sign(a) * sign(b) * both, [(a, true), (b, true)]);
            }
        }
    }

    /// The paper's component j has j short bits and budget + j long ones.
    fn domain(&self) -> Domain {
        let group = |first: usize, least: i64| Group {
            bits: (first..self.bits()).step_by(2).collect(),
            least: least.max(0) as usize,
        };
        let spare = self.mean.len() - self.budget.unsigned_abs() as usize;
        let groups = vec![group(0, self.budget), group(1, -self.budget)];
        Domain::Counts(Cardinality { groups, spare, components: 0..=spare })
    }

    fn range(&self, _asset: usize) -> IntegerRange {
        IntegerRange(-1, 1)
    }

    fn values(&self, x: &[bool]) -> Vec<i64> {
        (0..self.mean.len()).map(|asset| position(x, asset) as i64).collect()
    }

    fn encode_values(&self, positions: &[i64]) -> Result<Bits> {
        Ok(positions.iter().flat_map(|&position| [position == 1, position == -1]).collect())
    }

    fn answer(&self, x: &[bool]) -> Answer {
        let [long, short] = [1.0, -1.0].map(|held| self.assets.select(|asset| position(x, asset) == held));
        Answer::Positions { long, short }
    }
}
