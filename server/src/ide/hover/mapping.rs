//! The mapping of an ARM entity or attribute: its MIM element, its source and its reference paths.

use super::{Reach, joined, link, qualified_link};
use crate::check::Analysis;
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::mapping::{Clause, Found, Module, Subject, Text, path};
use crate::model::{AttrId, DeclId, Location, Model, SchemaId, Target};
use crate::workspace::Origin;

/// How many clauses a pop-up shows before it only names the modules that have more.
const GLANCE_CLAUSES: usize = 24;

pub fn add(doc: &mut Doc, analysis: &Analysis, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let model = &analysis.model;
    let Some((owner, mut found)) = clauses(analysis, target, doc) else { return };
    // After its own module come those that the viewer imports.
    let imported =
        |it: &Found| viewer.zip(it.module.arm).is_some_and(|(viewer, arm)| model.imports_at_all(viewer, arm));
    found
        .sort_by_key(|it| (it.module.arm != Some(model.home(owner)), !imported(it), it.module.arm != viewer));
    let (mut shown, mut hidden) = (0, Vec::new());
    for group in found.chunk_by(|a, b| a.module.file == b.module.file && a.entity == b.entity) {
        let room = if reach == Reach::Glance { GLANCE_CLAUSES.saturating_sub(shown) } else { usize::MAX };
        let (now, later) = group.split_at(group.len().min(room));
        if let Some(first) = now.first() {
            doc.0.push(Block::Rule);
            doc.paragraph(title(model, first, owner));
            now.iter().for_each(|found| add_found(doc, model, found));
        }
        shown += now.len();
        hidden.extend(later);
    }
    if !hidden.is_empty() {
        let count = hidden.len();
        hidden.dedup_by_key(|it: &mut &Found| it.module.file);
        let modules = joined(hidden.iter().map(|it| clause_link(it)).collect(), reach);
        let name = if let Target::Attribute(id) = target {
            model.qualified_name(id)
        } else {
            model.name_of(target).into()
        };
        let command =
            [text(". "), Inline::Code(format!("express-lsp mapping {name}")), text(" prints them all.")];
        doc.0.push(Block::Rule);
        doc.paragraph(
            [vec![Inline::Strong(format!("{count} more")), text(" in ")], modules, command.to_vec()].concat(),
        );
    }
}

/// A redeclaration that has no mapping of its own has that of the attribute it redeclares.
fn clauses<'a>(analysis: &'a Analysis, target: Target, doc: &mut Doc) -> Option<(DeclId, Vec<Found<'a>>)> {
    let model = &analysis.model;
    let filled = |subject: Subject| {
        let mut found = analysis.mappings.clauses(model, subject);
        found.retain(|it| !it.clause().is_empty());
        Some(found).filter(|found| !found.is_empty())
    };
    match target {
        Target::Decl(entity) if model.is_entity(entity) => Some((entity, filled(Subject::Entity(entity))?)),
        Target::Attribute(id) => {
            let mapped = |it: AttrId| Some((it, filled(Subject::Attribute(it))?));
            let (original, mut found) = model.redeclared_chain(id).find_map(mapped)?;
            if original != id {
                found.retain(|it| model.is_a(id.entity, it.entity));
                let original = qualified_link(model, Target::Attribute(original));
                doc.0.extend(
                    (!found.is_empty())
                        .then(|| Block::Lines(vec![vec![text("Mapped as "), original].into()])),
                );
            }
            Some((original.entity, found))
        }
        _ => None,
    }
}

fn clause_link(found: &Found) -> Inline {
    Inline::Link(found.module.name.clone(), Location { file: found.module.file, span: found.heading().span })
}

fn title(model: &Model, found: &Found, owner: DeclId) -> Vec<Inline> {
    let is_home = found.module.arm == Some(model.home(owner));
    let mut parts = vec![Inline::Strong("Mapping".to_owned())];
    parts.extend([text(if is_home { " in " } else { " added by " }), clause_link(found)]);
    if found.entity != owner {
        parts.extend([text(", for "), link(model, Target::Decl(found.entity))]);
    }
    let is_bundled = |file| model.snapshot[file].origin == Origin::Bundled;
    if is_bundled(found.module.file) && !is_bundled(model.schema(model.home(owner)).file) {
        parts.push(text(" (bundled table)"));
    }
    parts
}

fn add_found(doc: &mut Doc, model: &Model, found: &Found) {
    let lead = match found.attribute.and_then(|it| it.assertion_to.as_ref()) {
        None => Vec::new(),
        Some(any) if any.value == "*" => vec![Inline::Strong("To".to_owned()), text(" any type")],
        Some(to) => {
            let name = found
                .module
                .arm_item(model, &to.value)
                .map_or(text(to.one_line()), |it| link(model, Target::Decl(it)));
            vec![Inline::Strong("To".to_owned()), text(" "), name]
        }
    };
    add_clause(doc, model, found.module, found.clause(), lead);
    for (alternative, number) in found.clause().alternatives.iter().zip(1_u32..) {
        let id = alternative.id.as_ref().map_or(number.to_string(), Text::one_line);
        add_clause(
            doc,
            model,
            found.module,
            &alternative.clause,
            vec![Inline::Strong(format!("Alternative {id}"))],
        );
    }
}

fn add_clause(doc: &mut Doc, model: &Model, module: &Module, clause: &Clause, mut lead: Vec<Inline>) {
    if let Some(description) = &clause.description {
        lead.push(text(format!("{}{}", if lead.is_empty() { "" } else { ": " }, description.one_line())));
    }
    let inline = |value: &Text| {
        let lines = steps(model, module, value).into_iter();
        lines.flat_map(|line| [text(" ")].into_iter().chain(line.parts)).collect::<Vec<Inline>>()
    };
    let mut facts: Vec<Vec<Inline>> = Vec::new();
    facts.extend(clause.element.iter().map(|it| [vec![text("MIM element:")], inline(it)].concat()));
    facts.extend(clause.source.iter().map(|it| vec![text(format!("Source: {}", it.one_line()))]));
    facts.extend(clause.rules.iter().map(|it| [vec![text("Rules:")], inline(it)].concat()));
    facts.extend(clause.extended_select.iter().map(|it| [vec![text("Extends:")], inline(it)].concat()));
    let facts = facts.join(&text(" · "));
    let lines = match clause.description {
        None if !lead.is_empty() && !facts.is_empty() => vec![[lead, facts].join(&text(" · "))],
        _ => vec![lead, facts],
    };
    let lines: Vec<Line> = lines.into_iter().filter(|parts| !parts.is_empty()).map(Line::from).collect();
    doc.0.extend((!lines.is_empty()).then_some(Block::Lines(lines)));
    doc.0.extend(clause.path.as_ref().map(|path| Block::Path(steps(model, module, path))));
}

/// One step a line, with each name that resolves as a link.
fn steps(model: &Model, module: &Module, value: &Text) -> Vec<Line> {
    let tokens = path::tokens(&value.value);
    let mentions = module.mentions(model, &tokens);
    let line = |line: path::Line| {
        let mut parts: Vec<Inline> = Vec::new();
        for (spaced, token) in line.tokens {
            let place =
                mentions.iter().find(|it| it.range == token.range()).map(|it| model.location(it.target));
            let written = token.text.split_whitespace().collect::<Vec<_>>().join(" ");
            let plain =
                format!("{}{}", if spaced { " " } else { "" }, if place.is_some() { "" } else { &written });
            match parts.last_mut() {
                Some(Inline::Text(before)) => before.push_str(&plain),
                _ => parts.extend((!plain.is_empty()).then(|| text(plain))),
            }
            parts.extend(place.map(|place| Inline::Link(written, place)));
        }
        Line { indent: line.depth.min(16), parts }
    };
    path::lines(tokens).into_iter().map(line).collect()
}
