//! Cuts a walk of swaps into passes that each touch few bits, so that many swaps share one trip through memory.

/// A plane rotation between the strings with a 1 at `from` and a 0 at `to`, and their partners.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Swap {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) sin: f64,
    pub(crate) cos: f64,
}

/// Swaps in time order, and the mask of the bits that they touch.
pub(crate) struct SwapPass {
    pub(crate) bits: u64,
    pub(crate) swaps: Vec<Swap>,
}

/// How many of the waiting swaps a pass chooses among.
const HORIZON: usize = 512;

/// Passes of at most `width` bits each. Only swaps on separate bits, which commute, change their order.
pub(crate) fn schedule(swaps: &[Swap], width: usize) -> Vec<SwapPass> {
    let (mut rest, mut waiting, mut passes) = (swaps.iter().copied(), Vec::new(), Vec::new());
    loop {
        waiting.extend(rest.by_ref().take(HORIZON - waiting.len()));
        if waiting.is_empty() {
            return passes;
        }
        let cones = cones(&waiting);
        let bits = choose(&cones, width);
        let (mut cones, mut swaps) = (cones.into_iter(), Vec::new());
        waiting.retain(|&swap| {
            let ready = cones.next().is_some_and(|cone| cone & !bits == 0);
            swaps.extend(ready.then_some(swap));
            !ready
        });
        passes.push(SwapPass { bits, swaps });
    }
}

/// For each swap, its bits and those of all swaps that must come before it.
fn cones(swaps: &[Swap]) -> Vec<u64> {
    let mut latest: [u64; 64] = std::array::from_fn(|bit| 1 << bit);
    let cone = |swap: &Swap| {
        let cone = latest[swap.from] | latest[swap.to];
        (latest[swap.from], latest[swap.to]) = (cone, cone);
        cone
    };
    swaps.iter().map(cone).collect()
}

/// Greedily adds the cone that frees the most swaps for each bit that it takes.
fn choose(cones: &[u64], width: usize) -> u64 {
    let (mut open, mut bits) = (cones.to_vec(), 0u64);
    loop {
        open.retain(|cone| cone & !bits != 0 && (cone | bits).count_ones() as usize <= width);
        let worth = |cone: &&u64| {
            let freed = open.iter().filter(|&other| other & !(**cone | bits) == 0).count();
            (freed << 16) / (**cone & !bits).count_ones() as usize
        };
        match open.iter().rev().max_by_key(worth) {
            Some(cone) => bits |= cone,
            None => return bits,
        }
    }
}
