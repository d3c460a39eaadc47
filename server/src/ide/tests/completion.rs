use crate::fixture::Fixture;
use crate::ide::{Completion, CompletionKind, completions};

const GIVEN: &str = "
//- stock.exp
SCHEMA stock;
TYPE way = ENUMERATION OF (up, down); END_TYPE; TYPE any = EXTENSIBLE SELECT; END_TYPE;
ENTITY part; id : STRING; goes : way; END_ENTITY; (*\"stock.part\" A thing. *)
ENTITY bolt SUBTYPE OF (part); size : REAL; END_ENTITY; ENTITY crate; holds : SET OF part; mass : REAL; END_ENTITY;
FUNCTION weigh (p : part; w : way) : REAL; RETURN (1); END_FUNCTION;
END_SCHEMA;
SCHEMA store; ENTITY zq_shelf; END_ENTITY; END_SCHEMA;
//- main.exp
SCHEMA s;
";

fn offered(body: &str) -> Vec<Completion> {
    let imports = if body.starts_with("USE") { "" } else { "REFERENCE FROM stock;\n" };
    let fixture = Fixture::new(&format!("{GIVEN}{imports}{body}\nENTITY last; END_ENTITY;\nEND_SCHEMA;"));
    let (file, offset) = fixture.cursor();
    completions(&fixture.analysis, file, offset, &|| false).map_or(Vec::new(), |it| it.items)
}

/// The list starts with `first`, in any order, and has none of `never`.
#[track_caller]
fn check(body: &str, first: &str, never: &str) {
    let labels: Vec<String> = offered(body).into_iter().map(|item| item.label).collect();
    let mut start: Vec<&str> =
        labels.iter().map(String::as_str).take(first.split_whitespace().count()).collect();
    start.sort_unstable();
    assert!(
        start.join(" ") == first && never.split(' ').all(|it| !labels.iter().any(|label| label == it)),
        "{body}: {labels:?}"
    );
}

#[test]
fn every_snippet_of_a_declaration_is_express_as_it_stands() {
    let snippets = offered("$0").into_iter().filter(|it| it.kind == CompletionKind::Snippet);
    let snippets = Vec::from_iter(snippets.map(|it| it.text.unwrap().replace("WR1: $0", "WR1: TRUE")));
    assert!(snippets.len() > 12);
    for snippet in snippets {
        let body = if snippet.starts_with("FUNCTION") { "RETURN (1);" } else { "" };
        let places =
            (1..5).fold(snippet.replace("$0", body), |text, it| text.replace(&format!("${{{it}:"), "x"));
        let parsed = crate::syntax::ParsedFile::new(
            &format!("SCHEMA s; {} END_SCHEMA;", places.replace('}', "")),
            None,
        );
        assert_eq!(parsed.errors().count(), 0, "{snippet}");
    }
}

#[test]
fn imports() {
    check("USE FROM sto$0", "stock store", "s");
    check("USE FROM stock (part, $0", "any bolt crate way", "weigh zq_shelf");
}

#[test]
fn declarations() {
    check("ENTITY e SUBTYPE OF ($0", "bolt crate last part", "way e weigh");
    check("ENTITY e SUPERTYPE OF (ONEOF ($0)); END_ENTITY; ENTITY f SUBTYPE OF (e); END_ENTITY;", "f", "way");
    check("ENTITY e; a : SET OF b$0", "bolt", "weigh");
    check("TYPE t = SELECT BASED_ON $0", "any", "way part");
    check("USE FROM store; TYPE t = SELECT BASED_ON a$0", "any", "way");
    check("TYPE t_any = SELECT BASED_ON an$0", "any", "t_any");
    assert_eq!(offered("based$0")[0].label, "BASED_ON …");
    assert!(offered("ENTITY Se$0").is_empty());
    check("ENTITY e SUBTYPE OF (bolt); SELF\\$0", "bolt part", "crate");
    check("ENTITY e SUBTYPE OF (bolt); SELF\\part.$0", "goes id", "size");
    check("ENTITY e SUBTYPE OF (part); INVERSE i : crate FOR $0", "holds", "id");
    check("ENTITY e; a : REAL; UNIQUE ur1: $0", "a", "part");
    check("ENTITY $0", "", "part");
}

#[test]
fn expressions_while_half_typed() {
    check("ENTITY e; c : crate; WHERE wr1: c.holds[1].$0", "goes id", "mass");
    check("ENTITY e; c : crate; WHERE wr1: c.mass > ; wr2: SIZEOF(QUERY(p <* c.holds | p.s$0", "size", "SIN");
    check("ENTITY e; p : part; WHERE wr1: p.goes = $0\nEND_ENTITY;", "down up", "");
    check("ENTITY e; WHERE wr1: way.$0; END_ENTITY;", "down up", "id");
    check("FUNCTION f (n : REAL; q : part) : REAL; RETURN (weigh($0", "q", "SELF");
    check("FUNCTION f (n : REAL) : REAL; REPEAT index := 1 TO 2; RETURN (ind$0", "index", "");
    check("FUNCTION f (n : REAL) : REAL; REPEAT index := 1 TO 2; ; END_REPEAT; RETURN (ind$0", "", "index");
}

#[test]
fn keywords_only_where_they_can_stand() {
    check("ENT$0", "ENTITY", "END_ENTITY");
    check("ENTITY e; a : REAL; END$0", "END_ENTITY", "END_TYPE END_IF");
    check("PROCEDURE p; IF TRUE THEN RETURN; END_$0", "END_IF", "END_REPEAT END_PROCEDURE");
    check("PROCEDURE p; IF 1 > 0 T$0", "THEN", "TO TRUE");
    assert!(offered("ENT$0")[1].text.as_ref().unwrap().contains("END_ENTITY;"));
    assert!(offered("ENTITY e; WHERE SIZ$0")[0].documentation.as_ref().unwrap().contains("How many"));
}

#[test]
fn strings_and_remarks() {
    check("ENTITY e; WHERE 'STOCK.B$0' IN TYPEOF(SELF); END_ENTITY;", "BOLT", "");
    check("ENTITY e; WHERE SIZEOF(USEDIN(SELF, 'STOCK.' + 'CRATE.' + '$0", "HOLDS MASS", "ID");
    check("ENTITY e; n : STRING; WHERE n = 'st$0'; END_ENTITY;", "", "STOCK stock");
    check("ENTITY e; n : REAL; WHERE wr1: n > 0; END_ENTITY; (*\"s.e.wr:$0\" *)", "wr1", "n");
    check("-- see <<express:stock.cr$0", "crate", "");
    check("(* a pa$0 *)", "", "part");
}

#[test]
fn an_item_brings_its_import_and_its_description() {
    let item = offered("ENTITY e; a : zq$0; END_ENTITY;").remove(0);
    assert_eq!(
        (item.label.as_str(), item.additional_edits[0].text.as_str()),
        ("zq_shelf", "\nREFERENCE FROM store (zq_shelf);")
    );
    assert_eq!(offered("ENTITY e; a : par$0").remove(0).documentation.as_deref(), Some("A thing."));
}
