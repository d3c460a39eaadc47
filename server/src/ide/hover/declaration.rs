//! A declaration's source, cut down to what says what it is.

use crate::ide::doc::{Block, Doc};
use crate::model::{Model, Target};
use crate::syntax::Span;

const MAX_LINES: usize = 24;
const MAX_MEMBERS: usize = 4;
const MAX_LINE_CHARS: usize = 200;

pub fn add(doc: &mut Doc, model: &Model, target: Target) {
    let (piece, name, whole) = model.declared_at(target);
    let source = |span: Span| {
        let place = model.locate(piece, span);
        excerpt(&model.file(place.file).text, place.span)
    };
    let code = match target {
        // Its members are listed below, as links.
        Target::Decl(id) if model.decl(id).select().is_some_and(|it| it.items.len() > MAX_MEMBERS) => {
            let items = model.decl(id).select().map_or(&[][..], |it| &it.items);
            let (head, tail) = (
                Span { end: items[0].span.start, ..whole },
                Span { start: items[items.len() - 1].span.end, ..whole },
            );
            format!("{}…{}", source(head), source(tail))
        }
        Target::Decl(id) => match (model.decl(id).algorithm(), model.decl(id).rules.first()) {
            (Some(algorithm), _) => source(algorithm.header),
            // Long rules would push the description and the mapping out of sight.
            (None, Some(first)) if source(first.span.to(whole)).lines().count() > 4 => {
                let rules = model.decl(id).rules.len();
                let before = source(Span { end: first.span.start, ..whole });
                let end = if model.is_entity(id) { "END_ENTITY;" } else { "END_TYPE;" };
                format!("{before} -- {rules} domain {}\n{end}", if rules == 1 { "rule" } else { "rules" })
            }
            _ => source(whole),
        },
        Target::Item(ty, _) => format!("{}.{}", model.decl_name(ty), source(name)),
        Target::Variable(_, id) => {
            let ty = match model.piece(piece)[id].ty {
                Some(written) => source(model.piece(piece)[written].span),
                None => model.type_text(model.resolve(piece).variable_type(id)),
            };
            format!("{} : {ty}", source(name))
        }
        _ => source(whole),
    };
    doc.0.push(Block::Code(code));
}

/// Without blank lines, and without the indentation of its first line.
fn excerpt(text: &str, span: Span) -> String {
    let before = &text[..span.start as usize];
    let indent = before.len() - before.trim_end_matches([' ', '\t']).len();
    let all = || span.of(text).split(['\n', '\r']).map(str::trim_end).filter(|line| !line.is_empty());
    let dedent = |line: &str| {
        let own = line.len() - line.trim_start_matches([' ', '\t']).len();
        let line = line[own.min(indent)..].replace('\t', "  ");
        line.char_indices().nth(MAX_LINE_CHARS).map_or(line.clone(), |(cut, _)| format!("{}…", &line[..cut]))
    };
    let hidden = all().count().saturating_sub(MAX_LINES);
    let mut lines: Vec<String> =
        all().take(if hidden > 1 { MAX_LINES - 1 } else { usize::MAX }).map(dedent).collect();
    if hidden > 1 {
        lines.push(format!("  -- {hidden} more lines"));
        lines.extend(all().next_back().map(dedent));
    }
    lines.join("\n")
}
