//! A schema's short names: the known ones, and proposals for the rest. Only the registry can assign one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Analysis;
use crate::model::SchemaId;
use crate::workspace::registry::Registry;

/// A short name has at most this many characters.
const LENGTH: usize = 6;
/// A numbered proposal keeps at most this many characters of the abbreviation.
const STEM_LENGTH: usize = 3;
/// A short name starts with a letter, which leaves five digits.
const NUMBER_LIMIT: u32 = 100_000;

pub struct ShortName {
    /// The name of the entity, in upper case.
    pub entity: String,
    pub short: String,
    pub is_proposal: bool,
}

/// Returns the short names of the entities that a schema declares, sorted by entity. A name in `registry` counts
/// before all others that are known.
pub fn short_names(analysis: &Analysis, schema: SchemaId, registry: Option<&Registry>) -> Vec<ShortName> {
    let model = &analysis.model;
    let mut entities: Vec<_> =
        model.own(schema).values().copied().filter(|&it| model.is_entity(it)).collect();
    entities.sort_by_key(|&it| model.decl(it).name.sym.as_str());

    let taken = taken_names(analysis, schema, registry);
    let mut proposer = Proposer { taken, next_numbers: FxHashMap::default() };

    let mut names = Vec::with_capacity(entities.len());
    for id in entities {
        let entity = model.decl_name(id).to_ascii_uppercase();
        let registered = registry.and_then(|it| it.names.get(&entity).cloned());
        let known = registered.or_else(|| analysis.mappings.short_name(model, id));

        let is_proposal = known.is_none();
        let short = known.or_else(|| proposer.propose(&entity)).unwrap_or_default();
        names.push(ShortName { entity, short, is_proposal });
    }
    names
}

/// Returns the short names in the given registry, in that of the schema's settings, and in the mapping files.
fn taken_names(analysis: &Analysis, schema: SchemaId, registry: Option<&Registry>) -> FxHashSet<String> {
    let model = &analysis.model;
    let configured = model.snapshot[model.schema(schema).file].settings.registry.as_deref();

    let mut taken = FxHashSet::default();
    for registry in registry.into_iter().chain(configured) {
        taken.extend(registry.names.values().cloned());
    }
    taken.extend(analysis.mappings.short_names(model).iter().map(|(_, listed)| listed.short.clone()));
    taken
}

struct Proposer {
    taken: FxHashSet<String>,
    /// For each stem, the first number that has not been tried after it.
    next_numbers: FxHashMap<String, u32>,
}

impl Proposer {
    /// Takes the abbreviation of the entity's name if that is free, or else its stem with the least free number.
    fn propose(&mut self, entity: &str) -> Option<String> {
        let abbreviation = abbreviate(entity);
        if self.taken.insert(abbreviation.clone()) {
            return Some(abbreviation);
        }

        let stem: String = abbreviation.chars().take(STEM_LENGTH).collect();
        let next = self.next_numbers.entry(stem.clone()).or_default();
        while *next < NUMBER_LIMIT {
            let number = next.to_string();
            *next += 1;

            let name = stem.chars().take(LENGTH - number.len()).collect::<String>() + &number;
            if self.taken.insert(name.clone()) {
                return Some(name);
            }
        }
        None
    }
}

/// Returns the usual abbreviation, in which each word has an equal share: `PRODUCT_DEFINITION` gives `PRDDFN`.
fn abbreviate(entity: &str) -> String {
    let words: Vec<&str> = entity.split('_').filter(|it| !it.is_empty()).collect();
    if let [word] = words[..]
        && word.len() <= LENGTH
    {
        return word.to_owned();
    }

    let mut abbreviation = String::new();
    for word in words.iter().take(LENGTH) {
        let share = (LENGTH / words.len()).max(1);
        abbreviation.extend(without_later_vowels(word).take(share));
    }
    abbreviation
}

/// Returns the first letter of a word, and then all others that are no vowels.
fn without_later_vowels(word: &str) -> impl Iterator<Item = char> {
    let first = word.chars().take(1);
    first.chain(word.chars().skip(1).filter(|&letter| !"AEIOU".contains(letter)))
}
