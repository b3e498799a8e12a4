//! Trades the API key for short-lived tokens at IBM Cloud's IAM.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use crate::base::{Monitor, Result};
use crate::provider::environment::Environment;
use crate::provider::http::{Client, HttpCall, Secret};
use crate::provider::messages::Advice;

use super::account::Account;

pub(super) const KEY_ADVICE: Advice = Advice::Plain(
    "check the API key (QISKIT_IBM_TOKEN or the saved account), and that it may use this instance",
);
/// The longest life of an IAM token.
const LIFETIME_SECONDS: f64 = 3600.0;
/// IBM's own SDK renews a token after this share of its life.
const RENEWAL_SHARE: f64 = 0.8;

#[derive(Clone)]
struct AccessToken {
    secret: Secret,
    /// By the wall clock, which keeps running while a laptop sleeps.
    renew_at: SystemTime,
}

pub(super) struct TokenCache {
    iam: Client,
    pub(super) key: Secret,
    current: Mutex<Option<AccessToken>>,
}

impl TokenCache {
    pub(super) fn new(account: &Account, environment: &Environment) -> Result<Self> {
        let iam =
            Client::new("IBM Cloud's login", account.iam.clone(), environment, account.proxy.as_deref())?;
        iam.hide(&account.key);
        Ok(Self { iam, key: account.key.clone(), current: Mutex::default() })
    }

    /// A token with time left. `api` learns to hide each new one.
    pub(super) fn get(&self, api: &Client, monitor: &Monitor) -> Result<Secret> {
        if let Some(token) = self.current().clone().filter(|token| SystemTime::now() < token.renew_at) {
            return Ok(token.secret);
        }
        let form = url::form_urlencoded::Serializer::new(String::new())
            .append_pair("grant_type", "urn:ibm:params:oauth:grant-type:apikey")
            .append_pair("apikey", self.key.reveal())
            .finish();
        let url = self.iam.address.at(&["identity", "token"], &[]);
        let call = HttpCall::post(url, "application/x-www-form-urlencoded", form);
        let reply = self.iam.retry(|| self.iam.send(&call, &[], monitor), monitor)?;
        if !reply.is_success() {
            let advice = if (400..=403).contains(&reply.status) { Some(KEY_ADVICE) } else { None };
            return Err(self.iam.refusal(&reply, advice));
        }
        // A broken reply is not quoted, since it may hold a token.
        let json: serde_json::Value = serde_json::from_str(&reply.body).unwrap_or_default();
        let token = Secret::new(json["access_token"].as_str().unwrap_or_default(), "the token")
            .map_err(|_| self.iam.lacks("JSON with an `access_token`"))?;
        let lifetime = json["expires_in"].as_f64().unwrap_or(LIFETIME_SECONDS).clamp(0.0, LIFETIME_SECONDS);
        let renew_at = SystemTime::now() + Duration::from_secs_f64(RENEWAL_SHARE * lifetime);
        api.hide(&token);
        *self.current() = Some(AccessToken { secret: token.clone(), renew_at });
        Ok(token)
    }

    pub(super) fn forget(&self) {
        *self.current() = None;
    }

    fn current(&self) -> MutexGuard<'_, Option<AccessToken>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
