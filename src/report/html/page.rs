//! A page as plain data, and its HTML. The template escapes everything but our own pictures.

use minijinja::{Environment, Value, context};

use crate::base::Result;
use crate::base::text::printable;
use crate::report::error::ReportError;

#[derive(Default)]
pub(crate) struct Page {
    pub(crate) title: String,
    /// The paragraphs that the page opens with.
    pub(crate) verdict: Vec<Fact>,
    pub(crate) warnings: Vec<String>,
    pub(crate) sections: Vec<Section>,
    pub(crate) notices: Vec<String>,
}

/// A text under a short label, which may be empty.
pub(crate) struct Fact {
    label: String,
    text: String,
}

pub(crate) struct Section {
    heading: &'static str,
    caption: String,
    pub(super) bodies: Vec<Body>,
}

pub(crate) enum Body {
    /// SVG from the plotting crate, which escapes the text in it.
    Picture(String),
    /// Lines in a fixed font.
    Diagram(String),
    Facts(Vec<Fact>),
    /// Heads, then rows.
    Table(Vec<Vec<String>>),
}

fn texts(items: &[String]) -> Value {
    items.iter().map(|text| printable(text)).collect()
}

impl Fact {
    pub(crate) fn new(label: impl Into<String>, text: impl Into<String>) -> Self {
        Self { label: label.into(), text: text.into() }
    }

    fn value(&self) -> Value {
        context! { label => printable(&self.label), text => printable(&self.text) }
    }
}

impl Body {
    fn value(&self) -> Value {
        match self {
            Self::Picture(svg) => context! { svg => Value::from_safe_string(svg.clone()) },
            Self::Diagram(text) => context! { diagram => text.clone() },
            Self::Facts(facts) => context! { facts => facts.iter().map(Fact::value).collect::<Value>() },
            Self::Table(rows) => context! { table => rows.iter().map(|row| texts(row)).collect::<Value>() },
        }
    }
}

impl Section {
    pub(crate) fn new(heading: &'static str, caption: impl Into<String>, body: Body) -> Self {
        Self { heading, caption: caption.into(), bodies: vec![body] }
    }

    /// A section that only says why it has nothing to show.
    pub(super) fn empty(heading: &'static str, reason: &str) -> Self {
        Self { heading, caption: reason.into(), bodies: Vec::new() }
    }

    /// With one more body below the others.
    pub(crate) fn and(mut self, body: Body) -> Self {
        self.bodies.push(body);
        self
    }

    fn value(&self) -> Value {
        context! {
            heading => self.heading,
            caption => printable(&self.caption),
            bodies => self.bodies.iter().map(Body::value).collect::<Value>(),
        }
    }
}

impl Page {
    /// One file that needs no other, and no network.
    pub(crate) fn render(&self) -> Result<String> {
        let page = context! {
            title => printable(&self.title),
            verdict => self.verdict.iter().map(Fact::value).collect::<Value>(),
            warnings => texts(&self.warnings),
            sections => self.sections.iter().map(Section::value).collect::<Value>(),
            notices => texts(&self.notices),
        };
        let html = Environment::new().render_named_str("page.html", include_str!("page.html"), page);
        Ok(html.map_err(|cause| ReportError::Undrawable { what: "the page", cause: cause.to_string() })?
            + "\n")
    }
}
