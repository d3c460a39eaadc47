//! Holds a table against its schemas: what each name in it means, and what is wrong. Diagnostics,
//! definition, hover and rename in a mapping file all read this one result.

mod arm;
mod mim;

use super::domain::Domains;
use super::{Fault, FaultKind, Module, Step, Table, Text};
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

    /// Adds the names in a text, and through them the schemas and labels of its links.
    fn mention_all(&mut self, text: &Text, mentions: &[Mention]) {
        let model = self.model;
        self.out.mentions.extend(mentions);
        for link in &text.links {
            let linked = text.locate(link.range.clone());
            let named: Vec<Mention> =
                mentions.iter().copied().filter(|it| it.span.overlaps(linked)).collect();
            let schema = model.find_schema(self.module.file, link.schema);
            self.out
                .mentions
                .extend(schema.map(|it| Mention { span: link.schema_span, target: Target::Schema(it) }));
            let source = &self.module.source.text;
            let mut start = link.label.map_or(0, |label| label.start);
            for word in link.label.map_or("", |label| label.of(source)).split('.') {
                let span = Span::new(0, word.len()).shifted(start);
                start = span.end + 1;
                let same = named.iter().find(|it| it.span.of(source).eq_ignore_ascii_case(word.trim()));
                self.out.mentions.extend(same.map(|it| Mention { span: span.trimmed(source), ..*it }));
            }
            if let Some(&Mention { target: Target::Decl(decl), .. }) = named.first()
                && schema.is_none_or(|schema| model.reachable(schema, model.decl(decl).name.sym).is_none())
            {
                let home = model.schema_name(model.home(decl));
                let message = format!(
                    "`{}` is declared in `{home}`, not in `{}`",
                    model.decl_name(decl),
                    link.schema_span.of(source)
                );
                self.out.faults.push(
                    Fault::new(FaultKind::WrongSource, link.schema_span, message)
                        .fixed_by(link.schema_span, home),
                );
            }
        }
    }
}
