//! The bits that tell the seed from every other string that the moves reach.

use std::collections::BTreeMap;

use super::and_tree::ControlLiteral;
use crate::problem::SwapGroup;
use crate::synthesis::invariants::Invariants;

/// How many of a group's values are compared as the next to pin down. More would make a long tour cubic.
const MOST_COMPARED_VALUES: usize = 32;

/// Every bit that moves, which tells the seed from any other string.
pub(crate) fn full_test(invariants: &Invariants) -> Vec<ControlLiteral> {
    invariants.moved_bits.iter().map(|&bit| invariants.at_start(bit).into()).collect()
}

/// Enough bits to tell the seed from every other reachable string. Those that imply others come early.
pub(crate) fn seed_test(invariants: &Invariants) -> Vec<ControlLiteral> {
    let mut is_open = vec![false; invariants.start.len()];
    for &bit in &invariants.moved_bits {
        is_open[bit] = invariants.group_of(bit).is_none();
    }
    // A vertex in an independent set implies that its neighbours are outside.
    let mut literals = Vec::new();
    for (bit, guard) in invariants.guards.iter().enumerate() {
        let Some(guard) = guard.as_ref().filter(|guard| invariants.start[bit] != guard.rest) else {
            continue;
        };
        let mut literal = ControlLiteral::from(invariants.at_start(bit));
        for &other in &guard.by {
            if is_open[other] && invariants.exclusive(bit, other) {
                is_open[other] = false;
                literal.implied.push(invariants.at_start(other));
            }
        }
        is_open[bit] = false;
        literals.push(literal);
    }
    literals.sort_by_key(|literal| literal.implied.is_empty());
    let mut groups: Vec<_> = invariants.groups.iter().map(|group| group_test(invariants, group)).collect();
    groups.sort_by_key(Vec::len);
    literals.extend(groups.into_iter().flatten());
    let open = (0..is_open.len()).filter(|&bit| is_open[bit]);
    literals.extend(open.map(|bit| ControlLiteral::from(invariants.at_start(bit))));
    literals
}

/// Pins one value after the other, each by the bits that tell it from the values that are left.
fn group_test(invariants: &Invariants, group: &SwapGroup) -> Vec<ControlLiteral> {
    let mut holders: BTreeMap<Vec<bool>, Vec<&Vec<usize>>> = BTreeMap::new();
    for segment in &group.segments {
        holders.entry(segment.iter().map(|&bit| invariants.start[bit]).collect()).or_default().push(segment);
    }
    let mut literals: Vec<ControlLiteral> = Vec::new();
    loop {
        let compared = holders.keys().rev().take(MOST_COMPARED_VALUES);
        let choices = compared.map(|value| (value.clone(), telling_places(value, holders.keys())));
        let Some((value, places)) = choices.min_by_key(|(value, places)| places.len() * holders[value].len())
        else {
            return literals;
        };
        for segment in holders.remove(&value).expect("the value is one of the keys") {
            let at_start = |place: usize| invariants.at_start(segment[place]);
            literals.extend(places.iter().map(|&place| ControlLiteral::from(at_start(place))));
            if let Some(last) = literals.last_mut() {
                last.implied.extend((0..segment.len()).filter(|place| !places.contains(place)).map(at_start));
            }
        }
    }
}

/// Few places at which each of the other values differs from `value`, by greedy covering.
fn telling_places<'a>(value: &[bool], values: impl Iterator<Item = &'a Vec<bool>>) -> Vec<usize> {
    let mut untold: Vec<&Vec<bool>> = values.filter(|other| *other != value).collect();
    let mut places = Vec::new();
    while !untold.is_empty() {
        let agreeing = |&place: &usize| untold.iter().filter(|other| other[place] == value[place]).count();
        let place = (0..value.len()).min_by_key(agreeing).expect("values that differ have a place");
        untold.retain(|other| other[place] == value[place]);
        places.push(place);
    }
    places
}
