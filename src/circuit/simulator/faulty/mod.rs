//! A circuit with random Pauli faults, simulated by trajectories: runs that each have their own faults.
//!
//! Gates are fused into blocks on two wires. A fault P after the gates B of a block U turns it into U·B†PB, so a
//! faulty run costs no more than a clean one. Runs are taken in the order of their first faults, a [`batch`] at a
//! time, and each batch branches off the one fault-free state where its earliest fault lies.

mod batch;
mod channel;

use rand::RngExt;
use rayon::prelude::*;

pub(crate) use self::batch::RUNS_IN_BATCH;
use self::batch::{BatchGate, RunBatch};
pub(crate) use self::channel::PauliChannel;
use super::dense::DenseState;
use super::fused::FusedGate;
use crate::base::random::Random;
use crate::base::{Monitor, Result};
use crate::circuit::Gate;
use crate::circuit::matrix::{self, Complex, IDENTITY, ONE, SmallMatrix, ZERO};

/// Setting up a block takes about as long as applying it to this many amplitudes.
const BLOCK_OVERHEAD: f64 = 32.0;

/// A gate on one or two wires, or a place where a fault can strike.
#[derive(Clone, Debug)]
pub(crate) enum NoisyStep {
    Gate(Gate<usize>),
    Channel(PauliChannel),
}

impl NoisyStep {
    /// Its first wire and its last, which are the same if it has only one.
    pub(crate) fn wires(&self) -> [usize; 2] {
        match self {
            Self::Gate(gate) => {
                let first = gate.qubits().next().expect("a gate has a qubit");
                [first, gate.qubits().last().unwrap_or(first)]
            }
            Self::Channel(channel) => channel.wires(),
        }
    }

    pub(crate) fn map_wires(&self, map: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Gate(gate) => Self::Gate(gate.map_qubits(map)),
            Self::Channel(channel) => Self::Channel(channel.map_wires(map)),
        }
    }
}

/// Consecutive gates on two wires, the lower wire first.
struct PairBlock {
    wires: [usize; 2],
    unitary: SmallMatrix<4>,
}

/// A channel within its block.
struct FaultSite {
    block: usize,
    /// The product of the block's gates before it.
    before: SmallMatrix<4>,
    channel: PauliChannel,
}

/// A fault of one run: its block, and the operator B†PB that goes in front of the block.
struct PauliFault {
    block: usize,
    operator: SmallMatrix<4>,
}

/// Gates and channels on wires that start in |0⟩. The lowest wires are measured.
pub(crate) struct FaultyCircuit {
    width: usize,
    measured: usize,
    blocks: Vec<PairBlock>,
    sites: Vec<FaultSite>,
    /// For each site, -ln of the chance that neither it nor an earlier one has a fault.
    hazards: Vec<f64>,
}

impl FaultyCircuit {
    /// No angle may be open, and two-qubit gates must connect all `width` wires.
    pub(crate) fn new(width: usize, measured: usize, steps: &[NoisyStep]) -> Result<Self> {
        // A lone wire gets an idle partner, so that it can form a block.
        let mut circuit = Self {
            width: width.max(2),
            measured,
            blocks: Vec::new(),
            sites: Vec::new(),
            hazards: Vec::new(),
        };
        let mut latest: Vec<Option<usize>> = vec![None; circuit.width];
        if width < 2 {
            latest[0] = Some(circuit.open_block([0, 1]));
        }
        // The steps that come before a wire's first block.
        let mut waiting: Vec<Vec<&NoisyStep>> = vec![Vec::new(); circuit.width];
        for step in steps {
            let [a, b] = step.wires();
            if a != b && (latest[a].is_none() || latest[a] != latest[b]) {
                let block = circuit.open_block([a.min(b), a.max(b)]);
                for wire in [a, b] {
                    latest[wire] = Some(block);
                    for early in std::mem::take(&mut waiting[wire]) {
                        circuit.append(block, early)?;
                    }
                }
            }
            match latest[a] {
                Some(block) => circuit.append(block, step)?,
                None => waiting[a].push(step),
            }
        }
        circuit.sites.sort_by_key(|site| site.block);
        let mut hazard = 0.0;
        for site in &circuit.sites {
            hazard += site.channel.hazard();
            circuit.hazards.push(hazard);
        }
        Ok(circuit)
    }

    fn open_block(&mut self, wires: [usize; 2]) -> usize {
        self.blocks.push(PairBlock { wires, unitary: matrix::diagonal([ONE; 4]) });
        self.blocks.len() - 1
    }

    fn append(&mut self, block: usize, step: &NoisyStep) -> Result<()> {
        let PairBlock { wires: [low, _], unitary } = &mut self.blocks[block];
        match step {
            NoisyStep::Channel(channel) if channel.chance() == 0.0 => {}
            &NoisyStep::Channel(channel) => self.sites.push(FaultSite { block, before: *unitary, channel }),
            NoisyStep::Gate(gate) => {
                let gate = match FusedGate::new(gate.clone())? {
                    FusedGate::One(wire, gate) if wire == *low => matrix::pair(&gate, &IDENTITY),
                    FusedGate::One(_, gate) => matrix::pair(&IDENTITY, &gate),
                    FusedGate::Two(first, _, gate) if first == *low => *gate,
                    FusedGate::Two(_, _, gate) => matrix::exchanged(&gate),
                    _ => unreachable!("no machine has a gate on more than two qubits"),
                };
                *unitary = matrix::product(&gate, unitary);
            }
        }
        Ok(())
    }

    /// The chance that a run has a fault.
    pub(crate) fn p_fault(&self) -> f64 {
        self.hazards.last().map_or(0.0, |hazard| -libm::expm1(-hazard))
    }

    /// The most that one run takes, in updates of an amplitude.
    pub(crate) fn work(&self) -> f64 {
        self.blocks.len() as f64 * ((1u64 << self.width) as f64 + BLOCK_OVERHEAD)
    }

    /// What one batch takes, with its copy of the fault-free state and its outcomes.
    pub(crate) fn batch_bytes(&self) -> f64 {
        (1u64 << self.width) as f64 * (2 * size_of::<Complex>() + 3 * size_of::<f32>() * RUNS_IN_BATCH) as f64
    }

    /// Makes a faulty run for each of the ascending `quantiles`, which place its first fault and lie in [0, 1). Hands
    /// the chances of each run's outcomes to `visit`, in order, and returns those of the fault-free run.
    ///
    /// `at_once` batches run side by side, which changes no result.
    pub(crate) fn run(
        &self,
        quantiles: &[f64],
        at_once: usize,
        random: &mut Random,
        monitor: &Monitor,
        visit: &mut dyn FnMut(&[f64]),
    ) -> Result<Vec<f64>> {
        let mut clean = DenseState(vec![ZERO; 1 << self.width]);
        clean.0[0] = ONE;
        let mut reached = 0;
        let mut advance = |clean: &mut DenseState, end: usize| -> Result<()> {
            for PairBlock { wires: [low, high], unitary } in &self.blocks[reached..end] {
                monitor.check()?;
                clean.two(*low, *high, unitary);
            }
            reached = end;
            Ok(())
        };
        for group in quantiles.chunks(at_once * RUNS_IN_BATCH) {
            let mut branches = Vec::new();
            for quantiles in group.chunks(RUNS_IN_BATCH) {
                let runs: Vec<_> = quantiles.iter().map(|&quantile| self.faults(quantile, random)).collect();
                advance(&mut clean, runs[0][0].block)?;
                branches.push((RunBatch::new(&clean.0), runs));
            }
            let finish = |(batch, runs): &mut (RunBatch, Vec<_>)| self.finish(batch, runs, monitor);
            match &mut branches[..] {
                [only] => finish(only)?,
                several => several.par_iter_mut().try_for_each(finish)?,
            }
            for (batch, runs) in &branches {
                let chances = batch.chances(self.measured);
                for run in 0..runs.len() {
                    visit(&normalised(chances.iter().map(|lanes| f64::from(lanes[run])).collect()));
                }
            }
        }
        advance(&mut clean, self.blocks.len())?;
        let mut chances = vec![0.0; 1 << self.measured];
        for (index, amplitude) in clean.0.iter().enumerate() {
            chances[index % (1 << self.measured)] += amplitude.norm_sqr();
        }
        Ok(chances)
    }

    /// The faults of one run in time order, given that it has any. The hazard between two faults is exponential.
    fn faults(&self, quantile: f64, random: &mut Random) -> Vec<PauliFault> {
        let site_at = |hazard: f64| self.hazards.partition_point(|&passed| passed <= hazard);
        let mut place = site_at(-libm::log1p(-quantile * self.p_fault())).min(self.sites.len() - 1);
        let mut faults = Vec::new();
        while let Some(FaultSite { block, before, channel }) = self.sites.get(place) {
            let pauli = channel.draw(self.blocks[*block].wires[0], random);
            let operator = matrix::product(&matrix::adjoint(before), &matrix::product(&pauli, before));
            faults.push(PauliFault { block: *block, operator });
            place = site_at(self.hazards[place] - libm::log1p(-random.random::<f64>()));
        }
        faults
    }

    /// Applies all blocks from the first fault on, each run with its own faults.
    fn finish(&self, batch: &mut RunBatch, runs: &[Vec<PauliFault>], monitor: &Monitor) -> Result<()> {
        let mut ahead: Vec<&[PauliFault]> = runs.iter().map(Vec::as_slice).collect();
        for (number, block) in self.blocks.iter().enumerate().skip(runs[0][0].block) {
            monitor.check()?;
            let mut gate = BatchGate::new(&block.unitary);
            for (run, faults) in ahead.iter_mut().enumerate() {
                let (here, later) = faults.split_at(faults.iter().take_while(|f| f.block == number).count());
                if !here.is_empty() {
                    let mut unitary = block.unitary;
                    for fault in here.iter().rev() {
                        unitary = matrix::product(&unitary, &fault.operator);
                    }
                    gate.set(run, &unitary);
                }
                *faults = later;
            }
            batch.apply(block.wires, &gate);
        }
        Ok(())
    }
}

/// Takes out the drift of single precision.
fn normalised(mut chances: Vec<f64>) -> Vec<f64> {
    let total: f64 = chances.iter().sum();
    for chance in &mut chances {
        *chance /= total;
    }
    chances
}
