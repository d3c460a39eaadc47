//! Selects and enumerations with their extensions folded in, and those of them that a long form does without.

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use crate::model::{DeclId, Identity, Model, Target, add};
use crate::publish::Entry;

pub struct Selects {
    /// For each select and enumeration that was taken: those whose lists make it up, and were taken too.
    families: FxHashMap<DeclId, Vec<DeclId>>,
    /// For each select, the members of those lists that are there.
    members: FxHashMap<DeclId, Vec<DeclId>>,
    dropped: FxHashSet<Identity>,
    /// Each without a member or an item, and a declaration that needs it.
    empty: Vec<(DeclId, DeclId)>,
    /// For each select that stays, the first declaration that has it as a type or a member, or in a string.
    users: FxHashMap<DeclId, DeclId>,
}

impl Selects {
    pub fn new(selection: &Selection) -> Selects {
        let model = selection.model;
        let family = |ty: DeclId| {
            let mut family = Vec::new();
            add(
                &mut family,
                model.family(selection.root, ty).into_iter().filter_map(|it| Some(selection.get(it)?.0)),
            );
            (ty, family)
        };
        let families: FxHashMap<DeclId, Vec<DeclId>> =
            selection.decls().filter(|&it| model.decl(it).constructed().is_some()).map(family).collect();
        let listed = |(&ty, family): (&DeclId, &Vec<DeclId>)| {
            let mut members = Vec::new();
            for &part in family {
                add(&mut members, selection.among(part, &model.decl(part).select()?.items));
            }
            Some((ty, members))
        };
        let members = families.iter().filter_map(listed).collect();
        let mut selects = Selects {
            families,
            members,
            dropped: FxHashSet::default(),
            empty: Vec::new(),
            users: FxHashMap::default(),
        };
        let empty = selects.strike_empty(selection);
        selects.drop_unused(selection, &empty);
        selects
    }

    /// Gives those that are left with nothing. An extension is written as its base, and so has what that has.
    fn strike_empty(&mut self, selection: &Selection) -> FxHashSet<DeclId> {
        let model = selection.model;
        let mut empty: FxHashSet<DeclId> = self.families.keys().copied().collect();
        loop {
            let has_content = |ty: &DeclId| {
                let root = selection.get(model.root(*ty)).map_or(*ty, |it| it.0);
                match self.members.get(&root) {
                    Some(members) => members.iter().any(|it| !empty.contains(it)),
                    None => self
                        .family(root)
                        .iter()
                        .any(|&it| model.decl(it).enumeration().is_some_and(|it| !it.items.is_empty())),
                }
            };
            let filled: FxHashSet<DeclId> = empty.iter().copied().filter(has_content).collect();
            if filled.is_empty() {
                break;
            }
            empty.retain(|it| !filled.contains(it));
        }
        for members in self.members.values_mut() {
            members.retain(|it| !empty.contains(it));
        }
        empty
    }

    fn drop_unused(&mut self, selection: &Selection, empty: &FxHashSet<DeclId>) {
        let model = selection.model;
        let may_go = |it: &DeclId| model.decl(*it).select().is_some() || empty.contains(it);
        let (mut staying, mut done): (Vec<DeclId>, _) =
            (selection.decls().filter(|it| !may_go(it)).collect(), 0);
        while let Some(&user) = staying.get(done) {
            done += 1;
            let (decl, resolved) = (model.decl(user), selection.resolved(user));
            let is_listed = |span| decl.select().is_some_and(|it| it.items.iter().any(|it| it.span == span));
            let named = resolved
                .references(decl.span)
                .iter()
                .filter(|it| !it.declares && !is_listed(it.span))
                .filter_map(|it| match it.target {
                    Target::Decl(other) => Some((selection.get(other)?.0, resolved.is_in_string(it.span))),
                    _ => None,
                });
            let members =
                self.members(user).iter().filter(|_| model.base(user).is_none()).map(|&it| (it, false));
            for (other, is_in_string) in named.chain(members).filter(|it| may_go(&it.0)).collect::<Vec<_>>() {
                if (is_in_string && empty.contains(&other)) || self.users.contains_key(&other) {
                    continue;
                }
                self.users.insert(other, user);
                if empty.contains(&other) { self.empty.push((other, user)) } else { staying.push(other) }
            }
        }
        self.dropped = selection
            .decls()
            .filter(|it| may_go(it) && !self.users.contains_key(it))
            .map(|it| model.identity(it))
            .collect();
    }

    pub fn is_dropped(&self, model: &Model, decl: DeclId) -> bool {
        self.dropped.contains(&model.identity(decl))
    }

    pub fn family(&self, ty: DeclId) -> &[DeclId] {
        self.families.get(&ty).map_or(&[], Vec::as_slice)
    }

    pub fn members(&self, select: DeclId) -> &[DeclId] {
        self.members.get(&select).map_or(&[], Vec::as_slice)
    }

    pub fn user(&self, select: DeclId) -> Option<DeclId> {
        self.users.get(&select).copied()
    }

    /// Its members that are no selects, through nested ones.
    pub fn leaves(&self, select: DeclId) -> Vec<DeclId> {
        let (mut all, mut done) = (vec![select], 0);
        while let Some(&next) = all.get(done) {
            add(&mut all, self.members(next).iter().copied());
            done += 1;
        }
        all.retain(|it| !self.members.contains_key(it));
        all
    }

    /// The 1994 language has no empty list.
    pub fn obstacles(&self, model: &Model) -> Vec<Entry> {
        let entry = |&(ty, user): &(DeclId, DeclId)| {
            let what = if model.decl(ty).select().is_some() { "member" } else { "item" };
            let (name, user) = (model.decl_name(ty), model.decl_name(user));
            let text = format!(
                "error: `{name}` has no {what} in this long form, but `{user}` needs it; extend it, or import one of its {what}s"
            );
            Entry { place: model.location(Target::Decl(ty)), text }
        };
        self.empty.iter().map(entry).collect()
    }
}
