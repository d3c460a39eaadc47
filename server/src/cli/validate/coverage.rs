//! `--coverage`: what the examples have shown of each rule that a schema itself declares.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::cli::counted;
use crate::model::{Model, SchemaId};
use crate::validate::{Coverage, Rule};

/// Its keys in JSON are public: add to them, never change them.
#[derive(Serialize)]
pub struct Row {
    schema: String,
    rule: String,
    #[serde(rename = "true")]
    times_true: u64,
    #[serde(rename = "false")]
    times_false: u64,
    #[serde(rename = "unknown")]
    times_unknown: u64,
    #[serde(rename = "not_evaluated")]
    times_not_evaluated: u64,
}

pub fn rows(model: &Model, coverages: &BTreeMap<SchemaId, Coverage>) -> Vec<Row> {
    let mut rows = Vec::new();
    for (&schema, coverage) in coverages {
        for rule in Rule::all_in(model, schema) {
            let counts = coverage.counts(rule);
            rows.push(Row {
                schema: model.schema_name(schema).to_owned(),
                rule: rule.name(model),
                times_true: counts.times_true,
                times_false: counts.times_false,
                times_unknown: counts.times_unknown,
                times_not_evaluated: counts.times_not_evaluated,
            });
        }
    }
    rows
}

pub fn table(rows: &[Row]) -> String {
    if rows.is_empty() {
        return "The schema declares no rules of its own.\n\n".to_owned();
    }

    let mut text = String::new();
    for of_schema in rows.chunk_by(|a, b| a.schema == b.schema) {
        text.push_str(&format!("Rules of {}\n    TRUE    FALSE  UNKNOWN\n", of_schema[0].schema));
        for row in of_schema {
            let Row { rule, times_true, times_false, times_unknown, .. } = row;
            text.push_str(&format!(
                "{times_true:>8} {times_false:>8} {times_unknown:>8}  {rule}{}\n",
                row.remark()
            ));
        }

        let reached = of_schema.iter().filter(|row| row.is_reached()).count();
        text.push_str(&format!(
            "The examples reached {reached} of {}.\n\n",
            counted(of_schema.len(), "rule")
        ));
    }
    text
}

impl Row {
    fn is_reached(&self) -> bool {
        self.times_true + self.times_false + self.times_unknown + self.times_not_evaluated > 0
    }

    fn remark(&self) -> String {
        if !self.is_reached() {
            " (not reached)".to_owned()
        } else if self.times_not_evaluated > 0 {
            format!(" (not evaluated {})", counted(self.times_not_evaluated as usize, "time"))
        } else if self.times_true + self.times_false == 0 {
            " (always UNKNOWN)".to_owned()
        } else {
            String::new()
        }
    }
}
