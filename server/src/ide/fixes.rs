//! Quick fixes: those that a finding brings, and the clauses that can be suggested where one is missing or broken.

use super::{Adviser, Edit, Suggestion, add_import, edits, mim_edits, table_edits};
use crate::check::{Analysis, Code, Diagnostic, Fix, missing_descriptions};
use crate::mapping::{Need, Topic};
use crate::syntax::Span;
use crate::workspace::FileId;

/// For one clause, and for all that one finding misses.
const MAX_SUGGESTED: [usize; 2] = [3, 6];

pub struct QuickFix {
    pub title: String,
    /// In the order of their files and places.
    pub edits: Vec<Edit>,
    pub mends: Diagnostic,
    /// Whether it is the likeliest for its diagnostic. A suggestion never is, since it is a guess.
    pub preferred: bool,
}

type Offer = (String, Vec<Edit>);

/// Those of the diagnostics that touch `range`.
pub fn quick_fixes(
    analysis: &Analysis,
    file: FileId,
    range: Span,
    cancelled: &dyn Fn() -> bool,
) -> Vec<QuickFix> {
    let mut found = analysis.diagnostics(file, &|| false).unwrap_or_default();
    found.retain(|it| it.span.start <= range.end && range.start <= it.span.end);
    let mut fixes: Vec<QuickFix> = Vec::new();
    // A selection of many findings asks for no search.
    let searches = found.len() <= MAX_SUGGESTED[0];
    for diagnostic in found {
        let own: Vec<Offer> =
            diagnostic.fixes.iter().filter_map(|fix| offer(analysis, file, &diagnostic, fix)).collect();
        let (has_own, suggested) =
            (!own.is_empty(), searches.then(|| suggested(analysis, file, &diagnostic, cancelled)));
        for (index, (title, mut edits)) in
            own.into_iter().chain(suggested.flatten().unwrap_or_default()).enumerate()
        {
            edits.sort_by_key(|it| (it.file, it.span));
            if !fixes.iter().any(|it| it.edits == edits) {
                fixes.push(QuickFix {
                    title,
                    edits,
                    mends: diagnostic.clone(),
                    preferred: index == 0 && has_own,
                });
            }
        }
    }
    fixes
}

pub(super) fn offer(analysis: &Analysis, file: FileId, diagnostic: &Diagnostic, fix: &Fix) -> Option<Offer> {
    let model = &analysis.model;
    let import = |schema, decl| {
        let from = model.schema_name(add_import::supplier(model, schema, decl));
        (format!("`{}` from `{from}`", model.decl_name(decl)), add_import::edit(model, schema, decl))
    };
    Some(match fix.clone() {
        Fix::Replace { title, span, text } => (title, vec![edits::write_name(model, file, span, &text)]),
        Fix::Skeleton(table, subject, target) => {
            let to = target.map(|it| format!(" for `{}`", model.decl_name(it))).unwrap_or_default();
            let edit =
                table_edits::add(analysis, &analysis.mappings.module(model, table)?, subject, target, None)?;
            (
                format!(
                    "Add an empty clause{to} to `{}`",
                    model.file(table).path.file_name()?.to_string_lossy()
                ),
                vec![edit],
            )
        }
        Fix::Describe(schema, only) => {
            let (span, text) = missing_descriptions(model, schema, only);
            let whose = only.map_or("the schema".to_owned(), |it| format!("`{}`", model.decl_name(it)));
            (format!("Add the description remarks that {whose} lacks"), vec![Edit { file, span, text }])
        }
        Fix::Import(decl) => {
            let (what, edit) = import(model.schema_near(file, diagnostic.span.start)?, decl);
            (format!("Import {what}"), vec![edit])
        }
        Fix::ImportInstead(decl) => {
            let (what, edit) = import(model.schema_near(file, diagnostic.span.start)?, decl);
            let name = Edit { file, span: diagnostic.span, text: model.decl_name(decl).to_owned() };
            (format!("Change to {what}, and import it"), vec![edit, name])
        }
        Fix::ImportModule(mim, other) => (
            format!("Import `{}` into the MIM", model.schema_name(other)),
            vec![add_import::module(model, mim, other)],
        ),
        Fix::Mim(mim, Need::Import(decl)) => {
            let (what, edit) = import(mim, decl);
            (format!("Import {what} into the MIM"), vec![edit])
        }
        Fix::Mim(mim, need @ Need::Member { select, member }) => {
            let title =
                format!("Add `{}` to `{}` in the MIM", model.decl_name(member), model.decl_name(select));
            (title, mim_edits::edits(model, mim, &[need]).edits)
        }
    })
}

fn suggested(
    analysis: &Analysis,
    file: FileId,
    diagnostic: &Diagnostic,
    cancelled: &dyn Fn() -> bool,
) -> Option<Vec<Offer>> {
    let model = &analysis.model;
    let missing = diagnostic.fixes.iter().filter_map(|fix| match *fix {
        Fix::Skeleton(table, subject, target) => Some((table, subject, target)),
        _ => None,
    });
    let table = missing.clone().next().map(|it| it.0).or(breaks_clause(diagnostic.code).then_some(file))?;
    let module = analysis.mappings.module(model, table).filter(|it| !it.is_stale(model))?;
    let adviser = Adviser::new(analysis, &module, cancelled).ok()?;
    let offers = |topic: Topic, write: &dyn Fn(&Suggestion) -> Option<Vec<Edit>>| {
        let found = adviser.suggest(&topic).unwrap_or_default().into_iter().take(MAX_SUGGESTED[0]);
        found
            .filter_map(|it| Some((title(&topic, &it), [write(&it)?, it.mim.edits].concat())))
            .collect::<Vec<Offer>>()
    };
    if table == file {
        let (heading, clause) =
            module.table.clauses().filter(|it| it.1.span.touches(diagnostic.span.start)).last()?;
        let is_plain = clause.alternatives.is_empty() && clause.extended_select.is_none();
        return is_plain
            .then(|| offers(heading.topic(), &|it| table_edits::fill(&module, clause, &it.written)));
    }
    let each = (MAX_SUGGESTED[1] / missing.clone().count()).max(1);
    let all = missing.take(MAX_SUGGESTED[1]).flat_map(|(_, subject, target)| {
        let write = |it: &Suggestion| {
            Some(vec![table_edits::add(analysis, &module, subject, target, Some(&it.written))?])
        };
        offers(Topic::of(model, subject, target), &write).into_iter().take(each)
    });
    Some(all.collect())
}

/// Whether another `aimelt` or path may mend it.
fn breaks_clause(code: Code) -> bool {
    use Code::*;
    code.name().starts_with("mapping-")
        && !matches!(
            code,
            MappingDuplicate
                | MappingDuplicateKey
                | MappingUnknownKey
                | MappingWrongSource
                | MappingWrongLabel
        )
}

fn title(topic: &Topic, suggestion: &Suggestion) -> String {
    let to = topic.target.as_ref().map(|it| format!(" to `{it}`")).unwrap_or_default();
    let how = if topic.attribute.is_some() { "by" } else { "to" };
    let notes = suggestion.notes();
    format!(
        "Map{to} {how} `{}`{}",
        suggestion.outline,
        if notes.is_empty() { notes } else { format!(" ({notes})") }
    )
}
