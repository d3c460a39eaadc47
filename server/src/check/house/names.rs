//! How names, labels and reserved words are written.

use super::naming;
use super::series::{self, STEP};
use crate::check::{Code, Context, Fix};
use crate::model::{DeclId, Level, Model, Reference, Target};
use crate::syntax::ast::{DeclKind, ExprId, ExprKind, Name, SimpleType};
use crate::syntax::{self, Span};

pub fn check(cx: &mut Context) {
    check_references(cx);
    for id in cx.model.decls_in(cx.id) {
        check_labels(cx, id);
        check_qualifiers(cx, id);
    }
    check_reserved_words(cx);
}

/// Checks each name outside strings, where it is declared and where it is used.
fn check_references(cx: &mut Context) {
    let mut references: Vec<Reference> =
        cx.resolution.references.iter().filter(|it| !is_in_string(cx, it.span)).copied().collect();
    references.sort_by_key(|it| it.span);

    for meanings in references.chunk_by(|a, b| a.span == b.span) {
        match meanings.iter().find(|it| is_declaration(cx.model, it)) {
            Some(declared) => check_declared_name(cx, declared.target, declared.span),
            None => check_used_name(cx, meanings),
        }
    }
}

fn is_in_string(cx: &Context, span: Span) -> bool {
    let mut exprs = cx.piece.exprs.iter();
    exprs.any(|it| matches!(it.kind, ExprKind::Literal(SimpleType::String)) && it.span.overlaps(span))
}

fn is_declaration(model: &Model, reference: &Reference) -> bool {
    if !reference.declares {
        return false;
    }
    let (_, span, _) = model.declared_at(reference.target);
    span == reference.span
}

/// Checks that reserved words are in capitals (SD 6.5.1).
fn check_reserved_words(cx: &mut Context) {
    let text = cx.model.text(cx.id);
    for span in syntax::tokens(text, Span::new(0, text.len())) {
        let word = span.of(text);
        if word.contains(|c: char| c.is_ascii_lowercase()) && syntax::is_reserved(word) {
            let right = word.to_ascii_uppercase();
            let message = format!("a reserved word is in capitals: write `{right}`");
            cx.report(Code::HouseCase, span, message).replace(span, right);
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
    if has_capital {
        name.get_mut(..1)?.make_ascii_uppercase();
    }
    Some(name)
}

fn check_declared_name(cx: &mut Context, target: Target, span: Span) {
    let model = cx.model;
    naming::check_declared_name(cx, target, span);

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

/// Reports a name that differs in case from its declaration.
fn check_used_name(cx: &mut Context, meanings: &[Reference]) {
    let model = cx.model;
    let span = meanings[0].span;
    let written = cx.text(span);
    let declared = model.name_of(meanings[0].target);
    if !written.eq_ignore_ascii_case(declared) {
        return;
    }

    // If the use has the house spelling, it is the declaration that is wrong.
    for meaning in meanings {
        if model.name_of(meaning.target) == written
            || house_spelling(model, meaning.target).as_deref() == Some(written)
        {
            return;
        }
    }
    cx.report(Code::HouseCase, span, format!("`{written}` is declared as `{declared}`"))
        .replace(span, declared);
}

/// A domain rule or a uniqueness rule.
struct Rule {
    label: Option<Name>,
    span: Span,
}

/// The labels that a list of rules should have.
struct Numbering {
    prefix: &'static str,
    /// Whether a word may stand in place of a numbered label.
    allows_words: bool,
}

/// Checks that rules are labelled WR1, WR2, … and UR1, UR2, … (SD 6.6.2).
fn check_labels(cx: &mut Context, id: DeclId) {
    let decl = cx.model.decl(id);

    // Outside ISO 10303, a global rule may have a word as a label (SD 6.7.10).
    let allows_words =
        matches!(decl.kind, DeclKind::Rule(_)) && series::document(cx.model, cx.schema).series != STEP;
    let rules: Vec<Rule> = decl.rules.iter().map(|it| Rule { label: it.label, span: it.span }).collect();
    check_numbering(cx, &rules, Numbering { prefix: "WR", allows_words });

    let rules: Vec<Rule> =
        decl.unique_rules().iter().map(|it| Rule { label: it.label, span: it.span }).collect();
    check_numbering(cx, &rules, Numbering { prefix: "UR", allows_words: false });
}

fn check_numbering(cx: &mut Context, rules: &[Rule], Numbering { prefix, allows_words }: Numbering) {
    let mut number: u64 = 0;
    for rule in rules {
        number = number.saturating_add(1);
        let right = format!("{prefix}{number}");

        // No fix is offered that would repeat the label of another rule.
        let mut labels = rules.iter().filter_map(|it| it.label);
        let is_taken =
            labels.any(|it| Some(it) != rule.label && cx.text(it.span).eq_ignore_ascii_case(&right));
        let title = format!("Label it `{right}`");

        let Some(label) = rule.label else {
            let message = format!("this rule has no label; `{right}` is the next");
            let finding = cx.report(Code::HouseLabel, rule.span, message);
            if !is_taken {
                finding.fix(Fix::replace(title, Span::empty(rule.span.start), format!("{right}: ")));
            }
            continue;
        };

        let written = cx.text(label.span);
        if written == right {
            continue;
        }

        let finding = if written.eq_ignore_ascii_case(&right) {
            cx.report(Code::HouseCase, label.span, format!("a label is in capitals: write `{right}`"))
        } else {
            // Counting goes on from the stated number, so that a gap is one finding.
            match written.to_ascii_uppercase().strip_prefix(prefix).and_then(|it| it.parse().ok()) {
                Some(stated) => number = stated,
                None if allows_words => continue,
                None => {}
            }
            cx.report(Code::HouseLabel, label.span, format!("`{right}` is the next label, not `{written}`"))
        };
        if !is_taken {
            finding.fix(Fix::replace(title, label.span, right));
        }
    }
}

/// Checks that an entity's domain rules write an inherited attribute as `SELF\supertype.name` (SD 6.3).
fn check_qualifiers(cx: &mut Context, entity: DeclId) {
    if !cx.model.is_entity(entity) {
        return;
    }
    for rule in &cx.model.decl(entity).rules {
        for id in cx.piece.subexpressions(rule.condition) {
            check_qualifier(cx, entity, id);
        }
    }
}

fn check_qualifier(cx: &mut Context, entity: DeclId, id: ExprId) {
    let model = cx.model;
    let name = match cx.piece[id].kind {
        ExprKind::Name(name) => name,
        ExprKind::Attribute(base, name) if matches!(cx.piece[base].kind, ExprKind::SelfValue) => name,
        _ => return,
    };
    let Some(Target::Attribute(attribute)) = cx.resolution.meaning(id) else { return };
    let owner = attribute.entity;
    if owner == entity || model.find_attribute(entity, name.sym) != [attribute] {
        return;
    }

    let span = cx.piece[id].span;
    let written = cx.text(name.span);
    let right = format!("SELF\\{}.{written}", model.decl_name(owner));
    let message = format!("`{written}` is inherited: write `{right}`");

    let owner_is_visible = model
        .lookup(entity, model.decl(owner).name.sym)
        .is_some_and(|it| model.is_same_declaration(it, owner));
    if owner_is_visible {
        cx.report(Code::HouseQualifier, span, message).replace(span, right);
    } else {
        cx.report(Code::HouseQualifier, span, format!("{message}, and import that entity"));
    }
}
