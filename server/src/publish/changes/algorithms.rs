//! Constants, functions, procedures and global rules, without their domain rules.

use super::Detail;
use super::Verdict::Maybe;
use super::pairing::Pair;
use crate::model::{DeclId, Model};
use crate::syntax::Span;
use crate::syntax::ast::{DeclKind, VariableId, VariableKind};

const PARTS: [&str; 3] = ["signature", "local declarations", "body"];

/// The spans that make up each of the `PARTS`; variables that share a type count as if each had its own.
fn parts(model: &Model, id: DeclId) -> [Vec<Span>; 3] {
    let (decl, piece) = (model.decl(id), model.piece(model.piece_of(id)));
    let variable = |&it: &VariableId| {
        let by_reference = (piece[it].kind == VariableKind::VarParameter).then(Span::default);
        [
            by_reference,
            Some(piece[it].name.span),
            piece[it].ty.map(|it| piece[it].span),
            piece[it].value.map(|it| piece[it].span),
        ]
        .into_iter()
        .flatten()
    };
    match (&decl.kind, decl.algorithm()) {
        (&DeclKind::Constant { ty, value }, _) => [vec![piece[ty].span], Vec::new(), vec![piece[value].span]],
        (_, None) => Default::default(),
        (_, Some(algorithm)) => {
            let (mut populations, mut nested) = (
                algorithm.populations.clone(),
                model.children(id).map(|it| model.decl(it)).collect::<Vec<_>>(),
            );
            populations.sort_by_key(|it| it.sym.as_str());
            nested.sort_by_key(|it| it.name.sym.as_str());
            let signature = algorithm
                .parameters
                .iter()
                .flat_map(variable)
                .chain(algorithm.result.map(|it| piece[it].span));
            [
                signature.chain(populations.iter().map(|it| it.span)).collect(),
                nested.iter().map(|it| it.span).chain(algorithm.locals.iter().flat_map(variable)).collect(),
                algorithm
                    .body
                    .first()
                    .zip(algorithm.body.last())
                    .map(|(first, last)| first.span.to(last.span))
                    .into_iter()
                    .collect(),
            ]
        }
    }
}

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let (names, reason) = match pair.new.decl(after).kind {
        DeclKind::Constant { .. } => {
            (["type", "", "value"], "rules and bounds that use it may forbid what they allowed")
        }
        DeclKind::Rule(_) => (["entities", PARTS[1], PARTS[2]], "it may forbid what it allowed"),
        _ => (PARTS, "rules that call it may forbid what they allowed"),
    };
    let differs = |old: &[Span], new: &[Span]| {
        old.len() != new.len() || old.iter().zip(new).any(|(&a, &b)| !pair.same((before, a), (after, b)))
    };
    let sides = parts(pair.old, before).into_iter().zip(parts(pair.new, after)).zip(names);
    sides
        .filter(|((old, new), _)| differs(old, new))
        .map(|(_, name)| Maybe.because(format!("{name} changed"), reason))
        .collect()
}
