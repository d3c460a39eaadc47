use crate::fixture::{Fixture, KIT};
use crate::ide::{self, Class, SymbolKind};
use crate::syntax::Span;

fn with_path(path: &str) -> Fixture {
    Fixture::new(&format!(
        "{KIT}//- kit/mapping.yaml\nae:\n- entity: Kit\n  aimelt: kit\n  refpath: |-\n    {path}\nsc: []"
    ))
}

fn hover(fixture: &Fixture) -> String {
    let (file, offset) = fixture.cursor();
    ide::hover(&fixture.analysis, file, offset).unwrap().doc.plain()
}

fn offered(fixture: &Fixture) -> String {
    let (file, offset) = fixture.cursor();
    let items =
        ide::completions(&fixture.analysis, file, offset, &|| false).map_or(Vec::new(), |it| it.items);
    items.into_iter().map(|item| item.label).collect::<Vec<_>>().join(" ")
}

#[test]
fn completion_offers_what_is_valid_next() {
    for (path, expected) in [
        ("bolt.$0", "size name"),
        ("kit {item => bolt.s$0}", "size name"),
        ("bolt <= $0", "part item"),
        ("item =>\n    p$0", "part kit bolt"),
        ("kit.first -> $0", "part bolt"),
        ("(kit.first ->) (kit.spare[i] -> $0", "part bolt"),
        ("bolt <- $0", "kit.first kit.spare kit.holds"),
        ("content = $0", "part tool bolt"),
        ("content *> $0", "more"),
        ("more <* $0", "content"),
        ("kit {kit.tint = .$0}", ".RED. .SKY_BLUE."),
        ("kit.open = $0", ".TRUE. .FALSE."),
        ("kit.first -> part $0", "part item content <= => <-"),
        ("/SUBTYPE($0", "Kit"),
        ("kit.name = 'a $0'", ""),
    ] {
        assert_eq!(offered(&with_path(path)), expected, "{path}");
    }
}

#[test]
fn completion_in_xml_and_outside_paths() {
    let arm = KIT
        .replace("ENTITY Kit; END_ENTITY;", "ENTITY Kit; first : Part; END_ENTITY; ENTITY Part; END_ENTITY;");
    for (entry, expected) in [
        ("<ae entity=\"$0\"/>", "Kit Part"),
        ("<ae entity=\"Kit\"><aa attribute=\"$0\"/></ae>", "first"),
        ("<ae entity=\"Kit\"><aa attribute=\"first\" assertion_to=\"$0\"/></ae>", "Part"),
        ("<ae entity=\"Kit\"><refpath>bolt &lt;= $0</refpath></ae>", "part item"),
    ] {
        let fixture = Fixture::new(&format!(
            "{arm}//- kit/module.xml\n<module><mapping_table>{entry}</mapping_table></module>"
        ));
        assert_eq!(offered(&fixture), expected, "{entry}");
    }
}

#[test]
fn names_and_operators_have_hovers() {
    assert!(hover(&with_path("kit.$0first -> part")).starts_with("first : part;"));
    assert_eq!(hover(&with_path("kit.first -> part$0<- kit.spare")), "part is referred to by kit.spare.");
    assert!(hover(&with_path("item $0<= kit")).contains("✗ item is a supertype of kit"));
    assert!(hover(&with_path("kit $0{kit.open = .T.}")).contains("constrains the path"));
}

#[test]
fn the_arm_hover_shows_the_broken_step() {
    let text = format!(
        "{}//- kit/mapping.yaml\nae:\n- entity: Kit\n  refpath: kit.first -> tool tool",
        KIT.replace("ENTITY Kit", "ENTITY $0Kit")
    );
    let expected =
        "✗ broken\n\n    kit.first -> tool\n      ✗ kit.first is part, and cannot refer to tool\n    tool";
    assert!(hover(&Fixture::new(&text)).ends_with(expected), "{}", hover(&Fixture::new(&text)));
}

#[test]
fn many_paths_show_what_they_share_once() {
    let each = |line: &dyn Fn(u32) -> String| (0..30).map(line).collect::<String>();
    let arm = format!(
        "ENTITY Kit; $0holds : Part; END_ENTITY; ENTITY Part; END_ENTITY; {}",
        each(&|n| format!("ENTITY P{n} SUBTYPE OF (Part); END_ENTITY;"))
    );
    let clause = |n| {
        format!(
            "  - {{attribute: holds, assertion_to: P{n}, refpath: kit kit.holds -> anything anything = {}}}\n",
            if n == 7 { "tool" } else { "part" }
        )
    };
    let entities = each(&|n| format!("- {{entity: P{n}, aimelt: part}}\n"));
    let table = format!("ae:\n{entities}- entity: Kit\n  aimelt: kit\n  aa:\n{}", each(&clause));
    let fixture = Fixture::new(&format!(
        "{}//- kit/mapping.yaml\n{table}",
        KIT.replace("ENTITY Kit; END_ENTITY;", &arm)
    ));
    let (file, offset) = fixture.cursor();
    let doc = ide::hover(&fixture.analysis, file, offset).unwrap().doc;
    let expected =
        "30 paths start\n\n    kit\n    kit.holds -> anything\n\n- kit · ✗ broken: P7 · ✓ verified: P0, P1, ";
    assert!(doc.plain().contains(expected), "{}", doc.plain());
    let markdown =
        doc.markdown(&|place| Some(place.span.of(&fixture.analysis.model.file(place.file).text).to_owned()));
    assert!(
        markdown.contains("[P7](kit kit.holds -> anything anything = tool)")
            && markdown.matches("[P").count() == 30,
        "{markdown}"
    );
}

#[test]
fn a_link_in_a_description_is_shown_and_renamed() {
    let description = "<p>If it is a <express_ref linkend=\"kit:mim:Kit_mim.bolt\"/></p><p>or a
        <express_ref linkend=\"kit:mim:Kit_mim.bolt\"><b>big</b> one</express_ref></p>";
    let xml = format!("<module><mapping_table><ae entity=\"Kit\"><description>{description}</description>");
    let yaml = "ae:\n- entity: Kit\n  description: If it is a <<express:Kit_mim.bolt,bolt>> or a <<express:Kit_mim.bolt,big one>>";
    for (name, table, mentions) in
        [("module.xml", xml + "</ae></mapping_table></module>", 2), ("mapping.yaml", yaml.into(), 3)]
    {
        let fixture =
            Fixture::new(&format!("{}//- kit/{name}\n{table}", KIT.replace("ENTITY Kit", "ENTITY $0Kit")));
        assert!(hover(&fixture).contains("If it is a bolt or a big one"), "{}", hover(&fixture));
        let (analysis, mim) = (&fixture.analysis, fixture.file("kit/mim.exp"));
        let bolt = analysis.model.file(mim).text.find("bolt").unwrap() as u32;
        let edits = ide::rename(analysis, mim, bolt, "screw", &|| false).unwrap();
        let in_table = edits.iter().filter(|it| it.file != mim).map(|it| it.span.of(&table));
        assert_eq!(in_table.collect::<Vec<_>>(), vec!["bolt"; mentions]);
    }
}

#[test]
fn between_arm_and_mim() {
    let table = "//- kit/mapping.yaml\nae:\n- entity: Kit\n  aimelt: kit\n  aa:\n  - {attribute: top, aimelt: PATH, refpath: kit.first -> part}";
    let schemas = KIT.replace("ENTITY Kit;", "ENTITY Kit; top : Kit;");
    let fixture = Fixture::new(&format!("{}{table}", schemas.replace("top", "$0top")));
    let ((file, offset), model) = (fixture.cursor(), &fixture.analysis.model);
    let found = ide::implementation(&fixture.analysis, file, offset);
    assert_eq!(
        found.iter().map(|it| it.whole.of(&model.file(it.name.file).text)).collect::<Vec<_>>(),
        ["first : part;"]
    );
    let lens = ide::lenses(&fixture.analysis, file).remove(0);
    assert_eq!(
        (lens.title.as_str(), fixture.show(lens.clause, "")),
        ("Maps to kit", "- entity: Kit\n          ^^^ \n".to_owned())
    );
    for (name, user) in [("first :", "Kit.top"), ("kit SUBTYPE", "Kit")] {
        let found = hover(&Fixture::new(&format!("{}{table}", schemas.replace(name, &format!("$0{name}")))));
        assert!(found.contains(&format!("Mapped from\n\n- {user} in kit")), "{found}");
    }
}

#[test]
fn a_malformed_table_has_one_error_and_keeps_its_hovers() {
    let mut fixture = with_path("kit.$0first -> part");
    let (file, offset) = fixture.cursor();
    let broken = fixture.edited("kit/mapping.yaml", "aimelt: kit", "aimelt: [[kit");
    assert_eq!(broken.diagnostics(file, &|| false).unwrap().len(), 1);
    assert!(ide::hover(&broken, file, offset + 2).unwrap().doc.plain().starts_with("first : part;"));
    assert!(
        ide::hover(&broken, fixture.file("kit/arm.exp"), 24)
            .unwrap()
            .doc
            .plain()
            .contains("kit.first -> part")
    );
}

#[test]
fn a_table_has_an_outline_and_tokens() {
    let fixture = with_path("kit.name = 'x'");
    let file = fixture.file("kit/mapping.yaml");
    let symbols = ide::symbols(&fixture.analysis, file);
    assert_eq!((symbols[0].name.as_str(), symbols[0].detail.as_str(), symbols.len()), ("Kit", "kit", 1));
    let classes: Vec<Class> =
        ide::highlights(&fixture.analysis, file, Span::new(0, 999)).iter().map(|it| it.class).collect();
    let [entity, attribute] = [SymbolKind::Entity, SymbolKind::Attribute].map(Class::Name);
    assert_eq!(classes, [entity, entity, entity, attribute, Class::Operator, Class::String]);
}

/// Applies the first fix in the workspace until none is left, and gives the table.
fn fixed_table(arm: &str, name: &str, table: &str) -> String {
    let mut table = table.to_owned();
    for _ in 0..5 {
        let fixture =
            Fixture::new(&format!("{}//- kit/{name}\n{table}", KIT.replace("ENTITY Kit; END_ENTITY;", arm)));
        let fixes = |file| ide::quick_fixes(&fixture.analysis, file, Span::new(0, 9999), &|| false);
        let Some(fix) = fixture.analysis.own_files().flat_map(fixes).next() else {
            let mut left = fixture
                .analysis
                .own_files()
                .flat_map(|it| fixture.analysis.diagnostics(it, &|| false).unwrap());
            assert!(left.all(|it| it.message.starts_with("the clause of")), "{table}");
            return table;
        };
        table.replace_range(fix.edits[0].span.range(), &fix.edits[0].text);
    }
    panic!("the fixes do not end: {table}");
}

#[test]
fn skeletons_fit_either_format_and_fixes_are_escaped() {
    let arm = "ENTITY Kit; id : STRING; END_ENTITY; ENTITY Box; kits : SET OF Kit; END_ENTITY;";
    let expected = "ae:
  - entity: Kit # main
    aa:
    - attribute: id
      aimelt:
  - entity: Box
    aimelt:
    aa:
    - attribute: kits
      assertion_to: Kit
      aimelt: PATH
      refpath:
        content:
sc: []";
    assert_eq!(fixed_table(arm, "mapping.yaml", "ae:\n  - entity: Kit # main\nsc: []"), expected);
    for table in [
        "ae: []\n",
        "ae:\n-   entity: Kit\n    aimelt: kit\n",
        "ae:\n- entity: Kit\n  aa: []\n",
        "ae:\n- entity: Kit\n  refpath: |-\n    kit\n\n",
    ] {
        assert!(fixed_table(arm, "mapping.yaml", table).contains("attribute: kits"));
    }
    for table in ["<mapping_table/>", "<mapping_table>\n  <ae entity=\"Kit\"/>\n</mapping_table>"] {
        assert!(
            fixed_table(arm, "module.xml", &format!("<module>{table}</module>"))
                .contains("<aa attribute=\"id\">")
        );
    }
    let flipped = "<module><mapping_table><ae entity=\"Kit\"><refpath>kit => item</refpath></ae></mapping_table></module>";
    assert!(fixed_table("ENTITY Kit; END_ENTITY;", "module.xml", flipped).contains("kit &lt;= item"));
}
