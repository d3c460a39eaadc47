//! Each mistake gives one error, and what surrounds it still resolves.

use std::sync::Arc;

use super::ParsedFile;
use crate::fixture::check;

#[test]
fn a_missing_semicolon_is_reported_where_it_belongs() {
    check(
        "
SCHEMA s
       ^ syntax-error: expected `;` after `s`
ENTITY part
       ^^^^ syntax-error: expected `;` after `part`
  id : STRING
       ^^^^^^ syntax-error: expected `;` after `STRING`
  size : REAL
         ^^^^ syntax-error: expected `;`
  next : part;
END_ENTITY
^^^^^^^^^^ syntax-error: expected `;` after `END_ENTITY`
ENTITY kit; p : part; WHERE wr1: p.size > p.next.size; wr2: p.id <> ''; END_ENTITY;
END_SCHEMA
^^^^^^^^^^ syntax-error: expected `;`
",
    );
}

#[test]
fn a_missing_end_stays_in_its_declaration() {
    check(
        "
SCHEMA s;
ENTITY part;
  id : STRING;
       ^^^^^^^ syntax-error: expected `END_ENTITY;` after this, to close `part`
FUNCTION f (n : INTEGER) : INTEGER;
  IF n > 0 THEN RETURN (g(n));
END_FUNCTION;
^^^^^^^^^^^^ syntax-error: expected `END_IF;` before `END_FUNCTION`
FUNCTION g (n : INTEGER) : INTEGER;
  RETURN (f(n));
              ^^ syntax-error: expected `END_FUNCTION;`
ENTITY kit; p : part; WHERE wr1: g(1) > LENGTH(p.id); END_ENTITY;
^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ syntax-error: expected `END_SCHEMA;`
",
    );
}

#[test]
fn a_half_typed_function_does_not_swallow_what_follows() {
    check(
        "
SCHEMA s;
FUNCTION f(
          ^ syntax-error: expected a name after `(`
ENTITY part; END_ENTITY;
FUNCTION g : part; RETURN (f(1)); END_FUNCTION;
ENTITY kit; p : part; END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn nested_functions_survive_a_missing_end() {
    let text = |inner_end: &str, outer_end: &str| {
        format!(
            "SCHEMA s;\nFUNCTION a (n : INTEGER) : INTEGER;\n  FUNCTION b : INTEGER;\n    RETURN (n);\n  {inner_end}\n  \
             RETURN (b);\n{outer_end}\nENTITY e; END_ENTITY;\nEND_SCHEMA;"
        )
    };
    for text in [text("END_FUNCTION;", ""), text("", "END_FUNCTION;")] {
        let file = ParsedFile::new(&text, None);
        assert_eq!(file.errors().count(), 1, "{text}");
        let declared: Vec<usize> = file.pieces.iter().map(|placed| placed.piece.decls.len()).collect();
        assert_eq!(declared, [0, 2, 1, 0], "{text}");
    }
}

#[test]
fn misspelt_keywords_are_recognized() {
    check(
        "
SCHEMA t; ENTITY tool; END_ENTITY; END_SCHEMA;
SCHEMA s;
USE FORM t;
    ^^^^ syntax-error: expected `FROM`, found `FORM`
ENTTY part;
^^^^^ syntax-error: expected `ENTITY`, found `ENTTY`
  id : OPTINAL STRING;
       ^^^^^^^ syntax-error: expected `OPTIONAL`
END_ENTITY;
ENTITY kit; p : part; t : tool;
WHER wr1: EXISTS(p.id);
^^^^ syntax-error: expected `WHERE`
END_ENTTY;
^^^^^^^^^ syntax-error: expected `END_ENTITY`
END_SCHEMA;
",
    );
}

#[test]
fn stray_characters_are_named() {
    check("
SCHEMA s;
ENTITY Сlass; id : STRING;
       ^^^^^ syntax-stray-character: `Сlass` has the Cyrillic letter `С` (U+0421), which only looks like the Latin `C`
WHERE wr1: id = ‘x’;
                ^^^ syntax-stray-character: `‘` (U+2018) is a typographic quote
  wr2: id &lt;&gt; '';
          ^^^^^^^^ syntax-stray-character: `&lt;&gt;` is escaped for HTML; write `<>`
  wr3: id != '';
          ^ syntax-stray-character: stray character `!` (U+0021); inequality is `<>`
  wr4:\u{a0}id = 'a';
      ^ syntax-stray-character: stray no-break space (U+00A0)
  wr5: id = \"abc\";
            ^^^^^ syntax-error: expected `'` around `abc`
END_ENTITY;
ENTITY pupil; c : Class; WHERE wr1: c.id = ''; END_ENTITY;
END_SCHEMA;
");
}

#[test]
fn a_reserved_word_still_counts_as_the_name() {
    check(
        "
SCHEMA s;
ENTITY rod;
  type : STRING;
  ^^^^ syntax-reserved-word: `type` is a reserved word
END_ENTITY;
ENTITY bar;
  length : REAL;
  ^^^^^^ syntax-reserved-word
  rule : rod;
  ^^^^ syntax-reserved-word
END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn unclosed_strings_and_remarks_end_with_their_declaration() {
    check(
        "
SCHEMA s;
ENTITY a; id : STRING;
WHERE wr1: id = 'x;
                ^^ syntax-error: expected `'` to close this string
  wr2: id <> 'y';
END_ENTITY;
(* never closed
^^ syntax-error: expected `*)`
   with an entity in its prose
ENTITY b; (* closed *) x : a; WHERE wr1: x.id = 'z'; END_ENTITY;
ENTITY c; y : b; (* open
                 ^^ syntax-error: expected `*)`
END_ENTITY;
ENTITY d; z : c; END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn a_string_may_span_lines() {
    check("SCHEMA s; CONSTANT c : STRING := 'one;\ntwo'; END_CONSTANT; END_SCHEMA;");
}

#[test]
fn messages_say_what_was_expected() {
    check(
        "
SCHEMA s;
ENTITY a; n : ; END_ENTITY;
              ^ syntax-error: expected a type, found `;`
ENTITY b; n : REAL; WHERE wr1: n > ; END_ENTITY;
                                   ^ syntax-error: expected an expression, found `;`
ENTITY c; n : REAL; WHERE wr1: ABS(n > 0; END_ENTITY;
                                        ^ syntax-error: expected `)`, found `;`
ENTITY d; n : REAL; WHERE wr1: 0 < n < 9; END_ENTITY;
                                     ^ syntax-error: comparisons do not chain
FUNCTION f : REAL; END_FUNCTION;
                   ^^^^^^^^^^^^ syntax-error: expected a statement before `END_FUNCTION`
TYPE t = SET OF GENERIC; END_TYPE;
                ^^^^^^^ syntax-error: `GENERIC` is a generalized type
some prose here
^^^^ syntax-error: expected a declaration, found `some`
END_SCHEMA;
",
    );
}

#[test]
fn the_readable_parts_of_a_broken_declaration_are_still_checked() {
    check(
        "
SCHEMA s;
ENTITY part;
  id : STRING STRING ( ];
              ^^^^^^ syntax-error
  maker : compny;
          ^^^^^^ unknown-type
END_ENTITY;
ENTITY kit; p : part; WHERE wr1: p.id <> ''; END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn parts_of_a_schema_keep_their_order() {
    check(
        "
SCHEMA a; END_SCHEMA;
SCHEMA s;
ENTITY e; END_ENTITY;
USE FROM a;
^^^ syntax-order
CONSTANT c : REAL := 1.0; END_CONSTANT;
^^^^^^^^ syntax-order
END_SCHEMA;
ENTITY loose; END_ENTITY;
^^^^^^ syntax-error: `ENTITY` stands outside a schema
",
    );
}

#[test]
fn depth_is_bounded() {
    let sum = |terms: usize| {
        format!("SCHEMA s; CONSTANT c : REAL := 1{}; END_CONSTANT; END_SCHEMA;", "+1".repeat(terms))
    };
    let errors = |text: String| {
        let errors =
            move || ParsedFile::new(&text, None).errors().map(|error| error.kind).collect::<Vec<_>>();
        crate::threads::spawn("test", errors).unwrap().join().unwrap()
    };
    assert_eq!(errors(sum(1900)), []);
    assert_eq!(errors(sum(30_000)), [super::SyntaxErrorKind::TooDeep]);
}

#[test]
fn an_edit_reuses_the_other_pieces_and_a_body_is_no_signature() {
    let text =
        "SCHEMA s; ENTITY a; n : REAL; WHERE wr1: n > 0; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;";
    let first = ParsedFile::new(text, None);
    let edited = |from: &str, to: &str| ParsedFile::new(&text.replace(from, to), Some((text, &first)));
    let second = edited("n > 0", "n > 10");
    let reused: Vec<bool> =
        first.pieces.iter().zip(&second.pieces).map(|(a, b)| Arc::ptr_eq(&a.piece, &b.piece)).collect();
    assert_eq!(reused, [true, false, true, true]);
    assert!(second.same_signatures(&first));
    assert!(edited("n > 0", "n > (").same_signatures(&first));
    assert!(!edited("n : REAL", "m : REAL").same_signatures(&first));
}
