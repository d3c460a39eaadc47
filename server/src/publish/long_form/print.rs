//! The drafts, sorted and formatted, as the text of one schema.

use rayon::prelude::*;

use super::draft::{Draft, Group};
use super::plan::Plan;
use super::remarks::TaggedRemarks;
use super::{head, origin};
use crate::model::Target;
use crate::publish::Entry;
use crate::syntax::{ParsedFile, format_declaration};

pub fn print(plan: &Plan, drafts: &[Draft]) -> Result<String, Vec<Entry>> {
    let mut sorted: Vec<&Draft> = drafts.iter().collect();
    sorted.sort_by_cached_key(|draft| (draft.group, draft.name.to_ascii_lowercase()));
    let (constants, others) = sorted.split_at(sorted.partition_point(|draft| draft.group == Group::Constant));

    let remarks = TaggedRemarks::new(plan);
    let constants = print_constants(plan, constants, &remarks)?;
    let others: String =
        others.par_iter().map(|draft| print_declaration(plan, draft, &remarks)).collect::<Result<_, _>>()?;

    let head = head::remark(plan.model, plan.schema.root, "long form");
    let name = &plan.names.schemas.long_form;
    Ok(format!("{head}\nSCHEMA {name};\n\n{constants}{others}END_SCHEMA; -- {name}\n"))
}

fn print_declaration(plan: &Plan, draft: &Draft, remarks: &TaggedRemarks) -> Result<String, Vec<Entry>> {
    let text = formatted(plan, draft, &draft.text)?;
    Ok(format!("{}{text}\n{}\n", origin_line(plan, draft), remarks.of(&draft.name)))
}

/// A schema has one block of constants.
fn print_constants(plan: &Plan, constants: &[&Draft], remarks: &TaggedRemarks) -> Result<String, Vec<Entry>> {
    let Some(first) = constants.first() else { return Ok(String::new()) };

    let mut block = "CONSTANT\n".to_owned();
    let mut descriptions = String::new();
    for constant in constants {
        block += &format!("{}{}\n", origin_line(plan, constant), constant.text);
        descriptions += remarks.of(&constant.name);
    }
    block += "END_CONSTANT;";

    Ok(format!("{}\n{descriptions}\n", formatted(plan, first, &block)?))
}

fn origin_line(plan: &Plan, draft: &Draft) -> String {
    match draft.origin {
        Some(decl) => origin::remark(plan.model, decl) + "\n",
        None => String::new(),
    }
}

fn formatted(plan: &Plan, draft: &Draft, text: &str) -> Result<String, Vec<Entry>> {
    format_declaration(text).ok_or_else(|| {
        let target = draft.origin.map_or(Target::Schema(plan.schema.root), Target::Decl);
        let mut message = format!("error: `{}` cannot be written in a long form", draft.name);
        if let Some(error) = ParsedFile::new(&format!("SCHEMA s; {text} END_SCHEMA;"), None).errors().next() {
            message += &format!(": {}", error.message);
        }
        vec![plan.entry(target, message)]
    })
}
