//! The account of a run: what it has spent, and whether the next round keeps to the caps.

use super::error::Overrun;
use super::options::SolveOptions;
use super::report::RoundRecord;
use super::request::RoundRequest;
use crate::base::Setting;
use crate::device::Tariff;

/// A sum of equal prices may pass their product by this share, through rounding alone.
const CAP_SLACK: f64 = 1e-12;

/// What a round, or a whole run, is billed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bill {
    pub(super) seconds: f64,
    pub(super) dollars: Option<f64>,
}

impl Bill {
    pub(super) fn of(rounds: &[RoundRecord]) -> Self {
        Self {
            seconds: rounds.iter().fold(0.0, |sum, round| sum + round.qpu_seconds),
            dollars: rounds.iter().filter_map(|round| round.cost).reduce(|sum, cost| sum + cost),
        }
    }
}

/// The seconds that a tariff bills for a request. A circuit that is longer than the tariff allows for adds the rest.
pub(super) fn estimate(request: &RoundRequest, tariff: &Tariff) -> f64 {
    let mut seconds =
        tariff.seconds(request.circuits.len(), request.circuits.iter().map(|one| one.shots).sum());
    for circuit in &request.circuits {
        let duration =
            circuit.target.noise(circuit.circuit()).and_then(|noise| noise.duration).unwrap_or(0.0);
        seconds += circuit.shots as f64
            * (circuit.target.tariff_for_length(duration).shot_seconds - tariff.shot_seconds).max(0.0);
    }
    seconds
}

/// The most that a whole run may spend.
#[derive(Clone, Copy, Debug)]
pub(super) struct Caps {
    pub(super) seconds: Option<f64>,
    pub(super) dollars: Option<f64>,
}

impl Caps {
    pub(super) fn of(options: &SolveOptions) -> Self {
        Self { seconds: options.qpu_seconds, dollars: options.max_cost }
    }

    /// The cap that a round of this `price` would pass, after these `rounds`.
    ///
    /// A machine that has billed more than it quoted is expected to do so again.
    pub(super) fn overrun(&self, rounds: &[RoundRecord], price: Bill) -> Option<Overrun> {
        let spent = Bill::of(rounds);
        let excess = rounds.iter().map(|round| round.qpu_seconds - round.quoted_seconds).fold(0.0, f64::max);
        let check = |setting: Setting, cap: Option<f64>, spent: f64, needed: f64| {
            let cap = cap.filter(|cap| spent + needed > cap * (1.0 + CAP_SLACK))?;
            Some(Overrun { setting, needed, left: (cap - spent).max(0.0) })
        };
        let dollars = [spent, price].map(|bill| bill.dollars.unwrap_or(0.0));
        check(Setting::MaxCost, self.dollars, dollars[0], dollars[1]).or(check(
            Setting::QpuSeconds,
            self.seconds,
            spent.seconds,
            price.seconds + excess,
        ))
    }

    /// What has been `spent`, and so many more rounds of this `price`, as far as the caps allow.
    pub(super) fn total(&self, spent: Bill, price: Bill, rounds: usize) -> Bill {
        let total = |spent: f64, price: f64, cap: Option<f64>| {
            (spent + rounds as f64 * price).min(cap.unwrap_or(f64::MAX))
        };
        Bill {
            seconds: total(spent.seconds, price.seconds, self.seconds),
            dollars: price.dollars.map(|price| total(spent.dollars.unwrap_or(0.0), price, self.dollars)),
        }
    }
}
