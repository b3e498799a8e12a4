//! Where requests may go, and by which way.

use ureq::{Proxy, ProxyProtocol};
use url::{Host, Url};

use crate::base::Result;
use crate::provider::environment::Environment;
use crate::provider::messages::{ReplyError, SetupError};

/// The base of an API. A key is sent to this scheme, host and port, and to no other.
#[derive(Clone, Debug)]
pub(in crate::provider) struct Address(Url);

impl Address {
    /// `origin` names the setting. Messages never repeat `text`, which may hold a password.
    pub(in crate::provider) fn parse(text: &str, origin: &str) -> Result<Self> {
        let origin = origin.to_owned();
        let url =
            Url::parse(text).map_err(|cause| SetupError::BadAddress { origin: origin.clone(), cause })?;
        let loopback = match url.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(ip)) => ip.is_loopback(),
            Some(Host::Ipv6(ip)) => ip.is_loopback(),
            None => false,
        };
        if !(url.scheme() == "https" || url.scheme() == "http" && loopback) {
            return Err(SetupError::PlainHttp { origin }.into());
        }
        if has_user(&url) || url.query().is_some() || url.fragment().is_some() {
            return Err(SetupError::AddressWithExtras { origin }.into());
        }
        Ok(Self(url))
    }

    /// The address below this one. Each segment is escaped, so an id from a reply stays one segment.
    pub(in crate::provider) fn at(&self, segments: &[&str], query: &[(&str, &str)]) -> Url {
        let mut url = self.0.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        url
    }

    /// Follows a link in a reply, unless it leads elsewhere.
    pub(in crate::provider) fn link(&self, link: &str) -> Result<Url> {
        let url = self.0.join(link).ok().filter(|url| {
            url.scheme() == self.0.scheme() && url.origin() == self.0.origin() && !has_user(url)
        });
        url.ok_or_else(|| ReplyError::ForeignLink { link: link.into(), host: self.host().into() }.into())
    }

    pub(in crate::provider) fn host(&self) -> &str {
        self.0.host_str().unwrap_or_default()
    }

    pub(in crate::provider) fn as_str(&self) -> &str {
        self.0.as_str().trim_end_matches('/')
    }

    /// The proxy for this address. Plain HTTP never takes one, since the proxy could read the key.
    pub(super) fn proxy(&self, environment: &Environment, saved: Option<&str>) -> Result<Option<Proxy>> {
        let exempt = environment.first(&["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| self.is_in(list));
        let variable = environment.first(&["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"]);
        let setting = saved.map(|text| ("the saved account's proxy", text)).or(variable.filter(|_| !exempt));
        let Some((origin, text)) = setting.filter(|_| self.0.scheme() == "https") else { return Ok(None) };
        match Proxy::new(text) {
            Ok(proxy) if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => {
                Ok(Some(proxy))
            }
            _ => Err(SetupError::BadProxy { origin }.into()),
        }
    }

    /// Whether a `NO_PROXY` list names this host or a domain above it.
    fn is_in(&self, list: &str) -> bool {
        let port = format!(":{}", self.0.port_or_known_default().unwrap_or_default());
        list.split([',', ' ']).any(|entry| {
            let domain = entry.trim_start_matches(['*', '.']).trim_end_matches(&port).to_ascii_lowercase();
            entry == "*" || !domain.is_empty() && format!(".{}", self.host()).ends_with(&format!(".{domain}"))
        })
    }
}

fn has_user(url: &Url) -> bool {
    !url.username().is_empty() || url.password().is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn address(text: &str) -> Address {
        Address::parse(text, "X").unwrap()
    }

    #[test]
    fn plain_http_is_for_loopback_only() {
        for text in ["http://127.0.0.1:9/a", "http://localhost", "http://[::1]:9", "https://api.example/v1/"]
        {
            assert!(Address::parse(text, "X").is_ok(), "{text}");
        }
        for text in [
            "http://api.example",
            "http://localhost.example",
            "http://127.0.0.1.example",
            "http://127.0.0.1@api.example",
            "http://192.0.2.1",
            "ftp://localhost",
            "api.example",
            "https://me:hunter2@api.example",
            "https://api.example/?key=hunter2",
        ] {
            assert!(!Address::parse(text, "X").unwrap_err().to_string().contains("hunter2"), "{text}");
        }
    }

    #[test]
    fn ids_and_links_stay_on_the_host() {
        let base = address("https://api.example/v0.4/");
        let url = base.at(&["jobs", "../a?b#c"], &[("next", "x&y")]);
        assert_eq!(url.as_str(), "https://api.example/v0.4/jobs/..%2Fa%3Fb%23c?next=x%26y");
        assert_eq!(base.link("/v0.4/jobs/1").unwrap().as_str(), "https://api.example/v0.4/jobs/1");
        for link in [
            "https://other.example/x",
            "//other.example/x",
            "\\\\other.example/x",
            "http://api.example/x",
            "https://api.example:444/x",
            "https://api.example@other.example/x",
            "blob:https://api.example/x",
        ] {
            assert!(base.link(link).is_err(), "{link}");
        }
    }

    #[test]
    fn proxies_follow_the_usual_variables() {
        let host = |base: &str, variables: &[(&str, &str)]| {
            address(base)
                .proxy(&Environment::from_variables(variables.iter().copied()), None)
                .map(|proxy| proxy.map(|p| p.host().to_owned()))
        };
        let (secure, set) = ("https://api.ionq.example", ("HTTPS_PROXY", "http://me:pw@proxy.example:3128"));
        assert_eq!(host(secure, &[set, ("ALL_PROXY", "other.example")]), Ok(Some("proxy.example".into())));
        assert_eq!(host(secure, &[("HTTP_PROXY", "proxy.example")]), Ok(None));
        assert_eq!(host("http://127.0.0.1:9", &[set, ("ALL_PROXY", "proxy.example")]), Ok(None));
        for (list, direct) in
            [("a, ionq.example", true), (".example:443", true), ("*", true), ("q.example,", false)]
        {
            assert_eq!(host(secure, &[set, ("no_proxy", list)]).unwrap().is_none(), direct, "{list}");
        }
        let message =
            host(secure, &[("ALL_PROXY", "socks5://me:hunter2@p.example")]).unwrap_err().to_string();
        assert!(message.contains("ALL_PROXY") && !message.contains("hunter2"));
    }
}
