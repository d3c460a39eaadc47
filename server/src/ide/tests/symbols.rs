use crate::fixture::Fixture;
use crate::ide::{Symbol, symbols};

fn outline(symbols: &[Symbol]) -> String {
    let one = |it: &Symbol| {
        assert!(it.span.start <= it.name_span.start && it.name_span.end <= it.span.end);
        if it.children.is_empty() {
            it.name.clone()
        } else {
            format!("{}({})", it.name, outline(&it.children))
        }
    };
    symbols.iter().map(one).collect::<Vec<_>>().join(" ")
}

#[test]
fn declarations_nest_and_nameless_ones_are_left_out() {
    let fixture = Fixture::new(
        "
SCHEMA s; CONSTANT c : REAL := 1; END_CONSTANT; TYPE t = ENUMERATION OF (x, y); END_TYPE;
ENTITY e; a, b : t; UNIQUE ur1: a; WHERE wr1: a = x; b = y; END_ENTITY;
ENTITY ; END_ENTITY;
FUNCTION f : t; TYPE n = REAL; END_TYPE; RETURN (x); END_FUNCTION; END_SCHEMA;
",
    );
    assert_eq!(
        outline(&symbols(&fixture.analysis, fixture.file("main.exp"))),
        "s(c t(x y) e(a b ur1 wr1) f(n))"
    );
}
