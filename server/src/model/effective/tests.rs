use super::{Constraint, EffectiveSchema, Membership};
use crate::fixture::Fixture;
use crate::model::{DeclId, Target};
use crate::syntax::Sym;

/// Returns the effective schema of the schema `top`, after checking that the quick test of membership agrees with it.
fn effective(fixture: &Fixture) -> EffectiveSchema<'_> {
    let model = &fixture.analysis.model;
    let root = model.find_schema(fixture.file("main.exp"), Sym::new("top")).unwrap();
    let schema = EffectiveSchema::new(model, root);

    let membership = Membership::new(root);
    for decl in model.decls_in_closure(root) {
        assert_eq!(membership.has(model, decl), schema.has(decl), "{}", model.decl_name(decl));
    }
    schema
}

fn named(schema: &EffectiveSchema, name: &str) -> DeclId {
    schema.declarations().find(|&decl| schema.model.decl_name(decl) == name).expect(name)
}

fn sorted_names(schema: &EffectiveSchema, decls: impl IntoIterator<Item = DeclId>) -> String {
    let mut names: Vec<&str> = decls.into_iter().map(|decl| schema.model.decl_name(decl)).collect();
    names.sort_unstable();
    names.join(" ")
}

fn members(schema: &EffectiveSchema, select: &str) -> String {
    sorted_names(schema, schema.members(named(schema, select)))
}

#[test]
fn only_own_and_used_entities_may_stand_alone() {
    let fixture = Fixture::new(
        "SCHEMA stock; TYPE load = SELECT (box, jar, tin); END_TYPE;
        ENTITY item; END_ENTITY; ENTITY box SUBTYPE OF (item); END_ENTITY;
        ENTITY jar; END_ENTITY; ENTITY tin; END_ENTITY; ENTITY spare; END_ENTITY; END_SCHEMA;
        SCHEMA top; USE FROM stock (box); REFERENCE FROM stock (load, jar, spare);
        ENTITY cart; holds : load; END_ENTITY; END_SCHEMA;",
    );
    let schema = effective(&fixture);

    assert_eq!(sorted_names(&schema, schema.declarations()), "box cart item jar load");
    assert_eq!(sorted_names(&schema, schema.entities().filter(|&it| schema.may_stand_alone(it))), "box cart");
    assert_eq!(members(&schema, "load"), "box jar");
}

#[test]
fn an_extension_counts_wherever_the_root_reaches_it() {
    let fixture = Fixture::new(
        "SCHEMA tags; TYPE tagged = EXTENSIBLE SELECT; END_TYPE; TYPE hue = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
        ENTITY tag; item : tagged; shade : hue; END_ENTITY; END_SCHEMA;
        SCHEMA crates; REFERENCE FROM tags;
        TYPE some = EXTENSIBLE SELECT BASED_ON tagged WITH (lid); END_TYPE;
        TYPE more = SELECT BASED_ON some WITH (crate); END_TYPE;
        TYPE cold = ENUMERATION BASED_ON hue WITH (blue); END_TYPE;
        ENTITY crate; END_ENTITY; ENTITY lid; END_ENTITY; END_SCHEMA;
        SCHEMA elsewhere; USE FROM tags; TYPE far = SELECT BASED_ON tagged WITH (tag); END_TYPE; END_SCHEMA;
        SCHEMA top; USE FROM tags (tag); USE FROM crates (crate); END_SCHEMA;",
    );
    let schema = effective(&fixture);

    assert_eq!(members(&schema, "tagged"), "crate");
    let items = schema.items(named(&schema, "hue"));
    assert_eq!(items.iter().map(|item| item.name.sym.as_str()).collect::<Vec<_>>(), ["red", "blue"]);
}

#[test]
fn a_nested_select_comes_with_its_members_but_another_type_does_not() {
    let fixture = Fixture::new(
        "SCHEMA stock; TYPE content = SELECT (part, part_set, tools, papers); END_TYPE;
        TYPE part_set = SET OF part; END_TYPE; TYPE tools = SELECT (saws); END_TYPE;
        TYPE saws = SELECT (saw, tools); END_TYPE; TYPE papers = SELECT (note); END_TYPE;
        ENTITY part; END_ENTITY; ENTITY saw; END_ENTITY; ENTITY note; END_ENTITY;
        ENTITY holder; holds : content; END_ENTITY; END_SCHEMA;
        SCHEMA top; USE FROM stock (holder, part, saw); END_SCHEMA;",
    );
    let schema = effective(&fixture);

    assert_eq!(members(&schema, "content"), "part tools");
    assert_eq!(sorted_names(&schema, schema.leaves(named(&schema, "content"))), "part saw");
}

#[test]
fn a_reference_counts_through_what_it_interfaces_implicitly() {
    let fixture = Fixture::new(
        "SCHEMA stock; TYPE load = SELECT (jar, lid, tin); END_TYPE; ENTITY cart; holds : load; END_ENTITY;
        ENTITY jar; END_ENTITY; ENTITY small_jar SUBTYPE OF (jar); END_ENTITY; ENTITY lid; END_ENTITY;
        ENTITY tin; END_ENTITY; ENTITY press; makes : lid; END_ENTITY; ENTITY spare; END_ENTITY;
        ENTITY van SUBTYPE OF (cart); END_ENTITY; ENTITY truck SUBTYPE OF (van); END_ENTITY; END_SCHEMA;
        SCHEMA middle; USE FROM stock (cart); REFERENCE FROM stock (tin); END_SCHEMA;
        SCHEMA top; USE FROM middle; REFERENCE FROM stock (small_jar, press, truck, spare); END_SCHEMA;",
    );
    let schema = effective(&fixture);
    let model = schema.model;

    assert_eq!(sorted_names(&schema, schema.entities()), "cart jar lid small_jar truck van");
    let items = schema.references_that_allow_data();
    let relied_on = model.decls_in_closure(schema.root).filter(|&decl| items.contains(&model.identity(decl)));
    assert_eq!(sorted_names(&schema, relied_on), "press small_jar truck");
}

#[test]
fn fields_stand_in_the_order_of_an_exchange_file() {
    let fixture = Fixture::new(
        "SCHEMA top; ENTITY root; first : OPTIONAL NUMBER; END_ENTITY;
        ENTITY left SUBTYPE OF (root); second : REAL; SELF\\root.first : REAL; DERIVE twice : REAL := 2 * second; END_ENTITY;
        ENTITY right SUBTYPE OF (root); SELF\\root.first : OPTIONAL INTEGER; third : OPTIONAL REAL; END_ENTITY;
        ENTITY both SUBTYPE OF (left, right); own : REAL; DERIVE SELF\\left.second : REAL := 1.0; END_ENTITY;
        END_SCHEMA;",
    );
    let schema = effective(&fixture);
    let model = schema.model;

    let mut shown = Vec::new();
    for field in schema.fields(named(&schema, "both")) {
        let owners = sorted_names(&schema, field.declarations.iter().map(|it| it.entity));
        let name = model.name_of(Target::Attribute(field.origin));
        shown.push(format!("{name} in {owners}, {} {}", field.is_optional(model), field.is_derived(model)));
    }
    assert_eq!(
        shown,
        [
            "first in left right, false false",
            "second in both, false true",
            "third in right, true false",
            "own in both, false false"
        ]
    );
}

#[test]
fn an_entity_has_the_constraints_of_its_supertypes_and_of_reached_schemas() {
    let fixture = Fixture::new(
        "SCHEMA stock; ENTITY item; id : STRING; UNIQUE id; END_ENTITY; ENTITY tool SUBTYPE OF (item); END_ENTITY;
        ENTITY part SUBTYPE OF (item); WHERE id <> ''; END_ENTITY;
        SUBTYPE_CONSTRAINT kinds FOR item; ONEOF (part, tool); END_SUBTYPE_CONSTRAINT;
        RULE few FOR (item); WHERE SIZEOF(item) < 9; END_RULE; RULE pairs FOR (part, tool); WHERE TRUE; END_RULE;
        END_SCHEMA;
        SCHEMA top; USE FROM stock (part); END_SCHEMA;",
    );
    let schema = effective(&fixture);
    let item = named(&schema, "item");
    let part = named(&schema, "part");

    assert_eq!(
        schema.constraints(part),
        [
            Constraint::Unique { entity: item, index: 0 },
            Constraint::Subtypes(schema.subtype_constraints(item)[0]),
            Constraint::Domain { entity: part, index: 0 },
            Constraint::Global(named(&schema, "few")),
        ]
    );
}

#[test]
fn an_and_bars_an_entity_only_if_nothing_else_allows_it() {
    let fixture = Fixture::new(
        "SCHEMA stock; ENTITY item SUPERTYPE OF (ONEOF (a AND gone, a, b AND gone)); END_ENTITY;
        ENTITY a SUBTYPE OF (item); END_ENTITY; ENTITY b SUBTYPE OF (item); END_ENTITY;
        ENTITY gone SUBTYPE OF (item); END_ENTITY; END_SCHEMA;
        SCHEMA top; USE FROM stock (a, b); END_SCHEMA;",
    );
    let schema = effective(&fixture);

    assert_eq!(sorted_names(&schema, schema.subtype_rules(named(&schema, "item")).barred), "b");
}
