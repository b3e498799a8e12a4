//! A problem of your own, from a cost polynomial and moves: `cargo run --example custom_problem`.
//!
//! Three talks each take one of three rooms. Bit 3·talk + room is 1 where the talk is held, and a move swaps two
//! bits of one talk, so every string that the circuit can give holds each talk exactly once.

use cbqoa::{Move, Options, Polynomial, Problem, compile};

const DISLIKE: [[f64; 3]; 3] = [[4.0, 1.0, 3.0], [2.0, 0.5, 5.0], [3.0, 2.0, 2.5]];
const CLASH: f64 = 6.0;
const PAIRS: [(usize, usize); 3] = [(0, 1), (0, 2), (1, 2)];

fn main() -> cbqoa::Result<()> {
    let bit = |talk: usize, room: usize| 3 * talk + room;
    let dislikes = (0..9).map(|i| (vec![i], DISLIKE[i / 3][i % 3]));
    let clashes = (0..3).flat_map(|room| PAIRS.map(|(a, b)| (vec![bit(a, room), bit(b, room)], CLASH)));
    let moves = (0..3).flat_map(|talk| PAIRS.map(|(a, b)| Move::swap(bit(talk, a), bit(talk, b))));
    let problem =
        Problem::custom(Polynomial::new(dislikes.chain(clashes)), moves.collect(), "100001010".parse()?)?;

    let compiled = compile(&problem, &Options::default())?;
    print!("{}", compiled.summary());

    if let Some(bits) = &compiled.classical().best_known_bits {
        let best = compiled.decode(bits)?;
        println!("The best plan is {}, at a cost of {}.", best.bits, best.objective);
    }
    Ok(())
}
