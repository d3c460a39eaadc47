//! The long form of a schema: one schema in the 1994 language that says what it and its imports say. The rules are
//! in `docs/long-forms.md`.

mod concatenated;
mod entities;
mod generalized;
mod names;
mod narrowing;
mod rules;
mod selection;
mod selects;
mod soundness;
mod source;
mod stale;
mod supertypes;
mod types;
mod why;

pub use concatenated::concatenated;
use names::Names;
pub use names::origin;
use rayon::prelude::*;
use selection::Selection;
use selects::Selects;
use source::Source;
pub use stale::differences;
pub use why::why;

use super::Entry;
use crate::check::Analysis;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::syntax::ast::DeclKind;
use crate::syntax::format_declaration;

pub struct LongForm {
    pub text: String,
    pub warnings: Vec<Entry>,
}

/// What a long form holds, and under which names.
struct Plan<'a> {
    model: &'a Model,
    selection: Selection<'a>,
    selects: Selects,
    names: Names,
}

/// The groups of declarations, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Constant,
    Type,
    Entity,
    Function,
    Procedure,
    Rule,
}

/// A declaration of the long form.
struct Draft {
    group: Group,
    name: String,
    /// What it is made from, unless the long form has it by itself.
    origin: Option<DeclId>,
    text: String,
}

/// What writing one declaration gives.
#[derive(Default)]
struct Written {
    drafts: Vec<Draft>,
    warnings: Vec<Entry>,
    obstacles: Vec<Entry>,
    /// The types that its strings name, and that the long form lacks.
    pruned: Vec<(DeclId, Entry)>,
}

/// Fails with all that stands in the way.
pub fn long_form(analysis: &Analysis, root: SchemaId) -> Result<LongForm, Vec<Entry>> {
    let plan = Plan::new(analysis, root)?;
    let mut all = Written { obstacles: plan.selects.obstacles(plan.model), ..Written::default() };
    for written in plan.declarations().into_par_iter().map(|it| plan.write(it)).collect::<Vec<_>>() {
        all.drafts.extend(written.drafts);
        all.warnings.extend(written.warnings);
        all.obstacles.extend(written.obstacles);
        all.pruned.extend(written.pruned);
    }
    if !all.obstacles.is_empty() {
        return Err(all.obstacles);
    }
    all.drafts.extend(rules::dependent_entities(&plan));
    all.pruned.sort_by_key(|it| plan.model.identity(it.0));
    all.pruned.dedup_by_key(|it| plan.model.identity(it.0));
    all.warnings.extend(all.pruned.into_iter().map(|it| it.1));
    all.warnings.sort();
    Ok(LongForm { text: plan.print(all.drafts)?, warnings: all.warnings })
}

impl<'a> Plan<'a> {
    fn new(analysis: &'a Analysis, root: SchemaId) -> Result<Plan<'a>, Vec<Entry>> {
        soundness::of_imports(analysis, root)?;
        let selection = Selection::new(&analysis.model, root);
        soundness::of_selection(analysis, &selection)?;
        let selects = Selects::new(&selection);
        let names = Names::new(&selection, &selects);
        Ok(Plan { model: &analysis.model, selection, selects, names })
    }

    fn has(&self, decl: DeclId) -> bool {
        self.selection.has(decl) && !self.selects.is_dropped(self.model, decl)
    }

    fn declarations(&self) -> Vec<DeclId> {
        self.selection.decls().filter(|&it| self.has(it) && !self.names.is_merged(it)).collect()
    }

    fn name(&self, decl: DeclId) -> String {
        self.names.of(self.model, decl)
    }

    /// As TYPEOF gives it.
    fn type_string(&self, decl: DeclId) -> String {
        format!("'{}.{}'", self.names.schema, self.name(decl)).to_ascii_uppercase()
    }

    /// Whether a value is of any of these types.
    fn is_any(&self, value: &str, types: &[DeclId]) -> String {
        let mut strings: Vec<String> = types.iter().map(|&it| self.type_string(it)).collect();
        strings.sort();
        match &strings[..] {
            [only] => format!("({only} IN TYPEOF({value}))"),
            _ => format!("(SIZEOF([{}] * TYPEOF({value})) > 0)", strings.join(", ")),
        }
    }

    fn entry(&self, target: Target, text: String) -> Entry {
        Entry { place: self.model.location(target), text }
    }

    fn write(&self, id: DeclId) -> Written {
        let (decl, mut written) = (self.model.decl(id), Written::default());
        let source = Source::new(self, id, &mut written);
        let (group, text) = match &decl.kind {
            DeclKind::Constant { .. } => (Group::Constant, source.of(decl.span)),
            DeclKind::Type(_) => (Group::Type, types::write(self, id, &source)),
            DeclKind::Entity(entity) => {
                (Group::Entity, entities::write(self, id, entity, &source, &mut written))
            }
            DeclKind::Function(_) => (Group::Function, source.of(decl.span)),
            DeclKind::Procedure(_) => (Group::Procedure, source.of(decl.span)),
            DeclKind::Rule(_) => (Group::Rule, source.of(decl.span)),
            DeclKind::SubtypeConstraint(_) => return written,
        };
        written.drafts.push(Draft { group, name: self.name(id), origin: Some(id), text });
        written
    }

    fn print(&self, mut drafts: Vec<Draft>) -> Result<String, Vec<Entry>> {
        drafts.sort_by_cached_key(|it| (it.group, it.name.to_ascii_lowercase()));
        let remark =
            |draft: &Draft| draft.origin.map(|it| names::remark(self.model, it) + "\n").unwrap_or_default();
        let (constants, others) = drafts.split_at(drafts.partition_point(|it| it.group == Group::Constant));
        let block: String = constants.iter().map(|it| format!("{}{}\n", remark(it), it.text)).collect();
        let block = (!block.is_empty())
            .then(|| (String::new(), format!("CONSTANT\n{block}END_CONSTANT;"), constants[0].origin));
        let all: Vec<_> = block
            .into_iter()
            .chain(others.iter().map(|it| (remark(it), it.text.clone(), it.origin)))
            .collect();
        let formatted = |(remark, text, origin): (String, String, Option<DeclId>)| {
            let target = origin.map_or(Target::Schema(self.selection.root), Target::Decl);
            let failure = || {
                vec![self.entry(
                    target,
                    format!("`{}` cannot be written in a long form", self.model.name_of(target)),
                )]
            };
            format_declaration(&text).map(|it| format!("{remark}{it}\n\n")).ok_or_else(failure)
        };
        let body: String = all.into_par_iter().map(formatted).collect::<Result<_, _>>()?;
        let schema = &self.names.schema;
        Ok(format!(
            "{}\nSCHEMA {schema};\n\n{body}END_SCHEMA; -- {schema}\n",
            head(self.model, self.selection.root, "long form")
        ))
    }
}

/// The schemas that `root` reaches, by name; of several editions, the nearest.
fn inputs(model: &Model, root: SchemaId) -> Vec<SchemaId> {
    let mut schemas = model.closure(root).to_vec();
    schemas.sort_by_key(|&it| model.schema(it).name.map(|it| it.as_str()));
    schemas.dedup_by_key(|it| model.schema(*it).name);
    schemas
}

/// It has no date and no path, so that the same input gives the same bytes.
fn head(model: &Model, root: SchemaId, what: &str) -> String {
    let line = |schema: SchemaId| {
        let piece = model.schema(schema).head();
        let version =
            model.piece(piece).head.as_ref().and_then(|it| it.version).map(|it| it.of(model.text(piece)));
        let words = version.map(|it| it.split_whitespace().collect::<Vec<_>>().join(" ").replace('*', ""));
        format!("  {}{}\n", model.schema_name(schema), words.map(|it| format!(" {it}")).unwrap_or_default())
    };
    let lines: String = inputs(model, root).into_iter().map(line).collect();
    format!(
        "(*\nThe {what} of {}, made by express-lsp. Do not edit it, but the schemas that it is made from:\n\n{lines}*)\n",
        model.schema_name(root)
    )
}

#[cfg(test)]
mod tests;
