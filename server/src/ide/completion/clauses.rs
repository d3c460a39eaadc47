//! Whole MIM elements and reference paths, as completions in a clause that is empty or half written.
//!
//! Suppose that the user has typed `kit <= product`, and the best suggestion is `kit <= product <- version.of`.
//! The completion then writes only ` <- version.of`, laid out like the table around it.

use super::{Completion, CompletionKind, PLACEHOLDER};
use crate::check::Analysis;
use crate::ide::table_edits::{self, TableText, indented};
use crate::ide::{Adviser, Edit, Suggestion};
use crate::mapping::path::{self, Spine, Token};
use crate::mapping::{Clause, Heading, Module, Text};
use crate::syntax::Span;

/// The element or the path of a clause, with the cursor in it.
pub struct TypedField<'a> {
    /// The table of this module has the placeholder at the cursor.
    pub module: &'a Module,
    pub heading: Heading<'a>,
    pub clause: &'a Clause,
    pub text: &'a Text,
    pub is_path: bool,
}

pub fn complete(
    analysis: &Analysis,
    field: &TypedField,
    cancelled: &dyn Fn() -> bool,
) -> Option<Vec<Completion>> {
    let typed = field.text.value.strip_suffix(PLACEHOLDER)?;
    let Heading(_, attribute) = field.heading;
    let can_suggest = if field.is_path {
        attribute.is_some() && !typed.ends_with('.')
    } else {
        typed.is_empty() && field.clause.path.is_none()
    };
    if !can_suggest || field.clause.extended_select.is_some() {
        return None;
    }

    let join = |whole: &str| Some(format!("{typed}{}", remainder(typed, whole)?));
    let adviser = Adviser::new(analysis, field.module, cancelled).ok()?;
    let suggestions = adviser.continuing(&field.heading.topic(), typed, &join).ok()?;
    Some(suggestions.into_iter().filter_map(|it| completion(field, typed, it)).collect())
}

/// Returns the end of the `whole` path that `typed` needs in order to follow the same attributes.
fn remainder(typed: &str, whole: &str) -> Option<String> {
    let typed_tokens = path::tokens(typed);
    let tokens = path::tokens(whole);
    let Some(last_typed) = typed_tokens.last() else { return Some(whole.to_owned()) };
    let awaits_operand = last_typed.kind == path::Kind::Operator;

    let overlap = |index: usize| common_suffix_length(&tokens[..index], &typed_tokens);
    let starts_line = |index: usize| index == 0 || whole[..tokens[index].start].ends_with('\n');

    let mut possible_starts = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let joins = overlap(index) > 0 || (!awaits_operand && starts_line(index));
        if joins
            && token.kind != path::Kind::Dot
            && follow_same_attributes(&format!("{typed}\n{}", &whole[token.start..]), whole)
        {
            possible_starts.push(index);
        }
    }
    let start = possible_starts.into_iter().max_by_key(|&index| (overlap(index), starts_line(index)))?;

    let is_on_new_line = typed.trim_end_matches([' ', '\t']).ends_with('\n');
    let separator = if starts_line(start) && !is_on_new_line {
        "\n"
    } else if typed.ends_with(char::is_whitespace) || tokens[start].kind == path::Kind::Index {
        ""
    } else {
        " "
    };
    Some(format!("{separator}{}", &whole[tokens[start].start..]))
}

fn common_suffix_length(first: &[Token], second: &[Token]) -> usize {
    let pairs = first.iter().rev().zip(second.iter().rev());
    pairs.take_while(|(a, b)| a.text.eq_ignore_ascii_case(b.text)).count()
}

fn follow_same_attributes(first: &str, second: &str) -> bool {
    let steps =
        |path: &str| Vec::from_iter(Spine::of(path).steps.iter().map(|it| (it.attribute, it.backwards)));
    steps(first) == steps(second)
}

fn completion(field: &TypedField, typed: &str, suggestion: Suggestion) -> Option<Completion> {
    let cursor = field.text.locate(typed.len()..typed.len()).start;
    let text = if field.is_path {
        let lines = &suggestion.content.path[typed.len()..];
        lay_out_path(TableText::of(field.module), cursor, lines, typed.is_empty())?
    } else {
        suggestion.written.element.clone()
    };
    let mut text = text.replace('\n', field.module.source.line_end());

    // The other keys of the clause are filled in too. The user's text has no placeholder, so their places shift.
    let typed_key = if field.is_path { "refpath" } else { "aimelt" };
    let unshifted = |offset: u32| if offset > cursor { offset - PLACEHOLDER.len() as u32 } else { offset };
    let mut also = Vec::new();
    for edit in table_edits::fill_other_keys(field.module, field.clause, &suggestion.written, typed_key)? {
        let span = Span { start: unshifted(edit.span.start), end: unshifted(edit.span.end) };
        if span == Span::empty(cursor) {
            text += &edit.text;
        } else {
            also.push(Edit { span, ..edit });
        }
    }

    Some(Completion {
        documentation: Some(documentation(&suggestion)),
        text: Some(text),
        additional_edits: also,
        needs: suggestion.needs.clone(),
        ..Completion::new(suggestion.outline.clone(), CompletionKind::Clause, suggestion.notes())
    })
}

fn documentation(suggestion: &Suggestion) -> String {
    let content = &suggestion.content;
    let mut text = if content.path.is_empty() { content.element.clone() } else { content.path.clone() };
    for statement in suggestion.mim.imports.iter().chain(&suggestion.mim.extensions) {
        text += &format!("\n\nAdds to the MIM: {statement}");
    }
    for doubt in &suggestion.doubts {
        text += &format!("\n\nNot checked in full: {doubt}");
    }
    text
}

/// Returns the lines of a path as they are written at the cursor, or `None` if the place cannot hold them.
fn lay_out_path(table: TableText, cursor: u32, lines: &str, is_whole_path: bool) -> Option<String> {
    let text_before = &table.text[..cursor as usize];
    let line_before = table.line_before(cursor);
    let margin = &line_before[..line_before.len() - line_before.trim_start().len()];
    let deeper = format!("{margin}  ");

    if table.is_xml {
        let in_cdata = text_before.rfind("<![CDATA[").is_some_and(|at| !text_before[at..].contains("]]>"));
        let lines = if in_cdata { lines.to_owned() } else { table.escaped(lines) };
        if is_whole_path && line_before.ends_with('>') {
            return Some(format!("\n{deeper}{}\n{margin}", indented(&lines, &deeper)));
        }
        let is_on_tag_line = line_before.trim_start().starts_with('<');
        return Some(indented(&lines, if is_on_tag_line { &deeper } else { margin }));
    }

    let is_key_line =
        |line: &&str| ["content:", "refpath:"].iter().any(|key| line.trim_start().starts_with(key));
    let key_line = text_before.lines().rev().find(is_key_line)?;
    let (_, value) = key_line.split_once(':')?;
    let value = value.trim();

    if value.starts_with(['|', '>']) {
        return Some(indented(lines, margin));
    }
    if value.is_empty() && is_whole_path && key_line == line_before {
        return Some(format!("|-\n{deeper}{}", indented(lines, &deeper)));
    }

    // Only a plain scalar is continued, and only with text that has no special meaning in YAML.
    let is_quoted = value.starts_with(['\'', '"']);
    let needs_quotes = lines.contains([':', '#']) || (is_whole_path && lines.starts_with('{'));
    if is_quoted || needs_quotes { None } else { Some(lines.replace('\n', " ")) }
}
