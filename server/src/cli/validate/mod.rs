//! `express-lsp validate`.

mod coverage;
mod inputs;
mod schemas;

use std::collections::BTreeMap;
use std::path::PathBuf;

use inputs::Input;

use super::progress::Progress;
use super::report::{self, Finding, Format, Listing};
use super::{Failure, Outcome, counted, print};
use crate::check::{Analysis, Severity};
use crate::model::SchemaId;
use crate::validate::{self, Coverage, Validator};

/// Hold exchange files (ISO 10303-21) against their schema, run its rules, and exit with 1 on errors
#[derive(clap::Args)]
pub struct Arguments {
    /// Exchange files, and folders with *.stp, *.step, *.p21 or *.ifc
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The schema to use [default: the one that each file's FILE_SCHEMA names]
    #[arg(long, value_name = "NAME|FILE")]
    schema: Option<String>,

    /// A folder of schemas to search and to import from; may be repeated
    #[arg(long, value_name = "DIR")]
    library: Vec<PathBuf>,

    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,

    /// Say how often each of the schema's own rules was TRUE, FALSE and UNKNOWN
    #[arg(long)]
    coverage: bool,

    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let mut inputs = inputs::read_all(&arguments.files)?;
    let loaded = Progress::show_during(|progress| schemas::load(arguments, &mut inputs, progress))?;
    let coverages = validate_all(&loaded.analysis, &mut inputs);

    let mut findings = Vec::new();
    for input in &inputs {
        let source = input.source();
        findings.extend(input.findings.iter().map(|it| Finding {
            source,
            diagnostic: &it.diagnostic,
            data: Some(it),
        }));
    }
    let worst = findings.iter().map(|finding| finding.diagnostic.severity).min();
    let counts = report::count_by_severity(findings.iter().map(|finding| finding.diagnostic));

    let mut summary = format!("Validated {}: {counts}", counted(inputs.len(), "file"));
    let mut json_coverage = None;
    if arguments.coverage {
        let rows = coverage::rows(&loaded.analysis.model, &coverages);
        summary.insert_str(0, &coverage::table(&rows));
        json_coverage = serde_json::to_value(rows).ok();
    }
    let listing =
        Listing { loaded: &loaded, file_count: inputs.len(), findings, summary, coverage: json_coverage };
    print(|out| listing.write(out, arguments.format))?;

    let fails =
        worst == Some(Severity::Error) || (arguments.deny_warnings && worst == Some(Severity::Warning));
    loaded.abandon();
    Ok(if fails { Outcome::Faults } else { Outcome::Clean })
}

/// Gives each input its findings, and returns the coverage of each schema that was used.
fn validate_all(analysis: &Analysis, inputs: &mut [Input]) -> BTreeMap<SchemaId, Coverage> {
    let mut validators = BTreeMap::new();
    let mut coverages: BTreeMap<SchemaId, Coverage> = BTreeMap::new();

    for input in inputs {
        let Some(schema) = input.schema else {
            input.findings.extend(validate::reading_faults(&input.file));
            input.findings.push(validate::missing_schema(&input.file));
            continue;
        };

        let validator = validators.entry(schema).or_insert_with(|| Validator::new(analysis, schema));
        let validation = validator.validate(&input.file, &|| false);
        input.findings.extend(validation.findings);
        coverages.entry(schema).or_default().add_all(&validation.coverage);
    }
    coverages
}
