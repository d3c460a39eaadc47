//! Completion in a mapping file: only what is valid next.

use std::sync::Arc;

use super::clauses::{self, Gap};
use super::{Completion, CompletionKind, Completions, PLACEHOLDER};
use crate::check::Analysis;
use crate::ide::edits::{Edit, applied};
use crate::mapping::path::Operator;
use crate::mapping::{Document, Domains, Module, Node, Reading, Role, State, Text, walk};
use crate::model::{DeclId, Model, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::DeclKind;
use crate::workspace::markup::{self, Format};
use crate::workspace::{File, FileId, FileKind};

pub fn complete(
    analysis: &Analysis,
    id: FileId,
    word: Span,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let file = analysis.model.file(id);
    let (before, after) = (&file.text[..word.start as usize], &file.text[word.end as usize..]);
    let read = |before: &str| {
        let text = [before, PLACEHOLDER, after].concat();
        Document::new(Arc::new(File::new(file.path.clone(), file.kind, text, None)), None)
    };
    let document = read(before);
    // What has just been typed may be a raw `<`, or a key that still lacks its space.
    let raw = document.malformed().and_then(|it| it.fix.clone()).filter(|(span, _)| span.end <= word.start);
    let lacks_space = file.kind == FileKind::MappingYaml && word.is_empty() && before.ends_with(':');
    let Some((span, text)) = raw.or(lacks_space.then(|| (Span::empty(word.start), " ".to_owned()))) else {
        return in_document(analysis, id, &document, word, cancelled);
    };
    let mend = Edit { file: id, span, text };
    let mut found =
        in_document(analysis, id, &read(&applied(before, std::slice::from_ref(&mend))), word, cancelled)?;
    let growth = (mend.text.len() - span.range().len()) as u32;
    let back = |offset: u32| if offset > span.end { offset - growth } else { offset };
    for item in &mut found.items {
        item.also
            .iter_mut()
            .for_each(|it| it.span = Span { start: back(it.span.start), end: back(it.span.end) });
        match lacks_space {
            true => item.text = Some(format!(" {}", item.text.as_ref().unwrap_or(&item.label))),
            false => item.also.push(mend.clone()),
        }
    }
    Some(found)
}

fn in_document(
    analysis: &Analysis,
    id: FileId,
    document: &Document,
    word: Span,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let (model, (source, table)) = (&analysis.model, document.table()?);
    let module = Module::new(model, id, source, Arc::clone(&table));
    let (role, text, at) = table
        .texts()
        .into_iter()
        .find_map(|(role, text)| Some((role, text, text.value.find(PLACEHOLDER)?)))?;
    let decls = |decls: Vec<DeclId>| {
        decls.into_iter().map(|decl| Completion::of(model, Target::Decl(decl))).collect()
    };
    let mut items: Vec<Completion> = match role {
        Role::Entity => decls(arm_entities(model, &module)),
        Role::Attribute(mapping) => {
            let entity = module.entity(model, mapping)?;
            match text.value[..at].ends_with('\\') {
                true => decls(model.ancestors(entity)[1..].to_vec()),
                false => attributes(model, entity),
            }
        }
        Role::Assertion(mapping, attribute) => {
            let ty = model.attribute_type(attribute.resolve(model, module.entity(model, mapping)?)?);
            decls(targets(&Domains::new(model, module.arm?), &ty))
        }
        Role::Rules => decls(in_closure(&Domains::new(model, module.mim?), |it| {
            matches!(it, DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_))
        })),
        Role::Element(heading, clause) | Role::Path(heading, clause) => {
            let gap = Gap { module: &module, heading, clause, text, is_path: matches!(role, Role::Path(..)) };
            let mut found = in_path(model, &module, text, at, word, !gap.is_path)?;
            if found.span.is_empty() && text.value[..at].ends_with(['=', '>', '-', '*']) {
                found
                    .items
                    .iter_mut()
                    .for_each(|it| it.text = Some(format!(" {}", it.text.as_ref().unwrap_or(&it.label))));
            }
            // They give way once a name is being typed, or Enter after that name would write more than it.
            let whole = word
                .is_empty()
                .then(|| clauses::complete(analysis, &gap, cancelled))
                .flatten()
                .unwrap_or_default();
            found.incomplete = !whole.is_empty();
            found.items.splice(..0, whole);
            return Some(found);
        }
    };
    if module.source.kind == FileKind::MappingYaml && text.value == PLACEHOLDER {
        quote_keywords(&mut items, &module.source.text, text.span);
    }
    Some(Completions { span: word, items, incomplete: false })
}

/// Gives quotes to a name such as `no`, which would be the whole YAML value at `span`.
fn quote_keywords(items: &mut [Completion], table: &str, span: Span) {
    for item in items {
        let spelt = markup::spell_name(Format::Yaml, table, span, &item.label);
        if spelt != item.label {
            item.text = Some(spelt);
        }
    }
}

/// Its own first.
fn arm_entities(model: &Model, module: &Module) -> Vec<DeclId> {
    module.arm.into_iter().flat_map(|arm| model.entities_in_closure(arm)).collect()
}

fn in_closure(mim: &Domains, wanted: impl Fn(&DeclKind) -> bool) -> Vec<DeclId> {
    let decls = mim.model.decls_in_closure(mim.schema);
    decls.filter(|&decl| mim.model.parent(decl).is_none() && wanted(&mim.model.decl(decl).kind)).collect()
}

fn attributes(model: &Model, entity: DeclId) -> Vec<Completion> {
    model
        .attributes(entity)
        .into_iter()
        .rev()
        .map(|id| Completion::of(model, Target::Attribute(id)))
        .collect()
}

/// What a value of `ty` can be: the types on the way, then the subtypes of its entities.
fn targets(domains: &Domains, ty: &Ty) -> Vec<DeclId> {
    let (model, domain) = (domains.model, domains.of(ty));
    let narrows =
        |entity: &DeclId| model.ancestors(*entity)[1..].iter().any(|&it| domain.contains(model, it));
    domain.named.iter().copied().chain(model.entities_in_closure(domains.schema).filter(narrows)).collect()
}

fn in_path(
    model: &Model,
    module: &Module,
    text: &Text,
    at: usize,
    mut word: Span,
    is_element: bool,
) -> Option<Completions> {
    let (mim, before) = (Domains::new(model, module.mim?), &text.value[..at]);
    let decls = |decls: Vec<DeclId>| {
        decls.into_iter().map(|decl| Completion::of(model, Target::Decl(decl))).collect()
    };
    if before.matches('\'').count() % 2 == 1 || before.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    if before
        .strip_suffix('(')
        .is_some_and(|it| it.trim_end_matches(|c: char| c.is_alphabetic() || c == '_').ends_with('/'))
    {
        return Some(Completions {
            span: word,
            items: decls(arm_entities(model, module)),
            incomplete: false,
        });
    }
    let after_dot = before.ends_with('.');
    let state = walk(module, &mim, text, Reading::Until(at - usize::from(after_dot))).end;
    let mut items: Vec<Completion> = Vec::new();
    for pending in &state.pending {
        items.extend(after_operator(&mim, pending.operator, &pending.left));
    }
    if after_dot && !state.pending.is_empty() {
        word.start -= 1;
        items.retain(|item| item.label.starts_with('.'));
    } else if after_dot {
        let owners = state
            .last
            .iter()
            .flat_map(|node| mim.of(&node.ty).named.clone())
            .filter(|&it| model.is_entity(it));
        items = owners.flat_map(|entity| attributes(model, entity)).collect();
    } else if state.pending.is_empty() && (is_element || state.standing.is_empty()) {
        let words = ["PATH", "IDENTICAL MAPPING"].into_iter().filter(|_| is_element && before.is_empty());
        items.extend(words.map(|word| Completion::new(word, CompletionKind::Keyword, "")));
        items.extend::<Vec<_>>(decls(in_closure(&mim, |kind| {
            matches!(kind, DeclKind::Entity(_) | DeclKind::Type(_))
        })));
    } else if state.pending.is_empty() {
        items = decls(continuations(&mim, &state));
        items.extend(state.last.first().into_iter().flat_map(|last| operators(model, module, last)));
    }
    Some(Completions { span: word, items, incomplete: false })
}

/// The names that a new step may start with.
fn continuations(mim: &Domains, state: &State) -> Vec<DeclId> {
    let heads = || state.standing.iter().filter_map(|node| node.head);
    let holds_it = |select: &DeclId| {
        heads().any(|head| mim.model.own_members(*select).flatten().any(|it| mim.model.is_a(head, it)))
    };
    let selects = in_closure(mim, |kind| matches!(kind, DeclKind::Type(_))).into_iter().filter(holds_it);
    heads().flat_map(|head| mim.model.ancestors(head).iter().copied()).chain(selects).collect()
}

fn operators(model: &Model, module: &Module, last: &Node) -> Vec<Completion> {
    let operators: &[(&str, &str)] = match (last.attribute.is_written(), last.head) {
        (true, _) => &[("->", "refers to"), ("=", "has the value")],
        (false, Some(head)) if model.is_entity(head) => {
            &[("<=", "is a subtype of"), ("=>", "is a supertype of"), ("<-", "is referred to by")]
        }
        _ => &[
            ("=", "has the member"),
            ("*>", "is extended by"),
            ("<*", "extends"),
            ("<-", "is referred to by"),
        ],
    };
    let item = |&(operator, meaning): &(&str, &str)| Completion {
        text: (module.source.kind == FileKind::ModuleXml)
            .then(|| operator.replace('<', "&lt;").replace('>', "&gt;")),
        ..Completion::new(operator, CompletionKind::Operator, meaning)
    };
    operators.iter().map(item).collect()
}

fn after_operator(mim: &Domains, operator: Operator, left: &Node) -> Vec<Completion> {
    let (model, Some(head)) = (mim.model, left.head) else { return Vec::new() };
    let decls = match operator {
        Operator::SubtypeOf => model.ancestors(head)[1..].to_vec(),
        Operator::SupertypeOf => {
            let mut subtypes: Vec<DeclId> = model
                .entities_in_closure(mim.schema)
                .filter(|&it| it != head && model.is_a(it, head))
                .collect();
            subtypes.sort_by_key(|&subtype| model.ancestors(subtype).iter().position(|&it| it == head));
            subtypes
        }
        Operator::Extends => model.bases(head).split_off(1),
        Operator::ExtendedBy => model.family(mim.schema, head).split_off(model.bases(head).len()),
        Operator::ReferredBy => return referrers(mim, head),
        _ if left.attribute.is_written() && operator != Operator::RefersTo => return values(mim, &left.ty),
        _ => targets(mim, &left.ty)
            .into_iter()
            .filter(|&it| left.attribute.is_written() || it != head)
            .collect(),
    };
    decls.into_iter().map(|decl| Completion::of(model, Target::Decl(decl))).collect()
}

/// The attributes that can refer to `target`; those of exactly its type first.
fn referrers(mim: &Domains, target: DeclId) -> Vec<Completion> {
    let model = mim.model;
    let upward = if model.is_entity(target) { model.ancestors(target).to_vec() } else { model.bases(target) };
    let attributes = model.entities_in_closure(mim.schema).flat_map(|entity| model.own_attributes(entity));
    let ranked = attributes.filter_map(|id| {
        let domain = mim.of(&model.attribute_type(id));
        Some(((upward.iter().position(|&it| domain.contains(model, it))?, domain.named.len()), id))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked
        .into_iter()
        .map(|(_, id)| Completion {
            label: model.qualified_name(id),
            ..Completion::of(model, Target::Attribute(id))
        })
        .collect()
}

fn values(mim: &Domains, ty: &Ty) -> Vec<Completion> {
    let (model, domain) = (mim.model, mim.of(ty));
    let dotted =
        |item: Completion| Completion { label: format!(".{}.", item.label.to_ascii_uppercase()), ..item };
    let items = domain
        .named
        .iter()
        .flat_map(|&it| model.items(mim.schema, it))
        .map(|(ty, index)| Completion::of(model, Target::Item(ty, index)));
    let truths = ["TRUE", "FALSE"].into_iter().filter(|_| domain.simple.iter().any(|it| it.is_logical()));
    let literals =
        items.chain(truths.map(|truth| Completion::new(truth, CompletionKind::Keyword, ""))).map(dotted);
    let is_select = domain.named.first().is_some_and(|&it| model.decl(it).select().is_some());
    let members = targets(mim, ty)
        .into_iter()
        .skip(1)
        .filter(|_| is_select)
        .map(|it| Completion::of(model, Target::Decl(it)));
    literals.chain(members).collect()
}
