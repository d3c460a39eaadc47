//! The mapping of an ARM entity or attribute, by whatever modules.

use super::clause::{self, Painter};
use super::digest::{self, Entry};
use super::{Reach, link, qualified_link};
use crate::check::Analysis;
use crate::ide::doc::{Block, Doc, Inline, text};
use crate::mapping::{Found, Subject, Text};
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::workspace::Origin;

/// More lines than this do not fit a pop-up, and are shown as a digest.
const GLANCE_LINES: usize = 48;

pub fn add(doc: &mut Doc, analysis: &Analysis, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let model = &analysis.model;
    let Some((subject, mut found)) = analysis.mappings.clauses_or_inherited(model, target) else { return };
    let owner = subject.entity();
    if let Subject::Attribute(original) = subject
        && target != Target::Attribute(original)
    {
        doc.paragraph(vec![text("Mapped as "), qualified_link(model, Target::Attribute(original))]);
    }
    // After its own module come those that the viewer imports.
    let imported =
        |it: &Found| viewer.zip(it.module.arm).is_some_and(|(viewer, arm)| model.imports_at_all(viewer, arm));
    found
        .sort_by_key(|it| (it.module.arm != Some(model.home(owner)), !imported(it), it.module.arm != viewer));
    let groups = found.chunk_by(|a, b| a.module.file == b.module.file && a.entity == b.entity);
    let groups: Vec<(&Found, Vec<Entry>)> =
        groups.map(|group| (&group[0], entries(analysis, group))).collect();
    let all = || groups.iter().flat_map(|(_, entries)| entries);
    if reach == Reach::Glance
        && all().map(Entry::height).sum::<usize>() > GLANCE_LINES
        && all().nth(1).is_some()
    {
        let name = if let Target::Attribute(id) = target {
            model.qualified_name(id)
        } else {
            model.name_of(target).into()
        };
        return digest::add(doc, model, &all().collect::<Vec<_>>(), &name);
    }
    for (first, entries) in groups {
        doc.0.push(Block::Rule);
        doc.paragraph(title(model, first, owner));
        doc.0.extend(entries.into_iter().flat_map(|it| clause::blocks(it.lines, it.steps)));
    }
}

/// The module's name, which leads to the clause.
pub(super) fn clause_link(model: &Model, found: &Found) -> Inline {
    let name = found.module.name.clone();
    found.module.locate(model, found.heading().span).map_or(text(&name), |place| Inline::Link(name, place))
}

fn title(model: &Model, found: &Found, owner: DeclId) -> Vec<Inline> {
    let is_home = found.module.arm == Some(model.home(owner));
    let mut parts = vec![Inline::Strong("Mapping".to_owned())];
    parts.extend([text(if is_home { " in " } else { " added by " }), clause_link(model, found)]);
    if found.entity != owner {
        parts.extend([text(", for "), link(model, Target::Decl(found.entity))]);
    }
    let is_bundled = |file| model.snapshot[file].origin == Origin::Bundled;
    if is_bundled(found.module.file) && !is_bundled(model.schema(model.home(owner)).file) {
        parts.push(text(" (bundled table)"));
    }
    parts
}

/// Each clause of one module, and each of their alternatives.
fn entries<'a>(analysis: &Analysis, group: &[Found<'a>]) -> Vec<Entry<'a>> {
    let (model, module) = (&analysis.model, group[0].module);
    let wanted = |span| group.iter().any(|it| it.mapping.span == span || it.clause().span == span);
    let review = module.review(model, &analysis.mappings, wanted);
    let (painter, mut entries) = (Painter::new(model, module, &review.mentions), Vec::new());
    for found in group {
        let alternatives =
            found.clause().alternatives.iter().zip(1_u32..).map(|(it, number)| {
                (&it.clause, Some(it.label().map_or(number.to_string(), Text::one_line)))
            });
        for (clause, alternative) in [(found.clause(), None)].into_iter().chain(alternatives) {
            let verdict = review.verdicts.iter().find(|it| it.span == clause.span).cloned();
            let lead = match &alternative {
                Some(id) => vec![Inline::Strong(format!("Alternative {id}"))],
                None => target_of(model, found),
            };
            let (lines, steps) = painter.clause(clause, verdict.as_ref(), lead);
            entries.push(Entry { found: *found, clause, alternative, verdict, lines, steps });
        }
    }
    entries
}

fn target_of(model: &Model, found: &Found) -> Vec<Inline> {
    let Some(to) = found.attribute.and_then(|it| it.assertion_to.as_ref()) else { return Vec::new() };
    let name = match found.module.arm_item(model, &to.value) {
        Some(decl) => link(model, Target::Decl(decl)),
        None if to.value == "*" => text("any type"),
        None => text(to.one_line()),
    };
    vec![Inline::Strong("To".to_owned()), text(" "), name]
}
