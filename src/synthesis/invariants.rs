//! What every state that the moves reach has in common.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::and_tree::Clue;
use crate::circuit::{Literal, Qubit};
use crate::problem::{Bits, Move};

/// Segments of bits that the moves only ever permute. For single bits, their number of ones is fixed.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) segments: Vec<Vec<usize>>,
    /// Whether no two segments hold the same value.
    pub(crate) distinct: bool,
}

/// A bit that only flips while each of `by` holds `rest`.
#[derive(Clone, Debug)]
struct Guard {
    rest: bool,
    by: Vec<usize>,
}

/// Facts read off the moves themselves, so they hold for any problem.
#[derive(Clone, Debug)]
pub(crate) struct Invariants {
    start: Bits,
    moving: Vec<bool>,
    groups: Vec<Group>,
    group_of: Vec<Option<usize>>,
    guards: Vec<Option<Guard>>,
}

impl Invariants {
    pub(crate) fn new<'a>(start: &Bits, moves: impl IntoIterator<Item = &'a Move>) -> Self {
        let moves: Vec<&Move> = moves.into_iter().collect();
        let mut moving = vec![false; start.len()];
        moves.iter().flat_map(|tau| tau.targets()).for_each(|bit| moving[bit] = true);
        let groups = find_groups(start, &moves);
        let mut group_of = vec![None; start.len()];
        for (index, group) in groups.iter().enumerate() {
            group.segments.iter().flatten().for_each(|&bit| group_of[bit] = Some(index));
        }
        Self { start: start.clone(), moving, groups, group_of, guards: find_guards(start.len(), &moves) }
    }

    pub(crate) fn groups(&self) -> &[Group] {
        &self.groups
    }

    pub(crate) fn group_of(&self, bit: usize) -> Option<&Group> {
        self.group_of[bit].map(|index| &self.groups[index])
    }

    /// The bit with its value in the seed.
    pub(crate) fn seed_literal(&self, bit: usize) -> Literal {
        (Qubit::new(bit), self.start[bit])
    }

    /// Whether at least one of two bits always holds the value that their flips wait for.
    pub(crate) fn exclusive(&self, a: usize, b: usize) -> bool {
        let (Some(of_a), Some(of_b)) = (&self.guards[a], &self.guards[b]) else { return false };
        of_a.rest == of_b.rest
            && (self.start[a] == of_a.rest || self.start[b] == of_a.rest)
            && of_a.by.binary_search(&b).is_ok()
            && of_b.by.binary_search(&a).is_ok()
    }

    /// Every bit that moves, which tells the seed from any other string.
    pub(crate) fn full_test(&self) -> Vec<Clue> {
        (0..self.start.len())
            .filter(|&bit| self.moving[bit])
            .map(|bit| self.seed_literal(bit).into())
            .collect()
    }

    /// Enough bits to tell the seed from every other reachable string. Clues that free others come early.
    pub(crate) fn seed_test(&self) -> Vec<Clue> {
        let mut open: Vec<bool> = self
            .moving
            .iter()
            .zip(&self.group_of)
            .map(|(&moving, group)| moving && group.is_none())
            .collect();
        let mut clues = Vec::new();
        for (bit, guard) in self.guards.iter().enumerate() {
            let Some(guard) = guard.as_ref().filter(|guard| self.start[bit] != guard.rest) else { continue };
            let blocked: Vec<usize> =
                guard.by.iter().copied().filter(|&other| open[other] && self.exclusive(bit, other)).collect();
            blocked.iter().chain([&bit]).for_each(|&settled| open[settled] = false);
            clues.push(Clue { literal: self.seed_literal(bit), frees: self.seed_literals(blocked) });
        }
        clues.sort_by_key(|clue| clue.frees.is_empty());
        let mut groups: Vec<Vec<Clue>> = self.groups.iter().map(|group| self.group_test(group)).collect();
        groups.sort_by_key(Vec::len);
        clues.extend(groups.into_iter().flatten());
        clues.extend((0..open.len()).filter(|&bit| open[bit]).map(|bit| Clue::from(self.seed_literal(bit))));
        clues
    }

    fn seed_literals(&self, bits: impl IntoIterator<Item = usize>) -> Vec<Literal> {
        bits.into_iter().map(|bit| self.seed_literal(bit)).collect()
    }

    /// Pins one value after the other, each by the bits that tell it from the values that are left.
    fn group_test(&self, group: &Group) -> Vec<Clue> {
        let mut holders: BTreeMap<Vec<bool>, Vec<&Vec<usize>>> = BTreeMap::new();
        for segment in &group.segments {
            holders.entry(segment.iter().map(|&bit| self.start[bit]).collect()).or_default().push(segment);
        }
        let mut clues: Vec<Clue> = Vec::new();
        loop {
            let choices = holders.keys().rev().take(32).map(|value| (value, telling(value, holders.keys())));
            let cheapest = choices.min_by_key(|(value, places)| places.len() * holders[*value].len());
            let Some((value, places)) = cheapest.map(|(value, places)| (value.clone(), places)) else {
                return clues;
            };
            for segment in holders.remove(&value).unwrap_or_default() {
                clues.extend(places.iter().map(|&place| Clue::from(self.seed_literal(segment[place]))));
                let implied = (0..segment.len()).filter(|place| !places.contains(place));
                if let Some(last) = clues.last_mut() {
                    last.frees.extend(self.seed_literals(implied.map(|place| segment[place])));
                }
            }
        }
    }
}

/// Few places at which each of the other values differs from `value`, by greedy covering.
fn telling<'a>(value: &[bool], values: impl Iterator<Item = &'a Vec<bool>>) -> Vec<usize> {
    let mut rivals: Vec<&Vec<bool>> = values.filter(|other| *other != value).collect();
    let mut places = Vec::new();
    while !rivals.is_empty() {
        let agreeing = |place: &usize| rivals.iter().filter(|other| other[*place] == value[*place]).count();
        let place = (0..value.len()).min_by_key(agreeing).unwrap_or_default();
        rivals.retain(|other| other[place] == value[place]);
        places.push(place);
    }
    places
}

/// The connected sets of swaps whose segments never overlap in part, and whose bits no flip changes.
fn find_groups(start: &Bits, moves: &[&Move]) -> Vec<Group> {
    let mut sets = UnionFind::new(start.len());
    let mut segment_of: Vec<Option<&Vec<usize>>> = vec![None; start.len()];
    let mut spoiled = Vec::new();
    for tau in moves {
        match tau {
            Move::Flip { bit, .. } => spoiled.push(*bit),
            Move::Swap { a, b } => {
                for (segment, &bit) in [a, b].into_iter().flat_map(|s| s.iter().map(move |bit| (s, bit))) {
                    sets.union(a[0], bit);
                    if *segment_of[bit].get_or_insert(segment) != segment {
                        spoiled.push(bit);
                    }
                }
            }
        }
    }
    let mut members: BTreeMap<usize, Vec<Vec<usize>>> = BTreeMap::new();
    for (bit, segment) in segment_of.iter().enumerate() {
        if let Some(segment) = segment.filter(|segment| segment[0] == bit) {
            members.entry(sets.find_mut(bit)).or_default().push(segment.clone());
        }
    }
    for bit in spoiled {
        members.remove(&sets.find_mut(bit));
    }
    let group = |segments: Vec<Vec<usize>>| {
        let mut values: Vec<Bits> =
            segments.iter().map(|s| s.iter().map(|&bit| start[bit]).collect()).collect();
        values.sort_unstable();
        Group { distinct: values.windows(2).all(|pair| pair[0] != pair[1]), segments }
    };
    members.into_values().map(group).collect()
}

fn find_guards(bits: usize, moves: &[&Move]) -> Vec<Option<Guard>> {
    let mut guards: Vec<Option<Guard>> = vec![None; bits];
    for tau in moves {
        let rest = matches!(tau, Move::Flip { when: 1.., .. });
        let mut by = tau.controls().to_vec();
        by.sort_unstable();
        for bit in tau.targets() {
            let guard = guards[bit].get_or_insert_with(|| Guard { rest, by: by.clone() });
            let agrees = guard.rest == rest;
            guard.by.retain(|control| agrees && by.binary_search(control).is_ok());
        }
    }
    guards.into_iter().map(|guard| guard.filter(|guard| !guard.by.is_empty())).collect()
}
