//! The names of declarations in a long form, and the way back from them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use super::selects::Selects;
use super::source;
use crate::model::{DeclId, Identity, Model, Target};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Sym, normalized};

const DOT: &str = "_dot_";
const DECLARED_IN: &str = "Declared in ";

pub struct Names {
    /// The long form's own.
    pub schema: String,
    /// Those of the schemas that it is made from.
    pub inputs: FxHashSet<Sym>,
    /// Who goes by each name as it was declared.
    bearers: FxHashMap<Sym, Vec<DeclId>>,
    prefixed: FxHashSet<Identity>,
    /// Functions that equal another of their name, which stands for them.
    merged: FxHashSet<DeclId>,
    /// How many enumerations have an item of this name.
    items: FxHashMap<Sym, usize>,
}

impl Names {
    pub fn new(selection: &Selection, selects: &Selects) -> Names {
        let (model, root) = (selection.model, selection.root);
        let own = model.schema_name(root);
        let mut names = Names {
            schema: if model.is_long_form(root) { own.to_owned() } else { format!("{own}_LF") },
            inputs: model.closure(root).iter().filter_map(|&it| model.schema(it).name).collect(),
            bearers: FxHashMap::default(),
            prefixed: FxHashSet::default(),
            merged: FxHashSet::default(),
            items: FxHashMap::default(),
        };
        for decl in selection.decls().filter(|&it| !selects.is_dropped(model, it)) {
            names.bearers.entry(model.decl(decl).name.sym).or_default().push(decl);
            names.prefixed.extend(captured(selection, decl).map(|it| model.identity(it)));
            for item in model.decl(decl).enumeration().into_iter().flat_map(|it| &it.items) {
                *names.items.entry(item.sym).or_default() += 1;
            }
        }
        names.settle_clashes(selection);
        names
    }

    fn settle_clashes(&mut self, selection: &Selection) {
        let model = selection.model;
        let mut shared: Vec<Vec<DeclId>> = self.bearers.values().filter(|it| it.len() > 1).cloned().collect();
        // Two functions that differ make those differ that call them.
        loop {
            let is_one = |bearers: &[DeclId]| {
                let essences: Vec<Option<_>> =
                    bearers.iter().map(|&it| self.essence(selection, it)).collect();
                essences.iter().all(|it| it.is_some() && *it == essences[0])
            };
            let clashing: Vec<DeclId> = shared.extract_if(.., |it| !is_one(it)).flatten().collect();
            if clashing.is_empty() {
                break;
            }
            self.prefixed.extend(clashing.into_iter().map(|it| model.identity(it)));
        }
        for mut bearers in shared {
            bearers.sort_by_key(|&it| model.schema_name(model.home(it)).to_ascii_lowercase());
            self.merged.extend(&bearers[1..]);
        }
    }

    /// A function's text in the long form, and the names there of all that it mentions.
    fn essence(&self, selection: &Selection, id: DeclId) -> Option<(String, Vec<String>)> {
        let (model, resolved) = (selection.model, selection.resolved(id));
        let decl = Some(model.decl(id)).filter(|it| matches!(it.kind, DeclKind::Function(_)))?;
        let text = model.text(model.piece_of(id));
        let edits: Vec<_> =
            resolved.strings.iter().filter_map(|&it| source::prefix(self, text, it)).collect();
        let named =
            resolved.references(decl.span).iter().filter(|it| !resolved.is_in_string(it.span)).filter_map(
                |it| match it.target {
                    Target::Decl(other) => Some(self.of(model, other).to_ascii_lowercase()),
                    _ => None,
                },
            );
        Some((normalized(&source::edited(text, decl.span, &edits)), named.collect()))
    }

    pub fn is_merged(&self, decl: DeclId) -> bool {
        self.merged.contains(&decl)
    }

    /// A string may name a type that is not there; that must not become another of its name.
    pub fn of(&self, model: &Model, decl: DeclId) -> String {
        let is_displaced =
            || self.bearers.get(&model.decl(decl).name.sym).is_some_and(|it| !model.is_among(decl, it));
        match model.parent(decl).is_none()
            && (self.prefixed.contains(&model.identity(decl)) || is_displaced())
        {
            true => format!("{}{DOT}{}", model.schema_name(model.home(decl)), model.decl_name(decl)),
            false => model.decl_name(decl).to_owned(),
        }
    }

    /// For a declaration that the long form adds.
    pub fn fresh(&self, wanted: &str) -> String {
        let numbered = (1..).map(|it| if it == 1 { wanted.to_owned() } else { format!("{wanted}_{it}") });
        numbered
            .take(self.bearers.len() + 1)
            .find(|it| !self.bearers.contains_key(&Sym::new(it)))
            .unwrap_or_default()
    }

    /// Whether an enumeration item's name alone may mean something else here.
    pub fn is_ambiguous(&self, item: Sym) -> bool {
        self.bearers.contains_key(&item) || self.items.get(&item).is_some_and(|&count| count > 1)
    }
}

/// What a declaration calls by an alias, while its first name means something else there.
fn captured(selection: &Selection, id: DeclId) -> impl Iterator<Item = DeclId> {
    let (model, resolved) = (selection.model, selection.resolved(id));
    let piece = model.piece_of(id);
    resolved.references(model.decl(id).span).iter().filter_map(move |reference| {
        let Target::Decl(other) = reference.target else { return None };
        let name = model.decl(other).name.sym;
        let is_alias = !reference.span.of(model.text(piece)).eq_ignore_ascii_case(name.as_str())
            && !resolved.is_in_string(reference.span);
        let is_local = || {
            model.piece(piece).variables.iter().any(|it| it.name.sym == name)
                || model
                    .decls_in(piece)
                    .any(|it| model.parent(it).is_some() && model.decl(it).name.sym == name)
                || (!model.decl(other).is_named_type() && !model.find_attribute(id, name).is_empty())
        };
        (is_alias && is_local()).then_some(other)
    })
}

/// It stands before the declaration.
pub fn remark(model: &Model, decl: DeclId) -> String {
    format!("(* {DECLARED_IN}{} *)", model.schema_name(model.home(decl)))
}

/// What a declaration of a long form, or a member of one, is in its short form; by the remark before it.
pub fn origin(model: &Model, target: Target) -> Option<Target> {
    let decl = match target {
        Target::Decl(decl) | Target::Item(decl, _) => decl,
        Target::Attribute(id) => id.entity,
        _ => return None,
    };
    let start = Some(model.locate(model.piece_of(decl), model.decl(decl).span))
        .filter(|_| model.is_long_form(model.home(decl)))?;
    let file = model.file(start.file);
    let remark = file.parsed.remarks
        [..file.parsed.remarks.partition_point(|it| it.span.start < start.span.start)]
        .last()?;
    let between = file.text.get(remark.span.end as usize..start.span.start as usize)?;
    let home = remark
        .content
        .of(&file.text)
        .trim()
        .strip_prefix(DECLARED_IN)
        .filter(|_| between.trim().is_empty())?;
    let name = model.decl_name(decl);
    let first_name = name.strip_prefix(home).and_then(|it| it.strip_prefix(DOT)).unwrap_or(name);
    // A long form that an editor has made lies outside the project, and so without its libraries.
    let anywhere = || {
        model
            .declared_anywhere(Sym::new(first_name))
            .iter()
            .copied()
            .find(|&it| model.schema_name(model.home(it)) == home)
    };
    let nearest = model.find_schema(start.file, Sym::new(home)).filter(|&it| !model.is_replaced(it));
    let original = nearest.and_then(|it| model.own_named(it, Sym::new(first_name))).or_else(anywhere)?;
    let is_named = |it: &Target| model.name_of(*it).eq_ignore_ascii_case(model.name_of(target));
    match target {
        Target::Attribute(_) => {
            model.members(original).into_iter().filter(|it| matches!(it, Target::Attribute(_))).find(is_named)
        }
        Target::Item(..) => {
            model.family_anywhere(original).into_iter().flat_map(|it| model.members(it)).find(is_named)
        }
        _ => Some(Target::Decl(original)),
    }
}
