//! Fixed schedules on a line, a ring or a comb, which bring every pair together once.

use rustc_hash::FxHashMap;

use crate::circuit::{Angle, Gate, Wire};
use crate::device::route::{Region, Routing, inverted};

/// The angle of a gate on each two wires, the smaller first.
pub(crate) type PairAngles = FxHashMap<(usize, usize), Angle>;

/// The shortest run of sites that holds all wires below `bits`, and `layout` with that run reversed.
///
/// On a ring the other wires, which are all 0, are reflected too, so that the change is a symmetry of the ring.
fn run_and_reflection(layout: &[usize], bits: usize, ring: bool) -> (Vec<usize>, Vec<usize>) {
    let size = layout.len();
    let offset = |first: usize, site: usize| (site + size - first) % size;
    let length = |first: usize| layout[..bits].iter().map(|&site| offset(first, site) + 1).max().unwrap_or(0);
    let starts = layout[..bits].iter().copied();
    let first = if ring { starts.min_by_key(|&first| length(first)) } else { starts.min() }.unwrap_or(0);
    let length = length(first);
    let reflect = |&site: &usize| match offset(first, site) {
        offset if offset < length || ring => (first + length + size - 1 - offset) % size,
        _ => site,
    };
    ((first..first + length).map(|site| site % size).collect(), layout.iter().map(reflect).collect())
}

/// All couplings among n wires in n² - 1 CX at depth 4n (parity twine, arXiv 2501.14020).
///
/// One wire after the other is carried down the line by double CX gates, which leave its parity with each
/// other wire behind.
pub(crate) fn twine(couplings: &PairAngles, layout: &[usize], bits: usize, ring: bool) -> Routing {
    let (run, end) = run_and_reflection(layout, bits, ring);
    let gates = carry(couplings, &mut inverted(layout), &run, vec![Vec::new(); run.len()]);
    Routing { gates, start: layout.to_vec(), end }
}

/// The same on a comb that the wires fill. A wire on a tooth takes one CX and not two from each wire that passes, so
/// the count is about 5n²/6 on heavy-hex and 2n²/3 on a grid.
pub(crate) fn twine_on_comb(couplings: &PairAngles, layout: &[usize], comb: &Region) -> Routing {
    let spine: Vec<usize> = (0..comb.core.len() - comb.teeth).collect();
    let mut teeth = vec![Vec::new(); spine.len()];
    for tooth in spine.len()..comb.core.len() {
        // Neighbours ascend, so this is the site of the spine that wires pass for longest.
        teeth[comb.core.neighbours(tooth)[0]].push(tooth);
    }
    let mut wire_at = inverted(layout);
    let gates = carry(couplings, &mut wire_at, &spine, teeth);
    Routing { gates, start: layout.to_vec(), end: inverted(&wire_at) }
}

/// Carries each wire in turn from the start of `spine` to the last site that is still in use, where it retires.
///
/// Every site in use holds the parity of its wire with the one that retired last. `teeth` are the sites beside each of
/// the spine's.
fn carry(
    couplings: &PairAngles,
    wire_at: &mut [usize],
    spine: &[usize],
    mut teeth: Vec<Vec<usize>>,
) -> Vec<Gate> {
    let cx = |control: usize, target: usize| Gate::Cx(Wire::new(control), Wire::new(target));
    let mut gates = Vec::new();
    let (mut in_use, mut retired) = (spine, None);
    while let Some((&last, shorter)) = in_use.split_last() {
        let carried = wire_at[spine[0]];
        let coupling = |site: usize, wire: usize| {
            let angle = couplings.get(&(carried.min(wire), carried.max(wire)))?;
            Some(Gate::Rz(Wire::new(site), *angle))
        };
        for (place, &site) in in_use.iter().enumerate() {
            for &tooth in &teeth[place] {
                gates.push(cx(site, tooth));
                gates.extend(coupling(tooth, wire_at[tooth]));
            }
            if let Some(&next) = in_use.get(place + 1) {
                gates.extend([cx(next, site), cx(site, next)]);
                wire_at.swap(site, next);
                gates.extend(coupling(site, wire_at[site]));
            }
        }
        gates.extend(retired.map(|before| cx(before, last)));
        if let Some(tooth) = teeth[shorter.len()].pop() {
            gates.push(Gate::Swap(Wire::new(last), Wire::new(tooth)));
            wire_at.swap(last, tooth);
            retired = Some(tooth);
        } else {
            (in_use, retired) = (shorter, Some(last));
        }
    }
    gates
}

/// All couplings among n wires at depth 3n, by odd-even transposition (arXiv 1711.04789).
pub(crate) fn swap_network(couplings: &PairAngles, layout: &[usize], bits: usize, ring: bool) -> Routing {
    let (run, end) = run_and_reflection(layout, bits, ring);
    let mut wire_at = inverted(layout);
    let mut gates = Vec::new();
    for round in 0..run.len() {
        for pair in run[round % 2..].chunks_exact(2) {
            let (a, b) = (wire_at[pair[0]], wire_at[pair[1]]);
            let [x, y] = [pair[0], pair[1]].map(Wire::new);
            gates.extend(couplings.get(&(a.min(b), a.max(b))).map(|&angle| Gate::Zz(x, y, angle)));
            gates.push(Gate::Swap(x, y));
            wire_at.swap(pair[0], pair[1]);
        }
    }
    Routing { gates, start: layout.to_vec(), end }
}
