//! The simulator's kernels against this machine's memory, their plain twins and one thread.
//!
//! `cargo bench --bench kernels [-- BITS]`, where BITS (default 26) sizes the state that must outgrow the caches.

// The kernels are private to the library, so their source is compiled again here. Not all of it is timed.
#[allow(dead_code)]
#[path = "../src/simulate"]
mod simulate {
    pub(crate) mod kernel;
}

#[path = "../src/base"]
mod base {
    pub(crate) mod mask;
    pub(crate) mod vectors;
}

use std::hint::black_box;
use std::sync::Mutex;
use std::time::Instant;

use base::vectors::{levels, pool};
use num_complex::Complex64;
use pulp::Arch;
use rayon::prelude::*;
use simulate::kernel::cube::{Cube, LayerAngles};
use simulate::kernel::gain::{GainInput, LayerGain, Rates, Summands};
use simulate::kernel::schedule::{Swap, schedule};
use simulate::kernel::sector::{Sector, inner_width};
use simulate::kernel::simd::{LANES, Lane, to_lanes};

/// The shortest of a few runs, in seconds.
fn time<T>(level: Arch, threads: usize, runs: usize, task: impl Fn() -> T + Sync) -> f64 {
    let run = |_| {
        let begin = Instant::now();
        black_box(task());
        begin.elapsed().as_secs_f64()
    };
    pool(level, threads).install(|| (0..runs).map(run).fold(f64::INFINITY, f64::min))
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |count, i| count * (n - i) as f64 / (i + 1) as f64)
}

/// The swaps of a bisection with three Trotter steps.
fn bisection(bits: usize) -> Vec<Swap> {
    let (half, (sin, cos)) = (bits / 2, libm::sincos(0.15));
    let round = move |k| (0..half).map(move |i| Swap { from: i, to: half + (i + k) % half, sin, cos });
    (0..3 * half).flat_map(round).collect()
}

fn walk(bits: usize, swaps: &[Swap]) -> Sector {
    let all: Vec<usize> = (0..bits).collect();
    Sector::walk(&all, (1 << (bits / 2)) - 1, swaps, &|_, _| true).expect("the state fits in memory")
}

/// Both passes of three layers over 2^22 states, with a series for each phase, in blocks that the cache holds.
fn layers() -> usize {
    let mass = to_lanes(&[1.0 / 4096.0; 4096]);
    let phase = to_lanes(&(0..4096).map(|i| f64::from(i) / 100.0).collect::<Vec<_>>());
    let (beta, rates) = ([1.9, -2.3, 1.1], Rates::new(&[0.37, 0.61, 0.23], &[]));
    let input = GainInput { mass: &mass, phase: &phase, summands: &Summands::default() };
    let block = |(probability, room): &mut (Vec<_>, Vec<_>), _| {
        let mut sums = [Complex64::ZERO; 6];
        rates.add_overlaps(black_box(input), &mut sums, room);
        LayerGain::new(&beta, &sums).apply(&rates, input, probability, room);
        black_box(probability).len()
    };
    (0..1024).into_par_iter().map_init(Default::default, block).sum()
}

/// Prints a kernel's times, and returns the one with the best instructions on two threads.
fn compare<T>(name: &str, runs: usize, task: impl Fn() -> T + Sync) -> f64 {
    println!("{name}");
    let alone: Vec<f64> = levels().iter().map(|&(_, level)| time(level, 1, runs, &task)).collect();
    for ((level, _), seconds) in levels().iter().zip(&alone) {
        println!(
            "  {level:<12}{:>9.1} ms  {:.2}x plain (goal: clearly above 1)",
            1e3 * seconds,
            alone[0] / seconds
        );
    }
    let together = time(Arch::new(), 2, runs, &task);
    println!(
        "  two threads {:>9.1} ms  {:.2}x one (goal: 1.6)",
        1e3 * together,
        alone[alone.len() - 1] / together
    );
    together
}

/// The bytes per second that two threads read and write when they scale this many numbers in place.
fn bandwidth(count: usize) -> f64 {
    let numbers = Mutex::new(vec![1.0; count]);
    let scale = || {
        let mut numbers = numbers.lock().expect("no run panics");
        numbers.par_chunks_mut(1 << 16).for_each(|chunk| {
            for x in chunk {
                *x *= 1.0001;
            }
        });
    };
    16.0 * count as f64 / time(Arch::new(), 2, 5, scale)
}

fn main() {
    let bits =
        std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(26).clamp(16, 32) / 2 * 2;
    compare("Three layers on 2^22 states", 5, layers);
    let cube = Cube { bits: 21, is_folded: true, centre: 0 };
    let phase = to_lanes(&(0..1 << cube.bits).map(|i| f64::from(i % 4096) / 100.0).collect::<Vec<_>>());
    let state = vec![[Lane([1e-3; LANES]); 2]; phase.len()];
    let (states, angles) =
        (Mutex::new([state.clone(), state]), LayerAngles { phase: 0.37, distance: 0.0, turn: 0.4 });
    compare("A layer of QAOA on a 22-vertex cut", 5, || {
        cube.apply(&phase, angles, &mut states.lock().expect("no run panics")[0]);
    });
    compare("The same layer undone, with its derivatives", 5, || {
        let [psi, lambda] = &mut *states.lock().expect("no run panics");
        cube.undo(&phase, angles, psi, lambda)
    });
    let (small, large) = (bisection(22), bisection(bits));
    compare("Walk of a 22-vertex bisection", 5, || walk(22, &small));
    let seconds = compare(&format!("Walk of a {bits}-vertex bisection"), 2, || walk(bits, &large));

    let (states, passes) = (binomial(bits, bits / 2), schedule(&large, inner_width(bits)).len());
    let memory = bandwidth(2 * states as usize);
    println!("Memory: {:.1} GB/s read and written, on {:.0} MB", memory / 1e9, 16.0 * states / 1e6);
    // A swap reads and writes two amplitudes for each of its pairs, and a pass reads and writes each amplitude.
    let rotated = 32.0 * binomial(bits - 2, bits / 2 - 1) * large.len() as f64 / seconds;
    let moved = 16.0 * states * passes as f64 / seconds;
    println!(
        "  {} swaps rotate {:.1} GB/s: {:.2} of it (goal: 0.5)",
        large.len(),
        rotated / 1e9,
        rotated / memory
    );
    println!("  their {passes} passes move {:.1} GB/s: {:.2} of it", moved / 1e9, moved / memory);
}
