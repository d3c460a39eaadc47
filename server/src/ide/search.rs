//! Workspace symbols, and the fuzzy match that completion also uses.

use crate::model::{Model, Target};

const MAX_RESULTS: usize = 256;

/// How well a query fits a name, from best to worst. The examples are queries for `product_version`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MatchQuality {
    Exact,
    /// `prod`
    Prefix,
    /// `vers`
    StartOfLaterWord,
    /// `pv`
    Initials,
    /// `duct`
    Substring,
    /// `pdtv`
    LettersInOrder,
}

/// Returns how well `query` fits `name` in any letter case, or `None` if the name lacks its letters in that order.
pub fn fuzzy_match(query: &str, name: &str) -> Option<MatchQuality> {
    let query = query.as_bytes();
    let name = name.as_bytes();
    if !is_subsequence(query, name.iter().copied()) {
        return None;
    }

    let starts_word = |at: usize| at == 0 || name[at - 1] == b'_';
    let initials = (0..name.len()).filter(|&at| starts_word(at)).map(|at| name[at]);
    let position =
        (0..=name.len() - query.len()).find(|&at| name[at..at + query.len()].eq_ignore_ascii_case(query));

    Some(match position {
        Some(0) if name.len() == query.len() => MatchQuality::Exact,
        Some(0) => MatchQuality::Prefix,
        Some(at) if starts_word(at) => MatchQuality::StartOfLaterWord,
        _ if is_subsequence(query, initials) => MatchQuality::Initials,
        Some(_) => MatchQuality::Substring,
        None => MatchQuality::LettersInOrder,
    })
}

fn is_subsequence(query: &[u8], mut letters: impl Iterator<Item = u8>) -> bool {
    query.iter().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(wanted)))
}

/// Results are sorted by these fields, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Hit {
    quality: MatchQuality,
    attribute_quality: Option<MatchQuality>,
    is_outside_workspace: bool,
    name_length: usize,
    target: Target,
}

/// Returns the matching schemas and declarations, the best first. The query `entity.attribute` finds attributes.
pub fn search(model: &Model, query: &str) -> Vec<Target> {
    let query = query.split_whitespace().collect::<Vec<_>>().join("_");
    let (query, attribute_query) = match query.split_once('.') {
        Some((entity, attribute)) => (entity, Some(attribute)),
        None => (query.as_str(), None),
    };

    let mut hits = Vec::new();
    for id in model.schemas() {
        let schema = model.schema(id);
        if schema.name.is_none() || model.is_replaced(id) {
            continue;
        }
        let is_outside_workspace = !model.snapshot[schema.file].origin.is_own();

        for target in std::iter::once(Target::Schema(id)).chain(schema.decls().map(Target::Decl)) {
            let name = model.name_of(target);
            if name.is_empty() {
                continue;
            }
            let Some(quality) = fuzzy_match(query, name) else { continue };

            let hit = Hit {
                quality,
                attribute_quality: None,
                is_outside_workspace,
                name_length: name.len(),
                target,
            };
            match attribute_query {
                Some(attribute_query) => add_attribute_hits(&mut hits, model, &hit, attribute_query),
                None => hits.push(hit),
            }
        }
    }

    hits.sort_unstable();
    hits.into_iter().take(MAX_RESULTS).map(|hit| hit.target).collect()
}

fn add_attribute_hits(hits: &mut Vec<Hit>, model: &Model, owner: &Hit, query: &str) {
    let Target::Decl(entity) = owner.target else { return };
    for target in model.own_attributes(entity).map(Target::Attribute) {
        let name = model.name_of(target);
        if let Some(quality) = fuzzy_match(query, name) {
            hits.push(Hit { attribute_quality: Some(quality), name_length: name.len(), target, ..*owner });
        }
    }
}
