//! How the pipeline chooses a circuit, and how good its choices are.
