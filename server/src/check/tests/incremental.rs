use std::sync::Arc;

use crate::check::{Analysis, DiagnosticsCache, Parts};
use crate::fixture::Fixture;

const TEXT: &str = "
//- a.exp
SCHEMA a; ENTITY part; n : REAL; WHERE wr1: n > 0; END_ENTITY; ENTITY tool; t : nothing; END_ENTITY; END_SCHEMA;
//- b.exp
SCHEMA b; USE FROM a; ENTITY kit; p : part; WHERE wr1: p.n > 0; END_ENTITY; END_SCHEMA;
";

fn messages(analysis: &Analysis) -> Vec<(u32, String)> {
    let all = analysis.own_files().flat_map(|file| analysis.diagnostics(file, &|| false).unwrap());
    all.map(|it| (it.span.start, it.message)).collect()
}

#[test]
fn an_edit_in_a_body_checks_that_declaration_alone() {
    let mut fixture = Fixture::new(TEXT);
    messages(&fixture.analysis);
    let after = fixture.edited("a.exp", "n > 0", "nn > 0");
    let own = after.own_files().flat_map(|file| after.model.pieces_in(file));
    assert_eq!(own.filter(|piece| after.checked_pieces[piece.index()].get().is_none()).count(), 1);
    assert_eq!(messages(&after), messages(&Analysis::new(Arc::clone(&after.model.snapshot), None)));
    assert_eq!(messages(&after).len(), 2);
}

#[test]
fn an_edit_to_a_signature_reaches_the_dependants() {
    let mut fixture = Fixture::new(TEXT);
    assert_eq!(messages(&fixture.analysis).len(), 1);
    let after = fixture.edited("a.exp", "n : REAL; WHERE wr1: n", "size : REAL; WHERE wr1: size");
    assert_eq!(messages(&after)[1].1, "`part` has no attribute `n`");
}

#[test]
fn an_importer_is_checked_again_just_when_its_findings_may_change() {
    let text = "
//- a.exp
SCHEMA a; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; ENTITY other; END_ENTITY; END_SCHEMA;
//- b.exp
SCHEMA b; USE FROM a; ENTITY kit; p : part; t : tool; g : gaskit; WHERE wr1: p :<>: t; END_ENTITY; END_SCHEMA;
";
    for (declaration, changes) in
        [("another", false), ("other SUBTYPE OF (part, tool)", true), ("gasket", true)]
    {
        let (mut fixture, mut cache) = (Fixture::new(text), DiagnosticsCache::default());
        let (file, before) = (fixture.file("b.exp"), messages(&fixture.analysis));
        cache.advance(&fixture.analysis);
        cache.record(file, cache.parts(file).complete(&fixture.analysis, file, &|| false).unwrap().1);
        let after = fixture.edited("a.exp", "other", declaration);
        cache.advance(&after);
        assert_eq!(
            (!cache.is_current(file), messages(&after) != before),
            (changes, changes),
            "{declaration}"
        );
    }
}

#[test]
fn a_list_of_short_names_is_checked_again_when_another_takes_one_of_them() {
    let text = "
//- one/module.xml
<module name='one'><mim><shortnames><shortname name='BOLT' entity='bolt'/></shortnames></mim></module>
//- two/module.xml
<module name='two'><mim><shortnames><shortname name='NUT' entity='nut'/></shortnames></mim></module>
";
    for (short_name, clashes) in [("NUT2", false), ("BOLT", true)] {
        let mut fixture = Fixture::new(text);
        let file = fixture.file("one/module.xml");
        let mut cache = DiagnosticsCache::default();
        cache.advance(&fixture.analysis);
        cache.record(file, cache.parts(file).complete(&fixture.analysis, file, &|| false).unwrap().1);

        let after = fixture.edited("two/module.xml", "NUT", short_name);
        cache.advance(&after);
        assert_eq!(!cache.is_current(file), clashes, "{short_name}");
        assert_eq!(!after.diagnostics(file, &|| false).unwrap().is_empty(), clashes, "{short_name}");
    }
}

/// For each piece or entry of each file, `k` if it is kept over the edit.
fn kept(text: &str, files: &[&str], [file, from, to]: [&str; 3]) -> Vec<String> {
    let (mut fixture, mut cache) = (Fixture::new(text), DiagnosticsCache::default());
    cache.advance(&fixture.analysis);
    let files = Vec::from_iter(files.iter().map(|it| fixture.file(it)));
    for &file in &files {
        let mut parts = cache.parts(file);
        parts.complete(&fixture.analysis, file, &|| false);
        cache.keep(&fixture.analysis, file, parts);
    }
    cache.advance(&fixture.edited(file, from, to));
    let marks = |parts: Parts| {
        let all = parts.pieces.iter().map(Option::is_some).chain(parts.entries.iter().map(Option::is_some));
        all.map(|it| if it { 'k' } else { '-' }).collect()
    };
    files.into_iter().map(|it| marks(cache.parts(it))).collect()
}

#[test]
fn each_reader_of_an_indexed_select_depends_on_its_members() {
    let members: Vec<String> = (0..300).map(|it| format!("e{it}")).collect();
    let entities: String =
        members.iter().map(|it| format!("ENTITY {it}; of_{it} : REAL; END_ENTITY;")).collect();
    let text = format!(
        "
//- a.exp
SCHEMA a; {entities} TYPE item = SELECT ({}); END_TYPE; END_SCHEMA;
//- b.exp
SCHEMA b; USE FROM a; ENTITY first; x : item; WHERE wr1: x.of_e1 > 0; END_ENTITY;
ENTITY second; x : item; WHERE wr1: x.of_e2 > 0; END_ENTITY; END_SCHEMA;
",
        members.join(", ")
    );
    assert_eq!(kept(&text, &["b.exp"], ["a.exp", "ENTITY e299;", "ENTITY other;"]), ["kk--k"]);
}

const MODULE: &str = "
//- store.exp
SCHEMA store; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; END_SCHEMA;
//- kit/arm.exp
SCHEMA Kit_arm; ENTITY Bolt; END_ENTITY; ENTITY Nut SUBTYPE OF (Bolt); END_ENTITY; ENTITY Saw; END_ENTITY; END_SCHEMA;
//- kit/mim.exp
SCHEMA Kit_mim; USE FROM store; ENTITY kit; p : part; END_ENTITY; ENTITY case_; t : tool; END_ENTITY; END_SCHEMA;
//- kit/mapping.yaml
ae: [{entity: Saw, aimelt: tool}, {entity: Bolt, aimelt: part}, {entity: Nut, aimelt: /SUPERTYPE(Bolt)/}]
";

#[test]
fn in_a_file_that_an_edit_reaches_only_the_parts_that_it_touches_are_checked_again() {
    let files = ["store.exp", "kit/mim.exp", "kit/mapping.yaml"];
    assert_eq!(kept(MODULE, &files, ["store.exp", "tool", "tools"]), ["kk-k", "kkk-k", "-kk"]);
    // `Nut` takes the element of `Bolt`, which was worked out for the entry before it.
    assert_eq!(kept(MODULE, &files, ["store.exp", "part", "parts"]), ["k-kk", "kk-kk", "k--"]);
    let added = ["store.exp", "ENTITY tool", "ENTITY new; END_ENTITY; ENTITY tool"];
    assert_eq!(kept(MODULE, &files, added), ["kk-kk", "kkkkk", "kkk"]);
}

#[test]
fn entries_with_a_cycle_of_templates_are_not_kept() {
    let text = MODULE.replace("aimelt: part", "aimelt: (part)(/SUBTYPE(Nut)/)");
    assert_eq!(kept(&text, &["kit/mapping.yaml"], ["store.exp", "END_SCHEMA;", "END_SCHEMA; "]), ["k--"]);
}

#[test]
fn typing_in_what_a_header_does_not_name_keeps_the_tables() {
    let text = "SCHEMA s; FUNCTION f(items : LIST [1 : most] OF REAL) : REAL;
        CONSTANT most : INTEGER := half * 2; half : INTEGER := 1; other : INTEGER := 5; END_CONSTANT;
        LOCAL sum : REAL; END_LOCAL; RETURN (0); END_FUNCTION; END_SCHEMA;";
    for (from, to, keeps_tables) in
        [(":= 5", ":= 6", true), ("sum", "total", true), (":= 1", ":= 2", false), ("sum", "most", false)]
    {
        let mut fixture = Fixture::new(text);
        let after = fixture.edited("main.exp", from, to);
        assert_eq!(after.model.shares_tables(&fixture.analysis.model), keeps_tables, "{to}");
    }
}

#[test]
fn what_nests_in_a_function_is_read_again_though_the_tables_stay() {
    let text = "SCHEMA s; FUNCTION f : REAL; FUNCTION g : REAL; RETURN (a); END_FUNCTION;
        CONSTANT a : REAL := b; b : REAL := 1; END_CONSTANT; RETURN (g); END_FUNCTION; END_SCHEMA;";
    for (from, to, message) in
        [("FUNCTION g", "FUNCTION other", "`g`"), (":= 1", ":= a", "defined by itself")]
    {
        let mut fixture = Fixture::new(text);
        assert_eq!(messages(&fixture.analysis), []);
        let after = fixture.edited("main.exp", from, to);
        assert!(after.model.shares_tables(&fixture.analysis.model));
        assert!(messages(&after)[0].1.contains(message));
    }
}
