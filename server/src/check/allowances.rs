//! `-- express-lsp: allow(code, …)`, which accepts findings in one declaration.

use super::{Code, Diagnostic};
use crate::syntax::{Remark, Span, spelling};
use crate::workspace::File;

/// Drops what a remark allows, and adds a warning for each code in one that does not exist.
pub fn apply(file: &File, diagnostics: &mut Vec<Diagnostic>) {
    let mut unknown = Vec::new();
    for remark in &file.parsed.remarks {
        for name in codes(&file.text, remark) {
            match Code::from_name(name.of(&file.text)) {
                Some(code) => {
                    let reach = reach(file, remark);
                    diagnostics.retain(|it| it.code != code || !reach.touches(it.span.start));
                }
                None => {
                    let near =
                        spelling::nearest(name.of(&file.text), Code::ALL.iter().map(|code| code.name()));
                    let message = format!("there is no code `{}` to allow", name.of(&file.text));
                    unknown.push(Diagnostic::new(Code::UnknownCode, name, message).suggest(near));
                }
            }
        }
    }
    diagnostics.append(&mut unknown);
}

fn codes(text: &str, remark: &Remark) -> Vec<Span> {
    let list = remark
        .content
        .of(text)
        .trim_start()
        .strip_prefix("express-lsp:")
        .and_then(|rest| rest.trim_start().strip_prefix("allow"));
    let Some(list) = list.and_then(|rest| rest.trim_start().strip_prefix('(')) else { return Vec::new() };
    let mut start = remark.content.end as usize - list.len();
    let span = |name: &str| {
        start += name.len() + 1;
        Span::new(start - name.len() - 1, start - 1).trimmed(text)
    };
    list.split(')').next().unwrap_or_default().split(',').map(span).filter(|span| !span.is_empty()).collect()
}

/// The declaration that the remark stands in, or after on its line, or else before, with the remarks
/// between. Before `SCHEMA` that is the whole schema, up to the next one.
fn reach(file: &File, remark: &Remark) -> Span {
    let (pieces, at) = (&file.parsed.pieces, remark.span.start);
    let next = pieces.partition_point(|placed| placed.span.start < at);
    let same_line = |&index: &usize| file.lines().line(pieces[index].span.end) >= file.lines().line(at);
    let index = next.checked_sub(1).filter(same_line).unwrap_or(next);
    let is_head = |index: &usize| pieces[*index].piece.head.is_some();
    let end = match pieces.get(index) {
        Some(placed) if !is_head(&index) => placed.span.end,
        _ => (index + 1..pieces.len())
            .find(is_head)
            .map_or(file.text.len() as u32, |head| pieces[head].span.start),
    };
    Span { start: pieces.get(index).map_or(at, |placed| placed.span.start.min(at)), end }
}
