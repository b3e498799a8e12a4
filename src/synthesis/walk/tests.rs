use super::all_to_all::WalkLowering;
use super::*;
use crate::synthesis::tests::programs::{CX, cx_count};

/// The CX count of the first `chosen` moves of a walk, with `spare` ancillas, under a lowering that `adapt` changes.
fn count_with(
    start: &str,
    moves: &[Move],
    chosen: usize,
    spare: usize,
    adapt: impl Fn(&mut WalkLowering<'_>),
) -> usize {
    let invariants = Invariants::new(&start.parse().unwrap(), moves);
    let clean: Vec<Wire> = (start.len()..start.len() + spare).map(Wire::new).collect();
    let step = |tau: &Move| WalkStep { tau: tau.clone(), angle: 0.4.into(), layer: None };
    let steps: Vec<WalkStep> = moves[..chosen].iter().map(step).collect();
    let mut lowering = WalkLowering::exact(&invariants, &clean, CX);
    adapt(&mut lowering);
    cx_count(&lowering.gates(&steps))
}

/// The same on any reachable state.
fn walk_count(start: &str, moves: &[Move], chosen: usize, spare: usize) -> usize {
    count_with(start, moves, chosen, spare, |_| {})
}

fn independent_set(bits: usize, edges: &[(usize, usize)]) -> Vec<Move> {
    let neighbours =
        |bit| edges.iter().filter(move |&&(a, b)| a == bit || b == bit).map(move |&(a, b)| a + b - bit);
    (0..bits).map(|bit| Move::flip_if(bit, neighbours(bit).collect(), false)).collect()
}

#[test]
fn flips_in_an_independent_set_follow_their_table() {
    for (m, expected) in (1..).zip([1, 3, 7, 12, 18, 24, 30]) {
        let star: Vec<_> = (1..=m).map(|leaf| (0, leaf)).collect();
        assert_eq!(walk_count(&"0".repeat(m + 1), &independent_set(m + 1, &star), 1, 1), expected);
    }
}

#[test]
fn neighbours_in_a_clique_take_one_gate_each() {
    let complete: Vec<_> = (0..6).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    assert_eq!(walk_count("001000", &independent_set(6, &complete), 1, 0), 5);
}

#[test]
fn flips_share_the_and_of_common_controls() {
    let bipartite: Vec<_> = (0..4).flat_map(|a| (4..8).map(move |b| (a, b))).collect();
    let moves = independent_set(8, &bipartite);
    let counts = [0, 1, 2, 3].map(|spare| walk_count("00001111", &moves, 4, spare));
    assert_eq!(counts, [4 * 12, 6 + 4 * 7, 12 + 4 * 3, 18 + 4]);
}

#[test]
fn segment_swaps_follow_their_table() {
    let swap = |width: usize| [Move::swap_segments((0..width).collect(), (width..2 * width).collect())];
    assert_eq!(walk_count("10", &swap(1), 1, 0), 2);
    assert_eq!(walk_count("1001", &swap(2), 1, 0), 12);
    for width in 3..7 {
        assert_eq!(walk_count(&format!("{:0<1$}", 1, 2 * width), &swap(width), 1, 1), 8 * width - 2);
    }
}

#[test]
fn a_walk_from_the_seed_skips_what_is_known() {
    let from_seed = |start: &str, moves: &[Move], stray_phases| {
        count_with(start, moves, moves.len(), 0, |lowering| {
            (lowering.on_seed, lowering.stray_phases) = (true, stray_phases)
        })
    };
    assert_eq!(from_seed("100001", &[Move::swap_segments(vec![0, 1, 2], vec![3, 4, 5])], false), 2 * 2 - 1);
    for (m, exact, loose) in [(1, 1, 1), (2, 3, 3), (3, 7, 6), (4, 12, 10), (5, 18, 14)] {
        let star = independent_set(m + 1, &(0..m).map(|leaf| (leaf, m)).collect::<Vec<_>>());
        let counts = [false, true].map(|stray_phases| from_seed(&("1".repeat(m) + "0"), &star, stray_phases));
        assert_eq!(counts, [exact, loose]);
    }
}
