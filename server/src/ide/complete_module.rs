//! Completes a module's MIM and mapping table from its ARM.
//!
//! Each step is made on a copy of the workspace, and the next step reads the result. Suppose that the ARM has a new
//! entity `Kit` with an attribute `owner`, and adds `Kit` to a select:
//!
//! 1. The fixes of the ARM's findings add empty clauses for `Kit` and `owner`, and any missing imports of modules.
//! 2. The clause of `Kit` gets its MIM element, if the best suggestion is certain.
//! 3. The select of the same name in the MIM gets that element as a member.
//! 4. The clause of `owner` gets its path, if the best suggestion is certain.

use rustc_hash::FxHashSet;

use super::edits::{self, Edit, analyze_with_edits};
use super::{Adviser, fixes, mim_edits, table_edits};
use crate::check::{Analysis, Diagnostic, Fix};
use crate::mapping::{Domains, Heading, Module, Need, Topic};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::{Span, Sym, Unit};
use crate::workspace::FileId;

const UNKNOWN_LAYOUT: &str = "has a list or a clause in flow style, or as an alias, which cannot be added to; write it with one key on each line";

pub struct Completed {
    /// The edits are in the order of their files and places.
    pub edits: Vec<Edit>,
    /// The number of clauses that were filled in.
    pub filled: usize,
    /// The number of clauses that are still empty.
    pub empty: usize,
    /// Why something that is lacking could not be added.
    pub obstacle: Option<String>,
}

/// Returns the module that has this file as its table, its ARM or its MIM.
pub fn module_at(analysis: &Analysis, file: FileId) -> Option<Module> {
    let model = &analysis.model;
    let mappings = &analysis.mappings;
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

    let arm_file = model.schema(arm).file;
    let mim_file = model.schema(mim).file;
    let has_syntax_error = |file: FileId| model.file(file).parsed.errors().next().is_some();
    if module.is_stale(model) || has_syntax_error(arm_file) || has_syntax_error(mim_file) {
        return Err("mend the syntax of the ARM, the MIM and the table first".to_owned());
    }

    let current = analyze_with_edits(analysis, &[]);
    let mut work = WorkingCopy { current, arm: arm_file, table: module.file, obstacle: None, cancelled };
    work.add_missing_imports_and_clauses();
    // Paths come last, because they need the elements of entities and the members of selects.
    let mut filled = work.fill_clauses(|topic| topic.attribute.is_none());
    work.add_select_members();
    filled += work.fill_clauses(|topic| topic.attribute.is_some());

    let mut files = [mim_file, module.file];
    files.sort_unstable();
    let mut edits = Vec::new();
    for file in files {
        edits.extend(edits::between(file, &model.file(file).text, &work.current.model.file(file).text));
    }

    let empty = work.empty_clauses().len();
    match work.obstacle {
        Some(obstacle) if edits.is_empty() => Err(obstacle),
        obstacle => Ok(Completed { edits, filled, empty, obstacle }),
    }
}

struct WorkingCopy<'a> {
    /// The workspace with all edits so far.
    current: Analysis,
    arm: FileId,
    table: FileId,
    /// The first reason why an edit was left out.
    obstacle: Option<String>,
    cancelled: &'a dyn Fn() -> bool,
}

struct EmptyClause {
    /// Its position among all clauses of the table. Unlike its span, this survives the edits.
    index: usize,
    topic: Topic,
}

/// Identifies a fix across several checks of the ARM.
#[derive(PartialEq, Eq, Hash)]
struct FixKey {
    span: Span,
    message: String,
    index: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct MemberKey {
    select: Sym,
    member: Sym,
}

impl WorkingCopy<'_> {
    /// Returns the module as it is now, or `None` once the request is cancelled.
    fn module(&self) -> Option<Module> {
        if (self.cancelled)() {
            return None;
        }
        self.current.mappings.module(&self.current.model, self.table)
    }

    /// Applies edits unless they would do harm, and returns whether it has applied them.
    fn apply(&mut self, mut edits: Vec<Edit>) -> bool {
        edits::sort(&mut edits);
        for in_file in edits.chunk_by(|a, b| a.file == b.file) {
            if let Some(harm) = edits::refusal_reason(&self.current.model, in_file) {
                self.record_obstacle(in_file[0].file, &harm);
                return false;
            }
        }

        self.current = analyze_with_edits(&self.current, &edits);
        true
    }

    fn record_obstacle(&mut self, file: FileId, cause: &str) {
        if self.obstacle.is_none() {
            self.obstacle = Some(format!("{} {cause}", self.current.model.file(file).path.display()));
        }
    }

    /// Tries each fix in the ARM that imports a module or adds a clause, once.
    fn add_missing_imports_and_clauses(&mut self) {
        let mut attempted = FxHashSet::default();
        while !(self.cancelled)() {
            let diagnostics = self.current.diagnostics(self.arm, &|| false).unwrap_or_default();
            let Some((diagnostic, fix)) = next_adding_fix(&diagnostics, &mut attempted) else { return };

            if let Some(offer) = fixes::offer(&self.current, self.arm, diagnostic, fix) {
                self.apply(offer.edits);
            } else {
                self.record_obstacle(self.table, UNKNOWN_LAYOUT);
            }
        }
    }

    fn empty_clauses(&self) -> Vec<EmptyClause> {
        let Some(module) = self.module() else { return Vec::new() };

        let mut empty = Vec::new();
        for (index, (heading, clause)) in module.table.clauses().enumerate() {
            // The entry for an entity of another module is only a heading for its attributes.
            let Heading(entity, attribute) = heading;
            let is_only_heading = attribute.is_none() && entity.original_module.is_some();
            if clause.is_blank() && !is_only_heading {
                empty.push(EmptyClause { index, topic: heading.topic() });
            }
        }
        empty
    }

    /// Fills the wanted clauses whose best suggestion is certain, and returns their number.
    fn fill_clauses(&mut self, is_wanted: fn(&Topic) -> bool) -> usize {
        let mut filled = 0;
        for clause in self.empty_clauses() {
            if is_wanted(&clause.topic)
                && let Some(edits) = self.certain_edits(&clause)
                && self.apply(edits)
            {
                filled += 1;
            }
        }
        filled
    }

    fn certain_edits(&mut self, empty: &EmptyClause) -> Option<Vec<Edit>> {
        let module = self.module()?;
        let suggestions =
            Adviser::new(&self.current, &module, self.cancelled).ok()?.suggest(&empty.topic).ok()?;
        let best = suggestions.into_iter().next().filter(|it| it.is_certain)?;

        let (_, clause) = module.table.clauses().nth(empty.index)?;
        let Some(edits) = table_edits::fill(&module, clause, &best.written) else {
            self.record_obstacle(self.table, UNKNOWN_LAYOUT);
            return None;
        };
        Some([edits, best.mim.edits].concat())
    }

    /// Where the ARM extends a select and the MIM has an extensible select of that name, the MIM's select gets the
    /// elements of the new members.
    fn add_select_members(&mut self) {
        let mut attempted = FxHashSet::default();
        while let Some(edits) = self.next_member_edits(&mut attempted) {
            self.apply(edits);
        }
    }

    fn next_member_edits(&self, attempted: &mut FxHashSet<MemberKey>) -> Option<Vec<Edit>> {
        let model = &self.current.model;
        let module = self.module()?;
        let arm = module.arm?;
        let mim = Domains::new(model, module.mim?);

        let need = model.schema(arm).decls().find_map(|decl| self.missing_member(&mim, decl, attempted))?;
        Some(mim_edits::edits(model, mim.schema, &[need]).edits)
    }

    /// Returns a member that the MIM lacks for a select extension of the ARM, and records it as attempted.
    fn missing_member(
        &self,
        mim: &Domains,
        extension: DeclId,
        attempted: &mut FxHashSet<MemberKey>,
    ) -> Option<Need> {
        let model = mim.model;
        let name = |decl: DeclId| model.decl(decl).name.sym;

        let select = model.reachable(mim.schema, name(model.base(extension)?))?;
        let domain = mim.of(&Ty::Named(select));
        if domain.extensible(model) != Some(select) {
            return None;
        }

        for member in model.own_members(extension).flatten().filter_map(|it| self.single_mim_entity(it)) {
            let is_admitted = model.ancestors(member).iter().any(|&it| domain.contains(model, it));
            if !is_admitted && attempted.insert(MemberKey { select: name(select), member: name(member) }) {
                return Some(Need::Member { select, member });
            }
        }
        None
    }

    /// Returns the MIM element of an ARM entity, if that is exactly one entity.
    fn single_mim_entity(&self, arm_entity: DeclId) -> Option<DeclId> {
        let model = &self.current.model;
        let (_, found) = self.current.mappings.clauses_or_inherited(model, Target::Decl(arm_entity))?;
        match found[0].module.elements(model, found[0].clause())[..] {
            [Target::Decl(element)] if model.is_entity(element) => Some(element),
            _ => None,
        }
    }
}

/// Returns the first fix that adds an import of a module or a clause, and records it as attempted.
fn next_adding_fix<'a>(
    diagnostics: &'a [Diagnostic],
    attempted: &mut FxHashSet<FixKey>,
) -> Option<(&'a Diagnostic, &'a Fix)> {
    for diagnostic in diagnostics {
        for (index, fix) in diagnostic.fixes.iter().enumerate() {
            if matches!(fix, Fix::ImportModule(..) | Fix::AddMappingClause(..))
                && attempted.insert(FixKey {
                    span: diagnostic.span,
                    message: diagnostic.message.clone(),
                    index,
                })
            {
                return Some((diagnostic, fix));
            }
        }
    }
    None
}
