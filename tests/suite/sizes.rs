//! Very long lists are indexed or split, and give the results that short ones give.

use crate::project::Project;

/// Joins copies of a template, each with its number in place of every `#`.
pub fn each(template: &str, count: usize, between: &str) -> String {
    let copies: Vec<String> = (0..count).map(|number| template.replace('#', &number.to_string())).collect();
    copies.join(between)
}

fn project(declarations: &str) -> Project {
    Project::new(&[("s.exp", &format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;"))])
}

/// Returns the codes of the findings, in the order of the text.
fn codes(project: &Project) -> Vec<String> {
    let output = project.run(&["check", "--format", "github"]).stdout;
    let codes = ["unknown-attribute", "impossible-type", "invalid-redeclaration"];
    let named = output.lines().filter_map(|line| codes.into_iter().find(|it| line.contains(it)));
    named.map(str::to_owned).collect()
}

#[test]
fn a_select_of_any_size_has_its_members_and_no_others() {
    for count in [5, 40, 300] {
        let project = project(&format!(
            "ENTITY root; inherited : REAL; END_ENTITY; ENTITY stranger; foreign : REAL; END_ENTITY;
            {}
            ENTITY below SUBTYPE OF (e4); deep : REAL; END_ENTITY;
            TYPE item = SELECT ({}); END_TYPE; ENTITY holder; x : item; END_ENTITY;
            ENTITY right SUBTYPE OF (holder); SELF\\holder.x : below; END_ENTITY;
            ENTITY wrong SUBTYPE OF (holder); SELF\\holder.x : stranger; END_ENTITY;
            ENTITY user; x : item; WHERE
              wr1: x.a4 + x.inherited + x.deep > 0;
              wr2: 'S.BELOW' IN TYPEOF(x);
              wr3: x.foreign > 0;
              wr4: 'S.STRANGER' IN TYPEOF(x);
            END_ENTITY;",
            each("ENTITY e# SUBTYPE OF (root); a# : REAL; END_ENTITY;", count, "\n"),
            each("e#", count, ", ")
        ));
        assert_eq!(
            codes(&project),
            ["invalid-redeclaration", "unknown-attribute", "impossible-type"],
            "{count}"
        );
    }
}

#[test]
fn a_later_schema_joins_any_number_of_supertypes() {
    for count in [3, 40] {
        let roots = each("ENTITY e#; END_ENTITY;", count, "\n");
        let project = project(
            "USE FROM roots; ENTITY user; x : e0; WHERE
            wr1: 'ROOTS.E2' IN TYPEOF(x);
            wr2: 'ROOTS.APART' IN TYPEOF(x); END_ENTITY;",
        );
        project.write("roots.exp", format!("SCHEMA roots; {roots} ENTITY apart; END_ENTITY; END_SCHEMA;"));
        let leaf = format!("ENTITY leaf SUBTYPE OF ({}); END_ENTITY;", each("e#", count, ", "));
        project.write("later.exp", format!("SCHEMA later; USE FROM roots; {leaf} END_SCHEMA;"));
        assert_eq!(codes(&project), ["impossible-type"], "{count}");
    }
}

#[test]
fn a_long_form_takes_more_subtype_constraints_than_a_declaration_may_have_levels() {
    let constraint = "ENTITY e# SUBTYPE OF (root); END_ENTITY; ENTITY f# SUBTYPE OF (root); END_ENTITY;
        SUBTYPE_CONSTRAINT c# FOR root; ONEOF (e#, f#); END_SUBTYPE_CONSTRAINT;";
    let run = project(&format!("ENTITY root; END_ENTITY; {}", each(constraint, 2100, "\n")))
        .run(&["long-form", "s"]);
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert_eq!(run.stdout.matches("ONEOF").count(), 2100);
}
