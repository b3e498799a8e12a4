//! Trades the API key for short-lived tokens at IBM Cloud's IAM.

use std::cell::RefCell;
use std::time::{Duration, SystemTime};

use crate::base::Result;
use crate::provider::environment::Environment;
use crate::provider::http::{Call, Client, Secret};

use super::account::Account;

pub(super) const KEY_ADVICE: &str =
    "check the API key (QISKIT_IBM_TOKEN or the saved account), and that it may use this instance";

pub(super) struct Tokens {
    iam: Client,
    pub(super) key: Secret,
    /// A token, and when to renew it. The wall clock keeps running while a laptop sleeps.
    current: RefCell<Option<(Secret, SystemTime)>>,
}

impl Tokens {
    pub(super) fn new(account: &Account, environment: &Environment) -> Result<Self> {
        let iam =
            Client::new("IBM Cloud's login", account.iam.clone(), environment, account.proxy.as_deref())?;
        iam.hide(&account.key);
        Ok(Self { iam, key: account.key.clone(), current: RefCell::default() })
    }

    /// A token with time left. `api` learns to hide each new one.
    pub(super) fn get(&self, api: &Client) -> Result<Secret> {
        if let Some((token, _)) =
            self.current.borrow().as_ref().filter(|(_, renew)| SystemTime::now() < *renew)
        {
            return Ok(token.clone());
        }
        let form = url::form_urlencoded::Serializer::new(String::new())
            .append_pair("grant_type", "urn:ibm:params:oauth:grant-type:apikey")
            .append_pair("apikey", self.key.reveal())
            .finish();
        let url = self.iam.address.at(&["identity", "token"], &[]);
        let call = Call::post(url, "application/x-www-form-urlencoded", form);
        let reply = self.iam.retry(|| self.iam.send(&call, &[]))?;
        if !reply.is_success() {
            return Err(self.iam.refusal(&reply, matches!(reply.status, 400..=403).then_some(KEY_ADVICE)));
        }
        // A broken reply is not quoted, since it may hold a token.
        let json: serde_json::Value = serde_json::from_str(&reply.body).unwrap_or_default();
        let token = Secret::new(json["access_token"].as_str().unwrap_or_default(), "the token")
            .map_err(|_| self.iam.lacks("JSON with an `access_token`"))?;
        // IBM's own SDK renews at 80% of the lifetime.
        let lifetime = json["expires_in"].as_f64().unwrap_or(3600.0).clamp(0.0, 3600.0);
        self.current
            .replace(Some((token.clone(), SystemTime::now() + Duration::from_secs_f64(0.8 * lifetime))));
        api.hide(&token);
        Ok(token)
    }

    pub(super) fn forget(&self) {
        self.current.take();
    }
}
