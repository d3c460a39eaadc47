//! The forms that tables have in ISO's repository.

use crate::fixture::check;

const CRATE: &str = "
//- crate/arm.exp
SCHEMA Crate_arm;
ENTITY Crate; id, label : STRING; END_ENTITY; ENTITY Can SUBTYPE OF (Crate); END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR Crate; ONEOF (Can); END_SUBTYPE_CONSTRAINT;
END_SCHEMA;
//- crate/mim.exp
(* ISO/TS 10303-1999 *) SCHEMA Crate_mim;
ENTITY box SUPERTYPE OF (ONEOF (tin_can)); id, name : STRING; END_ENTITY;
ENTITY tin_can SUBTYPE OF (box); END_ENTITY;
END_SCHEMA;
";

#[test]
fn keys_twice_and_keys_misspelt_in_yaml() {
    check(&format!(
        "{CRATE}//- crate/mapping.yaml
ae:
- entity: Crate
  aimelt: box
  notes: passed over
  aa:
  - attribute: id
    aimelt: box.id
    aimelt: box.nonsense
    ^^^^^^ mapping-duplicate-key: `aimelt` stands twice
  - attribute: label
    aimelt: box.name
    Source: ISO 10303-1999
    ^^^^^^ mapping-unknown-key … `source`?
    refpath: {{contents: box.name, space: preserve}}
              ^^^^^^^^ mapping-unknown-key … `content`?
  - aimelt: box.name
    ^^^^^^ mapping-unknown-key: this entry names no `attribute`
- {{entity: Can, aimelt: tin_can}}
"
    ));
}

#[test]
fn an_entrys_own_key_beats_a_merged_one() {
    check(&format!(
        "{CRATE}//- crate/mapping.yaml
ae:
- entity: Crate
  aimelt: box
  aa:
  - &base {{attribute: id, aimelt: box.id, source: ISO 10303-1999}}
  - <<: [*base, {{source: ISO 10303-41}}]
    attribute: label
    aimelt: box.name
- {{entity: Can, aimelt: tin_can}}
"
    ));
}

#[test]
fn the_elements_of_the_dtd() {
    check(&format!(
        r#"{CRATE}//- crate/module.xml
<module name="crate"><purpose><express_ref linkend="other:arm:Other_arm.Far"/></purpose><mapping_table>
<ae entity="Crate" extensible="YES"><alt>#1: always</alt><aimelt>#1: (box)</aimelt><source>1999</source>
<aa attribute="id"><aimelt>box.id</aimelt><source>41</source><aimelt>box.name</aimelt></aa>
                                                  ^^ mapping-wrong-source
                                                              ^^^^^^ mapping-duplicate-key
<aa attribute="label" assertion-to="STRING"><aimelt>box.name</aimelt><refpath>box&nbsp;box.name</refpath></aa></ae>
                      ^^^^^^^^^^^^ mapping-unknown-key
<ae entity="Can"><description><p><express_ref linkend="crate:arm:Crate_arm.Cab">a can</express_ref></p>
                                                                           ^^^ unknown-link … `Can`?
<module_ref linkend="crate:4_entities"/></description><aimelt>tin_can</aimelt>
<aa attribute="id" inherited_from_module="crates" inherited_from_entity="Crate"><aimelt>box.id</aimelt></aa></ae>
                                          ^^^^^^ mapping-unknown-name: there is no module `crates`
<sc constraint="kinds" entity="Crate"><constraint> box </constraint><source/></sc>
<sc constraint="kinds" entity="Crate"><alt_scmap id="1"><constraint>ONEOF (tin_can), as in part 41</constraint></alt_scmap>
<alt_scmap id="2"><constraint>tin_cam</constraint></alt_scmap></sc>
                              ^^^^^^^ mapping-unknown-name … `tin_can`?
</mapping_table></module>"#
    ));
}

#[test]
fn links_bind_a_table_that_lies_apart_and_are_checked() {
    check(&format!(
        "{CRATE}//- documents/iso-10303-1999/mapping.yaml
ae:
- entity: <<express:Crate_arm.Crate,Can>>
                                    ^^^ mapping-wrong-label: the link to `Crate` is labelled `Can`
  description: Any <<express:Crate_arm.Can,tin>> or <<express:Crate_arm.Nothing,bag>>.
                                                                        ^^^^^^^ unknown-link
  aimelt: box
  aa: [{{attribute: id, aimelt: '<<express:Crate_mim.box.id,id>>'}}, {{attribute: label, aimelt: box.name}}]
- {{entity: '<<express:Crate_arm.Can,can>>', aimelt: tin_cam}}
                                                    ^^^^^^^ mapping-unknown-name
"
    ));
}
