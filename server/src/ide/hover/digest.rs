//! Shows many clauses in little room.
//!
//! An attribute whose type is a large select has a clause for each member, and their paths mostly start alike. The
//! digest shows each shared start once, followed by a link to each clause under the name of its target.

use super::clause::{RenderedClause, verdict_mark};
use crate::ide::doc::{Block, Doc, Inline, Line, strong, text};
use crate::mapping::{Clause, Found, Verdict};
use crate::model::Model;

/// All shared starts together may take this many lines.
const MAX_SHARED_LINES: usize = 30;

/// A clause or one of its alternatives, as it would be shown in full.
pub struct Entry<'a> {
    pub found: Found<'a>,
    pub clause: &'a Clause,
    pub alternative: Option<String>,
    /// This is `None` for a clause that only heads or describes others.
    pub verdict: Option<Verdict>,
    pub rendered: RenderedClause,
}

/// The entries are listed in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Broken,
    NotFullyChecked,
    Verified,
}

impl Entry<'_> {
    pub fn height(&self) -> usize {
        self.rendered.summary.len() + self.rendered.steps.len()
    }

    /// Returns the steps up to the last one that follows an attribute outside a constraint.
    fn start_of_path(&self) -> &[Line] {
        let mut open_constraints = 0;
        let mut length = 0;
        for (index, line) in self.rendered.steps.iter().map(Line::plain).enumerate() {
            let is_main_step = open_constraints == 0 && !line.starts_with(['{', '!', '✗', '?']);
            if is_main_step && (line.contains("->") || line.contains("<-")) {
                length = index + 1;
            }
            open_constraints =
                (open_constraints + line.matches('{').count()).saturating_sub(line.matches('}').count());
        }
        &self.rendered.steps[..length]
    }

    /// Returns a key that is equal for starts that differ only in brackets, indexes and lines with a single name.
    fn grouping_key(&self) -> Vec<String> {
        let simplified = |line: &Line| line.plain().replace("[i]", "").replace(['(', ')'], "");
        self.start_of_path().iter().map(simplified).filter(|line| line.contains([' ', '.'])).collect()
    }

    fn status(&self) -> Status {
        match &self.verdict {
            Some(verdict) if verdict.is_broken() => Status::Broken,
            Some(verdict) if verdict.is_verified() => Status::Verified,
            _ => Status::NotFullyChecked,
        }
    }

    fn link(&self, model: &Model) -> Inline {
        let target = self.found.attribute.and_then(|it| it.assertion_to.as_ref());
        let mut name = target.unwrap_or(&self.found.mapping.entity).one_line();
        if let Some(id) = &self.alternative {
            name += &format!(" #{id}");
        }

        let span = self.clause.path.as_ref().map_or(self.clause.span, |path| path.span);
        match self.found.module.locate(model, span) {
            Some(place) => Inline::Link(name, place),
            None => text(name),
        }
    }
}

/// Adds the digest for the entity or attribute that is called `name`.
pub fn add(doc: &mut Doc, model: &Model, mut entries: Vec<&Entry>, name: &str) {
    entries.retain(|entry| entry.verdict.is_some());
    doc.push(Block::Rule);
    doc.paragraph(vec![
        strong("Mapping"),
        text(format!(", in {} clauses. Each target leads to its path, and ", entries.len())),
        Inline::Code(format!("express-lsp mapping {name}")),
        text(" prints them all."),
    ]);

    let mut shared_lines = 0;
    let mut others = Vec::new();
    for group in group_by(entries, Entry::grouping_key) {
        let start = group.iter().map(|it| it.start_of_path()).min_by_key(|it| it.len()).unwrap_or_default();
        if start.is_empty() || shared_lines + start.len() > MAX_SHARED_LINES {
            others.extend(group);
            continue;
        }
        shared_lines += start.len();

        let title = if group.len() == 1 {
            "One path starts".to_owned()
        } else {
            format!("{} paths start", group.len())
        };
        doc.paragraph(vec![strong(title)]);
        doc.push(Block::Path(start.to_vec()));
        doc.push(links_by_module(model, group));
    }

    if !others.is_empty() {
        doc.paragraph(vec![strong(if shared_lines == 0 { "Clauses" } else { "Other clauses" })]);
        doc.push(links_by_module(model, others));
    }
}

/// Groups the entries that have equal keys. The groups are in the order of their first entries.
fn group_by<'a, 'b, K: PartialEq>(
    entries: Vec<&'a Entry<'b>>,
    key_of: impl Fn(&Entry<'b>) -> K,
) -> Vec<Vec<&'a Entry<'b>>> {
    let mut keys = Vec::new();
    let mut groups: Vec<Vec<&Entry>> = Vec::new();
    for entry in entries {
        let key = key_of(entry);
        if let Some(index) = keys.iter().position(|known| *known == key) {
            groups[index].push(entry);
        } else {
            keys.push(key);
            groups.push(vec![entry]);
        }
    }
    groups
}

fn links_by_module(model: &Model, entries: Vec<&Entry>) -> Block {
    let modules = group_by(entries, |entry| entry.found.module.file);
    Block::List(modules.into_iter().map(|entries| module_line(model, entries)).collect())
}

/// Returns a line such as `kit · ✗ broken: Part · ✓ verified: Tool, Box`.
fn module_line(model: &Model, mut entries: Vec<&Entry>) -> Line {
    entries.sort_by_key(|entry| entry.status());

    let mut parts = vec![text(entries[0].found.module.name.clone())];
    for same_status in entries.chunk_by(|a, b| a.status() == b.status()) {
        parts.push(text(" · "));
        parts.extend(same_status[0].verdict.as_ref().map(verdict_mark));
        for (index, entry) in same_status.iter().enumerate() {
            parts.push(text(if index == 0 { ": " } else { ", " }));
            parts.push(entry.link(model));
        }
    }
    Line::from(parts)
}
