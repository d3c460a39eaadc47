//! Puts the candidates in order, and makes the list of completions.

use rustc_hash::FxHashSet;

use super::candidates::{Candidate, LIKELY};
use super::clues::Clues;
use super::site::Site;
use super::{Completion, Completions};
use crate::ide::search::{MatchQuality, fuzzy_match};
use crate::ide::{add_import, hover};
use crate::model::Target;

/// With more items than this, the client is told to ask again as the word grows.
const MAX_ITEMS: usize = 1000;
/// The limit for up to two letters, after which the client asks again anyway.
const MAX_ITEMS_FOR_SHORT_WORD: usize = 300;
const MAX_ITEMS_WITH_IMPORT: usize = 25;
/// Finding a description takes a search, so only the first few items get one.
const MAX_DESCRIBED_ITEMS: usize = 8;

struct Ranked {
    /// Whether the name starts with the typed letters. Such names come before all others.
    is_prefix_match: bool,
    candidate: Candidate,
}

/// Returns the names in order of likelihood, with the keywords after the best of them.
pub fn make_list(site: &Site, names: Vec<Candidate>, mut keywords: Vec<Completion>) -> Completions {
    let model = site.model;
    let ranked = rank(site, names);

    // Names that need an import are looked for from the second letter on, and fuzzy matches from the third.
    let is_short_word = site.typed.len() <= 2;
    let takes_no_name = ranked.is_empty() && site.typed.is_empty();
    let limit = if is_short_word { MAX_ITEMS_FOR_SHORT_WORD } else { MAX_ITEMS };
    let mut incomplete = (is_short_word && !takes_no_name) || ranked.len() > limit;

    let mut seen = FxHashSet::default();
    let distinct = ranked.into_iter().filter(|it| seen.insert(it.candidate.name.to_ascii_lowercase()));

    let mut items = Vec::new();
    let mut imports = 0;
    for next in distinct.take(limit) {
        if goes_after_keywords(site, &next) || items.len() >= MAX_DESCRIBED_ITEMS {
            items.append(&mut keywords);
        }

        let Candidate { name, target, needs_import, .. } = next.candidate;
        let mut item = Completion { label: name, ..Completion::of(model, target) };
        if needs_import && let Target::Decl(decl) = target {
            imports += 1;
            if imports > MAX_ITEMS_WITH_IMPORT {
                incomplete = true;
                continue;
            }
            item.detail.push_str(" (adds the import)");
            item.additional_edits.push(add_import::import_declaration(model, site.schema, decl));
        }
        if items.len() < MAX_DESCRIBED_ITEMS {
            item.documentation = hover::summary(model, target);
        }
        items.push(item);
    }
    items.append(&mut keywords);

    Completions { span: site.word, items, incomplete }
}

fn rank(site: &Site, names: Vec<Candidate>) -> Vec<Ranked> {
    let clues = if names.len() > 1 { Clues::collect(site) } else { Clues::default() };

    let mut ranked = Vec::with_capacity(names.len());
    for mut candidate in names {
        candidate.score += clues.score(site, &candidate);
        let quality = fuzzy_match(site.typed, &candidate.name);
        let is_prefix_match = matches!(quality, Some(MatchQuality::Exact | MatchQuality::Prefix));
        ranked.push(Ranked { is_prefix_match, candidate });
    }

    ranked.sort_by(|a, b| {
        b.is_prefix_match
            .cmp(&a.is_prefix_match)
            .then(b.candidate.score.total_cmp(&a.candidate.score))
            .then_with(|| a.candidate.name.cmp(&b.candidate.name))
            .then_with(|| a.candidate.target.cmp(&b.candidate.target))
    });
    ranked
}

fn goes_after_keywords(site: &Site, name: &Ranked) -> bool {
    // A word in upper case is probably a keyword.
    let is_upper_case = site.typed.len() > 1 && !site.typed.contains(char::is_lowercase);
    !name.is_prefix_match || name.candidate.needs_import || (is_upper_case && name.candidate.score < LIKELY)
}
