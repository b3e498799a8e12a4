//! The cost polynomial of a tour, on some of its positions.
//!
//! With k cities in play a segment only holds values below k, and no two segments are equal. The polynomial
//! is free everywhere else, and that freedom removes most of its terms.

use super::domain::segment_width;
use super::error::ProblemError;
use super::fold::MAX_EXPANSION;
use super::kinds::Tsp;
use super::{Polynomial, Window};
use crate::base::Result;

/// Spending the freedom of the diagonal takes k⁴ operations, so it is left to circuits that can be run.
const MOST_THINNED: usize = 32;
/// The equations hold products of small powers of 1/2, so a smaller pivot is rounding error.
const LEAST_PIVOT: f64 = 1e-9;

/// Turns a function on the values below k into coefficients of the bit products with masks below k.
/// Subsets of such a mask lie below k too, so no other product is needed.
fn moebius(values: &mut [f64]) {
    for bit in 0..segment_width(values.len()) {
        for mask in (0..values.len()).filter(|mask| mask >> bit & 1 == 1) {
            values[mask] -= values[mask ^ 1 << bit];
        }
    }
}

/// Turns a function on the values below k into coefficients of the Z products with masks below k.
fn z_spectrum(values: &mut [f64]) {
    moebius(values);
    for bit in 0..segment_width(values.len()) {
        for mask in (0..values.len()).filter(|mask| mask >> bit & 1 == 1) {
            values[mask ^ 1 << bit] += values[mask] / 2.0;
            values[mask] /= -2.0;
        }
    }
}

/// Applies `transform` to the rows and to the columns of a square table.
fn on_both_axes(mut table: Vec<Vec<f64>>, transform: fn(&mut [f64])) -> Vec<Vec<f64>> {
    for _ in 0..2 {
        for row in &mut table {
            transform(row);
        }
        table = (0..table.len()).map(|column| table.iter().map(|row| row[column]).collect()).collect();
    }
    table
}

/// The distances from each city to itself, which no tour uses, that cancel the most costly Z products.
fn thinning_diagonal(distances: &[Vec<f64>]) -> Vec<f64> {
    let k = distances.len();
    let spectrum = on_both_axes(distances.to_vec(), z_spectrum);
    let indicator = |city: usize| {
        let mut values: Vec<f64> = (0..k).map(|value| f64::from(value == city)).collect();
        z_spectrum(&mut values);
        values
    };
    let indicators: Vec<Vec<f64>> = (0..k).map(indicator).collect();
    let mut targets: Vec<(usize, usize)> = (1..k).flat_map(|a| (a..k).map(move |b| (a, b))).collect();
    // In a symmetric table an entry off the diagonal stands for two products.
    targets.sort_by_key(|&(a, b)| std::cmp::Reverse((a != b, a.count_ones() + b.count_ones())));

    // Gauss-Jordan elimination, which passes over each equation that the earlier ones decide.
    let mut solved: Vec<(usize, Vec<f64>)> = Vec::new();
    let eliminate = |row: &mut [f64], pivot: usize, by: &[f64]| {
        let factor = row[pivot];
        for (entry, by) in row.iter_mut().zip(by) {
            *entry -= factor * by;
        }
    };
    for (a, b) in targets {
        let mut row: Vec<f64> = indicators.iter().map(|z| z[a] * z[b]).chain([-spectrum[a][b]]).collect();
        for (pivot, by) in &solved {
            eliminate(&mut row, *pivot, by);
        }
        let pivot = (0..k).max_by(|&i, &j| row[i].abs().total_cmp(&row[j].abs())).unwrap_or(0);
        let size = row[pivot];
        if size.abs() > LEAST_PIVOT {
            for entry in &mut row {
                *entry /= size;
            }
            for (_, earlier) in &mut solved {
                eliminate(earlier, pivot, &row);
            }
            solved.push((pivot, row));
        }
    }
    let mut diagonal = vec![0.0; k];
    for (pivot, row) in solved {
        diagonal[pivot] = row[k];
    }
    diagonal
}

/// The coefficients of the leg between two neighbouring segments, by their two masks.
fn leg_table(tsp: &Tsp, cities: &[usize]) -> Vec<Vec<f64>> {
    let row = |&from: &usize| cities.iter().map(|&to| tsp.distance(from, to)).collect();
    let mut distances: Vec<Vec<f64>> = cities.iter().map(row).collect();
    if cities.len() <= MOST_THINNED {
        for (i, value) in thinning_diagonal(&distances).into_iter().enumerate() {
            distances[i][i] = value;
        }
    }
    on_both_axes(distances, moebius)
}

/// The length of `tour` as a polynomial in the window's segments.
pub(super) fn cost(tsp: &Tsp, tour: &[usize], window: &Window) -> Result<Polynomial> {
    let (k, width) = (window.positions.len(), segment_width(window.positions.len()));
    let per_segment: f64 = (0..k).map(|mask| f64::from(1u32 << mask.count_ones())).sum();
    let adjacent = window.positions.windows(2).filter(|pair| pair[0] + 1 == pair[1]).count();
    let size = per_segment * (adjacent as f64 * per_segment + k as f64);
    if size > MAX_EXPANSION {
        let what = format!("a tour with {k} open positions");
        return Err(ProblemError::TooManyTerms { what, terms: size }.into());
    }
    let bits = |segment: usize, mask: usize| {
        (0..width).filter(move |bit| mask >> bit & 1 == 1).map(move |bit| segment * width + bit)
    };
    let one_sided = |segment: usize, length: &dyn Fn(usize) -> f64| -> Vec<(Vec<usize>, f64)> {
        let mut values: Vec<f64> = window.cities.iter().map(|&city| length(city)).collect();
        moebius(&mut values);
        values.into_iter().enumerate().map(|(mask, value)| (bits(segment, mask).collect(), value)).collect()
    };
    let table = if adjacent > 0 { leg_table(tsp, &window.cities) } else { Vec::new() };
    let mut terms = Vec::new();
    for (here, &from) in tour.iter().enumerate() {
        let next = (here + 1) % tour.len();
        match [here, next].map(|position| window.positions.binary_search(&position).ok()) {
            [None, None] => terms.push((Vec::new(), tsp.distance(from, tour[next]))),
            [Some(p), None] => terms.extend(one_sided(p, &|city| tsp.distance(city, tour[next]))),
            [None, Some(q)] => terms.extend(one_sided(q, &|city| tsp.distance(from, city))),
            [Some(p), Some(q)] => {
                for (a, row) in table.iter().enumerate() {
                    let product =
                        |(b, &value): (usize, &f64)| (bits(p, a).chain(bits(q, b)).collect(), value);
                    terms.extend(row.iter().enumerate().map(product));
                }
            }
        }
    }
    Ok(Polynomial::new(terms))
}
