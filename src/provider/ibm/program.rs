//! The request for a job. Nothing else knows which of IBM's programs runs the circuit.

use serde_json::{Value, json};

use super::results::MOST_IBM_SHOTS;
use crate::base::Result;
use crate::provider::messages::RequestError;
use crate::provider::order::{IbmOptions, IbmProgram, Order, Payload, Provider};

/// The body of `POST /jobs`.
pub(in crate::provider) fn request(
    order: &Order,
    options: &IbmOptions,
    payload: &Payload,
    tag: &str,
) -> Result<Value> {
    let Payload::Qasm(qasm) = payload else {
        return Err(RequestError::IonqJsonForIbm.into());
    };
    if order.shots > MOST_IBM_SHOTS {
        return Err(RequestError::TooManyShots { provider: Provider::Ibm, most: MOST_IBM_SHOTS }.into());
    }
    let (program, params) = match options.program {
        IbmProgram::Executor if options.decoupling.is_some() => {
            return Err(RequestError::ExecutorDecoupling.into());
        }
        IbmProgram::Sampler => ("sampler", sampler(order, options, qasm)),
        IbmProgram::Executor => ("executor", executor(order, qasm)),
    };
    Ok(json!({
        "program_id": program,
        "backend": order.backend,
        "cost": options.max_seconds,
        "tags": [tag],
        "params": params,
    }))
}

fn sampler(order: &Order, options: &IbmOptions, qasm: &str) -> Value {
    let options = match options.decoupling {
        Some(sequence) => json!({"dynamical_decoupling": {"enable": true, "sequence_type": sequence}}),
        None => json!({}),
    };
    json!({"version": 2, "support_qiskit": false, "pubs": [[qasm, null, order.shots]], "options": options})
}

fn executor(order: &Order, qasm: &str) -> Value {
    // Base64 of zlib of no bytes: the circuit has no open parameters.
    let arguments = json!({"dtype": "f64", "shape": [0], "data": "eJwDAAAAAAE="});
    json!({
        "schema_version": "v2.0",
        "options": {},
        "quantum_program": {
            "shots": order.shots,
            "circuits": {"data": [qasm]},
            "items": [{"item_type": "circuit", "shape": [], "circuit_arguments": arguments}],
        },
    })
}
