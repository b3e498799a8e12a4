//! Keys and tokens.

use std::fmt;

use crate::base::Result;
use crate::provider::messages::SetupError;

/// What stands in for a secret.
pub(in crate::provider) const HIDDEN: &str = "<hidden>";

/// Text that must never be shown or saved.
#[derive(Clone)]
pub(in crate::provider) struct Secret(String);

impl Secret {
    /// `origin` names where the text came from.
    pub(in crate::provider) fn new(text: &str, origin: &str) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(SetupError::BadKey { origin: origin.into() }.into());
        }
        Ok(Self(text.into()))
    }

    pub(in crate::provider) fn reveal(&self) -> &str {
        &self.0
    }

    /// `text` without this secret, be it written plainly, in JSON or in a form.
    pub(super) fn hide_in(&self, text: &str) -> String {
        let form: String = url::form_urlencoded::byte_serialize(self.0.as_bytes()).collect();
        let json = self.0.replace('\\', "\\\\").replace('"', "\\\"");
        let mut text = text.to_owned();
        for spelling in [&json.replace('/', "\\/"), &json, &form, &self.0] {
            text = text.replace(spelling, HIDDEN);
        }
        text
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HIDDEN)
    }
}
