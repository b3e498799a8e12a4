//! Where the circuits of a round run.

use serde_json::Value;

use super::error::BadReply;
use super::plan::SolvePlan;
use super::request::RoundRequest;
use crate::base::{Monitor, Result};
use crate::device::Tariff;
use crate::report::Counts;

/// Any error of a sampler's own. [`Error::into_sampler_error`](crate::Error::into_sampler_error) gives it back, and a
/// boxed [`Error`](crate::Error) comes back as itself.
pub type SamplerError = Box<dyn std::error::Error + Send + Sync>;

/// A machine that runs the circuits of a round. Only [`Sampler::sample`] is required.
///
/// For each round, [`solve_with`](super::solve_with) asks for the price, checks the caps, writes the request to the
/// journal, and then asks for the counts.
pub trait Sampler {
    /// The counts of each circuit of the request, in its order.
    ///
    /// After a crash, the same request comes again with the same [`RoundRequest::directory`]. A sampler that pays for
    /// jobs notes each there before it sends it, and so never pays twice.
    ///
    /// # Errors
    /// Any error ends the run.
    fn sample(
        &mut self,
        request: &RoundRequest,
        monitor: &Monitor,
    ) -> std::result::Result<RoundReply, SamplerError>;

    /// What the report calls it. A journal is resumed only under the same name.
    fn name(&self) -> String {
        "sampler".into()
    }

    /// What the plan is made from, in place of the target's own tariff.
    fn tariff(&self) -> Option<Tariff> {
        None
    }

    /// What the round will have cost in all, earlier tries of it included.
    ///
    /// # Errors
    /// Any error ends the run.
    fn price(
        &mut self,
        _request: &RoundRequest,
        _monitor: &Monitor,
    ) -> std::result::Result<Quote, SamplerError> {
        Ok(Quote::default())
    }

    /// Sees the plan once, before the first round that this call runs. The run spends no more than the plan says.
    ///
    /// # Errors
    /// An error declines the plan, and nothing is sent.
    fn approve(&mut self, _plan: &SolvePlan) -> std::result::Result<(), SamplerError> {
        Ok(())
    }

    /// Called once after the last round, or after a failure.
    fn finish(&mut self) {}
}

/// A sampler's price for one round.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quote {
    /// The billed seconds, in place of [`RoundRequest::qpu_seconds`].
    pub qpu_seconds: Option<f64>,
    /// Dollars.
    pub cost: Option<f64>,
    /// Whether some of this is certain to be unspent so far. A round that an earlier run began is held to the caps only
    /// then, since otherwise its shots are paid for already.
    pub needs_payment: bool,
}

/// A sampler's answer to a [`RoundRequest`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoundReply {
    /// The counts of each circuit.
    pub counts: Vec<Counts>,
    /// The seconds that were billed, if the machine tells. Otherwise the quote counts against the cap.
    pub qpu_seconds: Option<f64>,
    /// The dollars that were billed, likewise.
    pub cost: Option<f64>,
}

impl RoundReply {
    /// A reply that says nothing about the bill.
    pub fn new(counts: Vec<Counts>) -> Self {
        Self { counts, qpu_seconds: None, cost: None }
    }

    /// Reads a JSON list with Qiskit's counts for each circuit of `request`.
    ///
    /// # Errors
    /// If the text is no such list, or a key does not fit its circuit.
    pub fn from_json(text: &str, request: &RoundRequest) -> Result<Self> {
        let tables: Vec<Value> =
            serde_json::from_str(text).map_err(|cause| BadReply::NoList { cause: cause.to_string() })?;
        Self::from_tables(&tables, request)
    }

    pub(super) fn from_tables(tables: &[Value], request: &RoundRequest) -> Result<Self> {
        if tables.len() != request.circuits.len() {
            return Err(BadReply::WrongCircuits { given: tables.len(), asked: request.circuits.len() }.into());
        }
        let mut counts = Vec::new();
        for ((table, asked), circuit) in tables.iter().zip(&request.circuits).zip(1..) {
            let key = table.as_object().and_then(|table| table.keys().next());
            let binary = key.filter(|key| key.bytes().all(|digit| matches!(digit, b'0' | b'1')));
            if let Some(given) = binary.map(String::len).filter(|&given| given != asked.width()) {
                return Err(BadReply::WrongWidth { circuit, given, width: asked.width() }.into());
            }
            let read = Counts::from_json(table.to_string().as_bytes(), asked.width());
            counts.push(read.map_err(|cause| BadReply::Unusable { circuit, cause: cause.to_string() })?);
        }
        Ok(Self::new(counts))
    }

    /// The distinct strings that each window shows. The reply must have passed [`RoundReply::check`].
    pub(super) fn by_window(&self, request: &RoundRequest) -> Vec<Vec<u32>> {
        let mut measured = Vec::new();
        for (circuit, counts) in request.circuits.iter().zip(&self.counts) {
            for window in &circuit.windows {
                let strings = counts.iter().map(|(bits, _)| bits.select(&window.clbits).to_index() as u32);
                measured.push(strings.collect());
            }
        }
        measured
    }

    /// Refuses counts that are not of the request's circuits.
    pub(super) fn check(&self, request: &RoundRequest) -> std::result::Result<(), BadReply> {
        if self.counts.len() != request.circuits.len() {
            return Err(BadReply::WrongCircuits { given: self.counts.len(), asked: request.circuits.len() });
        }
        for ((counts, asked), circuit) in self.counts.iter().zip(&request.circuits).zip(1..) {
            if let Some((bits, _)) = counts.iter().find(|(bits, _)| bits.len() != asked.width()) {
                return Err(BadReply::WrongWidth { circuit, given: bits.len(), width: asked.width() });
            }
        }
        Ok(())
    }
}
