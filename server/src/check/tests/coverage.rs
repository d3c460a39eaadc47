//! A table as a whole: what it lacks, and what it says twice.

use crate::fixture::check;

#[test]
fn what_has_no_mapping_is_a_warning_in_the_arm() {
    check(
        "
//- m/arm.exp
SCHEMA M_arm; ENTITY A; x, y, z : REAL; DERIVE d : REAL := x; END_ENTITY;
                           ^ mapping-missing: `A.y` has no mapping in `mapping.yaml`
ENTITY B SUBTYPE OF (A); SELF\\A.x : INTEGER; END_ENTITY;
ENTITY C SUBTYPE OF (A); w : REAL; END_ENTITY; END_SCHEMA;
       ^ mapping-missing
//- m/mim.exp
SCHEMA M_mim; ENTITY a; x, z : REAL; END_ENTITY; END_SCHEMA;
//- m/mapping.yaml
ae:
- {entity: A, aimelt: a, aa: [{attribute: x, aimelt: a.x}]}
- {entity: B, aimelt: a, aa: [{attribute: z, aimelt: a.z}]}
//- other/arm.exp
SCHEMA Other_arm; ENTITY D; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn each_member_of_a_select_needs_a_clause() {
    check(
        "
//- base/arm.exp
SCHEMA Base_arm; TYPE item = EXTENSIBLE SELECT (Nut, inner); END_TYPE; TYPE inner = SELECT (Pin); END_TYPE;
ENTITY Nut; END_ENTITY; ENTITY Pin; END_ENTITY; ENTITY Tag; items : SET OF item; END_ENTITY; END_SCHEMA;
                                                            ^^^^^ mapping-missing: `Tag.items` has no mapping to `Pin`
//- base/mim.exp
SCHEMA Base_mim; ENTITY part; END_ENTITY; ENTITY tag; items : SET OF part; END_ENTITY; END_SCHEMA;
//- base/mapping.yaml
ae:
- {entity: Nut, aimelt: part}
- {entity: Pin, aimelt: part}
- {entity: Tag, aimelt: tag, aa: [{attribute: items, assertion_to: Nut, refpath: tag.items -> part}]}
//- more/arm.exp
SCHEMA More_arm; USE FROM Base_arm; TYPE more = SELECT BASED_ON item WITH (Cog, Rod, Axe); END_TYPE;
                                                                                     ^^^ mapping-missing: `Tag.items` has no mapping to the new member `Axe`
ENTITY Cog; END_ENTITY; ENTITY Rod; END_ENTITY; ENTITY Axe; END_ENTITY; END_SCHEMA;
//- more/mim.exp
SCHEMA More_mim; USE FROM Base_mim; END_SCHEMA;
//- more/mapping.yaml
ae:
- {entity: Cog, aimelt: part}
- {entity: Rod, aimelt: part}
- {entity: Axe, aimelt: part}
- entity: Tag
  original_module: base
  aa:
  - {attribute: items, assertion_to: Cog, refpath: tag.items -> part}
  - {attribute: items, assertion_to: '*', refpath: tag.items -> (/MAPPING_OF(Rod)/)}
",
    );
}

#[test]
fn what_stands_twice_or_says_nothing() {
    check(
        "
//- m/arm.exp
SCHEMA M_arm; ENTITY Link; relating, related, next : Link; id, name, note : STRING; END_ENTITY; END_SCHEMA;
//- m/mim.exp
SCHEMA M_mim; ENTITY link; origin : link; id : STRING; END_ENTITY; END_SCHEMA;
//- m/mapping.yaml
ae:
- entity: Link
  alt_map: [{id: 1, aimelt: link}, {id: 1, aimelt: link}, {id: 2, description: Included elsewhere.}]
                                        ^ mapping-duplicate: an alternative above has the id `1`
  aa:
  - {attribute: relating, assertion_to: Link, refpath: link.origin -> link}
  - {attribute: related, assertion_to: Link, refpath: LINK.origin->link -- again}
                ^^^^^^^ mapping-shared-path: `related` has the same path as `relating`
  - {attribute: relating, assertion_to: Link, refpath: link <- link.origin}
                ^^^^^^^^ mapping-duplicate: `relating` has a clause to `Link` above
  - {attribute: next, assertion_to: Link, aimelt: PATH}
                ^^^^ mapping-missing: the clause of `next` to `Link` says `PATH`, but has no path
  - {attribute: id, source: ISO 10303-41}
                ^^ mapping-missing: the clause of `id` is empty
  - {attribute: name, aimelt: PATH, ref_path: link.id}
                                    ^^^^^^^^ mapping-unknown-key
  - {attribute: note, description: Left to the application protocol.}
- {entity: Link, aimelt: link}
           ^^^^ mapping-duplicate: `Link` has a clause above
",
    );
}
