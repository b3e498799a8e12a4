//! Basis states.

/// One bit per wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct BasisState([u64; 4]);

impl BasisState {
    pub(super) const WIRES: usize = 256;

    pub(super) fn from_index(index: usize) -> Self {
        Self([index as u64, 0, 0, 0])
    }

    /// The place in a plain vector.
    pub(super) fn index(self) -> usize {
        self.0[0] as usize
    }

    pub(super) fn get(&self, wire: usize) -> bool {
        self.0[wire / 64] >> (wire % 64) & 1 == 1
    }

    pub(super) fn with(mut self, wire: usize, value: bool) -> Self {
        self.0[wire / 64] = self.0[wire / 64] & !(1 << (wire % 64)) | u64::from(value) << (wire % 64);
        self
    }
}
