//! A circuit as the router sees it: which pairs must meet, and which may overtake each other.

use crate::circuit::{Gate, Qubit};

/// Gates that act about the same axis on a wire commute there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Axis {
    Z,
    X,
    /// `Xy` gates whose order is the router's to choose.
    Free,
    #[default]
    None,
}

/// A two-qubit gate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) gate: usize,
    pub(super) wires: [usize; 2],
    /// Its group on each of its wires.
    pub(super) groups: [u32; 2],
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
pub(super) struct Lane {
    pub(super) meetings: Vec<Meeting>,
    /// Where each group begins in `meetings`.
    starts: Vec<usize>,
    /// The one-qubit gates, each with the group that it follows.
    pub(super) singles: Vec<(u32, usize)>,
    open: Axis,
}

impl Lane {
    pub(super) fn group(&self, group: u32) -> &[Meeting] {
        let start = |group: u32| self.starts.get(group as usize).copied().unwrap_or(self.meetings.len());
        group.checked_sub(1).map_or(&[], |before| &self.meetings[start(before)..start(group)])
    }

    fn join(&mut self, axis: Axis) -> u32 {
        if axis != self.open || axis == Axis::None {
            self.starts.push(self.meetings.len());
        }
        self.open = axis;
        self.starts.len() as u32
    }
}

/// One- and two-qubit gates to be routed.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(super) gates: Vec<Gate>,
    pub(super) pairs: Vec<Pair>,
    pub(super) lanes: Vec<Lane>,
    /// A `Swap` among the gates only renames wires. This is the lane that holds each wire at the end.
    pub(super) ends: Vec<usize>,
}

impl Task {
    /// The router keeps the action of `gates`.
    pub(crate) fn new(wires: usize, gates: Vec<Gate>) -> Self {
        Self::with_xy_axis(wires, gates, Axis::None)
    }

    /// The router may run the `Xy` gates in any order.
    pub(crate) fn in_any_order(wires: usize, gates: Vec<Gate>) -> Self {
        Self::with_xy_axis(wires, gates, Axis::Free)
    }

    fn with_xy_axis(wires: usize, gates: Vec<Gate>, xy: Axis) -> Self {
        let mut ends: Vec<usize> = (0..wires).collect();
        let renamed = |gate: Gate| {
            if let Gate::Swap(a, b) = gate {
                ends.swap(a.index(), b.index());
                return None;
            }
            Some(gate.map_qubits(|wire| Qubit::new(ends[wire.index()])))
        };
        let gates: Vec<Gate> = gates.into_iter().filter_map(renamed).collect();
        let mut lanes = vec![Lane::default(); wires];
        let mut pairs = Vec::new();
        for (index, gate) in gates.iter().enumerate() {
            let (axes, size) = match gate {
                Gate::Rz(..) | Gate::Cz(..) => ([Axis::Z; 2], 1),
                Gate::X(_) | Gate::Sx(_) | Gate::Rx(..) => ([Axis::X; 2], 0),
                Gate::Cx(..) => ([Axis::Z, Axis::X], 1),
                Gate::Zz(..) => ([Axis::Z; 2], 2),
                Gate::Xy(..) => ([xy; 2], 2),
                _ => ([Axis::None; 2], 1),
            };
            if let Some((a, b)) = gate.pair() {
                let wires = [a.index(), b.index()];
                let groups = [0, 1].map(|side| lanes[wires[side]].join(axes[side]));
                for side in 0..2 {
                    lanes[wires[side]].meetings.push(Meeting {
                        pair: pairs.len() as u32,
                        group: groups[side],
                        partner: wires[1 - side] as u32,
                        partner_group: groups[1 - side],
                    });
                }
                pairs.push(Pair { gate: index, wires, groups, size });
            } else if let Some(qubit) = gate.single() {
                let lane = &mut lanes[qubit.index()];
                lane.singles.push((lane.starts.len() as u32, index));
                if lane.open != axes[0] {
                    lane.open = Axis::None;
                }
            } else {
                debug_assert!(false, "{gate:?} must be lowered before it is routed");
            }
        }
        Self { gates, pairs, lanes, ends }
    }
}
