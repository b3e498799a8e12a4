//! JSON that a person can read and diff: one field or record a line.

use serde_json::Value;

use crate::base::text::json_escaped;

fn is_scalar(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}

/// A list of scalars.
fn is_row(value: &Value) -> bool {
    value.as_array().is_some_and(|items| items.iter().all(is_scalar))
}

/// `value` as the text of a file.
pub(crate) fn document(value: &Value) -> String {
    let mut text = String::new();
    write(value, 0, &mut text);
    text + "\n"
}

/// Appends `value`, whose first line is already indented to `depth`.
fn write(value: &Value, depth: usize, out: &mut String) {
    let new_line = |out: &mut String, needs_comma: bool, depth: usize| {
        out.push_str(if needs_comma { ",\n" } else { "\n" });
        out.extend(std::iter::repeat_n("  ", depth));
    };
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            out.push('{');
            for (place, (name, field)) in fields.iter().enumerate() {
                new_line(out, place > 0, depth + 1);
                *out += &format!("{}: ", json_escaped(&Value::from(name.as_str()).to_string()));
                write(field, depth + 1, out);
            }
            new_line(out, false, depth);
            out.push('}');
        }
        Value::Array(items) if !is_row(value) => {
            out.push('[');
            for (place, item) in items.iter().enumerate() {
                new_line(out, place > 0, depth + 1);
                *out += &json_escaped(&item.to_string());
            }
            new_line(out, false, depth);
            out.push(']');
        }
        _ => *out += &json_escaped(&value.to_string()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn records_take_a_line_each_and_read_back() {
        let value =
            serde_json::json!({"a\"": [1, 2.5], "b": {"c": [{"d": [3]}, {"d": []}], "e": {}}, "f": null});
        let text = super::document(&value);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&text).unwrap(), value);
        assert!(text.contains("\n      {\"d\":[3]},\n      {\"d\":[]}\n    ],\n"), "{text}");
    }
}
