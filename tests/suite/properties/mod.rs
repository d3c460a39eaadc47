//! Seeded random work on a copy of the bundled modules. `EXPRESS_SEEDS` asks for a longer run.

mod editions;
mod editor;
mod edits;
mod finds;
mod meaning;
mod requests;
mod safety;

use std::ops::Range;

use fastrand::Rng;

use crate::project::{Project, repository};

fn seeds() -> impl Iterator<Item = Rng> {
    let count = std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap());
    (0..count).inspect(|seed| println!("seed {seed}")).map(Rng::with_seed)
}

/// The modules have no algorithms.
const ALGORITHMS: &str = "SCHEMA extra; USE FROM Effectivity_arm (Dated_effectivity AS dated);
CONSTANT most : INTEGER := 2 ** 3; END_CONSTANT;
TYPE shade = EXTENSIBLE ENUMERATION OF (red, blue); END_TYPE;
ENTITY span SUBTYPE OF (dated); tint : shade; DERIVE SELF\\dated.name : STRING := 'x';
WHERE wr1: 'EXTRA.SPAN' IN TYPEOF(SELF); wr2: count([SELF], shade.red) < most; END_ENTITY;
FUNCTION count(all : AGGREGATE OF GENERIC : t; wanted : shade) : INTEGER;
  FUNCTION twice(x : INTEGER) : INTEGER; RETURN (x * two); END_FUNCTION;
  CONSTANT one : INTEGER := 1; two : INTEGER := one + one; END_CONSTANT;
  LOCAL n : INTEGER := twice(most); END_LOCAL;
  REPEAT i := 1 TO SIZEOF(QUERY(x <* all | x.tint = wanted)); ALIAS a FOR all[i]; n := n + 1; END_ALIAS; END_REPEAT;
  CASE wanted OF red : RETURN (n); OTHERWISE : RETURN (count(USEDIN(span(red), 'EXTRA.SPAN.TINT'), blue)); END_CASE;
END_FUNCTION;
FUNCTION head(items : LIST [1 : pair] OF REAL) : REAL;
  CONSTANT pair : INTEGER := 2; END_CONSTANT; RETURN (items[1]);
END_FUNCTION;
RULE heads FOR (span); WHERE wr1: head([1, 2, 3]) < SIZEOF(span); END_RULE;
END_SCHEMA;";

const XML: &str = "<module name='effectivity'><mapping_table>
<ae entity='Dated_effectivity'><aimelt>dated_effectivity</aimelt><source>ISO 10303-41</source>
<aa attribute='start_bound' assertion_to='Event'><aimelt>PATH</aimelt><refpath>dated_effectivity
{dated_effectivity &lt;= effectivity effectivity.id = 'x'}
dated_effectivity.effectivity_start_date -&gt; date_time_or_event_occurrence</refpath></aa></ae>
</mapping_table></module>";

/// With the names of its files.
fn modules() -> (Project, Vec<String>) {
    let (project, root) = (Project::new(&[]), repository().join("schemas/modules"));
    let files = ignore::Walk::new(&root).flatten().filter(|it| it.path().is_file());
    let mut names: Vec<String> =
        files.map(|it| it.path().strip_prefix(&root).unwrap().to_str().unwrap().to_owned()).collect();
    names.sort();
    names.iter().for_each(|name| project.write(name, std::fs::read(root.join(name)).unwrap()));
    for (name, text) in [("extra.exp", ALGORITHMS), ("effectivity/module.xml", XML)] {
        project.write(name, text);
        names.push(name.to_owned());
    }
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
