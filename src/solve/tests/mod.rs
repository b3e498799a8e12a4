//! The loop against brute force and the gate-level simulator, and against samplers that misbehave.

mod circuits;
mod money;
mod search;

use super::*;
use crate::base::Error;
use crate::problem::Bits;
use crate::report::Counts;

/// A sampler that is a closure.
struct SamplerFn<F>(F);

impl<F: FnMut(&RoundRequest) -> std::result::Result<RoundReply, SamplerError>> Sampler for SamplerFn<F> {
    fn sample(
        &mut self,
        request: &RoundRequest,
        _: &Monitor,
    ) -> std::result::Result<RoundReply, SamplerError> {
        self.0(request)
    }
}

fn run_on(
    problem: &Problem,
    options: &SolveOptions,
    sample: impl FnMut(&RoundRequest) -> std::result::Result<RoundReply, SamplerError>,
) -> Result<Solved> {
    solve_with(problem, options, Some(&mut SamplerFn(sample)), &Monitor::default())
}

/// Every shot of every window is its start, with the first `flips` bits flipped.
fn reply_near_start(request: &RoundRequest, flips: usize) -> RoundReply {
    let counts = |circuit: &RoundCircuit| {
        let starts = circuit.windows.iter().flat_map(|window| window.ansatz.start.iter().enumerate());
        let string: Bits = starts.map(|(place, &bit)| bit != (place < flips)).collect();
        Counts::from_pairs([(string, circuit.shots)]).unwrap()
    };
    RoundReply::new(request.circuits.iter().map(counts).collect())
}

/// A ring with chords and uneven weights.
fn graph(vertices: usize) -> Problem {
    let edges =
        (0..vertices).flat_map(|a| [1, 5].map(|step| (a, (a + step) % vertices, (1 + a * step % 7) as f64)));
    Problem::max_cut(vertices, edges).unwrap()
}

/// A short run from `start`, with nothing but the shots to help it.
fn unaided(start: Bits, rounds: usize, circuits: usize) -> SolveOptions {
    let mut options = SolveOptions { polish: Polish::None, controls: false, ..SolveOptions::default() };
    (options.rounds, options.circuits, options.compile.start) = (Some(rounds), Some(circuits), Some(start));
    options
}

fn message(result: Result<Solved>) -> String {
    result.err().as_ref().map(Error::to_string).expect("the run should fail")
}
