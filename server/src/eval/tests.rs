use super::{Evaluator, Logical, Population, Program, StopCause};
use crate::check::Analysis;
use crate::syntax::Sym;

const DECLARATIONS: &str = "
CONSTANT origin : point := point('o', [0., 0.]); prefix : STRING := 'S.'; END_CONSTANT;
TYPE hue = ENUMERATION OF (red, green, blue); END_TYPE;
TYPE mass = REAL; END_TYPE; TYPE heavy = mass; END_TYPE; TYPE amount = SELECT (mass, point); END_TYPE;
ENTITY item; name : STRING; END_ENTITY;
ENTITY point; name : STRING; coordinates : LIST OF REAL; DERIVE dim : INTEGER := SIZEOF(coordinates); END_ENTITY;
ENTITY box SUBTYPE OF (item); size : INTEGER; END_ENTITY;
FUNCTION as_set (x : SET OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION as_bag (x : BAG OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION as_list (x : LIST OF GENERIC) : LIST OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION as_array (x : LIST OF INTEGER) : ARRAY [0:2] OF INTEGER; RETURN (x); END_FUNCTION;
FUNCTION as_heavy (x : REAL) : heavy; RETURN (x); END_FUNCTION;
FUNCTION forever (n : INTEGER) : INTEGER; RETURN (forever(n)); END_FUNCTION;
FUNCTION deeper (n : INTEGER) : INTEGER; RETURN (deeper(n + 1)); END_FUNCTION;
PROCEDURE double (VAR n : INTEGER); n := 2 * n; END_PROCEDURE;";

/// Runs a function with these statements, and returns what it returns.
fn run(body: &str) -> Result<Logical, StopCause> {
    let text = format!(
        "SCHEMA s; {DECLARATIONS} FUNCTION f : LOGICAL; {body} END_FUNCTION; RULE r FOR (item); WHERE f; END_RULE; END_SCHEMA;"
    );
    let work = move || {
        let analysis = Analysis::of_text(text);
        let model = &analysis.model;
        let root = model.schemas().next().unwrap();
        assert!(!model.has_syntax_error(root));

        let rule = model.own_declaration(root, Sym::new("r")).unwrap();
        let program = Program::new(model, root);
        let population = Population::new(Vec::new());
        let mut evaluator = Evaluator::new(&program, &population);
        evaluator.allow_steps(100_000);
        let mut frame = evaluator.enter_rule(rule).unwrap();
        evaluator.condition(&mut frame, model.decl(rule).rules[0].condition).map_err(|stop| stop.cause)
    };
    crate::threads::spawn("rule", work).unwrap().join().unwrap()
}

#[track_caller]
fn assert_all(expected: Logical, expressions: &str) {
    for expression in expressions.lines().map(str::trim).filter(|line| !line.is_empty()) {
        assert_eq!(run(&format!("RETURN (NVL({expression}, UNKNOWN));")), Ok(expected), "{expression}");
    }
}

#[test]
fn logic_has_three_values() {
    assert_all(
        Logical::True,
        "TRUE OR UNKNOWN\nNOT (FALSE AND ?)\nTRUE XOR FALSE\nFALSE < UNKNOWN\nUNKNOWN = UNKNOWN",
    );
    assert_all(
        Logical::Unknown,
        "TRUE AND UNKNOWN\nFALSE OR ?\nNOT ?\nTRUE XOR ?\n1 = ?\n? IN [1]\n1 IN ?\n{1 < ? < 0}\nODD(?)",
    );
}

#[test]
fn numbers() {
    assert_all(
        Logical::True,
        "1 + 2 * 3 = 7
        1 / 2 = 0.5
        2 ** 10 = 1024
        2 ** (-1) = 0.5
        (7 DIV 2 = 3) AND (7 MOD 2 = 1) AND ((-7) MOD 2 = 1) AND (7 MOD (-2) = -1)
        NOT EXISTS(1 / 0) AND NOT EXISTS(1 MOD 0) AND NOT EXISTS(SQRT(-1)) AND NOT EXISTS(1 + ?)
        9223372036854775807 + 1 > 0
        {1 <= 1 < 2} AND NOT ({1 < 1 <= 2}) AND NOT ({1 <= 2 < 2})
        (ABS(-2) = 2) AND (ATAN(1, 0) = PI / 2) AND (LOG(CONST_E) = 1) AND (LOG2(8) = 3) AND ODD(-3)
        (VALUE('1.5E1') = 15) AND (VALUE('20') = 20) AND NOT EXISTS(VALUE('inf'))",
    );
}

#[test]
fn strings_and_binaries() {
    assert_all(
        Logical::True,
        r#"'it''s' = 'it' + "00000027" + 's'
        (prefix[1] = 'S') AND (prefix[1:2] = 'S.') AND NOT EXISTS(prefix[3]) AND NOT EXISTS(prefix[2:1])
        ('a' < 'b') AND ('a' <> 'A') AND (LENGTH("000000E9") = 1)
        (BLENGTH(%101 + %1) = 4) AND (%10 < %11)
        ('Ab1' LIKE '^@#') AND ('one two' LIKE '$ t*') AND ('a*' LIKE '?\*') AND ('abc' LIKE 'a&') AND ('b' LIKE '!a')
        NOT ('ab' LIKE 'a') AND NOT ('a' LIKE '^')
        (FORMAT(10, '+7I') = '    +10') AND (FORMAT(10, '+07I') = '+000010') AND (FORMAT(123.456789, '8.2F') = '  123.46')
        (FORMAT(10, '10.3E') = ' 1.000E+01') AND (FORMAT(32.777, '6I') = '    33')
        (FORMAT(10, '###') = ' 10') AND (FORMAT(-10, '(###)') = '( 10)') AND (FORMAT(7123.456, '###.###,##') = '  7.123,46')"#,
    );
}

#[test]
fn aggregates() {
    assert_all(
        Logical::True,
        "SIZEOF(as_set([1, 2, 1]) + 2 + [3, 3]) = 3
        SIZEOF(as_bag([1, 1]) + 1) = 3
        as_bag([1, 1, 2]) - 1 = as_bag([2, 1])
        as_bag([1, 1, 2]) * as_bag([1, 1, 1]) = as_bag([1, 1])
        (as_set([1]) <= as_set([1, 2])) AND NOT (as_bag([1, 1]) <= as_bag([1, 2])) AND (as_set([1, 2]) >= [2])
        (0 + as_list([1]) + [2:2] = [0, 1, 2, 2]) AND (as_list([1, 2]) <> [2, 1])
        SIZEOF(as_list([[1, 2]]) + as_list([3, 4])) = 2
        (as_array([5, 6, 7])[0] = 5) AND (LOINDEX(as_array([5, 6, 7])) = 0) AND (HIINDEX(as_array([5, 6, 7])) = 2)
        NOT EXISTS(as_list([1])[0]) AND NOT EXISTS(as_list([1])[2]) AND NOT EXISTS(HIBOUND(as_list([1])))
        (SIZEOF(QUERY(n <* as_array([5, 6, 7]) | n > 6)) = 3) AND (SIZEOF(QUERY(n <* [5, 6, 7] | n > 6)) = 1)
        NOT EXISTS(QUERY(n <* ? | TRUE)) AND (SIZEOF(QUERY(n <* [1] | UNKNOWN)) = 0)
        VALUE_IN([point('o', [0., 0.])], origin) AND NOT (point('o', [0., 0.]) IN [origin]) AND (origin IN [origin])
        VALUE_UNIQUE([1, 2]) AND NOT VALUE_UNIQUE([origin, point('o', [0., 0.])])",
    );
}

#[test]
fn instances_and_types() {
    assert_all(
        Logical::True,
        r"(origin.dim = 2) AND (origin\point.name = 'o') AND NOT EXISTS(origin\item)
        (origin = point('o', [0, 0])) AND (origin :<>: point('o', [0, 0])) AND (origin :=: origin)
        TYPEOF(item('a') || box(2)) = ['S.BOX', 'S.ITEM']
        as_list([item('a') || box(2)])[1].size = 2
        (prefix + 'AMOUNT' IN TYPEOF(origin)) AND NOT ('s.point' IN TYPEOF(origin)) AND NOT ('T.POINT' IN TYPEOF(origin))
        TYPEOF(as_heavy(1.)) = ['S.HEAVY', 'S.MASS', 'S.AMOUNT', 'REAL', 'NUMBER']
        (SIZEOF(TYPEOF(?)) = 0) AND (SIZEOF(USEDIN(?, '')) = 0) AND ('LIST' IN TYPEOF(origin.coordinates))
        (red < hue.blue) AND (red <> green)",
    );
}

#[test]
fn statements() {
    for body in [
        "LOCAL n : INTEGER := 0; END_LOCAL; REPEAT i := 9 TO 1 BY -2; IF i = 7 THEN SKIP; END_IF; IF i = 1 THEN ESCAPE; END_IF;
         n := n + i; END_REPEAT; RETURN (n = 17);",
        "LOCAL n : INTEGER := 0; END_LOCAL; REPEAT UNTIL n > 2; n := n + 1; END_REPEAT; REPEAT WHILE n > 9; n := 0; END_REPEAT;
         REPEAT i := 1 TO ?; n := 0; END_REPEAT; RETURN (n = 3);",
        "CASE green OF red, blue : RETURN (FALSE); green : BEGIN CASE ? OF 1 : RETURN (FALSE); OTHERWISE : RETURN (TRUE); END_CASE; END; END_CASE;",
        "IF UNKNOWN THEN RETURN (FALSE); ELSE RETURN (TRUE); END_IF;",
        "LOCAL p : point := origin; END_LOCAL; ALIAS c FOR p.coordinates; c[2] := 5.; END_ALIAS;
         RETURN ((p.coordinates = [0, 5]) AND (origin.coordinates = [0, 0]));",
        "LOCAL l : LIST OF INTEGER := [1, 2]; END_LOCAL; INSERT(l, 9, 0); REMOVE(l, 2); double(l[2]); RETURN (l = [9, 4]);",
        "LOCAL a : ARRAY [2:3] OF INTEGER; END_LOCAL; a[3] := 1; RETURN (NOT EXISTS(a[2]) AND (a[3] = 1));",
        "PROCEDURE grow; n := n + 1; END_PROCEDURE; LOCAL n : INTEGER := 1; END_LOCAL; grow; grow; RETURN (n = 3);",
    ] {
        assert_eq!(run(body), Ok(Logical::True), "{body}");
    }
}

#[test]
fn what_cannot_be_evaluated_stops_with_its_cause() {
    for (body, cause) in [
        ("RETURN (forever(1) > 0);", StopCause::EndlessRecursion),
        ("RETURN (deeper(1) > 0);", StopCause::TooDeep),
        ("REPEAT WHILE TRUE; ; END_REPEAT;", StopCause::TooManySteps),
        ("RETURN (SIZEOF([0:1000000000000]) > 0);", StopCause::TooLarge),
        ("RETURN (nothing > 0);", StopCause::UnknownName),
        ("RETURN (forever(1, 2) > 0);", StopCause::WrongArgumentCount),
        ("RETURN ('a' * 2 > 0);", StopCause::WrongOperand),
        ("LOCAL l : LIST OF INTEGER := []; END_LOCAL; l[5] := 1;", StopCause::CannotAssign),
    ] {
        assert_eq!(run(body), Err(cause), "{body}");
    }
    assert_eq!(run("RETURN ((nothing > 0) OR TRUE);"), Ok(Logical::True));
}
