//! Fixed schedules on a line or a ring, which bring every pair together once.

use rustc_hash::FxHashMap;

use crate::circuit::{Angle, Gate, Wire};
use crate::device::route::{Routing, inverted};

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
    let wire_at = inverted(layout);
    let site = |place: usize| Wire::new(run[place]);
    let mut gates = Vec::new();
    for carried in 0..run.len() {
        for place in 0..run.len() - 1 - carried {
            let (a, b) = (wire_at[run[carried]], wire_at[run[carried + place + 1]]);
            gates.extend([Gate::Cx(site(place + 1), site(place)), Gate::Cx(site(place), site(place + 1))]);
            gates.extend(couplings.get(&(a.min(b), a.max(b))).map(|&angle| Gate::Rz(site(place), angle)));
        }
    }
    gates.extend((1..run.len()).rev().map(|place| Gate::Cx(site(place), site(place - 1))));
    Routing { gates, start: layout.to_vec(), end }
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
