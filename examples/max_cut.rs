//! A problem in, a circuit out: `cargo run --example max_cut`.

use cbqoa::{Options, Problem, compile};

fn main() -> cbqoa::Result<()> {
    let edges = [
        (0, 1, 0.9),
        (0, 3, 0.3),
        (0, 4, 0.7),
        (1, 2, 0.8),
        (1, 5, 0.4),
        (2, 3, 0.6),
        (3, 4, 1.0),
        (4, 5, 0.5),
    ];
    let problem = Problem::max_cut(6, edges)?;

    let mut options = Options::default();
    options.start = Some("110010".parse()?);
    options.target = "ibm_kingston".parse()?;
    let compiled = compile(&problem, &options)?;

    eprint!("{}", compiled.summary());
    print!("{}", compiled.qasm()?);
    Ok(())
}
