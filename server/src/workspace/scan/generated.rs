//! Long forms and concatenated files beside their short forms, which stay unread until something needs them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Scan;
use super::listing::Listed;
use crate::syntax::{Remark, Span, Sym};
use crate::workspace::identity::Stamp;
use crate::workspace::{File, Generated, Origin, catalog};

/// In lower case.
pub type Heads = Arc<FxHashSet<Box<str>>>;

/// Every word that follows `SCHEMA`, in remarks too.
pub fn heads(mut text: String) -> Heads {
    text.make_ascii_lowercase();
    let follower = |at: usize| {
        let rest = text[at + "schema".len()..].strip_prefix(char::is_whitespace)?.trim_start();
        rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().map(Box::from)
    };
    Arc::new(memchr::memmem::find_iter(text.as_bytes(), "schema").filter_map(follower).collect())
}

/// The schemas that a file imports, and the long forms that it links to.
pub fn wants(file: &File) -> impl Iterator<Item = Sym> {
    let may_link =
        ["_lf", "_LF"].iter().any(|it| memchr::memmem::find(file.text.as_bytes(), it.as_bytes()).is_some());
    let links = Remark::links_in(&file.text, Span::new(0, if may_link { file.text.len() } else { 0 }));
    let linked = links.filter_map(|link| link.target.of(&file.text).split([':', '.']).next().map(Sym::new));
    file.imports().chain(linked.filter(|name| name.as_str().ends_with("_lf")))
}

impl Scan<'_> {
    /// Sets aside those that are closed, and neither named nor pinned. Returns whether there are any.
    pub(super) fn set_generated_aside(&mut self, named: &[&PathBuf]) -> bool {
        let files = &self.listing.files;
        let loses = |(path, listed): &(&PathBuf, &Listed)| {
            listed.opened_as.is_none()
                && catalog::short_form(path).is_some_and(|it| files.contains_key(&it))
                && !named.iter().any(|it| it == path || listed.aliases.contains(it))
        };
        let unread = files.iter().filter(|(path, _)| !self.loaded.contains_key(*path));
        self.aside.extend(unread.filter(loses).map(|(path, _)| path.clone()));
        !self.aside.is_empty()
    }

    /// Takes those back that may declare a wanted schema, unless a short form of that name goes before them.
    pub(super) fn recall_generated(&mut self, when: Generated) -> bool {
        if self.aside.is_empty() {
            return false;
        }
        let listed = self.listing.files.iter();
        let loaded: Vec<(&Listed, &Arc<File>)> =
            listed.filter_map(|(path, listed)| Some((listed, self.loaded.get(path)?.as_ref()?))).collect();
        let mut declarers: FxHashMap<Sym, Vec<&Listed>> = FxHashMap::default();
        for (listed, file) in
            loaded.iter().filter(|(_, file)| !file.outline && !catalog::is_long_form(&file.path))
        {
            file.schema_names().for_each(|name| declarers.entry(name).or_default().push(listed));
        }
        let wanted: FxHashSet<Sym> = loaded
            .par_iter()
            .filter(|(it, _)| it.origin != Origin::Bundled)
            .flat_map_iter(|(_, file)| wants(file))
            .collect();
        let declarers = |name: Sym| declarers.get(&name).into_iter().flatten();
        let open: Vec<Sym> =
            wanted.into_iter().filter(|&it| !declarers(it).any(|it| it.origin.is_own())).collect();
        let mut asked: Vec<(&Path, &Stamp)> = Vec::new();
        let mut names: Vec<Vec<Sym>> = Vec::new();
        for (path, listed) in self.aside.iter().map(|it| (it, &self.listing.files[it])) {
            let may_win = |&name: &Sym| {
                !declarers(name).any(|short| when == Generated::AsLastResort || goes_before(short, listed))
            };
            let contested: Vec<Sym> = open.iter().copied().filter(may_win).collect();
            if !contested.is_empty() {
                names.push(contested);
                asked.push((path, &listed.stamp));
            }
        }
        let found = asked.iter().zip(names).zip(self.cache.heads(&asked));
        let needed = found.filter(|((_, names), heads)| names.iter().any(|it| heads.contains(it.as_str())));
        let needed: Vec<PathBuf> = needed.map(|(((path, _), _), _)| path.to_path_buf()).collect();
        needed.iter().for_each(|path| _ = self.aside.remove(path));
        !needed.is_empty()
    }
}

/// For a short form that is not the user's own.
fn goes_before(short: &Listed, generated: &Listed) -> bool {
    match generated.origin {
        Origin::Library => short.origin == Origin::Library && short.settings == generated.settings,
        Origin::Nearby => matches!(short.origin, Origin::Library | Origin::Nearby),
        _ => false,
    }
}
