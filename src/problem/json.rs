//! The JSON problem format, which is also how a report holds its problem.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

use super::Problem;
use super::instance::Overrides;
use super::kinds::ProblemData;

const FORMAT: u64 = 1;

/// A problem of any kind.
#[derive(Serialize, Deserialize, schemars::JsonSchema)]
struct ProblemFile<'a> {
    /// The version of this format.
    #[serde(default = "current", deserialize_with = "known_format")]
    format: u64,
    #[serde(flatten)]
    definition: Cow<'a, ProblemData>,
    /// The least and the greatest number of ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ones: Option<(usize, usize)>,
    /// The weight of a broken constraint.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    penalty: Option<f64>,
}

fn current() -> u64 {
    FORMAT
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    match u64::deserialize(deserializer)? {
        format @ 1..=FORMAT => Ok(format),
        format => Err(D::Error::custom(format!(
            "the problem has format {format}, but this version reads format {FORMAT}; upgrade cbqoa-compile"
        ))),
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Overrides { ones, penalty } = self.overrides();
        ProblemFile { format: FORMAT, definition: Cow::Borrowed(self.definition()), ones, penalty }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let ProblemFile { definition, ones, penalty, .. } = ProblemFile::deserialize(deserializer)?;
        Self::with_overrides(definition.into_owned(), Overrides { ones, penalty }).map_err(D::Error::custom)
    }
}

impl schemars::JsonSchema for Problem {
    fn schema_name() -> Cow<'static, str> {
        "Problem".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        ProblemFile::json_schema(generator)
    }
}
