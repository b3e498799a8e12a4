//! Numbers the names that a file uses.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::limits;
use super::token::integer;
use crate::base::Result;

/// Distinct names, numbered by first appearance.
///
/// The map has a random key, so that no file can make its names collide. Its order is never used.
#[derive(Default)]
pub(super) struct NameTable(HashMap<String, usize>);

/// The place in the problem of each name, by its number in a [`NameTable`].
pub(super) struct NameOrder(Vec<usize>);

impl NameOrder {
    pub(super) fn place(&self, index: usize) -> usize {
        self.0[index]
    }

    /// Puts each name's item at that name's place.
    pub(super) fn arrange<T: Clone + Default>(&self, items: Vec<T>) -> Vec<T> {
        let mut arranged = vec![T::default(); items.len()];
        for (item, &place) in items.into_iter().zip(&self.0) {
            arranged[place] = item;
        }
        arranged
    }
}

/// `12.0`, as a spreadsheet or NumPy writes an id, is `12`.
pub(super) fn plain(name: &str) -> &str {
    let whole = name.strip_suffix(".0").or_else(|| name.strip_suffix(",0"));
    whole.filter(|whole| whole.parse::<i64>().is_ok()).unwrap_or(name)
}

/// Whether `name` is a tuple of two, such as `(0, 1)`.
pub(super) fn is_pair(name: &str) -> bool {
    name.starts_with('(') && name.ends_with(')') && name.matches(',').count() == 1
}

impl NameTable {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn get(&self, name: &str) -> Option<usize> {
        self.0.get(plain(name)).copied()
    }

    /// The number of `name`, which is the next one if the name is new.
    pub(super) fn index(&mut self, name: &str) -> Result<usize> {
        if let Some(index) = self.get(name) {
            return Ok(index);
        }
        let index = limits::within(self.len() + 1, limits::VARIABLES, "names")? - 1;
        self.0.insert(plain(name).into(), index);
        Ok(index)
    }

    /// By ascending id if all names are integers, else by first appearance.
    pub(super) fn order(&self) -> NameOrder {
        let id = |name: &str| name.parse::<i128>().ok().or_else(|| integer(name).map(i128::from));
        let ids: Option<Vec<_>> = self.0.iter().map(|(name, &index)| Some((id(name)?, index))).collect();
        let mut places: Vec<usize> = (0..self.len()).collect();
        if let Some(mut ids) = ids {
            ids.sort_unstable();
            for (place, (_, index)) in ids.into_iter().enumerate() {
                places[index] = place;
            }
        }
        NameOrder(places)
    }

    /// Two names that are likely to mean the same.
    pub(super) fn similar_names(&self) -> Option<[&str; 2]> {
        self.similar_words().or_else(|| self.equal_numbers())
    }

    /// A whole number and another spelling of it, such as `1` and `1E+00`.
    fn equal_numbers(&self) -> Option<[&str; 2]> {
        let mut pairs = Vec::new();
        for name in self.0.keys().filter(|name| name.parse::<i64>().is_err()) {
            if let Ok(number) = name.nfkc().collect::<String>().parse::<f64>()
                && let Some((usual, _)) = self.0.get_key_value(&number.to_string())
                && usual != name
            {
                pairs.push([usual.as_str(), name.as_str()]);
            }
        }
        pairs.into_iter().min()
    }

    /// The first two names of several letters that differ only in case, in width or in a final full stop.
    fn similar_words(&self) -> Option<[&str; 2]> {
        let words = self.0.keys().filter(|name| name.chars().filter(|c| c.is_alphabetic()).count() > 1);
        let mut folded: Vec<_> = words
            .map(|name| (name.trim_end_matches('.').nfkc().collect::<String>().to_lowercase(), name.as_str()))
            .collect();
        folded.sort_unstable();
        folded.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1])
    }

    /// The names by first appearance.
    pub(super) fn names(&self) -> Vec<&str> {
        let mut names = vec![""; self.len()];
        for (name, &index) in &self.0 {
            names[index] = name;
        }
        names
    }

    /// Whether some name is a pair, such as `(0, 1)`.
    pub(super) fn has_pair(&self) -> bool {
        self.0.keys().any(|name| is_pair(name))
    }

    /// As [`NameTable::names`], without copying them.
    pub(super) fn into_names(self) -> Vec<String> {
        let mut names = vec![String::new(); self.len()];
        for (name, index) in self.0 {
            names[index] = name;
        }
        names
    }
}
