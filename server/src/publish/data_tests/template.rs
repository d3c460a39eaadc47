//! A text with choices, from which random texts and their edits are made.
//!
//! `a : {|OPTIONAL} {REAL|INTEGER};` has two choices, and so stands for four texts. Choices do not nest, and a `¦`
//! becomes the `|` of EXPRESS.

use fastrand::Rng;

/// One of the texts that a template stands for.
#[derive(Clone)]
pub struct Variant {
    parts: Vec<Part>,
}

/// A choice. The text between two choices is a part with one alternative.
#[derive(Clone)]
struct Part {
    alternatives: Vec<&'static str>,
    chosen: usize,
}

impl Variant {
    pub fn random(template: &'static str, random: &mut Rng) -> Variant {
        let mut parts = Vec::new();
        for text in template.split(['{', '}']) {
            let alternatives: Vec<&str> = text.split('|').collect();
            parts.push(Part { chosen: random.usize(..alternatives.len()), alternatives });
        }
        Variant { parts }
    }

    /// Takes another alternative in one choice, and returns a description of that edit.
    pub fn edit(&mut self, random: &mut Rng) -> String {
        let mut choices: Vec<&mut Part> =
            self.parts.iter_mut().filter(|it| it.alternatives.len() > 1).collect();
        let part = choices.swap_remove(random.usize(..choices.len()));

        let before = part.alternatives[part.chosen];
        let count = part.alternatives.len();
        part.chosen = (part.chosen + random.usize(1..count)) % count;
        format!("`{before}` becomes `{}`", part.alternatives[part.chosen])
    }

    pub fn text(&self) -> String {
        let text: String = self.parts.iter().map(|part| part.alternatives[part.chosen]).collect();
        text.replace('¦', "|")
    }
}
