//! What is wrong with the credentials or the network's settings. No message repeats a key or an address.

use crate::base::text::quoted;
use crate::base::{Diagnostic, Front, Setting};

#[derive(Debug, thiserror::Error)]
pub(in crate::provider) enum SetupError {
    #[error("no credentials were found")]
    NoCredentials,
    #[error("no IonQ key was found; set IONQ_API_KEY to a key from IonQ's cloud console")]
    NoIonqKey,
    #[error(
        "no IBM key was found; set QISKIT_IBM_TOKEN to your API key and QISKIT_IBM_INSTANCE to your instance's CRN, \
         or save an account to ~/{file} with Qiskit"
    )]
    NoIbmKey { file: &'static str },
    #[error("{origin} is empty or holds a blank or a character that no key has; copy the key again")]
    BadKey { origin: String },
    #[error(
        "{origin} is for the retired channel `ibm_quantum`; use an IBM Cloud API key and the channel \
         `ibm_quantum_platform`"
    )]
    RetiredChannel { origin: String },
    #[error(
        "{origin} comes without the CRN of an instance, and a plain name is not enough; copy the CRN \
         (`crn:v1:bluemix:public:quantum-computing:...`) from IBM's Instances page into QISKIT_IBM_INSTANCE"
    )]
    NoInstance { origin: String },
    #[error("is not a JSON object of accounts; save the account again with Qiskit")]
    BadAccounts,
    #[error("cannot be read: {cause}")]
    UnreadableAccounts { cause: String },
    #[error("~/{file} has no account {}; it has {}", quoted(.wanted), account_list(.known))]
    UnknownAccount { file: &'static str, wanted: String, known: Vec<String> },

    #[error("{origin} is not an address like https://host/path: {cause}")]
    BadAddress { origin: String, cause: url::ParseError },
    #[error("{origin} must start with https://; plain HTTP is accepted for loopback addresses only")]
    PlainHttp { origin: String },
    #[error("{origin} must hold no user name, password, `?` or `#`")]
    AddressWithExtras { origin: String },
    #[error("{origin} must be an HTTP proxy like http://host:3128; SOCKS is not supported")]
    BadProxy { origin: &'static str },
    #[error("cannot be read: {cause}; correct or unset {variable}")]
    UnreadableCertificates { variable: &'static str, cause: String },
    #[error("holds no PEM certificate; correct or unset {variable}")]
    NoCertificates { variable: &'static str },
    #[error("{variable} is {}; set it to seconds from {least} to {most}", quoted(.found))]
    BadSeconds { variable: &'static str, found: String, least: f64, most: f64 },
}

fn account_list(names: &[String]) -> String {
    if names.is_empty() {
        return "none".into();
    }
    names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

impl Diagnostic for SetupError {
    fn way_out(&self, front: &dyn Front) -> Option<String> {
        let Self::NoCredentials = self else { return None };
        Some(format!(
            "set QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE for IBM or IONQ_API_KEY for IonQ, or list IonQ's devices \
             without a key with {}",
            front.set(Setting::Provider, &"ionq")
        ))
    }
}
