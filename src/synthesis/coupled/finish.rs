//! The end of a circuit: bits without a wire get a qubit and their value, and all bits are measured.

use super::wired::WiredProgram;
use crate::circuit::{Circuit, Gate, PhysicalQubit, Wire};
use crate::device::route::{BeamSettings, Chip, InputStates, PlacedCircuit, RoutingTask, expand, route};

/// The copies are few and mostly between neighbours, so a narrow search does.
const COPYING_BEAM: BeamSettings = BeamSettings { width: 2, depth_weight: 0.0, variant: 0 };

/// All blocks of a program, on numbered sites.
pub(super) struct RoutedBlocks<'a> {
    pub(super) gates: Vec<Gate>,
    /// The qubit of each site.
    pub(super) qubits: Vec<PhysicalQubit>,
    /// The site of each wire at the start, and at the end.
    pub(super) start: &'a [usize],
    pub(super) end: &'a [usize],
}

pub(super) fn measured(blocks: RoutedBlocks<'_>, wired: &WiredProgram, chip: &Chip) -> PlacedCircuit {
    let (register, mut room) = (&wired.register, SpareSites::new(&blocks, wired));
    let RoutedBlocks { mut gates, start, end, .. } = blocks;
    let mut site_of_bit = vec![0; register.start.len()];
    for (&bit, &site) in wired.bits.iter().zip(end) {
        site_of_bit[bit] = site;
    }
    // Copies choose first, since they must lie near their leaders. A constant can lie anywhere.
    let mut idle: Vec<usize> = register.idle().into_iter().map(Wire::index).collect();
    idle.sort_by_key(|&bit| register.leaders[bit].is_none());
    for bit in idle {
        site_of_bit[bit] = room.take(chip, register.leaders[bit].map(|leader| site_of_bit[leader]));
    }
    let mut initial: Vec<Wire> = site_of_bit.iter().copied().map(Wire::new).collect();
    for (&bit, &site) in wired.bits.iter().zip(start) {
        initial[bit] = Wire::new(site);
    }

    let writes = register.write_idle();
    if !writes.is_empty() {
        // They are routed among the used sites alone, numbered without gaps, so that they take no further qubit.
        let used: Vec<usize> =
            (0..room.sites.len()).filter(|&site| room.sites[site].usage != SiteUsage::Unused).collect();
        let graph = chip.graph_among(&used.iter().map(|&site| room.sites[site].qubit).collect::<Vec<_>>());
        let place = |site: usize| used.partition_point(|&other| other < site);
        let writes =
            writes.iter().map(|gate| gate.map_qubits(|bit| Wire::new(place(site_of_bit[bit.index()]))));
        let layout: Vec<usize> = (0..used.len()).collect();
        let routing = route(&RoutingTask::new(used.len(), writes.collect()), &graph, &layout, COPYING_BEAM);
        for gate in expand(&routing.gates, used.len(), InputStates::Any) {
            gates.push(gate.map_qubits(|place| Wire::new(used[place.index()])));
        }
        for site in &mut site_of_bit {
            *site = used[routing.end[place(*site)]];
        }
    }
    let measured = site_of_bit.into_iter().map(Wire::new).collect();
    let qubits: Vec<PhysicalQubit> = room.sites.iter().map(|site| site.qubit).collect();
    PlacedCircuit { circuit: Circuit { qubits: qubits.len(), gates, measured }, qubits, initial }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SiteUsage {
    /// It does not count against the cap on ancillas, and is like any qubit outside the region.
    Unused,
    /// Gates have touched it, and left it in |0⟩.
    Clean,
    HoldsBit,
}

struct FinalSite {
    qubit: PhysicalQubit,
    usage: SiteUsage,
}

/// The qubits on which a bit can still be put.
struct SpareSites {
    sites: Vec<FinalSite>,
    /// How many unused qubits may still be taken.
    allowance: usize,
}

impl SpareSites {
    fn new(blocks: &RoutedBlocks<'_>, wired: &WiredProgram) -> Self {
        let mut sites: Vec<FinalSite> =
            blocks.qubits.iter().map(|&qubit| FinalSite { qubit, usage: SiteUsage::Unused }).collect();
        for site in blocks.gates.iter().flat_map(Gate::qubits) {
            sites[site.index()].usage = SiteUsage::Clean;
        }
        for &site in &blocks.end[..wired.bits.len()] {
            sites[site].usage = SiteUsage::HoldsBit;
        }
        let used = sites.iter().filter(|site| site.usage != SiteUsage::Unused).count();
        Self { sites, allowance: (wired.bits.len() + wired.spare).saturating_sub(used) }
    }

    /// A site in |0⟩ close to the site `leader`, or for a constant bit one with a good readout.
    fn take(&mut self, chip: &Chip, leader: Option<usize>) -> usize {
        let site_of = |qubit| self.sites.iter().position(|site| site.qubit == qubit);
        let usage = |qubit| site_of(qubit).map_or(SiteUsage::Unused, |site| self.sites[site].usage);
        let is_free = |&qubit: &PhysicalQubit| match usage(qubit) {
            SiteUsage::Unused => self.allowance > 0,
            usage => usage == SiteUsage::Clean,
        };
        // A shortest path to the nearest free qubit leads over used ones only.
        let distance = |qubit| leader.map_or(0, |leader| chip.distance(self.sites[leader].qubit, qubit));
        let key = |&qubit: &PhysicalQubit| {
            (distance(qubit), chip.readout_error(qubit).to_bits(), usage(qubit) == SiteUsage::Unused)
        };
        let qubit = chip.usable().filter(is_free).min_by_key(key).expect(
            "the clean sites and the allowance add up to the spare qubits, which fit the device and count every idle bit",
        );
        let site = site_of(qubit).unwrap_or(self.sites.len());
        if site == self.sites.len() {
            self.sites.push(FinalSite { qubit, usage: SiteUsage::Unused });
        }
        if self.sites[site].usage == SiteUsage::Unused {
            self.allowance -= 1;
        }
        self.sites[site].usage = SiteUsage::HoldsBit;
        site
    }
}
