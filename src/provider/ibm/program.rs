//! The request for a job. Nothing else knows which of IBM's programs runs the circuits.

use serde_json::{Value, json};

use super::results::MOST_IBM_SHOTS;
use crate::base::Result;
use crate::circuit::Gate;
use crate::provider::messages::RequestError;
use crate::provider::order::{IbmOptions, IbmProgram, JobCircuit, Order, Payload, Provider};

/// IBM's limit on the bytes of a job.
pub(in crate::provider) const LARGEST_IBM_REQUEST: usize = 50_000_000;

/// The body of `POST /jobs`.
pub(in crate::provider) fn request(
    order: &Order,
    options: &IbmOptions,
    circuits: &[JobCircuit],
    tag: &str,
) -> Result<Value> {
    admit(order, options, circuits)?;
    let (program, params) = match options.program {
        IbmProgram::Sampler => ("sampler", sampler(options, circuits)?),
        IbmProgram::Executor => ("executor", executor(circuits)?),
    };
    let request = json!({
        "program_id": program,
        "backend": order.backend,
        "cost": options.max_seconds,
        "tags": [tag],
        "params": params,
    });
    let size = request.to_string().len();
    if size > LARGEST_IBM_REQUEST {
        return Err(
            RequestError::TooLarge { provider: Provider::Ibm, size, limit: LARGEST_IBM_REQUEST }.into()
        );
    }
    Ok(request)
}

fn admit(
    order: &Order,
    options: &IbmOptions,
    circuits: &[JobCircuit],
) -> std::result::Result<(), RequestError> {
    let is_executor = options.program == IbmProgram::Executor;
    let mut gates = circuits.iter().flat_map(|circuit| &circuit.gates.gates);
    if order.shots > MOST_IBM_SHOTS {
        Err(RequestError::TooManyShots { provider: Provider::Ibm, most: MOST_IBM_SHOTS })
    } else if is_executor && options.decoupling.is_some() {
        Err(RequestError::ExecutorDecoupling)
    } else if is_executor && options.twirling.is_some() {
        Err(RequestError::ExecutorTwirling)
    } else if options.twirling.is_some_and(|twirling| twirling.has_gates())
        && gates.any(|gate| matches!(gate, Gate::Rx(..) | Gate::Zz(..)))
    {
        Err(RequestError::TwirledFractionalGates)
    } else {
        Ok(())
    }
}

fn qasm(circuit: &JobCircuit) -> Result<&str> {
    match &circuit.payload {
        Payload::Qasm(text) => Ok(text),
        Payload::Json(_) => Err(RequestError::IonqJsonForIbm.into()),
    }
}

fn sampler(options: &IbmOptions, circuits: &[JobCircuit]) -> Result<Value> {
    let mut suppression = json!({});
    if let Some(sequence) = options.decoupling {
        suppression["dynamical_decoupling"] = json!({"enable": true, "sequence_type": sequence});
    }
    if let Some(twirling) = options.twirling {
        suppression["twirling"] =
            json!({"enable_gates": twirling.has_gates(), "enable_measure": twirling.has_measurements()});
    }
    let mut pubs = Vec::new();
    for circuit in circuits {
        pubs.push(json!([qasm(circuit)?, null, circuit.shots]));
    }
    Ok(json!({"version": 2, "support_qiskit": false, "pubs": pubs, "options": suppression}))
}

/// The executor has one number of shots for all circuits of a job.
fn executor(circuits: &[JobCircuit]) -> Result<Value> {
    // Base64 of zlib of no bytes: the circuit has no open parameters.
    let arguments = json!({"dtype": "f64", "shape": [0], "data": "eJwDAAAAAAE="});
    let item = json!({"item_type": "circuit", "shape": [], "circuit_arguments": arguments});
    let texts = circuits.iter().map(qasm).collect::<Result<Vec<_>>>()?;
    Ok(json!({
        "schema_version": "v2.0",
        "options": {},
        "quantum_program": {
            "shots": circuits[0].shots,
            "circuits": {"data": texts},
            "items": vec![item; circuits.len()],
        },
    }))
}
