//! From dated prices to the means and covariances of their returns.

use super::content::Content;
use super::date::Moment;
use super::labels::Labels;
use super::limits;
use crate::base::text::quoted;
use crate::base::{Error, Result};

struct Quote {
    /// The index of the table's row.
    row: usize,
    asset: usize,
    price: f64,
}

/// Prices in the order of a table.
#[derive(Default)]
pub(super) struct History {
    pub(super) assets: Labels,
    /// Each row's date and line.
    rows: Vec<(Moment, usize)>,
    quotes: Vec<Quote>,
}

impl History {
    pub(super) fn begin_row(&mut self, moment: Moment, line: usize) {
        self.rows.push((moment, line));
    }

    /// Adds a price to the latest row, unless it is a gap.
    pub(super) fn push(&mut self, asset: usize, price: Option<f64>) -> Result<()> {
        self.quotes.extend(price.map(|price| Quote { row: self.rows.len() - 1, asset, price }));
        limits::within(self.quotes.len().max(self.rows.len()), limits::TERMS, "prices").map(drop)
    }

    /// Each row's time. Where `01/02/2024` could be either, the reading that keeps each asset's rows in order wins.
    fn times(&self, notices: &mut Vec<String>) -> Result<Vec<f64>> {
        let read = |pick: fn(&Moment) -> Option<f64>| {
            self.rows.iter().map(|(moment, _)| pick(moment)).collect::<Option<Vec<_>>>()
        };
        let (by_day, by_month) = match (read(|moment| moment.day_first), read(|moment| moment.month_first)) {
            (Some(by_day), Some(by_month)) if by_day != by_month => (by_day, by_month),
            (Some(times), _) | (_, Some(times)) => return Ok(times),
            (None, None) => {
                let first_without = |pick: fn(&Moment) -> Option<f64>| {
                    self.rows.iter().find(|(moment, _)| pick(moment).is_none()).map_or(0, |row| row.1)
                };
                let line =
                    first_without(|moment| moment.day_first).max(first_without(|moment| moment.month_first));
                return Err(Error::input(
                    "some dates put the day first and others the month; write them as 2024-01-31",
                )
                .at_line(line));
            }
        };
        let (times, first) = match (self.is_ordered(&by_day), self.is_ordered(&by_month)) {
            (true, true) => return Ok(by_day),
            (true, false) => (by_day, "day"),
            (false, true) => (by_month, "month"),
            (false, false) => {
                let message = "the dates could have the day or the month first, and are in order neither way; write them as 2024-01-31";
                return Err(Error::input(message).at_line(self.rows[0].1));
            }
        };
        notices.push(format!("the dates were read with the {first} first, which puts them in order"));
        Ok(times)
    }

    /// Whether time only rises, or only falls, along each asset's rows.
    fn is_ordered(&self, times: &[f64]) -> bool {
        [1.0, -1.0].iter().any(|direction| {
            let mut latest = vec![f64::NEG_INFINITY; self.assets.len()];
            self.quotes.iter().all(|quote| {
                let time = direction * times[quote.row];
                std::mem::replace(&mut latest[quote.asset], time) <= time
            })
        })
    }

    /// Simple returns between the dates on which every asset has a price, with their sample covariance.
    pub(super) fn market(mut self, notices: &mut Vec<String>) -> Result<Content> {
        let assets = limits::within(self.assets.len(), limits::ASSETS, "assets")?;
        let mut times = self.times(notices)?;
        let names = std::mem::take(&mut self.assets).into_names();
        self.quotes.sort_by(|a, b| times[a.row].total_cmp(&times[b.row]).then(a.asset.cmp(&b.asset)));
        let same_slot = |a: &Quote, b: &Quote| times[a.row] == times[b.row] && a.asset == b.asset;
        if let Some(pair) = self
            .quotes
            .windows(2)
            .find(|pair| same_slot(&pair[0], &pair[1]) && pair[0].price != pair[1].price)
        {
            let (name, earlier) = (quoted(&names[pair[0].asset]), self.rows[pair[0].row].1);
            let message =
                format!("{name} has another price for this date on line {earlier}; keep one of them");
            return Err(Error::input(message).at_line(self.rows[pair[1].row].1));
        }
        self.quotes.dedup_by(|a, b| same_slot(a, b));
        let dates = self.quotes.chunk_by(|a, b| times[a.row] == times[b.row]);
        let complete: Vec<&[Quote]> = dates.filter(|date| date.len() == assets).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if complete.len() < 3 {
            return Err(Error::input(format!(
                "{} of {} dates have a price for every asset, but a covariance needs 3; add dates, or drop the assets with gaps",
                complete.len(),
                times.len()
            )));
        }
        if complete.len() < times.len() {
            notices.push(format!(
                "dates on which some price is missing were dropped: {} of {}",
                times.len() - complete.len(),
                times.len()
            ));
        }
        let returns = |asset: usize| {
            complete.windows(2).map(|pair| pair[1][asset].price / pair[0][asset].price - 1.0).collect()
        };
        let (mean, covariance) = moments((0..assets).map(returns).collect());
        Ok(Content::Market { assets: names.into(), mean, covariance })
    }
}

fn moments(mut series: Vec<Vec<f64>>) -> (Vec<f64>, Vec<Vec<f64>>) {
    let centre = |returns: &mut Vec<f64>| {
        let mean = returns.iter().sum::<f64>() / returns.len() as f64;
        returns.iter_mut().for_each(|value| *value -= mean);
        mean
    };
    let means = series.iter_mut().map(centre).collect();
    let mut covariance = vec![vec![0.0; series.len()]; series.len()];
    for (i, first) in series.iter().enumerate() {
        for (j, second) in series.iter().enumerate().skip(i) {
            let value = first.iter().zip(second).map(|(a, b)| a * b).sum::<f64>() / (first.len() - 1) as f64;
            (covariance[i][j], covariance[j][i]) = (value, value);
        }
    }
    (means, covariance)
}
