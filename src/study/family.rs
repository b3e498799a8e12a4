//! A distribution of instances for every kind of problem, written in the standard formats.
//!
//! Max SAT and Max Bisection are the two families of the paper's section "Experimental setup".

use rand::RngExt;
use rand::seq::index;

use super::error::{StudyError, check_range};
use crate::base::random::{Random, normal};
use crate::base::{Result, Setting};
use crate::problem::{Kind, Problem};
use crate::read::{ReadOptions, read};

/// These keep a file well within the readers' limits. A portfolio has a line for every pair of assets.
const MOST_DRAWN_TERMS: usize = 5_000_000;
const MOST_DRAWN_VARIABLES: usize = 100_000;
const MOST_DRAWN_ASSETS: usize = 3000;
/// A clause takes three distinct variables, and a tour three cities.
const FEWEST_DRAWN_VARIABLES: usize = 3;

/// The paper's chance of an edge, and its 200 clauses on 16 variables.
const PAPER_DENSITY: f64 = 0.5;
const PAPER_CLAUSES_PER_VARIABLE: f64 = 12.5;

/// The paper's sizes. Cities and assets take several bits each, so there are fewer of them.
pub(super) fn usual_size(kind: Kind) -> usize {
    match kind {
        Kind::MaxSat => 16,
        Kind::Tsp | Kind::Portfolio => 6,
        _ => 12,
    }
}

/// A distribution of instances.
#[derive(Clone, Copy, Debug)]
pub(super) struct InstanceFamily {
    pub(super) kind: Kind,
    /// The vertices, variables, assets, cities or items.
    pub(super) size: usize,
    /// The chance of each edge or quadratic term.
    density: f64,
    clauses: usize,
}

impl InstanceFamily {
    /// What is left out is as in the paper.
    pub(super) fn new(
        kind: Kind,
        size: Option<usize>,
        density: Option<f64>,
        clauses: Option<usize>,
    ) -> Result<Self> {
        let has_pairs = !matches!(kind, Kind::MaxSat | Kind::Portfolio | Kind::Tsp | Kind::Knapsack);
        if density.is_some() && !has_pairs {
            return Err(StudyError::NotApplicable { setting: Setting::Density, kind }.into());
        }
        if clauses.is_some() && kind != Kind::MaxSat {
            return Err(StudyError::NotApplicable { setting: Setting::Clauses, kind }.into());
        }
        let size = size.unwrap_or(usual_size(kind));
        let most = if kind == Kind::Portfolio { MOST_DRAWN_ASSETS } else { MOST_DRAWN_VARIABLES };
        check_range(Setting::Size, size, FEWEST_DRAWN_VARIABLES..=most)?;
        let density = density.unwrap_or(PAPER_DENSITY);
        if !(density > 0.0 && density <= 1.0) {
            return Err(StudyError::NoProbability { density }.into());
        }
        let clauses = clauses.unwrap_or((PAPER_CLAUSES_PER_VARIABLE * size as f64) as usize);
        check_range(Setting::Clauses, clauses, 1..=MOST_DRAWN_TERMS)?;
        if has_pairs && density * (size as f64) * (size as f64) / 2.0 > MOST_DRAWN_TERMS as f64 {
            return Err(StudyError::TooManyTerms { most: MOST_DRAWN_TERMS }.into());
        }
        Ok(Self { kind, size, density, clauses })
    }

    /// The usual extension of the family's format.
    pub(super) fn extension(&self) -> &'static str {
        match self.kind {
            Kind::MaxCut | Kind::MaxBisection => "rudy",
            Kind::MaxSat => "wcnf",
            Kind::IndependentSet | Kind::VertexCover => "col",
            Kind::Portfolio => "txt",
            Kind::Tsp => "tsp",
            Kind::Knapsack => "kp",
            Kind::Polynomial => "qubo",
            Kind::BinaryProgram => "lp",
        }
    }

    /// The text of a random instance's file.
    pub(super) fn draw(&self, random: &mut Random) -> String {
        let lines = match self.kind {
            Kind::MaxCut => self.weighted_graph(0.0, random),
            Kind::MaxBisection => self.weighted_graph(-1.0, random),
            Kind::MaxSat => self.formula(random),
            Kind::IndependentSet | Kind::VertexCover => self.graph(random),
            Kind::Portfolio => self.portfolio(random),
            Kind::Tsp => self.cities(random),
            Kind::Knapsack => self.knapsack(random),
            Kind::Polynomial => self.qubo(random),
            Kind::BinaryProgram => self.binary_program(random),
        };
        lines.join("\n") + "\n"
    }

    /// The problem in a text from [`InstanceFamily::draw`], exactly as a user who reads that file gets it.
    pub(super) fn problem(&self, text: &str) -> Result<Problem> {
        let budget = (self.kind == Kind::Portfolio).then_some(self.size as i64 / 3);
        let options = ReadOptions { problem: Some(self.kind), budget, ..ReadOptions::default() };
        Ok(read(text.as_bytes(), &options)?.problem)
    }

    /// The edges of an Erdős-Rényi graph, from 1. Gaps between edges are geometric, so the time is linear in the edges.
    fn pairs(&self, random: &mut Random) -> Vec<(usize, usize)> {
        let (mut pairs, mut u, mut v) = (Vec::new(), 1, 1usize);
        loop {
            let gap = libm::log(1.0 - random.random::<f64>()) / libm::log1p(-self.density);
            v = v.saturating_add(gap as usize).saturating_add(1);
            while v > self.size {
                u += 1;
                if u >= self.size {
                    return pairs;
                }
                v -= self.size - u;
            }
            pairs.push((u, v));
        }
    }

    /// Weights are uniform from `least` to 1.
    fn weighted_graph(&self, least: f64, random: &mut Random) -> Vec<String> {
        let pairs = self.pairs(random);
        let mut lines = vec![format!("{} {}", self.size, pairs.len())];
        for (u, v) in pairs {
            lines.push(format!("{u} {v} {:.6}", random.random_range(least..1.0)));
        }
        lines
    }

    fn graph(&self, random: &mut Random) -> Vec<String> {
        let pairs = self.pairs(random);
        let mut lines = vec![format!("p edge {} {}", self.size, pairs.len())];
        lines.extend(pairs.iter().map(|(u, v)| format!("e {u} {v}")));
        lines
    }

    /// Three distinct variables with random signs in each clause, and a weight uniform from 0 to 1.
    fn formula(&self, random: &mut Random) -> Vec<String> {
        let mut lines = vec![format!("p wcnf {} {}", self.size, self.clauses)];
        for _ in 0..self.clauses {
            let mut literals = String::new();
            for variable in index::sample(random, self.size, 3) {
                literals += &format!(" {}{}", if random.random() { "-" } else { "" }, variable + 1);
            }
            lines.push(format!("{:.6}{literals} 0", random.random::<f64>()));
        }
        lines
    }

    /// Correlations come from two common factors, which keeps their matrix positive definite.
    fn portfolio(&self, random: &mut Random) -> Vec<String> {
        let mut lines = vec![self.size.to_string()];
        for _ in 0..self.size {
            let (mean_return, deviation) = (0.004 + 0.003 * normal(random), random.random_range(0.03..0.07));
            lines.push(format!("{mean_return:.6} {deviation:.6}"));
        }
        let loadings: Vec<[f64; 2]> =
            (0..self.size).map(|_| [random.random_range(0.2..0.8), random.random_range(-0.5..0.5)]).collect();
        for (i, a) in loadings.iter().enumerate() {
            for (j, b) in loadings.iter().enumerate().skip(i) {
                let correlation = if i == j { 1.0 } else { a[0] * b[0] + a[1] * b[1] };
                lines.push(format!("{} {} {correlation:.6}", i + 1, j + 1));
            }
        }
        lines
    }

    fn cities(&self, random: &mut Random) -> Vec<String> {
        let mut lines = vec![format!(
            "NAME: random{0}\nTYPE: TSP\nDIMENSION: {0}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION",
            self.size
        )];
        for id in 1..=self.size {
            lines.push(format!("{id} {} {}", random.random_range(0..1000), random.random_range(0..1000)));
        }
        lines.push("EOF".into());
        lines
    }

    /// Values and weights are unrelated, and half of the weight fits.
    fn knapsack(&self, random: &mut Random) -> Vec<String> {
        let items: Vec<[u32; 2]> =
            (0..self.size).map(|_| [random.random_range(1..=100), random.random_range(1..=20)]).collect();
        let capacity = items.iter().map(|[_, weight]| weight).sum::<u32>() / 2;
        let mut lines = vec![self.size.to_string(), capacity.to_string()];
        lines.extend(items.iter().map(|[value, weight]| format!("{value} {weight}")));
        lines
    }

    fn qubo(&self, random: &mut Random) -> Vec<String> {
        let pairs = self.pairs(random);
        let mut lines = vec![format!("p qubo 0 {0} {0} {1}", self.size, pairs.len())];
        for (i, j) in (1..=self.size).map(|i| (i, i)).chain(pairs) {
            lines.push(format!("{} {} {:.6}", i - 1, j - 1, random.random_range(-1.0..1.0)));
        }
        lines
    }

    /// A quadratic knapsack with two capacities, which the empty choice meets.
    fn binary_program(&self, random: &mut Random) -> Vec<String> {
        let mut lines = vec!["Maximize\n obj:".into()];
        lines.extend((1..=self.size).map(|i| format!("  + {} x{i}", random.random_range(1..=20))));
        let pairs = self.pairs(random);
        if !pairs.is_empty() {
            lines.push("  + [".into());
            for (i, j) in pairs {
                lines.push(format!("  {:+} x{i} * x{j}", 2 * random.random_range(-5..=5)));
            }
            lines.push("  ] / 2".into());
        }
        lines.push("Subject To".into());
        for row in 1..=2 {
            let weights: Vec<u32> = (0..self.size).map(|_| random.random_range(1..=5)).collect();
            lines.push(format!(" c{row}:"));
            lines.extend(weights.iter().zip(1..).map(|(weight, i)| format!("  + {weight} x{i}")));
            lines.push(format!("  <= {}", weights.iter().sum::<u32>() / 2));
        }
        lines.push("Binary".into());
        lines.extend((1..=self.size).map(|i| format!(" x{i}")));
        lines.push("End".into());
        lines
    }
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::base::random::stream;
    use crate::problem::ProblemData;

    #[test]
    fn every_kind_reads_back_with_and_without_its_name() {
        for (&kind, seed) in
            Kind::value_variants().iter().flat_map(|kind| (0..24).map(move |seed| (kind, seed)))
        {
            let size = 3 + seed as usize / 2;
            let family = InstanceFamily::new(kind, Some(size), None, None).unwrap();
            let text = family.draw(&mut stream(seed, 0));
            assert_eq!(text, family.draw(&mut stream(seed, 0)));
            let problem = family.problem(&text).unwrap_or_else(|error| panic!("{error} in {text}"));
            assert_eq!((problem.kind(), problem.variables()), (kind, size));
            let budget = (kind == Kind::Portfolio).then_some(1);
            let unnamed = read(text.as_bytes(), &ReadOptions { budget, ..ReadOptions::default() }).unwrap();
            assert_eq!(unnamed.problem.terms(), problem.terms());
            assert!(unnamed.notices.iter().all(|notice| !notice.contains("`format`")), "{text}");
        }
    }

    #[test]
    fn every_edge_is_as_likely_as_the_density_says() {
        let family = |density| InstanceFamily::new(Kind::MaxCut, Some(5), Some(density), None).unwrap();
        let (mut random, mut seen) = (stream(1, 0), [[0; 6]; 6]);
        for (u, v) in (0..4000).flat_map(|_| family(0.3).pairs(&mut random)) {
            seen[u][v] += 1;
        }
        for (u, v) in (0..6).flat_map(|u| (0..6).map(move |v| (u, v))) {
            // Four standard deviations are 116.
            let expected = if 0 < u && u < v { 1084..1316 } else { 0..1 };
            assert!(expected.contains(&seen[u][v]), "{u}-{v}: {}", seen[u][v]);
        }
        assert_eq!([1.0, 1e-300].map(|density| family(density).pairs(&mut random).len()), [10, 0]);
    }

    #[test]
    fn the_defaults_are_the_papers_families() {
        let draw = |kind| {
            let family = InstanceFamily::new(kind, None, None, None).unwrap();
            family.problem(&family.draw(&mut stream(5, 0))).unwrap()
        };
        let formula = draw(Kind::MaxSat);
        let ProblemData::MaxSat(sat) = formula.definition() else { panic!("not a formula") };
        assert_eq!((formula.variables(), sat.clauses.len()), (16, 200));
        for clause in &sat.clauses {
            let [a, b, c] = clause.literals[..] else { panic!("not three literals") };
            assert!(
                a.abs() != b.abs()
                    && b.abs() != c.abs()
                    && a.abs() != c.abs()
                    && (0.0..=1.0).contains(&clause.weight)
            );
        }
        let bisection = draw(Kind::MaxBisection);
        let weights: Vec<f64> = bisection.graph().unwrap().edges.iter().map(|edge| edge.2).collect();
        assert_eq!(bisection.variables(), 12);
        assert!(
            weights.iter().all(|weight| weight.abs() <= 1.0) && weights.iter().any(|&weight| weight < -0.5)
        );
    }
}
