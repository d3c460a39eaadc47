//! How names, labels and reserved words are written.

use super::naming;
use super::series::{self, STEP};
use crate::check::{Code, Context, Fix};
use crate::model::{DeclId, Level, Model, Reference, Target};
use crate::syntax::ast::{DeclKind, ExprKind, Name, SimpleType};
use crate::syntax::{self, Span};

pub fn check(cx: &mut Context) {
    let is_string = |span: Span| {
        let mut literals =
            cx.piece.exprs.iter().filter(|it| matches!(it.kind, ExprKind::Literal(SimpleType::String)));
        literals.any(|it| it.span.overlaps(span))
    };
    let mut references: Vec<Reference> =
        cx.resolution.references.iter().filter(|it| !is_string(it.span)).copied().collect();
    references.sort_by_key(|it| it.span);
    for meanings in references.chunk_by(|a, b| a.span == b.span) {
        match meanings.iter().find(|it| it.declares && cx.model.declared_at(it.target).1 == it.span) {
            Some(declared) => declaration(cx, declared.target, declared.span),
            None => mention(cx, meanings),
        }
    }
    for id in cx.model.decls_in(cx.id) {
        let decl = cx.model.decl(id);
        // Outside ISO 10303, a global rule may have a word as a label (SD 6.7.10).
        let allows_words =
            matches!(decl.kind, DeclKind::Rule(_)) && series::document(cx.model, cx.schema).series != STEP;
        labels(cx, "WR", allows_words, decl.rules.iter().map(|it| (it.label, it.span)).collect());
        labels(cx, "UR", false, decl.unique_rules().iter().map(|it| (it.label, it.span)).collect());
        qualifiers(cx, id);
    }
    reserved_words(cx);
}

/// SD 6.5.1: reserved words are in capitals.
fn reserved_words(cx: &mut Context) {
    let text = cx.model.text(cx.id);
    for span in syntax::tokens(text, Span::new(0, text.len())) {
        let word = span.of(text);
        if word.contains(|c: char| c.is_ascii_lowercase()) && syntax::is_reserved(word) {
            let right = word.to_ascii_uppercase();
            cx.report(Code::HouseCase, span, format!("a reserved word is in capitals: write `{right}`"))
                .replace(span, right);
        }
    }
}

/// Returns the name as SD 6.5.1 spells it: in lower case, but for the first letter of an ARM entity or of a
/// module's schema. Labels have a rule of their own, and get `None`.
fn house_spelling(model: &Model, target: Target) -> Option<String> {
    let has_capital = match target {
        Target::Schema(schema) => model.level(schema).is_some(),
        Target::Decl(decl) => model.is_entity(decl) && model.level(model.home(decl)) == Some(Level::Arm),
        Target::DomainRule(..) | Target::UniqueRule(..) => return None,
        Target::Attribute(_) | Target::Item(..) | Target::Variable(..) | Target::TypeLabel(..) => false,
    };
    let mut name = model.name_of(target).to_ascii_lowercase();
    name.get_mut(..usize::from(has_capital))?.make_ascii_uppercase();
    Some(name)
}

fn declaration(cx: &mut Context, target: Target, span: Span) {
    let model = cx.model;
    naming::declaration(cx, target, span);

    let is_generated = matches!(target, Target::Schema(it) if model.is_long_form(it));
    let Some(right) = house_spelling(model, target) else { return };
    if is_generated || right == cx.text(span) {
        return;
    }

    let has_capital = right.starts_with(char::is_uppercase);
    let rule = if has_capital { "has one capital, the first" } else { "has no capital" };
    let message = format!("the name of this {} {rule}: write `{right}`", model.noun(target));
    cx.report(Code::HouseCase, span, message).replace(span, right);
}

/// One that has the house's spelling is right, and its declaration is not.
fn mention(cx: &mut Context, meanings: &[Reference]) {
    let (model, span) = (cx.model, meanings[0].span);
    let (written, declared) = (cx.text(span), model.name_of(meanings[0].target));
    let is_right = |it: &Reference| {
        model.name_of(it.target) == written || house_spelling(model, it.target).as_deref() == Some(written)
    };
    if written.eq_ignore_ascii_case(declared) && !meanings.iter().any(is_right) {
        cx.report(Code::HouseCase, span, format!("`{written}` is declared as `{declared}`"))
            .replace(span, declared);
    }
}

/// SD 6.6.2. A gap is one finding, since the labels after it follow one another.
fn labels(cx: &mut Context, prefix: &str, allows_words: bool, rules: Vec<(Option<Name>, Span)>) {
    let mut number: u64 = 0;
    for &(label, whole) in &rules {
        number = number.saturating_add(1);
        let right = format!("{prefix}{number}");
        let is_free = rules
            .iter()
            .filter_map(|it| it.0)
            .all(|it| Some(it) == label || !cx.text(it.span).eq_ignore_ascii_case(&right));
        let (code, span, message, fix) = match label.map(|it| (it.span, cx.text(it.span))) {
            Some((_, written)) if written == right => continue,
            Some((span, written)) if written.eq_ignore_ascii_case(&right) => (
                Code::HouseCase,
                span,
                format!("a label is in capitals: write `{right}`"),
                (span, right.clone()),
            ),
            Some((span, written)) => {
                match written.to_ascii_uppercase().strip_prefix(prefix).and_then(|it| it.parse().ok()) {
                    Some(stated) => number = stated,
                    None if allows_words => continue,
                    None => {}
                }
                (
                    Code::HouseLabel,
                    span,
                    format!("`{right}` is the next label, not `{written}`"),
                    (span, right.clone()),
                )
            }
            None => {
                let message = format!("this rule has no label; `{right}` is the next");
                (Code::HouseLabel, whole, message, (Span::empty(whole.start), format!("{right}: ")))
            }
        };
        let finding = cx.report(code, span, message);
        if is_free {
            finding.fix(Fix::Replace { title: format!("Label it `{right}`"), span: fix.0, text: fix.1 });
        }
    }
}

/// SD 6.3.
fn qualifiers(cx: &mut Context, entity: DeclId) {
    let (model, piece) = (cx.model, cx.piece);
    for id in model
        .decl(entity)
        .rules
        .iter()
        .filter(|_| model.is_entity(entity))
        .flat_map(|it| piece.within(it.condition))
    {
        let name = match piece[id].kind {
            ExprKind::Name(name) => name,
            ExprKind::Attribute(base, name) if matches!(piece[base].kind, ExprKind::SelfValue) => name,
            _ => continue,
        };
        let Some(Target::Attribute(attribute)) = cx.resolution.meaning(id) else { continue };
        let owner = attribute.entity;
        if owner == entity || model.find_attribute(entity, name.sym) != [attribute] {
            continue;
        }
        let (span, right) =
            (piece[id].span, format!("SELF\\{}.{}", model.decl_name(owner), cx.text(name.span)));
        let can_be_named =
            model.lookup(entity, model.decl(owner).name.sym).is_some_and(|it| model.same(it, owner));
        let advice = if can_be_named { "" } else { ", and import that entity" };
        let finding = cx.report(
            Code::HouseQualifier,
            span,
            format!("`{}` is inherited: write `{right}`{advice}", cx.text(name.span)),
        );
        if can_be_named {
            finding.replace(span, right);
        }
    }
}
