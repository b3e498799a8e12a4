//! Gates that a search has found before.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::circuit::Gate;

/// A memo stops growing here, at about a megabyte for small circuits. The keys that recur most come early.
const MOST_ENTRIES: usize = 128;

/// `None` if the search failed.
type FoundGates = Option<Arc<[Gate]>>;

/// The results of one search. A key must hold all that the result depends on, so that it is the same whether it was
/// remembered or not.
#[derive(Debug, Default)]
pub(crate) struct GateMemo(Mutex<FxHashMap<Vec<u64>, FoundGates>>);

impl GateMemo {
    pub(crate) fn get(&self, key: Vec<u64>, search: impl FnOnce() -> Option<Vec<Gate>>) -> FoundGates {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = entries().get(&key) {
            return known.clone();
        }
        let found: FoundGates = search().map(Arc::from);
        let mut entries = entries();
        if entries.len() < MOST_ENTRIES {
            entries.insert(key, found.clone());
        }
        found
    }
}
