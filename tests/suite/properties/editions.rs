//! The verdicts of `compare` on random schemas.

use fastrand::Rng;

use super::meaning::{random_editions, random_schemas};
use crate::project::Project;

/// Each schema is a list of its head and its declarations.
fn text(schemas: &[Vec<String>]) -> String {
    schemas.iter().map(|parts| parts.join("\n") + "\nEND_SCHEMA;\n").collect()
}

fn in_random_case(text: &str, rng: &mut Rng) -> String {
    let mut is_in_string = false;
    let mut changed = String::new();
    for letter in text.chars() {
        is_in_string ^= letter == '\'';
        changed.push(match (is_in_string, rng.bool()) {
            (true, _) => letter,
            (false, true) => letter.to_ascii_uppercase(),
            (false, false) => letter.to_ascii_lowercase(),
        });
    }
    changed
}

#[test]
fn another_form_of_a_schema_is_compatible_with_it() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut schemas = random_schemas(rng);
        let original = text(&schemas);
        for parts in &mut schemas {
            rng.shuffle(&mut parts[1..]);
        }

        let project = Project::new(&[
            ("original/s.exp", &original),
            ("formatted/s.exp", &original),
            ("reordered/s.exp", &text(&schemas)),
            ("recased/s.exp", &in_random_case(&original, rng)),
        ]);
        assert_eq!(project.run(&["fmt", "formatted"]).status, 0);
        let long_form = project.run(&["long-form", "s", "original"]);
        assert_eq!(long_form.status, 0, "seed {seed}: {}", long_form.stderr);
        project.write("long/s_lf.exp", long_form.stdout);

        for other in ["formatted", "reordered", "recased", "long"] {
            for [old, new] in [["original", other], [other, "original"]] {
                let run = project.run(&["compare", old, new, "--deny-maybe"]);
                assert_eq!(
                    (run.status, run.stdout.as_str()),
                    (0, "No changes\n"),
                    "seed {seed}: {old} to {new}\n{original}"
                );
            }
        }
    }
}

/// Brute force says which instances each edition allows.
#[test]
fn compatible_is_never_said_of_an_edition_that_forbids_an_old_instance() {
    let mut harmful = 0;
    let mut harmless = 0;
    let mut recognized = 0;
    for seed in 0..400 {
        let editions = random_editions(&mut Rng::with_seed(seed));
        let project = Project::new(&[
            ("old.exp", &format!("SCHEMA s; {} END_SCHEMA;", editions.old)),
            ("new.exp", &format!("SCHEMA s; {} END_SCHEMA;", editions.new)),
        ]);
        let run = project.run(&["compare", "old.exp", "new.exp", "--deny-maybe"]);

        if editions.allows_all {
            harmless += 1;
            recognized += usize::from(run.status == 0);
        } else {
            harmful += 1;
            assert_eq!(run.status, 1, "seed {seed}:\n{}\n{}\n{}", editions.old, editions.new, run.stdout);
        }
    }
    println!("{harmful} harmful; {recognized} of {harmless} harmless ones are compatible");
    assert!(harmful > 50 && recognized * 10 >= harmless * 8, "{harmful}, {recognized} of {harmless}");
}
