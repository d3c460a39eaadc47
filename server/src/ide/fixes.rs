//! Quick fixes: those that a finding brings, and the clauses that can be suggested where one is missing or broken.

use super::{Adviser, Edit, Suggestion, add_import, edits, mim_edits, table_edits};
use crate::check::{Analysis, Code, Diagnostic, Fix, missing_descriptions};
use crate::mapping::{Module, Need, Subject, Topic};
use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::Span;
use crate::workspace::FileId;

const MAX_SUGGESTIONS_PER_CLAUSE: usize = 3;
const MAX_SUGGESTIONS_PER_FINDING: usize = 6;
/// Suggestions take a search, so a selection with more findings than this gets none.
const MAX_FINDINGS_FOR_SUGGESTIONS: usize = 3;

pub struct QuickFix {
    pub title: String,
    /// The edits are in the order of their files and places.
    pub edits: Vec<Edit>,
    pub diagnostic: Diagnostic,
    /// Whether it is the likeliest for its diagnostic. A suggestion never is, since it is a guess.
    pub preferred: bool,
}

/// One way to fix a finding.
pub(super) struct Offer {
    pub title: String,
    pub edits: Vec<Edit>,
}

impl Offer {
    fn single(title: String, edit: Edit) -> Offer {
        Offer { title, edits: vec![edit] }
    }
}

/// Returns the fixes for the diagnostics that touch `range`.
pub fn quick_fixes(
    analysis: &Analysis,
    file: FileId,
    range: Span,
    cancelled: &dyn Fn() -> bool,
) -> Vec<QuickFix> {
    let mut diagnostics = analysis.diagnostics(file, &|| false).unwrap_or_default();
    diagnostics.retain(|it| it.span.start <= range.end && range.start <= it.span.end);

    let mut fixes: Vec<QuickFix> = Vec::new();
    for diagnostic in &diagnostics {
        let mut offers: Vec<Offer> =
            diagnostic.fixes.iter().filter_map(|fix| offer(analysis, file, diagnostic, fix)).collect();
        let has_own_fix = !offers.is_empty();
        if diagnostics.len() <= MAX_FINDINGS_FOR_SUGGESTIONS {
            offers.extend(suggested_clauses(analysis, file, diagnostic, cancelled).unwrap_or_default());
        }

        for (index, Offer { title, mut edits }) in offers.into_iter().enumerate() {
            edits::sort(&mut edits);
            if !fixes.iter().any(|known| known.edits == edits) {
                fixes.push(QuickFix {
                    title,
                    edits,
                    diagnostic: diagnostic.clone(),
                    preferred: index == 0 && has_own_fix,
                });
            }
        }
    }
    fixes
}

/// Turns a fix that a check has proposed into a title and edits.
pub(super) fn offer(analysis: &Analysis, file: FileId, diagnostic: &Diagnostic, fix: &Fix) -> Option<Offer> {
    let model = &analysis.model;
    Some(match fix.clone() {
        Fix::Replace { title, span, text } => {
            Offer::single(title, edits::write_name(model, file, span, &text))
        }
        Fix::AddMappingClause(table, subject, target) => {
            empty_clause(analysis, MissingClause { table, subject, target })?
        }
        Fix::Describe(schema, only) => {
            let (span, text) = missing_descriptions(model, schema, only);
            let whose = only.map_or("the schema".to_owned(), |it| format!("`{}`", model.decl_name(it)));
            Offer::single(
                format!("Add the description remarks that {whose} lacks"),
                Edit { file, span, text },
            )
        }
        Fix::Import(decl) => {
            let schema = model.schema_near(file, diagnostic.span.start)?;
            let title = format!("Import {}", import_phrase(model, schema, decl));
            Offer::single(title, add_import::import_declaration(model, schema, decl))
        }
        Fix::ImportInstead(decl) => {
            let schema = model.schema_near(file, diagnostic.span.start)?;
            let title = format!("Change to {}, and import it", import_phrase(model, schema, decl));
            let new_name = Edit { file, span: diagnostic.span, text: model.decl_name(decl).to_owned() };
            Offer { title, edits: vec![add_import::import_declaration(model, schema, decl), new_name] }
        }
        Fix::ImportModule(mim, other) => {
            let title = format!("Import `{}` into the MIM", model.schema_name(other));
            Offer::single(title, add_import::import_module(model, mim, other))
        }
        Fix::Mim(mim, Need::Import(decl)) => {
            let title = format!("Import {} into the MIM", import_phrase(model, mim, decl));
            Offer::single(title, add_import::import_declaration(model, mim, decl))
        }
        Fix::Mim(mim, need @ Need::Member { select, member }) => {
            let title =
                format!("Add `{}` to `{}` in the MIM", model.decl_name(member), model.decl_name(select));
            Offer { title, edits: mim_edits::edits(model, mim, &[need]).edits }
        }
    })
}

fn import_phrase(model: &Model, schema: SchemaId, decl: DeclId) -> String {
    let from = model.schema_name(add_import::supplier(model, schema, decl));
    format!("`{}` from `{from}`", model.decl_name(decl))
}

#[derive(Clone, Copy)]
struct MissingClause {
    table: FileId,
    subject: Subject,
    /// The member of a select that the clause is for.
    target: Option<DeclId>,
}

fn empty_clause(analysis: &Analysis, missing: MissingClause) -> Option<Offer> {
    let model = &analysis.model;
    let module = analysis.mappings.module(model, missing.table)?;
    let edit = table_edits::add(analysis, &module, missing.subject, missing.target, None)?;

    let for_target = missing.target.map(|it| format!(" for `{}`", model.decl_name(it))).unwrap_or_default();
    let file_name = model.file(missing.table).path.file_name()?.to_string_lossy();
    Some(Offer::single(format!("Add an empty clause{for_target} to `{file_name}`"), edit))
}

/// Returns suggestions for the clauses that a finding reports as missing or broken.
fn suggested_clauses(
    analysis: &Analysis,
    file: FileId,
    diagnostic: &Diagnostic,
    cancelled: &dyn Fn() -> bool,
) -> Option<Vec<Offer>> {
    let model = &analysis.model;
    let mut missing = Vec::new();
    for fix in &diagnostic.fixes {
        if let Fix::AddMappingClause(table, subject, target) = *fix {
            missing.push(MissingClause { table, subject, target });
        }
    }

    let table = match missing.first() {
        Some(first) => first.table,
        None if another_clause_may_fix(diagnostic.code) => file,
        None => return None,
    };
    let module = analysis.mappings.module(model, table).filter(|it| !it.is_stale(model))?;
    let adviser = Adviser::new(analysis, &module, cancelled).ok()?;
    if table == file {
        return replacements(&adviser, &module, diagnostic.span.start);
    }

    let max_per_clause = (MAX_SUGGESTIONS_PER_FINDING / missing.len()).max(1);
    let mut offers = Vec::new();
    for MissingClause { subject, target, .. } in missing.into_iter().take(MAX_SUGGESTIONS_PER_FINDING) {
        let for_clause = best_offers(&adviser, &Topic::of(model, subject, target), |suggestion| {
            Some(vec![table_edits::add(analysis, &module, subject, target, Some(&suggestion.written))?])
        });
        offers.extend(for_clause.into_iter().take(max_per_clause));
    }
    Some(offers)
}

/// Returns suggestions that replace the content of the innermost clause at an offset.
fn replacements(adviser: &Adviser, module: &Module, offset: u32) -> Option<Vec<Offer>> {
    let (heading, clause) =
        module.table.clauses().filter(|(_, clause)| clause.span.touches(offset)).last()?;
    if !clause.alternatives.is_empty() || clause.extended_select.is_some() {
        return None;
    }
    Some(best_offers(adviser, &heading.topic(), |it| table_edits::fill(module, clause, &it.written)))
}

/// Returns the best suggestions as offers. `write` gives the edits that put one into the table.
fn best_offers(
    adviser: &Adviser,
    topic: &Topic,
    write: impl Fn(&Suggestion) -> Option<Vec<Edit>>,
) -> Vec<Offer> {
    let mut offers = Vec::new();
    for suggestion in adviser.suggest(topic).unwrap_or_default().into_iter().take(MAX_SUGGESTIONS_PER_CLAUSE)
    {
        let Some(mut edits) = write(&suggestion) else { continue };
        let title = suggestion_title(topic, &suggestion);
        edits.extend(suggestion.mim.edits);
        offers.push(Offer { title, edits });
    }
    offers
}

/// Returns whether another MIM element or path may fix a finding.
fn another_clause_may_fix(code: Code) -> bool {
    use Code::*;
    let is_about_form = matches!(
        code,
        MappingDuplicate | MappingDuplicateKey | MappingUnknownKey | MappingWrongSource | MappingWrongLabel
    );
    code.name().starts_with("mapping-") && !is_about_form
}

fn suggestion_title(topic: &Topic, suggestion: &Suggestion) -> String {
    let to_target = topic.target.as_ref().map(|it| format!(" to `{it}`")).unwrap_or_default();
    let preposition = if topic.attribute.is_some() { "by" } else { "to" };
    let title = format!("Map{to_target} {preposition} `{}`", suggestion.outline);

    let notes = suggestion.notes();
    if notes.is_empty() { title } else { format!("{title} ({notes})") }
}
