//! Defined types, selects and enumerations, without their domain rules.

use super::Verdict::{Breaking, Compatible, Maybe};
use super::pairing::Pair;
use super::{Detail, names, widening};
use crate::model::{DeclId, Model};
use crate::syntax::Sym;
use crate::syntax::ast::{Constructed, DeclKind, Name, Underlying};

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let (old, new) = (pair.old, pair.new);
    match (&old.decl(before).kind, &new.decl(after).kind) {
        (&DeclKind::Type(Underlying::Concrete(a)), &DeclKind::Type(Underlying::Concrete(b))) => {
            let spans = (old.piece(old.piece_of(before))[a].span, new.piece(new.piece_of(after))[b].span);
            let verdict = widening::verdict(pair, (before, a), (after, b));
            let what =
                format!("changed from `{}` to `{}`", old.written_text(before, a), new.written_text(after, b));
            (!pair.same((before, spans.0), (after, spans.1)))
                .then(|| verdict.because(what, widening::reason(verdict)))
                .into_iter()
                .collect()
        }
        (DeclKind::Type(Underlying::Select(a)), DeclKind::Type(Underlying::Select(b)))
        | (DeclKind::Type(Underlying::Enumeration(a)), DeclKind::Type(Underlying::Enumeration(b))) => {
            [form(pair, (before, a), (after, b)), lists(pair, (before, a), (after, b))].concat()
        }
        _ => {
            let what = format!("changed from {} to {}", old.decl(before).noun(), new.decl(after).noun());
            let both_select = [(old, before), (new, after)]
                .map(|(model, it)| model.decl(model.underlying(it).unwrap_or(it)).select().is_some());
            let verdict = if both_select == [true; 2]
                || old.underlying(before).is_some()
                || new.underlying(after).is_some()
            {
                Maybe
            } else {
                Breaking
            };
            vec![verdict.because(what, widening::reason(verdict))]
        }
    }
}

type Side<'a> = (DeclId, &'a Constructed);

fn form(pair: &Pair, (before, old): Side, (_, new): Side) -> Vec<Detail> {
    let bases = (old.base.map(|it| pair.new_name(before, it.sym)), new.base.map(|it| it.sym));
    let found = [
        (!old.extensible && new.extensible, Compatible, "made EXTENSIBLE", "it takes every old value"),
        (
            old.extensible && !new.extensible,
            Maybe,
            "no longer EXTENSIBLE",
            "a schema that extends it no longer checks",
        ),
        (
            !old.generic_entity && new.generic_entity,
            Maybe,
            "GENERIC_ENTITY added",
            "an extension may have other members than entities",
        ),
        (old.generic_entity && !new.generic_entity, Compatible, "GENERIC_ENTITY removed", "it only forbade"),
        (
            bases.0.is_none() && bases.1.is_some(),
            Compatible,
            "BASED_ON added",
            "it and its base take more values",
        ),
        (
            bases.0.is_some() && bases.0 != bases.1,
            Maybe,
            "BASED_ON changed",
            "its old base may have lost its values",
        ),
    ];
    found
        .into_iter()
        .filter(|it| it.0)
        .map(|(_, verdict, what, reason)| verdict.because(what, reason))
        .collect()
}

fn lists(pair: &Pair, (before, old): Side, (after, new): Side) -> Vec<Detail> {
    let is_select = pair.new.decl(after).select().is_some();
    let noun = if is_select { "member" } else { "item" };
    let then: Vec<Sym> =
        old.items.iter().map(|it| if is_select { pair.new_name(before, it.sym) } else { it.sym }).collect();
    let now: Vec<Sym> = new.items.iter().map(|it| it.sym).collect();
    let added = new.items.iter().filter(|it| !then.contains(&it.sym)).map(|&it| {
        Compatible
            .because(format!("{noun} `{}` added", pair.new.name_text(after, it)), "it takes every old value")
            .about(it.sym)
    });
    let removed = old.items.iter().zip(&then).filter(|it| !now.contains(it.1)).map(|(&it, _)| {
        let what = format!("{noun} `{}` removed", pair.old.name_text(before, it));
        match still_has(pair, before, it, after) {
            true => Compatible.because(what, "its values are still among those of the type"),
            false => Breaking.because(what, "exchange files with its values no longer conform"),
        }
        .about(it.sym)
    });
    let common =
        |own: &[Sym], other: &[Sym]| own.iter().copied().filter(|it| other.contains(it)).collect::<Vec<_>>();
    let is_reordered =
        !is_select && !new.extensible && new.base.is_none() && common(&then, &now) != common(&now, &then);
    added
        .chain(removed)
        .chain(is_reordered.then(|| Maybe.because("items reordered", "comparing them gives other results")))
        .collect()
}

/// Whether what the list of `owner` had is still a value of a new type.
fn still_has(pair: &Pair, owner: DeclId, listed: Name, after: DeclId) -> bool {
    let new = pair.new;
    match new.decl(after).select() {
        Some(_) => pair.old.lookup(owner, listed.sym).is_some_and(|it| widening::covers(pair, it, after)),
        None => new
            .family_anywhere(after)
            .into_iter()
            .filter_map(|it| new.decl(it).enumeration())
            .flat_map(|it| &it.items)
            .any(|it| it.sym == listed.sym),
    }
}

/// What its base has lost with an extension that is gone.
pub fn lost_by_extension(pair: &Pair, extension: DeclId) -> Option<Detail> {
    let (old, base) = (pair.old, pair.old.base(extension).and_then(|it| pair.successor(it)));
    let lost = old
        .decl(extension)
        .constructed()?
        .items
        .iter()
        .filter(|&&it| base.is_none_or(|base| !still_has(pair, extension, it, base)));
    let lost = Some(names(lost.map(|&it| old.name_text(extension, it)))).filter(|it| !it.is_empty())?;
    Some(Breaking.because("", format!("its base loses {lost}")))
}

/// Whether any select lists it.
pub fn is_member(model: &Model, ty: DeclId) -> bool {
    let mut all = model.schemas().flat_map(|it| model.schema(it).decls());
    all.any(|it| {
        model
            .decl(it)
            .select()
            .is_some_and(|list| list.items.iter().any(|it| it.sym == model.decl(ty).name.sym))
            && model.own_members(it).any(|it| it == Some(ty))
    })
}
