//! Holds a table against its schemas: what each name in it means, what is wrong, and each clause's verdict.
//! Diagnostics, definition, hover and rename in a mapping file all read this one result.

mod arm;
mod clause;
mod element;
mod ends;
mod extension;
mod fit;
mod hierarchy;
mod judge;
mod links;
mod mim;
mod repeats;
mod values;

use std::sync::Arc;

pub use extension::Base;
pub use judge::{Content, Judge, Topic};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domains;
use super::images::Images;
use super::{EntityMapping, Fault, FaultKind, Mappings, Module, Step};
use crate::model::{Dependencies, Model, Target, Tracked};
use crate::syntax::Span;

/// A name in a mapping file, by its span there.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub target: Target,
}

/// On one clause, or one alternative of it.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// That of the clause.
    pub span: Span,
    /// Also those of its heading, and those that the diagnostics give once for several clauses.
    pub faults: Vec<Fault>,
    /// Why a part of it could not be checked.
    pub doubts: Vec<String>,
    /// For a `refpath_extend`.
    pub base: Option<Base>,
}

impl Verdict {
    pub fn is_verified(&self) -> bool {
        self.faults.is_empty() && self.doubts.is_empty()
    }

    pub fn is_broken(&self) -> bool {
        self.faults.iter().any(|fault| fault.excuse.is_none())
    }
}

#[derive(Default)]
pub struct Review {
    pub mentions: Vec<Mention>,
    pub steps: Vec<Step>,
    pub faults: Vec<Fault>,
    pub verdicts: Vec<Verdict>,
}

/// For each entity's entry in a table: its last review, if that found no fault.
pub type ValidEntries = Vec<Option<Arc<Tracked<()>>>>;

struct Reviewer<'a> {
    model: &'a Model,
    module: &'a Module,
    arm: Option<&'a Domains<'a>>,
    mim: Option<&'a Domains<'a>>,
    /// `None` where only the names are wanted.
    images: Option<&'a Images<'a>>,
    wanted: &'a dyn Fn(Span) -> bool,
    /// Of the clause at hand.
    doubts: Vec<String>,
    out: Review,
}

impl Module {
    /// Reviews the entries whose spans `wanted` accepts.
    pub fn review(&self, model: &Model, mappings: &Mappings, wanted: impl Fn(Span) -> bool) -> Review {
        self.reviewed(model, Some(&Images::new(model, mappings, self)), &wanted, &mut [])
    }

    /// Returns the faults, and passes over the `sound` entries. If dependencies are tracked, it adds to those.
    pub fn faults(&self, model: &Model, mappings: &Mappings, sound: &mut ValidEntries) -> Vec<Fault> {
        sound.resize(self.table.entities.len(), None);
        self.reviewed(model, Some(&Images::new(model, mappings, self)), &|_| true, sound).faults
    }

    /// The names in the `wanted` entries. This reads no other table.
    pub fn mentions(&self, model: &Model, wanted: impl Fn(Span) -> bool) -> Vec<Mention> {
        self.reviewed(model, None, &wanted, &mut []).mentions
    }

    fn reviewed(
        &self,
        model: &Model,
        images: Option<&Images>,
        wanted: &dyn Fn(Span) -> bool,
        sound: &mut [Option<Arc<Tracked<()>>>],
    ) -> Review {
        // Every entry depends on what was read to find the table and its schemas.
        let start = Dependencies::so_far();
        let [arm, mim] = [self.arm, self.mim].map(|schema| schema.map(|schema| Domains::new(model, schema)));
        let (arm, mim, table) = (arm.as_ref(), mim.as_ref(), &self.table);
        let (doubts, out) = Default::default();
        let mut reviewer = Reviewer { model, module: self, arm, mim, images, wanted, doubts, out };
        reviewer.schemas();
        reviewer.out.faults.extend(table.key_faults.iter().cloned());
        reviewer.prose_links(table.links.iter().copied().filter(|link| wanted(link.span)));
        let mut repeated = repeats::entities(self);
        for (index, mapping) in table.entities.iter().enumerate().filter(|(_, it)| wanted(it.span)) {
            let repeated = repeated.remove(&mapping.span);
            match sound.get_mut(index).zip(start.as_ref()) {
                None => reviewer.entity(mapping, repeated),
                Some((Some(review), _)) => *review.get(),
                Some((unknown, start)) => {
                    *unknown = reviewer.tracked_entity(start, mapping, repeated).map(Arc::new)
                }
            }
        }
        table.constraints.iter().filter(|it| wanted(it.span)).for_each(|it| reviewer.constraint(it));
        Review { faults: once_a_cause(reviewer.out.faults), ..reviewer.out }
    }
}

/// Of the faults that name one cause, the first stands for all.
fn once_a_cause(faults: Vec<Fault>) -> Vec<Fault> {
    let (mut kept, mut places) = (Vec::<(Fault, usize)>::new(), FxHashSet::default());
    let mut firsts = FxHashMap::default();
    for fault in faults.into_iter().filter(|it| places.insert((it.span, it.message.clone()))) {
        match fault.cause.map(|cause| *firsts.entry((cause, fault.message.clone())).or_insert(kept.len())) {
            Some(first) if first < kept.len() => kept[first].1 += 1,
            _ => kept.push((fault, 0)),
        }
    }
    let counted = |(fault, others): (Fault, usize)| match others {
        0 => fault,
        _ => Fault { message: format!("{} ({others} more in this table)", fault.message), ..fault },
    };
    kept.into_iter().map(counted).collect()
}

impl Reviewer<'_> {
    /// Reviews an entry. Returns that review if it can be kept, which needs it to have found no fault.
    fn tracked_entity(
        &mut self,
        start: &Dependencies,
        mapping: &EntityMapping,
        repeated: Option<Fault>,
    ) -> Option<Tracked<()>> {
        let before = self.out.faults.len();
        let review = Tracked::continuing(start, || self.entity(mapping, repeated));
        review.get();
        (self.out.faults.len() == before && !self.images?.depend_on_order()).then_some(review)
    }

    fn fault(&mut self, kind: FaultKind, span: Span, message: String) {
        self.out.faults.push(Fault::new(kind, span, message));
    }

    fn doubt(&mut self, reason: String) {
        if !self.doubts.contains(&reason) {
            self.doubts.push(reason);
        }
    }

    fn schemas(&mut self) {
        let (module, table) = (self.module, &self.module.table);
        let missing =
            [(module.arm, "arm"), (module.mim, "mim")].into_iter().filter(|(schema, _)| schema.is_none());
        let names: Vec<String> = missing.map(|(_, suffix)| format!("{}_{suffix}", module.name)).collect();
        let place = table.name.as_ref().or(table.entities.first().map(|it| &it.entity));
        if let (false, Some(place)) = (names.is_empty(), place) {
            let message = format!(
                "this table cannot be checked without {}; put `arm.exp` and `mim.exp` beside it",
                super::listed(names)
            );
            self.fault(FaultKind::MissingSchema, place.span, message);
        }
    }
}
