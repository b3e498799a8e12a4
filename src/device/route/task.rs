//! A circuit as the router sees it: which pairs must meet, and which may overtake each other.

use crate::circuit::{Basis, Gate, Pauli, Wire};

/// Gates of one class commute on a wire.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum CommutationClass {
    Axis(Pauli),
    /// `Xy` gates whose order is the router's to choose.
    FreeXy,
    /// Commutes with nothing.
    #[default]
    Alone,
}

/// A two-qubit gate.
#[derive(Clone, Copy, Debug)]
pub(super) struct PairGate {
    pub(super) gate: usize,
    pub(super) wires: [usize; 2],
    /// Its group on each of its wires.
    pub(super) groups: [u32; 2],
    /// On each of its wires, the number of gates up to and including this one that are not diagonal there.
    pub(super) epochs: [u32; 2],
    /// Its CX count.
    pub(super) size: u32,
}

/// A pair as one of its wires sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meeting {
    pub(super) pair: u32,
    pub(super) group: u32,
    pub(super) partner: u32,
    pub(super) partner_group: u32,
}

/// The gates on one wire. Consecutive pairs that commute on it form a group; groups count from 1.
#[derive(Clone, Debug, Default)]
pub(super) struct WireGates {
    pub(super) meetings: Vec<Meeting>,
    /// Where each group begins in `meetings`.
    starts: Vec<usize>,
    /// The one-qubit gates, each with the group that it follows.
    pub(super) singles: Vec<(u32, usize)>,
    /// The class of the last group, while more gates can join it.
    open: CommutationClass,
}

impl WireGates {
    pub(super) fn group(&self, group: u32) -> &[Meeting] {
        let start = |group: u32| self.starts.get(group as usize).copied().unwrap_or(self.meetings.len());
        group.checked_sub(1).map_or(&[], |before| &self.meetings[start(before)..start(group)])
    }

    fn join(&mut self, class: CommutationClass) -> u32 {
        if class != self.open || class == CommutationClass::Alone {
            self.starts.push(self.meetings.len());
        }
        self.open = class;
        self.starts.len() as u32
    }
}

/// One- and two-qubit gates to be routed.
#[derive(Clone, Debug)]
pub(crate) struct RoutingTask {
    pub(super) gates: Vec<Gate>,
    pub(super) pairs: Vec<PairGate>,
    /// A lane is the wire that starts with its number, under whatever names the swaps give it.
    pub(super) lanes: Vec<WireGates>,
    /// A `Swap` among the gates only renames wires. This is the lane that holds each wire at the end.
    pub(super) ends: Vec<usize>,
}

impl RoutingTask {
    /// The router keeps the action of `gates`.
    pub(crate) fn new(wires: usize, gates: Vec<Gate>) -> Self {
        Self::with_xy_class(wires, gates, CommutationClass::Alone)
    }

    /// The router may run the `Xy` gates in any order.
    pub(crate) fn in_any_order(wires: usize, gates: Vec<Gate>) -> Self {
        Self::with_xy_class(wires, gates, CommutationClass::FreeXy)
    }

    fn with_xy_class(wires: usize, gates: Vec<Gate>, xy: CommutationClass) -> Self {
        let mut ends: Vec<usize> = (0..wires).collect();
        let renamed = |gate: Gate| {
            if let Gate::Swap(a, b) = gate {
                ends.swap(a.index(), b.index());
                return None;
            }
            Some(gate.map_qubits(|wire| Wire::new(ends[wire.index()])))
        };
        let gates: Vec<Gate> = gates.into_iter().filter_map(renamed).collect();
        let mut lanes = vec![WireGates::default(); wires];
        let mut pairs = Vec::new();
        let mut epoch_of = vec![0; wires];
        for (index, gate) in gates.iter().enumerate() {
            for wire in gate.qubits() {
                epoch_of[wire.index()] += u32::from(gate.axis(wire) != Some(Pauli::Z));
            }
            let class = |wire| match gate.axis(wire) {
                Some(axis) => CommutationClass::Axis(axis),
                None if matches!(gate, Gate::Xy(..)) => xy,
                None => CommutationClass::Alone,
            };
            if let Some((a, b)) = gate.pair() {
                let wires = [a.index(), b.index()];
                let groups = [a, b].map(|wire| lanes[wire.index()].join(class(wire)));
                for side in 0..2 {
                    lanes[wires[side]].meetings.push(Meeting {
                        pair: pairs.len() as u32,
                        group: groups[side],
                        partner: wires[1 - side] as u32,
                        partner_group: groups[1 - side],
                    });
                }
                let (epochs, size) = (wires.map(|wire| epoch_of[wire]), Basis::Cx.count(gate) as u32);
                pairs.push(PairGate { gate: index, wires, groups, epochs, size });
            } else if let Some(qubit) = gate.single() {
                let lane = &mut lanes[qubit.index()];
                lane.singles.push((lane.starts.len() as u32, index));
                if lane.open != class(qubit) {
                    lane.open = CommutationClass::Alone;
                }
            } else {
                unreachable!("synthesis lowers {gate:?} before it is routed");
            }
        }
        Self { gates, pairs, lanes, ends }
    }
}
