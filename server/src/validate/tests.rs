use super::{Counts, DataFinding, Rule, Validation, Validator};
use crate::check::{Analysis, Code};
use crate::exchange::ExchangeFile;

fn whole_file(data: &str) -> String {
    if data.starts_with("ISO-10303-21") {
        return data.to_owned();
    }
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('S'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn with_validation<T: Send>(
    schemas: &str,
    data: &str,
    look: impl FnOnce(&Analysis, Validation) -> T + Send,
) -> T {
    let pool = crate::threads::background_pool().unwrap();
    pool.install(|| {
        let analysis = Analysis::of_text(schemas.to_owned());
        let file = ExchangeFile::parse(whole_file(data));
        let validation = match super::find_schema(&analysis, "example.stp".as_ref(), &file) {
            Some(root) => Validator::new(&analysis, root).validate(&file, &|| false),
            None => Validation { findings: vec![super::missing_schema(&file)], ..Validation::default() },
        };
        look(&analysis, validation)
    })
}

fn findings(schemas: &str, data: &str) -> Vec<DataFinding> {
    with_validation(schemas, data, |_, validation| validation.findings)
}

fn schema(declarations: &str) -> String {
    format!("SCHEMA s; {declarations} END_SCHEMA;")
}

/// Each line of `data` may end in `-- ` and the rules or codes that it must get.
#[track_caller]
fn check(declarations: &str, data: &str) {
    let mut expected = Vec::new();
    let mut instances = String::new();
    for line in data.lines().map(str::trim) {
        let (instance, labels) = line.split_once("-- ").unwrap_or((line, ""));
        let number = instance.split('=').next().unwrap().trim();
        expected.extend(labels.split_whitespace().map(|label| format!("{number} {label}")));
        instances.push_str(&format!("{instance}\n"));
    }

    let found = findings(&schema(declarations), &instances);
    let label = |it: &DataFinding| it.rule.clone().unwrap_or(it.diagnostic.code.name().to_owned());
    let labels: Vec<String> =
        found.iter().map(|it| format!("#{} {}", it.instance.unwrap_or(0), label(it))).collect();
    assert_eq!(labels, expected, "{:#?}", found.iter().map(|it| &it.diagnostic.message).collect::<Vec<_>>());
}

fn messages(declarations: &str, data: &str) -> Vec<String> {
    findings(&schema(declarations), data).into_iter().map(|finding| finding.diagnostic.message).collect()
}

#[test]
fn each_page_has_a_wrong_and_a_right_example() {
    for code in Code::ALL.iter().copied().filter(|code| code.is_about_data()) {
        let page = code.explanation();
        let blocks: Vec<&str> =
            page.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap().1).collect();
        let codes = |data| findings(blocks[0], data).iter().map(|it| it.diagnostic.code).collect::<Vec<_>>();

        let wrong = codes(blocks[1]);
        assert!(!wrong.is_empty() && wrong.iter().all(|&it| it == code), "{}: {wrong:?}", code.name());
        assert_eq!(codes(blocks[2]), [], "{}", code.name());
    }
}

#[test]
fn simple_values_are_written_by_their_type() {
    check(
        "TYPE hue = ENUMERATION OF (red, green); END_TYPE;
         ENTITY e; i : INTEGER; r : REAL; b : BOOLEAN; h : OPTIONAL hue; s : STRING(2) FIXED; END_ENTITY;",
        r"#1 = E(1, 1., .T., .RED., 'ab');
        #2 = E(1., 1, .U., .BLUE., 'a'); -- data-wrong-type data-wrong-type data-wrong-type data-wrong-type data-out-of-bounds
        #3 = E($, *, .F., $, '\X2\00E400F6\X0\'); -- data-wrong-type data-wrong-type
        #4 = E('x', 1.); -- data-attribute-count",
    );
}

#[test]
fn supertypes_come_first_and_a_redeclared_attribute_keeps_its_place() {
    check(
        "ENTITY top; a : NUMBER; END_ENTITY;
         ENTITY left SUBTYPE OF (top); l : STRING; END_ENTITY;
         ENTITY right SUBTYPE OF (top); SELF\\top.a : INTEGER; r : BOOLEAN; END_ENTITY;
         ENTITY both SUBTYPE OF (right, left); END_ENTITY;
         ENTITY seven SUBTYPE OF (top); DERIVE SELF\\top.a : NUMBER := 7; WHERE WR1: a = 7; END_ENTITY;",
        "#1 = BOTH(1., .T., 'l');
        #2 = BOTH(1.5, .T., 'l'); -- data-wrong-type
        #3 = (TOP(1.) RIGHT(.T.) LEFT('l'));
        #4 = (LEFT('l') RIGHT(.T.)); -- data-invalid-combination
        #5 = SEVEN(*);
        #6 = SEVEN(1.); -- data-wrong-type
        #7 = (LEFT('l') SEVEN() TOP(*));",
    );
}

#[test]
fn a_select_takes_its_members_and_runs_their_rules() {
    check(
        "TYPE mass = REAL; WHERE WR1: SELF >= 0; END_TYPE; TYPE heavy = mass; WHERE WR1: SELF > 9; END_TYPE;
         TYPE speed = REAL; END_TYPE;
         TYPE any = SELECT (mass, box, jar); END_TYPE;
         TYPE no_jar = any; WHERE WR1: NOT ('S.JAR' IN TYPEOF(SELF)); END_TYPE;
         TYPE outer = SELECT (no_jar); END_TYPE; TYPE two_ways = SELECT (no_jar, any); END_TYPE;
         ENTITY box; END_ENTITY; ENTITY jar; END_ENTITY;
         ENTITY e; v : LIST OF outer; END_ENTITY; ENTITY f; v : two_ways; END_ENTITY;",
        "#1 = BOX();
        #2 = JAR();
        #3 = E((#1, MASS(1.), HEAVY(10.), NO_JAR(MASS(1.))));
        #4 = E((#2)); -- no_jar.WR1
        #5 = E((MASS(-1.), MASS(-2.), HEAVY(1.))); -- mass.WR1 heavy.WR1
        #6 = E((1., SPEED(1.), #3)); -- data-wrong-type data-wrong-type data-wrong-type
        #7 = F(#2);",
    );
}

#[test]
fn bounds_may_depend_on_attributes() {
    check(
        "ENTITY e; n : INTEGER; l : LIST [1:n] OF UNIQUE INTEGER; a : ARRAY [0:1] OF OPTIONAL INTEGER; END_ENTITY;",
        "#1 = E(2, (1, 2), ($, 1));
        #2 = E(1, (1, 2), (1)); -- data-out-of-bounds data-out-of-bounds
        #3 = E(3, (1, 1, $), (1, 1)); -- data-out-of-bounds data-wrong-type
        #4 = E(3, (), (1, 1)); -- data-out-of-bounds",
    );
}

#[test]
fn subtype_constraints_say_why_they_refuse() {
    let declarations = "ENTITY top ABSTRACT SUPERTYPE OF (a AND b); END_ENTITY; ENTITY other; END_ENTITY;
        ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;";
    assert_eq!(
        messages(declarations, "#1=TOP(); #2=A(); #3=(A()B()TOP()); #4=(A()B()OTHER()TOP());"),
        [
            "`top` is abstract, so an instance must be of one of its subtypes",
            "an AND of `top` allows `a` only together with `b`",
            "no instance can be both `a` and `other`: no supertype joins them"
        ]
    );
}

#[test]
fn an_entity_may_stand_in_two_operands_of_a_oneof() {
    check(
        "ENTITY top SUPERTYPE OF (ONEOF (a, a AND b)); END_ENTITY;
         ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;",
        "#1 = A();
        #2 = (A() B() TOP());
        #3 = B(); -- data-invalid-combination",
    );
}

#[test]
fn unique_rules_and_inverses_count_subtypes_too() {
    check(
        "ENTITY item; id : OPTIONAL STRING; INVERSE users : SET [0:1] OF cart FOR load; UNIQUE UR1: id; END_ENTITY;
         ENTITY box SUBTYPE OF (item); END_ENTITY; ENTITY cart; load : LIST OF item; END_ENTITY;",
        "#1 = ITEM('a');
        #2 = BOX('a'); -- item.UR1
        #3 = BOX($); -- data-inverse
        #4 = BOX($);
        #5 = CART((#1, #1, #3));
        #6 = CART((#3));",
    );
}

#[test]
fn a_violation_shows_the_false_part_and_its_values() {
    let declarations = "ENTITY box; size, limit : INTEGER; lid : OPTIONAL box;
        WHERE WR1: (size >= 0) AND (size > limit); WR2: lid.size > 0; NOT ('S.BOX' IN TYPEOF(lid)); END_ENTITY;";
    assert_eq!(
        messages(declarations, "#1=BOX(3,5,$); #2=BOX(6,5,#1);"),
        [
            "#1 violates `box.WR1`: `size > limit` is FALSE, where `size` is 3 and `limit` is 5",
            "#2 violates `box.3`: `NOT ('S.BOX' IN TYPEOF(lid))` is FALSE, where `lid` is #1 (box)"
        ]
    );
}

#[test]
fn a_stale_prefix_is_named_as_the_cause() {
    let found = messages("ENTITY box; WHERE WR1: 'OLD.BOX' IN TYPEOF(SELF); END_ENTITY;", "#1=BOX();");
    assert!(found[0].ends_with("'OLD.BOX' has a stale prefix, so it never matches"), "{found:?}");
}

#[test]
fn a_prefix_must_be_a_schema_that_declares_or_imports_the_type() {
    let schemas = "SCHEMA s; USE FROM t (box); REFERENCE FROM u (other); END_SCHEMA;
        SCHEMA u; REFERENCE FROM t (jar); ENTITY other; END_ENTITY; END_SCHEMA;
        SCHEMA t; ENTITY jar; END_ENTITY; ENTITY box; WHERE
          WR1: 'T.BOX' IN TYPEOF(SELF); WR2: 'S.BOX' IN TYPEOF(SELF); WR3: 'U.BOX' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    let violated: Vec<_> = findings(schemas, "#1=BOX();").into_iter().filter_map(|it| it.rule).collect();
    assert_eq!(violated, ["box.WR3"]);
}

#[test]
fn a_global_rule_names_only_instances_that_are_to_blame() {
    let declarations = "ENTITY box; size : INTEGER; END_ENTITY;
        RULE r FOR (box); WHERE WR1: SIZEOF(QUERY(b <* box | b.size < 0)) = 0; WR2: SIZEOF(box) = 9; END_RULE;";
    let found = findings(&schema(declarations), "#1=BOX(-1); #2=BOX(1); #3=BOX(-1);");
    let found: Vec<_> = found.iter().map(|it| (it.instance, it.rule.as_deref().unwrap())).collect();
    assert_eq!(found, [(None, "r.WR2"), (Some(1), "r.WR1"), (Some(3), "r.WR1")]);
}

#[test]
fn a_rule_without_a_result_is_one_warning_and_stops_no_other() {
    check(
        "ENTITY e; WHERE WR1: missing(SELF); WR2: FALSE; END_ENTITY;",
        "#1 = E(); -- e.WR2 rule-not-evaluated
        #2 = E(); -- e.WR2",
    );
}

#[test]
fn a_broken_instance_gives_its_users_no_findings() {
    check(
        "ENTITY e; next : OPTIONAL e; WHERE WR1: EXISTS(next); END_ENTITY;",
        "#1 = E(,); -- data-syntax
        #2 = E(#1);
        #3 = E($); -- e.WR1",
    );
}

#[test]
fn a_cycle_of_dependent_instances_does_not_justify_itself() {
    let schemas = "SCHEMA s; REFERENCE FROM t (link); ENTITY holder; first : link; END_ENTITY; END_SCHEMA;
        SCHEMA t; ENTITY link; next : link; END_ENTITY; END_SCHEMA;";
    let found = findings(schemas, "#1=LINK(#1); #2=LINK(#3); #3=LINK(#2); #4=HOLDER(#2);");
    assert_eq!(
        found.iter().map(|it| (it.instance, it.diagnostic.code)).collect::<Vec<_>>(),
        [(Some(1), Code::DataStandsAlone)]
    );
}

#[test]
fn an_entity_has_the_name_that_its_import_gives_it() {
    let schemas =
        "SCHEMA s; USE FROM t (box AS crate); END_SCHEMA; SCHEMA t; ENTITY box; END_ENTITY; END_SCHEMA;";
    assert!(findings(schemas, "#1=CRATE();").is_empty());
}

#[test]
fn a_schema_with_a_missing_import_never_passes_a_file_silently() {
    let found = findings("SCHEMA s; USE FROM absent; ENTITY e; END_ENTITY; END_SCHEMA;", "#1=E();");
    assert_eq!(found.iter().map(|it| it.diagnostic.code).collect::<Vec<_>>(), [Code::DataNotChecked]);
}

#[test]
fn a_comment_belongs_to_the_instance_before_it_on_its_line_or_else_to_the_next() {
    check(
        "ENTITY e; n : INTEGER; WHERE WR1: n > 0; WR2: n > 1; END_ENTITY;",
        "#1 = E(0); /* violates: e.WR1, E.wr2 */
        #2 = E(0); /* violates: e.WR1 */ -- e.WR2
        /* Violates: e.WR2 */
        #3 = E(1);
        #4 = E(2 /* violates: e.WR1 */); -- rule-not-violated",
    );
}

#[test]
fn coverage_counts_each_result() {
    let declarations = "ENTITY e; n : OPTIONAL INTEGER; WHERE WR1: n > 0; END_ENTITY; ENTITY f; WHERE WR1: TRUE; END_ENTITY;";
    let counts = with_validation(
        &schema(declarations),
        "#1=E(1); #2=E(2); #3=E(0); #4=E($);",
        |analysis, validation| {
            let rules = Rule::all_in(&analysis.model, analysis.model.schemas().next().unwrap());
            rules.into_iter().map(|rule| validation.coverage.counts(rule)).collect::<Vec<_>>()
        },
    );
    let reached = Counts { times_true: 2, times_false: 1, times_unknown: 1, times_not_evaluated: 0 };
    assert_eq!(counts, [reached, Counts::default()]);
}
