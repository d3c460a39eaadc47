use crate::fixture::{Fixture, KIT, check};

/// Each line of `paths` that is no mark is a path. Both formats must give the marked findings.
#[track_caller]
fn check_paths(paths: &str) {
    let mut yaml = "ae:\n- entity: Kit\n  alt_map:\n".to_owned();
    let mut xml = "<module name=\"kit\"><mapping_table><ae entity=\"Kit\">\n".to_owned();
    let lines: Vec<&str> = paths.trim_matches('\n').lines().collect();
    for group in lines.chunk_by(|_, next| next.trim_start().starts_with('^')) {
        yaml += &format!(
            "  - refpath: |-\n{}",
            group.iter().map(|it| format!("      {it}\n")).collect::<String>()
        );
        xml += &format!("<alt_map><refpath><![CDATA[\n{}\n]]></refpath></alt_map>\n", group.join("\n"));
    }
    check(&format!("{KIT}//- kit/mapping.yaml\n{yaml}"));
    check(&format!("{KIT}//- kit/module.xml\n{xml}</ae></mapping_table></module>"));
}

#[test]
fn the_whole_notation_and_its_accepted_looseness() {
    check_paths(
        "
kit kit <= item item.name = 'two words' -- a remark (
kit.holds[i] -> anything anything = content content *> more more = tool
tool more = tool more <* content anything = content anything <- kit.holds [i] kit
kit.holds -> bolt <= item
kit.name kit.first -> bolt \\ bolt.size != 2
item => {item.name = 'x'} kit.spare -> parts parts[1] -> part
#1: (kit.first ->) #2: (kit.spare[n] ->) part => (|bolt|) (bolt)
part {<- kit.first kit !{kit.open = .TRUE.}} [part.name] [part <= item] <item>
kit {kit.tint = .SKY_BLUE.} {kit.name = item.name} (kit.holds[i] -> kit)* /MAPPING_OF(Kit)/
kit.first -> {part.name = 'x'}
kit {kit.name = 'maker''s'} {kit.name != ''}
",
    );
}

#[test]
fn an_instance_is_of_all_its_supertypes() {
    let mim =
        "ENTITY graded; grade : STRING; END_ENTITY; ENTITY box SUBTYPE OF (part, graded); END_ENTITY; RULE";
    let table = "//- kit/mapping.yaml
ae:
- entity: Kit
  refpath: box <= part part <= item graded.grade {part <= item tool}
                                                               ^^^^ mapping-disconnected";
    check(&format!("{}{table}", KIT.replacen("RULE", mim, 1)));
}

#[test]
fn false_claims_say_what_is_true() {
    check_paths(
        "
item <= kit
     ^^ mapping-false-claim: `item` is a supertype of `kit`, not a subtype; write `=>`
bolt <= tool
     ^^ mapping-false-claim: `bolt` is no subtype of `tool`; it is a subtype of `part`
more *> content
     ^^ mapping-false-claim … write `<*`
content => part
        ^^ mapping-false-claim … write `=`
kit.first <- part
          ^^ mapping-notation … write `->`
kit => blot => shelf
       ^^^^ mapping-unknown-name … did you mean `bolt`?
part.size
     ^^^^ mapping-unknown-attribute: `part` has no attribute `size`; its subtype `bolt` has
kit.tint = .GREEN.
            ^^^^^ mapping-unknown-name … it has `red` and `sky_blue`
/SUPERTYPE(Kti)/
           ^^^ mapping-unknown-name … `Kit`?
",
    );
}

#[test]
fn doubtful_steps_are_warnings() {
    check_paths(
        "
kit.first -> tool
             ^^^^ mapping-wrong-target: `kit.first` is `part`, and cannot refer to `tool`
shelf <- kit.holds[i]
         ^^^^^^^^^^^^ mapping-wrong-target
content = shelf
          ^^^^^ mapping-not-a-member … it has `part` and `tool`
kit.first -> part {shelf} part.name
                   ^^^^^ mapping-disconnected
kit {kit.first -> part} bolt.size
                        ^^^^ mapping-disconnected
kit.first[i] -> part
         ^^^ mapping-not-an-aggregate
kit {kit.tint = 'sky blue'} {kit.name = 2}
                ^^^^^^^^^^ mapping-wrong-value … write `.SKY_BLUE.`
                                        ^ mapping-wrong-value
",
    );
}

#[test]
fn bad_notation_is_one_error() {
    check_paths(
        "
kit {kit.first -> part kit.name
    ^ mapping-notation: this `{` is not closed
kit.name ]
         ^ mapping-notation
kit.first ->
          ^^ mapping-notation: expected a target
kit ~ item
    ^ mapping-notation
kit.name = 'open
           ^^^^^ mapping-notation
",
    );
}

#[test]
fn the_table_is_held_against_both_schemas() {
    let arm = "ENTITY Kit; first : Part; END_ENTITY; ENTITY Part; END_ENTITY; ENTITY Bolt SUBTYPE OF (Part); END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR Part; Bolt; END_SUBTYPE_CONSTRAINT;";
    check(&format!(
        "{}//- kit/mapping.yaml
ae:
- entity: Prat
          ^^^^ mapping-unknown-name … `Part`?
  aimelt: part
- {{entity: Bolt, aimelt: bolt}}
- entity: <<express:Kit_mim.Part,Part>>
  original_module: kitt
                   ^^^^ mapping-unknown-name … comes from `kit`
  aimelt: <<express:Kit_arm.bolt,bolt>>
  source: ISO 10303-41
                    ^^ mapping-wrong-source: `bolt` is declared in ISO 10303-1999
  rules: few, many
              ^^^^ mapping-unknown-name
- entity: Kit
  aimelt: <<express:no_schema.kit,kit>>
                    ^^^^^^^^^ mapping-wrong-source
  aa:
  - {{attribute: first, assertion_to: Kit, aimelt: (kit.first) (kit.last)}}
                                     ^^^ mapping-wrong-target
                                                                   ^^^^ mapping-unknown-attribute
  - attribute: SELF\\Part.frist
                    ^^^^ mapping-unknown-name: `Part` is no supertype of `Kit`
                         ^^^^^ mapping-unknown-attribute … `first`?
    aimelt: kit.first
sc:
- {{constraint: kinds, entity: Kit, rules: few}}
                              ^^^ mapping-wrong-target: `kinds` is for `Part`
",
        KIT.replace("ENTITY Kit; END_ENTITY;", arm)
    ));
}

#[test]
fn an_edit_of_the_mim_reaches_the_table() {
    let mut fixture =
        Fixture::new(&format!("{KIT}//- kit/mapping.yaml\nae:\n- entity: Kit\n  aimelt: kit.first"));
    let after = fixture.edited("kit/mim.exp", "first", "foremost");
    let found = after.diagnostics(fixture.file("kit/mapping.yaml"), &|| false).unwrap();
    assert_eq!(found.iter().map(|it| it.code.name()).collect::<Vec<_>>(), ["mapping-unknown-attribute"]);
}
