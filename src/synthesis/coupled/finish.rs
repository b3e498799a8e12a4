//! The end of a circuit: bits without a wire get a qubit and their value, and all bits are measured.

use super::job::Job;
use crate::circuit::{Circuit, Gate, PhysicalQubit, Qubit};
use crate::device::route::{
    BeamSettings as Search, Chip, InputStates as Input, PlacedCircuit as Placed, RoutingTask as Task, expand,
    route,
};

/// Completes `circuit`, whose site i is `qubits[i]`, given the layouts at its start and its end.
pub(super) fn measured(
    job: &Job,
    chip: &Chip,
    mut circuit: Circuit,
    qubits: Vec<PhysicalQubit>,
    layouts: [&[usize]; 2],
) -> Placed {
    let [start, end] = layouts.map(|layout| &layout[..job.bits.len()]);
    let mut room = Room::new(job, &circuit, qubits, end);
    let mut sites: Vec<usize> = vec![0; job.compact.start.len()];
    job.bits.iter().zip(end).for_each(|(&bit, &site)| sites[bit] = site);
    let mut idle = job.compact.idle();
    idle.sort_by_key(|bit| job.compact.leaders[bit.index()].is_none());
    for bit in idle.into_iter().map(Qubit::index) {
        sites[bit] = room.take(chip, job.compact.leaders[bit].map(|leader| sites[leader]));
    }
    let mut initial = sites.clone();
    job.bits.iter().zip(start).for_each(|(&bit, &site)| initial[bit] = site);

    let last: Vec<Gate> = job
        .compact
        .finish()
        .iter()
        .map(|gate| gate.map_qubits(|bit| Qubit::new(sites[bit.index()])))
        .collect();
    circuit.qubits = room.qubits.len();
    if !last.is_empty() {
        let used: Vec<usize> = (0..circuit.qubits).filter(|&site| room.used[site]).collect();
        let graph = chip.graph_among(&used.iter().map(|&site| room.qubits[site]).collect::<Vec<_>>());
        let place = |site: usize| used.partition_point(|&other| other < site);
        let last = last.iter().map(|gate| gate.map_qubits(|site| Qubit::new(place(site.index())))).collect();
        let layout: Vec<usize> = (0..used.len()).collect();
        let routing = route(
            &Task::new(used.len(), last),
            &graph,
            &layout,
            Search { width: 2, depth_weight: 0.0, variant: 0 },
        );
        let gates = expand(&routing.gates, used.len(), Input::Any);
        circuit
            .gates
            .extend(gates.iter().map(|gate| gate.map_qubits(|place| Qubit::new(used[place.index()]))));
        sites.iter_mut().for_each(|site| *site = used[routing.end[place(*site)]]);
    }
    circuit.measured = sites.into_iter().map(Qubit::new).collect();
    Placed { circuit, qubits: room.qubits, initial: initial.into_iter().map(Qubit::new).collect() }
}

/// The qubits on which a bit can still be put.
struct Room {
    qubits: Vec<PhysicalQubit>,
    /// Which sites count against the cap on ancillas. The others may be taken like any free qubit.
    used: Vec<bool>,
    taken: Vec<bool>,
    /// How many more may be used.
    allowance: usize,
}

impl Room {
    fn new(job: &Job, circuit: &Circuit, qubits: Vec<PhysicalQubit>, layout: &[usize]) -> Self {
        let mut taken = vec![false; qubits.len()];
        layout.iter().for_each(|&site| taken[site] = true);
        let mut used = taken.clone();
        if layout.len() < job.compact.start.len() {
            circuit.gates.iter().flat_map(Gate::qubits).for_each(|site| used[site.index()] = true);
        }
        let allowance = (layout.len() + job.spare).saturating_sub(used.iter().filter(|&&used| used).count());
        Self { qubits, used, taken, allowance }
    }

    /// A site in |0⟩ close to `leader`, or for a constant bit one with a good readout.
    fn take(&mut self, chip: &Chip, leader: Option<usize>) -> usize {
        let site_of = |qubit: PhysicalQubit| self.qubits.iter().position(|&other| other == qubit);
        let is_free = |&qubit: &PhysicalQubit| match site_of(qubit) {
            Some(site) if self.used[site] => !self.taken[site],
            _ => self.allowance > 0,
        };
        let is_used = |qubit: PhysicalQubit| site_of(qubit).is_some_and(|site| self.used[site]);
        // A shortest path to the nearest free qubit leads over used ones only.
        let distance =
            |qubit: PhysicalQubit| leader.map_or(0, |leader| chip.distance(self.qubits[leader], qubit));
        let key =
            |&qubit: &PhysicalQubit| (distance(qubit), chip.readout_error(qubit).to_bits(), !is_used(qubit));
        let qubit = chip.usable().filter(is_free).min_by_key(key).unwrap_or(PhysicalQubit(0));
        let site = site_of(qubit).unwrap_or(self.qubits.len());
        if site == self.qubits.len() {
            self.qubits.push(qubit);
            self.used.push(false);
            self.taken.push(false);
        }
        self.allowance -= usize::from(!self.used[site] && self.allowance > 0);
        (self.used[site], self.taken[site]) = (true, true);
        site
    }
}
