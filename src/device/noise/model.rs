//! A native circuit under its machine's faults.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Trajectories;
use super::error::NoiseError;
use super::part::CircuitPart;
use super::schedule::{self, scaled};
use crate::base::Result;
use crate::base::random::{self, Random};
use crate::circuit::AnyCircuit;
use crate::circuit::simulator::{FaultyCircuit, NoisyStep};
use crate::device::{Target, TargetKind, ionq};
use crate::problem::Bits;

/// A batch of runs on so many connected qubits takes half a gigabyte.
const WIDEST_PART: usize = 22;
/// The list of all outcomes of so many bits takes 8 MB.
const MOST_LISTED_BITS: usize = 20;
/// The random streams of the parts start here, clear of those of the other stages.
const FIRST_STREAM: u64 = 0x4e_0000;
/// What an outcome takes in a map of counts, beside its bits.
const BYTES_PER_COUNT: usize = 96;

/// Runs with hardly any faults are exact up to rounding, and worth this many shots.
const MOST_WORTH: f64 = 1e9;
/// A sample of a wide circuit has this many times the shots that its runs are worth, so that it adds little error.
const SHOTS_PER_WORTH: f64 = 16.0;
/// The bounds on its size. The largest has an error of 0.4%, and is scored in some hundredths of a second.
const SAMPLE_SIZES: [f64; 2] = [2048.0, 16_384.0];

/// A circuit in its target's own gates, with the chances of their faults.
pub(crate) struct NoisyCircuit {
    bits: usize,
    parts: Vec<CircuitPart>,
}

impl NoisyCircuit {
    /// `circuit` must be one that `target` runs, with no open angle. The noise is at the target's scale.
    pub(crate) fn new(circuit: &AnyCircuit, target: &Target) -> Result<Self> {
        let scale = target.noise_scale();
        match (target.kind(), circuit) {
            (TargetKind::Ionq, AnyCircuit::Wires(circuit)) => {
                let (native, machine) = (ionq::native(circuit)?, target.characterization());
                let measured: Vec<usize> = (0..circuit.measured.len()).collect();
                let readout_errors = vec![scaled(machine.readout_error, 1, scale); measured.len()];
                let steps = schedule::steps_on_ions(&native, machine, scale);
                Self::split(native.qubits, &steps, &measured, &readout_errors)
            }
            (TargetKind::Device(device), AnyCircuit::Physical(circuit)) if device.is_calibrated() => {
                let measured: Vec<usize> = circuit.measured.iter().map(|qubit| qubit.index()).collect();
                let readout_errors = schedule::readout_errors(circuit, device, scale);
                let steps = schedule::steps_on_device(circuit, device, scale);
                Self::split(device.qubits().len(), &steps, &measured, &readout_errors)
            }
            _ => Err(NoiseError::Uncalibrated { target: target.name().into() }.into()),
        }
    }

    /// Circuit bit i reads the wire `measured[i]`. A part that is not read is left out.
    fn split(wires: usize, steps: &[NoisyStep], measured: &[usize], readout_errors: &[f64]) -> Result<Self> {
        let mut sets = UnionFind::new(wires);
        for [a, b] in steps.iter().map(NoisyStep::wires) {
            sets.union(a, b);
        }
        let roots = sets.into_labeling();
        let mut bits_of: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (bit, &wire) in measured.iter().enumerate() {
            bits_of.entry(roots[wire]).or_default().push(bit);
        }
        // Each part numbers its wires from 0, the measured ones first.
        let (mut numbers, mut widths) = (vec![usize::MAX; wires], vec![0; wires]);
        for wire in measured.iter().copied().chain(0..wires) {
            if numbers[wire] == usize::MAX {
                numbers[wire] = widths[roots[wire]];
                widths[roots[wire]] += 1;
            }
        }
        if let Some(qubits) = bits_of.keys().map(|&root| widths[root]).find(|&width| width > WIDEST_PART) {
            return Err(NoiseError::TooLarge { qubits }.into());
        }
        let mut steps_of = vec![Vec::new(); wires];
        for step in steps {
            steps_of[roots[step.wires()[0]]].push(step.map_wires(|wire| numbers[wire]));
        }
        let mut parts = Vec::new();
        for (root, bits) in bits_of {
            let circuit = FaultyCircuit::new(widths[root], bits.len(), &steps_of[root])?;
            let readout_errors = bits.iter().map(|&bit| readout_errors[bit]).collect();
            parts.push(CircuitPart { bits, readout_errors, qubits: widths[root], circuit });
        }
        Ok(Self { bits: measured.len(), parts })
    }

    /// Strings and their weights, for statistics: every string of a narrow circuit, and a sample of a wide one.
    ///
    /// The weights add up to a number of independent shots that would give a chance no more precisely.
    pub(crate) fn outcomes(&self, effort: &Trajectories) -> Result<Vec<(Bits, f64)>> {
        // A run's chance of any event lies between 0 and 1, so it varies less than a shot does.
        let mut variance = 0.0;
        for part in &self.parts {
            let p_fault = part.circuit.p_fault();
            variance += p_fault * p_fault / part.runs(effort)?.max(1) as f64;
        }
        let worth = (1.0 / variance).min(MOST_WORTH);
        let shots = (SHOTS_PER_WORTH * worth).clamp(SAMPLE_SIZES[0], SAMPLE_SIZES[1]).round();
        if libm::exp2(self.bits as f64) <= shots {
            let strings = (0..).map(|index| Bits::from_index(index, self.bits));
            return Ok(strings
                .zip(self.distribution(effort)?.into_iter().map(|chance| chance * worth))
                .collect());
        }
        let each = worth / (worth + shots);
        Ok(self
            .sample(shots as u64, effort)?
            .into_iter()
            .map(|(bits, count)| (bits, count as f64 * each))
            .collect())
    }

    /// The chance of each outcome. Bit i of an index is circuit bit i.
    pub(crate) fn distribution(&self, effort: &Trajectories) -> Result<Vec<f64>> {
        if self.bits > MOST_LISTED_BITS {
            return Err(NoiseError::TooManyBits { bits: self.bits }.into());
        }
        let mut chances = vec![1.0; 1 << self.bits];
        for (number, part) in self.parts.iter().enumerate() {
            let own = part.distribution(effort, &mut stream(effort, number))?;
            for (index, chance) in chances.iter_mut().enumerate() {
                *chance *= own[part.bits.iter().rev().fold(0, |own, bit| own << 1 | (index >> bit & 1))];
            }
        }
        Ok(chances)
    }

    /// So many measurements, of a circuit of any width: ascending strings and their counts.
    pub(crate) fn sample(&self, shots: u64, effort: &Trajectories) -> Result<Vec<(Bits, u64)>> {
        let strings = (shots as f64).min(libm::exp2(self.bits as f64));
        let (needed, allowed) = (strings * (self.bits + BYTES_PER_COUNT) as f64, effort.memory as f64);
        if needed > allowed {
            return Err(NoiseError::TooMuchMemory { needed, allowed }.into());
        }
        let mut sources = Vec::new();
        for (number, part) in self.parts.iter().enumerate() {
            sources.push(part.outcomes(shots, effort, stream(effort, number))?);
        }
        let (mut counts, mut string) = (FxHashMap::<Bits, u64>::default(), Bits::zeros(self.bits));
        for _ in 0..shots {
            effort.monitor.check()?;
            for (part, source) in self.parts.iter().zip(&mut sources) {
                let outcome = source.next().expect("a part has an outcome for each shot");
                for (place, &bit) in part.bits.iter().enumerate() {
                    string[bit] = outcome >> place & 1 == 1;
                }
            }
            *counts.entry(string.clone()).or_default() += 1;
        }
        let mut counts: Vec<(Bits, u64)> = counts.into_iter().collect();
        counts.sort_unstable();
        Ok(counts)
    }
}

fn stream(effort: &Trajectories, part: usize) -> Random {
    random::stream(effort.rng_seed, FIRST_STREAM + part as u64)
}
