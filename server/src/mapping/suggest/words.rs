//! How alike two names are, by their words.

use std::sync::LazyLock;

use crate::syntax::Sym;

/// Words that say nothing of a name.
static FILLERS: LazyLock<[Sym; 9]> =
    LazyLock::new(|| ["a", "by", "for", "in", "is", "of", "the", "to", "with"].map(Sym::new));

#[derive(Clone, Debug)]
pub struct Words {
    pub name: Sym,
    stems: Vec<Sym>,
}

impl Words {
    pub fn of(name: &str) -> Words {
        let stem = |word: &str| Sym::new(word.strip_suffix('s').filter(|it| it.len() > 2).unwrap_or(word));
        let name = Sym::new(name);
        Words { name, stems: name.as_str().split('_').map(stem).filter(|it| !FILLERS.contains(it)).collect() }
    }

    /// From 0, with no word in common, to 1.
    pub fn likeness(&self, other: &Words) -> f32 {
        let shared = self.stems.iter().filter(|it| other.stems.contains(it)).count();
        (2.0 * shared as f32 / (self.stems.len() + other.stems.len()).max(1) as f32).min(1.0)
    }

    /// Whether they end in the same word, which mostly says what kind of thing they name.
    pub fn ends_like(&self, other: &Words) -> bool {
        self.stems.last() == other.stems.last()
    }
}
