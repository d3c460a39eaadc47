//! What an ARM has that its module's table does not map: entities, explicit attributes and members of selects.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Analysis, Code, Diagnostic, Fix};
use crate::mapping::path;
use crate::mapping::{AttributeMapping, Domains, Module, Subject, listed};
use crate::model::{AttrId, DeclId, Identity, Level, Model, SchemaId, Target, Ty};
use crate::syntax::ast::AttributeKind;
use crate::syntax::{Span, Sym};

struct Coverage<'a> {
    model: &'a Model,
    module: &'a Module,
    arm: Domains<'a>,
    entities: FxHashSet<DeclId>,
    /// With those that they redeclare: an attribute also counts as mapped where a subtype maps it.
    attributes: FxHashSet<AttrId>,
    /// By lineage, what the clauses of each attribute lead to; `None` stands for anything.
    targets: FxHashMap<(Identity, Sym), Vec<Option<DeclId>>>,
    /// The same as pairs of a lineage and a target, which answer most questions at once.
    named_targets: FxHashSet<((Identity, Sym), Identity)>,
    users: OnceCell<FxHashMap<Identity, Vec<AttrId>>>,
    out: Vec<Diagnostic>,
}

pub fn check(analysis: &Analysis, arm: SchemaId) -> Vec<Diagnostic> {
    let (model, schema) = (&analysis.model, analysis.model.schema(arm));
    if model.level(arm) == Some(Level::Mim) || schema.outline || schema.decls().next().is_none() {
        return Vec::new();
    }
    // The last good state of a malformed table serves hovers only: findings do not depend on history.
    let counts = |module: &Module| model.snapshot[module.file].origin.is_own() && !module.is_stale(model);
    let Some(module) = analysis.mappings.module_of(model, arm).filter(counts) else { return Vec::new() };
    let mut coverage = Coverage::new(model, &module, arm);
    for decl in schema.decls().filter(|&it| model.parent(it).is_none()) {
        if model.is_entity(decl) && !model.is_open(decl) {
            coverage.entity(decl);
        } else if let Some(base) = model.base(decl).filter(|_| model.decl(decl).select().is_some()) {
            coverage.extension(decl, model.root(base));
        }
    }
    coverage.out
}

/// For an explicit attribute whose type is no entity, that type's last base.
fn root_of(model: &Model, id: AttrId) -> Option<DeclId> {
    let ty = matches!(model.attribute(id).kind, AttributeKind::Explicit).then(|| model.attribute_type(id))?;
    ty.named().filter(|&it| !model.is_entity(it)).map(|it| model.root(it))
}

/// The attributes in an ARM's closure, by that base.
fn users_by_root(model: &Model, arm: SchemaId) -> FxHashMap<Identity, Vec<AttrId>> {
    let mut users: FxHashMap<Identity, Vec<AttrId>> = FxHashMap::default();
    for id in model.entities_in_closure(arm).flat_map(|it| model.own_attributes(it)) {
        if let Some(root) = root_of(model, id) {
            users.entry(model.identity(root)).or_default().push(id);
        }
    }
    users
}

impl<'a> Coverage<'a> {
    fn new(model: &'a Model, module: &'a Module, arm: SchemaId) -> Coverage<'a> {
        let (entities, attributes, targets, users, out) = Default::default();
        let mut this = Coverage {
            model,
            module,
            arm: Domains::new(model, arm),
            entities,
            attributes,
            targets,
            named_targets: FxHashSet::default(),
            users,
            out,
        };
        for mapping in &module.table.entities {
            let Some(entity) = module.entity(model, mapping) else { continue };
            this.entities.insert(entity);
            for (clause, id) in
                mapping.attributes.iter().filter_map(|it| Some((it, it.resolve(model, entity)?)))
            {
                let targets = this.targets_of(clause);
                this.attributes.extend(model.redeclared_chain(id));
                let lineage = model.lineage(id);
                this.named_targets.extend(targets.iter().flatten().map(|&it| (lineage, model.identity(it))));
                this.targets.entry(lineage).or_default().extend(targets);
            }
        }
        this
    }

    /// A clause for `*` lists its targets as templates, if it does at all.
    fn targets_of(&self, mapping: &AttributeMapping) -> Vec<Option<DeclId>> {
        let named = |name: &str| self.module.arm_item(self.model, name);
        let Some(to) = &mapping.assertion_to else { return vec![None] };
        if to.value != "*" {
            return vec![named(&to.value)];
        }
        let paths = mapping.clause.with_alternatives().filter_map(|it| it.path.as_ref());
        let tokens: Vec<_> = paths.flat_map(|path| path::tokens(&path.value)).collect();
        let templates = tokens.windows(2).filter(|pair| pair[0].kind == path::Kind::TemplateOpen);
        let listed: Vec<_> = templates.map(|pair| named(pair[1].text)).collect();
        if listed.is_empty() { vec![None] } else { listed }
    }

    /// Whether a clause of the attribute is for `member`, a subtype or a supertype of it, or a select of it.
    fn covers(&self, attribute: AttrId, member: DeclId) -> bool {
        let lineage = self.model.lineage(attribute);
        if self.named_targets.contains(&(lineage, self.model.identity(member))) {
            return true;
        }

        let reaches =
            |to: DeclId| self.arm.admits(&Ty::Named(to), member) || self.arm.admits(&Ty::Named(member), to);
        let mut targets = self.targets.get(&lineage).into_iter().flatten();
        targets.any(|to| to.is_none_or(reaches))
    }

    fn entity(&mut self, entity: DeclId) {
        let model = self.model;
        if !self.entities.contains(&entity) {
            let (span, name) = (model.location(Target::Decl(entity)).span, model.decl_name(entity));
            return self.report(
                span,
                format!("`{name}` has no mapping"),
                vec![(Subject::Entity(entity), None)],
            );
        }
        for id in model
            .own_attributes(entity)
            .filter(|&it| matches!(model.attribute(it).kind, AttributeKind::Explicit))
        {
            let (span, name) = (model.location(Target::Attribute(id)).span, model.qualified_name(id));
            // What a schema of another module declares is mapped there, or its table is not at hand.
            let is_mapped =
                |it: AttrId| self.attributes.contains(&it) || model.home(it.entity) != self.arm.schema;
            if !model.redeclared_chain(id).any(is_mapped) {
                self.report(span, format!("`{name}` has no mapping"), vec![(Subject::Attribute(id), None)]);
            } else if model.redeclared(id).is_none() {
                let members = self.declared_members(&model.attribute_type(id));
                let lacking: Vec<DeclId> = members.into_iter().filter(|&it| !self.covers(id, it)).collect();
                if !lacking.is_empty() {
                    let message = format!(
                        "`{name}` has no mapping to {}",
                        listed(lacking.iter().map(|&it| model.decl_name(it)))
                    );
                    self.report(
                        span,
                        message,
                        lacking.iter().map(|&it| (Subject::Attribute(id), Some(it))).collect(),
                    );
                }
            }
        }
    }

    /// The entities in the selects that `ty` is made of. Those that an extension adds are reported there.
    fn declared_members(&self, ty: &Ty) -> Vec<DeclId> {
        let (model, Some(outermost)) = (self.model, ty.named()) else {
            return Vec::new();
        };
        let (mut found, mut done) = (vec![outermost], 0);
        let mut seen = FxHashSet::from_iter([outermost]);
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

    /// A new member needs a clause of some attribute that can now have it.
    fn extension(&mut self, select: DeclId, root: DeclId) {
        let model = self.model;
        let takes_it = |id: &AttrId| root_of(model, *id).is_some_and(|it| model.same(it, root));
        let mapped: Vec<AttrId> = self.attributes.iter().copied().filter(takes_it).collect();
        let names = model.decl(select).select().into_iter().flat_map(|it| &it.items);
        for (name, member) in names.zip(model.own_members(select)) {
            // The table mostly tells, and spares the pass over all attributes.
            let Some(member) = member.filter(|&it| !mapped.iter().any(|&id| self.covers(id, it))) else {
                continue;
            };
            let users = self.users.get_or_init(|| users_by_root(model, self.arm.schema));
            let Some(users @ &[first, ..]) = users.get(&model.identity(root)).map(Vec::as_slice) else {
                continue;
            };
            if !users.iter().any(|&it| self.covers(it, member)) {
                let message = format!(
                    "`{}` has no mapping to the new member `{}`",
                    model.qualified_name(first),
                    model.decl_name(member)
                );
                let span = model.locate(model.piece_of(select), name.span).span;
                self.report(span, message, vec![(Subject::Attribute(first), Some(member))]);
            }
        }
    }

    fn report(&mut self, span: Span, what: String, clauses: Vec<(Subject, Option<DeclId>)>) {
        let table = self.module.source.path.file_name().unwrap_or_default().to_string_lossy();
        let fixes =
            clauses.into_iter().map(|(subject, to)| Fix::Skeleton(self.module.file, subject, to)).collect();
        self.out.push(Diagnostic {
            fixes,
            ..Diagnostic::new(Code::MappingMissing, span, format!("{what} in `{table}`"))
        });
    }
}
