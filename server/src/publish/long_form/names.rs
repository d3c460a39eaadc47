//! The names of declarations in a long form. Where two would clash, each gets its schema's name as a prefix.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edits;
use super::resolved::{Resolved, ResolvedPieces};
use super::strings::{self, SchemaNames};
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Identity, Model, Target};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Sym, normalized};

/// What stands between a schema's name and a declaration's, as in `geometry_schema_dot_point`.
pub const DOT: &str = "_dot_";

pub struct Names {
    pub schemas: SchemaNames,
    /// The printed declarations, by the names that they were declared with.
    by_name: FxHashMap<Sym, Vec<DeclId>>,
    prefixed: FxHashSet<Identity>,
    /// The functions that equal another one of the same name, which stands for them.
    merged: FxHashSet<DeclId>,
    /// For each name, how many enumerations have an item of that name.
    item_counts: FxHashMap<Sym, usize>,
}

/// What must be equal for two functions to be one.
#[derive(PartialEq)]
struct FunctionText {
    words: String,
    /// The names in the long form of the declarations that it mentions.
    mentions: Vec<String>,
}

impl Names {
    pub fn new(schema: &EffectiveSchema, resolved: &ResolvedPieces, printed: &[DeclId]) -> Names {
        let model = schema.model;
        let mut names = Names {
            schemas: SchemaNames::new(model, schema.root),
            by_name: FxHashMap::default(),
            prefixed: FxHashSet::default(),
            merged: FxHashSet::default(),
            item_counts: FxHashMap::default(),
        };

        for &decl in printed {
            names.by_name.entry(model.decl(decl).name.sym).or_default().push(decl);
            for hidden in hidden_by_local_names(model, resolved.of(model, decl), decl) {
                names.prefixed.insert(model.identity(hidden));
            }
        }

        // The items of an extension are printed in its base, even if the extension itself is left out.
        for decl in schema.declarations() {
            for item in model.decl(decl).enumeration().into_iter().flat_map(|list| &list.items) {
                *names.item_counts.entry(item.sym).or_default() += 1;
            }
        }

        names.settle_clashes(model, resolved);
        names
    }

    fn settle_clashes(&mut self, model: &Model, resolved: &ResolvedPieces) {
        let mut groups: Vec<Vec<DeclId>> = self.by_name.values().filter(|it| it.len() > 1).cloned().collect();

        // When two functions get different names, the functions that call them come to differ as well.
        loop {
            let clashing = groups.extract_if(.., |group| !self.are_one_function(model, resolved, group));
            let clashing: Vec<DeclId> = clashing.flatten().collect();
            if clashing.is_empty() {
                break;
            }
            self.prefixed.extend(clashing.into_iter().map(|decl| model.identity(decl)));
        }

        for mut group in groups {
            group.sort_by_key(|&decl| model.schema_name(model.home(decl)).to_ascii_lowercase());
            self.merged.extend(&group[1..]);
        }
    }

    fn are_one_function(&self, model: &Model, resolved: &ResolvedPieces, group: &[DeclId]) -> bool {
        if !group.iter().all(|&decl| matches!(model.decl(decl).kind, DeclKind::Function(_))) {
            return false;
        }
        let text_of = |function: DeclId| self.function_text(model, resolved.of(model, function), function);
        let first = text_of(group[0]);
        group[1..].iter().all(|&function| text_of(function) == first)
    }

    fn function_text(&self, model: &Model, resolved: &Resolved, function: DeclId) -> FunctionText {
        let span = model.decl(function).span;

        let mut prefixes = strings::rewrite_prefixes(model, &self.schemas, resolved, function).edits;
        edits::sort(&mut prefixes);
        let words = normalized(&edits::apply(model.text(model.piece_of(function)), span, &prefixes));

        let mut mentions = Vec::new();
        for reference in resolved.references(span) {
            if let Target::Decl(other) = reference.target
                && !resolved.is_in_string(reference.span)
            {
                mentions.push(self.of(model, other).to_ascii_lowercase());
            }
        }
        FunctionText { words, mentions }
    }

    pub fn is_merged(&self, decl: DeclId) -> bool {
        self.merged.contains(&decl)
    }

    pub fn of(&self, model: &Model, decl: DeclId) -> String {
        let name = model.decl_name(decl);
        if model.parent(decl).is_some() {
            return name.to_owned();
        }

        // A string may name a type that is not printed. It must not come to mean another type of that name.
        let namesakes = self.by_name.get(&model.decl(decl).name.sym);
        let is_displaced = namesakes.is_some_and(|printed| !model.is_among(decl, printed));

        if is_displaced || self.prefixed.contains(&model.identity(decl)) {
            format!("{}{DOT}{name}", model.schema_name(model.home(decl)))
        } else {
            name.to_owned()
        }
    }

    /// Returns a name for a declaration that the long form adds: `wanted`, or else that with a number.
    pub fn fresh(&self, wanted: &str) -> String {
        self.fresh_besides(wanted, |_| false)
    }

    /// Returns a name like `wanted` that is not in use, and for which `is_taken` does not hold.
    pub fn fresh_besides(&self, wanted: &str, is_taken: impl Fn(Sym) -> bool) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while self.by_name.contains_key(&Sym::new(&name)) || is_taken(Sym::new(&name)) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }

    /// Returns whether the name of an enumeration item, on its own, may mean something else in the long form.
    pub fn is_ambiguous(&self, item: Sym) -> bool {
        self.by_name.contains_key(&item) || self.item_counts.get(&item).is_some_and(|&count| count > 1)
    }
}

/// Returns the declarations that `user` calls by an alias, while their own name means something local in `user`.
fn hidden_by_local_names(model: &Model, resolved: &Resolved, user: DeclId) -> Vec<DeclId> {
    let text = model.text(model.piece_of(user));

    let mut hidden = Vec::new();
    for reference in resolved.references(model.decl(user).span) {
        let Target::Decl(named) = reference.target else { continue };
        let is_alias = !reference.span.of(text).eq_ignore_ascii_case(model.decl_name(named));
        if is_alias && !resolved.is_in_string(reference.span) && has_local_namesake(model, user, named) {
            hidden.push(named);
        }
    }
    hidden
}

fn has_local_namesake(model: &Model, user: DeclId, named: DeclId) -> bool {
    let piece = model.piece_of(user);
    let name = model.decl(named).name.sym;

    let is_variable = model.piece(piece).variables.iter().any(|variable| variable.name.sym == name);
    let is_nested =
        model.decls_in(piece).any(|it| model.parent(it).is_some() && model.decl(it).name.sym == name);
    // An attribute hides a constant or a function, but not a type.
    let is_attribute = !model.decl(named).is_named_type() && !model.find_attribute(user, name).is_empty();
    is_variable || is_nested || is_attribute
}
