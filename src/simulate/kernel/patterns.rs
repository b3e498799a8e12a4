//! Patterns of a few bits, and their places in a string.

/// The patterns of `width` bits, ascending, by their number of ones.
pub(super) fn patterns(width: usize) -> Vec<Vec<u32>> {
    let mut by_weight = vec![Vec::new(); width + 1];
    for pattern in 0..1u32 << width {
        by_weight[pattern.count_ones() as usize].push(pattern);
    }
    by_weight
}

/// Moves bit i of `pattern` to `places[i]`.
pub(crate) fn spread(pattern: u64, places: &[usize]) -> u64 {
    places.iter().enumerate().fold(0, |spread, (i, place)| spread | (pattern >> i & 1) << place)
}
