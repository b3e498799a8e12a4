//! Choosing windows. Each grows from a promising root, by the moves that gain most once the earlier ones are made.
//!
//! This is the rule against replay at work: moves are chosen from the gains of single steps, and no subset of them is
//! ever searched. Growth looks only at a root's surroundings, so its time does not depend on the problem's size.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::window::OpenWindow;
use crate::base::Result;
use crate::base::random::{Random, split_mix};
use crate::problem::{Adjacency, Bits, Cursor, Domain, Move, MoveKey, Problem, Window, segment_width};

/// The neighbours of each new bit that become candidates: those whose gain it raises most.
const MOST_NEIGHBOURS: usize = 24;
/// The random candidates of each step, where neighbours do not suffice.
const STRANGERS: usize = 24;
/// The chance that a step passes over its best candidate, so that windows from one root differ.
const SKIP_CHANCE: f64 = 0.3;
/// Each window that holds a bit already counts against it as this share of the cost's mean coefficient. Otherwise the
/// windows of a round would gather at the few best places, and repeat each other's proposals.
const CROWDING_SHARE: f64 = 0.5;
/// A root is the best of some random draws: so many more if a round covers each bit once, and at most so many.
const ROOT_CHOICE: usize = 4;
const MOST_ROOT_DRAWS: usize = 64;
/// A string's path is a set of moves in a `u32`.
const MOST_MOVES: usize = 32;

/// What stays the same for all windows of a run.
pub(super) struct Grower<'a> {
    problem: &'a Problem,
    /// For each bit, the group within which it swaps.
    groups: Vec<Option<usize>>,
    /// The couplings that the phase of a window keeps, for each of its moves.
    couplings_per_move: f64,
    /// What each window adds to the crowding of its bits.
    crowding_per_window: f64,
}

/// What the windows of one round grow on: the current solution, and where the earlier ones lie.
pub(super) struct GrowthState<'a, 'b> {
    pub(super) cursor: &'b mut Cursor<'a>,
    pub(super) solution: &'b Bits,
    /// The solution's cost, without any penalty.
    pub(super) cost: f64,
    /// The bits of all windows of the round together.
    pub(super) round_bits: usize,
    /// For each bit, what it loses as a candidate because earlier windows of the round hold it already.
    pub(super) crowding: Vec<f64>,
    pub(super) random: &'b mut Random,
}

/// The best of some scored candidates, but each is passed over with the chance [`SKIP_CHANCE`]. That needs no scale of costs.
fn pick<T: Copy>(scored: Vec<(f64, T)>, random: &mut Random) -> Option<T> {
    let last = scored.len().checked_sub(1)?;
    let rank = (0..last).take_while(|_| random.random_bool(SKIP_CHANCE)).count();
    // Equal scores are common, and none of them may be favoured.
    let salt: u64 = random.random();
    let order = |&a: &usize, &b: &usize| {
        let tie_break = |place: usize| split_mix(salt ^ place as u64);
        scored[b].0.total_cmp(&scored[a].0).then_with(|| tie_break(a).cmp(&tie_break(b)))
    };
    let mut places: Vec<usize> = (0..=last).collect();
    Some(scored[*places.select_nth_unstable_by(rank, order).1].1)
}

impl GrowthState<'_, '_> {
    /// The fewer of a problem's bits a round covers, the choosier it can be about roots.
    fn root_draws(&self) -> usize {
        (1 + ROOT_CHOICE * self.solution.len() / self.round_bits).min(MOST_ROOT_DRAWS)
    }

    /// `count` random numbers below `limit`, or all of them if that is no more.
    fn draws(&mut self, count: usize, limit: usize) -> Vec<usize> {
        if limit <= count {
            return (0..limit).collect();
        }
        (0..count).map(|_| self.random.random_range(0..limit)).collect()
    }
}

impl<'a> Grower<'a> {
    pub(super) fn new(problem: &'a Problem, couplings_per_move: f64) -> Self {
        let mut groups = vec![None; problem.variable_bits()];
        if let Domain::Counts(counts) = problem.domain() {
            for (place, group) in counts.groups.iter().enumerate() {
                for &bit in &group.bits {
                    groups[bit] = Some(place);
                }
            }
        }
        let sizes: Vec<f64> = problem.indexed_cost().products.iter().map(|(size, _)| size.abs()).collect();
        let crowding_per_window = CROWDING_SHARE * sizes.iter().sum::<f64>() / sizes.len().max(1) as f64;
        Self { problem, groups, couplings_per_move, crowding_per_window }
    }

    /// A window of at most `room` bits, unless its root led to no move that fits.
    pub(super) fn grow(&self, growth: &mut GrowthState, room: usize) -> Result<Option<OpenWindow>> {
        let (keys, moves): (Vec<MoveKey>, Vec<Move>) = match self.problem.domain() {
            Domain::Free | Domain::Counts(_) => {
                let keys = self.separate_moves(growth, room);
                if keys.is_empty() {
                    return Ok(None);
                }
                let couplings = (self.couplings_per_move * keys.len() as f64) as usize;
                return Ok(Some(OpenWindow::of_separate_moves(growth.cursor, keys, couplings, growth.cost)));
            }
            Domain::Tours { positions } => return self.tour_window(growth, *positions, room),
            Domain::Packing { adjacency, member } => {
                let flip = |vertex: usize| {
                    Move::flip_if(vertex, adjacency.neighbors_slice(vertex).to_vec(), !member)
                };
                let vertices = packing_vertices(growth, adjacency, *member, room);
                vertices.into_iter().map(|vertex| (MoveKey::Flip(vertex), flip(vertex))).unzip()
            }
            Domain::Custom { moves, .. } => {
                let chosen = own_moves(growth, moves, room);
                chosen.into_iter().map(|index| (MoveKey::Own(index), moves[index].clone())).unzip()
            }
        };
        if keys.is_empty() {
            return Ok(None);
        }
        OpenWindow::of_moves(growth.cursor, growth.solution, keys, &moves, growth.cost).map(Some)
    }

    /// Flips, and swaps of a one with a zero of its group, that share no bit.
    fn separate_moves(&self, growth: &mut GrowthState, room: usize) -> Vec<MoveKey> {
        let (mut keys, mut chain) = (Vec::new(), FlipChain::default());
        // A bit that finds no partner is given up, so the tries are counted and not the moves.
        for _ in 0..2 * room {
            let left = room - chain.flipped.len();
            let fits = |bit: usize| left > usize::from(self.groups[bit].is_some());
            let strangers = match keys.len() {
                0 => growth.root_draws(),
                // Constraints join all bits, and so does a fixed number of ones.
                _ if self.problem.is_penalised() || !matches!(self.problem.domain(), Domain::Free) => {
                    STRANGERS
                }
                _ => 0,
            };
            let Some(first) = chain.next(growth, strangers, &fits) else { break };
            chain.flip(growth.cursor, first);
            if self.groups[first].is_none() {
                keys.push(MoveKey::Flip(first));
                continue;
            }
            let solution = growth.solution;
            let suits =
                |bit: usize| self.groups[bit] == self.groups[first] && solution[bit] != solution[first];
            match chain.next(growth, STRANGERS, &suits) {
                Some(second) => {
                    chain.flip(growth.cursor, second);
                    keys.push(MoveKey::Swap(first, second));
                }
                None => chain.give_up(growth.cursor),
            }
        }
        for &bit in &chain.flipped {
            growth.cursor.flip(bit);
            growth.crowding[bit] += self.crowding_per_window;
        }
        keys
    }

    /// All swaps among a few positions: neighbours in the tour, and far ones that swap well.
    fn tour_window(
        &self,
        growth: &mut GrowthState,
        positions: usize,
        room: usize,
    ) -> Result<Option<OpenWindow>> {
        let size = (1..=positions).take_while(|&size| size * segment_width(size) <= room).count();
        if size < 2 {
            return Ok(None);
        }
        let mut taken = vec![growth.random.random_range(0..positions)];
        while taken.len() < size {
            let mut candidates = growth.draws(MOST_ROOT_DRAWS, positions);
            candidates.extend(
                taken.iter().flat_map(|&at| [(at + 1) % positions, (at + positions - 1) % positions]),
            );
            candidates.retain(|at| !taken.contains(at));
            let mut best_swap = |at: usize| {
                let gains =
                    taken.iter().filter_map(|&other| growth.cursor.gain(MoveKey::Segments(at, other)));
                (gains.fold(f64::MIN, f64::max), at)
            };
            let scored = candidates.into_iter().map(&mut best_swap).collect();
            taken.extend(pick(scored, growth.random));
        }
        taken.sort_unstable();
        let width = segment_width(positions);
        let segment = |at: usize| (at * width..(at + 1) * width).collect();
        let (mut keys, mut moves) = (Vec::new(), Vec::new());
        for (place, &p) in taken.iter().enumerate() {
            for &q in &taken[place + 1..] {
                keys.push(MoveKey::Segments(p, q));
                moves.push(Move::swap_segments(segment(p), segment(q)));
            }
        }
        let part = self.problem.restrict(growth.solution, &moves)?;
        let all: Vec<usize> = (1..=size).collect();
        // The restriction names no window if it holds the whole tour.
        let whole = || Window { bits: Vec::new(), positions: all.clone(), cities: all.clone() };
        Ok(Some(OpenWindow::of_space(growth.cursor, part.window.unwrap_or_else(whole), part.space, keys)))
    }
}

/// The bits that a growing window has flipped so far, and the candidates for the next.
#[derive(Default)]
struct FlipChain {
    flipped: Vec<usize>,
    given_up: Vec<usize>,
    /// Ascending bits, each with the gain of flipping it next.
    candidates: Vec<(usize, f64)>,
}

impl FlipChain {
    /// Flips a bit, and gives how that changes the gains of others. The candidates' gains follow.
    fn toggle(&mut self, cursor: &mut Cursor, bit: usize) -> Vec<(usize, f64)> {
        let synergies = cursor.synergies(bit);
        cursor.flip(bit);
        if cursor.problem().is_penalised() {
            // Synergies leave out the constraints.
            for (candidate, gain) in &mut self.candidates {
                *gain = cursor.flip_gain(*candidate);
            }
            return synergies;
        }
        for &(other, synergy) in &synergies {
            if let Ok(place) = self.candidates.binary_search_by_key(&other, |&(candidate, _)| candidate) {
                self.candidates[place].1 += synergy;
            }
        }
        synergies
    }

    fn flip(&mut self, cursor: &mut Cursor, bit: usize) {
        let mut synergies = self.toggle(cursor, bit);
        self.flipped.push(bit);
        self.candidates.retain(|&(candidate, _)| candidate != bit);
        if synergies.len() > MOST_NEIGHBOURS {
            synergies.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        for &(other, _) in synergies.iter().take(MOST_NEIGHBOURS) {
            self.consider(cursor, other);
        }
    }

    /// Takes the last flip back, for good.
    fn give_up(&mut self, cursor: &mut Cursor) {
        if let Some(bit) = self.flipped.pop() {
            self.toggle(cursor, bit);
            self.given_up.push(bit);
        }
    }

    fn is_open(&self, bit: usize) -> bool {
        !self.flipped.contains(&bit) && !self.given_up.contains(&bit)
    }

    fn consider(&mut self, cursor: &Cursor, bit: usize) {
        if let Err(place) = self.candidates.binary_search_by_key(&bit, |&(candidate, _)| candidate)
            && self.is_open(bit)
        {
            self.candidates.insert(place, (bit, cursor.flip_gain(bit)));
        }
    }

    /// A good bit to flip next among the candidates and some strangers, if any is `allowed`.
    fn next(
        &self,
        growth: &mut GrowthState,
        strangers: usize,
        allowed: &dyn Fn(usize) -> bool,
    ) -> Option<usize> {
        let bits = growth.cursor.problem().variable_bits();
        let is_eligible = |&bit: &usize| allowed(bit) && self.is_open(bit);
        let mut scored: Vec<(f64, usize)> = self
            .candidates
            .iter()
            .filter(|&&(bit, _)| allowed(bit))
            .map(|&(bit, gain)| (gain, bit))
            .collect();
        let mut drawn = growth.draws(strangers, bits);
        drawn.retain(is_eligible);
        if scored.is_empty() && drawn.is_empty() {
            // The ones of a group can be rare, so this looks at all bits, from a random one on.
            let first = growth.random.random_range(0..bits);
            drawn.extend((first..bits).chain(0..first).filter(is_eligible).take(STRANGERS));
        }
        scored.extend(drawn.into_iter().map(|bit| (growth.cursor.flip_gain(bit), bit)));
        for (score, bit) in &mut scored {
            *score -= growth.crowding[*bit];
        }
        pick(scored, growth.random)
    }
}

/// Vertices outside an independent set with the members that block them. The members come first, since their flips
/// open the way for the others.
fn packing_vertices(
    growth: &mut GrowthState,
    adjacency: &Adjacency,
    member: bool,
    room: usize,
) -> Vec<usize> {
    let (solution, mut taken) = (growth.solution, Vec::new());
    let with_blockers = |vertex: usize, taken: &[usize]| -> Vec<usize> {
        let around = adjacency.neighbors_slice(vertex).iter().copied();
        let blockers = around.filter(|other| solution[*other] == member && !taken.contains(other));
        blockers.chain([vertex]).collect()
    };
    let mut strangers = 2 * growth.root_draws();
    while taken.len() < room {
        let mut candidates = growth.draws(strangers, solution.len());
        for &vertex in taken.iter().filter(|&&vertex| solution[vertex] == member) {
            candidates.extend(adjacency.neighbors_slice(vertex).sample(growth.random, MOST_NEIGHBOURS));
        }
        candidates.retain(|vertex| !taken.contains(vertex));
        let mut scored = Vec::new();
        for vertex in candidates {
            let added = with_blockers(vertex, &taken);
            // A member by itself can only leave, which is of use if its weight is negative.
            let is_useful =
                solution[vertex] != member || growth.cursor.flip_gain(vertex) > 0.0 || solution.len() <= room;
            if is_useful && taken.len() + added.len() <= room {
                scored.push((added.iter().map(|&bit| growth.cursor.flip_gain(bit)).sum(), vertex));
            }
        }
        match pick(scored, growth.random) {
            Some(vertex) => {
                let added = with_blockers(vertex, &taken);
                taken.extend(added);
                strangers = 0;
            }
            None if strangers < STRANGERS => strangers = STRANGERS,
            None => break,
        }
    }
    taken.sort_by_key(|&vertex| solution[vertex] != member);
    taken
}

/// The places of some of a user's own moves, each of which acts once the earlier ones are made.
fn own_moves(growth: &mut GrowthState, moves: &[Move], room: usize) -> Vec<usize> {
    let (mut chosen, mut bits): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
    // As many moves as bits keep the walk's strings few, and its circuit short.
    while chosen.len() < room.min(MOST_MOVES) {
        let mut scored = Vec::new();
        for index in growth.draws(MOST_ROOT_DRAWS, moves.len()) {
            let added = moves[index].targets().into_iter().filter(|bit| !bits.contains(bit)).count();
            if !chosen.contains(&index) && bits.len() + added <= room {
                scored.extend(growth.cursor.gain(MoveKey::Own(index)).map(|gain| (gain, index)));
            }
        }
        let Some(index) = pick(scored, growth.random) else { break };
        growth.cursor.apply(MoveKey::Own(index));
        chosen.push(index);
        bits.extend(moves[index].targets());
        bits.sort_unstable();
        bits.dedup();
    }
    for &index in chosen.iter().rev() {
        growth.cursor.apply(MoveKey::Own(index));
    }
    chosen
}
