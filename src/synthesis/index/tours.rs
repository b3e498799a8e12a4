//! The index of a permutation: its Lehmer code, in k(k - 1)/2 comparisons for k segments.
//!
//! The digit of segment s counts the lower segments that hold a smaller value. It has the radix s + 1.

use super::Indexing;
use crate::circuit::{Gate, Wire};
use crate::synthesis::arithmetic::fourier::{Digit, binary};
use crate::synthesis::arithmetic::{Addend, add, bits_for};
use crate::synthesis::settings::GateLevel;

pub(super) fn indexing(segments: &[Vec<usize>], bits: usize, level: GateLevel) -> Indexing {
    let (mut gates, mut digits, sign) = (Vec::new(), Vec::new(), Wire::new(bits));
    for top in (1..segments.len()).rev() {
        // The segments up to `top` hold the numbers up to `top`, so the last is its own digit. The others close the
        // gap that it leaves.
        let wires = |segment: usize| -> Vec<Wire> {
            segments[segment][..bits_for(top as u64)].iter().copied().map(Wire::new).collect()
        };
        let digit = wires(top);
        for lower in (0..top).map(wires) {
            let signed = [&lower[..], &[sign]].concat();
            gates.extend(lowered_if_above(&signed, &digit, level));
        }
        // A factor of two in the radix is a binary digit, which has a much smaller transform.
        let twos = (top + 1).trailing_zeros() as usize;
        let (mut parts, radix) = (binary(&digit[..twos]), (top + 1) >> twos);
        if radix > 1 {
            parts.push(Digit { wires: digit[twos..].to_vec(), radix });
        }
        digits.splice(0..0, parts);
    }
    Indexing { gates, digits }
}

/// Takes 1 from the number on `signed` if it is above the one on `limit`, which it never equals. The top wire of
/// `signed` is clean before and after: the difference keeps its sign when it goes from 1 to 0.
fn lowered_if_above(signed: &[Wire], limit: &[Wire], level: GateLevel) -> Vec<Gate> {
    let (value, sign) = signed.split_at(limit.len());
    [
        add(signed, &Addend::table(limit, |limit| -(limit as f64)), level),
        add(value, &Addend::table(sign, |is_below| is_below as f64 - 1.0), level),
        add(signed, &Addend::table(limit, |limit| limit as f64), level),
    ]
    .concat()
}
