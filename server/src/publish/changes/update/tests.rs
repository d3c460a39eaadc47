use super::{mapping_list, migrate, schema_list};
use crate::check::Analysis;
use crate::publish::changes::{Edition, of_texts};

/// Returns version 2 of a schema whose declarations go from `old` to `new`.
fn edition(old: &str, new: &str) -> Edition {
    let schema = |body: &str| {
        Analysis::of_text(format!(
            "SCHEMA s '{{ iso standard 10303 part(9) version(1) }}'; {body} END_SCHEMA;"
        ))
    };
    of_texts(&schema(old), &schema(new)).remove(0)
}

#[test]
fn a_version_joins_a_list_and_nothing_there_changes() {
    let edition = edition("", "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;");
    let both = "\n  - type: ENTITY\n    name: a\n  - type: ENTITY\n    name: b";
    for (before, after) in [
        ("versions:\n- version: 1\n  description: |\n    Früh.\n# end", format!("versions:\n- version: 1\n  description: |\n    Früh.\n- version: 2\n  additions:{both}\n# end")),
        ("versions: [] # none", format!("versions: # none\n- version: 2\n  additions:{both}")),
        ("versions:\n- version: 2\n  description: Mine.\n- version: 1", format!("versions:\n- version: 2\n  description: Mine.\n  additions:{both}\n- version: 1")),
        (
            "versions:\n  - version: 2\n    additions:\n      - {type: ENTITY, name: B, description: Mine.} # so",
            "versions:\n  - version: 2\n    additions:\n      - {type: ENTITY, name: B, description: Mine.} # so\n      - type: ENTITY\n        name: a".to_owned(),
        ),
    ] {
        for line_end in ["\n", "\r\n"] {
            let [before, after] = [before, &after].map(|it| format!("schema: s\n{it}\n").replace('\n', line_end));
            assert_eq!(schema_list(&before, &edition).unwrap().text, after);
            assert_eq!(schema_list(&after, &edition).unwrap().text, after);
        }
    }
    for foreign in ["schema: t\n", "schema: s\nversions: [{version: 1}]\n", "schema: [s\n"] {
        assert!(schema_list(foreign, &edition).is_err(), "{foreign}");
    }
}

const CRATE: &str = "ENTITY crate; mass : REAL; END_ENTITY;";

#[test]
fn a_later_draft_replaces_our_descriptions_and_keeps_the_others() {
    let first = schema_list("", &edition(CRATE, &CRATE.replace("REAL", "OPTIONAL REAL"))).unwrap().text;
    let commented = format!("{first}    - See ballot comment 7.\n");

    let second =
        schema_list(&commented, &edition(CRATE, &CRATE.replace("REAL;", "REAL; owner : STRING;"))).unwrap();
    assert_eq!(second.text, commented.replace("attribute 'mass' is now OPTIONAL", "attribute 'owner' added"));
    assert_eq!(second.notes, [""; 0]);

    let withdrawn = schema_list(&first, &edition(CRATE, CRATE)).unwrap();
    assert_eq!(withdrawn.text, "---\nschema: s\nversions:\n- version: 2\n");

    let kept = schema_list(&commented, &edition(CRATE, CRATE)).unwrap();
    assert_eq!(kept.text, commented);
    assert!(kept.notes[0].contains("lists `crate`"), "{:?}", kept.notes);
}

#[test]
fn a_description_by_someone_else_stays_and_gets_a_note() {
    let stored = "schema: s\nversions:\n- version: 2\n  modifications:\n  - type: ENTITY\n    name: crate\n    description: [Lighter.]\n";
    let updated = schema_list(stored, &edition(CRATE, &CRATE.replace("REAL", "INTEGER"))).unwrap();
    assert_eq!(updated.text, stored);
    assert!(updated.notes[0].contains("may be out of date"), "{:?}", updated.notes);
}

#[test]
fn nothing_is_removed_from_a_version_whose_number_is_a_guess() {
    let first = schema_list("", &edition(CRATE, &CRATE.replace("REAL", "OPTIONAL REAL"))).unwrap().text;
    let mut guessed = edition(CRATE, CRATE);
    guessed.is_version_guessed = true;
    assert_eq!(schema_list(&first, &guessed).unwrap().text, first);
}

#[test]
fn an_entry_never_lands_in_another_version_through_an_alias() {
    let stored = "schema: s\nversions:\n- version: 1\n  additions: &same\n  - type: ENTITY\n    name: z\n- version: 2\n  additions: *same\n";
    let refusal = schema_list(stored, &edition("", CRATE)).err().unwrap();
    assert!(refusal.contains("aliases"), "{refusal}");
}

#[test]
fn migration_keeps_comments_and_is_done_once() {
    let stored = "schema: s\r\nversions:\r\n- version: 1\r\n  mappings: # old\r\n  # first\r\n  - name: Kit # so\r\n    description: |\r\n      Two\r\n      lines.\r\n  \
        additions:\r\n  - {type: USE_FROM, name: t, interfaced_items: 'a, b', description: It's new}\r\n";
    let (text, clauses) = migrate(stored).unwrap();
    assert_eq!(
        text,
        "schema: s\r\nversions:\r\n- version: 1\r\n  additions:\r\n  - {type: USE_FROM, name: t, interfaced_items: [\"a\", \"b\"], description: [\"It's new\"]}\r\n"
    );
    assert_eq!(migrate(&text).unwrap().0, text);

    let unchanged = edition("", "");
    let moved = mapping_list("", &unchanged, &clauses).unwrap().text;
    for part in ["# old", "# first", "name: Kit # so", "|\n      Two\n      lines.\n"] {
        assert!(moved.contains(part), "{moved}");
    }
    assert_eq!(mapping_list(&moved, &unchanged, &clauses).unwrap().text, moved);
}
