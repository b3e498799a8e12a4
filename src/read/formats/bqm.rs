//! dimod's binary quadratic model in JSON, as `to_serializable` gives it.

use crate::base::Result;
use crate::read::content::Content;
use crate::read::error::ReadError;
use crate::read::literal::Datum;
use crate::read::options::Vartype;
use crate::read::reader::{Fit, POLYNOMIAL_KINDS, Reader};
use crate::read::source::Source;
use crate::read::terms::{DIMOD_SPIN, NamedTerms};

pub(super) const READER: Reader =
    Reader { description: "a dimod model in JSON", kinds: POLYNOMIAL_KINDS, recognise, parse };

fn recognise(source: &Source) -> Fit {
    let is_model = |file: &Datum| file.get("type").and_then(Datum::string) == Some("BinaryQuadraticModel");
    Fit::Marked.when(source.datum().is_ok_and(is_model))
}

/// The list under `key`, which must be as long as its `partner`.
fn parallel<'d, 'a>(file: &'d Datum<'a>, key: &str, partner: &[Datum]) -> Result<&'d [Datum<'a>]> {
    let list = file.require(key)?;
    let items = list.list().filter(|items| items.len() == partner.len());
    items.ok_or_else(|| list.unexpected(&format!("a list of {} entries under `{key}`", partner.len())))
}

fn parse(source: &Source) -> Result<Content> {
    let file = source.datum()?;
    let labels = file.require("variable_labels")?.items("a list of labels")?;
    let names = labels.iter().map(Datum::name).collect::<Result<Vec<_>>>()?;
    let mut terms = NamedTerms::default();
    for (place, (name, bias)) in names.iter().zip(parallel(file, "linear_biases", labels)?).enumerate() {
        if terms.names.index(name)? != place {
            return Err(ReadError::Duplicate { things: "variables", key: "label", value: name.to_string() }
                .at(file.line));
        }
        terms.push(&[name], bias.number("a bias")?)?;
    }
    let biases = file.require("quadratic_biases")?.items("a list of biases")?;
    let (heads, tails) =
        (parallel(file, "quadratic_head", biases)?, parallel(file, "quadratic_tail", biases)?);
    for ((head, tail), bias) in heads.iter().zip(tails).zip(biases) {
        let [head, tail] = [head, tail].map(|end| end.token().index("variable", 0, names.len()));
        terms.push(&[&names[head?], &names[tail?]], bias.number("a bias")?)?;
    }
    terms.push(&[""; 0], file.require("offset")?.number("the offset")?)?;
    let mut terms = terms.finish();
    (terms.vartype, terms.spin_of_one) =
        (Some(Vartype::named(file.require("variable_type")?.token())?), DIMOD_SPIN);
    Ok(Content::Terms(terms))
}
