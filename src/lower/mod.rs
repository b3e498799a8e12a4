//! From an ansatz to gates.
