//! Reviews a table against its schemas: what each name in it means, what is wrong, and each clause's verdict.
//! Diagnostics, definition, hover and rename in a mapping file all read this one result.
//!
//! Take the clause of `Part.owner`, with `assertion_to: Person` and the path `product.owner -> person`.
//!
//! 1. `arm` resolves its heading: `Part`, `owner` and `Person`.
//! 2. `clause` has its path walked, and `mim` checks that the MIM interfaces `product` and `person`.
//! 3. `routes` joins the path with the `aimelt`, which gives the routes of the attribute.
//! 4. `ends` checks that each route starts at what `Part` maps to, and ends at what `Person` maps to.
//!
//! What is wrong becomes a fault. What cannot be checked becomes a doubt in the verdict.

mod arm;
mod clause;
mod duplicates;
mod ends;
mod extension;
mod fit;
mod hierarchy;
mod judge;
mod links;
mod mim;
mod routes;
mod values;

use std::sync::Arc;

pub use extension::Base;
pub use judge::{Content, Judge, Topic};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domains;
use super::mim_elements::MimElementIndex;
use super::{EntityMapping, Fault, FaultKind, Mappings, Module, Step};
use crate::model::{Dependencies, Model, Target, Tracked};
use crate::syntax::Span;

/// A name in a mapping file, by its span there.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub target: Target,
}

/// The result of the review of one clause, or of one alternative of it.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The span of the clause.
    pub span: Span,
    /// These include the faults of its heading, and those that the diagnostics give once for several clauses.
    pub faults: Vec<Fault>,
    /// Why a part of it could not be checked.
    pub doubts: Vec<String>,
    /// The path that it continues, if it is a `refpath_extend`.
    pub base: Option<Base>,
}

impl Verdict {
    pub fn is_verified(&self) -> bool {
        self.faults.is_empty() && self.doubts.is_empty()
    }

    pub fn is_broken(&self) -> bool {
        self.faults.iter().any(|fault| fault.silence_reason.is_none())
    }
}

#[derive(Default)]
pub struct Review {
    pub mentions: Vec<Mention>,
    pub steps: Vec<Step>,
    pub faults: Vec<Fault>,
    pub verdicts: Vec<Verdict>,
}

/// Marks an entry in which the last review found no fault. It holds no result, only what that review has read.
type NoFaultMark = Arc<Tracked<()>>;

/// For each entity's entry in a table: its mark, if it has one.
pub type ValidEntries = Vec<Option<NoFaultMark>>;

struct Reviewer<'a> {
    model: &'a Model,
    module: &'a Module,
    arm: Option<&'a Domains<'a>>,
    mim: Option<&'a Domains<'a>>,
    /// This is `None` if only the names are wanted.
    mim_elements: Option<&'a MimElementIndex<'a>>,
    wanted: &'a dyn Fn(Span) -> bool,
    /// The doubts about the current clause.
    doubts: Vec<String>,
    out: Review,
}

impl Module {
    /// Reviews the entries whose spans `wanted` accepts.
    pub fn review(&self, model: &Model, mappings: &Mappings, wanted: impl Fn(Span) -> bool) -> Review {
        self.review_entries(model, Some(&MimElementIndex::new(model, mappings, self)), &wanted, &mut [])
    }

    /// Returns the faults, and passes over the `valid` entries. If dependencies are tracked, it adds to those.
    pub fn faults(&self, model: &Model, mappings: &Mappings, valid: &mut ValidEntries) -> Vec<Fault> {
        valid.resize(self.table.entities.len(), None);
        self.review_entries(model, Some(&MimElementIndex::new(model, mappings, self)), &|_| true, valid)
            .faults
    }

    /// The names in the `wanted` entries. This reads no other table.
    pub fn mentions(&self, model: &Model, wanted: impl Fn(Span) -> bool) -> Vec<Mention> {
        self.review_entries(model, None, &wanted, &mut []).mentions
    }

    /// An entry that has a mark in `valid` is skipped, and adds nothing to the result. An entry that turns out to
    /// have no fault gets a mark. With an empty slice, all entries are reviewed and none is marked.
    fn review_entries(
        &self,
        model: &Model,
        mim_elements: Option<&MimElementIndex>,
        wanted: &dyn Fn(Span) -> bool,
        valid: &mut [Option<NoFaultMark>],
    ) -> Review {
        // Every entry depends on what was read to find the table and its schemas.
        let shared_dependencies = Dependencies::so_far();
        let table = &self.table;
        let arm = self.arm.map(|schema| Domains::new(model, schema));
        let mim = self.mim.map(|schema| Domains::new(model, schema));
        let mut reviewer = Reviewer {
            model,
            module: self,
            arm: arm.as_ref(),
            mim: mim.as_ref(),
            mim_elements,
            wanted,
            doubts: Vec::new(),
            out: Review::default(),
        };

        reviewer.report_missing_schemas();
        reviewer.out.faults.extend(table.key_faults.iter().cloned());
        reviewer.resolve_prose_links();

        let mut duplicates = duplicates::among_entities(self);
        for (index, mapping) in table.entities.iter().enumerate().filter(|(_, it)| wanted(it.span)) {
            let duplicate = duplicates.remove(&mapping.span);
            match (valid.get_mut(index), &shared_dependencies) {
                (Some(kept), Some(shared)) => reviewer.review_unless_valid(kept, shared, mapping, duplicate),
                _ => reviewer.review_entity(mapping, duplicate),
            }
        }
        for constraint in table.constraints.iter().filter(|it| wanted(it.span)) {
            reviewer.review_constraint(constraint);
        }

        Review { faults: merge_by_cause(reviewer.out.faults), ..reviewer.out }
    }
}

/// Keeps only the first of the faults that have the same cause and message. Its message then counts the others.
fn merge_by_cause(faults: Vec<Fault>) -> Vec<Fault> {
    let mut kept = Vec::new();
    let mut seen = FxHashSet::default();
    let mut first_by_cause = FxHashMap::default();
    let mut others_by_first = FxHashMap::<usize, usize>::default();
    for fault in faults {
        if !seen.insert((fault.span, fault.message.clone())) {
            continue;
        }

        if let Some(cause) = fault.cause {
            let first = *first_by_cause.entry((cause, fault.message.clone())).or_insert(kept.len());
            if first < kept.len() {
                *others_by_first.entry(first).or_default() += 1;
                continue;
            }
        }
        kept.push(fault);
    }

    for (first, others) in others_by_first {
        kept[first].message.push_str(&format!(" ({others} more in this table)"));
    }
    kept
}

impl Reviewer<'_> {
    /// Reviews an entry, unless a review of it is `kept`. The new review is kept if it finds no fault.
    fn review_unless_valid(
        &mut self,
        kept: &mut Option<NoFaultMark>,
        shared: &Dependencies,
        mapping: &EntityMapping,
        duplicate: Option<Fault>,
    ) {
        // Reading a tracked review records its dependencies for the caller.
        if let Some(review) = kept {
            review.get();
            return;
        }

        let faults_before = self.out.faults.len();
        let review = Tracked::continuing(shared, || self.review_entity(mapping, duplicate));
        review.get();

        if self.out.faults.len() == faults_before
            && self.mim_elements.is_some_and(|it| !it.depends_on_order())
        {
            *kept = Some(Arc::new(review));
        }
    }

    fn report(&mut self, kind: FaultKind, span: Span, message: String) {
        self.out.faults.push(Fault::new(kind, span, message));
    }

    fn doubt(&mut self, reason: String) {
        if !self.doubts.contains(&reason) {
            self.doubts.push(reason);
        }
    }

    fn report_missing_schemas(&mut self) {
        let module = self.module;
        let mut missing = Vec::new();
        if module.arm.is_none() {
            missing.push(format!("{}_arm", module.name));
        }
        if module.mim.is_none() {
            missing.push(format!("{}_mim", module.name));
        }
        if missing.is_empty() {
            return;
        }

        let first_entity = module.table.entities.first().map(|it| &it.entity);
        let Some(place) = module.table.name.as_ref().or(first_entity) else { return };
        let names = super::listed(missing);
        let message =
            format!("this table cannot be checked without {names}; put `arm.exp` and `mim.exp` beside it");
        self.report(FaultKind::MissingSchema, place.span, message);
    }
}
