//! Brings a module's MIM and table up to its ARM. Each step is made on the result of the one before.

use rustc_hash::FxHashSet;

use super::edits::{self, Edit, tried};
use super::{Adviser, fixes, mim_edits, table_edits};
use crate::check::{Analysis, Fix};
use crate::mapping::{Domains, Module, Need, Topic};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::{Sym, Unit};
use crate::workspace::FileId;

const UNKNOWN_LAYOUT: &str = "has a list or a clause in flow style, or as an alias, which cannot be added to; write it with one key on each line";

pub struct Completed {
    /// In the order of their files and places.
    pub edits: Vec<Edit>,
    /// How many clauses it has filled in, and how many are still empty.
    pub filled: usize,
    pub empty: usize,
    /// Why something that is lacking could not be added.
    pub obstacle: Option<String>,
}

/// The module whose table, ARM or MIM a file is.
pub fn module_at(analysis: &Analysis, file: FileId) -> Option<Module> {
    let (model, mappings) = (&analysis.model, &analysis.mappings);
    let mut arms = model.schemas_in(file).map(|it| model.arm_of(it).unwrap_or(it));
    mappings.module(model, file).or_else(|| arms.find_map(|it| mappings.module_of(model, it)))
}

/// Checks that no table in the folder of `file` is malformed. The error names the fault and its line.
pub fn check_table_beside(analysis: &Analysis, file: FileId) -> Result<(), String> {
    let model = &analysis.model;
    for name in ["mapping.yaml", "module.xml"] {
        let Some(table) = model.snapshot.find(&model.file(file).path.with_file_name(name)) else { continue };
        if let Some(fault) = analysis.mappings.document(table).and_then(|it| it.malformed()) {
            let table = model.file(table);
            let (line, _) = table.position(fault.span.start, Unit::Char);
            let path = table.path.display();
            return Err(format!(
                "{path}:{}: the table is not well-formed: {}; fix that first",
                line + 1,
                fault.message
            ));
        }
    }
    Ok(())
}

pub fn complete_module(
    analysis: &Analysis,
    file: FileId,
    cancelled: &dyn Fn() -> bool,
) -> Result<Completed, String> {
    let model = &analysis.model;
    check_table_beside(analysis, file)?;
    let module = module_at(analysis, file).ok_or(
        "this is no file of a module with a mapping table; put `ae: []` in a `mapping.yaml` beside its ARM",
    )?;
    let (arm, mim) = module.arm.zip(module.mim).ok_or("this table's ARM or MIM is not found")?;
    let [arm, mim] = [arm, mim].map(|it| model.schema(it).file);
    if module.is_stale(model) || [arm, mim].iter().any(|&it| model.file(it).parsed.errors().next().is_some())
    {
        return Err("mend the syntax of the ARM, the MIM and the table first".to_owned());
    }
    let mut work = Work { now: tried(analysis, &[]), arm, table: module.file, obstacle: None, cancelled };
    work.add_what_is_missing();
    // Paths need the elements of entities, and the members of selects.
    let filled = work.fill(|topic| topic.attribute.is_none());
    work.mirror_members();
    let filled = filled + work.fill(|topic| topic.attribute.is_some());
    let mut files = [mim, module.file];
    files.sort_unstable();
    let edits = files
        .into_iter()
        .flat_map(|it| edits::between(it, &model.file(it).text, &work.now.model.file(it).text));
    let edits: Vec<Edit> = edits.collect();
    let empty = work.empty_topics().len();
    match work.obstacle {
        Some(obstacle) if edits.is_empty() => Err(obstacle),
        obstacle => Ok(Completed { edits, filled, empty, obstacle }),
    }
}

struct Work<'a> {
    now: Analysis,
    arm: FileId,
    table: FileId,
    /// The first reason why an edit was left out.
    obstacle: Option<String>,
    cancelled: &'a dyn Fn() -> bool,
}

impl Work<'_> {
    fn module(&self) -> Option<Module> {
        self.now.mappings.module(&self.now.model, self.table).filter(|_| !(self.cancelled)())
    }

    /// Unless they would do harm.
    fn apply(&mut self, mut edits: Vec<Edit>) -> Option<()> {
        edits.sort_by_key(|it| (it.file, it.span));
        for own in edits.chunk_by(|a, b| a.file == b.file) {
            if let Some(harm) = edits::harm(&self.now.model, own) {
                self.note_obstacle(own[0].file, &harm);
                return None;
            }
        }
        self.now = tried(&self.now, &edits);
        Some(())
    }

    fn note_obstacle(&mut self, file: FileId, cause: &str) {
        if self.obstacle.is_none() {
            self.obstacle = Some(format!("{} {cause}", self.now.model.file(file).path.display()));
        }
    }

    /// Takes each fix in the ARM that imports a module or adds a clause, once.
    fn add_what_is_missing(&mut self) {
        let mut taken = FxHashSet::default();
        while !(self.cancelled)() {
            let found = self.now.diagnostics(self.arm, &|| false).unwrap_or_default();
            let mut all = found
                .iter()
                .flat_map(|it| it.fixes.iter().enumerate().map(move |(index, fix)| (it, index, fix)));
            let adds = |fix: &Fix| matches!(fix, Fix::ImportModule(..) | Fix::Skeleton(..));
            let Some((diagnostic, _, fix)) =
                all.find(|(it, index, fix)| adds(fix) && taken.insert((it.span, it.message.clone(), *index)))
            else {
                return;
            };
            match fixes::offer(&self.now, self.arm, diagnostic, fix) {
                Some((_, edits)) => _ = self.apply(edits),
                None => self.note_obstacle(self.table, UNKNOWN_LAYOUT),
            }
        }
    }

    /// Each with its number among the clauses.
    fn empty_topics(&self) -> Vec<(usize, Topic)> {
        let Some(module) = self.module() else { return Vec::new() };
        let mut empty = Vec::new();
        for (number, (heading, clause)) in module.table.clauses().enumerate() {
            let only_heads = heading.1.is_none() && heading.0.original_module.is_some();
            if clause.is_blank() && !only_heads {
                empty.push((number, heading.topic()));
            }
        }
        empty
    }

    fn fill(&mut self, wanted: fn(&Topic) -> bool) -> usize {
        let topics = self.empty_topics().into_iter().filter(|it| wanted(&it.1));
        topics.filter_map(|(number, topic)| self.fill_if_certain(number, &topic)).count()
    }

    fn fill_if_certain(&mut self, number: usize, topic: &Topic) -> Option<()> {
        let module = self.module()?;
        let suggestions = Adviser::new(&self.now, &module, self.cancelled).ok()?.suggest(topic).ok()?;
        let best = suggestions.into_iter().next().filter(|it| it.is_certain)?;
        let Some(edits) = table_edits::fill(&module, module.table.clauses().nth(number)?.1, &best.written)
        else {
            self.note_obstacle(self.table, UNKNOWN_LAYOUT);
            return None;
        };
        self.apply([edits, best.mim.edits].concat())
    }

    fn mirror_members(&mut self) {
        let mut taken = FxHashSet::default();
        while let Some(edits) = self.next_member(&mut taken) {
            self.apply(edits);
        }
    }

    /// Where the ARM extends a select and the MIM has an extensible one of that name, that one needs the
    /// elements of the new members. Each pair of names is `taken` once.
    fn next_member(&self, taken: &mut FxHashSet<[Sym; 2]>) -> Option<Vec<Edit>> {
        let (model, module) = (&self.now.model, self.module()?);
        let (arm, mim) = (module.arm?, Domains::new(model, module.mim?));
        let element = |member: DeclId| {
            let (_, found) = self.now.mappings.clauses_or_inherited(model, Target::Decl(member))?;
            let [Target::Decl(only)] = found[0].module.elements(model, found[0].clause())[..] else {
                return None;
            };
            Some(only).filter(|&it| model.is_entity(it))
        };
        let need = |extension: DeclId| {
            let select = model.reachable(mim.schema, model.decl(model.base(extension)?).name.sym)?;
            let domain =
                Some(mim.of(&Ty::Named(select))).filter(|it| it.extensible(model) == Some(select))?;
            let is_new = |&member: &DeclId| {
                !model.ancestors(member).iter().any(|&it| domain.contains(model, it))
                    && taken.insert([select, member].map(|it| model.decl(it).name.sym))
            };
            Some(Need::Member {
                select,
                member: model.own_members(extension).flatten().filter_map(element).find(is_new)?,
            })
        };
        let need = model.schema(arm).decls().find_map(need)?;
        Some(mim_edits::edits(model, mim.schema, &[need]).edits)
    }
}
