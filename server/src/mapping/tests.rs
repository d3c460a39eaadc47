use super::path::{self, Kind};
use super::read::read;
use super::{Table, Text};
use crate::workspace::{File, FileKind};

fn table(kind: FileKind, text: &str) -> Result<Option<Table>, String> {
    read(&File::new("any".into(), kind, text.to_owned(), None)).map_err(|malformed| malformed.message)
}

/// Each token of a path as the file spells it.
fn as_written<'a>(source: &'a str, text: &Text) -> Vec<&'a str> {
    path::tokens(&text.value).iter().map(|token| text.locate(token.range()).of(source)).collect()
}

#[test]
fn xml_positions_pass_through_escapes_and_comments() {
    let source = "\u{feff}<!DOCTYPE module SYSTEM \"m.dtd\"><module name=\"é\"><purpose>&nbsp;</purpose><mapping_table>
        <ae entity=\" Part \"><aa attribute=\"SELF\\A.b\" assertion_to=\"*\"><source/><alt_map alt_map.inc=\"2\">
        <refpath>a &lt;= b <!-- ( --> b.c -&gt; d => <![CDATA[e <- f.g]]></refpath></alt_map></aa></ae>
        </mapping_table></module>";
    let table = table(FileKind::ModuleXml, source).unwrap().unwrap();
    let (entity, attribute) = (&table.entities[0].entity, &table.entities[0].attributes[0]);
    assert_eq!((entity.value.as_str(), entity.span.of(source)), ("Part", "Part"));
    assert_eq!(attribute.names(), (Some((5, "A")), (7, "b")));
    assert!(attribute.clause.source.is_none());
    let alternative = &attribute.clause.alternatives[0];
    assert_eq!(alternative.label().unwrap().value, "2");
    let written = as_written(source, alternative.clause.path.as_ref().unwrap());
    assert_eq!(written.join(" "), "a &lt;= b b . c -&gt; d => e <- f . g");
}

#[test]
fn yaml_positions_pass_through_every_scalar_style_and_links() {
    let paths = [
        ("|-  # é\n    a <= b\n      b.name = 'x'", "a <= b b . name = 'x'"),
        ("{content: \"a <= b\\nname.\\x62\"}", "a <= b name . \\x62"),
        (">\n    a <=\n\n    b", "a <= b"),
        ("'a.b = ''x'' c'", "a . b = ''x'' c"),
        ("<<express:s.a,a>> <= <<express:s.b,b>>.<<express:s.b.c,c>>", "a <= b . c"),
    ];
    for (scalar, expected) in paths {
        let source = format!(
            "# 😀\nae:\n- entity: <<express:M_arm.Part,Part>>\n  unknown: [1]\n  refpath: {scalar}\n"
        );
        for source in [source.replace('\n', "\r\n"), source] {
            let table = table(FileKind::MappingYaml, &source).unwrap().unwrap();
            assert_eq!(as_written(&source, &table.entities[0].entity), ["Part"]);
            assert_eq!(
                as_written(&source, table.entities[0].clause.path.as_ref().unwrap()).join(" "),
                expected
            );
        }
    }
}

#[test]
fn alternatives_may_be_names() {
    let table = table(FileKind::MappingYaml, "ae:\n- entity: A\n  alt_map: [x, y]").unwrap().unwrap();
    let elements =
        table.entities[0].clause.alternatives.iter().map(|it| &it.clause.element.as_ref().unwrap().value);
    assert_eq!(elements.collect::<Vec<_>>(), ["x", "y"]);
}

#[test]
fn other_files_of_these_names_have_no_table() {
    assert!(table(FileKind::ModuleXml, "<module><resources></module>").unwrap().is_none());
    assert!(table(FileKind::MappingYaml, "algae: [unclosed").unwrap().is_none());
}

#[test]
fn malformed_and_oversized_files_are_refused() {
    assert!(table(FileKind::ModuleXml, "<module><mapping_table>").unwrap_err().contains("not closed"));
    assert!(table(FileKind::ModuleXml, &"<mapping_table>".repeat(999)).unwrap_err().contains("levels deep"));
    let laughs: String = (1..30).map(|n| format!("k{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    assert!(table(FileKind::MappingYaml, &format!("ae: &a0 x\n{laughs}")).unwrap_err().contains("aliases"));
}

#[test]
fn brackets_and_dots_are_told_apart() {
    let kinds = |text| path::tokens(text).iter().map(|token| token.kind).collect::<Vec<_>>();
    use Kind::*;
    assert_eq!(kinds("a.b [i][1] = .T."), [Name, Dot, Name, Index, Index, Operator, Item]);
    assert_eq!(kinds("a [bc] |d|"), [Name, Open, Name, Close, Open, Name, Close]);
    assert_eq!(
        kinds("#1: (/SUBTYPE(X)/)* -- }"),
        [Label, Open, TemplateOpen, Name, TemplateClose, Close, Star, Remark]
    );
}
