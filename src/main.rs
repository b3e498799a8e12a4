//! The `cbqoa-compile` command.

#[global_allocator]
static ALLOCATOR: cbqoa::cli::Allocator = cbqoa::cli::Allocator;

fn main() -> std::process::ExitCode {
    cbqoa::cli::main()
}
