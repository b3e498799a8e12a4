//! OR-Library's knapsacks with several constraints. Line ends mean nothing in them, so only the count of their
//! numbers shows the layout.

use crate::base::Result;
use crate::problem::{Capacity, Kind, Knapsack, Names, ProblemData};
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::limits;
use crate::read::reader::{Fit, Reader};
use crate::read::source::Source;
use crate::read::token::integer;

pub(super) const READER: Reader =
    Reader { description: "a knapsack with several constraints", kinds: &[Kind::Knapsack], recognise, parse };

fn recognise(source: &Source) -> Fit {
    let layout = source.layout();
    // Rows of one width are edges or items, whatever their count.
    let is_uneven = layout.widths.iter().skip(2).any(|&width| width > 3);
    let has_sizes = layout.top.first().is_some_and(|row| row.width() <= 3 && integer(row.text(0)).is_some());
    let is_wanted = source.kind == Some(Kind::Knapsack);
    let outline = layout.is_numeric() && layout.header.is_none() && has_sizes;
    if is_wanted && is_uneven {
        Fit::Likely.when(outline)
    } else {
        Fit::Possible.when(outline && (is_wanted || is_uneven))
    }
}

/// One instance within the file's numbers.
struct KnapsackNumbers<'a> {
    values: &'a [f64],
    /// The weights of all items, constraint by constraint.
    weights: &'a [f64],
    capacities: &'a [f64],
}

fn size(number: f64) -> Option<usize> {
    (number.fract() == 0.0 && (1.0..=limits::VARIABLES as f64).contains(&number)).then_some(number as usize)
}

/// As in `mknap1` and `mknapcb`: `items constraints optimum`, values, weights, capacities. Some leave the optimum out.
fn items_first<'a>(numbers: &mut &'a [f64], header: usize) -> Option<KnapsackNumbers<'a>> {
    let sizes = numbers.split_off(..header)?;
    let (items, constraints) = (size(sizes[0])?, size(sizes[1])?);
    let (values, weights) = (numbers.split_off(..items)?, numbers.split_off(..items * constraints)?);
    Some(KnapsackNumbers { values, weights, capacities: numbers.split_off(..constraints)? })
}

/// As in `mknap2`: `constraints items`, values, capacities, weights, optimum.
fn constraints_first(mut numbers: &[f64]) -> Option<KnapsackNumbers<'_>> {
    let sizes = numbers.split_off(..2)?;
    let (constraints, items) = (size(sizes[0])?, size(sizes[1])?);
    let (values, capacities) = (numbers.split_off(..items)?, numbers.split_off(..constraints)?);
    let weights = numbers.split_off(..items * constraints)?;
    (numbers.len() == 1).then_some(KnapsackNumbers { values, weights, capacities })
}

/// The instances, if they account for every number. `header` is the width of the first line.
fn instances(mut numbers: &[f64], header: usize) -> Option<Vec<KnapsackNumbers<'_>>> {
    if header == 2
        && let Some(only) = constraints_first(numbers)
    {
        return Some(vec![only]);
    }
    let (count, header) =
        if header == 1 { (size(*numbers.split_off_first()?)?, 3) } else { (1, header.min(3)) };
    let found = (0..count).map(|_| items_first(&mut numbers, header)).collect::<Option<Vec<_>>>()?;
    numbers.is_empty().then_some(found)
}

fn parse(source: &Source) -> Result<Content> {
    let top = source.first_row("items constraints optimum")?;
    let mut numbers = Vec::new();
    for row in source.data() {
        for cell in row.tokens() {
            numbers.push(cell.number("a number")?);
        }
        limits::within(numbers.len(), limits::TERMS, "numbers")?;
    }
    let sign = "its numbers are not `items constraints optimum`, the values, each constraint's weights and the capacities";
    let found = instances(&numbers, top.width()).ok_or_else(|| ReadError::Truncated { sign }.at(top.line))?;
    let KnapsackNumbers { values, weights, capacities } = &found[source.choose_instance(found.len())?];
    let rows = weights.chunks(values.len()).zip(*capacities);
    let resources =
        rows.map(|(weights, &capacity)| Capacity { weights: weights.to_vec(), capacity }).collect();
    let knapsack = Knapsack::new(Names::from_one(values.len()), values.to_vec(), resources);
    Ok(Content::Defined(ProblemData::Knapsack(knapsack)))
}
