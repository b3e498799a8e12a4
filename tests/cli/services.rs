//! The service commands, against mock services on loopback. No test reaches any other host.

mod faults;
mod guards;
mod library;
mod mock;
mod money;
mod round_trip;
mod rounds;
mod tls;
mod waiting;

use std::fs;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use serde_json::Value;

use crate::support::{Outcome, Sandbox};
use mock::{Mock, ibm, ionq};

/// Weighted clauses on five variables, with one optimum that no reversal or complement of the bits keeps.
const CLAUSES: [(u32, &[i32]); 8] = [
    (5, &[1]),
    (4, &[2, -1]),
    (3, &[-3]),
    (6, &[3, 4]),
    (2, &[-5, -4]),
    (1, &[5, -2]),
    (7, &[-2, -3]),
    (2, &[-5]),
];

/// The options that fix the circuit, whatever the compiler would choose by itself.
const ANSATZ: &str =
    "formula.wcnf --start 10011 --prune 0 --t 0.9 --theta 0.3 --beta=2.1 --gamma=0.4 --ancillas 2 --quiet";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Vendor {
    Ibm,
    Ionq,
}

const VENDORS: [Vendor; 2] = [Vendor::Ibm, Vendor::Ionq];

impl Vendor {
    /// A paid job on this service.
    fn submit(self) -> &'static str {
        match self {
            Self::Ibm => "submit ibm.json ibm.qasm --shots 1233 --job job.json --yes",
            Self::Ionq => {
                "submit ionq.json native.json --backend qpu.forte-1 --shots 1233 --job job.json --yes"
            }
        }
    }
}

/// A user with a folder, keys, and services of their own.
pub(crate) struct Lab {
    pub(crate) sandbox: Sandbox,
    mock: Mock,
    /// Variables to set after the usual ones. An empty value is as good as none.
    variables: Vec<(&'static str, String)>,
}

impl Lab {
    pub(crate) fn empty() -> Self {
        Self { sandbox: Sandbox::new(), mock: Mock::start(), variables: Vec::new() }
    }

    /// With the formula compiled for both services.
    fn new() -> Self {
        static FILES: OnceLock<[(&str, String); 7]> = OnceLock::new();
        let files = FILES.get_or_init(|| {
            let lab = Self::empty();
            let line = |(weight, literals): (u32, &[i32])| {
                format!(
                    "{weight} {}0\n",
                    literals.iter().map(|literal| format!("{literal} ")).collect::<String>()
                )
            };
            lab.sandbox.write("formula.wcnf", format!("p wcnf 5 8 100\n{}", CLAUSES.map(line).concat()));
            lab.ok("backends --backend ibm_ladder --save ladder.json");
            lab.ok(&format!("{ANSATZ} --target ladder.json --qasm ibm.qasm --report ibm.json"));
            lab.ok(&format!(
                "{ANSATZ} --target ionq --qasm ionq.qasm --ionq-json native.json --report ionq.json"
            ));
            ["formula.wcnf", "ladder.json", "ibm.qasm", "ibm.json", "ionq.qasm", "native.json", "ionq.json"]
                .map(|name| (name, lab.sandbox.read(name)))
        });
        let lab = Self::empty();
        for (name, text) in files {
            lab.sandbox.write(name, text);
        }
        lab
    }

    fn set(&mut self, name: &'static str, value: &str) {
        self.variables.push((name, value.into()));
    }

    /// The keys, and every address that a client reads, set to this lab's server.
    pub(crate) fn variables(&self) -> Vec<(&'static str, String)> {
        let url = &self.mock.url;
        let usual = [
            ("CBQOA_IBM_API_URL", format!("{url}/api/v1")),
            ("IAM_URL", url.clone()),
            ("IONQ_API_URL", format!("{url}/v0.4")),
            ("QISKIT_IBM_TOKEN", ibm::KEY.into()),
            ("QISKIT_IBM_INSTANCE", ibm::CRN.into()),
            ("IONQ_API_KEY", ionq::KEY.into()),
            ("CBQOA_RETRY_DELAY", "0.001".into()),
        ];
        [&usual[..], &self.variables].concat()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = self.sandbox.command(line);
        command.envs(self.variables());
        command
    }

    fn spawn(&self, line: &str) -> Child {
        self.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Runs a line that must exit with `status`, and leave no key in its output or in any file.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> Outcome {
        let outcome: Outcome = self.command(line).output().unwrap().into();
        let mut all = format!("{}{}", outcome.stdout, outcome.stderr);
        assert_eq!(outcome.status, status, "`{line}` said: {all}");
        all.extend(self.files().iter().filter_map(|name| fs::read_to_string(self.sandbox.path(name)).ok()));
        assert!(!all.to_lowercase().contains("-secret"), "`{line}` let a key out: {}", outcome.stderr);
        outcome
    }

    #[track_caller]
    fn ok(&self, line: &str) -> Outcome {
        self.run(line, 0)
    }

    /// Runs a line that must fail with a message that holds each of `causes`.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, causes: &[&str]) {
        let said = self.run(line, status).stderr;
        assert!(causes.iter().all(|cause| said.contains(cause)), "`{line}` did not say {causes:?}: {said}");
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.sandbox.path("")).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    /// The saved replies.
    fn replies(&self) -> Vec<String> {
        self.files().into_iter().filter(|name| name.contains(".result-")).collect()
    }

    fn jobs(&self) -> usize {
        self.mock.world().jobs.len()
    }

    /// Checks that the service has one job, that the job file leads to it, and that its result is right.
    #[track_caller]
    fn assert_one_job(&self) {
        assert_solved(&self.ok("results job.json --wait --json").stdout);
        assert_eq!((self.jobs(), &self.sandbox.json("job.json")["id"]), (1, &"job-1".into()));
    }
}

/// Checks decoded shots against brute force, and against the prediction.
#[track_caller]
fn assert_solved(json: &str) {
    let satisfied = |x: u32, literal: &i32| (x >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
    let weight = |x: u32| {
        CLAUSES.iter().filter(|(_, c)| c.iter().any(|l| satisfied(x, l))).map(|(w, _)| w).sum::<u32>()
    };
    let best = (0..32).max_by_key(|&x| weight(x)).unwrap();
    let bits: String = (0..5).map(|i| (best >> i & 1).to_string()).collect();
    let decoded: Value = serde_json::from_str(json).unwrap();
    let (first, solutions) = (&decoded["solutions"][0], decoded["solutions"].as_array().unwrap());
    assert_eq!(
        (first["bits"].as_str(), first["objective"].as_f64()),
        (Some(&*bits), Some(weight(best).into()))
    );
    assert_eq!(decoded["shots"], 1233);
    assert_eq!(solutions.iter().map(|solution| solution["count"].as_u64().unwrap()).sum::<u64>(), 1233);
    for (figure, tolerance) in
        [("p_start", 0.002), ("p_better", 0.01), ("p_optimal", 0.002), ("mean_objective", 0.1)]
    {
        let [measured, predicted] =
            ["measured", "predicted"].map(|side| decoded[side][figure].as_f64().unwrap());
        assert!((measured - predicted).abs() < tolerance, "{figure}: {measured} against {predicted}");
    }
}
