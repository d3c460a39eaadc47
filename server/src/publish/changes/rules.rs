//! The domain rules and uniqueness rules of one declaration.

use super::Detail;
use super::Verdict::{Breaking, Compatible, Maybe};
use super::pairing::Pair;
use crate::model::{DeclId, Model};
use crate::syntax::ast::{Name, UniqueRule};
use crate::syntax::{Span, Sym};

/// A label, and what is compared.
type Rule<T> = (Option<Name>, T);

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let conditions = |model: &Model, id: DeclId| -> Vec<Rule<Span>> {
        model
            .decl(id)
            .rules
            .iter()
            .map(|it| (it.label, model.piece(model.piece_of(id))[it.condition].span))
            .collect()
    };
    let combinations = |model: &Model, id: DeclId| -> Vec<Rule<Vec<&str>>> {
        let names = |rule: &UniqueRule| {
            let meant =
                |name: Sym| model.find_attribute(id, name).first().map_or(name, |&it| model.lineage(it).1);
            let mut names: Vec<&str> =
                rule.attributes.iter().map(|it| meant(it.attribute.sym).as_str()).collect();
            names.sort_unstable();
            (rule.label, names)
        };
        model.decl(id).unique_rules().iter().map(names).collect()
    };
    let sides = Sides { pair, before, after };
    let mut details =
        sides.compare("UNIQUE", [combinations(pair.old, before), combinations(pair.new, after)], |a, b| {
            a == b
        });
    details.extend(sides.compare(
        "WHERE",
        [conditions(pair.old, before), conditions(pair.new, after)],
        |&a, &b| pair.same((before, a), (after, b)),
    ));
    details
}

struct Sides<'a> {
    pair: &'a Pair<'a>,
    before: DeclId,
    after: DeclId,
}

impl Sides<'_> {
    fn compare<T>(
        &self,
        keyword: &str,
        [mut old, mut new]: [Vec<Rule<T>>; 2],
        same: impl Fn(&T, &T) -> bool,
    ) -> Vec<Detail> {
        let shown = |model: &Model, id: DeclId, label: Option<Name>| match label {
            Some(label) => format!("{keyword} `{}`", model.name_text(id, label)),
            None => format!("a {keyword} rule"),
        };
        let (then, now) =
            (|it| shown(self.pair.old, self.before, it), |it| shown(self.pair.new, self.after, it));
        let same_label = |a: &Rule<T>, b: &Rule<T>| a.0.map(|it| it.sym) == b.0.map(|it| it.sym);
        let mut take = |fits: &dyn Fn(&Rule<T>, &Rule<T>) -> bool| {
            let mut labels = Vec::new();
            new.retain(|rule| {
                old.iter()
                    .position(|it| fits(it, rule))
                    .map(|at| labels.push((old.remove(at).0, rule.0)))
                    .is_none()
            });
            labels
        };
        take(&|a, b| same_label(a, b) && same(&a.1, &b.1));
        let (relabelled, changed) = (take(&|a, b| same(&a.1, &b.1)), take(&same_label));
        let relabelled = relabelled
            .into_iter()
            .map(|(a, b)| Compatible.because(format!("{} is now {}", then(a), now(b)), "it says the same"));
        let changed = changed
            .into_iter()
            .map(|(_, it)| Maybe.because(format!("{} changed", now(it)), "it may forbid what it allowed"));
        let added =
            new.iter().map(|it| Breaking.because(format!("{} added", now(it.0)), "old data may break it"));
        let removed =
            old.iter().map(|it| Compatible.because(format!("{} removed", then(it.0)), "it only forbade"));
        relabelled.chain(changed).chain(added).chain(removed).collect()
    }
}
