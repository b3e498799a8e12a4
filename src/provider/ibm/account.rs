//! The key, the instance and the addresses, from the places where Qiskit keeps them.

use std::{fs, io};

use serde_json::{Map, Value};

use crate::base::text::quoted;
use crate::base::{Error, Result};
use crate::provider::environment::Environment;
use crate::provider::http::{Address, Secret};
use crate::provider::messages::SetupError;
use crate::provider::service::Login;

const FILE: &str = ".qiskit/qiskit-ibm.json";
const PLATFORM: &str = "ibm_quantum_platform";
const CLOUD: &str = "ibm_cloud";

#[derive(Debug)]
pub(super) struct Account {
    pub(super) key: Secret,
    /// The instance's CRN.
    pub(super) instance: String,
    /// The name of the saved account, unless the variables gave the key.
    pub(super) name: Option<String>,
    pub(super) api: Address,
    pub(super) iam: Address,
    pub(super) proxy: Option<String>,
}

/// Whether there is any sign of an account.
pub(in crate::provider) fn is_configured(environment: &Environment) -> bool {
    environment.get("QISKIT_IBM_TOKEN").is_some()
        || environment.in_home(FILE).is_some_and(|path| path.exists())
}

impl Account {
    pub(super) fn find(environment: &Environment, login: &Login) -> Result<Self> {
        let (name, entry) = match (&login.account, environment.get("QISKIT_IBM_TOKEN")) {
            (None, Some(token)) => {
                let (url, channel) =
                    (environment.get("QISKIT_IBM_URL"), environment.get("QISKIT_IBM_CHANNEL"));
                (None, serde_json::json!({"token": token, "url": url, "channel": channel}))
            }
            (wanted, _) => {
                let accounts = saved_accounts(environment)?;
                let name = choose(&accounts, wanted.as_deref(), environment.get("QISKIT_IBM_CHANNEL"))?;
                (Some(name.to_owned()), accounts[name].clone())
            }
        };
        let origin = name
            .as_ref()
            .map_or("QISKIT_IBM_TOKEN".into(), |name| format!("the saved account {}", quoted(name)));
        if entry["channel"] == "ibm_quantum" {
            return Err(SetupError::RetiredChannel { origin }.into());
        }
        let key = Secret::new(entry["token"].as_str().unwrap_or_default(), &origin)?;
        let instances =
            [login.instance.as_deref(), entry["instance"].as_str(), environment.get("QISKIT_IBM_INSTANCE")];
        let found = instances.into_iter().flatten().find_map(|crn| Some((crn, region(crn)?)));
        let (instance, region) = found.ok_or(SetupError::NoInstance { origin })?;
        let (api, iam) = addresses(environment, &entry, region)?;
        let proxy = entry["proxies"]["urls"]["https"].as_str().map(String::from);
        Ok(Self { key, instance: instance.into(), name, api, iam, proxy })
    }
}

fn saved_accounts(environment: &Environment) -> Result<Map<String, Value>> {
    let Some(path) = environment.in_home(FILE) else { return Ok(Map::new()) };
    let refuse = |cause: SetupError| Error::from(cause).in_file(path.display());
    match fs::read_to_string(&path) {
        // Serde's own message could quote the key.
        Ok(text) => serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| refuse(SetupError::BadAccounts).at_line(cause.line())),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(Map::new()),
        Err(cause) => Err(refuse(SetupError::UnreadableAccounts { cause: cause.to_string() })),
    }
}

/// The saved account that qiskit-ibm-runtime would take.
fn choose<'a>(
    accounts: &'a Map<String, Value>,
    wanted: Option<&str>,
    channel: Option<&str>,
) -> Result<&'a str> {
    let named = |wanted: &str| accounts.keys().find(|name| *name == wanted);
    if let Some(wanted) = wanted {
        return named(wanted).map(String::as_str).ok_or_else(|| {
            let known = accounts.keys().cloned().collect();
            SetupError::UnknownAccount { file: FILE, wanted: wanted.into(), known }.into()
        });
    }
    let channel = channel.unwrap_or(PLATFORM);
    let defaults = ["default-ibm-quantum-platform", "default-ibm-cloud"];
    let marked = accounts.iter().find(|(_, entry)| entry["is_default_account"] == true).map(|(name, _)| name);
    let last_of =
        |channel: &str| accounts.iter().rfind(|(_, entry)| entry["channel"] == channel).map(|(name, _)| name);
    let found = marked
        .or(named(defaults[usize::from(channel == CLOUD)]))
        .or(last_of(channel))
        .or(defaults.into_iter().find_map(named))
        .or(last_of(CLOUD))
        .or(last_of("ibm_quantum"));
    found.map(String::as_str).ok_or_else(|| SetupError::NoIbmKey { file: FILE }.into())
}

/// The sixth field of a CRN. It becomes part of a host name, so it must be one plain label.
fn region(crn: &str) -> Option<&str> {
    let plain =
        |region: &&str| !region.is_empty() && region.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-');
    let well_formed = crn.starts_with("crn:") && crn.bytes().all(|byte| byte.is_ascii_graphic());
    crn.split(':').nth(5).filter(plain).filter(|_| well_formed)
}

/// The API's base and IAM's. An account's `url` is the root of the cloud, not of the API.
fn addresses(environment: &Environment, entry: &Value, region: &str) -> Result<(Address, Address)> {
    let origin = "the account's `url` (or QISKIT_IBM_URL)";
    let root = Address::parse(entry["url"].as_str().unwrap_or("https://cloud.ibm.com"), origin)?;
    let cloud = root.host().rsplit("quantum.").next().unwrap_or_default();
    let (api, iam) = match region {
        _ if entry["private_endpoint"] == true => (format!("private.{region}.quantum"), "private.iam"),
        "us-east" => ("quantum".into(), "iam"),
        _ => (format!("{region}.quantum"), "iam"),
    };
    let address = |variable: &str, default: String| match environment.get(variable) {
        Some(text) => {
            Address::parse(text.trim_end_matches('/').trim_end_matches("/identity/token"), variable)
        }
        None => Address::parse(&default, origin),
    };
    Ok((
        address("CBQOA_IBM_API_URL", format!("https://{api}.{cloud}/api/v1"))?,
        address("IAM_URL", format!("https://{iam}.{cloud}"))?,
    ))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn crn(region: &str) -> String {
        format!("crn:v1:bluemix:public:quantum-computing:{region}:a/1:2::")
    }

    fn find(file: &str, variables: &[(&str, &str)], account: Option<&str>) -> Result<Account> {
        let home = tempfile::tempdir().unwrap();
        fs::create_dir(home.path().join(".qiskit")).unwrap();
        fs::write(home.path().join(FILE), file).unwrap();
        let environment =
            Environment::from_variables([variables, &[("HOME", home.path().to_str().unwrap())]].concat());
        Account::find(&environment, &Login { account: account.map(String::from), instance: None })
    }

    #[test]
    fn the_region_selects_the_address() {
        for (region, private, api, iam) in [
            ("us-east", false, "https://quantum.cloud.ibm.com/api/v1", "https://iam.cloud.ibm.com"),
            ("eu-de", false, "https://eu-de.quantum.cloud.ibm.com/api/v1", "https://iam.cloud.ibm.com"),
            (
                "us-east",
                true,
                "https://private.us-east.quantum.cloud.ibm.com/api/v1",
                "https://private.iam.cloud.ibm.com",
            ),
        ] {
            let entry = json!({"token": "k", "url": "https://cloud.ibm.com", "instance": crn(region), "private_endpoint": private});
            let account = find(&json!({"a": entry}).to_string(), &[], Some("a")).unwrap();
            assert_eq!((account.api.as_str(), account.iam.as_str()), (api, iam));
        }
        assert_eq!(["other.example/", "x@y", ""].map(|bad| region(&crn(bad)).is_some()), [false; 3]);
    }

    #[test]
    fn accounts_are_taken_in_qiskits_order() {
        let mut accounts = Map::new();
        let instance = crn("us-east");
        let variables = [("QISKIT_IBM_TOKEN", "variable"), ("QISKIT_IBM_INSTANCE", &instance)];
        for (name, channel) in [
            ("default-ibm-cloud", CLOUD),
            ("any", PLATFORM),
            ("default-ibm-quantum-platform", PLATFORM),
            ("marked", CLOUD),
        ] {
            let entry = json!({"channel": channel, "token": name, "instance": instance, "is_default_account": name == "marked"});
            accounts.insert(name.into(), entry);
            let file = json!(accounts).to_string();
            assert_eq!(find(&file, &[], None).unwrap().key.reveal(), name);
            assert_eq!(find(&file, &variables, None).unwrap().key.reveal(), "variable");
            assert_eq!(
                find(&file, &variables, Some("default-ibm-cloud")).unwrap().key.reveal(),
                "default-ibm-cloud"
            );
        }
    }

    #[test]
    fn faults_are_explained_without_the_key() {
        for (file, cause) in [
            ("{}", "set QISKIT_IBM_TOKEN"),
            ("\"hunter2\"", "not a JSON object"),
            (r#"{"a": {"channel": "ibm_quantum", "token": "hunter2"}}"#, "retired"),
            (r#"{"a": {"channel": "ibm_cloud", "token": "hunter2", "instance": "mine"}}"#, "CRN"),
            (r#"{"a": {"channel": "ibm_cloud", "token": "hunter2\nx"}}"#, "copy the key again"),
        ] {
            let message = find(file, &[], None).unwrap_err().to_string();
            assert!(message.contains(cause) && !message.contains("hunter2"), "{message}");
        }
    }
}
