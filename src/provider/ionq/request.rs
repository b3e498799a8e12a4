//! The request for a job.

use serde_json::{Value, json};

use crate::base::{Error, Result, text::bytes};
use crate::provider::order::{IonqOptions, Order, Payload};

const MOST_SHOTS: u64 = 1_000_000;
const FEWEST_DEBIASED_SHOTS: u64 = 500;
const LARGEST_REQUEST: usize = 10_000_000;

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
    admit(order, options).map_err(Error::input)?;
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
    match request.to_string().len() {
        size if size > LARGEST_REQUEST => Err(Error::input(format!(
            "the request has {}, and IonQ takes 10 MB; compile a smaller circuit with --max-two-qubit-gates",
            bytes(size as f64)
        ))),
        _ => Ok(request),
    }
}

fn admit(order: &Order, options: &IonqOptions) -> std::result::Result<(), String> {
    if order.shots > MOST_SHOTS {
        Err(format!("an IonQ job has at most {MOST_SHOTS} shots; lower --shots"))
    } else if options.debiasing && !order.is_paid() {
        Err("IonQ's simulator has no debiasing; drop --debias, or name a device with --backend".into())
    } else if options.debiasing && order.shots < FEWEST_DEBIASED_SHOTS {
        Err(format!(
            "debiasing needs at least {FEWEST_DEBIASED_SHOTS} shots; raise --shots, or drop --debias"
        ))
    } else if options.noise.is_some() && order.is_paid() {
        Err("a noise model is for the simulator only; drop --noise, or give --backend simulator".into())
    } else {
        Ok(())
    }
}
