//! Whether a new edition is upward compatible: whether every old exchange file, interface and mapping table still
//! conforms. The rules are in `docs/editions.md`.
//!
//! Each of the user's schemas is a root. Its two effective schemas are compared, and all that keeps the new one from
//! being shown to allow the old data is a finding. So a change counts the same wherever it was made: in the root, in a
//! supertype, in an extension or by an import. Each finding is then put with the change of the text that caused it,
//! and a change without a finding is compatible.

pub mod accepted;
mod blame;
mod clauses;
mod combinations;
mod computed;
mod constraints;
mod empty_population;
mod entities;
mod finding;
mod importers;
mod interface;
mod long_forms;
mod reason;
mod root;
mod type_tests;
mod types;
mod unchanged;
mod unknown;
mod values;

use blame::Blame;
pub use finding::{Finding, JudgedChange};
use rayon::prelude::*;
pub use reason::{Reason, Verdict};
use root::{Cause, RootFinding};
use unchanged::Unchanged;
use unknown::{names_unknown_type, unknown_schema_behind};

use super::changes::{self, Action, Edition, Kind, Pair, SchemaPair, Subject};
use crate::check::Analysis;
use crate::model::effective::EffectiveSchema;
use crate::model::{Level, Model, SchemaId};

pub struct Comparison {
    /// The changes of the texts, for the published lists. There is an edition for each of the user's schemas.
    pub editions: Vec<Edition>,
    /// The same changes with their findings, and the affected items, by schema.
    pub changes: Vec<JudgedChange>,
    pub verdicts: Verdicts,
    /// Why the comparison may be incomplete, or not the one that was meant.
    pub warnings: Vec<String>,
}

/// The worst verdict for each part of the edition. It is `None` where the editions have no such part.
#[derive(Default)]
pub struct Verdicts {
    pub arm: Option<Verdict>,
    pub mim: Option<Verdict>,
    pub mapping: Option<Verdict>,
    pub other_schemas: Option<Verdict>,
}

/// Compares the user's own files in the two editions.
pub fn compare(old: &Analysis, new: &Analysis) -> Comparison {
    long_forms::compare_with_own_long_form(old, new).unwrap_or_else(|| compare_as_they_are(old, new))
}

/// Returns the reasons why the user's schemas may not allow in `new` all that they did in `old`.
pub fn losses_of_roots(old: &Analysis, new: &Analysis) -> Vec<(SchemaPair, Reason)> {
    let pair = Pair::new(old, new);
    let unchanged = Unchanged::new(&pair);
    let found = root_findings(&pair, &unchanged).into_iter();
    found.flat_map(|(ids, findings)| findings.into_iter().map(move |finding| (ids, finding.reason))).collect()
}

fn compare_as_they_are(old: &Analysis, new: &Analysis) -> Comparison {
    let pair = Pair::new(old, new);
    let unchanged = Unchanged::new(&pair);
    let editions = changes::editions(&pair);

    let mut blame = Blame::new(&pair, &editions);
    let mut verdicts = Verdicts::default();
    for &ids in &pair.schemas {
        verdicts.note_schema(&pair, ids, Verdict::Compatible);
        judge_whole_schema(&pair, &unchanged, ids, &mut blame, &mut verdicts);
    }

    for (ids, findings) in root_findings(&pair, &unchanged) {
        for finding in findings {
            verdicts.note_schema(&pair, ids, finding.reason.verdict());
            blame.add_root_finding(ids, finding);
        }
    }
    judge_other_changes(&pair, &mut blame, &mut verdicts);

    for broken in importers::find(&pair, &unchanged) {
        let level = pair.new.level(broken.schemas[0]);
        let part = if broken.is_table { &mut verdicts.mapping } else { verdicts.of_level(level) };
        *part = (*part).max(Some(broken.reason.verdict()));
        blame.add_broken(broken);
    }

    let warnings = pair.warnings();
    Comparison { changes: blame.finish(), editions, verdicts, warnings }
}

/// Returns the findings of each root. Those that import less come first, so that a finding names first the schema
/// where it arises.
fn root_findings(pair: &Pair, unchanged: &Unchanged) -> Vec<(SchemaPair, Vec<RootFinding>)> {
    let mut roots: Vec<(SchemaId, SchemaPair)> =
        pair.schemas.iter().filter_map(|&ids| Some((ids.old?, ids))).collect();
    roots.retain(|&(old, _)| !unchanged.has_same_closure(old));
    roots.sort_by_cached_key(|&(old, _)| pair.old.closure(old).len());

    pair.old.prepare();
    pair.new.prepare();
    let compare = |(old, ids): (SchemaId, SchemaPair)| match ids.new {
        Some(new) => (ids, root::compare(pair, unchanged, old, new)),
        None => (ids, all_lost(pair.old, old)),
    };
    roots.into_par_iter().with_max_len(1).map(compare).collect()
}

/// Returns the findings for a schema that the new edition does not have.
fn all_lost(model: &Model, schema: SchemaId) -> Vec<RootFinding> {
    let effective = EffectiveSchema::new(model, schema);

    let mut findings = Vec::new();
    for decl in
        effective.declarations().filter(|&it| effective.may_stand_alone(it) && model.can_be_imported(it))
    {
        let name = model.decl_name(decl).to_owned();
        let reason = if model.is_entity(decl) {
            Reason::EntityLost { entity: name }
        } else {
            Reason::NameNotOffered { name }
        };
        findings.push(RootFinding { reason, causes: vec![Cause::Old(decl)], heir: None });
    }
    findings
}

fn judge_whole_schema(
    pair: &Pair,
    unchanged: &Unchanged,
    ids: SchemaPair,
    blame: &mut Blame,
    verdicts: &mut Verdicts,
) {
    let Some(old) = ids.old else { return };
    let old_name = pair.old.schema_name(old);

    let mut reasons = Vec::new();
    if let Some(new) = ids.new
        && pair.old.schema(old).name != pair.new.schema(new).name
    {
        let new_name = pair.new.schema_name(new);
        if !long_forms::is_long_form_of(old_name, new_name)
            && !long_forms::is_long_form_of(new_name, old_name)
        {
            reasons.push(Reason::SchemaRenamed { from: old_name.to_owned(), to: new_name.to_owned() });
        }
    }
    if has_changed_text_with_error(pair, unchanged, old, ids.new) {
        reasons.push(Reason::SyntaxError { schema: old_name.to_owned() });
    }
    for reason in reasons {
        verdicts.note_schema(pair, ids, reason.verdict());
        blame.add_to_schema(ids, Kind::Schema, reason);
    }

    if changes::clauses::own_module(pair.old_analysis, old).is_some() {
        verdicts.mapping = verdicts.mapping.max(Some(Verdict::Compatible));
    }
    if let Some(file) = changes::clauses::changed_malformed_table(pair, ids) {
        verdicts.mapping = verdicts.mapping.max(Some(Verdict::Maybe));
        blame.add_to_schema(ids, Kind::Mapping, Reason::TableMalformed { file });
    }
}

/// A syntax error hides nothing in a text that is the same in both editions, apart from its layout.
fn has_changed_text_with_error(
    pair: &Pair,
    unchanged: &Unchanged,
    old: SchemaId,
    new: Option<SchemaId>,
) -> bool {
    let Some(new) = new else { return false };
    !unchanged.has_same_closure(old)
        && (pair.old.has_syntax_error(old) || pair.new.has_syntax_error(new))
        && changes::normal_text(pair.old, old) != changes::normal_text(pair.new, new)
}

/// Judges the clauses, and the changes whose effect the effective schemas cannot show because a schema is missing.
fn judge_other_changes(pair: &Pair, blame: &mut Blame, verdicts: &mut Verdicts) {
    let mut found = Vec::new();
    for (position, ids, judged) in blame.changes() {
        let change = &judged.change;
        let reason = match change.subject {
            Subject::Clause { ref old, ref new } => clauses::judge(old, new),
            _ if ids.old.is_none() || !judged.findings.is_empty() => None,
            Subject::Import { import, .. } => {
                let model = if change.action == Action::Removed { pair.old } else { pair.new };
                unknown_schema_behind(model, import).map(|schema| Reason::UnknownImport { schema })
            }
            Subject::Declaration { old, new } => {
                let may_constrain = old.is_some() || change.kind == Kind::SubtypeConstraint;
                let is_unknown = old.is_some_and(|it| names_unknown_type(pair.old, it))
                    || new.is_some_and(|it| names_unknown_type(pair.new, it));
                (may_constrain && is_unknown).then(|| Reason::UnknownNames { name: change.name.clone() })
            }
            Subject::Schema => None,
        };
        found.extend(reason.map(|reason| (position, ids, change.kind, reason)));
    }

    for (position, ids, kind, reason) in found {
        if kind == Kind::Mapping {
            verdicts.mapping = verdicts.mapping.max(Some(reason.verdict()));
        } else {
            verdicts.note_schema(pair, ids, reason.verdict());
        }
        blame.add_to_change(position, reason, "");
    }
}

impl Verdicts {
    fn of_level(&mut self, level: Option<Level>) -> &mut Option<Verdict> {
        match level {
            Some(Level::Arm) => &mut self.arm,
            Some(Level::Mim) => &mut self.mim,
            None => &mut self.other_schemas,
        }
    }

    fn note_schema(&mut self, pair: &Pair, ids: SchemaPair, verdict: Verdict) {
        let (model, schema) = pair.latest(ids);
        let part = self.of_level(model.level(schema));
        *part = (*part).max(Some(verdict));
    }
}

#[cfg(test)]
mod tests;
