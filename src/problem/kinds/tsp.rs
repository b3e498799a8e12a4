//! The travelling salesperson: the shortest closed tour, symmetric or not.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Answer, Domain, Formulation, IntegerRange, Names, Products, Sense};
use crate::base::Result;
use crate::problem::Bits;
use crate::problem::domain::{is_permutation, read_segments, segment_width, write_segments};
use crate::problem::error::ProblemError;
use crate::problem::names::check_number;

/// Above the largest instance of TSPLIB.
const MAX_CITIES: usize = 100_000;

/// The first city is fixed. Each later position is a segment of bits, whose value v is city v + 1.
#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tsp {
    pub(crate) cities: Names,
    /// The full matrix, with a row for each city left. The diagonal is ignored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) distances: Option<Vec<Vec<f64>>>,
    /// The place of each city. Beside `distances` it serves only for drawing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) coordinates: Option<Vec<[f64; 2]>>,
    /// How coordinates give distances.
    #[serde(default)]
    pub(crate) metric: Metric,
}

/// The plain Euclidean distance, and those of TSPLIB under its names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "TSPLIB defines them, and docs here would change the report's schema")]
pub enum Metric {
    #[default]
    Euclidean,
    Euc2d,
    Ceil2d,
    Man2d,
    Max2d,
    Att,
    Geo,
}

impl Metric {
    pub(crate) fn distance(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let (dx, dy) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs());
        let square = dx * dx + dy * dy;
        match self {
            Self::Euclidean => square.sqrt(),
            Self::Euc2d => (square.sqrt() + 0.5).floor(),
            Self::Ceil2d => square.sqrt().ceil(),
            Self::Man2d => (dx + dy + 0.5).floor(),
            Self::Max2d => (dx.max(dy) + 0.5).floor(),
            Self::Att => (square / 10.0).sqrt().ceil(),
            Self::Geo => geographic(a, b),
        }
    }
}

/// TSPLIB's distance in kilometres between latitudes and longitudes written as degrees.minutes.
#[expect(clippy::approx_constant, reason = "TSPLIB defines its distances with this value of pi")]
fn geographic(a: [f64; 2], b: [f64; 2]) -> f64 {
    let radians = |angle: f64| 3.141592 * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let (a, b) = (a.map(radians), b.map(radians));
    let [q1, q2, q3] = [a[1] - b[1], a[0] - b[0], a[0] + b[0]].map(libm::cos);
    let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    (6378.388 * libm::acos(cosine.clamp(-1.0, 1.0)) + 1.0).floor()
}

impl Tsp {
    pub(crate) fn from_distances(cities: Names, distances: Vec<Vec<f64>>) -> Self {
        Self { cities, distances: Some(distances), coordinates: None, metric: Metric::default() }
    }

    pub(crate) fn from_coordinates(cities: Names, places: Vec<[f64; 2]>, metric: Metric) -> Self {
        Self { cities, distances: None, coordinates: Some(places), metric }
    }

    /// The length of the leg between two cities, by index.
    pub(crate) fn distance(&self, from: usize, to: usize) -> f64 {
        match (&self.distances, &self.coordinates) {
            _ if from == to => 0.0,
            (Some(rows), _) => rows[from][to],
            (None, Some(places)) => self.metric.distance(places[from], places[to]),
            (None, None) => 0.0,
        }
    }

    /// The city at each position, from city 0. In an infeasible string some may not exist.
    pub(crate) fn tour(&self, x: &[bool]) -> Vec<usize> {
        let later = read_segments(x, self.cities.len() - 1).into_iter().map(|value| value + 1);
        [0].into_iter().chain(later).collect()
    }

    /// The bits of a closed tour, which may begin at any city.
    pub(crate) fn encode(tour: &[usize]) -> Bits {
        let home = tour.iter().position(|&city| city == 0).unwrap_or(0);
        let later = tour[home + 1..].iter().chain(&tour[..home]);
        write_segments(&later.map(|city| city - 1).collect::<Vec<_>>())
    }

    /// Reads the cities in order, by name or else by their number from 1. The first may be repeated last.
    pub(in crate::problem) fn parse_tour(&self, text: &str, mut words: Vec<String>) -> Result<Bits> {
        let n = self.cities.len();
        if words.len() == n + 1 && words.first() == words.last() {
            words.pop();
        }
        if words.len() != n {
            return Err(ProblemError::NotATour { text: text.into(), cities: n, bits: self.bits() }.into());
        }
        let names: FxHashMap<String, usize> = (0..n).map(|city| (self.cities.name(city), city)).collect();
        let named = words.iter().map(|word| names.get(word).copied().ok_or(word));
        let numbered =
            words.iter().map(|word| word.parse::<usize>().ok()?.checked_sub(1).filter(|&city| city < n));
        let tour: Vec<usize> = match named.collect() {
            Ok(tour) => tour,
            Err(word) => numbered
                .collect::<Option<_>>()
                .ok_or_else(|| ProblemError::UnknownCity { name: word.to_string() })?,
        };
        if !is_permutation(&tour) {
            return Err(ProblemError::RepeatedCity { text: text.into() }.into());
        }
        Ok(Self::encode(&tour))
    }
}

impl Formulation for Tsp {
    fn check(&self) -> Result<()> {
        self.cities.check("cities")?;
        let n = self.cities.len();
        if !(3..=MAX_CITIES).contains(&n) {
            return Err(ProblemError::CitiesOutOfRange { cities: n, limit: MAX_CITIES }.into());
        }
        if let Some(rows) = &self.distances {
            self.cities.check_table("the distance matrix", rows)?;
        }
        match &self.coordinates {
            None if self.distances.is_none() => return Err(ProblemError::NoDistances.into()),
            Some(places) if places.len() != n => {
                return Err(ProblemError::UnplacedCities { places: places.len(), cities: n }.into());
            }
            _ => {}
        }
        for &at in self.coordinates.iter().flatten().flatten() {
            check_number(at, || "a coordinate".into())?;
        }
        Ok(())
    }

    fn names(&self) -> &Names {
        &self.cities
    }

    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn terms(&self) -> usize {
        let n = self.cities.len();
        let symmetric = |rows: &Vec<Vec<f64>>| (0..n).all(|a| (0..a).all(|b| rows[a][b] == rows[b][a]));
        n * (n - 1) / if self.distances.as_ref().is_none_or(symmetric) { 2 } else { 1 }
    }

    fn bits(&self) -> usize {
        let positions = self.cities.len() - 1;
        positions * segment_width(positions)
    }

    /// Legs to a city that does not exist count nothing.
    fn objective(&self, x: &[bool]) -> f64 {
        let (tour, n) = (self.tour(x), self.cities.len());
        let legs = (0..n).map(|i| (tour[i], tour[(i + 1) % n]));
        legs.filter(|&(from, to)| from < n && to < n).map(|(from, to)| self.distance(from, to)).sum()
    }

    /// That would take n³ products, so tours have their own gains and polynomial, in `problem::tour`.
    fn expand(&self, _: &mut Products) {}

    fn domain(&self) -> Domain {
        Domain::Tours { positions: self.cities.len() - 1 }
    }

    fn range(&self, _city: usize) -> IntegerRange {
        IntegerRange(0, self.cities.len() as i64 - 1)
    }

    fn values(&self, x: &[bool]) -> Vec<i64> {
        let mut places = vec![-1; self.cities.len()];
        for (place, city) in self.tour(x).into_iter().enumerate() {
            if let Some(slot) = places.get_mut(city) {
                *slot = place as i64;
            }
        }
        places
    }

    fn encode_values(&self, places: &[i64]) -> Result<Bits> {
        if !is_permutation(&places.iter().map(|&place| place as usize).collect::<Vec<_>>()) {
            return Err(ProblemError::SharedPlace.into());
        }
        let mut tour: Vec<usize> = (0..places.len()).collect();
        tour.sort_by_key(|&city| places[city]);
        Ok(Self::encode(&tour))
    }

    fn answer(&self, x: &[bool]) -> Answer {
        let name = |city| if city < self.cities.len() { self.cities.name(city) } else { "?".into() };
        Answer::Tour(self.tour(x).into_iter().map(name).collect())
    }
}
