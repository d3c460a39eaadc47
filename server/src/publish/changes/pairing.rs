//! Which schemas and declarations of two editions are one another's.
//!
//! Schemas are paired by name, and declarations by their name within a schema. What is left over has *moved* if
//! another schema has gained its name, and was *renamed* if its schema has gained a declaration with the same text.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Kind;
use super::copies::{Copies, normal_text};
use super::normal::{self, Part, Words};
use crate::check::Analysis;
use crate::model::{DeclId, Level, Model, SchemaId};
use crate::syntax::Sym;

/// One schema in the two editions. At least one of them has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SchemaPair {
    pub old: Option<SchemaId>,
    pub new: Option<SchemaId>,
}

pub struct Pair<'a> {
    pub old_analysis: &'a Analysis,
    pub new_analysis: &'a Analysis,
    pub old: &'a Model,
    pub new: &'a Model,
    /// The user's own schemas.
    pub schemas: Vec<SchemaPair>,
    new_schemas: FxHashMap<SchemaId, SchemaId>,
    old_schemas: FxHashMap<SchemaId, SchemaId>,
    /// What each declaration that was renamed or moved is now, and the other way round.
    relocated_to: FxHashMap<DeclId, DeclId>,
    relocated_from: FxHashMap<DeclId, DeclId>,
    /// The old and the new names of those, which spare most words a lookup.
    relocated_names: FxHashSet<Sym>,
    /// The second copies in the new edition that are left out, although no other copy has their text.
    uncompared: Vec<SchemaId>,
}

/// Returns the declarations at the level of a schema. Of two with one name, only the first counts.
pub fn declarations(model: &Model, schema: Option<SchemaId>) -> impl Iterator<Item = DeclId> {
    let all = schema.into_iter().flat_map(|it| model.schema(it).decls());
    all.filter(|&it| model.own_declaration(model.home(it), model.decl(it).name.sym) == Some(it))
}

fn path(model: &Model, schema: SchemaId) -> &Path {
    &model.file(model.schema(schema).file).path
}

/// Groups the schemas by whether they are the user's own, and by name. A long form or a concatenated file beside its
/// short form is no part of an edition, even where it is read for an import.
fn by_name(model: &Model) -> BTreeMap<(bool, &str), Vec<SchemaId>> {
    let mut named: BTreeMap<_, Vec<SchemaId>> = BTreeMap::new();
    for schema in model.schemas() {
        let Some(name) = model.schema(schema).name else { continue };
        let file = model.schema(schema).file;
        let is_own = model.snapshot[file].origin.is_own() && !model.snapshot.is_generated(file);
        named.entry((is_own, name.as_str())).or_default().push(schema);
    }
    named
}

/// The copies of one schema in one edition.
struct Side<'a> {
    model: &'a Model,
    copies: &'a Copies,
    all: &'a [SchemaId],
}

impl Side<'_> {
    fn counted(&self) -> impl Iterator<Item = SchemaId> {
        self.all.iter().copied().filter(|&it| !self.copies.is_second(it))
    }

    fn has_text(&self, text: &[String]) -> bool {
        self.all.iter().any(|&it| normal_text(self.model, it) == text)
    }

    /// Tells whether a copy without a counterpart in the `other` edition was added or removed. It was not if it
    /// only repeats a schema that both editions have.
    fn is_change(&self, copy: SchemaId, other: &Side) -> bool {
        if self.copies.is_second(copy) {
            return false;
        }
        other.all.is_empty()
            || (self.copies.is_certain(copy) && !other.has_text(&normal_text(self.model, copy)))
    }
}

/// Counts the components that two paths end with in common.
fn shared_ending(a: &Path, b: &Path) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

/// Pairs the copies of one schema, first those whose paths end most alike.
fn pair_copies(old: &Side, new: &Side) -> Vec<(SchemaId, SchemaId)> {
    let mut candidates = Vec::new();
    for before in old.counted() {
        candidates.extend(new.counted().map(|after| (before, after)));
    }
    candidates.sort_by_cached_key(|&(before, after)| {
        Reverse(shared_ending(path(old.model, before), path(new.model, after)))
    });

    let mut pairs: Vec<(SchemaId, SchemaId)> = Vec::new();
    for (before, after) in candidates {
        if !pairs.iter().any(|it| it.0 == before || it.1 == after) {
            pairs.push((before, after));
        }
    }
    pairs
}

impl<'a> Pair<'a> {
    pub fn new(old_analysis: &'a Analysis, new_analysis: &'a Analysis) -> Pair<'a> {
        let mut pair = Pair {
            old_analysis,
            new_analysis,
            old: &old_analysis.model,
            new: &new_analysis.model,
            schemas: Vec::new(),
            new_schemas: FxHashMap::default(),
            old_schemas: FxHashMap::default(),
            relocated_to: FxHashMap::default(),
            relocated_from: FxHashMap::default(),
            relocated_names: FxHashSet::default(),
            uncompared: Vec::new(),
        };
        pair.pair_schemas();
        pair.pair_relocated_declarations();
        pair
    }

    fn pair_schemas(&mut self) {
        let old_copies = Copies::new(self.old);
        let new_copies = Copies::new(self.new);
        let befores = by_name(self.old);
        let afters = by_name(self.new);

        let keys: BTreeSet<_> = befores.keys().chain(afters.keys()).collect();
        for key @ &(is_own, _) in keys {
            let before =
                Side { model: self.old, copies: &old_copies, all: befores.get(key).map_or(&[], |it| it) };
            let after =
                Side { model: self.new, copies: &new_copies, all: afters.get(key).map_or(&[], |it| it) };
            let pairs = pair_copies(&before, &after);
            self.new_schemas.extend(pairs.iter().copied());
            if is_own {
                self.add_own_schemas(&before, &after, &pairs);
            }
        }

        // A lone schema that is gone and a lone one that is new are one schema under two names.
        self.schemas.sort_by_key(|ids| ids.old.is_none());
        if let [SchemaPair { old: Some(before), new: None }, SchemaPair { old: None, new: Some(after) }] =
            self.schemas[..]
        {
            self.schemas = vec![SchemaPair { old: Some(before), new: Some(after) }];
            self.new_schemas.insert(before, after);
        }
        self.old_schemas = self.new_schemas.iter().map(|(&before, &after)| (after, before)).collect();
    }

    fn add_own_schemas(&mut self, old: &Side, new: &Side, pairs: &[(SchemaId, SchemaId)]) {
        self.schemas
            .extend(pairs.iter().map(|&(before, after)| SchemaPair { old: Some(before), new: Some(after) }));

        for &before in old.all {
            let is_paired = pairs.iter().any(|it| it.0 == before);
            if !is_paired && old.is_change(before, new) {
                self.schemas.push(SchemaPair { old: Some(before), new: None });
            }
        }

        for &after in new.all {
            if pairs.iter().any(|it| it.1 == after) {
                continue;
            }
            if new.is_change(after, old) {
                self.schemas.push(SchemaPair { old: None, new: Some(after) });
                continue;
            }
            let text = normal_text(new.model, after);
            let repeats_a_pair = pairs.iter().any(|it| normal_text(new.model, it.1) == text);
            if !repeats_a_pair && !old.has_text(&text) {
                self.uncompared.push(after);
            }
        }
    }

    fn pair_relocated_declarations(&mut self) {
        let old = self.old;
        let new = self.new;

        let moved = self.unique_matches(|decl| moving_key(old, decl), |decl| moving_key(new, decl));
        self.add_relocated(moved);

        // Where only a part of a library is compared, a declaration may have moved to a schema outside that part.
        let mut imported = Vec::new();
        for before in self.unpaired_old() {
            let schema = self.new_schema(old.home(before));
            let after = schema.and_then(|schema| new.visible(schema, old.decl(before).name.sym));
            if let Some(after) = after
                && moving_key(new, after) == moving_key(old, before)
            {
                imported.push((before, after));
            }
        }
        self.add_relocated(imported);

        let renamed = self.unique_matches(
            |decl| (self.new_schema(old.home(decl)), nameless(old, decl)),
            |decl| (Some(new.home(decl)), nameless(new, decl)),
        );
        self.add_relocated(renamed);
    }

    fn unpaired_old(&self) -> Vec<DeclId> {
        let all = self.schemas.iter().flat_map(|ids| declarations(self.old, ids.old));
        all.filter(|&decl| self.successor(decl).is_none()).collect()
    }

    fn unpaired_new(&self) -> Vec<DeclId> {
        let all = self.schemas.iter().flat_map(|ids| declarations(self.new, ids.new));
        all.filter(|&decl| self.predecessor(decl).is_none()).collect()
    }

    /// Pairs the unpaired declarations that are alone, on both sides, in having one key.
    fn unique_matches<K: Hash + Eq>(
        &self,
        old_key: impl Fn(DeclId) -> K,
        new_key: impl Fn(DeclId) -> K,
    ) -> Vec<(DeclId, DeclId)> {
        let gone = self.unpaired_old();
        let fresh = self.unpaired_new();
        if gone.is_empty() || fresh.is_empty() {
            return Vec::new();
        }

        let mut groups: FxHashMap<K, (Vec<DeclId>, Vec<DeclId>)> = FxHashMap::default();
        for decl in gone {
            groups.entry(old_key(decl)).or_default().0.push(decl);
        }
        for decl in fresh {
            groups.entry(new_key(decl)).or_default().1.push(decl);
        }

        let mut matches = Vec::new();
        for (befores, afters) in groups.values() {
            if let (&[before], &[after]) = (&befores[..], &afters[..]) {
                matches.push((before, after));
            }
        }
        matches
    }

    fn add_relocated(&mut self, pairs: Vec<(DeclId, DeclId)>) {
        for (before, after) in pairs {
            self.relocated_to.insert(before, after);
            self.relocated_from.insert(after, before);
            self.relocated_names.extend([self.old.decl(before).name.sym, self.new.decl(after).name.sym]);
        }
    }

    pub fn new_schema(&self, before: SchemaId) -> Option<SchemaId> {
        self.new_schemas.get(&before).copied()
    }

    pub fn old_schema(&self, after: SchemaId) -> Option<SchemaId> {
        self.old_schemas.get(&after).copied()
    }

    /// Returns the schema in the new edition, or in the old one if it is gone.
    pub fn latest(&self, ids: SchemaPair) -> (&'a Model, SchemaId) {
        match ids.new {
            Some(schema) => (self.new, schema),
            None => (self.old, ids.old.expect("one of the editions has the schema")),
        }
    }

    /// Returns what an old declaration has become.
    pub fn successor(&self, before: DeclId) -> Option<DeclId> {
        let schema = self.new_schema(self.old.home(before));
        let namesake =
            schema.and_then(|schema| self.new.own_declaration(schema, self.old.decl(before).name.sym));
        namesake.filter(|&it| Kind::of(self.new, it) == Kind::of(self.old, before)).or(self.relocated(before))
    }

    /// Returns what a new declaration was before.
    pub fn predecessor(&self, after: DeclId) -> Option<DeclId> {
        let schema = self.old_schema(self.new.home(after));
        let namesake =
            schema.and_then(|schema| self.old.own_declaration(schema, self.new.decl(after).name.sym));
        namesake
            .filter(|&it| Kind::of(self.old, it) == Kind::of(self.new, after))
            .or(self.relocated_from.get(&after).copied())
    }

    /// Returns what an old declaration is now, if it was renamed or moved.
    pub fn relocated(&self, before: DeclId) -> Option<DeclId> {
        self.relocated_to.get(&before).copied()
    }

    /// Returns the declaration that `name` meant in an old schema, if that was renamed or moved.
    pub fn relocated_named(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        if !self.relocated_names.contains(&name) {
            return None;
        }
        self.old.reachable(schema, name).filter(|before| self.relocated_to.contains_key(before))
    }

    /// Returns the name that an old schema must now use for what it called `name`.
    pub fn new_name(&self, schema: SchemaId, name: Sym) -> Sym {
        match self.relocated_named(schema, name) {
            Some(before) => self.new.decl(self.relocated_to[&before]).name.sym,
            None => name,
        }
    }

    /// Returns whether two parts say the same, or would if the old one had followed the renames and moves.
    pub fn same_words(&self, before: Part, after: Part) -> bool {
        before.text(self.old) == after.text(self.new) || self.old_words(before) == self.new_words(after)
    }

    /// Returns the normal form of an old part, with the names of the new edition.
    pub fn old_words(&self, part: Part) -> Words {
        let schema = self.old.home(part.decl);
        let mut words = normal::words(self.old, part);
        for word in &mut words {
            if word.starts_with('\'') {
                *word = self.old_string(schema, word);
            } else if !self.relocated_names.is_empty() {
                *word = self.new_name(schema, Sym::new(word)).as_str().to_owned();
            }
        }
        words
    }

    /// Returns the normal form of a new part, to be compared with [`Pair::old_words`].
    pub fn new_words(&self, part: Part) -> Words {
        let mut words = normal::words(self.new, part);
        for word in &mut words {
            if let Some(name) = QualifiedName::parse(word)
                && self.relocated_names.contains(&name.item)
                && let Some(after) = self.new.reachable(self.new.home(part.decl), name.item)
                && self.relocated_from.contains_key(&after)
            {
                *word = name.without_schema(name.item);
            }
        }
        words
    }

    /// After a move, a string may name the item by its old or by its new schema. So the schema is left out.
    fn old_string(&self, schema: SchemaId, literal: &str) -> String {
        let Some(name) = QualifiedName::parse(literal) else { return literal.to_owned() };
        if self.relocated_named(schema, name.item).is_some() {
            return name.without_schema(self.new_name(schema, name.item));
        }

        let own_name = self.old.schema_name(schema);
        match self.new_schema(schema).map(|after| self.new.schema_name(after)) {
            Some(renamed)
                if name.schema.eq_ignore_ascii_case(own_name) && !renamed.eq_ignore_ascii_case(own_name) =>
            {
                literal.replacen(name.schema, &renamed.to_ascii_uppercase(), 1)
            }
            _ => literal.to_owned(),
        }
    }

    /// Returns what makes the pairing doubtful.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for &copy in &self.uncompared {
            warnings.push(format!(
                "{} has a second copy of `{}` with a different text, which is not compared",
                path(self.new, copy).display(),
                self.new.schema_name(copy)
            ));
        }

        for ids in &self.schemas {
            for (model, schema, side) in [(self.old, ids.old, "old"), (self.new, ids.new, "new")] {
                if let Some(schema) = schema.filter(|&it| model.has_syntax_error(it)) {
                    let name = model.schema_name(schema);
                    warnings.push(format!(
                        "the {side} `{name}` has a syntax error, so its list of changes may be wrong"
                    ));
                }
            }
        }
        warnings
    }
}

/// A string literal of the form `'SCHEMA.ITEM'` or `'SCHEMA.ITEM.ATTRIBUTE'`.
struct QualifiedName<'a> {
    schema: &'a str,
    item: Sym,
    rest: &'a str,
}

impl QualifiedName<'_> {
    fn parse(literal: &str) -> Option<QualifiedName<'_>> {
        let content = literal.strip_prefix('\'')?.strip_suffix('\'')?;
        let (schema, tail) = content.split_once('.')?;
        let (item, rest) = tail.split_at(tail.find('.').unwrap_or(tail.len()));
        Some(QualifiedName { schema, item: Sym::new(item), rest })
    }

    fn without_schema(&self, item: Sym) -> String {
        format!("'.{}{}'", item.as_str(), self.rest).to_ascii_uppercase()
    }
}

/// Returns what a declaration keeps when it moves. Nothing moves between an ARM and a schema of another kind.
fn moving_key(model: &Model, decl: DeclId) -> (Kind, bool, Sym) {
    let is_of_arm = model.level(model.home(decl)) == Some(Level::Arm);
    (Kind::of(model, decl), is_of_arm, model.decl(decl).name.sym)
}

/// Returns a declaration's words without its own name, also where that stands in a string.
fn nameless(model: &Model, decl: DeclId) -> Words {
    let own = model.decl(decl).name.sym.as_str();
    let is_own_name = |part: &str| part.trim_end_matches(['.', '\'']).eq_ignore_ascii_case(own);

    let mut words = normal::words(model, Part::whole(model, decl));
    for word in &mut words {
        *word = word.split_inclusive(['.', '\'']).filter(|part| !is_own_name(part)).collect();
    }
    words
}
