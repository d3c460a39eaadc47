//! Holds an exchange file against an effective schema.
//!
//! ```text
//! ENTITY box; size : INTEGER; WHERE WR1: size > 0; END_ENTITY;      #1 = BOX(0);
//! ```
//!
//! First each instance gets its entities (`shapes`), and each parameter becomes a value (`values`). That gives a
//! population. Then all cores judge it: the values against their types (`types`), the WHERE and global rules
//! (`rules`), and what holds between instances (`relations`). Here, `#1` violates `box.WR1`, and `explanation` finds
//! that `size > 0` is FALSE where `size` is 0.

mod coverage;
mod dataset;
mod expectations;
mod explanation;
mod names;
mod relations;
mod rules;
mod shapes;
pub mod show;
mod types;
mod values;
mod worker;

pub use coverage::{Counts, Coverage, Rule};
pub use dataset::Dataset;
use names::Names;
pub use names::{find_schema, is_exchange_file};

use crate::check::{Analysis, Code, Diagnostic};
use crate::eval::Program;
use crate::exchange::{ExchangeFile, FaultKind};
use crate::model::SchemaId;
use crate::syntax::Span;

/// One schema, made ready for any number of files.
pub struct Validator<'a> {
    pub program: Program<'a>,
    names: Names<'a>,
}

/// A finding in an exchange file.
#[derive(Clone, Debug)]
pub struct DataFinding {
    pub diagnostic: Diagnostic,
    /// The number of the instance that it is about.
    pub instance: Option<u64>,
    /// The rule that is violated, as in `box.WR1`.
    pub rule: Option<String>,
}

#[derive(Default)]
pub struct Validation {
    /// In the order of the text.
    pub findings: Vec<DataFinding>,
    pub coverage: Coverage,
}

impl DataFinding {
    pub fn new(code: Code, span: Span, message: String, instance: Option<u64>) -> DataFinding {
        DataFinding { diagnostic: Diagnostic::new(code, span, message), instance, rule: None }
    }
}

impl<'a> Validator<'a> {
    pub fn new(analysis: &'a Analysis, root: SchemaId) -> Validator<'a> {
        let program = Program::new(&analysis.model, root);
        Validator { names: Names::new(analysis, &program.schema), program }
    }

    /// If `is_cancelled` becomes true, it returns early with a part of the result.
    pub fn validate(&self, file: &ExchangeFile, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Validation {
        let mut findings = reading_faults(file);
        findings.extend(self.gaps_in_schema(file));

        let dataset = Dataset::new(self, file, &mut findings);
        let mut validation = worker::judge(&dataset, is_cancelled);
        findings.append(&mut validation.findings);
        findings.extend(relations::unused_dependent_instances(&dataset));
        expectations::apply(file, &mut findings);

        let model = self.program.model;
        let settings = &model.snapshot[model.schema(self.program.schema.root).file].settings;
        findings.retain_mut(|finding| finding.diagnostic.configure(settings));
        findings.sort_by(|a, b| order(a).cmp(&order(b)));
        Validation { findings, coverage: validation.coverage }
    }

    /// Warns if parts of the schema are lost, since a file must not seem to meet constraints that were never read.
    fn gaps_in_schema(&self, file: &ExchangeFile) -> Option<DataFinding> {
        let model = self.program.model;
        let cause = model.closure(self.program.schema.root).iter().find_map(|&schema| {
            let name = model.schema_name(schema);
            if model.has_syntax_error(schema) {
                return Some(format!("`{name}` has a syntax error"));
            }
            if model.file(model.schema(schema).file).is_outline {
                return Some(format!("`{name}` is only an outline"));
            }
            let missing =
                model.schema(schema).imports().find(|&import| model.import(import).target.is_none())?;
            Some(format!("`{name}` imports `{}`, which is not found", model.imported_name(missing)))
        })?;

        let message = format!("some constraints may not have been checked, because the schema {cause}");
        Some(DataFinding::new(Code::DataNotChecked, place_of_schema_name(file), message, None))
    }
}

/// Returns the faults that need no schema to be found.
pub fn reading_faults(file: &ExchangeFile) -> Vec<DataFinding> {
    let mut findings = Vec::new();
    for fault in &file.faults {
        let code = match fault.kind {
            FaultKind::Syntax | FaultKind::DuplicateNumber => Code::DataSyntax,
            FaultKind::Header => Code::DataHeader,
            FaultKind::Irregular => Code::DataIrregular,
            FaultKind::Unsupported => Code::DataNotChecked,
        };
        findings.push(DataFinding::new(code, fault.span, fault.message.clone(), fault.instance));
    }
    findings
}

/// Returns the finding for a file whose schema is not found.
pub fn missing_schema(file: &ExchangeFile) -> DataFinding {
    let cause = match file.schema_name() {
        Some((name, _)) => {
            format!("the schema `{name}` is not found; give its folder with --library, or use --schema")
        }
        None => "FILE_SCHEMA names no schema; use --schema".to_owned(),
    };
    let message = format!("the data is not validated, because {cause}");
    DataFinding::new(Code::DataUnknownSchema, place_of_schema_name(file), message, None)
}

/// Findings about the whole file stand here.
fn place_of_schema_name(file: &ExchangeFile) -> Span {
    file.schema_name().map(|(_, span)| span).unwrap_or_default()
}

/// The threads finish in any order, so the order must follow from the findings alone.
fn order(finding: &DataFinding) -> (Span, &str) {
    (finding.diagnostic.span, &finding.diagnostic.message)
}

#[cfg(test)]
mod tests;
