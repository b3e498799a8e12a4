//! Problem files.

#[cfg(test)]
pub(crate) mod mutate;
