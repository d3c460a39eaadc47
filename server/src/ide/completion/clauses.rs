//! Whole elements and paths, as completions in a clause that is empty or half written.

use super::{Completion, CompletionKind, PLACEHOLDER};
use crate::check::Analysis;
use crate::ide::table_edits::{self, Sheet, indented};
use crate::ide::{Adviser, Edit, Suggestion};
use crate::mapping::path::{self, Spine};
use crate::mapping::{Clause, Heading, Module, Text};
use crate::syntax::Span;

/// A text of a clause that ends at the cursor.
pub struct Gap<'a> {
    /// Its table has the placeholder at the cursor.
    pub module: &'a Module,
    pub heading: Heading<'a>,
    pub clause: &'a Clause,
    pub text: &'a Text,
    pub is_path: bool,
}

pub fn complete(analysis: &Analysis, gap: &Gap, cancelled: &dyn Fn() -> bool) -> Option<Vec<Completion>> {
    let begun = gap
        .text
        .value
        .strip_suffix(PLACEHOLDER)
        .filter(|it| it.is_empty() || (gap.is_path && !it.ends_with('.')))?;
    if gap.clause.extended_select.is_some()
        || (gap.is_path && gap.heading.1.is_none())
        || (!gap.is_path && gap.clause.path.is_some())
    {
        return None;
    }
    let join = |whole: &str| Some(format!("{begun}{}", rest(begun, whole)?));
    let adviser = Adviser::new(analysis, gap.module, cancelled).ok()?;
    let found = adviser.continuing(&gap.heading.topic(), begun, &join).ok()?;
    Some(found.into_iter().filter_map(|it| item(gap, begun, it)).collect())
}

/// What a path that is `begun` needs of the `whole` one, to take the same attributes.
fn rest(begun: &str, whole: &str) -> Option<String> {
    let (written, tokens) = (path::tokens(begun), path::tokens(whole));
    let Some(last) = written.last() else { return Some(whole.to_owned()) };
    let shared = |end: usize| {
        tokens[..end]
            .iter()
            .rev()
            .zip(written.iter().rev())
            .take_while(|(a, b)| a.text.eq_ignore_ascii_case(b.text))
            .count()
    };
    let starts_line = |end: usize| end == 0 || whole[..tokens[end].start].ends_with('\n');
    let awaits_target = last.kind == path::Kind::Operator;
    let fits = |&end: &usize| {
        let attributes = |text: &str| {
            Vec::from_iter(Spine::of(text).strides.iter().map(|it| (it.attribute, it.backwards)))
        };
        (if awaits_target { shared(end) > 0 } else { starts_line(end) || shared(end) > 0 })
            && !matches!(tokens[end].kind, path::Kind::Dot)
            && attributes(&format!("{begun}\n{}", &whole[tokens[end].start..])) == attributes(whole)
    };
    let end = (0..tokens.len()).filter(fits).max_by_key(|&end| (shared(end), starts_line(end)))?;
    let gap = match (
        starts_line(end) && !begun.trim_end_matches([' ', '\t']).ends_with('\n'),
        begun.ends_with(char::is_whitespace),
    ) {
        (true, _) => "\n",
        (false, false) if tokens[end].kind != path::Kind::Index => " ",
        _ => "",
    };
    Some(format!("{gap}{}", &whole[tokens[end].start..]))
}

fn item(gap: &Gap, begun: &str, suggestion: Suggestion) -> Option<Completion> {
    let (sheet, content) = (Sheet::of(gap.module), &suggestion.content);
    let cursor = gap.text.locate(begun.len()..begun.len()).start;
    let mut text = if gap.is_path {
        laid_out(sheet, cursor, &content.path[begun.len()..], begun.is_empty())?
    } else {
        suggestion.written.element.clone()
    };
    text = text.replace('\n', gap.module.source.line_end());
    let mut also = Vec::new();
    for edit in table_edits::fill_around(
        gap.module,
        gap.clause,
        &suggestion.written,
        if gap.is_path { "refpath" } else { "aimelt" },
    )? {
        let back = |offset: u32| if offset > cursor { offset - PLACEHOLDER.len() as u32 } else { offset };
        match (Span { start: back(edit.span.start), end: back(edit.span.end) }) {
            span if span == Span::empty(cursor) => text += &edit.text,
            span => also.push(Edit { span, ..edit }),
        }
    }
    let changes = suggestion
        .mim
        .imports
        .iter()
        .chain(&suggestion.mim.extensions)
        .map(|it| format!("\n\nAdds to the MIM: {it}"));
    let doubts = suggestion.doubts.iter().map(|it| format!("\n\nNot checked in full: {it}"));
    let shown = if content.path.is_empty() { &content.element } else { &content.path };
    Some(Completion {
        documentation: Some([shown.clone()].into_iter().chain(changes).chain(doubts).collect()),
        text: Some(text),
        also,
        needs: suggestion.needs.clone(),
        ..Completion::new(suggestion.outline.clone(), CompletionKind::Clause, suggestion.notes())
    })
}

/// The lines of a path as they are written at the cursor. `None` in a YAML scalar that cannot have several.
fn laid_out(sheet: Sheet, cursor: u32, lines: &str, is_whole: bool) -> Option<String> {
    let (before, above) = (sheet.line_before(cursor), &sheet.text[..cursor as usize]);
    let margin = &before[..before.len() - before.trim_start().len()];
    let deeper = format!("{margin}  ");
    let in_cdata = above.rfind("<![CDATA[").is_some_and(|at| !above[at..].contains("]]>"));
    let lines = if in_cdata { lines.to_owned() } else { sheet.escaped(lines) };
    if sheet.xml {
        return Some(match (before.trim_start().starts_with('<'), is_whole && before.ends_with('>')) {
            (_, true) => format!("\n{deeper}{}\n{margin}", indented(&lines, &deeper)),
            (on_tag_line, false) => indented(&lines, if on_tag_line { &deeper } else { margin }),
        });
    }
    let key_line = above
        .lines()
        .rev()
        .find(|it| ["content:", "refpath:"].iter().any(|key| it.trim_start().starts_with(key)))?;
    match key_line.split_once(':')?.1.trim() {
        header if header.starts_with(['|', '>']) => Some(indented(&lines, margin)),
        "" if is_whole && key_line == before => Some(format!("|-\n{deeper}{}", indented(&lines, &deeper))),
        value
            if value.starts_with(['\'', '"'])
                || lines.contains([':', '#'])
                || (is_whole && lines.starts_with('{')) =>
        {
            None
        }
        _ => Some(lines.replace('\n', " ")),
    }
}
