//! Puts each finding with the change of the text that has caused it.
//!
//! A finding names the declarations that may be its cause. If one of those has changed, that change gets it. Else the
//! cause came or went with an import, and the change of that import gets it. If nothing explains a finding, as when
//! the editions use different libraries, it gets an *affected* entry of its own. So no finding is ever dropped.

use rustc_hash::FxHashMap;

use super::importers::Broken;
use super::reason::{Reason, Verdict};
use super::root::{Cause, RootFinding};
use super::{Finding, JudgedChange};
use crate::model::{DeclId, Model, Target};
use crate::publish::changes::{Action, Change, Edition, Kind, Pair, SchemaPair, Subject};
use crate::syntax::Sym;

pub struct Blame<'a> {
    pair: &'a Pair<'a>,
    changes: Vec<JudgedChange>,
    /// The schema of each change.
    schemas: Vec<SchemaPair>,
    /// These maps lead to positions in `changes`.
    by_cause: FxHashMap<Cause, usize>,
    imports: Vec<usize>,
    affected: FxHashMap<(SchemaPair, String), usize>,
    /// Where each change has a reason among its findings.
    findings: FxHashMap<(usize, Reason), usize>,
}

impl<'a> Blame<'a> {
    pub fn new(pair: &'a Pair<'a>, editions: &[Edition]) -> Blame<'a> {
        let mut blame = Blame {
            pair,
            changes: Vec::new(),
            schemas: Vec::new(),
            by_cause: FxHashMap::default(),
            imports: Vec::new(),
            affected: FxHashMap::default(),
            findings: FxHashMap::default(),
        };
        for edition in editions {
            for change in &edition.changes {
                blame.add_change(edition.ids, change.clone());
            }
        }
        blame
    }

    fn add_change(&mut self, ids: SchemaPair, change: Change) -> usize {
        let position = self.changes.len();
        match (&change.subject, change.action) {
            // What a rename or a move breaks stands with the old name.
            (&Subject::Declaration { old, .. }, Action::Removed) => {
                self.by_cause.extend(old.map(|it| (Cause::Old(it), position)))
            }
            (&Subject::Declaration { old, new }, _) => {
                self.by_cause.extend(new.map(|it| (Cause::New(it), position)));
                if let Some(old) = old {
                    self.by_cause.entry(Cause::Old(old)).or_insert(position);
                }
            }
            (Subject::Import { .. }, _) => self.imports.push(position),
            _ => {}
        }

        let (model, schema) = self.pair.latest(ids);
        self.changes.push(JudgedChange {
            schema: model.schema_name(schema).to_owned(),
            change,
            findings: Vec::new(),
        });
        self.schemas.push(ids);
        position
    }

    /// Returns each change of the texts with its position and its schema.
    pub fn changes(&self) -> impl Iterator<Item = (usize, SchemaPair, &JudgedChange)> {
        self.changes.iter().enumerate().map(|(position, judged)| (position, self.schemas[position], judged))
    }

    pub fn add_to_change(&mut self, position: usize, reason: Reason, root: &str) -> &mut Finding {
        let findings = &mut self.changes[position].findings;
        let place = *self.findings.entry((position, reason.clone())).or_insert(findings.len());
        if place == findings.len() {
            findings.push(Finding { reason, roots: Vec::new(), heirs: Vec::new(), is_accepted: false });
        }

        let finding = &mut findings[place];
        if finding.roots.last().is_none_or(|last| last != root) {
            finding.roots.push(root.to_owned());
        }
        finding
    }

    /// Adds a finding about a whole schema or table.
    pub fn add_to_schema(&mut self, ids: SchemaPair, kind: Kind, reason: Reason) {
        let (model, schema) = self.pair.latest(ids);
        let name = model.schema_name(schema);
        let position = self.affected(ids, kind, name);
        self.add_to_change(position, reason, name);
    }

    pub fn add_root_finding(&mut self, root: SchemaPair, found: RootFinding) {
        let by_text = found.causes.iter().find_map(|cause| self.by_cause.get(cause).copied());
        let by_import = || found.causes.iter().find_map(|&cause| self.import_that_brought(root, cause));
        let position = match by_text.or_else(by_import) {
            Some(position) => position,
            None => self.affected_declaration(root, found.causes.first().copied()),
        };

        let (model, schema) = self.pair.latest(root);
        let finding = self.add_to_change(position, found.reason, model.schema_name(schema));
        finding.heirs.extend(found.heir);
    }

    /// Returns the changed import that leads from the root to a declaration. One that lists its name goes first, then
    /// one of the root itself.
    fn import_that_brought(&self, root: SchemaPair, cause: Cause) -> Option<usize> {
        let (model, schema, decl, action) = match cause {
            Cause::Old(decl) => (self.pair.old, root.old?, decl, Action::Removed),
            Cause::New(decl) => (self.pair.new, root.new?, decl, Action::Added),
        };

        let mut best = None;
        for &position in &self.imports {
            let change = &self.changes[position].change;
            let Subject::Import { import, item } = change.subject else { continue };
            if change.action != action {
                continue;
            }

            let importer = model.import(import).importer;
            let leads_there = model.import(import).target.is_some_and(|target| model.reaches(target, decl));
            if leads_there && model.closure_contains(schema, importer) {
                let lists_it = item.is_some_and(|name| model.visible(importer, name) == Some(decl));
                let rank = (!lists_it, importer != schema, item.is_some(), position);
                best = Some(best.map_or(rank, |best: (bool, bool, bool, usize)| best.min(rank)));
            }
        }
        best.map(|(.., position)| position)
    }

    fn affected_declaration(&mut self, root: SchemaPair, cause: Option<Cause>) -> usize {
        let (model, decl) = match cause {
            Some(Cause::Old(decl)) => (self.pair.old, decl),
            Some(Cause::New(decl)) => (self.pair.new, decl),
            None => {
                let (model, schema) = self.pair.latest(root);
                return self.affected(root, Kind::Schema, model.schema_name(schema));
            }
        };
        self.affected(root, Kind::of(model, decl), model.decl_name(decl))
    }

    fn affected(&mut self, ids: SchemaPair, kind: Kind, name: &str) -> usize {
        let key = (ids, format!("{} {name}", kind.name()));
        if let Some(&position) = self.affected.get(&key) {
            return position;
        }

        let change = Change {
            action: Action::Affected,
            kind,
            name: name.to_owned(),
            item: None,
            details: Vec::new(),
            place: ids.new.map(|schema| self.pair.new.location(Target::Schema(schema))),
            subject: Subject::Schema,
        };
        let position = self.add_change(ids, change);
        self.affected.insert(key, position);
        position
    }

    /// The change to blame for an error is one that the broken file reaches, and that has a name at the error's place.
    pub fn add_broken(&mut self, broken: Broken) {
        let model = self.pair.new;
        let victim = *broken.schemas.last().expect("a broken file has a schema");

        let mut best = None;
        for (position, ids, judged) in self.changes() {
            let is_reached = ids
                .new
                .is_none_or(|changed| broken.schemas.iter().any(|&it| model.closure_contains(it, changed)));
            if is_reached
                && judged.change.action != Action::Affected
                && (broken.is_table || judged.change.kind != Kind::Mapping)
            {
                best = best
                    .into_iter()
                    .chain(self.suspicion(&broken, judged).map(|rank| (rank, position)))
                    .min();
            }
        }

        let position = match best {
            Some((_, position)) => position,
            None => {
                let ids = SchemaPair { old: self.pair.old_schema(victim), new: Some(victim) };
                let kind = if broken.is_table { Kind::Mapping } else { Kind::Schema };
                self.affected(ids, kind, model.schema_name(victim))
            }
        };
        self.add_to_change(position, broken.reason, "");
    }

    /// Returns how early among the names at an error a change has one. A change that has none is still a suspect, and
    /// the last one, if it is not compatible: a lost import takes names with it that it does not have itself.
    fn suspicion(&self, broken: &Broken, judged: &JudgedChange) -> Option<(usize, bool)> {
        let is_harmless = judged.verdict() == Verdict::Compatible;
        let own_names = self.names_of(&judged.change);
        match broken.names.iter().position(|name| own_names.contains(name)) {
            Some(position) => Some((position, is_harmless)),
            None if is_harmless => None,
            None => Some((usize::MAX, false)),
        }
    }

    /// Returns the name of a change, and those of the members that only one edition has.
    fn names_of(&self, change: &Change) -> Vec<Sym> {
        let mut names = vec![Sym::new(&change.name)];
        match change.subject {
            Subject::Import { item, .. } => names.extend(item),
            Subject::Declaration { old, new } => {
                let old_members = member_names(self.pair.old, old);
                let new_members = member_names(self.pair.new, new);
                names.extend(old_members.iter().filter(|name| !new_members.contains(name)));
                names.extend(new_members.iter().filter(|name| !old_members.contains(name)));
            }
            _ => {}
        }
        names
    }

    pub fn finish(mut self) -> Vec<JudgedChange> {
        for finding in self.changes.iter_mut().flat_map(|judged| &mut judged.findings) {
            finding.roots.retain(|root| !root.is_empty());
            finding.heirs.sort();
            finding.heirs.dedup();
        }
        self.changes.sort_by_cached_key(|judged| judged.schema.to_ascii_lowercase());
        self.changes
    }
}

fn member_names(model: &Model, decl: Option<DeclId>) -> Vec<Sym> {
    let Some(decl) = decl.map(|it| model.decl(it)) else { return Vec::new() };
    let attributes = decl.attributes().iter().map(|attribute| attribute.name.sym);
    let items = decl.constructed().into_iter().flat_map(|list| &list.items).map(|name| name.sym);
    attributes.chain(items).collect()
}
