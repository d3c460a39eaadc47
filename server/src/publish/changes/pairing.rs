//! Which schemas and declarations of two editions are one another's.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::copies::{Copies, normal_text};
use super::normal::{self, Words};
use crate::model::{DeclId, Level, Model, SchemaId};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Span, Sym};

pub struct Pair<'a> {
    pub old: &'a Model,
    pub new: &'a Model,
    /// The user's own, each old one with its new one.
    pub schemas: Vec<(Option<SchemaId>, Option<SchemaId>)>,
    forward: FxHashMap<SchemaId, SchemaId>,
    backward: FxHashMap<SchemaId, SchemaId>,
    /// Each declaration that was renamed or moved, and what it is now.
    pub shifted: Vec<(DeclId, DeclId)>,
    /// The second copies in the new edition that are left out, although no other copy has their text.
    uncompared: Vec<SchemaId>,
}

pub fn kind(model: &Model, decl: DeclId) -> &'static str {
    match model.decl(decl).kind {
        DeclKind::Constant { .. } => "CONSTANT",
        DeclKind::Type(_) => "TYPE",
        DeclKind::Entity(_) => "ENTITY",
        DeclKind::SubtypeConstraint(_) => "SUBTYPE_CONSTRAINT",
        DeclKind::Function(_) => "FUNCTION",
        DeclKind::Procedure(_) => "PROCEDURE",
        DeclKind::Rule(_) => "RULE",
    }
}

pub fn declarations(model: &Model, schema: Option<SchemaId>) -> impl Iterator<Item = DeclId> {
    let all = schema.into_iter().flat_map(|it| model.schema(it).decls());
    all.filter(|&it| model.own_named(model.home(it), model.decl(it).name.sym) == Some(it))
}

fn path(model: &Model, schema: SchemaId) -> &Path {
    &model.file(model.schema(schema).file).path
}

/// By whether they are the user's own, and by name.
fn by_name(model: &Model) -> BTreeMap<(bool, &str), Vec<SchemaId>> {
    let mut named: BTreeMap<_, Vec<SchemaId>> = BTreeMap::new();
    for (id, name) in model.schemas().filter_map(|it| Some((it, model.schema(it).name?))) {
        named
            .entry((model.snapshot[model.schema(id).file].origin.is_own(), name.as_str()))
            .or_default()
            .push(id);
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
    pub fn new(old: &'a Model, new: &'a Model) -> Pair<'a> {
        let mut pair = Pair {
            old,
            new,
            schemas: Vec::new(),
            forward: FxHashMap::default(),
            backward: FxHashMap::default(),
            shifted: Vec::new(),
            uncompared: Vec::new(),
        };

        let old_copies = Copies::new(old);
        let new_copies = Copies::new(new);
        let befores = by_name(old);
        let afters = by_name(new);
        let keys: BTreeSet<_> = befores.keys().chain(afters.keys()).collect();
        for key @ &(is_own, _) in keys {
            let before = Side { model: old, copies: &old_copies, all: befores.get(key).map_or(&[], |it| it) };
            let after = Side { model: new, copies: &new_copies, all: afters.get(key).map_or(&[], |it| it) };
            let pairs = pair_copies(&before, &after);
            pair.forward.extend(pairs.iter().copied());
            if is_own {
                pair.add_own_schemas(&before, &after, &pairs);
            }
        }

        // A lone schema that is gone and a lone one that is new are one schema under two names.
        pair.schemas.sort_by_key(|it| it.0.is_none());
        if let [(Some(before), None), (None, Some(after))] = pair.schemas[..] {
            pair.schemas = vec![(Some(before), Some(after))];
            pair.forward.insert(before, after);
        }
        pair.backward = pair.forward.iter().map(|(&before, &after)| (after, before)).collect();
        pair.find_shifted();
        pair
    }

    fn add_own_schemas(&mut self, old: &Side, new: &Side, pairs: &[(SchemaId, SchemaId)]) {
        self.schemas.extend(pairs.iter().map(|&(before, after)| (Some(before), Some(after))));

        for &before in old.all {
            let is_paired = pairs.iter().any(|it| it.0 == before);
            if !is_paired && old.is_change(before, new) {
                self.schemas.push((Some(before), None));
            }
        }

        for &after in new.all {
            if pairs.iter().any(|it| it.1 == after) {
                continue;
            }
            if new.is_change(after, old) {
                self.schemas.push((None, Some(after)));
                continue;
            }
            let text = normal_text(new.model, after);
            let repeats_a_pair = pairs.iter().any(|it| normal_text(new.model, it.1) == text);
            if !repeats_a_pair && !old.has_text(&text) {
                self.uncompared.push(after);
            }
        }
    }

    fn find_shifted(&mut self) {
        let (old, new) = (self.old, self.new);
        let mut gone: Vec<DeclId> = self
            .schemas
            .iter()
            .flat_map(|it| declarations(old, it.0))
            .filter(|&it| self.successor(it).is_none())
            .collect();
        let mut fresh: Vec<DeclId> = self
            .schemas
            .iter()
            .flat_map(|it| declarations(new, it.1))
            .filter(|&it| self.predecessor(it).is_none())
            .collect();
        let is_arm = |model: &Model, decl: DeclId| model.level(model.home(decl)) == Some(Level::Arm);
        let name = |model: &Model, decl: DeclId| {
            (kind(model, decl), is_arm(model, decl), model.decl(decl).name.sym.as_str())
        };
        self.shifted = matched(&mut gone, &mut fresh, |it| name(old, it), |it| name(new, it));
        let renamed = matched(
            &mut gone,
            &mut fresh,
            |it| (self.forward.get(&old.home(it)).copied(), nameless(old, it)),
            |it| (Some(new.home(it)), nameless(new, it)),
        );
        self.shifted.extend(renamed);
    }

    pub fn new_schema(&self, before: SchemaId) -> Option<SchemaId> {
        self.forward.get(&before).copied()
    }

    pub fn old_schema(&self, after: SchemaId) -> Option<SchemaId> {
        self.backward.get(&after).copied()
    }

    pub fn successor(&self, before: DeclId) -> Option<DeclId> {
        let same = self
            .new_schema(self.old.home(before))
            .and_then(|it| self.new.own_named(it, self.old.decl(before).name.sym));
        same.filter(|&it| kind(self.new, it) == kind(self.old, before))
            .or_else(|| self.shifted.iter().find(|it| it.0 == before).map(|it| it.1))
    }

    pub fn predecessor(&self, after: DeclId) -> Option<DeclId> {
        let same = self
            .old_schema(self.new.home(after))
            .and_then(|it| self.old.own_named(it, self.new.decl(after).name.sym));
        same.filter(|&it| kind(self.old, it) == kind(self.new, after))
            .or_else(|| self.shifted.iter().find(|it| it.1 == after).map(|it| it.0))
    }

    /// The name that an old declaration now has for what it called `name`.
    pub fn new_name(&self, context: DeclId, name: Sym) -> Sym {
        let mut renamed = self.shifted.iter().filter(|it| self.old.decl(it.0).name.sym == name);
        renamed
            .find(|it| self.old.reachable(self.old.home(context), name) == Some(it.0))
            .map_or(name, |it| self.new.decl(it.1).name.sym)
    }

    /// Whether two parts say the same, or would if the old one had followed the renames and moves.
    pub fn same(&self, before: (DeclId, Span), after: (DeclId, Span)) -> bool {
        let (old, new) =
            (normal::words(self.old, before.0, before.1), normal::words(self.new, after.0, after.1));
        old.len() == new.len()
            && old.iter().zip(&new).all(|(old, new)| old == new || self.followed(before.0, old) == *new)
    }

    fn followed(&self, context: DeclId, word: &str) -> String {
        let Some(content) = word.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) else {
            return self.new_name(context, Sym::new(word)).as_str().to_owned();
        };
        let mut parts: Vec<&str> = content.split('.').collect();
        let own = self.old.home(context);
        let named = parts.get(1).and_then(|&it| self.old.reachable(own, Sym::new(it)));
        match self.shifted.iter().find(|it| Some(it.0) == named) {
            Some(&(before, after)) => {
                if self.old.schema_name(self.old.home(before)).eq_ignore_ascii_case(parts[0]) {
                    parts[0] = self.new.schema_name(self.new.home(after));
                }
                parts[1] = self.new.decl_name(after);
            }
            None => {
                match self.new_schema(own).filter(|&it| self.new.schema(it).name != self.old.schema(own).name)
                {
                    Some(renamed) if self.old.schema_name(own).eq_ignore_ascii_case(parts[0]) => {
                        parts[0] = self.new.schema_name(renamed)
                    }
                    _ => return word.to_owned(),
                }
            }
        }
        format!("'{}'", parts.join(".").to_ascii_uppercase())
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for &copy in &self.uncompared {
            warnings.push(format!(
                "{} has a second copy of `{}` with a different text, which is not compared",
                path(self.new, copy).display(),
                self.new.schema_name(copy)
            ));
        }
        for &(before, after) in &self.schemas {
            if let Some((before, after)) =
                before.zip(after).filter(|&(a, b)| self.old.schema(a).name != self.new.schema(b).name)
            {
                warnings.push(format!(
                    "`{}` is taken for the new edition of `{}`",
                    self.new.schema_name(after),
                    self.old.schema_name(before)
                ));
            }
            for (model, schema, side) in [(self.old, before, "old"), (self.new, after, "new")] {
                let broken = schema
                    .filter(|&it| model.schema(it).pieces().any(|it| !model.piece(it).errors.is_empty()));
                warnings.extend(broken.map(|it| {
                    format!(
                        "the {side} `{}` has a syntax error, which may hide a change or feign one",
                        model.schema_name(it)
                    )
                }));
            }
        }
        warnings
    }
}

/// Its words, with a blank for its own name.
fn nameless(model: &Model, id: DeclId) -> Words {
    let (own, mut words) = (model.decl(id).name.sym.as_str(), normal::words(model, id, model.decl(id).span));
    for word in &mut words {
        *word = word
            .split_inclusive(['.', '\''])
            .filter(|it| !it.trim_end_matches(['.', '\'']).eq_ignore_ascii_case(own))
            .collect();
    }
    words
}

/// Takes out the pairs that are alone in having one key.
fn matched<K: Ord>(
    gone: &mut Vec<DeclId>,
    fresh: &mut Vec<DeclId>,
    old_key: impl Fn(DeclId) -> K,
    new_key: impl Fn(DeclId) -> K,
) -> Vec<(DeclId, DeclId)> {
    if gone.is_empty() || fresh.is_empty() {
        return Vec::new();
    }
    let mut groups: BTreeMap<K, [Vec<DeclId>; 2]> = BTreeMap::new();
    for (key, side, decl) in
        gone.iter().map(|&it| (old_key(it), 0, it)).chain(fresh.iter().map(|&it| (new_key(it), 1, it)))
    {
        groups.entry(key).or_default()[side].push(decl);
    }
    let pairs: Vec<(DeclId, DeclId)> = groups
        .values()
        .filter(|it| it.iter().all(|side| side.len() == 1))
        .map(|it| (it[0][0], it[1][0]))
        .collect();
    gone.retain(|&decl| pairs.iter().all(|it| it.0 != decl));
    fresh.retain(|&decl| pairs.iter().all(|it| it.1 != decl));
    pairs
}
