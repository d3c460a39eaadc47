//! One slip at a time in a long form, each of which should be reported where it is.

use std::collections::BTreeMap;

use express_lsp::check::{Analysis, Severity};
use express_lsp::model::{Model, PieceId};
use express_lsp::syntax::Span;
use express_lsp::syntax::ast::{BuiltIn, ExprId, ExprKind, Operator, SimpleType};
use express_lsp::workspace::FileKind;

use super::{corpus, open, seeded};

/// The places for each kind of slip, found in the syntax alone.
fn places(model: &Model, id: PieceId) -> Vec<(&'static str, Span)> {
    let (piece, text) = (model.piece(id), model.text(id));
    let supertypes = piece.decls.iter().flat_map(|it| it.entity()).flat_map(|it| &it.supertypes);
    let mut places: Vec<_> = supertypes.map(|name| ("supertype", name.span)).collect();
    let last_name = |mut expr: ExprId| {
        while let ExprKind::Binary(Operator::Plus, _, inner) | ExprKind::Parenthesized(inner) =
            piece[expr].kind
        {
            expr = inner;
        }
        let span = Some(piece[expr].span)
            .filter(|_| matches!(piece[expr].kind, ExprKind::Literal(SimpleType::String)))?;
        let start = span.start + span.of(text).rfind('.').unwrap_or(0) as u32 + 1;
        Some(Span { start, end: span.end - 1 }).filter(|it| !it.is_empty())
    };
    for expr in &piece.exprs {
        match &expr.kind {
            ExprKind::Attribute(_, name) => places.push(("attribute", name.span)),
            ExprKind::Group(_, name) => places.push(("group", name.span)),
            ExprKind::Call(name, _) => {
                places.extend([("function", name.span), ("extra argument", expr.span)])
            }
            ExprKind::BuiltIn(BuiltIn::UsedIn, arguments) => {
                places.extend(last_name(arguments[1]).map(|it| ("role", it)))
            }
            &ExprKind::Binary(Operator::In, left, right)
                if matches!(piece[right].kind, ExprKind::BuiltIn(BuiltIn::TypeOf, _)) =>
            {
                places.extend(last_name(left).map(|it| ("type string", it)));
            }
            _ => {}
        }
    }
    places.extend(text.match_indices(';').map(|(at, _)| ("lost semicolon", Span::new(at, at + 1))));
    places.into_iter().map(|(kind, span)| (kind, model.locate(id, span).span)).collect()
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn seeded_slips_are_reported_where_they_are() {
    const EACH: usize = 50;
    let (mut workspace, sound) = open(corpus("long-forms/AP214E3_2010.exp"));
    let (id, mut random) = (sound.own_files().next().unwrap(), seeded());
    let file = sound.model.file(id);
    let known = sound.diagnostics(id, &|| false).unwrap();
    let mut kinds: BTreeMap<&str, Vec<Span>> = BTreeMap::new();
    for (kind, span) in sound.model.pieces_in(id).flat_map(|piece| places(&sound.model, piece)) {
        if file.parsed.remarks.iter().all(|it| !it.span.overlaps(span))
            && known.iter().all(|it| !it.span.overlaps(span))
        {
            kinds.entry(kind).or_default().push(span);
        }
    }
    let mut missed = Vec::new();
    for (kind, spans) in &kinds {
        for _ in 0..EACH {
            let span = spans[random.usize(..spans.len())];
            let mut slip = span.of(&file.text).to_owned();
            match *kind {
                "lost semicolon" => slip.clear(),
                "extra argument" => slip.insert_str(
                    slip.len() - 1,
                    if slip.replace(' ', "").ends_with("()") { "1" } else { ", 1" },
                ),
                _ => slip.insert(
                    random.usize(1..=slip.len()),
                    if slip.contains(char::is_lowercase) { 'q' } else { 'Q' },
                ),
            }
            let text = [&file.text[..span.start as usize], &slip, &file.text[span.end as usize..]].concat();
            workspace.edit(&file.path, FileKind::Express, text, 1);
            let slipped = Analysis::new(workspace.snapshot(&|_, _| ()), Some(&sound));
            let line = |offset: u32| slipped.model.file(id).lines().line(offset);
            let found = slipped.diagnostics(id, &|| false).unwrap();
            let is_new = |message: &String| known.iter().all(|it| it.message != *message);
            if !found.iter().any(|it| {
                it.severity <= Severity::Warning
                    && line(it.span.start) == line(span.start)
                    && is_new(&it.message)
            }) {
                missed.push(format!("{kind} on line {}: {slip}", line(span.start) + 1));
            }
        }
    }
    let total = kinds.len() * EACH;
    println!("{} of {total} slips reported on their line; missed: {missed:#?}", total - missed.len());
    assert!(kinds.len() == 8 && missed.len() * 50 <= total);
}
