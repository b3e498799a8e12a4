//! From a problem and a seed to the space that a circuit searches: all of it, or a window.

use super::cursor::{Cursor, MoveKey};
use super::domain::{Domain, MoveGraph, segment_swap, segment_width, write_segments};
use super::error::ProblemError;
use super::fold::{LONG_PRODUCT, OpenBits, expansion};
use super::kinds::Tsp;
use super::simplify::simplify;
use super::{Bits, Move, Problem, Reach, Space, Window, tour};
use crate::base::Result;

/// The most moves in one Trotter step.
const MAX_MOVES: usize = 2_000_000;
/// A window passes over bits that would make long clauses expand to more terms than this.
const WINDOW_EXPANSION: f64 = 2e6;
/// A ranking that does not fill a window is made longer by this many moves, and by so many for each of its bits.
/// Most moves near the top share their bits, so it takes many to bring a new one.
const EXTRA_MOVES: usize = 256;
const EXTRA_MOVES_PER_BIT: usize = 16;

/// A space, and where it lies in the problem.
#[derive(Clone, Debug)]
pub(crate) struct Subproblem {
    pub(crate) space: Space,
    /// `None` if the circuit holds every bit.
    pub(crate) window: Option<Window>,
}

/// The moves that change some string, if only they are made from `seed`. They keep their order.
fn live_moves(seed: &[bool], moves: &[Move]) -> Vec<Move> {
    let (mut varies, mut live) = (vec![false; seed.len()], vec![false; moves.len()]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (tau, live) in moves.iter().zip(&mut live).filter(|(_, live)| !**live) {
            *live = can_act(tau, seed, &varies);
            if *live {
                for bit in tau.targets() {
                    varies[bit] = true;
                }
                changed = true;
            }
        }
    }
    moves.iter().zip(live).filter(|(_, live)| *live).map(|(tau, _)| tau.clone()).collect()
}

fn can_act(tau: &Move, seed: &[bool], varies: &[bool]) -> bool {
    match tau {
        Move::Flip { controls, when, .. } => {
            controls.iter().all(|&bit| varies[bit] || u8::from(seed[bit]) == *when)
        }
        Move::Swap { a, b } => a.iter().zip(b).any(|(&a, &b)| seed[a] != seed[b] || varies[a] || varies[b]),
    }
}

impl Problem {
    /// The number of moves in one Trotter step on the whole problem. It is 0 if the seed is all there is.
    pub(crate) fn move_count(&self, seed: &Bits, graph: MoveGraph) -> usize {
        self.domain().move_count(seed, graph)
    }

    /// Every bit and every move, in the paper's order.
    pub(crate) fn whole(&self, seed: &Bits, graph: MoveGraph) -> Result<Subproblem> {
        let moves = self.move_count(seed, graph);
        if moves > MAX_MOVES {
            return Err(ProblemError::TooManyMoves { moves, limit: MAX_MOVES }.into());
        }
        let moves = self.domain().moves(seed, graph, &vec![true; seed.len()]);
        self.subproblem(seed, &self.bits_in(None), &moves)
    }

    /// Just these moves, in this order, on the bits that they change. Moves that could never act are dropped.
    pub(crate) fn restrict(&self, seed: &Bits, moves: &[Move]) -> Result<Subproblem> {
        let moves = live_moves(seed, moves);
        self.subproblem(seed, &Reach::new(seed, &moves).moved_bits(), &moves)
    }

    /// As [`Problem::restrict`], but on all the bits of a window that every move is inside of.
    pub(crate) fn restrict_within(
        &self,
        seed: &Bits,
        window: Option<&Window>,
        moves: &[Move],
    ) -> Result<Subproblem> {
        self.subproblem(seed, &self.bits_in(window), &live_moves(seed, moves))
    }

    /// Whether a move changes only bits of the window.
    pub(crate) fn is_inside(&self, window: Option<&Window>, tau: &Move) -> bool {
        let Some(window) = window else { return true };
        tau.targets().into_iter().all(|bit| match self.domain() {
            Domain::Tours { positions } => window.positions.contains(&(bit / segment_width(*positions) + 1)),
            _ => window.bits.binary_search(&bit).is_ok(),
        })
    }

    /// The ascending problem bits that a circuit on the window can change.
    fn bits_in(&self, window: Option<&Window>) -> Vec<usize> {
        match (window, self.domain()) {
            (None, _) => (0..self.bits()).collect(),
            (Some(window), Domain::Tours { positions }) => {
                let width = segment_width(*positions);
                window
                    .positions
                    .iter()
                    .flat_map(|position| (position - 1) * width..position * width)
                    .collect()
            }
            (Some(window), _) => window.bits.clone(),
        }
    }

    /// The least `max_bits` for which [`Problem::window`] can hold `bits` bits. Tours come in steps.
    pub(crate) fn window_size_for(&self, bits: usize) -> usize {
        let Domain::Tours { positions } = self.domain() else { return bits.min(self.bits()) };
        (2..=*positions).map(|k| k * segment_width(k)).find(|&size| size >= bits).unwrap_or(self.bits())
    }

    /// The most promising bits by a ranking, at most `max_bits` of them, with all moves among them.
    pub(crate) fn window(
        &self,
        seed: &Bits,
        graph: MoveGraph,
        ranked: &[Move],
        max_bits: usize,
    ) -> Result<Subproblem> {
        let mut choice = WindowBuilder::new(self, seed, max_bits);
        for tau in ranked {
            choice.offer(tau);
        }
        if choice.has_room() && ranked.len() < self.move_count(seed, graph) {
            let longer = ranked.len() + EXTRA_MOVES + EXTRA_MOVES_PER_BIT * max_bits.min(self.bits());
            for tau in &self.rank(seed, graph, longer) {
                choice.offer(tau);
            }
        }
        choice.top_up();
        if choice.taken.is_empty() && self.move_count(seed, graph) > 0 {
            return Err(ProblemError::WindowTooSmall { bits: max_bits }.into());
        }
        self.restrict(seed, &self.moves_among(seed, graph, &choice.open))
    }

    /// Exactly this window, with all moves among its bits.
    pub(crate) fn all_moves_in(&self, seed: &Bits, graph: MoveGraph, window: &Window) -> Result<Subproblem> {
        let open = Bits::with_ones(seed.len(), self.bits_in(Some(window)));
        self.restrict_within(seed, Some(window), &self.moves_among(seed, graph, &open))
    }

    fn moves_among(&self, seed: &Bits, graph: MoveGraph, open: &[bool]) -> Vec<Move> {
        let mut moves = self.domain().moves(seed, graph, open);
        // Moves that act on the seed go first, so that one step reaches what they enable.
        if matches!(self.domain(), Domain::Packing { .. }) {
            let frozen = vec![false; seed.len()];
            moves.sort_by_key(|tau| !can_act(tau, seed, &frozen));
        }
        moves
    }

    /// The space on `bits`, which ascend and hold all that `moves` change.
    fn subproblem(&self, seed: &Bits, bits: &[usize], moves: &[Move]) -> Result<Subproblem> {
        if moves.is_empty() {
            return Err(ProblemError::StuckSeed.into());
        }
        if let Some(tsp) = self.as_tsp() {
            return self.tour_subproblem(tsp, seed, bits, moves);
        }
        let open = OpenBits::new(seed, bits);
        let (cost, penalised) = open.fold(self)?;
        let mut cursor = Cursor::on_cost(self, seed);
        let gains = moves.iter().map(|tau| cursor.move_gain(tau)).collect();
        let moves: Vec<Move> = moves.iter().map(|tau| tau.renumbered(|bit| open.slot(bit))).collect();
        let start = seed.select(bits);
        let cost = simplify(cost, &Reach::new(&start, &moves), start.len());
        let window = (bits.len() < seed.len()).then(|| Window { bits: bits.to_vec(), ..Window::default() });
        Ok(Subproblem { space: Space { start, cost, moves, gains, penalised }, window })
    }

    /// A tour's window numbers its own cities afresh, which takes fewer bits for each.
    fn tour_subproblem(&self, tsp: &Tsp, seed: &Bits, bits: &[usize], moves: &[Move]) -> Result<Subproblem> {
        let tour = tsp.tour(seed);
        let width = segment_width(tour.len() - 1);
        let positions: Vec<usize> = bits.iter().step_by(width).map(|bit| bit / width + 1).collect();
        let mut cities: Vec<usize> = positions.iter().map(|&position| tour[position]).collect();
        cities.sort_unstable();
        let window = Window { bits: Vec::new(), positions, cities };
        let cost = tour::cost(tsp, &tour, &window)?;

        let place = |list: &[usize], item: usize| list.partition_point(|&other| other < item);
        let values: Vec<usize> = window.positions.iter().map(|&at| place(&window.cities, tour[at])).collect();
        let ends = |tau: &Move| [0, width].map(|first| tau.targets()[first] / width);
        let mut cursor = Cursor::on_cost(self, seed);
        let gain = |[p, q]: [usize; 2]| cursor.gain(MoveKey::Segments(p, q)).unwrap_or(0.0);
        let gains = moves.iter().map(ends).map(gain).collect();
        let renumber = |ends: [usize; 2]| {
            let [p, q] = ends.map(|segment| place(&window.positions, segment + 1));
            segment_swap(p, q, segment_width(values.len()))
        };
        let moves = moves.iter().map(ends).map(renumber).collect();
        let space = Space { start: write_segments(&values), cost, moves, gains, penalised: None };
        Ok(Subproblem { space, window: (bits.len() < seed.len()).then_some(window) })
    }
}

/// The bits of a window, while they are being chosen.
struct WindowBuilder<'a> {
    problem: &'a Problem,
    seed: &'a Bits,
    open: Vec<bool>,
    taken: Vec<usize>,
    /// The most problem bits that fit.
    room: usize,
    /// The long products that hold a taken bit.
    long_products: Vec<u32>,
}

impl<'a> WindowBuilder<'a> {
    fn new(problem: &'a Problem, seed: &'a Bits, max_bits: usize) -> Self {
        let room = match problem.domain() {
            Domain::Tours { positions } => {
                let fitting = (1..=*positions).take_while(|&k| k * segment_width(k) <= max_bits);
                fitting.count() * segment_width(*positions)
            }
            _ => max_bits.min(seed.len()),
        };
        Self {
            problem,
            seed,
            open: vec![false; seed.len()],
            taken: Vec::new(),
            room,
            long_products: Vec::new(),
        }
    }

    fn has_room(&self) -> bool {
        self.taken.len() < self.room
    }

    /// Takes the bits of a move, if they fit, if it can act, and if the cost stays small.
    fn offer(&mut self, tau: &Move) {
        let new: Vec<usize> = tau.targets().into_iter().filter(|&bit| !self.open[bit]).collect();
        if new.is_empty() || self.taken.len() + new.len() > self.room || !can_act(tau, self.seed, &self.open)
        {
            return;
        }
        let cost = self.problem.indexed_cost();
        let literals = |product: &u32| cost.products.get(*product as usize).1;
        let touched = new.iter().flat_map(|&bit| &cost.in_products[bit]).map(|(product, _)| *product);
        let mut long: Vec<u32> = touched.filter(|product| literals(product).len() >= LONG_PRODUCT).collect();
        if !long.is_empty() {
            long.extend(&self.long_products);
            long.sort_unstable();
            long.dedup();
            let open = |bit: usize| self.open[bit] || new.contains(&bit);
            if long.iter().map(|product| expansion(literals(product), self.seed, open)).sum::<f64>()
                > WINDOW_EXPANSION
            {
                return;
            }
            self.long_products = long;
        }
        for &bit in &new {
            self.open[bit] = true;
        }
        self.taken.extend(new);
    }

    /// Fills what a ranking of whole pairs left over, with bits or positions that swap with a taken one.
    fn top_up(&mut self) {
        let domain = self.problem.domain();
        let mut extend = |places: &[usize], width: usize| {
            let swap = |a: usize, b: usize| segment_swap(a, b, width);
            for pair in places.windows(2).chain(places.windows(2).rev()) {
                if self.has_room() && self.open[pair[0] * width] != self.open[pair[1] * width] {
                    self.offer(&swap(pair[0], pair[1]));
                }
            }
        };
        match domain {
            Domain::Counts(counts) => {
                for group in &counts.groups {
                    extend(&group.bits, 1);
                }
            }
            Domain::Tours { positions } => {
                extend(&(0..*positions).collect::<Vec<_>>(), segment_width(*positions))
            }
            _ => {}
        }
    }
}
