//! The ways through an algorithm: an end without RETURN, dead statements, and values read before they are given.

use rustc_hash::FxHashSet;

use super::conditions::spelling;
use super::coverage::returns_for_every_type;
use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Target, Ty, add};
use crate::syntax::Span;
use crate::syntax::ast::*;

pub(super) fn check(cx: &mut Context, id: DeclId) {
    let decl = cx.model.decl(id);
    let Some(algorithm) = decl.algorithm() else { return circular_attributes(cx, id) };
    if goes_on(cx, &algorithm.body) == GoesOn::Yes
        && algorithm.result.is_some()
        && !returns_for_every_type(cx, &algorithm.body)
    {
        let message = format!("`{}` can reach its end without a RETURN", cx.text(decl.name.span));
        cx.report(Code::MissingReturn, decl.name.span, message);
    }
    // A nested algorithm may set any of them, and an error may have hidden where one is set.
    if !cx.has_error(decl.span) && cx.model.children(id).all(|it| cx.model.decl(it).algorithm().is_none()) {
        let mut unset: Unset =
            algorithm.locals.iter().copied().filter(|&it| cx.piece[it].value.is_none()).collect();
        let values = algorithm.locals.iter().filter_map(|&it| cx.piece[it].value);
        values.for_each(|it| read(cx, it, &mut unset));
        follow(cx, &algorithm.body, &mut unset);
        decl.rules.iter().for_each(|it| read(cx, it.condition, &mut unset));
    }
}

/// Whether what follows a statement can be reached. A sequence has the least of its parts', and a choice the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum GoesOn {
    No,
    /// Neither a missing RETURN nor a dead statement is reported.
    Perhaps,
    Yes,
}

/// Reports the first of these statements that cannot be reached.
fn goes_on(cx: &mut Context, statements: &[Statement]) -> GoesOn {
    let mut least = GoesOn::Yes;
    for (index, statement) in statements.iter().enumerate() {
        least = least.min(passes(cx, statement));
        if least == GoesOn::No {
            report_dead(cx, &statements[index + 1..]);
            break;
        }
    }
    least
}

fn report_dead(cx: &mut Context, statements: &[Statement]) {
    // A spare RETURN or ESCAPE is often there for compilers that cannot tell.
    let acts = |it: &&Statement| {
        !matches!(it.kind, StatementKind::Return(_) | StatementKind::Escape | StatementKind::Null)
    };
    if let Some(dead) = statements.iter().find(acts) {
        cx.report(
            Code::UnreachableStatement,
            dead.span,
            "this is never reached: every way before it has left".to_owned(),
        );
    }
}

fn passes(cx: &mut Context, statement: &Statement) -> GoesOn {
    match &statement.kind {
        StatementKind::Return(_) | StatementKind::Escape | StatementKind::Skip => GoesOn::No,
        StatementKind::Alias { body, .. } | StatementKind::Compound(body) => goes_on(cx, body),
        StatementKind::If { consequence, alternative, .. } => {
            goes_on(cx, consequence).max(goes_on(cx, alternative))
        }
        StatementKind::Case { selector, actions } => {
            let greatest = actions.iter().map(|it| passes(cx, &it.1)).max().unwrap_or(GoesOn::No);
            let has_otherwise = actions.iter().any(|it| it.0.is_empty());
            if has_otherwise || greatest == GoesOn::Yes {
                greatest
            } else if labels_every_value(cx, *selector, actions) || may_be_narrowed(cx, *selector) {
                // Even then `?`, or an item of a later extension, matches no label.
                GoesOn::Perhaps
            } else {
                GoesOn::Yes
            }
        }
        StatementKind::Repeat { range, conditions, body, .. } => {
            goes_on(cx, body);
            let mut escapes = false;
            Statement::each(body, &mut |it, in_inner_loop| {
                escapes |= !in_inner_loop && matches!(it.kind, StatementKind::Escape)
            });
            let ends = escapes
                || !range.is_empty()
                || conditions
                    .iter()
                    .any(|&it| !matches!(cx.piece[cx.piece.bare(it)].kind, ExprKind::Literal(_)))
                || conditions.iter().any(|&it| ends_at_once(cx, it));
            if ends { GoesOn::Yes } else { GoesOn::No }
        }
        _ => GoesOn::Yes,
    }
}

/// For a literal: whether it is the FALSE of a WHILE or the TRUE of an UNTIL.
fn ends_at_once(cx: &Context, condition: ExprId) -> bool {
    let before = cx.text(Span { start: 0, end: cx.piece[condition].span.start }).trim_end();
    let is_true = cx.text(cx.piece[cx.piece.bare(condition)].span).eq_ignore_ascii_case("TRUE");
    before.ends_with(['l', 'L']) == is_true
}

fn labels_every_value(cx: &Context, selector: ExprId, actions: &[(Vec<ExprId>, Statement)]) -> bool {
    let (model, labels) = (cx.model, actions.iter().map(|it| it.0.len()).sum::<usize>());
    let values = |reading: &Ty| match *reading {
        Ty::BOOLEAN => Some(2),
        Ty::LOGICAL => Some(3),
        Ty::Named(decl) if model.decl(decl).enumeration().is_some() => {
            Some(model.items(cx.schema, decl).len())
        }
        Ty::Unknown => Some(0),
        _ => None,
    };
    let all: Option<usize> = model.readings(cx.schema, cx.type_of(selector)).iter().map(values).sum();
    all.is_some_and(|it| it <= labels)
}

/// Whether it may have fewer values than its type: through MOD, a domain rule, or an earlier test or assignment.
fn may_be_narrowed(cx: &Context, selector: ExprId) -> bool {
    let (model, piece, selector) = (cx.model, cx.piece, cx.piece.bare(selector));
    let mut defined = cx.type_of(selector).named().into_iter().flat_map(|it| model.with_underlying(it));
    let has_rule = defined.any(|it| !model.decl(it).rules.is_empty());
    let Some(algorithm) = cx.around(selector) else { return has_rule };
    let before = Span { start: model.decl(algorithm).span.start, end: piece[selector].span.start };
    let mut earlier = (0..piece.exprs.len() as u32).map(ExprId).filter(|&it| {
        piece[it].span.overlaps(before) && cx.resolution.meaning(it) == cx.resolution.meaning(selector)
    });
    let own = spelling(cx, selector);
    has_rule
        || matches!(piece[selector].kind, ExprKind::Binary(Operator::Mod, ..))
        || earlier.any(|it| spelling(cx, it) == own)
}

/// The locals that no way has given a value yet.
type Unset = FxHashSet<VariableId>;

fn variable(cx: &Context, expr: ExprId) -> Option<VariableId> {
    match (&cx.piece[expr].kind, cx.resolution.meaning(expr)) {
        (ExprKind::Name(_), Some(Target::Variable(_, id))) => Some(id),
        _ => None,
    }
}

/// The variable that a place such as `a.b[1]` is a part of.
fn root(cx: &Context, place: ExprId) -> Option<VariableId> {
    let start = cx.piece[place].span.start;
    cx.piece.within(place).filter(|&it| cx.piece[it].span.start == start).find_map(|it| variable(cx, it))
}

/// A local is reported once. To ask whether it has a value is no fault.
fn read(cx: &mut Context, expr: ExprId, unset: &mut Unset) {
    let piece = cx.piece;
    let inside: Vec<ExprId> = piece.within(expr).take_while(|_| !unset.is_empty()).collect();
    let is_asked = |it: ExprId| {
        inside.iter().any(|&outer| matches!(&piece[outer].kind, ExprKind::BuiltIn(BuiltIn::Exists | BuiltIn::Nvl, arguments) if arguments.first() == Some(&it)))
    };
    for &it in inside.iter().rev() {
        if variable(cx, it).is_some_and(|id| unset.remove(&id)) && !is_asked(it) {
            let message = format!(
                "`{}` has no value yet, so this is `?`; give it one where it is declared",
                cx.text(piece[it].span)
            );
            cx.report(Code::UnsetValue, piece[it].span, message);
        }
    }
}

fn follow(cx: &mut Context, statements: &[Statement], unset: &mut Unset) {
    for statement in statements {
        if unset.is_empty() {
            return;
        }
        match &statement.kind {
            StatementKind::Assignment { value, .. } | StatementKind::Return(Some(value)) => {
                read(cx, *value, unset)
            }
            StatementKind::If { condition, consequence, alternative } => {
                read(cx, *condition, unset);
                branches(cx, [consequence, alternative].into_iter().map(Vec::as_slice), unset);
            }
            StatementKind::Case { selector, actions } => {
                read(cx, *selector, unset);
                branches(cx, actions.iter().map(|it| std::slice::from_ref(&it.1)), unset);
            }
            StatementKind::Repeat { range, conditions, body, .. } => {
                range.iter().for_each(|&it| read(cx, it, unset));
                // An earlier round may have set it.
                Statement::each(body, &mut |inner, _| given(cx, inner, unset));
                conditions.iter().for_each(|&it| read(cx, it, unset));
                follow(cx, body, unset);
            }
            StatementKind::Alias { body, .. } | StatementKind::Compound(body) => {
                given(cx, statement, unset);
                follow(cx, body, unset);
            }
            _ => {}
        }
        given(cx, statement, unset);
    }
}

fn branches<'a>(cx: &mut Context, branches: impl Iterator<Item = &'a [Statement]>, unset: &mut Unset) {
    let before = unset.clone();
    for statements in branches {
        let mut own = before.clone();
        follow(cx, statements, &mut own);
        unset.retain(|it| own.contains(it));
    }
}

/// Takes out what a statement itself may give a value. `x := x + 1` gives none.
fn given(cx: &Context, statement: &Statement, unset: &mut Unset) {
    let piece = cx.piece;
    match statement.kind {
        StatementKind::Assignment { target, value } => {
            let is_own =
                |it: &ExprId| variable(cx, *it).is_some() && variable(cx, *it) == variable(cx, target);
            if !piece.operands(value, Operator::Plus).iter().any(is_own) {
                root(cx, target).into_iter().for_each(|it| _ = unset.remove(&it));
            }
        }
        StatementKind::Alias { target: place, .. } | StatementKind::Call(place) => {
            piece.within(place).filter_map(|it| variable(cx, it)).for_each(|it| _ = unset.remove(&it));
        }
        _ => {}
    }
}

/// Reports the first derived attribute of an entity that is defined by itself, directly or through others of that entity.
fn circular_attributes(cx: &mut Context, entity: DeclId) {
    let model = cx.model;
    let Some(circular) = model.own_attributes(entity).find(|&it| depends_on_itself(cx, it)) else { return };

    let attribute = model.attribute(circular);
    let mut message =
        format!("`{}` is derived from itself, and so has no value", cx.text(attribute.name.span));
    if attribute.redeclares.is_some() {
        message.push_str("; a redeclaration also replaces the attribute of the supertype");
    }
    cx.report(Code::UnsetValue, attribute.name.span, message);
}

fn depends_on_itself(cx: &Context, attribute: AttrId) -> bool {
    let mut reached = own_attributes_read_by(cx, attribute);
    let mut done = 0;
    while let Some(&next) = reached.get(done) {
        if next == attribute {
            return true;
        }
        add(&mut reached, own_attributes_read_by(cx, next));
        done += 1;
    }
    false
}

/// Returns the attributes of its own entity that a derived attribute reads from SELF.
fn own_attributes_read_by(cx: &Context, id: AttrId) -> Vec<AttrId> {
    let model = cx.model;
    let AttributeKind::Derived(value) = model.attribute(id).kind else { return Vec::new() };

    let mut found = Vec::new();
    for expr in cx.piece.within(value).filter(|&it| is_read_from_self(cx.piece, it)) {
        let Some(Target::Attribute(named)) = cx.resolution.meaning(expr) else { continue };
        if named.entity == id.entity {
            found.push(named);
        } else {
            // `SELF\supertype.name` means this entity's redeclaration, if it has one.
            found.extend(
                model.own_attributes(id.entity).find(|&it| model.lineage(it) == model.lineage(named)),
            );
        }
    }
    found
}

/// Whether it has the form `name`, `SELF.name` or `SELF\group.name`.
fn is_read_from_self(piece: &Piece, expr: ExprId) -> bool {
    match piece[expr].kind {
        ExprKind::Name(_) => true,
        ExprKind::Attribute(base, _) => match piece[base].kind {
            ExprKind::SelfValue => true,
            ExprKind::Group(inner, _) => matches!(piece[inner].kind, ExprKind::SelfValue),
            _ => false,
        },
        _ => false,
    }
}
