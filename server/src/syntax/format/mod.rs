//! The formatter. It changes only white space and the case of keywords, and leaves a piece with a syntax
//! error as it is, with the white space around it.

mod layout;
mod printer;

use super::lexer::{Kind, Lexer, Token};
use super::part::Part;
use super::tree::FlatTree;
use super::{ParsedFile, Placed, Span, parser, phrases, stand_in};

/// The replacements that format the pieces touching `range`, in order. `line_end` is for new lines.
pub fn format(text: &str, file: &ParsedFile, line_end: &str, range: Span) -> Vec<(Span, String)> {
    let start = if text.starts_with('\u{feff}') { 3 } else { 0 };
    let mut edits = Vec::new();
    let mut before: Option<&Placed> = None;
    for after in file.pieces.iter().map(Some).chain([None]) {
        let gap = Span {
            start: before.map_or(start, |it| it.span.end),
            end: after.map_or(text.len() as u32, |it| it.span.start),
        };
        if [before, after].into_iter().flatten().all(is_sound)
            && range.start <= gap.start
            && gap.end <= range.end
        {
            edits.extend(between(text, gap, before, after, line_end).map(|new| (gap, new)));
        }
        if let Some(placed) =
            after.filter(|it| is_sound(it) && it.span.start <= range.end && range.start <= it.span.end)
        {
            edits.extend(piece(placed.span.of(text), placed.part, line_end).map(|new| (placed.span, new)));
        }
        before = after;
    }
    edits.retain(|(span, new)| span.of(text) != new && same_tokens(span.of(text), new));
    edits
}

/// A declaration, or a block of constants, that a generator has made. `None` if it is no EXPRESS.
pub fn format_declaration(text: &str) -> Option<String> {
    piece(text, if text.starts_with("CONSTANT") { Part::Constants } else { Part::Declaration }, "\n")
}

/// Without remarks.
pub fn tokens(text: &str, within: Span) -> impl Iterator<Item = Span> {
    Lexer::new(&text[..within.end as usize], within.start).code().map(|it| it.span)
}

/// Equal for two texts that differ only in layout, in remarks, and in the case of letters outside strings.
pub fn normalized(text: &str) -> String {
    let mut normal = String::with_capacity(text.len());
    for token in Lexer::new(text, 0).code() {
        let (start, spelt) = (normal.len(), token.span.of(text));
        normal.extend([spelt, " "]);
        if !spelt.starts_with('\'') {
            normal[start..].make_ascii_lowercase();
        }
    }
    normal.pop();
    normal
}

fn is_sound(placed: &Placed) -> bool {
    placed.piece.errors.is_empty()
}

/// The last guard against lost text: whatever would change a token or a remark is not done.
fn same_tokens(old: &str, new: &str) -> bool {
    let tokens = |text: &'_ str| -> Vec<String> {
        let spelt = |token: Token| {
            let word = token.span.of(text);
            (token.kind == Kind::Word).then(|| parser::keyword(word)).flatten().unwrap_or(word).to_owned()
        };
        Lexer::new(text, 0).map(spelt).collect()
    };
    tokens(old) == tokens(new)
}

fn piece(text: &str, part: Part, line_end: &str) -> Option<String> {
    let whole = |text: &str| FlatTree::new(&parser::parse(text)?).ok();
    let tree = match (part, stand_in::read(text)) {
        (Part::SchemaEnd, _) => return Some("END_SCHEMA;".to_owned()),
        (Part::SchemaHead, _) => whole(&format!("{text} END_SCHEMA;"))?,
        (_, Some(tokens)) => {
            phrases::parse(&tokens)?.ok()?.punctuated(tokens.iter().map(|it| (it.text, it.span)))
        }
        (_, None) => whole(text)?,
    };
    Some(printer::print(&layout::items(text, tree.root()), line_end))
}

fn line_breaks(space: &str) -> usize {
    space.matches('\n').count().max(space.matches('\r').count())
}

/// The remarks between two pieces. One on the line of what precedes it stays there; the others start a line.
fn between(
    text: &str,
    gap: Span,
    before: Option<&Placed>,
    after: Option<&Placed>,
    line_end: &str,
) -> Option<String> {
    let (mut new, mut at) = (String::new(), gap.start);
    // A blank line parts declarations, but imports may stand together.
    let mut wants_blank =
        before.zip(after).is_some_and(|(a, b)| a.part != Part::Interface || b.part != Part::Interface);
    let mut separate = |new: &mut String, breaks: usize| {
        let count = if std::mem::take(&mut wants_blank) { 2 } else { breaks.clamp(1, 2) };
        new.push_str(&line_end.repeat(if before.is_none() && new.is_empty() { 0 } else { count }));
    };
    for token in Lexer::new(&text[..gap.end as usize], gap.start) {
        // A closing NUL or Ctrl-Z stays where it is.
        (token.kind == Kind::Remark).then_some(())?;
        match line_breaks(Span { start: at, end: token.span.start }.of(text)) {
            0 if before.is_some() || !new.is_empty() => new.push(' '),
            breaks => separate(&mut new, breaks),
        }
        new.push_str(token.span.of(text));
        at = token.span.end;
    }
    separate(&mut new, after.map_or(1, |_| line_breaks(Span { start: at, end: gap.end }.of(text))));
    Some(new)
}

#[cfg(test)]
mod tests;
