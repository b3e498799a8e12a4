//! A walk of swaps on all strings with a fixed number of ones, in real amplitudes.
//!
//! The bits are split into inner and outer ones. A tile has a row for each inner pattern of one weight, and a lane
//! for each of eight outer patterns. A swap of two inner bits then rotates whole rows within a tile. Each pass
//! gathers its tiles from the last pass's split, and applies all its swaps while a tile is in the cache.

use rayon::prelude::*;

use super::patterns::{patterns, spread};
use super::rotate::{CoreGroup, CoreTables};
use super::schedule::{Swap, schedule};
use super::simd::{LANES, Lane};

/// The most outer bits. Two tables have an entry for each of their patterns.
const MOST_OUTER: usize = 20;

/// About this many rows are worth handing to a thread.
const TASK_ROWS: usize = 2048;

/// The number of inner bits: wider tiles take fewer passes, and narrower ones fit a nearer cache.
pub(crate) fn inner_width(bits: usize) -> usize {
    bits.saturating_sub(6).clamp(2, (bits / 2 + 2).min(15))
}

/// The tiles whose rows have one weight.
struct Band {
    weight: usize,
    rows: Vec<u32>,
    columns: Vec<u32>,
    /// The number of its first tile, and of that tile's first row.
    first_tile: usize,
    first_row: usize,
}

impl Band {
    fn tiles(&self) -> usize {
        self.columns.len().div_ceil(LANES)
    }

    /// A tile's outer patterns, with the last repeated where they run out, and how many are true.
    fn lanes(&self, tile: usize, places: &[usize]) -> ([u64; LANES], usize) {
        let columns = &self.columns[tile * LANES..];
        let count = columns.len().min(LANES);
        (std::array::from_fn(|i| spread(columns[i.min(count - 1)].into(), places)), count)
    }
}

/// Where each amplitude is, given a string's inner and outer pattern. It is the same for every split.
struct TileLayout {
    inner: usize,
    bands: Vec<Band>,
    /// The place of an amplitude, counted along the lanes, is the sum of an entry of each.
    row_place: Vec<u32>,
    column_place: Vec<u32>,
    rows: usize,
    tiles: usize,
}

impl TileLayout {
    fn new(bits: usize, ones: usize) -> Self {
        let (inner, outer) = (inner_width(bits), bits - inner_width(bits));
        let (row_place, column_place) = (vec![0; 1 << inner], vec![0; 1 << outer]);
        let mut layout = Self { inner, bands: Vec::new(), row_place, column_place, rows: 0, tiles: 0 };
        let mut all_columns = patterns(outer);
        for (weight, rows) in patterns(inner).into_iter().enumerate() {
            let Some(columns) = ones.checked_sub(weight).and_then(|rest| all_columns.get_mut(rest)) else {
                continue;
            };
            for (rank, &row) in rows.iter().enumerate() {
                layout.row_place[row as usize] = (rank * LANES) as u32;
            }
            for (rank, &column) in columns.iter().enumerate() {
                let row = layout.rows + rank / LANES * rows.len();
                layout.column_place[column as usize] = (row * LANES + rank % LANES) as u32;
            }
            let band = Band {
                weight,
                rows,
                columns: std::mem::take(columns),
                first_tile: layout.tiles,
                first_row: layout.rows,
            };
            layout.tiles += band.tiles();
            layout.rows += band.tiles() * band.rows.len();
            layout.bands.push(band);
        }
        layout
    }

    /// The place of a string that has its inner bits lowest.
    #[inline(always)]
    fn place(&self, key: u64) -> usize {
        let row = self.row_place[key as usize & (self.row_place.len() - 1)];
        (row + self.column_place[(key >> self.inner) as usize]) as usize
    }
}

/// The state after a walk.
pub(crate) struct Sector {
    layout: TileLayout,
    /// The bits, the inner ones first.
    order: Vec<usize>,
    amplitudes: Vec<Lane>,
}

/// One tile of a [`Sector`].
pub(crate) struct Tile<'a> {
    /// Patterns of [`Sector::inner_bits`].
    pub(crate) rows: &'a [u32],
    /// The outer bits of each lane, in their true places. A lane that is left over has zero amplitudes.
    pub(crate) lanes: [u64; LANES],
    pub(crate) amplitudes: &'a [Lane],
}

impl Sector {
    /// Whether the tables suit a sector of `states` strings on this many bits.
    pub(crate) fn suits(bits: usize, states: f64) -> bool {
        let outer = bits.saturating_sub(inner_width(bits));
        outer <= MOST_OUTER && (1u64 << outer) as f64 <= states && states < f64::from(u32::MAX / 2)
    }

    /// The memory of a walk: two copies of the state, some spare lanes, and the tables.
    pub(crate) fn bytes(bits: usize, states: f64) -> f64 {
        let inner = inner_width(bits);
        let tables = ((2 * LANES * 8 + inner * inner) << inner) + (12 << (bits - inner).min(MOST_OUTER));
        16.0 * states + tables as f64
    }

    /// Applies `swaps` on `bits` to the string `start`, or returns `None` if the system has no memory for it.
    ///
    /// After each pass `goes_on` hears how many of how many are done, and can call the walk off.
    pub(crate) fn walk(
        bits: &[usize],
        start: u64,
        swaps: &[Swap],
        goes_on: &dyn Fn(usize, usize) -> bool,
    ) -> Option<Self> {
        let layout = TileLayout::new(bits.len(), bits.iter().filter(|&bit| start >> bit & 1 == 1).count());
        let (mut spare, amplitudes) = (zeros(layout.rows)?, zeros(layout.rows)?);
        let passes = schedule(swaps, layout.inner);
        let mut sector = Self { layout, order: bits.to_vec(), amplitudes };
        let place = sector.place(start);
        sector.amplitudes[place / LANES].0[place % LANES] = 1.0;
        let mut tables = CoreTables::new(sector.layout.inner);
        for (done, pass) in passes.iter().enumerate() {
            let order = sector.split_for(pass.bits, passes.get(done + 1).map_or(0, |next| next.bits));
            let among_inner = |swap: &Swap| Swap {
                from: place_of(swap.from, &order),
                to: place_of(swap.to, &order),
                ..*swap
            };
            let groups = tables.groups(&pass.swaps.iter().map(among_inner).collect::<Vec<_>>());
            sector.pass(&order, &tables, &groups, &mut spare);
            std::mem::swap(&mut sector.amplitudes, &mut spare);
            sector.order = order;
            if !goes_on(done + 1, passes.len()) {
                return None;
            }
        }
        Some(sector)
    }

    fn place(&self, string: u64) -> usize {
        self.layout
            .place(self.order.iter().enumerate().fold(0, |key, (i, bit)| key | (string >> bit & 1) << i))
    }

    /// The order of bits for a pass on the bits `own`, before one on the bits `next`.
    ///
    /// The lowest outer bits are those that the next pass takes in. It then uses up each cache line that it reads.
    fn split_for(&self, own: u64, next: u64) -> Vec<usize> {
        let (inner, outer) = self.order.split_at(self.layout.inner);
        let spare = inner.iter().filter(|&bit| own >> bit & 1 == 0);
        let chosen =
            spare.take(inner.len() - own.count_ones() as usize).fold(own, |chosen, bit| chosen | 1 << bit);
        let is_inner = |bit: &&usize| chosen >> *bit & 1 == 1;
        let mut new_outer: Vec<&usize> = self.order.iter().filter(|bit| !is_inner(bit)).collect();
        new_outer.sort_by_key(|&bit| next >> bit & 1 == 0);
        outer.iter().chain(inner).filter(is_inner).chain(new_outer).copied().collect()
    }

    /// Writes the state to `target` with its bits in `order`, and the swaps of `groups` applied.
    fn pass(&self, order: &[usize], tables: &CoreTables, groups: &[CoreGroup], mut target: &mut [Lane]) {
        let places: Vec<usize> = order.iter().map(|&bit| place_of(bit, &self.order)).collect();
        let (inner, outer) = places.split_at(self.layout.inner);
        let mut bands = Vec::new();
        for band in &self.layout.bands {
            let (own, rest) = target.split_at_mut(band.tiles() * band.rows.len());
            bands.push((band, own));
            target = rest;
        }
        bands.into_par_iter().with_max_len(1).for_each(|(band, target)| {
            let keys: Vec<u64> = band.rows.iter().map(|&row| spread(row.into(), inner)).collect();
            let row_of = |pattern: u32| (self.layout.row_place[pattern as usize] as usize / LANES) as u16;
            let blocks = tables.blocks(groups, band.weight, row_of);
            let tiles = target.par_chunks_mut(keys.len()).enumerate();
            tiles.with_min_len(TASK_ROWS.div_ceil(keys.len())).for_each(|(number, tile)| {
                let (lanes, count) = band.lanes(number, outer);
                self.gather(&keys, &lanes, tile);
                if count < LANES {
                    for row in tile.iter_mut() {
                        row.0[count..].fill(0.0);
                    }
                }
                // In the first passes the walk has not reached most tiles yet.
                if tile.iter().any(|row| *row != Lane::ZERO) {
                    tables.rotate(&blocks, tile);
                }
            });
        });
    }

    fn gather(&self, rows: &[u64], lanes: &[u64; LANES], tile: &mut [Lane]) {
        let TileLayout { inner, row_place, column_place, .. } = &self.layout;
        let halves = |key: u64| (key as usize & (row_place.len() - 1), (key >> inner) as usize);
        let (lanes, amplitudes) = (lanes.map(halves), self.amplitudes.as_slice());
        for (row, &key) in tile.iter_mut().zip(rows) {
            // A row and a lane have no bit in common, so their keys add.
            let (row_place, column_place) = (&row_place[halves(key).0..], &column_place[halves(key).1..]);
            for (amplitude, lane) in row.0.iter_mut().zip(&lanes) {
                let place = (row_place[lane.0] + column_place[lane.1]) as usize;
                *amplitude = amplitudes[place / LANES].0[place % LANES];
            }
        }
    }

    pub(crate) fn amplitude(&self, string: u64) -> f64 {
        let place = self.place(string);
        self.amplitudes[place / LANES].0[place % LANES]
    }

    pub(crate) fn inner_bits(&self) -> &[usize] {
        &self.order[..self.layout.inner]
    }

    pub(crate) fn states(&self) -> usize {
        self.layout.bands.iter().map(|band| band.rows.len() * band.columns.len()).sum()
    }

    pub(crate) fn tiles(&self) -> usize {
        self.layout.tiles
    }

    pub(crate) fn tile(&self, number: usize) -> Tile<'_> {
        let band =
            &self.layout.bands[self.layout.bands.partition_point(|band| band.first_tile <= number) - 1];
        let (number, rows) = (number - band.first_tile, band.rows.as_slice());
        let amplitudes = &self.amplitudes[band.first_row + number * rows.len()..][..rows.len()];
        Tile { rows, lanes: band.lanes(number, &self.order[self.layout.inner..]).0, amplitudes }
    }
}

fn place_of(bit: usize, order: &[usize]) -> usize {
    order.iter().position(|&other| other == bit).expect("every order holds all bits of the sector")
}

fn zeros(rows: usize) -> Option<Vec<Lane>> {
    let mut lanes = Vec::new();
    lanes.try_reserve_exact(rows).ok()?;
    lanes.par_extend(rayon::iter::repeat_n(Lane::ZERO, rows).with_min_len(TASK_ROWS));
    Some(lanes)
}
