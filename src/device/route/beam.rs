//! What the beam searches share: their settings, their history and their sense of depth.

/// How widely one search looks, and what it values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// The states kept at each step.
    pub(crate) width: usize,
    /// The two-qubit gates that one layer less is worth.
    pub(crate) haste: f32,
    /// Picks one of several heuristics, so that repeated searches differ.
    pub(crate) variant: usize,
}

impl Search {
    /// This variant's choice among `options`.
    pub(crate) fn pick<T: Copy>(&self, options: &[T]) -> T {
        options[self.variant % options.len()]
    }
}

/// A place in a [`Trail`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark(u32);

/// The steps of all states of a search, with common beginnings stored once.
pub(crate) struct Trail<T>(Vec<(Mark, T)>);

impl<T: Copy> Trail<T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn extend(&mut self, mark: Mark, step: T) -> Mark {
        self.0.push((mark, step));
        Mark(self.0.len() as u32)
    }

    /// The steps that lead to `mark`, in time order.
    pub(crate) fn steps(&self, mut mark: Mark) -> Vec<T> {
        let mut steps = Vec::new();
        while let Some(place) = mark.0.checked_sub(1) {
            let (before, step) = self.0[place as usize];
            steps.push(step);
            mark = before;
        }
        steps.reverse();
        steps
    }
}

/// The two-qubit depth at which each site becomes free.
#[derive(Clone, Debug)]
pub(crate) struct Clocks {
    free: Vec<u32>,
    sum: u64,
    latest: u32,
}

impl Clocks {
    pub(crate) fn new(sites: usize) -> Self {
        Self { free: vec![0; sites], sum: 0, latest: 0 }
    }

    pub(crate) fn at(&self, site: usize) -> u32 {
        self.free[site]
    }

    pub(crate) fn depth(&self) -> u32 {
        self.latest
    }

    /// Runs `gates` two-qubit gates on `a` and `b`.
    pub(crate) fn advance(&mut self, a: usize, b: usize, gates: u32) {
        let end = self.free[a].max(self.free[b]) + gates;
        self.sum += u64::from(2 * end - self.free[a] - self.free[b]);
        self.latest = self.latest.max(end);
        (self.free[a], self.free[b]) = (end, end);
    }

    /// A smooth stand-in for the depth, which also feels waiting off the critical path.
    pub(crate) fn lateness(&self) -> f32 {
        (self.latest as f32 + self.sum as f32 / self.free.len() as f32) / 2.0
    }

    /// What [`Clocks::advance`] would add to the lateness.
    pub(crate) fn delay(&self, a: usize, b: usize, gates: u32) -> f32 {
        let end = self.free[a].max(self.free[b]) + gates;
        let waited = (2 * end - self.free[a] - self.free[b]) as f32 / self.free.len() as f32;
        (end.saturating_sub(self.latest) as f32 + waited) / 2.0
    }
}

/// Keeps the `count` offers of least value, in ascending order. Their other fields break ties.
pub(crate) fn keep_best<T: Ord>(offers: &mut Vec<(f32, T)>, count: usize) {
    let order = |a: &(f32, T), b: &(f32, T)| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1));
    if offers.len() > count {
        offers.select_nth_unstable_by(count, order);
        offers.truncate(count);
    }
    offers.sort_unstable_by(order);
}

/// The finaliser of SplitMix64: scatters the facts whose exclusive or identifies a state.
pub(crate) fn mix(fact: u64) -> u64 {
    let x = fact.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
