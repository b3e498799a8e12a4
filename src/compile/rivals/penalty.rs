//! The constraints that moves would keep, as a penalty for the algorithms that flip any bit.

use crate::base::{Error, Result};
use crate::compile::job::Job;
use crate::problem::{Condition, Counts, Domain, Move, Penalised, Polynomial, Region, Space, Window};

/// Squaring a count of more bits than this would take more terms than any circuit can hold.
const MOST_COUNTED: usize = 3000;

/// A region's bits with every string allowed.
pub(super) struct Relaxed {
    /// Its conditions judge the domain's constraints too, but its cost lacks their penalty.
    space: Space,
    /// 0 in the domain, and at least 1 outside it.
    violation: Polynomial,
    /// The bits that must change together to mend a violation.
    unit: usize,
}

/// The terms of a violation, and the conditions that hold where a string is in the domain.
#[derive(Default)]
struct Rules {
    terms: Vec<(Vec<usize>, f64)>,
    conditions: Vec<Condition>,
}

/// Σ coefficient·bit + constant.
type Linear = (Vec<(usize, f64)>, f64);

impl Rules {
    /// A violation of 1 where all these bits hold the values beside them.
    fn forbid(&mut self, literals: &[(usize, bool)]) {
        let mut product = vec![(Vec::new(), 1.0)];
        for &(bit, value) in literals {
            let times_bit =
                |(bits, c): &(Vec<usize>, f64)| ([&bits[..], &[bit]].concat(), if value { *c } else { -c });
            product =
                product.iter().map(times_bit).chain(product.iter().filter(|_| !value).cloned()).collect();
        }
        self.terms.extend(product);
        self.conditions.push(Condition::not_all(literals.iter().copied()));
    }

    fn require(&mut self, (coefficients, constant): &Linear, most: usize) {
        let (low, high) = (-0.5 - constant, most as f64 + 0.5 - constant);
        self.conditions.push(Condition { coefficients: coefficients.clone(), low, high });
    }

    /// r² for a form r that must be 0, or r(r - 1)/2 if it may also be 1.
    fn square(&mut self, (coefficients, constant): &Linear, may_be_one: bool) {
        let (shift, scale) = if may_be_one { (1.0, 0.5) } else { (0.0, 1.0) };
        let factor =
            |constant: f64| coefficients.iter().map(|&(bit, c)| (Some(bit), c)).chain([(None, constant)]);
        for (a, x) in factor(*constant) {
            self.terms.extend(
                factor(constant - shift).map(|(b, y)| (a.into_iter().chain(b).collect(), scale * x * y)),
            );
        }
    }

    fn of_counts(counts: &Counts, seed: &[bool], slot: &dyn Fn(usize) -> Option<usize>) -> Self {
        // The ones of each group beyond its least.
        let surplus = |bits: &[usize], least: usize| -> Linear {
            let frozen = bits.iter().filter(|&&bit| slot(bit).is_none() && seed[bit]).count();
            (bits.iter().filter_map(|&bit| Some((slot(bit)?, 1.0))).collect(), frozen as f64 - least as f64)
        };
        let forms: Vec<Linear> =
            counts.groups.iter().map(|group| surplus(&group.bits, group.least)).collect();
        let mut rules = Self::default();
        forms.iter().for_each(|form| rules.require(form, counts.spare));
        match (forms.as_slice(), counts.spare) {
            (_, 0) => forms.iter().for_each(|form| rules.square(form, false)),
            ([only], 1) => rules.square(only, true),
            // A wider range would need slack bits, so the penalty keeps to the seed's component as the moves do.
            ([(bits, constant)], _) => {
                rules.square(&(bits.clone(), constant - counts.surplus(seed).unwrap_or(0) as f64), false);
            }
            _ => {
                for pair in forms.windows(2) {
                    let negated = pair[1].0.iter().map(|&(bit, c)| (bit, -c));
                    let difference =
                        (pair[0].0.iter().copied().chain(negated).collect(), pair[0].1 - pair[1].1);
                    rules.require(&difference, 0);
                    rules.square(&difference, false);
                }
            }
        }
        rules
    }

    /// A frozen neighbour is never a member, or the bit could not be in the window.
    fn of_packing(neighbours: &[Vec<usize>], member: bool, bits: &[usize]) -> Self {
        let mut rules = Self::default();
        for (a, &vertex) in bits.iter().enumerate() {
            for b in neighbours[vertex]
                .iter()
                .filter_map(|other| bits.binary_search(other).ok())
                .filter(|&b| b > a)
            {
                rules.forbid(&[(a, member), (b, member)]);
            }
        }
        rules
    }

    /// No segment names a city that does not exist, and no two name the same.
    fn of_tours(positions: usize, width: usize) -> Self {
        let holds = |position: usize, value: usize| {
            (0..width).map(move |bit| (position * width + bit, value >> bit & 1 == 1))
        };
        let mut rules = Self::default();
        for (p, value) in (0..positions).flat_map(|p| (0..1 << width).map(move |value| (p, value))) {
            if value >= positions {
                rules.forbid(&holds(p, value).collect::<Vec<_>>());
            } else {
                (0..p)
                    .for_each(|q| rules.forbid(&holds(p, value).chain(holds(q, value)).collect::<Vec<_>>()));
            }
        }
        rules
    }
}

fn too_large(job: &Job) -> Error {
    Error::input(format!(
        "the penalty that {} needs would have too many terms; choose a smaller window with --qubits",
        job.options.algorithm
    ))
}

impl Relaxed {
    pub(super) fn new(job: &Job, Region { space, window }: &Region) -> Result<Self> {
        let (problem, size) = (job.problem, space.start.len());
        let bits: Vec<usize> =
            window.as_ref().map_or_else(|| (0..size).collect(), |window| window.bits.clone());
        let (rules, unit) = match problem.domain() {
            Domain::Free => (Rules::default(), 1),
            Domain::Counts(_) if size > MOST_COUNTED => return Err(too_large(job)),
            Domain::Counts(counts) => {
                (Rules::of_counts(counts, &job.seed, &|bit| bits.binary_search(&bit).ok()), 1)
            }
            Domain::Packing { neighbours, member } => (Rules::of_packing(neighbours, *member, &bits), 1),
            Domain::Tours { positions } => {
                let positions =
                    window.as_ref().map_or(*positions, |Window { positions, .. }| positions.len());
                if positions > 16 {
                    return Err(too_large(job));
                }
                (Rules::of_tours(positions, size / positions), size / positions)
            }
            Domain::Custom { .. } => {
                return Err(Error::input(format!(
                    "{} needs the constraints as a penalty, and a problem with its own moves does not state them; \
                     use the algorithm alternating",
                    job.options.algorithm
                )));
            }
        };
        // The region's own cost is shortened in ways that hold only where the numbers of ones do.
        let mut space = match problem.domain() {
            Domain::Counts(_) => {
                problem.restrict(&job.seed, &bits.into_iter().map(Move::flip).collect::<Vec<_>>())?.space
            }
            _ => {
                Space { moves: (0..size).map(Move::flip).collect(), gains: vec![0.0; size], ..space.clone() }
            }
        };
        if !rules.conditions.is_empty() {
            let objective = space.cost.clone();
            space
                .penalised
                .get_or_insert(Penalised { objective, conditions: Vec::new() })
                .conditions
                .extend(rules.conditions);
        }
        Ok(Self { space, violation: Polynomial::new(rules.terms), unit })
    }

    /// More than any one repair can cost, so that the cheapest string is feasible. `None` if nothing needs a penalty.
    pub(super) fn safe_weight(&self) -> Option<f64> {
        let mut reach = vec![0.0; self.space.start.len() / self.unit];
        for term in self.space.cost.terms() {
            for run in term.bits.chunk_by(|a, b| a / self.unit == b / self.unit) {
                reach[run[0] / self.unit] += term.coefficient.abs();
            }
        }
        let most = reach.into_iter().fold(0.0, f64::max);
        (!self.violation.terms().is_empty()).then_some(if most > 0.0 { 1.125 * most } else { 1.0 })
    }

    pub(super) fn weighted(&self, weight: f64) -> Space {
        let scaled = |of: &Polynomial, by: f64| -> Vec<_> {
            of.terms().iter().map(|term| (term.bits.clone(), by * term.coefficient)).collect()
        };
        let cost = Polynomial::new([scaled(&self.space.cost, 1.0), scaled(&self.violation, weight)].concat());
        Space { cost, ..self.space.clone() }
    }
}
