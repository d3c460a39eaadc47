//! A schema's short names: the known ones, and proposals for the rest. Only the registry can assign one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Analysis;
use crate::model::SchemaId;
use crate::workspace::registry::Registry;

const LENGTH: usize = 6;

pub struct ShortName {
    /// In upper case.
    pub entity: String,
    pub short: String,
    pub is_proposal: bool,
}

/// For the entities that it declares, by name. `registry` counts before all else that is known.
pub fn short_names(analysis: &Analysis, schema: SchemaId, registry: Option<&Registry>) -> Vec<ShortName> {
    let (model, mappings) = (&analysis.model, &analysis.mappings);
    let mut entities: Vec<_> =
        model.own(schema).values().copied().filter(|&it| model.is_entity(it)).collect();
    entities.sort_by_key(|&it| model.decl(it).name.sym.as_str());
    let registries =
        registry.into_iter().chain(model.snapshot[model.schema(schema).file].settings.registry.as_deref());
    let listed = mappings.short_names(model).iter().map(|it| &it.1.short);
    let taken = registries.flat_map(|it| it.names.values()).chain(listed).cloned().collect();
    let mut proposer = Proposer { taken, next_numbers: FxHashMap::default() };
    let named = |id| {
        let entity = model.decl_name(id).to_ascii_uppercase();
        let known =
            registry.and_then(|it| it.names.get(&entity).cloned()).or_else(|| mappings.short_name(model, id));
        let is_proposal = known.is_none();
        let short = known.or_else(|| proposer.propose(&entity)).unwrap_or_default();
        ShortName { entity, short, is_proposal }
    };
    entities.into_iter().map(named).collect()
}

struct Proposer {
    taken: FxHashSet<String>,
    /// For each start of a name, the first number that has not been tried after it.
    next_numbers: FxHashMap<String, u32>,
}

impl Proposer {
    /// Takes the usual short name if that is free, or else its start with the least free number.
    fn propose(&mut self, entity: &str) -> Option<String> {
        let usual = usual(entity);
        if self.taken.insert(usual.clone()) {
            return Some(usual);
        }

        let start: String = usual.chars().take(3).collect();
        let next = self.next_numbers.entry(start.clone()).or_default();
        // A short name starts with a letter, which leaves five digits.
        while *next < 100_000 {
            let number = next.to_string();
            *next += 1;
            let name = start.chars().take(LENGTH - number.len()).collect::<String>() + &number;
            if self.taken.insert(name.clone()) {
                return Some(name);
            }
        }
        None
    }
}

fn usual(entity: &str) -> String {
    let words: Vec<&str> = entity.split('_').filter(|it| !it.is_empty()).collect();
    let skeleton = |word: &&str, length: usize| -> String {
        word.char_indices()
            .filter(|&(at, letter)| at == 0 || !"AEIOU".contains(letter))
            .map(|it| it.1)
            .take(length)
            .collect()
    };
    match words[..] {
        [word] if word.len() <= LENGTH => word.to_owned(),
        _ => words.iter().take(LENGTH).map(|it| skeleton(it, (LENGTH / words.len()).max(1))).collect(),
    }
}
