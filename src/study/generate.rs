//! Seeded random instances of every kind, in the standard formats.
//!
//! Max SAT and Max Bisection are the two families of the paper's section "Experimental setup".

use rand::RngExt;
use rand::seq::index;

use crate::base::random::{Random, normal};
use crate::base::{Error, Result};
use crate::problem::{Kind, Problem};
use crate::read::{ReadOptions, read};

/// The most edges, clauses or coefficients, which keeps a file well within the readers' limits.
const MOST_TERMS: usize = 5_000_000;
const MOST_VARIABLES: usize = 100_000;

/// A distribution of instances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Family {
    kind: Kind,
    size: usize,
    /// The chance of each edge or quadratic term.
    density: f64,
    clauses: usize,
}

impl Family {
    /// Instances with `size` vertices, variables, assets, cities or items. What is left out is as in the paper:
    /// 12 vertices and an edge probability of 0.5, or 16 variables and 200 clauses, which grow with the variables.
    pub(crate) fn new(
        kind: Kind,
        size: Option<usize>,
        density: Option<f64>,
        clauses: Option<usize>,
    ) -> Result<Self> {
        let has_pairs = !matches!(kind, Kind::MaxSat | Kind::Portfolio | Kind::Tsp | Kind::Knapsack);
        for (option, unused) in [
            ("--density", density.is_some() && !has_pairs),
            ("--clauses", clauses.is_some() && kind != Kind::MaxSat),
        ] {
            if unused {
                return Err(Error::input(format!("{option} does not apply to {kind}; leave it out")));
            }
        }
        let size = size.unwrap_or(match kind {
            Kind::MaxSat => 16,
            Kind::Tsp | Kind::Portfolio => 6,
            _ => 12,
        });
        let most = if kind == Kind::Portfolio { 3000 } else { MOST_VARIABLES };
        if !(3..=most).contains(&size) {
            return Err(Error::input(format!("--size {size} is out of range; give 3 to {most}")));
        }
        let (density, clauses) = (density.unwrap_or(0.5), clauses.unwrap_or(size * 25 / 2));
        if !(density > 0.0 && density <= 1.0) {
            return Err(Error::input(format!(
                "--density {density} is no probability; give more than 0, and at most 1"
            )));
        }
        if !(1..=MOST_TERMS).contains(&clauses) {
            return Err(Error::input(format!("--clauses {clauses} is out of range; give 1 to {MOST_TERMS}")));
        }
        if has_pairs && density * (size as f64) * (size as f64) / 2.0 > MOST_TERMS as f64 {
            return Err(Error::input(format!(
                "the instance would have over {MOST_TERMS} terms; lower --size or --density"
            )));
        }
        Ok(Self { kind, size, density, clauses })
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// The usual extension of the family's format.
    pub(crate) fn extension(&self) -> &'static str {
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
    pub(crate) fn draw(&self, random: &mut Random) -> String {
        let lines = match self.kind {
            Kind::MaxCut => self.weighted_graph(0.0, random),
            Kind::MaxBisection => self.weighted_graph(-1.0, random),
            Kind::MaxSat => self.formula(random),
            Kind::IndependentSet | Kind::VertexCover => self.graph(random),
            Kind::Portfolio => self.portfolio(random),
            Kind::Tsp => self.cities(random),
            Kind::Knapsack => self.knapsack(random),
            Kind::Polynomial => self.qubo(random),
            Kind::BinaryProgram => self.program(random),
        };
        lines.join("\n") + "\n"
    }

    /// The problem in a text from [`Family::draw`], exactly as a user who reads that file gets it.
    pub(crate) fn problem(&self, text: &str) -> Result<Problem> {
        let budget = (self.kind == Kind::Portfolio).then_some(self.size as i64 / 3);
        Ok(read(
            text.as_bytes(),
            &ReadOptions { problem: Some(self.kind), budget, ..ReadOptions::default() },
        )?
        .problem)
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
        let edges = pairs.iter().map(|(u, v)| format!("{u} {v} {:.6}", random.random_range(least..1.0)));
        under(format!("{} {}", self.size, pairs.len()), edges)
    }

    fn graph(&self, random: &mut Random) -> Vec<String> {
        let pairs = self.pairs(random);
        under(
            format!("p edge {} {}", self.size, pairs.len()),
            pairs.iter().map(|(u, v)| format!("e {u} {v}")),
        )
    }

    /// Three distinct variables with random signs in each clause, and a weight uniform from 0 to 1.
    fn formula(&self, random: &mut Random) -> Vec<String> {
        let clause = |_| {
            let variables = index::sample(random, self.size, 3).into_iter();
            let literals: String = variables
                .map(|index| format!(" {}{}", if random.random() { "-" } else { "" }, index + 1))
                .collect();
            format!("{:.6}{literals} 0", random.random::<f64>())
        };
        under(format!("p wcnf {} {}", self.size, self.clauses), (0..self.clauses).map(clause))
    }

    /// Correlations come from two common factors, which keeps their matrix positive definite.
    fn portfolio(&self, random: &mut Random) -> Vec<String> {
        let mut asset =
            |_| format!("{:.6} {:.6}", 0.004 + 0.003 * normal(random), random.random_range(0.03..0.07));
        let mut lines = under(self.size.to_string(), (0..self.size).map(&mut asset));
        let loadings: Vec<[f64; 2]> =
            (0..self.size).map(|_| [random.random_range(0.2..0.8), random.random_range(-0.5..0.5)]).collect();
        for (i, a) in loadings.iter().enumerate() {
            for (j, b) in loadings.iter().enumerate().skip(i) {
                lines.push(format!(
                    "{} {} {:.6}",
                    i + 1,
                    j + 1,
                    if i == j { 1.0 } else { a[0] * b[0] + a[1] * b[1] }
                ));
            }
        }
        lines
    }

    fn cities(&self, random: &mut Random) -> Vec<String> {
        let header = format!(
            "NAME: random{0}\nTYPE: TSP\nDIMENSION: {0}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION",
            self.size
        );
        let city = |id| format!("{id} {} {}", random.random_range(0..1000), random.random_range(0..1000));
        under(header, (1..=self.size).map(city).chain(["EOF".into()]))
    }

    /// Values and weights are unrelated, and half of the weight fits.
    fn knapsack(&self, random: &mut Random) -> Vec<String> {
        let items: Vec<[u32; 2]> =
            (0..self.size).map(|_| [random.random_range(1..=100), random.random_range(1..=20)]).collect();
        let capacity = items.iter().map(|[_, weight]| weight).sum::<u32>() / 2;
        under(
            format!("{}\n{capacity}", self.size),
            items.iter().map(|[value, weight]| format!("{value} {weight}")),
        )
    }

    fn qubo(&self, random: &mut Random) -> Vec<String> {
        let pairs = self.pairs(random);
        let entries = (1..=self.size).map(|i| (i, i)).chain(pairs.iter().copied());
        let entries =
            entries.map(|(i, j)| format!("{} {} {:.6}", i - 1, j - 1, random.random_range(-1.0..1.0)));
        under(format!("p qubo 0 {0} {0} {1}", self.size, pairs.len()), entries)
    }

    /// A quadratic knapsack with two capacities, which the empty choice meets.
    fn program(&self, random: &mut Random) -> Vec<String> {
        let variables = 1..=self.size;
        let mut lines = under(
            "Maximize\n obj:".into(),
            variables.clone().map(|i| format!("  + {} x{i}", random.random_range(1..=20))),
        );
        let pairs = self.pairs(random);
        if !pairs.is_empty() {
            let products =
                pairs.iter().map(|(i, j)| format!("  {:+} x{i} * x{j}", 2 * random.random_range(-5..=5)));
            lines.extend(under("  + [".into(), products.chain(["  ] / 2".into()])));
        }
        lines.push("Subject To".into());
        for row in 1..=2 {
            let weights: Vec<u32> = variables.clone().map(|_| random.random_range(1..=5)).collect();
            lines.extend(under(
                format!(" c{row}:"),
                variables.clone().zip(&weights).map(|(i, weight)| format!("  + {weight} x{i}")),
            ));
            lines.push(format!("  <= {}", weights.iter().sum::<u32>() / 2));
        }
        lines.extend(under("Binary".into(), variables.map(|i| format!(" x{i}")).chain(["End".into()])));
        lines
    }
}

fn under(header: String, lines: impl Iterator<Item = String>) -> Vec<String> {
    [header].into_iter().chain(lines).collect()
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::base::random::stream;
    use crate::problem::Definition;

    #[test]
    fn every_kind_reads_back_with_and_without_its_name() {
        for (&kind, seed) in
            Kind::value_variants().iter().flat_map(|kind| (0..24).map(move |seed| (kind, seed)))
        {
            let size = 3 + seed as usize / 2;
            let family = Family::new(kind, Some(size), None, None).unwrap();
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
        let family = |density| Family::new(Kind::MaxCut, Some(5), Some(density), None).unwrap();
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
            let family = Family::new(kind, None, None, None).unwrap();
            family.problem(&family.draw(&mut stream(5, 0))).unwrap()
        };
        let formula = draw(Kind::MaxSat);
        let Definition::MaxSat(sat) = formula.definition() else { panic!("not a formula") };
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
