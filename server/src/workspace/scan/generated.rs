//! Long forms and concatenated files beside their short forms, which stay unread until something needs them.
//!
//! Say that a folder has `mim.exp` and `mim_lf.exp`. The second is large, so it is set aside. If a loaded file then
//! imports `kit_mim_lf`, which no short form declares, `mim_lf.exp` is searched for that name, and is recalled.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Scan;
use super::listing::{Listed, Listing};
use crate::syntax::{Remark, Span, Sym};
use crate::workspace::identity::Stamp;
use crate::workspace::{File, Generated, Origin, catalog};

/// Returns the schemas that a file imports, and the long forms that it links to.
pub fn wanted_schemas(file: &File) -> impl Iterator<Item = Sym> {
    file.imports().chain(linked_long_forms(&file.text))
}

fn linked_long_forms(text: &str) -> Vec<Sym> {
    // Few texts name a long form, and this search is far quicker than that for links.
    let contains = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    if !contains("_lf") && !contains("_LF") {
        return Vec::new();
    }

    let links = Remark::links_in(text, Span::new(0, text.len()));
    let schemas = links.filter_map(|link| link.target.of(text).split([':', '.']).next().map(Sym::new));
    schemas.filter(|name| name.as_str().ends_with("_lf")).collect()
}

/// A wanted schema that none of the user's own short forms declares.
struct Wanted<'a> {
    name: Sym,
    /// The other short forms that declare it.
    short_forms: Vec<&'a Listed>,
}

impl Wanted<'_> {
    /// Tells whether the name would mean the schema in this generated file, if that declared it.
    fn may_come_from(&self, generated: &Listed, when: Generated) -> bool {
        if when == Generated::AsLastResort {
            return self.short_forms.is_empty();
        }
        !self.short_forms.iter().any(|short| goes_before(short, generated))
    }
}

impl Scan<'_> {
    /// Sets aside the generated files that are closed, and are not among the `named` ones.
    pub(super) fn set_generated_aside(&mut self, named: &[&PathBuf]) {
        for (path, listed) in &self.listing.files {
            if self.loaded.contains_key(path) || listed.opened_as.is_some() {
                continue;
            }
            let has_short_form =
                catalog::short_form(path).is_some_and(|it| self.listing.files.contains_key(&it));
            if has_short_form && !named.iter().any(|&it| it == path || listed.aliases.contains(it)) {
                self.set_aside.insert(path.clone());
                self.has_generated = true;
            }
        }
    }

    /// Takes back the generated files that may declare a wanted schema, unless a short form of that name goes
    /// before them. Returns whether there are any.
    pub(super) fn recall_generated(&mut self, when: Generated) -> bool {
        if self.set_aside.is_empty() {
            return false;
        }
        let wanted = wanted_from_others(&self.listing, &self.loaded);

        // Only a file from which some name may come is searched.
        let mut files: Vec<(&Path, &Stamp)> = Vec::new();
        let mut names_by_file: Vec<Vec<Sym>> = Vec::new();
        for path in &self.set_aside {
            let listed = &self.listing.files[path];
            let names: Vec<Sym> =
                wanted.iter().filter(|it| it.may_come_from(listed, when)).map(|it| it.name).collect();
            if !names.is_empty() {
                files.push((path, &listed.stamp));
                names_by_file.push(names);
            }
        }

        let mut needed = Vec::new();
        for (position, possible) in self.cache.possible_schemas(&files).into_iter().enumerate() {
            if names_by_file[position].iter().any(|name| possible.contains(name.as_str())) {
                let (path, _) = files[position];
                needed.push(path.to_owned());
            }
        }

        for path in &needed {
            self.set_aside.remove(path);
        }
        !needed.is_empty()
    }
}

/// Returns the schemas that the loaded files want, except those that the user's own short forms declare.
fn wanted_from_others<'a>(
    listing: &'a Listing,
    loaded: &FxHashMap<PathBuf, Option<Arc<File>>>,
) -> Vec<Wanted<'a>> {
    let mut importers = Vec::new();
    let mut short_forms_by_name: FxHashMap<Sym, Vec<&Listed>> = FxHashMap::default();
    for (path, listed) in &listing.files {
        let Some(Some(file)) = loaded.get(path) else { continue };
        if listed.origin != Origin::Bundled {
            importers.push(file);
        }
        if !file.is_outline && !catalog::is_long_form(&file.path) {
            for name in file.schema_names() {
                short_forms_by_name.entry(name).or_default().push(listed);
            }
        }
    }

    let names: FxHashSet<Sym> = importers.par_iter().flat_map_iter(|file| wanted_schemas(file)).collect();
    let mut wanted = Vec::new();
    for name in names {
        let short_forms = short_forms_by_name.remove(&name).unwrap_or_default();
        if !short_forms.iter().any(|it| it.origin.is_own()) {
            wanted.push(Wanted { name, short_forms });
        }
    }
    wanted
}

/// Tells whether a short form that is not the user's own is preferred to a generated file.
fn goes_before(short: &Listed, generated: &Listed) -> bool {
    match generated.origin {
        Origin::Library => short.origin == Origin::Library && short.settings == generated.settings,
        Origin::Nearby => matches!(short.origin, Origin::Library | Origin::Nearby),
        _ => false,
    }
}
