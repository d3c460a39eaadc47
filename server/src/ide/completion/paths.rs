//! The names and operators that are valid next in a reference path or a MIM element.
//!
//! The path is walked up to the cursor. After `kit <=` the walk has a pending operator, so the supertypes of
//! `kit` are offered. After `kit` it has none, so operators are offered.

use super::clauses::TypedField;
use super::{Completion, CompletionKind, Completions};
use crate::mapping::path::Operator;
use crate::mapping::{Domains, Module, Reading, ResolvedTerm, State, walk};
use crate::model::{DeclId, Model, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::DeclKind;
use crate::workspace::FileKind;

/// Returns what may follow `typed`, which is the text of the field before the word.
pub fn next_tokens(model: &Model, field: &TypedField, typed: &str, mut word: Span) -> Option<Completions> {
    let module = field.module;
    let mim = Domains::new(model, module.mim?);

    let is_in_string = typed.matches('\'').count() % 2 == 1;
    if is_in_string || typed.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    if opens_template(typed) {
        return Some(Completions::final_list(word, Completion::of_each(model, arm_entities(model, module))));
    }

    let follows_dot = typed.ends_with('.');
    let state = walk(module, &mim, field.text, Reading::Until(typed.len() - usize::from(follows_dot))).end;

    let mut items = Vec::new();
    if !state.pending.is_empty() {
        for pending in &state.pending {
            items.extend(operands(&mim, pending.operator, &pending.left));
        }
        // After an operator, a dot starts a literal such as `.TRUE.`.
        if follows_dot {
            word.start -= 1;
            items.retain(|item| item.label.starts_with('.'));
        }
    } else if follows_dot {
        let owners = state.last.iter().flat_map(|node| mim.of(&node.ty).named.clone());
        items.extend(owners.filter(|&it| model.is_entity(it)).flat_map(|entity| attributes(model, entity)));
    } else if !field.is_path || state.standing.is_empty() {
        if !field.is_path && typed.is_empty() {
            items.extend(["PATH", "IDENTICAL MAPPING"].map(Completion::keyword));
        }
        let is_named_type = |kind: &DeclKind| matches!(kind, DeclKind::Entity(_) | DeclKind::Type(_));
        items.extend(Completion::of_each(model, declarations_in_closure(&mim, is_named_type)));
    } else {
        items = Completion::of_each(model, starts_of_next_step(&mim, &state));
        if let Some(last) = state.last.first() {
            items.extend(operators(model, module, last));
        }
    }
    Some(Completions::final_list(word, items))
}

/// Returns whether a text ends in the start of a template, such as `/MAPPING_OF(`.
fn opens_template(text: &str) -> bool {
    let Some(before_bracket) = text.strip_suffix('(') else { return false };
    before_bracket.trim_end_matches(|c: char| c.is_alphabetic() || c == '_').ends_with('/')
}

/// Returns the entities that the ARM declares, and then those that it imports.
pub fn arm_entities(model: &Model, module: &Module) -> Vec<DeclId> {
    module.arm.into_iter().flat_map(|arm| model.entities_in_closure(arm)).collect()
}

pub fn declarations_in_closure(mim: &Domains, is_wanted: impl Fn(&DeclKind) -> bool) -> Vec<DeclId> {
    let decls = mim.model.decls_in_closure(mim.schema);
    decls.filter(|&decl| mim.model.parent(decl).is_none() && is_wanted(&mim.model.decl(decl).kind)).collect()
}

pub fn attributes(model: &Model, entity: DeclId) -> Vec<Completion> {
    model
        .attributes(entity)
        .into_iter()
        .rev()
        .map(|id| Completion::of(model, Target::Attribute(id)))
        .collect()
}

/// Returns what a value of `ty` can be: the types that it names, and then the subtypes of its entities.
pub fn possible_types(domains: &Domains, ty: &Ty) -> Vec<DeclId> {
    let model = domains.model;
    let domain = domains.of(ty);

    let mut types = domain.named.to_vec();
    for entity in model.entities_in_closure(domains.schema) {
        if model.ancestors(entity)[1..].iter().any(|&supertype| domain.contains(model, supertype)) {
            types.push(entity);
        }
    }
    types
}

/// Returns the types where the path stands, their supertypes, and the selects that contain them.
fn starts_of_next_step(mim: &Domains, state: &State) -> Vec<DeclId> {
    let model = mim.model;
    let heads: Vec<DeclId> = state.standing.iter().filter_map(|node| node.head).collect();

    let mut starts: Vec<DeclId> = heads.iter().flat_map(|&head| model.ancestors(head)).copied().collect();
    for select in declarations_in_closure(mim, |kind| matches!(kind, DeclKind::Type(_))) {
        if heads
            .iter()
            .any(|&head| model.own_members(select).flatten().any(|member| model.is_a(head, member)))
        {
            starts.push(select);
        }
    }
    starts
}

fn operators(model: &Model, module: &Module, last: &ResolvedTerm) -> Vec<Completion> {
    let operators: &[(&str, &str)] = if last.attribute.is_written() {
        &[("->", "refers to"), ("=", "has the value")]
    } else if last.head.is_some_and(|head| model.is_entity(head)) {
        &[("<=", "is a subtype of"), ("=>", "is a supertype of"), ("<-", "is referred to by")]
    } else {
        &[("=", "has the member"), ("*>", "is extended by"), ("<*", "extends"), ("<-", "is referred to by")]
    };

    let mut items = Vec::new();
    for &(operator, meaning) in operators {
        let mut item = Completion::new(operator, CompletionKind::Operator, meaning);
        if module.source.kind == FileKind::ModuleXml {
            item.text = Some(operator.replace('<', "&lt;").replace('>', "&gt;"));
        }
        items.push(item);
    }
    items
}

/// Returns what may stand on the right of an operator.
fn operands(mim: &Domains, operator: Operator, left: &ResolvedTerm) -> Vec<Completion> {
    let model = mim.model;
    let Some(head) = left.head else { return Vec::new() };

    let decls = match operator {
        Operator::SubtypeOf => model.ancestors(head)[1..].to_vec(),
        Operator::SupertypeOf => subtypes_by_depth(mim, head),
        Operator::Extends => model.bases(head).split_off(1),
        Operator::ExtendedBy => model.family(mim.schema, head).split_off(model.bases(head).len()),
        Operator::ReferredBy => return referring_attributes(mim, head),
        Operator::RefersTo if left.attribute.is_written() => possible_types(mim, &left.ty),
        _ if left.attribute.is_written() => return values(mim, &left.ty),
        _ => possible_types(mim, &left.ty).into_iter().filter(|&it| it != head).collect(),
    };
    Completion::of_each(model, decls)
}

fn subtypes_by_depth(mim: &Domains, supertype: DeclId) -> Vec<DeclId> {
    let model = mim.model;
    let entities = model.entities_in_closure(mim.schema);
    let mut subtypes: Vec<DeclId> =
        entities.filter(|&it| it != supertype && model.is_a(it, supertype)).collect();
    subtypes.sort_by_key(|&subtype| model.ancestors(subtype).iter().position(|&it| it == supertype));
    subtypes
}

/// Returns the attributes that can refer to `target`. Those of exactly its type come first.
fn referring_attributes(mim: &Domains, target: DeclId) -> Vec<Completion> {
    let model = mim.model;
    let generalizations =
        if model.is_entity(target) { model.ancestors(target).to_vec() } else { model.bases(target) };

    let mut ranked = Vec::new();
    for id in model.entities_in_closure(mim.schema).flat_map(|entity| model.own_attributes(entity)) {
        let domain = mim.of(&model.attribute_type(id));
        if let Some(distance) = generalizations.iter().position(|&it| domain.contains(model, it)) {
            ranked.push((distance, domain.named.len(), id));
        }
    }
    ranked.sort_by_key(|&(distance, domain_size, _)| (distance, domain_size));

    let mut items = Vec::new();
    for (_, _, id) in ranked {
        items.push(Completion {
            label: model.qualified_name(id),
            ..Completion::of(model, Target::Attribute(id))
        });
    }
    items
}

/// Returns what an attribute of type `ty` can be compared with: literals, and the members of a select.
fn values(mim: &Domains, ty: &Ty) -> Vec<Completion> {
    let model = mim.model;
    let domain = mim.of(ty);

    let mut items = Vec::new();
    for (owner, index) in domain.named.iter().flat_map(|&it| model.enumeration_items(mim.schema, it)) {
        items.push(Completion::of(model, Target::Item(owner, index)));
    }
    if domain.simple.iter().any(|it| it.is_logical()) {
        items.extend(["TRUE", "FALSE"].map(Completion::keyword));
    }
    for literal in &mut items {
        literal.label = format!(".{}.", literal.label.to_ascii_uppercase());
    }

    if domain.named.first().is_some_and(|&it| model.decl(it).select().is_some()) {
        items.extend(Completion::of_each(model, possible_types(mim, ty).split_off(1)));
    }
    items
}
