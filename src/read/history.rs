//! From dated prices to the means and covariances of their returns.

use super::content::Content;
use super::date::Moment;
use super::error::ReadError;
use super::limits;
use super::name_table::NameTable;
use super::notice::ReadNotice;
use super::source::Source;
use crate::base::Result;
use crate::base::text::quoted;

/// Three dates give two returns, which are the fewest that have a sample covariance.
pub(super) const LEAST_DATES: usize = 3;

struct PriceQuote {
    /// The index of the table's row.
    row: usize,
    asset: usize,
    price: f64,
}

struct DatedRow {
    moment: Moment,
    line: usize,
}

/// Prices in the order of a table.
#[derive(Default)]
pub(super) struct History {
    pub(super) assets: NameTable,
    rows: Vec<DatedRow>,
    quotes: Vec<PriceQuote>,
}

impl History {
    pub(super) fn begin_row(&mut self, moment: Moment, line: usize) {
        self.rows.push(DatedRow { moment, line });
    }

    /// Adds a price to the latest row, unless it is a gap.
    pub(super) fn push(&mut self, asset: usize, price: Option<f64>) -> Result<()> {
        self.quotes.extend(price.map(|price| PriceQuote { row: self.rows.len() - 1, asset, price }));
        limits::within(self.quotes.len().max(self.rows.len()), limits::TERMS, "prices").map(drop)
    }

    /// Each row's time. Where `01/02/2024` could be either, the reading that keeps each asset's rows in order wins.
    fn times(&self, source: &Source) -> Result<Vec<f64>> {
        let read = |pick: fn(&Moment) -> Option<f64>| {
            self.rows.iter().map(|row| pick(&row.moment)).collect::<Option<Vec<_>>>()
        };
        let (by_day, by_month) = match (read(|moment| moment.day_first), read(|moment| moment.month_first)) {
            (Some(by_day), Some(by_month)) if by_day != by_month => (by_day, by_month),
            (Some(times), _) | (_, Some(times)) => return Ok(times),
            (None, None) => {
                let first_without = |pick: fn(&Moment) -> Option<f64>| {
                    self.rows.iter().find(|row| pick(&row.moment).is_none()).map_or(0, |row| row.line)
                };
                let line =
                    first_without(|moment| moment.day_first).max(first_without(|moment| moment.month_first));
                return Err(ReadError::MixedDates.at(line));
            }
        };
        let (times, first) = match (self.is_ordered(&by_day), self.is_ordered(&by_month)) {
            (true, true) => return Ok(by_day),
            (true, false) => (by_day, "day"),
            (false, true) => (by_month, "month"),
            (false, false) => return Err(ReadError::AmbiguousDates.at(self.rows[0].line)),
        };
        source.note(ReadNotice::DateOrder { first });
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
    pub(super) fn market(mut self, source: &Source) -> Result<Content> {
        let assets = limits::within(self.assets.len(), limits::ASSETS, "assets")?;
        let mut times = self.times(source)?;
        let names = std::mem::take(&mut self.assets).into_names();
        self.quotes.sort_by(|a, b| times[a.row].total_cmp(&times[b.row]).then(a.asset.cmp(&b.asset)));
        let same_slot = |a: &PriceQuote, b: &PriceQuote| times[a.row] == times[b.row] && a.asset == b.asset;
        if let Some(pair) = self
            .quotes
            .windows(2)
            .find(|pair| same_slot(&pair[0], &pair[1]) && pair[0].price != pair[1].price)
        {
            let [earlier, later] = [0, 1].map(|quote| self.rows[pair[quote].row].line);
            let subject = quoted(&names[pair[0].asset]);
            return Err(ReadError::Conflict {
                subject,
                value: "price for this date",
                earlier: Some(earlier),
            }
            .at(later));
        }
        self.quotes.dedup_by(|a, b| same_slot(a, b));
        let dates = self.quotes.chunk_by(|a, b| times[a.row] == times[b.row]);
        let complete: Vec<&[PriceQuote]> = dates.filter(|date| date.len() == assets).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if complete.len() < LEAST_DATES {
            return Err(ReadError::TooFewDates { complete: complete.len(), all: times.len() }.into());
        }
        if complete.len() < times.len() {
            source.note(ReadNotice::DroppedDates { dropped: times.len() - complete.len(), all: times.len() });
        }
        let returns = |asset: usize| {
            complete.windows(2).map(|pair| pair[1][asset].price / pair[0][asset].price - 1.0).collect()
        };
        let (mean, covariance) = moments((0..assets).map(returns).collect());
        Ok(Content::Market { assets: names.into(), mean, covariance })
    }
}

/// The mean of each series, and their sample covariance.
fn moments(mut series: Vec<Vec<f64>>) -> (Vec<f64>, Vec<Vec<f64>>) {
    let mut means = Vec::new();
    for returns in &mut series {
        let mean = returns.iter().sum::<f64>() / returns.len() as f64;
        for value in returns {
            *value -= mean;
        }
        means.push(mean);
    }
    let mut covariance = vec![vec![0.0; series.len()]; series.len()];
    for (i, first) in series.iter().enumerate() {
        for (j, second) in series.iter().enumerate().skip(i) {
            let value = first.iter().zip(second).map(|(a, b)| a * b).sum::<f64>() / (first.len() - 1) as f64;
            (covariance[i][j], covariance[j][i]) = (value, value);
        }
    }
    (means, covariance)
}
