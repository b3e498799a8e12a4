//! The ansatz on a classical computer.
