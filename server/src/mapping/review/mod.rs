//! Holds a table against its schemas: what each name in it means, and what is wrong. Diagnostics,
//! definition, hover and rename in a mapping file all read this one result.

mod arm;
mod links;
mod mim;

use super::domain::Domains;
use super::{Fault, FaultKind, Module, Step, Table};
use crate::model::{Model, Target};
use crate::syntax::Span;

/// A name in a mapping file, by its span there.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub target: Target,
}

#[derive(Default)]
pub struct Review {
    pub mentions: Vec<Mention>,
    pub steps: Vec<Step>,
    pub faults: Vec<Fault>,
}

struct Reviewer<'a> {
    model: &'a Model,
    module: &'a Module,
    arm: Option<Domains<'a>>,
    mim: Option<Domains<'a>>,
    out: Review,
}

impl Module {
    /// Reviews the entries of `table` whose spans `wanted` accepts.
    pub fn review(&self, model: &Model, table: &Table, wanted: impl Fn(Span) -> bool) -> Review {
        let [arm, mim] = [self.arm, self.mim].map(|schema| schema.map(|schema| Domains::new(model, schema)));
        let mut reviewer = Reviewer { model, module: self, arm, mim, out: Review::default() };
        reviewer.schemas(table);
        reviewer.out.faults.extend(table.key_faults.iter().cloned());
        reviewer.prose_links(table.links.iter().copied().filter(|link| wanted(link.span)));
        table.entities.iter().filter(|it| wanted(it.span)).for_each(|mapping| reviewer.entity(mapping));
        table
            .constraints
            .iter()
            .filter(|it| wanted(it.span))
            .for_each(|mapping| reviewer.constraint(mapping));
        reviewer.out
    }
}

impl Reviewer<'_> {
    fn schemas(&mut self, table: &Table) {
        let module = self.module;
        let missing =
            [(module.arm, "arm"), (module.mim, "mim")].into_iter().filter(|(schema, _)| schema.is_none());
        let names: Vec<String> = missing.map(|(_, suffix)| format!("{}_{suffix}", module.name)).collect();
        let place = table.name.as_ref().or(table.entities.first().map(|it| &it.entity));
        if let (false, Some(place)) = (names.is_empty(), place) {
            let message = format!(
                "this table cannot be checked without {}; put `arm.exp` and `mim.exp` beside it",
                super::listed(names)
            );
            self.out.faults.push(Fault::new(FaultKind::MissingSchema, place.span, message));
        }
    }
}
