//! The mapping of an ARM entity or attribute: its MIM element, its source and its reference paths.

use rustc_hash::FxHashMap;

use super::{Reach, joined, link, qualified_link};
use crate::check::{Analysis, wording};
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::mapping::{Clause, Domains, Found, Module, Reading, Subject, Text, Walk, path, walk};
use crate::model::{DeclId, Location, Model, SchemaId, Target};
use crate::syntax::Span;
use crate::workspace::Origin;

/// How many clauses a pop-up shows before it only names the modules that have more.
const GLANCE_CLAUSES: usize = 24;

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
        let modules = joined(hidden.iter().map(|it| clause_link(model, it)).collect(), reach);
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

/// The module's name, which leads to the clause.
pub(super) fn clause_link(model: &Model, found: &Found) -> Inline {
    let name = found.module.name.clone();
    found.module.locate(model, found.heading().span).map_or(text(&name), |place| Inline::Link(name, place))
}

/// A fault's message, with its names as code.
pub(super) fn broken(message: &str) -> Vec<Inline> {
    let parts = message
        .split('`')
        .enumerate()
        .map(|(at, it)| if at % 2 == 1 { Inline::Code(it.to_owned()) } else { text(it) });
    [Inline::Strong("✗".to_owned()), text(" ")].into_iter().chain(parts).collect()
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
        let id = alternative.label().map_or(number.to_string(), Text::one_line);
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
        lead.extend((!lead.is_empty()).then(|| text(": ")));
        lead.extend(prose(model, module, description));
    }
    let mim = module.mim.map(|mim| Domains::new(model, mim));
    let walked = |value: &Text, reading: Reading| {
        mim.as_ref().map_or_else(Walk::default, |mim| walk(module, mim, value, reading))
    };
    let path = clause.path.as_ref().map(|path| (path, walked(path, Reading::Path)));
    let inline = |value: &Text| {
        let lines =
            steps(model, value, &Walk { faults: Vec::new(), ..walked(value, Reading::Elements) }).into_iter();
        lines.flat_map(|line| [text(" ")].into_iter().chain(line.parts)).collect::<Vec<Inline>>()
    };
    let mut facts: Vec<Vec<Inline>> = Vec::new();
    facts.extend(clause.element.iter().map(|it| [vec![text("MIM element:")], inline(it)].concat()));
    facts.extend(clause.source.iter().map(|it| vec![text(format!("Source: {}", it.one_line()))]));
    facts.extend(clause.rules.iter().map(|it| [vec![text("Rules:")], inline(it)].concat()));
    facts.extend(clause.extended_select.iter().map(|it| [vec![text("Extends:")], inline(it)].concat()));
    facts.extend(path.iter().filter(|_| mim.is_some()).map(|(_, walk)| match &walk.faults[..] {
        [] => vec![text("✓ verified")],
        faults if faults.iter().all(|fault| fault.excuse.is_some()) => vec![text("not verified")],
        _ => vec![Inline::Strong("✗ broken".to_owned())],
    }));
    let facts = facts.join(&text(" · "));
    let lines = match clause.description {
        None if !lead.is_empty() && !facts.is_empty() => vec![[lead, facts].join(&text(" · "))],
        _ => vec![lead, facts],
    };
    let lines: Vec<Line> = lines.into_iter().filter(|parts| !parts.is_empty()).map(Line::from).collect();
    doc.0.extend((!lines.is_empty()).then_some(Block::Lines(lines)));
    doc.0.extend(path.map(|(path, walk)| Block::Path(steps(model, path, &walk))));
}

/// A description on one line, each link as its label or else as the name that it leads to.
fn prose(model: &Model, module: &Module, description: &Text) -> Vec<Inline> {
    let words = |part: &str| {
        let mut letters: Vec<char> =
            part.chars().map(|it| if it.is_whitespace() { ' ' } else { it }).collect();
        letters.dedup_by(|a, b| (*a, *b) == (' ', ' '));
        letters.into_iter().collect::<String>()
    };
    let (mut parts, mut done) = (Vec::new(), 0);
    for link in &description.links {
        let shown =
            words(if link.label.is_empty() { &description.value[link.range.clone()] } else { &link.label });
        let place = Some(Location { file: module.file, span: link.written.target })
            .filter(|_| !module.is_stale(model));
        let target = place.and_then(|place| model.resolve_tag(place).subject());
        parts.push(text(words(&description.value[done..link.range.start])));
        parts.push(target.map_or(text(&shown), |it| Inline::Link(shown, model.location(it))));
        done = link.range.end;
    }
    parts.push(text(words(&description.value[done..])));
    parts
}

/// One step a line, with each name that resolves as a link, and each fault under its step.
fn steps(model: &Model, value: &Text, walk: &Walk) -> Vec<Line> {
    let places: FxHashMap<Span, Target> = walk.mentions.iter().map(|it| (it.span, it.target)).collect();
    let (mut lines, mut faults) = (Vec::new(), walk.faults.iter().peekable());
    for line in path::lines(path::tokens(&value.value)) {
        let (mut parts, mut end) = (Vec::<Inline>::new(), 0);
        for (spaced, token) in line.tokens {
            let span = value.locate(token.range());
            let place = places.get(&span).map(|&target| model.location(target));
            let written = token.text.split_whitespace().collect::<Vec<_>>().join(" ");
            let plain =
                format!("{}{}", if spaced { " " } else { "" }, if place.is_some() { "" } else { &written });
            match parts.last_mut() {
                Some(Inline::Text(before)) => before.push_str(&plain),
                _ => parts.extend((!plain.is_empty()).then(|| text(plain))),
            }
            parts.extend(place.map(|place| Inline::Link(written, place)));
            end = span.end;
        }
        let indent = line.depth.min(16);
        lines.push(Line { indent, parts });
        while let Some(fault) = faults.next_if(|fault| fault.span.start < end) {
            lines.push(Line { indent: indent + 1, parts: broken(&wording(model, fault).1) });
        }
    }
    lines
}
