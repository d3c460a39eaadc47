//! Seeded random work on a copy of the bundled modules. `EXPRESS_SEEDS` asks for a longer run.

mod edits;
mod finds;
mod requests;

use std::ops::Range;

use fastrand::Rng;

use crate::project::{Project, repository};

fn seeds() -> impl Iterator<Item = Rng> {
    let count = std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap());
    (0..count).inspect(|seed| println!("seed {seed}")).map(Rng::with_seed)
}

/// With the names of its files.
fn modules() -> (Project, Vec<String>) {
    let (project, root) = (Project::new(&[]), repository().join("schemas/modules"));
    let files = ignore::Walk::new(&root).flatten().filter(|it| it.path().is_file());
    let mut names: Vec<String> =
        files.map(|it| it.path().strip_prefix(&root).unwrap().to_str().unwrap().to_owned()).collect();
    names.sort();
    names.iter().for_each(|name| project.write(name, std::fs::read(root.join(name)).unwrap()));
    (project, names)
}

const SCRAPS: &[&str] = &[
    "(*",
    "*)",
    "--",
    "'",
    "\"",
    ";",
    "(",
    ")",
    "[",
    "}",
    ".",
    "\\",
    ":",
    "\n",
    "\t",
    " ",
    "x",
    "😀",
    "\u{a0}",
    "с",
    "<=",
    "->",
    "END_ENTITY;",
    "END_SCHEMA;",
    "FUNCTION f(",
    "ENTITY ",
    "TYPE t = ",
    "SCHEMA other;",
    "OPTIONAL ",
    " WHERE wr9: SELF.id > 1;",
    " DERIVE d : REAL := 1;",
    " SUBTYPE OF (Effectivity)",
    "USE FROM Effectivity_arm;",
    "(*\"Effectivity_arm.x\" *)",
    "-- express-lsp: allow(unknown-type)\n",
];

/// Anywhere but inside a character.
fn place(random: &mut Rng, text: &str) -> usize {
    // Remarks fill the second half of a bundled schema.
    let end = text.find("END_SCHEMA").filter(|_| random.bool()).unwrap_or(text.len());
    (0..=random.usize(..=end)).rfind(|&at| text.is_char_boundary(at)).unwrap()
}

/// A range of the text, and what takes its place.
fn damage(random: &mut Rng, text: &str) -> (Range<usize>, String) {
    let mut stretch = |most: usize| {
        let start = place(random, text);
        start..text[start..].char_indices().nth(random.usize(..most)).map_or(text.len(), |it| start + it.0)
    };
    let (short, long) = (stretch(4), stretch(120));
    match random.u8(..6) {
        0 => (long, String::new()),
        1 => (short, text[long].to_owned()),
        2 => (short, String::new()),
        _ => (short.start..short.start, random.choice(SCRAPS).unwrap().to_string()),
    }
}
