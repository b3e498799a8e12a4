//! The request for a job.

use serde_json::{Value, json};

use crate::base::Result;
use crate::provider::messages::RequestError;
use crate::provider::order::{IonqOptions, Order, Payload, Provider};

// IonQ's own limits.
const MOST_IONQ_SHOTS: u64 = 1_000_000;
const FEWEST_DEBIASED_SHOTS: u64 = 500;
const LARGEST_IONQ_REQUEST: usize = 10_000_000;

pub(super) fn job_type(payload: &Payload) -> &'static str {
    match payload {
        Payload::Qasm(_) => "ionq.qasm3.v1",
        Payload::Json(_) => "ionq.circuit.v1",
    }
}

/// The body of `POST /jobs`.
pub(in crate::provider) fn request(
    order: &Order,
    options: &IonqOptions,
    payload: &Payload,
    tag: &str,
) -> Result<Value> {
    admit(order, options)?;
    let mut request = json!({
        "type": job_type(payload),
        "backend": order.backend,
        "shots": order.shots,
        "name": tag,
        // Left unsaid, debiasing is on from 500 shots, and raises the minimum price.
        "settings": {"error_mitigation": {"debiasing": options.debiasing}},
    });
    if let Some(model) = &options.noise {
        request["noise"] = json!({"model": model});
        if let Some(seed) = options.noise_seed {
            request["noise"]["seed"] = seed.into();
        }
    }
    request["input"] = match payload {
        Payload::Qasm(text) => json!({"data": text}),
        Payload::Json(input) => input.clone(),
    };
    let size = request.to_string().len();
    if size > LARGEST_IONQ_REQUEST {
        return Err(
            RequestError::TooLarge { provider: Provider::Ionq, size, limit: LARGEST_IONQ_REQUEST }.into()
        );
    }
    Ok(request)
}

fn admit(order: &Order, options: &IonqOptions) -> std::result::Result<(), RequestError> {
    if order.shots > MOST_IONQ_SHOTS {
        Err(RequestError::TooManyShots { provider: Provider::Ionq, most: MOST_IONQ_SHOTS })
    } else if options.debiasing && !order.is_paid() {
        Err(RequestError::SimulatorDebiasing)
    } else if options.debiasing && order.shots < FEWEST_DEBIASED_SHOTS {
        Err(RequestError::TooFewToDebias { fewest: FEWEST_DEBIASED_SHOTS })
    } else if options.noise.is_some() && order.is_paid() {
        Err(RequestError::NoiseOnDevice)
    } else {
        Ok(())
    }
}
