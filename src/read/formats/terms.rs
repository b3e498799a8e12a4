//! Polynomials as dicts whose keys are tuples of variables, in Python or JSON: `{(0, 4): 2.5, (): 1}`.

use std::borrow::Cow;

use super::lists::note_other_numbers;
use crate::base::Result;
use crate::problem::Sense;
use crate::read::content::Content;
use crate::read::graph::{Edges, Nodes};
use crate::read::literal::{self, Datum};
use crate::read::notice::ReadNotice;
use crate::read::options::Vartype;
use crate::read::reader::{Fit, GRAPH_KINDS, GRAPH_OR_POLYNOMIAL_KINDS, POLYNOMIAL_KINDS, Reader};
use crate::read::source::Source;
use crate::read::terms::{DIMOD_SPIN, NamedTerms};

pub(super) const READER: Reader =
    Reader { description: "a polynomial by its terms", kinds: GRAPH_OR_POLYNOMIAL_KINDS, recognise, parse };

const LINEAR: [&str; 2] = ["h", "linear"];
const PRODUCTS: [&str; 6] = ["J", "quadratic", "Q", "qubo", "terms", "problem"];
const CONSTANT: [&str; 2] = ["offset", "constant"];
const VARTYPE: [&str; 2] = ["vartype", "problem_type"];

/// Where a file has the parts of its polynomial.
struct PolynomialParts<'d, 'a> {
    /// A coefficient for each variable, by name or in a list.
    linear: Option<&'d Datum<'a>>,
    products: &'d Datum<'a>,
    constant: Option<&'d Datum<'a>>,
    vartype: Option<&'d Datum<'a>>,
    /// It has the outline of an Ising model: (h, J).
    is_ising: bool,
    /// It has an outline that dimod writes, whose spins follow dimod's rule.
    is_dimod: bool,
}

fn is_product(key: &Datum) -> bool {
    key.list().is_some()
        || key.string().is_some_and(|text| text.starts_with(['(', '[']) || text.contains([',', '*']))
}

/// A pair of a product and its coefficient, in either order.
fn pair<'d, 'a>(term: &'d Datum<'a>) -> Option<(&'d Datum<'a>, &'d Datum<'a>)> {
    match term.list()? {
        [key, value] | [value, key] if key.list().is_some() && value.is_number() => Some((key, value)),
        _ => None,
    }
}

/// Whether `datum` is a dict or a list of products and their coefficients.
fn is_terms(datum: &Datum) -> bool {
    match (datum.dict(), datum.list()) {
        (Some(entries), _) => entries.iter().any(|(key, value)| is_product(key) && value.is_numeric()),
        (_, Some([first, ..])) => pair(first).is_some(),
        _ => false,
    }
}

impl<'d, 'a> PolynomialParts<'d, 'a> {
    fn of(file: &'d Datum<'a>, source: &Source) -> Option<Self> {
        let whole = Self {
            linear: None,
            products: file,
            constant: None,
            vartype: None,
            is_ising: false,
            is_dimod: false,
        };
        let may_be_empty =
            |products: &&Datum| is_terms(products) || products.dict().is_some_and(<[_]>::is_empty);
        if is_terms(file) {
            return Some(whole);
        }
        if let Some(products) = file.get_any(&PRODUCTS).filter(may_be_empty) {
            let [linear, constant, vartype] = [LINEAR, CONSTANT, VARTYPE].map(|keys| file.get_any(&keys));
            let is_ising = file.get("J").is_some();
            return Some(Self { linear, products, constant, vartype, is_ising, is_dimod: linear.is_some() });
        }
        match file.list() {
            // These are what dimod's `to_qubo` and `to_ising` return, and how it prints a model.
            Some([products, constant]) if is_terms(products) && constant.is_number() => {
                Some(Self { products, constant: Some(constant), is_dimod: true, ..whole })
            }
            Some([linear, products, rest @ ..])
                if rest.len() <= 2 && may_be_empty(&products) && products.dict().is_some() =>
            {
                let (constant, vartype) = (rest.first(), rest.get(1));
                Some(Self {
                    linear: Some(linear),
                    products,
                    constant,
                    vartype,
                    is_ising: true,
                    is_dimod: true,
                })
            }
            Some(_) => None,
            None => {
                let is_linear = file.dict()?.iter().all(|(_, value)| value.is_number());
                (is_linear && source.wants(POLYNOMIAL_KINDS)).then_some(whole)
            }
        }
    }
}

fn recognise(source: &Source) -> Fit {
    Fit::Marked.when(source.datum().is_ok_and(|file| PolynomialParts::of(file, source).is_some()))
}

/// The names in a key: a tuple, a string that spells one, `a,b`, `a*b`, or one name.
fn factors<'d>(key: &'d Datum) -> Result<Vec<Cow<'d, str>>> {
    if let Some(names) = key.list() {
        return names.iter().map(Datum::name).collect();
    }
    let text = key.scalar().ok_or_else(|| key.unexpected("a tuple of variables"))?;
    if !text.starts_with(['(', '[']) {
        // A comma within brackets is part of a name, as in `x[0,1]`.
        let marks: &[char] = if text.contains(['[', '(']) { &['*'] } else { &['*', ','] };
        return Ok(text.split(marks).map(str::trim).filter(|name| !name.is_empty()).map(Cow::from).collect());
    }
    let tuple = literal::parse(text, key.line).map_err(|_| key.unexpected("a tuple of variables"))?;
    let names = tuple.list().unwrap_or(std::slice::from_ref(&tuple));
    names.iter().map(|name| Ok(name.name()?.into_owned().into())).collect()
}

fn keyed<'d, 'a>(products: &'d Datum<'a>) -> Result<Vec<(&'d Datum<'a>, &'d Datum<'a>)>> {
    if let Some(entries) = products.dict() {
        return Ok(entries.iter().map(|(key, value)| (key, value)).collect());
    }
    let wanted = "a term such as [[0, 1], 2.5]";
    products.items(wanted)?.iter().map(|term| pair(term).ok_or_else(|| term.unexpected(wanted))).collect()
}

fn parse(source: &Source) -> Result<Content> {
    let file = source.datum()?;
    let parts =
        PolynomialParts::of(file, source).ok_or_else(|| file.unexpected("terms such as {(0, 1): 2.5}"))?;
    if source.wants(GRAPH_KINDS) {
        return weights_by_edge(file, source);
    }
    let mut terms = NamedTerms::default();
    if let Some(linear) = parts.linear {
        match linear.dict() {
            Some(entries) => {
                for (name, bias) in entries {
                    terms.push(&[name.name()?], bias.number("a coefficient")?)?;
                }
            }
            None => {
                for (index, bias) in linear.items("a coefficient for each variable")?.iter().enumerate() {
                    terms.push(&[index.to_string()], bias.number("a coefficient")?)?;
                }
            }
        }
    }
    for (key, value) in keyed(parts.products)? {
        let is_constant = key.string().is_some_and(|name| CONSTANT.contains(&name));
        terms.push(&if is_constant { Vec::new() } else { factors(key)? }, value.number("a coefficient")?)?;
    }
    if let Some(constant) = parts.constant {
        terms.push(&[""; 0], constant.number("the constant")?)?;
    }
    let mut terms = terms.finish();
    terms.vartype = parts.vartype.map(|name| Vartype::named(name.token())).transpose()?;
    if parts.is_dimod {
        terms.spin_of_one = DIMOD_SPIN;
    }
    if parts.is_ising && terms.vartype.or(source.options.vartype).is_none() {
        source.note(ReadNotice::AssumedSpins);
        terms.vartype = Some(Vartype::Spin);
    }
    if !std::ptr::eq(file, parts.products) {
        if file
            .get("sense")
            .and_then(Datum::string)
            .is_some_and(|sense| sense.to_lowercase().starts_with("max"))
        {
            terms.sense = Sense::Max;
        }
        note_other_numbers(file, &[&LINEAR[..], &CONSTANT].concat(), source);
    }
    Ok(Content::Terms(terms))
}

/// The same dict as the weights of a graph's edges, which is what `networkx.get_edge_attributes` gives.
fn weights_by_edge(file: &Datum, source: &Source) -> Result<Content> {
    let (mut nodes, mut edges) = (Nodes::default(), Edges::default());
    for (key, value) in keyed(file)? {
        let [u, v] = &factors(key)?[..] else {
            return Err(key
                .unexpected("the two ends of an edge (other keys make the file a polynomial, not a graph)"));
        };
        edges.push(nodes.ids.index(u)?, nodes.ids.index(v)?, Some(value.number("a weight")?))?;
    }
    source.explain("each being the weight of an edge");
    Ok(Content::Graph(nodes.finish(edges, source)))
}
