//! Shows the source of a declaration, shortened to fit a pop-up.

use crate::ide::doc::{Block, Doc};
use crate::model::{DeclId, Model, PieceId, Target};
use crate::syntax::Span;

const MAX_LINES: usize = 24;
const MAX_RULE_LINES: usize = 4;
const MAX_MEMBERS: usize = 4;
const MAX_LINE_CHARS: usize = 200;

pub fn add(doc: &mut Doc, model: &Model, target: Target) {
    let (piece, name, whole) = model.declared_at(target);
    let source = |span: Span| excerpt(model, piece, span);

    let code = match target {
        Target::Decl(id) => shortened_declaration(model, id),
        Target::Item(enumeration, _) => format!("{}.{}", model.decl_name(enumeration), source(name)),
        Target::Variable(_, id) => {
            let ty = match model.piece(piece)[id].ty {
                Some(written) => source(model.piece(piece)[written].span),
                None => model.type_text(model.resolve(piece).variable_type(id)),
            };
            format!("{} : {ty}", source(name))
        }
        _ => source(whole),
    };
    doc.push(Block::Code(code));
}

fn shortened_declaration(model: &Model, id: DeclId) -> String {
    let decl = model.decl(id);
    let (piece, _, whole) = model.declared_at(Target::Decl(id));
    let source = |span: Span| excerpt(model, piece, span);

    // The members of a select are listed further down, as links.
    if let Some(select) = decl.select()
        && select.items.len() > MAX_MEMBERS
    {
        let head = Span { end: select.items[0].span.start, ..whole };
        let tail = Span { start: select.items[select.items.len() - 1].span.end, ..whole };
        return format!("{}…{}", source(head), source(tail));
    }

    if let Some(algorithm) = decl.algorithm() {
        return source(algorithm.header);
    }

    // Long rules would push the description and the mapping out of sight.
    if let Some(first_rule) = decl.rules.first()
        && source(first_rule.span.to(whole)).lines().count() > MAX_RULE_LINES
    {
        let head = source(Span { end: first_rule.span.start, ..whole });
        let count = decl.rules.len();
        let noun = if count == 1 { "rule" } else { "rules" };
        let end = if model.is_entity(id) { "END_ENTITY;" } else { "END_TYPE;" };
        return format!("{head} -- {count} domain {noun}\n{end}");
    }
    source(whole)
}

/// Returns a part of a piece without blank lines, and without the indent of its first line.
fn excerpt(model: &Model, piece: PieceId, span: Span) -> String {
    let place = model.locate(piece, span);
    let text = &model.file(place.file).text;
    let before = &text[..place.span.start as usize];
    let indent = before.len() - before.trim_end_matches([' ', '\t']).len();

    let lines = place.span.of(text).split(['\n', '\r']).map(str::trim_end);
    let lines: Vec<&str> = lines.filter(|line| !line.is_empty()).collect();
    let shown =
        |lines: &[&str]| lines.iter().map(|line| shortened_line(line, indent)).collect::<Vec<_>>().join("\n");

    // The note takes a line itself, so hiding a single line would save nothing.
    let hidden = lines.len().saturating_sub(MAX_LINES);
    if hidden <= 1 {
        return shown(&lines);
    }
    format!(
        "{}\n  -- {hidden} more lines\n{}",
        shown(&lines[..MAX_LINES - 1]),
        shown(&lines[lines.len() - 1..])
    )
}

fn shortened_line(line: &str, indent_to_remove: usize) -> String {
    let indent = line.len() - line.trim_start_matches([' ', '\t']).len();
    let line = line[indent.min(indent_to_remove)..].replace('\t', "  ");
    match line.char_indices().nth(MAX_LINE_CHARS) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}
