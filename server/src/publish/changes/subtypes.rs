//! What an entity or a subtype constraint says of subtypes. Each verdict goes by all the constraints of the old edition,
//! so that one which has only moved breaks nothing.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Detail;
use super::Verdict::{Breaking, Compatible};
use super::pairing::Pair;
use crate::model::{DeclId, Model};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, Name};

type Names = BTreeSet<&'static str>;

/// By lower-case names, in no order.
#[derive(Default, PartialEq)]
struct Constraint {
    entity: Option<Sym>,
    is_abstract: bool,
    total_over: Names,
    subtypes: Names,
    one_ofs: BTreeSet<BTreeSet<Names>>,
    ands: BTreeSet<BTreeSet<Names>>,
}

impl Constraint {
    fn of(model: &Model, id: DeclId, renamed: impl Fn(Sym) -> Sym) -> Constraint {
        let decl = model.decl(id);
        let Some((subtypes, groupings)) = decl.supertype_expression() else { return Constraint::default() };
        let names = |names: &[Name]| names.iter().map(|it| renamed(it.sym).as_str()).collect::<Names>();
        let groups = |all: &[Vec<Range<usize>>]| {
            all.iter()
                .filter(|it| it.len() > 1)
                .map(|operands| operands.iter().map(|it| names(&subtypes[it.clone()])).collect())
                .collect()
        };
        let (entity, is_abstract, total_over) = match &decl.kind {
            DeclKind::SubtypeConstraint(it) => {
                (Some(renamed(it.entity.sym)), it.is_abstract, names(&it.total_over))
            }
            _ => (None, decl.entity().is_some_and(|it| it.is_abstract), Names::new()),
        };
        Constraint {
            entity,
            is_abstract,
            total_over,
            subtypes: names(subtypes),
            one_ofs: groups(&groupings.one_ofs),
            ands: groups(&groupings.ands),
        }
    }
}

pub fn compare(pair: &Pair, before: Option<DeclId>, after: DeclId) -> Vec<Detail> {
    let (old, new, mut details) = (pair.old, pair.new, Vec::new());
    let earlier = |id: DeclId| Constraint::of(old, id, |it| pair.new_name(id, it));
    let (then, now) = (before.map(earlier).unwrap_or_default(), Constraint::of(new, after, |it| it));
    let entity = now.entity.map_or(Some(after), |it| new.lookup(after, it));
    let former = entity.and_then(|it| pair.predecessor(it));
    // An entity that is not found lies outside what is compared, and so existed.
    let existed = entity.is_none() || former.is_some();
    let viewer = before.map(|it| old.home(it)).or(pair.old_schema(new.home(after)));
    let owners = former
        .into_iter()
        .flat_map(|it| [it].into_iter().chain(old.constraints_on(viewer.unwrap_or(old.home(it)), it)));
    let known: Vec<Constraint> =
        owners.chain(before.filter(|_| then.entity == now.entity)).map(earlier).collect();
    let judged = |what: &str, harm: Option<String>| match harm.filter(|_| existed) {
        Some(reason) => Breaking.because(what, reason),
        None => Compatible.because(what, "it forbids nothing that was allowed"),
    };
    let has_moved = before.is_some() && then.entity != now.entity;
    if has_moved {
        details.push(judged("is FOR another entity", None));
    }
    if then.is_abstract != now.is_abstract || (has_moved && now.is_abstract) {
        let is_new = now.is_abstract && !known.iter().any(|it| it.is_abstract);
        let what = if now.is_abstract { "made ABSTRACT" } else { "no longer ABSTRACT" };
        details.push(judged(what, is_new.then(|| "an instance of it alone no longer conforms".to_owned())));
    }
    if then.total_over != now.total_over || (has_moved && !now.total_over.is_empty()) {
        let is_new = !now.total_over.is_empty()
            && !known.iter().any(|it| !it.total_over.is_empty() && it.total_over.is_subset(&now.total_over));
        details.push(judged(
            "TOTAL_OVER changed",
            is_new.then(|| "an instance of none of its subtypes no longer conforms".to_owned()),
        ));
    }
    if (&then.subtypes, &then.one_ofs, &then.ands) != (&now.subtypes, &now.one_ofs, &now.ands) || has_moved {
        details.push(judged("supertype expression changed", newly_forbidden(pair, after, &now, &known)));
    }
    details
}

fn newly_forbidden(pair: &Pair, after: DeclId, now: &Constraint, known: &[Constraint]) -> Option<String> {
    let (old, new) = (pair.old, pair.new);
    let meant = |name: &str| new.lookup(after, Sym::new(name));
    let existed = |name: &&&str| meant(name).is_none_or(|it| pair.predecessor(it).is_some());
    let shown = |name: &'static str| meant(name).map_or(name, |it| new.decl_name(it));
    let were_apart = |a: &str, b: &str| {
        let parts = |operands: &BTreeSet<Names>| {
            operands.iter().any(|it| it.contains(a) && !it.contains(b))
                && operands.iter().any(|it| it.contains(b))
        };
        let [a, b] = [a, b].map(|it| pair.predecessor(meant(it)?));
        known.iter().flat_map(|it| &it.one_ofs).any(parts)
            || a.zip(b).is_some_and(|(a, b)| {
                !old.in_one_graph(old.home(a), a, b)
                    || [a, b].iter().any(|&it| old.exclusion(old.home(it), &[a, b]).is_some())
            })
    };
    for operands in &now.one_ofs {
        let sides: Vec<Vec<&'static str>> =
            operands.iter().map(|it| it.iter().filter(existed).copied().collect()).collect();
        for (at, &a) in sides.iter().enumerate().flat_map(|(at, it)| it.iter().map(move |name| (at, name))) {
            if let Some(&b) = sides[at + 1..].iter().flatten().find(|b| a != **b && !were_apart(a, b)) {
                return Some(format!(
                    "an instance of both `{}` and `{}` no longer conforms",
                    shown(a),
                    shown(b)
                ));
            }
        }
    }
    let is_known = |operands: &&BTreeSet<Names>| {
        let old_part: BTreeSet<Names> =
            operands.iter().map(|it| it.iter().filter(existed).copied().collect()).collect();
        known.iter().any(|it| it.ands.contains(&old_part))
    };
    let needy = now.ands.iter().filter(|it| !is_known(it)).flatten().flatten().find(existed)?;
    Some(format!("an AND no longer lets `{}` stand alone", shown(needy)))
}
