//! The edits that make a clause say something else. Its description, its rules and its comments stay.

use super::{Sheet, indented, under};
use crate::ide::Edit;
use crate::mapping::{Clause, Content, Module};
use crate::syntax::Span;

/// As STEPmod's DTD has them.
const ORDER: [&str; 8] =
    ["aimelt", "source", "rules", "express_ref", "refpath", "refpath_extend", "alt_map", "aa"];

/// In the order of their places. `None` where a YAML clause is not laid out a key a line.
pub fn fill(module: &Module, clause: &Clause, content: &Content) -> Option<Vec<Edit>> {
    fill_around(module, clause, content, "")
}

/// The same, but for the key that is being typed.
pub fn fill_around(module: &Module, clause: &Clause, content: &Content, typed: &str) -> Option<Vec<Edit>> {
    let sheet = Sheet::of(module);
    let place = |key: &str| clause.places.iter().find(|it| it.0 == key).map(|it| sheet.whole_entry(it.1));
    let own_line = |span: Span| Some(under(sheet.line_before(span.start))).filter(|it| it.trim().is_empty());
    let indent = match (clause.places.last(), sheet.xml) {
        (Some(last), true) => own_line(last.1),
        (None, true) => None,
        (last, false) => Some(own_line(last?.1).filter(|_| !clause.span.of(sheet.text).starts_with('{'))?),
    };
    let indent = indent.unwrap_or_else(|| format!("{}  ", sheet.lead(clause.span).unwrap_or_default()));
    let (mut edits, mut last) = (Vec::new(), String::new());
    for (key, lines) in sheet.entries(content).into_iter().filter(|it| it.0 != typed) {
        let later = ORDER.iter().skip_while(|it| **it != key).filter_map(|it| place(it)).min();
        match (lines.map(|it| indented(&it, &indent)), place(key), later) {
            (Some(lines), Some(span), _) if span.of(sheet.text) == lines => {}
            (Some(lines), Some(span), _) => edits.push((span, lines)),
            (Some(lines), None, Some(next)) => {
                edits.push((Span::empty(next.start), format!("{lines}\n{indent}")))
            }
            (Some(lines), None, None) => last += &format!("\n{indent}{lines}"),
            // An entity's path has its constraints, which no suggestion replaces.
            (None, Some(_), _) if key == "refpath" && content.path.is_empty() => {}
            (None, Some(span), _) => edits.push((sheet.with_its_line(span), String::new())),
            (None, None, _) => {}
        }
    }
    if !last.is_empty() {
        edits.push(if sheet.xml {
            sheet.inside(clause.span, &last)
        } else {
            (sheet.line_end(clause.span.end), last)
        });
    }
    edits.sort_by_key(|it| it.0);
    let edit = |(span, text): (Span, String)| Edit {
        file: module.file,
        span,
        text: text.replace('\n', module.source.line_end()),
    };
    Some(edits.into_iter().map(edit).collect())
}

impl Sheet<'_> {
    /// In YAML, with the rest of its last line up to a comment: a colon, a quote or the header of a block.
    fn whole_entry(&self, entry: Span) -> Span {
        let rest = Span { start: entry.end, end: self.line_end(entry.end).end }.of(self.text);
        let tail = if self.xml { "" } else { rest.split(" #").next().unwrap_or_default().trim_end() };
        Span { end: entry.end + tail.len() as u32, ..entry }
    }

    /// With the line break before it, if it starts its line.
    fn with_its_line(&self, entry: Span) -> Span {
        let before = self.text[..entry.start as usize].trim_end_matches([' ', '\t']);
        let above = before.strip_suffix('\n').map(|it| it.strip_suffix('\r').unwrap_or(it));
        Span { start: above.map_or(entry.start, |it| it.len() as u32), ..entry }
    }
}
