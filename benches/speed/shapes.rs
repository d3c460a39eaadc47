//! Generated inputs that grow in one direction. Ten times the size should cost about ten times as much.

use crate::project::Project;

pub struct Shape {
    pub name: &'static str,
    /// The arguments, with spaces between them.
    pub command: &'static str,
    /// The smaller of the two sizes.
    pub size: usize,
    pub project: fn(usize) -> Project,
}

const COMPARE: &str = "compare old.exp new.exp";
const PAGES: &str = "diagram s --pages figures";

pub const SHAPES: [Shape; 13] = [
    Shape { name: "compare: a ONEOF gains a subtype", command: COMPARE, size: 100, project: longer_one_of },
    Shape {
        name: "compare: rewritten rules of one entity",
        command: COMPARE,
        size: 60,
        project: rewritten_rules,
    },
    Shape {
        name: "check: redeclarations of one select",
        command: "check",
        size: 200,
        project: narrowed_select,
    },
    Shape { name: "check: direct supertypes", command: "check", size: 400, project: many_supertypes },
    Shape {
        name: "check: misspelt names",
        command: "check --format json",
        size: 400,
        project: misspelt_names,
    },
    Shape { name: "check: a clause for each member", command: "check", size: 500, project: select_clauses },
    Shape { name: "check: rules on one select", command: "check", size: 300, project: select_rules },
    Shape { name: "diagram: direct subtypes", command: PAGES, size: 400, project: wide_tree },
    Shape { name: "diagram: attributes of one entity", command: PAGES, size: 400, project: many_attributes },
    Shape { name: "diagram: members of one select", command: PAGES, size: 400, project: large_select },
    Shape { name: "diagram: unknown imports", command: PAGES, size: 400, project: unknown_imports },
    Shape {
        name: "long-form: subtype constraints",
        command: "long-form s",
        size: 300,
        project: many_constraints,
    },
    Shape {
        name: "short-names: names that begin alike",
        command: "short-names s",
        size: 500,
        project: alike_names,
    },
];

fn longer_one_of(size: usize) -> Project {
    let edition = |count: usize| {
        let root = format!("ENTITY root SUPERTYPE OF (ONEOF ({})); END_ENTITY;", list("e#", count));
        schema("s", &[&root, &subtypes(count)])
    };
    Project::new(&[("old.exp", &edition(size)), ("new.exp", &edition(size + 1))])
}

fn rewritten_rules(size: usize) -> Project {
    let edition = |rule: &str| schema("s", &["ENTITY e; a : REAL; WHERE", &lines(rule, size), "END_ENTITY;"]);
    Project::new(&[("old.exp", &edition("w# : a <> #;")), ("new.exp", &edition("v# : a > #;"))])
}

fn narrowed_select(size: usize) -> Project {
    let narrowings = lines("ENTITY h# SUBTYPE OF (holder); SELF\\holder.x : e#; END_ENTITY;", size);
    one_schema(&[&entities(size), &select("e#", size), &narrowings])
}

fn many_supertypes(size: usize) -> Project {
    one_schema(&[&entities(size), &format!("ENTITY leaf SUBTYPE OF ({}); END_ENTITY;", list("e#", size))])
}

fn misspelt_names(size: usize) -> Project {
    one_schema(&[&lines("ENTITY entity_#; a : entiyt_#; END_ENTITY;", size)])
}

fn select_clauses(size: usize) -> Project {
    let members = lines("- entity: Part#\n  aimelt: e#", size);
    let clause = "  - {attribute: x, assertion_to: Part#, aimelt: PATH, refpath: holder.x -> item item = e#}";
    let table =
        format!("ae:\n{members}\n- entity: holder\n  aimelt: holder\n  aa:\n{}\n", lines(clause, size));

    let arm = schema("Kit_arm", &[&lines("ENTITY Part#; END_ENTITY;", size), &select("Part#", size)]);
    let mim = schema("Kit_mim", &[&entities(size), &select("e#", size)]);
    Project::new(&[("kit/arm.exp", &arm), ("kit/mim.exp", &mim), ("kit/mapping.yaml", &table)])
}

fn select_rules(size: usize) -> Project {
    let user = "ENTITY u# SUBTYPE OF (holder); y : e#;
        WHERE wr1: ('S.E#' IN TYPEOF(x)) AND (x.a# > 0); wr2: SIZEOF(USEDIN(y, 'S.HOLDER.X')) > 0; END_ENTITY;";
    one_schema(&[&entities(size), &select("e#", size), &lines(user, size)])
}

fn wide_tree(size: usize) -> Project {
    one_schema(&["ENTITY root; END_ENTITY;", &subtypes(size)])
}

fn many_attributes(size: usize) -> Project {
    one_schema(&["ENTITY e;", &lines("a# : REAL;", size), "END_ENTITY;"])
}

fn large_select(size: usize) -> Project {
    one_schema(&[&entities(size), &select("e#", size)])
}

fn unknown_imports(size: usize) -> Project {
    one_schema(&[&lines("USE FROM absent# (u#);", size), &lines("ENTITY e#; a : u#; END_ENTITY;", size)])
}

fn many_constraints(size: usize) -> Project {
    let constraint = "ENTITY f# SUBTYPE OF (root); END_ENTITY;
        SUBTYPE_CONSTRAINT c# FOR root; ONEOF (e#, f#); END_SUBTYPE_CONSTRAINT;";
    one_schema(&["ENTITY root; END_ENTITY;", &subtypes(size), &lines(constraint, size)])
}

fn alike_names(size: usize) -> Project {
    one_schema(&[&lines("ENTITY entity_#; END_ENTITY;", size)])
}

fn one_schema(parts: &[&str]) -> Project {
    Project::new(&[("s.exp", &schema("s", parts))])
}

fn schema(name: &str, parts: &[&str]) -> String {
    format!("SCHEMA {name};\n{}\nEND_SCHEMA;\n", parts.join("\n"))
}

fn entities(count: usize) -> String {
    lines("ENTITY e#; a# : REAL; END_ENTITY;", count)
}

fn subtypes(count: usize) -> String {
    lines("ENTITY e# SUBTYPE OF (root); a# : REAL; END_ENTITY;", count)
}

/// Returns the select `item`, and an entity `holder` that has one.
fn select(member: &str, count: usize) -> String {
    format!("TYPE item = SELECT ({}); END_TYPE;\nENTITY holder; x : item; END_ENTITY;", list(member, count))
}

fn lines(template: &str, count: usize) -> String {
    numbered(template, count).join("\n")
}

fn list(template: &str, count: usize) -> String {
    numbered(template, count).join(",\n")
}

/// Returns copies of a template, each with its number in place of every `#`.
fn numbered(template: &str, count: usize) -> Vec<String> {
    (0..count).map(|number| template.replace('#', &number.to_string())).collect()
}
