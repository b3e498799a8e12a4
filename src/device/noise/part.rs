//! Qubits that no gate joins to the rest of a circuit. Their outcomes are independent of the rest.

use rand::RngExt;

use super::Trajectories;
use super::error::NoiseError;
use crate::base::Result;
use crate::base::random::Random;
use crate::circuit::simulator::FaultyCircuit;

/// Beyond this many shots, their outcomes are drawn one by one and never listed.
const MOST_LISTED_SHOTS: u64 = 1 << 20;

/// Bit i of a part's outcome is the circuit bit `bits[i]`.
pub(super) struct CircuitPart {
    pub(super) bits: Vec<usize>,
    pub(super) readout_errors: Vec<f64>,
    pub(super) qubits: usize,
    pub(super) circuit: FaultyCircuit,
}

impl CircuitPart {
    /// The faulty runs that `effort` pays for.
    pub(super) fn runs(&self, effort: &Trajectories) -> Result<usize> {
        let runs = effort.runs(self.circuit.work()).ok_or(NoiseError::TooLarge { qubits: self.qubits })?;
        let (needed, allowed) = (self.circuit.batch_bytes(), effort.memory as f64);
        if needed > allowed {
            return Err(NoiseError::TooMuchMemory { needed, allowed }.into());
        }
        Ok(if self.circuit.p_fault() > 0.0 { runs } else { 0 })
    }

    /// The batches that can run side by side.
    fn at_once(&self, effort: &Trajectories) -> usize {
        ((effort.memory as f64 / self.circuit.batch_bytes()) as usize).clamp(1, rayon::current_num_threads())
    }

    /// The chance of each outcome as it is read. Only the share of the faulty shots is an estimate.
    pub(super) fn distribution(&self, effort: &Trajectories, random: &mut Random) -> Result<Vec<f64>> {
        let (runs, p_fault) = (self.runs(effort)?, self.circuit.p_fault());
        // One first fault in each of equally likely stretches of the circuit scatters less than independent ones.
        let quantiles: Vec<f64> =
            (0..runs).map(|run| (run as f64 + random.random::<f64>()) / runs as f64).collect();
        let mut chances = vec![0.0; 1 << self.bits.len()];
        let clean =
            self.circuit.run(&quantiles, self.at_once(effort), random, &effort.monitor, &mut |faulty| {
                add_share(&mut chances, faulty, p_fault / runs as f64);
            })?;
        add_share(&mut chances, &clean, 1.0 - p_fault);
        for (bit, error) in self.readout_errors.iter().enumerate() {
            for pair in chances.chunks_exact_mut(2 << bit) {
                let (zeros, ones) = pair.split_at_mut(1 << bit);
                for (zero, one) in zeros.iter_mut().zip(ones) {
                    let moved = error * (*zero - *one);
                    (*zero, *one) = (*zero - moved, *one + moved);
                }
            }
        }
        Ok(chances)
    }

    /// The outcomes of at least so many `shots`. Where `effort` has no run for each faulty one, they share the runs.
    pub(super) fn outcomes(
        &self,
        shots: u64,
        effort: &Trajectories,
        mut random: Random,
    ) -> Result<Box<dyn Iterator<Item = usize>>> {
        if shots <= MOST_LISTED_SHOTS && shots as f64 * self.circuit.p_fault() <= self.runs(effort)? as f64 {
            return Ok(Box::new(self.independent_outcomes(shots as usize, effort, &mut random)?.into_iter()));
        }
        let sums = running_sums(&self.distribution(effort, &mut random)?);
        Ok(Box::new(std::iter::repeat_with(move || pick(&sums, random.random()))))
    }

    fn independent_outcomes(
        &self,
        shots: usize,
        effort: &Trajectories,
        random: &mut Random,
    ) -> Result<Vec<usize>> {
        let p_fault = self.circuit.p_fault();
        // A shot is faulty if its fate is below `p_fault`, and the fate then places its first fault.
        let fates: Vec<f64> = (0..shots).map(|_| random.random()).collect();
        let picks: Vec<f64> = (0..shots).map(|_| random.random()).collect();
        let (mut faulty, clean): (Vec<usize>, Vec<usize>) =
            (0..shots).partition(|&shot| fates[shot] < p_fault);
        faulty.sort_by(|&a, &b| fates[a].total_cmp(&fates[b]));
        let quantiles: Vec<f64> = faulty.iter().map(|&shot| fates[shot] / p_fault).collect();

        let (mut outcomes, mut waiting) = (vec![0; shots], faulty.into_iter());
        let ideal =
            self.circuit.run(&quantiles, self.at_once(effort), random, &effort.monitor, &mut |chances| {
                let shot = waiting.next().expect("each run belongs to a shot");
                outcomes[shot] = pick(&running_sums(chances), picks[shot]);
            })?;
        let sums = running_sums(&ideal);
        for shot in clean {
            outcomes[shot] = pick(&sums, picks[shot]);
        }
        for outcome in &mut outcomes {
            for (bit, &error) in self.readout_errors.iter().enumerate() {
                *outcome ^= usize::from(random.random::<f64>() < error) << bit;
            }
        }
        Ok(outcomes)
    }
}

fn add_share(total: &mut [f64], chances: &[f64], share: f64) {
    for (sum, chance) in total.iter_mut().zip(chances) {
        *sum += share * chance;
    }
}

fn running_sums(chances: &[f64]) -> Vec<f64> {
    let (mut sums, mut sum) = (Vec::with_capacity(chances.len()), 0.0);
    for chance in chances {
        sum += chance;
        sums.push(sum);
    }
    sums
}

/// The outcome that a number in [0, 1) stands for.
fn pick(sums: &[f64], uniform: f64) -> usize {
    let last = sums.len() - 1;
    sums[..last].partition_point(|&sum| sum <= uniform * sums[last])
}
