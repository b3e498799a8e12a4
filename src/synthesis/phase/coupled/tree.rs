//! The phase as an AND tree that follows the edges of a graph.
//!
//! Each tested bit is a token. Two tokens and a clean site meet, and a relative-phase Toffoli leaves one token
//! on that site. The two sites so freed are clean whenever the new token holds, so they can take further ANDs
//! that do not read it (conditionally clean ancillas, arXiv 2407.17966). The last two or three tokens get the
//! phase, and then everything is undone. That cancels all other phases, so a swap may be an iSWAP of two CX.

use std::f64::consts::FRAC_PI_4;

use crate::circuit::{Angle, Clocks, Gate, Wire, conjugate};
use crate::device::route::{CouplingGraph, HistoryMark, InputStates, expand};
use crate::synthesis::cost::coupled::parity::{self, SiteCx, SiteParity};

/// Tokens are numbered by the bits of a [`SiteRole::Clean`]. Any further tested bit is [`SiteRole::Dormant`].
pub(super) const MOST_TOKENS: usize = 128;

/// What a site holds. On the marked state each tested bit is 1, and every other site is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SiteRole {
    Token(u8),
    /// A tested bit that becomes a token when an AND frees a number.
    Dormant,
    /// 0 whenever the tokens in this set hold.
    Clean(u128),
    /// 0 on the marked state, and anything elsewhere.
    Other,
}

impl SiteRole {
    pub(super) fn is_tested(self) -> bool {
        matches!(self, Self::Token(_) | Self::Dormant)
    }
}

/// Three sites whose contents come together: first the `lead` goes to the `anchor`, then the others join it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Gathering {
    pub(super) sites: [usize; 3],
    pub(super) lead: usize,
    pub(super) anchor: usize,
    /// Whether tokens step onto clean sites by a copy, which costs one CX and ties them to more tokens.
    pub(super) copy: bool,
}

impl Gathering {
    /// Calls `step` with the two sites of each step, and whether it may be a copy. Gives the three new sites.
    pub(super) fn walk(self, graph: &CouplingGraph, mut step: impl FnMut(usize, usize, bool)) -> [usize; 3] {
        let Self { mut sites, lead, anchor, copy } = self;
        let mut approach = |sites: &mut [usize; 3], member: usize, goal: usize, gap: usize| {
            while graph.distance(sites[member], goal) > gap {
                let (from, to) = (sites[member], graph.towards(sites[member], goal));
                step(from, to, copy && !sites.contains(&to));
                if let Some(displaced) = sites.iter_mut().find(|site| **site == to) {
                    *displaced = from;
                }
                sites[member] = to;
            }
        };
        approach(&mut sites, lead, anchor, 0);
        let (mut nearer, mut further) = ((lead + 1) % 3, (lead + 2) % 3);
        if graph.distance(sites[further], anchor) < graph.distance(sites[nearer], anchor) {
            (nearer, further) = (further, nearer);
        }
        approach(&mut sites, nearer, anchor, 1);
        let gap = |site: usize| graph.distance(sites[further], site);
        let goal = if gap(sites[nearer]) < gap(anchor) { sites[nearer] } else { anchor };
        approach(&mut sites, further, goal, 1);
        sites
    }
}

/// Two tokens and a clean site meet for an AND, whose result may step onto one of the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AndMerge {
    pub(super) gathering: Gathering,
    pub(super) leave: Option<usize>,
}

/// A tree that is partly built.
#[derive(Clone)]
pub(super) struct TokenState<'a> {
    graph: &'a CouplingGraph,
    pub(super) roles: Vec<SiteRole>,
    /// The number of sites that are [`SiteRole::Dormant`].
    pub(super) dormant: usize,
    pub(super) clocks: Clocks,
    /// The two-qubit gates so far.
    pub(super) count: u32,
    pub(super) mark: HistoryMark,
    /// The gates are kept only once the search is over.
    gates: Option<Vec<Gate>>,
}

/// The sites of the phase on the last tokens, these first, and its CX gates on their places in that list.
pub(super) struct TreeTop {
    sites: Vec<usize>,
    pub(super) network: Vec<SiteCx>,
}

/// exp(i·`angle`) where all of `ones` are 1, as Z products. Each includes `hub`, which is 0 there.
pub(super) fn product_terms(ones: u32, hub: u32, angle: Angle) -> Vec<SiteParity> {
    let subsets = std::iter::successors(Some(ones), |&set| (set != 0).then(|| (set - 1) & ones));
    let share = 2.0 / f64::from(1 << ones.count_ones());
    let term = |set: u32| SiteParity {
        sites: set | hub,
        angle: angle * if set.count_ones() % 2 == 1 { share } else { -share },
    };
    subsets.map(term).filter(|term| term.sites != 0).collect()
}

impl<'a> TokenState<'a> {
    pub(super) fn new(graph: &'a CouplingGraph, roles: &[SiteRole]) -> Self {
        let clocks = Clocks::new(roles.len());
        let dormant = roles.iter().filter(|&&role| role == SiteRole::Dormant).count();
        let mark = HistoryMark::default();
        Self { graph, roles: roles.to_vec(), dormant, clocks, count: 0, mark, gates: None }
    }

    /// Becomes a copy of another state of the same search, in the memory that it has.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.roles.copy_from_slice(&other.roles);
        self.clocks.copy_from(&other.clocks);
        (self.dormant, self.count, self.mark) = (other.dormant, other.count, other.mark);
    }

    /// The gates of `merges`, the phase exp(i·`angle`) around the token numbered `lead`, and the way back.
    pub(super) fn write(mut self, merges: &[AndMerge], lead: usize, angle: Angle) -> Vec<Gate> {
        self.gates = Some(Vec::new());
        for &merge in merges {
            self.merge(merge);
        }
        let TreeTop { sites, network } = self.finish(lead);
        let tokens = (1 << self.tokens().count()) - 1;
        let hub = (1 << sites.len()) - 1 - tokens;
        let top = parity::write(&network, &product_terms(tokens, hub, angle), sites.len()).gates;
        let tree = expand(&self.gates.unwrap_or_default(), self.roles.len(), InputStates::Any);
        conjugate(tree, top.iter().map(|gate| gate.map_qubits(|place| Wire::new(sites[place.index()]))))
    }

    /// The sites of the tokens.
    pub(super) fn tokens(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.roles.len()).filter(|&site| matches!(self.roles[site], SiteRole::Token(_)))
    }

    /// The token on a site, as a set.
    pub(super) fn token(&self, site: usize) -> u128 {
        if let SiteRole::Token(token) = self.roles[site] { 1 << token } else { 0 }
    }

    /// Whether `site` is clean without the help of `tokens`.
    pub(super) fn is_clean_for(&self, site: usize, tokens: u128) -> bool {
        matches!(self.roles[site], SiteRole::Clean(needs) if needs & tokens == 0)
    }

    fn log(&mut self, gate: impl FnOnce() -> Gate) {
        if let Some(gates) = &mut self.gates {
            gates.push(gate());
        }
    }

    fn run(&mut self, a: usize, b: usize, gates: u32) {
        self.count += gates;
        self.clocks.advance(a, b, gates);
    }

    /// Adds a swap to the gate that has just run on `a` and `b`.
    fn fuse_swap(&mut self, a: usize, b: usize) {
        self.run(a, b, 1);
        self.roles.swap(a, b);
        self.log(|| Gate::Swap(Wire::new(a), Wire::new(b)));
    }

    fn cx(&mut self, control: usize, target: usize) {
        self.run(control, target, 1);
        self.log(|| Gate::Cx(Wire::new(control), Wire::new(target)));
    }

    fn tilt(&mut self, site: usize, angle: f64) {
        self.log(|| Gate::Ry(Wire::new(site), angle.into()));
    }

    /// Books that the clean `target` now holds the AND of the tokens on `inputs`.
    fn absorb(&mut self, inputs: &[usize], target: usize) {
        let read = inputs.iter().fold(0, |read, &site| read | self.token(site));
        let SiteRole::Clean(inherited) = self.roles[target] else { return };
        let needs = inherited | self.token(inputs[0]);
        self.roles[target] = self.roles[inputs[0]];
        for role in &mut self.roles {
            if let SiteRole::Clean(old) = role
                && *old & read != 0
            {
                *old = *old & !read | needs;
            }
        }
        for &site in inputs {
            self.roles[site] = SiteRole::Clean(needs);
            self.log(|| Gate::X(Wire::new(site)));
        }
    }

    fn step(&mut self, from: usize, to: usize, copy: bool) {
        if copy && self.token(from) != 0 && self.is_clean_for(to, self.token(from)) {
            self.cx(from, to);
            self.absorb(&[from], to);
        } else {
            self.run(from, to, 1);
            self.log(|| Gate::Cz(Wire::new(from), Wire::new(to)));
            self.fuse_swap(from, to);
        }
    }

    /// The step from j to j - 1 tokens takes a clean site that needs at most j - 2 of them. One that needs
    /// fewer frees two that serve the steps before it. Three tokens need none.
    pub(super) fn can_finish(&self, tokens: usize) -> bool {
        let needs =
            |role: &SiteRole| if let SiteRole::Clean(needs) = role { Some(needs.count_ones()) } else { None };
        if tokens <= 3 || self.roles.iter().filter_map(needs).any(|count| count <= 1) {
            return true;
        }
        let mut counts: Vec<u32> = self.roles.iter().filter_map(needs).collect();
        counts.sort_unstable();
        let slack = |step: usize| counts.get(step).map_or(-1, |&count| step as i64 + 2 - i64::from(count));
        (0..tokens - 3).map(slack).find(|&slack| slack != 0).is_none_or(|slack| slack > 0)
    }

    /// Brings the contents of three sites together, and gives their new sites.
    pub(super) fn gather(&mut self, gathering: Gathering) -> [usize; 3] {
        gathering.walk(self.graph, |from, to, copy| self.step(from, to, copy))
    }

    pub(super) fn merge(&mut self, AndMerge { gathering, leave }: AndMerge) {
        let sites = self.gather(gathering);
        self.join(sites, leave);
    }

    /// Margolus's gate on two tokens and a clean site that are together: CX from the outer control, the inner and the
    /// outer again. A target that lies beyond the outer control swaps into the middle on the first of them.
    pub(super) fn join(&mut self, [a, b, mut target]: [usize; 3], leave: Option<usize>) {
        let b_is_outer = match (self.graph.adjacent(a, target), self.graph.adjacent(b, target)) {
            (true, true) => leave.map_or(self.clocks.at(b) < self.clocks.at(a), |member| member == 1),
            (_, b_is_near) => b_is_near,
        };
        let (mut outer, inner) = if b_is_outer { (b, a) } else { (a, b) };
        self.tilt(target, FRAC_PI_4);
        self.cx(outer, target);
        if !self.graph.adjacent(inner, target) {
            self.fuse_swap(outer, target);
            (outer, target) = (target, outer);
        }
        self.tilt(target, FRAC_PI_4);
        self.cx(inner, target);
        self.tilt(target, -FRAC_PI_4);
        self.cx(outer, target);
        if leave.is_some() {
            self.fuse_swap(outer, target);
            (outer, target) = (target, outer);
        }
        self.tilt(target, -FRAC_PI_4);
        let freed = self.roles[inner];
        self.absorb(&[outer, inner], target);
        if self.dormant > 0 {
            let dormant = (0..self.roles.len()).filter(|&site| self.roles[site] == SiteRole::Dormant);
            let nearest = dormant.min_by_key(|&site| self.graph.distance(target, site));
            self.roles[nearest.expect("the dormant sites are counted")] = freed;
            self.dormant -= 1;
        }
    }

    /// Brings the last tokens within reach of the phase, around the one numbered `lead`.
    pub(super) fn finish(&mut self, lead: usize) -> TreeTop {
        let graph = self.graph;
        let tokens: Vec<usize> = self.tokens().collect();
        match *tokens.as_slice() {
            [a, b] => {
                let (mut a, b) = if lead == 0 { (b, a) } else { (a, b) };
                while graph.distance(a, b) > 2 {
                    self.step(a, graph.towards(a, b), false);
                    a = graph.towards(a, b);
                }
                if graph.adjacent(a, b) {
                    TreeTop { sites: vec![a, b], network: vec![(0, 1); 2] }
                } else {
                    TreeTop { sites: vec![a, b, graph.towards(a, b)], network: [(0, 2), (1, 2)].repeat(2) }
                }
            }
            [a, b, c] => {
                let joins = |&&hub: &&usize| graph.adjacent(hub, b) && graph.adjacent(hub, c);
                if let Some(&hub) = graph.neighbours(a).iter().find(joins) {
                    return TreeTop {
                        sites: vec![a, b, c, hub],
                        network: [(0, 3), (1, 3), (0, 3), (2, 3)].repeat(2),
                    };
                }
                let mut row =
                    self.gather(Gathering { sites: [a, b, c], lead, anchor: tokens[lead], copy: true });
                while !(graph.adjacent(row[0], row[1]) && graph.adjacent(row[1], row[2])) {
                    row.rotate_left(1);
                }
                TreeTop { sites: row.to_vec(), network: [(0, 1), (1, 2)].repeat(4) }
            }
            _ => TreeTop { sites: tokens, network: Vec::new() },
        }
    }
}
