//! The index of a string with fixed numbers of ones, in O(n³) gates for each fixed number of groups.
//!
//! The bits are taken in from the lowest. A counter for each group holds its ones so far, and a register holds the
//! index of the bits so far among all with those counts. A 1 adds the number of such strings that have a 0 in its
//! place, which is a product of binomial coefficients. The sum then tells the bit, which frees its wire.
//!
//! The number of strings has no prime factor above n. Long division by each gives the digits.

use super::Indexing;
use crate::circuit::{Gate, Wire, inverse};
use crate::problem::{ConservedSum, ProductSet};
use crate::synthesis::arithmetic::fourier::{Digit, binary};
use crate::synthesis::arithmetic::{Addend, add, bits_for};
use crate::synthesis::error::NoCircuit;
use crate::synthesis::settings::GateLevel;

/// A wider index would need rotations below the rounding of the larger ones. It admits a bisection of 42 vertices.
const MOST_INDEX_BITS: i32 = 40;
/// The counters are looked up in a table, which doubles with each of their wires.
const MOST_COUNTER_WIRES: usize = 12;

/// The groups whose bits can change.
fn open_groups(set: &ProductSet) -> impl Iterator<Item = &ConservedSum> {
    set.groups.iter().filter(|group| (1..group.bits.len()).contains(&group.ones))
}

/// Exact as long as it is below 2⁴⁰.
fn binomial(n: usize, k: usize) -> f64 {
    if k > n {
        return 0.0;
    }
    (0..k.min(n - k)).fold(1.0, |product, taken| (product * (n - taken) as f64 / (taken + 1) as f64).round())
}

fn string_count(set: &ProductSet) -> f64 {
    let choices: f64 = open_groups(set).map(|group| binomial(group.bits.len(), group.ones)).product();
    libm::ldexp(choices, set.free.len() as i32)
}

/// The counts of a group's ones never lie further apart than this many wires tell.
fn counter_width(group: &ConservedSum) -> usize {
    bits_for(group.ones.min(group.bits.len() - group.ones) as u64)
}

pub(super) fn why_not(set: &ProductSet) -> Option<NoCircuit> {
    let wires_at = |bit: usize| -> usize {
        let is_counting = |group: &&ConservedSum| group.bits[0] <= bit && Some(&bit) <= group.bits.last();
        open_groups(set).filter(is_counting).map(counter_width).sum()
    };
    let wires = open_groups(set).map(|group| wires_at(group.bits[0])).max()?;
    if string_count(set) > libm::ldexp(1.0, MOST_INDEX_BITS) {
        return Some(NoCircuit::WideIndex { most_bits: MOST_INDEX_BITS });
    }
    (wires > MOST_COUNTER_WIRES).then_some(NoCircuit::InterleavedGroups)
}

pub(super) fn indexing(set: &ProductSet, bits: usize, level: GateLevel) -> Indexing {
    let mut counters: Vec<OnesCounter> =
        open_groups(set).map(|group| OnesCounter { group, seen: 0, wires: Vec::new() }).collect();
    if counters.is_empty() {
        let wires: Vec<Wire> = set.free.iter().copied().map(Wire::new).collect();
        return Indexing { gates: Vec::new(), digits: binary(&wires) };
    }
    let mut builder =
        IndexBuilder { gates: Vec::new(), index: Vec::new(), freed: Vec::new(), width: bits, level };
    for bit in 0..bits {
        let own = counters.iter().position(|counter| counter.group.bits.contains(&bit));
        if own.is_some() || set.free.contains(&bit) {
            let free_below = set.free.partition_point(|&free| free < bit);
            builder.take_in(Wire::new(bit), &mut counters, own, free_below);
        }
    }
    let digits = builder.digits(string_count(set) as u64);
    Indexing { gates: builder.gates, digits }
}

/// The ones among the first `seen` bits of a group, modulo a power of two.
struct OnesCounter<'a> {
    group: &'a ConservedSum,
    seen: usize,
    wires: Vec<Wire>,
}

impl OnesCounter<'_> {
    /// The counts that some string has.
    fn possible(&self) -> std::ops::RangeInclusive<usize> {
        let ConservedSum { bits, ones } = self.group;
        ones.saturating_sub(bits.len() - self.seen)..=self.seen.min(*ones)
    }

    /// The wires that tell those apart.
    fn telling(&self) -> &[Wire] {
        &self.wires[..bits_for(self.possible().count() as u64 - 1)]
    }
}

struct IndexBuilder {
    gates: Vec<Gate>,
    /// The index so far, on no more wires than its largest value needs.
    index: Vec<Wire>,
    /// Wires that are 0 again.
    freed: Vec<Wire>,
    /// The wires in use, ancillas included.
    width: usize,
    level: GateLevel,
}

impl IndexBuilder {
    fn clean_wire(&mut self) -> Wire {
        self.freed.pop().unwrap_or_else(|| {
            self.width += 1;
            Wire::new(self.width - 1)
        })
    }

    /// Makes `bit` part of the index. `own` is the counter of its group, unless it is free.
    fn take_in(&mut self, bit: Wire, counters: &mut [OnesCounter], own: Option<usize>, free_below: usize) {
        if let Some(own) = own {
            self.count(bit, &mut counters[own]);
        }
        // For each value of the counters: the strings so far, and those of them in which this bit is 0.
        let telling: Vec<Wire> = counters.iter().flat_map(OnesCounter::telling).copied().collect();
        let strings = |mut value: usize, is_zero: bool| {
            let mut strings = libm::ldexp(1.0, (free_below + usize::from(own.is_none() && !is_zero)) as i32);
            for (place, counter) in counters.iter().enumerate() {
                let modulus = 1 << counter.telling().len();
                let ones = counter.possible().find(|ones| ones % modulus == value % modulus);
                let open = counter.seen - usize::from(is_zero && own == Some(place));
                strings *= ones.map_or(0.0, |ones| binomial(open, ones));
                value /= modulus;
            }
            strings
        };
        self.gates.extend(merge(&self.index, bit, &telling, |value| strings(value, true), self.level));
        let most = (0..1 << telling.len()).map(|value| strings(value, false)).fold(1.0, f64::max);
        if bits_for(most as u64 - 1) > self.index.len() {
            self.index.push(bit);
        } else {
            self.freed.push(bit);
        }

        // A group that is complete has its own number of ones in every string.
        for counter in counters.iter_mut().filter(|counter| counter.seen == counter.group.bits.len()) {
            for (place, wire) in counter.wires.drain(..).enumerate() {
                if counter.group.ones >> place & 1 == 1 {
                    self.gates.push(Gate::X(wire));
                }
                self.freed.push(wire);
            }
        }
    }

    fn count(&mut self, bit: Wire, counter: &mut OnesCounter) {
        counter.seen += 1;
        if counter.wires.len() < bits_for(counter.seen as u64).min(counter_width(counter.group)) {
            counter.wires.push(self.clean_wire());
        }
        self.gates.extend(add(&counter.wires, &Addend::table(&[bit], |one| one as f64), self.level));
    }

    /// Splits an index below `strings` into digits of prime radix. The factors of two are its lowest bits as they are.
    fn digits(&mut self, strings: u64) -> Vec<Digit> {
        let twos = strings.trailing_zeros() as usize;
        let (mut rest, mut bound) = (self.index.split_off(twos), strings >> twos);
        let mut highest_first = Vec::new();
        while bound > 1 {
            let radix = (3..=bound).find(|&factor| bound.is_multiple_of(factor)).expect("it divides itself");
            bound /= radix;
            // The last digit is the remainder. It has the largest radix, which would take the most steps.
            let wires = if bound == 1 { rest.clone() } else { self.divide(&mut rest, bound, radix) };
            highest_first.push(Digit { wires, radix: radix as usize });
        }
        binary(&self.index).into_iter().chain(highest_first.into_iter().rev()).collect()
    }

    /// Leaves the remainder in `rest`, and gives the wires of the quotient, which is below `radix`.
    fn divide(&mut self, rest: &mut Vec<Wire>, divisor: u64, radix: u64) -> Vec<Wire> {
        let mut quotient = Vec::new();
        for place in (0..bits_for(radix - 1)).rev() {
            let part = divisor << place;
            let bit =
                if rest.len() > bits_for(part - 1) { rest.remove(rest.len() - 1) } else { self.clean_wire() };
            self.gates.extend(inverse(&merge(rest, bit, &[], |_| part as f64, self.level)));
            quotient.insert(0, bit);
        }
        quotient
    }
}

/// Takes r on `register` and b on `bit` to r + b·C, with `bit` as the top wire. Where b is 0, r must be below C.
///
/// C is `amount` of the number on `controls`, and at most 2^w for w wires. Taking C from r where b is 0 gives a
/// number whose sign is the opposite of b, so the bit can serve as that sign while C is added again.
fn merge(
    register: &[Wire],
    bit: Wire,
    controls: &[Wire],
    amount: impl Fn(usize) -> f64,
    level: GateLevel,
) -> Vec<Gate> {
    if controls.is_empty() && amount(0) == libm::ldexp(1.0, register.len() as i32) {
        return Vec::new();
    }
    let where_zero = |value: usize| if value >> controls.len() == 0 { -amount(value) } else { 0.0 };
    [
        add(register, &Addend::table(&[controls, &[bit]].concat(), where_zero), level),
        vec![Gate::X(bit)],
        add(&[register, &[bit]].concat(), &Addend::table(controls, &amount), level),
    ]
    .concat()
}
