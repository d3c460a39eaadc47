//! The names that can start an expression or a statement.

use super::candidates::{Candidate, LIKELY, PLAUSIBLE, VERY_LIKELY, declarations, score_if, with_bonus};
use super::qualifiers::enumerations_in;
use super::site::Site;
use crate::model::{DeclId, PieceId, Target, Ty, Wanted};
use crate::syntax::ast::{ExprKind, Statement, StatementKind, TypeId, VariableId};
use crate::syntax::{Span, Sym};

const ITEM_OF_EXPECTED_ENUMERATION: f32 = VERY_LIKELY + 2.0 * LIKELY;

/// Returns whatever can start an expression or a statement. Values of the expected type come first.
pub fn values(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let Some(piece) = site.piece else { return Vec::new() };
    let Some(context) = site.context else { return Vec::new() };
    let resolution = model.resolve(piece);
    let expected = expected_type(site, context);

    // An inner variable scores a little more than an outer one.
    let mut found = Vec::new();
    for (id, depth) in variables_in_scope(site, piece).into_iter().zip(0..=u8::MAX) {
        let score =
            VERY_LIKELY + f32::from(depth) + type_bonus(site, resolution.variable_type(id), &expected);
        found.extend(site.candidate(Target::Variable(piece, id), score));
    }
    for id in model.attributes(context) {
        let score = VERY_LIKELY + type_bonus(site, &model.attribute_type(id), &expected);
        found.extend(site.candidate(Target::Attribute(id), score));
    }
    if let Some(algorithm) = model.decl(context).algorithm() {
        for entity in algorithm.populations.iter().filter_map(|name| model.lookup(context, name.sym)) {
            found.extend(site.candidate(Target::Decl(entity), VERY_LIKELY));
        }
    }

    if statement_may_start(site) {
        found.extend(declarations(site, Wanted::Procedure));
    }
    if expression_may_start(site) {
        let mut decls = declarations(site, Wanted::Function);
        decls.extend(declarations(site, Wanted::Value));
        found.extend(with_bonus(decls, |decl| Some(declaration_bonus(site, decl, &expected))));
        add_enumerations(&mut found, site, &expected);
    }
    found
}

/// The grammar allows RETURN wherever it allows a statement.
pub fn statement_may_start(site: &Site) -> bool {
    site.prefix.may_follow("RETURN")
}

/// The grammar allows `?` wherever it allows an expression.
pub fn expression_may_start(site: &Site) -> bool {
    site.prefix.may_follow("?")
}

fn type_bonus(site: &Site, ty: &Ty, expected: &Ty) -> f32 {
    let is_known = |ty: &Ty| !matches!(ty, Ty::Unknown | Ty::Generic);
    score_if(
        is_known(expected) && is_known(ty) && site.model.are_compatible(site.schema, ty, expected),
        LIKELY,
    )
}

fn declaration_bonus(site: &Site, decl: DeclId, expected: &Ty) -> f32 {
    let model = site.model;
    if !model.reaches(site.schema, decl) {
        return 0.0;
    }
    if model.is_entity(decl) {
        return if *expected == Ty::Named(decl) { LIKELY } else { -PLAUSIBLE };
    }
    PLAUSIBLE + type_bonus(site, &model.type_of(Target::Decl(decl)), expected) / 2.0
}

/// Adds the expected enumerations and their items. Once a letter is typed, it adds all visible ones too.
fn add_enumerations(found: &mut Vec<Candidate>, site: &Site, expected: &Ty) {
    let model = site.model;
    let wanted = enumerations_in(site, expected);
    let visible = if site.typed.is_empty() { &[] } else { model.visible_enumerations(site.schema) };

    for &enumeration in wanted.iter().chain(visible) {
        let score = score_if(wanted.contains(&enumeration), ITEM_OF_EXPECTED_ENUMERATION);
        found.extend(site.candidate(Target::Decl(enumeration), score / 2.0));
        for (owner, index) in model.enumeration_items(site.schema, enumeration) {
            found.extend(site.candidate(Target::Item(owner, index), score));
        }
    }
}

/// Returns the variables whose scope contains the cursor, the outermost first.
fn variables_in_scope(site: &Site, id: PieceId) -> Vec<VariableId> {
    let piece = site.model.piece(id);
    let text = site.model.text(id);

    let mut found = Vec::new();
    for decl in &piece.decls {
        let Some(algorithm) = decl.algorithm() else { continue };
        if decl.parent.is_some() && !contains_cursor(site, text, decl.span) {
            continue;
        }

        found.extend(algorithm.parameters.iter().chain(&algorithm.locals));
        Statement::visit_all(&algorithm.body, &mut |statement, _| {
            if let StatementKind::Alias { variable, .. }
            | StatementKind::Repeat { variable: Some(variable), .. } = statement.kind
                && contains_cursor(site, text, statement.span)
            {
                found.push(variable);
            }
        });
    }

    for expr in piece.exprs.iter().rev() {
        if let ExprKind::Query { variable, source, .. } = expr.kind
            && contains_cursor(site, text, expr.span)
            && piece[source].span.end < site.offset_in_piece()
        {
            found.push(variable);
        }
    }
    found
}

fn contains_cursor(site: &Site, piece_text: &str, span: Span) -> bool {
    if span.start >= site.offset_in_piece() {
        return false;
    }

    // A construct that a repair has closed ends with the last token, but not in a `)` or `;` of its own.
    let last_token_end = site.prefix.backwards().next().map_or(0, |(_, token)| token.end);
    last_token_end < span.end || (last_token_end == span.end && !span.of(piece_text).ends_with([')', ';']))
}

/// Returns the type that the place calls for, as far as the tokens before it tell.
fn expected_type(site: &Site, context: DeclId) -> Ty {
    let expected = match site.prefix.token_back(0) {
        "=" | "<>" | "<" | ">" | "<=" | ">=" | ":=:" | ":<>:" => Some(site.type_before(1)),
        ":=" => initialized_type(site, context).or_else(|| Some(site.type_before(1))),
        "(" | "[" | "," => type_in_brackets(site, context),
        // Between the actions of a CASE, a label comes next.
        "OF" | ";" if expression_may_start(site) => case_selector_type(site, context),
        _ => None,
    };
    expected.unwrap_or(Ty::Unknown)
}

/// Returns the type that is written before the `:=`, as in `count : INTEGER :=`.
fn initialized_type(site: &Site, context: DeclId) -> Option<Ty> {
    let (_, token) = site.prefix.backwards().nth(1)?;
    let index = site.model.piece(site.piece?).types.iter().rposition(|ty| ty.span.end == token.end)?;
    Some(site.model.written_type(context, TypeId(index as u32)))
}

fn type_in_brackets(site: &Site, context: DeclId) -> Option<Ty> {
    let model = site.model;
    let (steps_to_bracket, position) = *site.prefix.open_brackets().first()?;

    match site.prefix.token_back(steps_to_bracket + 1) {
        "RETURN" => Some(model.type_of(Target::Decl(context))),
        "IN" => Some(site.type_before(steps_to_bracket + 2)),
        _ => {
            let callee = model.lookup(context, Sym::new(site.prefix.spelling_back(steps_to_bracket + 1)))?;
            let (_, parameter_type) = *model.parameters(callee).get(position)?;
            Some(model.written_type(callee, parameter_type))
        }
    }
}

/// Returns the type of the selector of the innermost CASE around the cursor.
fn case_selector_type(site: &Site, context: DeclId) -> Option<Ty> {
    let piece = site.piece?;
    let algorithm = site.model.decl(context).algorithm()?;

    let mut innermost = None;
    Statement::visit_all(&algorithm.body, &mut |statement, _| {
        if let StatementKind::Case { selector, .. } = statement.kind
            && statement.span.touches(site.offset_in_piece())
        {
            innermost = Some(selector);
        }
    });

    let selector = innermost?;
    Some(site.model.resolve(piece).type_of(selector).clone())
}

/// Returns the type labels that the parameters declare, for the place after `GENERIC:`.
pub fn type_labels(site: &Site) -> Vec<Candidate> {
    let Some(piece) = site.piece else { return Vec::new() };
    let references = site.model.resolve(piece).references.into_iter();
    let labels = references.filter(|it| it.declares && matches!(it.target, Target::TypeLabel(..)));
    labels.filter_map(|it| site.candidate(it.target, VERY_LIKELY)).collect()
}
