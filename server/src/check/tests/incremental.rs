use std::sync::Arc;

use crate::check::{Analysis, Ledger};
use crate::fixture::Fixture;
use crate::model::Basis;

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
    assert_eq!(own.filter(|piece| after.findings[piece.index()].get().is_none()).count(), 1);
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
        let (mut fixture, mut ledger) = (Fixture::new(text), Ledger::default());
        let (file, before) = (fixture.file("b.exp"), messages(&fixture.analysis));
        ledger.advance(&fixture.analysis);
        ledger.enter(file, Basis::of(|| fixture.analysis.diagnostics(file, &|| false)).1);
        let after = fixture.edited("a.exp", "other", declaration);
        ledger.advance(&after);
        assert_eq!((!ledger.holds(file), messages(&after) != before), (changes, changes), "{declaration}");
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
