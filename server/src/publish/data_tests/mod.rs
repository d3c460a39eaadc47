//! Holds what `compare` and the long form claim about data against the validation of real data.

mod edits;
mod generated;
mod template;

use crate::check::{Analysis, Severity};
use crate::exchange::ExchangeFile;
use crate::model::SchemaId;
use crate::publish::compatibility::{Verdict, compare};
use crate::syntax::Sym;
use crate::validate::{DataFinding, Validator};

/// Runs a test on threads whose stacks are large enough for the evaluator.
fn in_pool(test: impl FnOnce() + Send) {
    crate::threads::background_pool().unwrap().install(test);
}

/// Returns the schema that the data is for: `s`, or its long form.
fn root(analysis: &Analysis) -> SchemaId {
    let file = analysis.own_files().next().unwrap();
    let find = |name| analysis.model.find_schema(file, Sym::new(name));
    find("s").or_else(|| find("s_lf")).unwrap()
}

fn validator(analysis: &Analysis) -> Validator<'_> {
    Validator::new(analysis, root(analysis))
}

fn schema_errors(analysis: &Analysis) -> Vec<String> {
    let file = analysis.own_files().next().unwrap();
    let diagnostics = analysis.diagnostics(file, &|| false).unwrap();
    diagnostics.iter().filter(|it| it.severity == Severity::Error).map(|it| it.message.clone()).collect()
}

fn findings(validator: &Validator, instances: &str) -> Vec<DataFinding> {
    let file = ExchangeFile::parse(format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('S'));\nENDSEC;\nDATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    ));
    validator.validate(&file, &|| false).findings
}

fn messages(validator: &Validator, instances: &str) -> Vec<String> {
    findings(validator, instances).into_iter().map(|finding| finding.diagnostic.message).collect()
}

fn verdict(old: &Analysis, new: &Analysis) -> Verdict {
    compare(old, new).verdicts.other_schemas.unwrap()
}
