//! Compiles the command line outside the library, where it can reach only what the library exports.
//!
//! The check is that this builds. The module itself stays in the library, so that any front can call its `main`.

#[path = "../src/cli/mod.rs"]
#[expect(dead_code, unreachable_pub, unused_imports, reason = "it is only compiled here, and never run")]
mod cli;
