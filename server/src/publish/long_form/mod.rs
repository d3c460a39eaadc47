//! The long form of a schema: its effective schema, printed as one schema in the 1994 language. The rules are in
//! `docs/long-forms.md`.
//!
//! A [`Plan`] decides which declarations are printed, and under which names. Each is then drafted from its own text,
//! with edits where the 1994 language or the new names demand them. At last the result is checked like any schema.

mod concatenated;
mod draft;
mod edits;
mod entities;
mod generalized;
mod head;
mod names;
mod narrowing;
mod origin;
mod plan;
mod print;
mod qualifiers;
mod remarks;
mod renamed;
mod resolved;
mod roles;
mod rules;
mod soundness;
mod source;
mod stale;
mod strings;
mod supertypes;
mod types;
mod unused_types;
mod verify;
mod why;

pub use concatenated::concatenated;
use draft::Written;
pub use origin::origin;
use plan::Plan;
use rayon::prelude::*;
pub use stale::{Difference, differences};
pub use why::why;

use super::Entry;
use crate::check::Analysis;
use crate::model::{DeclId, SchemaId, Target};

pub struct LongForm {
    pub text: String,
    pub warnings: Vec<Entry>,
}

/// What to do with a select or an enumeration that something needs, but that has no member or item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EmptySelects {
    /// The 1994 language has no empty list, so there is no long form (annex G).
    Refuse,
    /// It is written as an EXTENSIBLE type of the 2004 language, with a warning.
    Allow,
}

/// Makes the long form of `root`, or returns all errors that stand in the way.
pub fn long_form(
    analysis: &Analysis,
    root: SchemaId,
    empty_selects: EmptySelects,
) -> Result<LongForm, Vec<Entry>> {
    let plan = Plan::new(analysis, root)?;

    let mut all = Written { warnings: plan.warnings.clone(), ..Written::default() };
    report_empty_types(&plan, empty_selects, &mut all);
    let parts: Vec<Written> =
        plan.declarations().into_par_iter().map(|decl| draft::write(&plan, decl)).collect();
    for part in parts {
        all.append(part);
    }
    if !all.errors.is_empty() {
        return Err(all.errors);
    }
    all.drafts.extend(rules::dependent_entities(&plan));

    let text = print::print(&plan, &all.drafts)?;
    verify::has_no_new_error(analysis, &plan, &all.drafts, &text)?;
    Ok(LongForm { text, warnings: all.into_warnings(plan.model) })
}

fn report_empty_types(plan: &Plan, empty_selects: EmptySelects, written: &mut Written) {
    for (ty, user) in plan.needed_empty_types() {
        let lacking = if plan.model.decl(ty).select().is_some() { "member" } else { "item" };
        let fault = describe_empty_type(plan, ty, user, lacking);

        match empty_selects {
            EmptySelects::Refuse => {
                let text = format!(
                    "error: {fault}. Extend it, import one of its {lacking}s, or use `--allow-empty-selects`"
                );
                written.errors.push(plan.entry(Target::Decl(ty), text));
            }
            EmptySelects::Allow => {
                let text = format!("{fault}. It stays EXTENSIBLE, which tools for the 1994 language reject");
                written.warnings.push(plan.entry(Target::Decl(ty), text));
            }
        }
    }
}

fn describe_empty_type(plan: &Plan, ty: DeclId, user: DeclId, lacking: &str) -> String {
    let name = plan.model.decl_name(ty);
    let user = plan.model.decl_name(user);
    format!("`{name}` has no {lacking} in this long form, but `{user}` needs it")
}

#[cfg(test)]
mod tests;
