//! What a server answered.

use std::time::Duration;

use jiff::Timestamp;
use serde_json::Value;

/// A whole reply of any status.
#[derive(Clone, Debug)]
pub(in crate::provider) struct Reply {
    pub(in crate::provider) status: u16,
    pub(in crate::provider) body: String,
    pub(in crate::provider) retry_after: Option<Duration>,
    /// The name by which the service's support knows the call.
    pub(super) request_id: Option<String>,
}

impl Reply {
    pub(in crate::provider) fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    /// Whether the service asks the caller to come back later, because of a rate limit or of maintenance.
    pub(super) fn is_busy(&self) -> bool {
        matches!(self.status, 429 | 503)
    }

    /// The service's own words, from any of the shapes that IBM, its IAM and IonQ use.
    pub(super) fn explanation(&self) -> String {
        let json: Value = serde_json::from_str(&self.body).unwrap_or_default();
        let error = [&json["errors"][0], &json["error"]].into_iter().find(|e| e.is_object()).unwrap_or(&json);
        let field = |names: &[&str]| names.iter().find_map(|&name| loose_text(&error[name]));
        let Some(message) = field(&["message", "errorMessage", "error"]) else { return self.body.clone() };
        let parts = [
            Some(message),
            field(&["solution"]),
            field(&["code", "errorCode"]).map(|code| format!("(code {code})")),
            loose_text(&json["validation"]["keys"]).map(|keys| format!("(fields: {keys})")),
            loose_text(&json["trace"]).or(self.request_id.clone()).map(|id| format!("(request {id})")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// Whether a status tells of a fault on the way or in the service, which asking again may get past.
pub(in crate::provider) fn is_passing_fault(status: u16) -> bool {
    matches!(status, 408 | 500 | 502 | 504 | 520..=529)
}

/// A string, a number or a list of them as text. The services are loose about which they send.
pub(in crate::provider) fn loose_text(value: &Value) -> Option<String> {
    let text = match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        Value::Array(items) => items.iter().filter_map(loose_text).collect::<Vec<_>>().join(", "),
        _ => String::new(),
    };
    Some(text).filter(|text| !text.is_empty())
}

/// `Retry-After` is a number of seconds or a date (RFC 9110, section 10.2.3).
pub(super) fn retry_after(header: &str, now: Timestamp) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Duration::try_from_secs_f64(seconds).ok();
    }
    let date = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(header).ok()?;
    Some(now.duration_until(date).try_into().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let now: Timestamp = "2026-12-21T09:00:00Z".parse().unwrap();
        let seconds = |header| retry_after(header, now).map(|pause| pause.as_secs());
        assert_eq!(seconds("7"), Some(7));
        assert_eq!(seconds("Mon, 21 Dec 2026 09:01:30 GMT"), Some(90));
        assert_eq!(seconds("Mon, 21 Dec 2026 08:00:00 GMT"), Some(0));
        assert_eq!(["-1", "NaN", "1e99", "soon"].map(seconds), [None; 4]);
    }

    #[test]
    fn every_error_shape_gives_its_words() {
        for (body, expected) in [
            (
                r#"{"errors":[{"code":1279,"message":"No.","solution":"Do."}],"trace":"t"}"#,
                "No. Do. (code 1279) (request t)",
            ),
            (r#"{"error":{"code":"7","message":"No."}}"#, "No. (code 7)"),
            (r#"{"errorCode":"BXNIM0415E","errorMessage":"No key."}"#, "No key. (code BXNIM0415E)"),
            (
                r#"{"error":"Bad Request","message":"No.","validation":{"keys":["a","b"]}}"#,
                "No. (fields: a, b)",
            ),
            ("<html>", "<html>"),
        ] {
            let reply = Reply { status: 400, body: body.into(), retry_after: None, request_id: None };
            assert_eq!(reply.explanation(), expected);
        }
    }
}
