//! A schema's short names: the known ones, and proposals for the rest. Only the registry can assign one.

use rustc_hash::FxHashSet;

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
    let mut taken: FxHashSet<String> =
        registries.flat_map(|it| it.names.values()).chain(listed).cloned().collect();
    let named = |id| {
        let entity = model.decl_name(id).to_ascii_uppercase();
        let known =
            registry.and_then(|it| it.names.get(&entity).cloned()).or_else(|| mappings.short_name(model, id));
        let is_proposal = known.is_none();
        let short =
            known.or_else(|| candidates(&entity).find(|it| taken.insert(it.clone()))).unwrap_or_default();
        ShortName { entity, short, is_proposal }
    };
    entities.into_iter().map(named).collect()
}

/// The usual one, and then the start of that with a number.
fn candidates(entity: &str) -> impl Iterator<Item = String> {
    let usual = usual(entity);
    let numbered = (0..100_000).map({
        let usual = usual.clone();
        move |number: u32| {
            format!(
                "{}{number}",
                usual.chars().take(3.min(LENGTH - number.to_string().len())).collect::<String>()
            )
        }
    });
    [usual].into_iter().chain(numbered)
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
