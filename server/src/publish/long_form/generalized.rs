//! The generalized attributes of abstract entities, which take their types from the subtypes.

use super::source::Source;
use super::{Draft, Group, Plan, Written};
use crate::model::{AttrId, Model, Target, add};
use crate::syntax::ast::{AggregateKind, Type, TypeKind};
use crate::syntax::{Span, normalized};

/// An attribute's type, the type of its elements, and so on.
pub fn layers(model: &Model, id: AttrId) -> Vec<&Type> {
    let piece = model.piece(model.piece_of(id.entity));
    let inner =
        |it: &&Type| if let TypeKind::Aggregation(it) = &it.kind { Some(&piece[it.element]) } else { None };
    std::iter::successors(Some(&piece[model.attribute(id).ty]), inner).collect()
}

fn is_open(ty: &Type) -> bool {
    match &ty.kind {
        TypeKind::Generic { .. } => true,
        TypeKind::Aggregation(it) => {
            it.kind == AggregateKind::Any || (it.kind == AggregateKind::Array && it.bounds.is_none())
        }
        _ => false,
    }
}

fn is_generalized(model: &Model, id: AttrId) -> bool {
    layers(model, id).into_iter().any(is_open)
}

/// As it stands in the long form.
pub fn type_of(plan: &Plan, id: AttrId, source: &Source, written: &mut Written) -> String {
    let (model, own) = (plan.model, layers(plan.model, id));
    if !is_generalized(model, id) {
        return source.of(own[0].span);
    }
    let givers = givers(plan, id);
    let parts: Option<Vec<(Span, String)>> = (0..own.len())
        .filter(|&depth| is_open(own[depth]))
        .map(|depth| part(plan, id, &givers, depth, written))
        .collect();
    parts.map(|it| source.with(own[0].span, &it)).unwrap_or_else(|| {
        let text = format!(
            "error: the subtypes give `{}` types that no select can join; give each a defined type",
            model.qualified_name(id)
        );
        written.obstacles.push(plan.entry(Target::Attribute(id), text));
        String::new()
    })
}

/// The first redeclarations that give it a type.
fn givers(plan: &Plan, id: AttrId) -> Vec<AttrId> {
    let model = plan.model;
    let subtypes = plan.selection.decls().filter(|&it| model.is_entity(it) && model.is_a(it, id.entity));
    let gives = |it: &AttrId| {
        let mut above = model.redeclared_chain(*it).skip(1).filter(|it| model.is_a(it.entity, id.entity));
        model.lineage(*it) == model.lineage(id)
            && !is_generalized(model, *it)
            && above.all(|it| is_generalized(model, it))
    };
    subtypes.flat_map(|it| model.own_attributes(it)).filter(gives).collect()
}

/// The text for one open layer.
fn part(
    plan: &Plan,
    id: AttrId,
    givers: &[AttrId],
    depth: usize,
    written: &mut Written,
) -> Option<(Span, String)> {
    let (model, own) = (plan.model, layers(plan.model, id));
    let head = |layers: &[&Type]| Span {
        start: layers[depth].span.start,
        end: layers.get(depth + 1).map_or(layers[depth].span.end, |it| it.span.start),
    };
    let is_leaf = depth + 1 == own.len();
    let (mut texts, mut are_named, mut kinds) = (Vec::<String>::new(), true, Vec::new());
    for &giver in givers {
        let (layers, source) =
            (layers(model, giver), Source::new(plan, giver.entity, &mut Written::default()));
        let text = source.of(if is_leaf {
            layers.get(depth)?.span
        } else {
            layers.get(depth + 1).map(|_| head(&layers))?
        });
        texts.extend(texts.iter().all(|it| normalized(it) != normalized(&text)).then_some(text));
        are_named &= matches!(layers[depth].kind, TypeKind::Named(_));
        add(
            &mut kinds,
            if let TypeKind::Aggregation(it) = &layers[depth].kind { Some(it.kind) } else { None },
        );
    }
    let text = match (&texts[..], is_leaf) {
        ([only], _) => only.clone(),
        // It has no instance here, so any type will do.
        ([], true) => plan.name(id.entity),
        (_, false) => match kinds[..] {
            [AggregateKind::List] => "LIST OF ".to_owned(),
            [AggregateKind::Set] => "SET OF ".to_owned(),
            _ => kinds
                .iter()
                .all(|it| matches!(it, AggregateKind::Set | AggregateKind::Bag))
                .then(|| "BAG OF ".to_owned())?,
        },
        (_, true) => {
            let name = are_named.then(|| {
                plan.names.fresh(
                    &format!("{}_{}_select", plan.name(id.entity), model.name_of(Target::Attribute(id)))
                        .to_ascii_lowercase(),
                )
            })?;
            texts.sort_by_key(|it| it.to_ascii_lowercase());
            let text = format!("TYPE {name} = SELECT ({}); END_TYPE;", texts.join(", "));
            written.drafts.push(Draft { group: Group::Type, name: name.clone(), origin: None, text });
            name
        }
    };
    Some((head(&own), text))
}
