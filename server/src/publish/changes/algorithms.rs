//! The changes in a constant, a function, a procedure or a global rule, apart from its domain rules.

use super::normal::Part;
use super::pairing::Pair;
use crate::model::{DeclId, Model};
use crate::syntax::Span;
use crate::syntax::ast::{Algorithm, DeclKind, Piece, VariableId, VariableKind};

/// A named section of a declaration, as the spans that make it up.
struct Section {
    name: &'static str,
    spans: Vec<Span>,
}

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<String> {
    let names = differing_parts(pair, before, after, |old, new| pair.same_words(old, new));
    names.into_iter().map(|name| format!("{name} changed")).collect()
}

/// Returns the names of the sections, such as `signature` or `body`, in which two editions differ.
pub fn differing_parts(
    pair: &Pair,
    before: DeclId,
    after: DeclId,
    is_same: impl Fn(Part, Part) -> bool,
) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (old, new) in sections(pair.old, before).into_iter().zip(sections(pair.new, after)) {
        let mut spans = old.spans.iter().zip(&new.spans);
        let is_equal = old.spans.len() == new.spans.len()
            && spans.all(|(&old, &new)| is_same(Part::new(before, old), Part::new(after, new)));
        if !is_equal {
            names.push(new.name);
        }
    }
    names
}

fn sections(model: &Model, id: DeclId) -> Vec<Section> {
    let piece = model.piece(model.piece_of(id));
    match &model.decl(id).kind {
        &DeclKind::Constant { ty, value } => vec![
            Section { name: "type", spans: vec![piece[ty].span] },
            Section { name: "value", spans: vec![piece[value].span] },
        ],
        DeclKind::Rule(rule) => {
            let mut entities = rule.populations.clone();
            entities.sort_by_key(|name| name.sym.as_str());
            let head = Section { name: "entities", spans: entities.iter().map(|name| name.span).collect() };
            vec![head, locals(model, id, rule), body(rule)]
        }
        DeclKind::Function(algorithm) | DeclKind::Procedure(algorithm) => {
            let mut spans = variable_spans(piece, &algorithm.parameters);
            spans.extend(algorithm.result.map(|ty| piece[ty].span));
            vec![Section { name: "signature", spans }, locals(model, id, algorithm), body(algorithm)]
        }
        _ => Vec::new(),
    }
}

fn locals(model: &Model, id: DeclId, algorithm: &Algorithm) -> Section {
    let mut nested: Vec<_> = model.children(id).map(|child| model.decl(child)).collect();
    nested.sort_by_key(|decl| decl.name.sym.as_str());

    let mut spans: Vec<Span> = nested.iter().map(|decl| decl.span).collect();
    spans.extend(variable_spans(model.piece(model.piece_of(id)), &algorithm.locals));
    Section { name: "local declarations", spans }
}

fn body(algorithm: &Algorithm) -> Section {
    let whole =
        algorithm.body.first().zip(algorithm.body.last()).map(|(first, last)| first.span.to(last.span));
    Section { name: "body", spans: whole.into_iter().collect() }
}

/// Variables that share a type count as if each had its own.
fn variable_spans(piece: &Piece, variables: &[VariableId]) -> Vec<Span> {
    let mut spans = Vec::new();
    for &id in variables {
        let variable = &piece[id];
        if variable.kind == VariableKind::VarParameter {
            // An empty span stands for the keyword VAR, which several parameters may share too.
            spans.push(Span::default());
        }
        spans.push(variable.name.span);
        spans.extend(variable.ty.map(|ty| piece[ty].span));
        spans.extend(variable.value.map(|value| piece[value].span));
    }
    spans
}
