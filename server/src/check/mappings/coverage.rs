//! What an ARM has that its module's table does not map: entities, explicit attributes and members of selects.
//!
//! An attribute of type `SELECT (Part, Tool)` needs a clause that leads to `Part`, and one that leads to `Tool`.
//! If an ARM extends that select with `Person`, its own table needs a clause of some such attribute to `Person`.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Analysis, Code, Diagnostic, Fix};
use crate::mapping::path;
use crate::mapping::{AttributeMapping, Domains, Module, Subject, listed};
use crate::model::{AttrId, DeclId, Identity, Level, Model, SchemaId, Target, Ty};
use crate::syntax::ast::AttributeKind;
use crate::syntax::{Span, Sym};

pub fn check(analysis: &Analysis, arm: SchemaId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    let schema = model.schema(arm);
    if model.level(arm) == Some(Level::Mim) || schema.outline || schema.decls().next().is_none() {
        return Vec::new();
    }

    // The last good state of a malformed table serves hovers only: findings do not depend on history.
    let Some(module) = analysis.mappings.module_of(model, arm) else { return Vec::new() };
    if !model.snapshot[module.file].origin.is_own() || module.is_stale(model) {
        return Vec::new();
    }

    let coverage = Coverage::new(model, &module, arm);
    let mut diagnostics = Vec::new();
    for decl in schema.decls().filter(|&it| model.parent(it).is_none()) {
        if model.is_entity(decl) && !model.has_incomplete_ancestry(decl) {
            diagnostics.extend(coverage.check_entity(decl));
        } else if model.decl(decl).select().is_some()
            && let Some(base) = model.base(decl)
        {
            diagnostics.extend(coverage.check_extension(decl, model.root_base(base)));
        }
    }
    diagnostics
}

/// What an attribute shares with all its redeclarations.
type Lineage = (Identity, Sym);

/// What the clause of an attribute leads to.
#[derive(Clone, Copy)]
enum ClauseTarget {
    Named(DeclId),
    /// The clause names no target, or an unknown one.
    Anything,
}

/// What one table maps.
struct Coverage<'a> {
    model: &'a Model,
    module: &'a Module,
    arm: Domains<'a>,
    entities: FxHashSet<DeclId>,
    /// The mapped attributes and those that they redeclare. An attribute counts as mapped where a subtype maps it.
    attributes: FxHashSet<AttrId>,
    targets: FxHashMap<Lineage, Vec<ClauseTarget>>,
    /// The named ones among `targets`, which answer most questions at once.
    named_targets: FxHashSet<(Lineage, Identity)>,
    /// The result of [`attributes_by_root`], which is seldom needed.
    attributes_by_root: OnceCell<FxHashMap<Identity, Vec<AttrId>>>,
}

impl<'a> Coverage<'a> {
    fn new(model: &'a Model, module: &'a Module, arm: SchemaId) -> Coverage<'a> {
        let mut coverage = Coverage {
            model,
            module,
            arm: Domains::new(model, arm),
            entities: FxHashSet::default(),
            attributes: FxHashSet::default(),
            targets: FxHashMap::default(),
            named_targets: FxHashSet::default(),
            attributes_by_root: OnceCell::new(),
        };

        for mapping in &module.table.entities {
            let Some(entity) = module.entity(model, mapping) else { continue };
            coverage.entities.insert(entity);
            for clause in &mapping.attributes {
                if let Some(attribute) = clause.resolve(model, entity) {
                    coverage.add_clause(attribute, clause);
                }
            }
        }
        coverage
    }

    fn add_clause(&mut self, attribute: AttrId, clause: &AttributeMapping) {
        let model = self.model;
        self.attributes.extend(model.redeclared_chain(attribute));

        let lineage = model.attribute_identity(attribute);
        for target in self.targets_of(clause) {
            if let ClauseTarget::Named(decl) = target {
                self.named_targets.insert((lineage, model.identity(decl)));
            }
            self.targets.entry(lineage).or_default().push(target);
        }
    }

    fn targets_of(&self, mapping: &AttributeMapping) -> Vec<ClauseTarget> {
        let Some(to) = &mapping.assertion_to else { return vec![ClauseTarget::Anything] };
        if to.value != "*" {
            return vec![self.target_named(&to.value)];
        }

        // A clause for `*` lists its targets as templates, if it does at all.
        let paths = mapping.clause.with_alternatives().filter_map(|it| it.path.as_ref());
        let tokens: Vec<_> = paths.flat_map(|path| path::tokens(&path.value)).collect();
        let templates = tokens.windows(2).filter(|pair| pair[0].kind == path::Kind::TemplateOpen);
        let targets: Vec<_> = templates.map(|pair| self.target_named(pair[1].text)).collect();
        if targets.is_empty() { vec![ClauseTarget::Anything] } else { targets }
    }

    fn target_named(&self, name: &str) -> ClauseTarget {
        self.module.arm_item(self.model, name).map_or(ClauseTarget::Anything, ClauseTarget::Named)
    }

    /// Whether a clause of the attribute is for `member`, a subtype or a supertype of it, or a select of it.
    fn covers(&self, attribute: AttrId, member: DeclId) -> bool {
        let lineage = self.model.attribute_identity(attribute);
        if self.named_targets.contains(&(lineage, self.model.identity(member))) {
            return true;
        }

        let Some(targets) = self.targets.get(&lineage) else { return false };
        targets.iter().any(|target| match *target {
            ClauseTarget::Anything => true,
            ClauseTarget::Named(to) => {
                self.arm.admits(&Ty::Named(to), member) || self.arm.admits(&Ty::Named(member), to)
            }
        })
    }

    fn check_entity(&self, entity: DeclId) -> Vec<Diagnostic> {
        let model = self.model;
        if !self.entities.contains(&entity) {
            let span = model.location(Target::Decl(entity)).span;
            let diagnostic = self.missing(span, format!("`{}` has no mapping", model.decl_name(entity)));
            return vec![diagnostic.with_fixes([self.add_clause_fix(Subject::Entity(entity), None)])];
        }

        let explicit = model.own_attributes(entity).filter(|&it| is_explicit(model, it));
        explicit.filter_map(|it| self.check_attribute(it)).collect()
    }

    fn check_attribute(&self, id: AttrId) -> Option<Diagnostic> {
        let model = self.model;
        let span = model.location(Target::Attribute(id)).span;
        let name = model.qualified_name(id);

        // What a schema of another module declares is mapped there, or its table is not at hand.
        let is_mapped =
            |it: AttrId| self.attributes.contains(&it) || model.home(it.entity) != self.arm.schema;
        if !model.redeclared_chain(id).any(is_mapped) {
            let diagnostic = self.missing(span, format!("`{name}` has no mapping"));
            return Some(diagnostic.with_fixes([self.add_clause_fix(Subject::Attribute(id), None)]));
        }
        if model.redeclared(id).is_some() {
            return None;
        }

        let mut unmapped = declared_members(model, &model.attribute_type(id));
        unmapped.retain(|&member| !self.covers(id, member));
        if unmapped.is_empty() {
            return None;
        }
        let members = listed(unmapped.iter().map(|&it| model.decl_name(it)));
        let fixes = unmapped.iter().map(|&it| self.add_clause_fix(Subject::Attribute(id), Some(it)));
        Some(self.missing(span, format!("`{name}` has no mapping to {members}")).with_fixes(fixes))
    }

    /// Checks that each new member of a select has a clause of some attribute that can now hold it.
    fn check_extension(&self, select: DeclId, root: DeclId) -> Vec<Diagnostic> {
        let model = self.model;
        let has_this_root =
            |id: &AttrId| root_of_type(model, *id).is_some_and(|it| model.is_same_declaration(it, root));
        let mapped: Vec<AttrId> = self.attributes.iter().copied().filter(has_this_root).collect();

        let mut diagnostics = Vec::new();
        let names = model.decl(select).select().into_iter().flat_map(|it| &it.items);
        for (name, member) in names.zip(model.own_members(select)) {
            let Some(member) = member else { continue };

            // The mapped attributes mostly settle it, which spares the pass over all attributes.
            if mapped.iter().any(|&id| self.covers(id, member)) {
                continue;
            }
            let by_root = self.attributes_by_root.get_or_init(|| attributes_by_root(model, self.arm.schema));
            let Some(attributes) = by_root.get(&model.identity(root)) else { continue };
            if attributes.iter().any(|&id| self.covers(id, member)) {
                continue;
            }

            let first = attributes[0];
            let what = format!(
                "`{}` has no mapping to the new member `{}`",
                model.qualified_name(first),
                model.decl_name(member)
            );
            let span = model.locate(model.piece_of(select), name.span).span;
            let fix = self.add_clause_fix(Subject::Attribute(first), Some(member));
            diagnostics.push(self.missing(span, what).with_fixes([fix]));
        }
        diagnostics
    }

    fn missing(&self, span: Span, what: String) -> Diagnostic {
        let table = self.module.source.path.file_name().unwrap_or_default().to_string_lossy();
        Diagnostic::new(Code::MappingMissing, span, format!("{what} in `{table}`"))
    }

    fn add_clause_fix(&self, subject: Subject, target: Option<DeclId>) -> Fix {
        Fix::AddMappingClause(self.module.file, subject, target)
    }
}

fn is_explicit(model: &Model, id: AttrId) -> bool {
    matches!(model.attribute(id).kind, AttributeKind::Explicit)
}

/// For an explicit attribute of a defined type, returns the type at the start of that type's BASED_ON chain.
fn root_of_type(model: &Model, id: AttrId) -> Option<DeclId> {
    if !is_explicit(model, id) {
        return None;
    }
    let ty = model.attribute_type(id).named().filter(|&it| !model.is_entity(it))?;
    Some(model.root_base(ty))
}

/// Groups the attributes in an ARM's closure by the root of their type. No group is empty.
fn attributes_by_root(model: &Model, arm: SchemaId) -> FxHashMap<Identity, Vec<AttrId>> {
    let mut groups: FxHashMap<Identity, Vec<AttrId>> = FxHashMap::default();
    for id in model.entities_in_closure(arm).flat_map(|it| model.own_attributes(it)) {
        if let Some(root) = root_of_type(model, id) {
            groups.entry(model.identity(root)).or_default().push(id);
        }
    }
    groups
}

/// Returns the entities in the selects that `ty` is made of. Those that an extension adds are reported there.
fn declared_members(model: &Model, ty: &Ty) -> Vec<DeclId> {
    let Some(outermost) = ty.named() else { return Vec::new() };
    let mut found = vec![outermost];
    let mut seen = FxHashSet::from_iter([outermost]);

    let mut done = 0;
    while let Some(&next) = found.get(done) {
        done += 1;
        for member in model.bases(next).into_iter().flat_map(|it| model.own_members(it)).flatten() {
            if seen.insert(member) {
                found.push(member);
            }
        }
    }
    found.into_iter().skip(1).filter(|&it| model.is_entity(it)).collect()
}
