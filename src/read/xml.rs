//! XML, within limits that keep its parser's time and memory linear.

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashSet;

use super::error::ReadError;
use super::limits;
use super::text::line_of;
use crate::base::Result;

const MOST_XML_NODES: u32 = 16_000_000;
/// The XML parser's time is quadratic in the attributes of one element, and in the namespace prefixes.
const MOST_ATTRIBUTES: usize = 1000;
const MOST_PREFIXES: usize = 64;

/// The test for elements of this name, in any namespace.
pub(super) fn is(name: &'static str) -> impl Fn(&Node) -> bool {
    move |node| node.tag_name().name() == name
}

pub(super) fn document(text: &str) -> Result<Document<'_>> {
    if let Some(place) = text.find("<!ENTITY") {
        let remedy = "they can grow without bound, so write them out";
        return Err(ReadError::Unsupported { things: "XML entities", remedy }.at(line_of(text, place)));
    }
    let attributes = text.split('<').map(|tag| tag.matches('=').count()).max().unwrap_or(0);
    limits::within(attributes, MOST_ATTRIBUTES, "XML attributes on one element")?;
    let mut prefixes = FxHashSet::default();
    for declaration in text.split("xmlns:").skip(1) {
        prefixes.insert(declaration.split('=').next());
        limits::within(prefixes.len(), MOST_PREFIXES, "XML namespaces")?;
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MOST_XML_NODES, ..Default::default() };
    Document::parse_with_options(text, options).map_err(|cause| {
        let unplaced = cause.pos() == roxmltree::TextPos::new(1, 1);
        ReadError::damaged("XML", &cause).at(if unplaced {
            text.lines().count()
        } else {
            cause.pos().row as usize
        })
    })
}
