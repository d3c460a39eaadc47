//! The mapping of an ARM entity or attribute, from all modules that have a clause for it.

use super::clause::Renderer;
use super::digest::{self, Entry};
use super::{Reach, link, qualified_link, qualified_name};
use crate::check::Analysis;
use crate::ide::doc::{Block, Doc, Inline, strong, text};
use crate::mapping::{Clause, Found, Subject, Text};
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::workspace::Origin;

/// Clauses with more lines than this do not fit a pop-up, and are shown as a digest.
const MAX_POPUP_LINES: usize = 48;

pub fn add(doc: &mut Doc, analysis: &Analysis, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let model = &analysis.model;
    let Some((subject, mut found)) = analysis.mappings.clauses_or_inherited(model, target) else { return };
    let owner = subject.entity();
    if let Subject::Attribute(original) = subject
        && target != Target::Attribute(original)
    {
        doc.paragraph(vec![text("Mapped as "), qualified_link(model, Target::Attribute(original))]);
    }

    // The declaring module comes first, then the viewer's own, then those that the viewer imports.
    let is_imported = |it: &Found| {
        viewer.zip(it.module.arm).is_some_and(|(viewer, arm)| model.closure_contains(viewer, arm))
    };
    found.sort_by_key(|it| {
        (it.module.arm != Some(model.home(owner)), !is_imported(it), it.module.arm != viewer)
    });

    let groups = found.chunk_by(|a, b| a.module.file == b.module.file && a.entity == b.entity);
    let groups: Vec<Vec<Entry>> = groups.map(|group| render_group(analysis, group)).collect();

    let all: Vec<&Entry> = groups.iter().flatten().collect();
    let height: usize = all.iter().map(|entry| entry.height()).sum();
    if height > reach.limit(MAX_POPUP_LINES) && all.len() > 1 {
        digest::add(doc, model, all, &qualified_name(model, target));
        return;
    }

    for entries in groups {
        doc.push(Block::Rule);
        doc.paragraph(title(model, &entries[0].found, owner));
        for entry in entries {
            entry.rendered.add_to(doc);
        }
    }
}

/// Returns the name of the module, as a link to the clause.
pub(super) fn clause_link(model: &Model, found: &Found) -> Inline {
    let name = found.module.name.clone();
    match found.module.locate(model, found.heading().span) {
        Some(place) => Inline::Link(name, place),
        None => text(name),
    }
}

fn title(model: &Model, found: &Found, owner: DeclId) -> Vec<Inline> {
    let is_declaring_module = found.module.arm == Some(model.home(owner));
    let relation = if is_declaring_module { " in " } else { " added by " };
    let mut parts = vec![strong("Mapping"), text(relation), clause_link(model, found)];
    if found.entity != owner {
        parts.extend([text(", for "), link(model, Target::Decl(found.entity))]);
    }

    let is_bundled = |file| model.snapshot[file].origin == Origin::Bundled;
    if is_bundled(found.module.file) && !is_bundled(model.schema(model.home(owner)).file) {
        parts.push(text(" (bundled table)"));
    }
    parts
}

/// Renders some clauses of one module, each followed by its alternatives.
fn render_group<'a>(analysis: &Analysis, group: &[Found<'a>]) -> Vec<Entry<'a>> {
    let model = &analysis.model;
    let module = group[0].module;
    let is_wanted = |span| group.iter().any(|it| it.mapping.span == span || it.clause().span == span);
    let review = module.review(model, &analysis.mappings, is_wanted);
    let renderer = Renderer::new(model, module, &review.mentions);

    let mut entries = Vec::new();
    for &found in group {
        for (clause, alternative) in with_alternatives(found.clause()) {
            let verdict = review.verdicts.iter().find(|it| it.span == clause.span).cloned();
            let heading = match &alternative {
                Some(label) => vec![strong(format!("Alternative {label}"))],
                None => assertion_heading(model, &found),
            };
            let rendered = renderer.render(clause, verdict.as_ref(), heading);
            entries.push(Entry { found, clause, alternative, verdict, rendered });
        }
    }
    entries
}

/// Returns a clause, and then each of its alternatives with its label or number.
fn with_alternatives(clause: &Clause) -> Vec<(&Clause, Option<String>)> {
    let mut all = vec![(clause, None)];
    for (index, alternative) in clause.alternatives.iter().enumerate() {
        let label = alternative.label().map_or((index + 1).to_string(), Text::one_line);
        all.push((&alternative.clause, Some(label)));
    }
    all
}

/// Returns the words "To Part" for a clause that has an `assertion_to`, and otherwise nothing.
fn assertion_heading(model: &Model, found: &Found) -> Vec<Inline> {
    let Some(to) = found.attribute.and_then(|it| it.assertion_to.as_ref()) else { return Vec::new() };
    let name = match found.module.arm_item(model, &to.value) {
        Some(decl) => link(model, Target::Decl(decl)),
        None if to.value == "*" => text("any type"),
        None => text(to.one_line()),
    };
    vec![strong("To"), text(" "), name]
}
