//! The names that can start an expression or a statement.

use super::candidates::{Candidate, FITTING, NEAR, NEAREST, Site, declarations, rescored};
use crate::model::{DeclId, PieceId, Target, Ty, Wanted};
use crate::syntax::ast::{ExprKind, Statement, StatementKind, TypeId, VariableId};
use crate::syntax::{Span, Sym};

/// The variables whose scope holds the cursor, outermost first.
fn variables(site: &Site, id: PieceId) -> Vec<VariableId> {
    let (piece, text) = (site.model.piece(id), site.model.text(id));
    let last = site.prefix.backwards().next().map_or(0, |(_, span)| span.end);
    // What a repair has closed ends with the last token, but not in its own `)` or `;`.
    let holds = |span: Span| {
        span.start < site.inside()
            && (last < span.end || (last == span.end && !span.of(text).ends_with([')', ';'])))
    };
    let mut found = Vec::new();
    for algorithm in
        piece.decls.iter().filter(|it| it.parent.is_none() || holds(it.span)).filter_map(|it| it.algorithm())
    {
        found.extend(algorithm.parameters.iter().chain(&algorithm.locals));
        Statement::each(&algorithm.body, &mut |statement, _| match statement.kind {
            StatementKind::Alias { variable, .. }
            | StatementKind::Repeat { variable: Some(variable), .. }
                if holds(statement.span) =>
            {
                found.push(variable)
            }
            _ => {}
        });
    }
    for expr in piece.exprs.iter().rev() {
        if let ExprKind::Query { variable, source, .. } = expr.kind
            && holds(expr.span)
            && piece[source].span.end < site.inside()
        {
            found.push(variable);
        }
    }
    found
}

/// Whatever can start an expression or a statement; first what is of the type that the place calls for.
pub fn values(site: &Site) -> Vec<Candidate> {
    let (model, Some(piece), Some(context)) = (site.model, site.piece, site.context) else {
        return Vec::new();
    };
    let (resolution, expected) = (model.resolve(piece), expected(site));
    let fit = |ty: &Ty| {
        let is_known = |ty: &Ty| !matches!(ty, Ty::Unknown | Ty::Generic);
        if is_known(&expected) && is_known(ty) && model.are_compatible(site.schema, ty, &expected) {
            FITTING
        } else {
            0.0
        }
    };
    let variables = variables(site, piece).into_iter().zip(0_u8..=255);
    let mut found: Vec<Candidate> = variables
        .filter_map(|(id, depth)| {
            site.of(
                Target::Variable(piece, id),
                NEAREST + f32::from(depth) + fit(resolution.variable_type(id)),
            )
        })
        .collect();
    found.extend(
        model
            .attributes(context)
            .into_iter()
            .filter_map(|id| site.of(Target::Attribute(id), NEAREST + fit(&model.attribute_type(id)))),
    );
    let populations = model
        .decl(context)
        .algorithm()
        .into_iter()
        .flat_map(|it| &it.populations)
        .filter_map(|it| model.lookup(context, it.sym));
    found.extend(populations.filter_map(|entity| site.of(Target::Decl(entity), NEAREST)));
    if site.prefix.may_follow("RETURN") {
        found.extend(declarations(site, Wanted::Procedure));
    }
    if !site.prefix.may_follow("?") {
        return found;
    }
    let callable = declarations(site, Wanted::Function).into_iter().chain(declarations(site, Wanted::Value));
    found.extend(rescored(callable.collect(), |decl| match model.reaches(site.schema, decl) {
        true if model.is_entity(decl) => Some(if expected == Ty::Named(decl) { FITTING } else { -NEAR }),
        true => Some(NEAR + fit(&model.type_of(Target::Decl(decl))) / 2.0),
        false => Some(0.0),
    }));
    let wanted: Vec<DeclId> = model
        .readings(site.schema, &expected)
        .into_iter()
        .filter_map(|it| if let Ty::Named(decl) = it { Some(decl) } else { None })
        .filter(|&it| model.decl(it).enumeration().is_some())
        .collect();
    let visible = if site.typed.is_empty() { &[] } else { model.visible_enumerations(site.schema) };
    for &ty in wanted.iter().chain(visible) {
        let score = if wanted.contains(&ty) { NEAREST + 2.0 * FITTING } else { 0.0 };
        found.extend(site.of(Target::Decl(ty), score / 2.0));
        found.extend(
            model
                .items(site.schema, ty)
                .into_iter()
                .filter_map(|(ty, index)| site.of(Target::Item(ty, index), score)),
        );
    }
    found
}

/// The type that the place calls for, as far as the tokens before it tell.
fn expected(site: &Site) -> Ty {
    let (model, prefix) = (site.model, site.prefix);
    let bracket =
        prefix.open_brackets().first().copied().filter(|_| matches!(prefix.back(0), "(" | "[" | ","));
    let Some(context) = site.context else { return Ty::Unknown };
    match (prefix.back(0), bracket) {
        ("=" | "<>" | "<" | ">" | "<=" | ">=" | ":=:" | ":<>:", _) => site.type_before(1),
        (":=", _) => {
            let written = site.piece.and_then(|id| {
                model
                    .piece(id)
                    .types
                    .iter()
                    .rposition(|it| Some(it.span.end) == prefix.backwards().nth(1).map(|it| it.1.end))
            });
            written.map_or_else(
                || site.type_before(1),
                |index| model.written_type(context, TypeId(index as u32)),
            )
        }
        (_, Some((steps, _))) if prefix.back(steps + 1) == "RETURN" => model.type_of(Target::Decl(context)),
        (_, Some((steps, _))) if prefix.back(steps + 1) == "IN" => site.type_before(steps + 2),
        (_, Some((steps, position))) => {
            let callee = model.lookup(context, Sym::new(prefix.spelling(steps + 1)));
            callee
                .and_then(|it| Some(model.written_type(it, model.parameters(it).get(position)?.1)))
                .unwrap_or_default()
        }
        // Between the actions of a CASE, a label comes next.
        ("OF" | ";", _) if prefix.may_follow("?") => {
            let (mut selector, Some(id), Some(algorithm)) =
                (None, site.piece, model.decl(context).algorithm())
            else {
                return Ty::Unknown;
            };
            Statement::each(&algorithm.body, &mut |statement, _| match statement.kind {
                StatementKind::Case { selector: it, .. } if statement.span.touches(site.inside()) => {
                    selector = Some(it)
                }
                _ => {}
            });
            selector.map_or(Ty::Unknown, |it| model.resolve(id).type_of(it).clone())
        }
        _ => Ty::Unknown,
    }
}

/// After `GENERIC:`, the labels that the parameters declare.
pub fn type_labels(site: &Site) -> Vec<Candidate> {
    let Some(piece) = site.piece else { return Vec::new() };
    let references = site.model.resolve(piece).references.into_iter();
    let labels = references.filter(|it| it.declares && matches!(it.target, Target::TypeLabel(..)));
    labels.filter_map(|it| site.of(it.target, NEAREST)).collect()
}
