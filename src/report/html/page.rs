//! A page as plain data, and its HTML. The template escapes everything but our own pictures.

use minijinja::{Environment, Value, context};

use crate::base::Result;
use crate::base::text::printable;
use crate::report::error::ReportError;

#[derive(Default)]
pub(crate) struct Page {
    pub(crate) title: String,
    /// The sentences that the page opens with.
    pub(crate) verdict: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) sections: Vec<Section>,
    pub(crate) notices: Vec<String>,
}

pub(crate) struct Section {
    pub(crate) heading: &'static str,
    pub(crate) caption: String,
    pub(crate) body: Body,
}

pub(crate) enum Body {
    /// SVG from the plotting crate, which escapes the text in it.
    Picture(String),
    /// Lines in a fixed font.
    Text(String),
    /// Labels and their values.
    Facts(Vec<Vec<String>>),
    /// Heads, then rows.
    Table(Vec<Vec<String>>),
}

fn texts(items: &[String]) -> Value {
    items.iter().map(|text| printable(text)).collect()
}

impl Section {
    fn value(&self) -> Value {
        let rows = |rows: &[Vec<String>]| rows.iter().map(|row| texts(row)).collect::<Value>();
        let body = match &self.body {
            Body::Picture(svg) => ("svg", Value::from_safe_string(svg.clone())),
            Body::Text(text) => ("text", text.as_str().into()),
            Body::Facts(facts) => ("facts", rows(facts)),
            Body::Table(table) => ("table", rows(table)),
        };
        let fields = [("heading", self.heading.into()), ("caption", printable(&self.caption).into()), body];
        std::collections::BTreeMap::from(fields).into()
    }
}

impl Page {
    /// One file that needs no other, and no network.
    pub(crate) fn render(&self) -> Result<String> {
        let page = context! {
            title => printable(&self.title),
            verdict => texts(&self.verdict),
            warnings => texts(&self.warnings),
            sections => self.sections.iter().map(Section::value).collect::<Value>(),
            notices => texts(&self.notices),
        };
        let html = Environment::new().render_named_str("page.html", include_str!("page.html"), page);
        Ok(html.map_err(|cause| ReportError::Undrawable { what: "the page", cause: cause.to_string() })?
            + "\n")
    }
}
