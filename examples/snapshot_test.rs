//! Keeping a circuit in your own snapshot test: `cargo test --example snapshot_test`.
//!
//! The QASM holds no time stamp, path or version, and does not depend on threads or vector instructions.

use cbqoa::{Options, ReadOptions, compile, read};

fn circuit() -> cbqoa::Result<String> {
    let problem = read(b"3 2\n1 2 1.5\n2 3 -0.5\n", &ReadOptions::default())?.problem;

    // With the seed and all four parameters fixed, a better tuner in a later release cannot change the angles.
    let mut options = Options::default();
    options.start = Some("100".parse()?);
    (options.t, options.theta) = (Some(0.5), Some(1.0));
    (options.beta, options.gamma) = (Some(vec![1.5]), Some(vec![0.25]));
    options.target = "logical".parse()?;
    compile(&problem, &options)?.qasm()
}

fn main() -> cbqoa::Result<()> {
    print!("{}", circuit()?);
    Ok(())
}

#[test]
fn the_circuit_is_unchanged() {
    insta::with_settings!({snapshot_path => "../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("example_path", circuit().unwrap());
    });
}
