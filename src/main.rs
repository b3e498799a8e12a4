//! The `cbqoa-compile` command.

fn main() -> std::process::ExitCode {
    cbqoa::cli::main()
}
