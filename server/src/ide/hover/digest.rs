//! Many clauses in little room: what their paths share, once, and then a link to each under its target's name.

use super::clause;
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::mapping::{Clause, Found, Verdict};
use crate::model::Model;

/// The lines that shared beginnings may take in all.
const SHARED_LINES: usize = 30;

/// A clause or one of its alternatives, as it would be shown in full.
pub struct Entry<'a> {
    pub found: Found<'a>,
    pub clause: &'a Clause,
    pub alternative: Option<String>,
    /// `None` if it only heads or describes others.
    pub verdict: Option<Verdict>,
    pub lines: Vec<Line>,
    pub steps: Vec<Line>,
}

impl Entry<'_> {
    pub fn height(&self) -> usize {
        self.lines.len() + self.steps.len()
    }

    /// Its steps up to the last that follows an attribute outside a constraint.
    fn beginning(&self) -> &[Line] {
        let (mut depth, mut length) = (0, 0);
        for (index, line) in self.steps.iter().map(Line::plain).enumerate() {
            if depth == 0
                && !line.starts_with(['{', '!', '✗', '?'])
                && (line.contains("->") || line.contains("<-"))
            {
                length = index + 1;
            }
            depth = (depth + line.matches('{').count()).saturating_sub(line.matches('}').count());
        }
        &self.steps[..length]
    }

    /// Equal for beginnings that differ only in brackets, in indexes and in names repeated on a line of their own.
    fn key(&self) -> Vec<String> {
        let words = |line: &Line| line.plain().replace("[i]", "").replace(['(', ')'], "");
        self.beginning().iter().map(words).filter(|it| it.contains([' ', '.'])).collect()
    }

    fn link(&self, model: &Model) -> Inline {
        let to = self.found.attribute.and_then(|it| it.assertion_to.as_ref());
        let name = to.unwrap_or(&self.found.mapping.entity).one_line();
        let name = self.alternative.as_ref().map_or(name.clone(), |id| format!("{name} #{id}"));
        let place =
            self.found.module.locate(model, self.clause.path.as_ref().map_or(self.clause.span, |it| it.span));
        place.map_or(text(&name), |place| Inline::Link(name, place))
    }
}

/// `name` is that of the entity or attribute.
pub fn add(doc: &mut Doc, model: &Model, entries: &[&Entry], name: &str) {
    let mut families: Vec<(Vec<String>, Vec<&Entry>)> = Vec::new();
    for &entry in entries.iter().filter(|it| it.verdict.is_some()) {
        let key = entry.key();
        match families.iter_mut().find(|(known, _)| *known == key) {
            Some((_, family)) => family.push(entry),
            None => families.push((key, vec![entry])),
        }
    }
    let count: usize = families.iter().map(|(_, family)| family.len()).sum();
    let command = Inline::Code(format!("express-lsp mapping {name}"));
    doc.0.push(Block::Rule);
    doc.paragraph(vec![
        Inline::Strong("Mapping".to_owned()),
        text(format!(", in {count} clauses. Each target leads to its path, and ")),
        command,
        text(" prints them all."),
    ]);
    let (mut room, mut others) = (SHARED_LINES, Vec::new());
    for (_, family) in families {
        let shared = family.iter().map(|it| it.beginning()).min_by_key(|it| it.len()).unwrap_or_default();
        if shared.is_empty() || shared.len() > room {
            others.extend(family);
            continue;
        }
        room -= shared.len();
        let lead = if family.len() == 1 {
            "One path starts".to_owned()
        } else {
            format!("{} paths start", family.len())
        };
        doc.0.extend(clause::blocks(vec![vec![Inline::Strong(lead)].into()], shared.to_vec()));
        doc.0.push(targets(model, family));
    }
    if !others.is_empty() {
        doc.paragraph(vec![Inline::Strong(
            if room == SHARED_LINES { "Clauses" } else { "Other clauses" }.to_owned(),
        )]);
        doc.0.push(targets(model, others));
    }
}

/// A line a module, with its targets by verdict.
fn targets(model: &Model, entries: Vec<&Entry>) -> Block {
    let mut modules: Vec<Vec<&Entry>> = Vec::new();
    for entry in entries {
        match modules.iter_mut().find(|it| it[0].found.module.file == entry.found.module.file) {
            Some(module) => module.push(entry),
            None => modules.push(vec![entry]),
        }
    }
    let standing = |entry: &&Entry| entry.verdict.as_ref().map(|it| (!it.is_broken(), it.is_verified()));
    let line = |mut module: Vec<&Entry>| {
        module.sort_by_key(standing);
        let mut parts = vec![text(module[0].found.module.name.clone())];
        for alike in module.chunk_by(|a, b| standing(a) == standing(b)) {
            parts.extend([text(" · ")].into_iter().chain(alike[0].verdict.as_ref().map(clause::mark)));
            parts.extend(
                alike
                    .iter()
                    .zip(0..)
                    .flat_map(|(it, at)| [text(if at == 0 { ": " } else { ", " }), it.link(model)]),
            );
        }
        Line::from(parts)
    };
    Block::List(modules.into_iter().map(line).collect())
}
