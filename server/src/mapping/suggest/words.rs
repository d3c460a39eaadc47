//! How alike two names are, by their words.

use std::sync::LazyLock;

use crate::syntax::Sym;

/// Words that say nothing of a name.
static FILLERS: LazyLock<[Sym; 9]> =
    LazyLock::new(|| ["a", "by", "for", "in", "is", "of", "the", "to", "with"].map(Sym::new));

/// Returns a word without the `s` of a plural.
fn stem(word: &str) -> Sym {
    Sym::new(word.strip_suffix('s').filter(|it| it.len() > 2).unwrap_or(word))
}

/// A name, split into its words.
#[derive(Clone, Debug)]
pub struct Words {
    pub name: Sym,
    stems: Vec<Sym>,
}

impl Words {
    pub fn of(name: &str) -> Words {
        let name = Sym::new(name);
        let stems = name.as_str().split('_').map(stem).filter(|it| !FILLERS.contains(it)).collect();
        Words { name, stems }
    }

    /// Returns a number from 0, for no word in common, to 1.
    pub fn similarity(&self, other: &Words) -> f32 {
        let shared = self.stems.iter().filter(|it| other.stems.contains(it)).count();
        (2.0 * shared as f32 / (self.stems.len() + other.stems.len()).max(1) as f32).min(1.0)
    }

    /// Returns whether they end in the same word, which mostly says what kind of thing they name.
    pub fn ends_like(&self, other: &Words) -> bool {
        self.stems.last() == other.stems.last()
    }
}
