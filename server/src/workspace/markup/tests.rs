use super::Format::{Xml, Yaml};
use super::*;

/// Checks the edit that is marked in `text` as `«old|new»`, both as it is and as changed lines.
fn check(format: Format, text: &str) -> Result<(), String> {
    let (before, rest) = text.split_once('«').unwrap();
    let (edit, after) = rest.split_once('»').unwrap();
    let (from, to) = edit.split_once('|').unwrap();

    let old = format!("{before}{from}{after}");
    let edit = Replacement { span: Span::new(before.len(), before.len() + from.len()), text: to.to_owned() };
    check_edits(format, &old, &[edit], Aliases::MustStay)?;
    check_change(format, &old, &format!("{before}{to}{after}"))
}

#[test]
fn an_edit_that_changes_only_what_it_touches_passes() {
    for (format, text) in [
        (Yaml, "a: &x ISO 10303-«42|41»\nb: é"),
        (Yaml, "a: &x [1]\nb: *x\nc:\n- d«|\n- e»\n"),
        (Yaml, "a: &x {k: v}\nb:\n  <<: *x«|\n  other: w»\n"),
        (Yaml, "ae:« []|\n- entity: Kit\n  extensible: true»\nsc: []\n"),
        (Yaml, "ae:«\n- entity: Kit\n  aimelt: kit|»\nsc: []\n"),
        (Yaml, "- a: 1\n  s: x\n«- a: 2\n  s: x\n|»- a: 3\n  s: x\n"),
        (Yaml, "a: |\n  text«|\nb: c»"),
        (Yaml, "a: no\nb: «name|\"no\"»\n"),
        (Yaml, "a: '«name|no»'\n"),
        (Yaml, "«entiy|entity»: Kit\nb: c\n"),
        (Xml, "<a><b«/>|>&lt;&#160;</b>»<c>&wg;</c></a>"),
        (Xml, "<a>\n<b n='«x|y»'>x &lt;= y</b>\n</a>"),
    ] {
        assert_eq!(check(format, text), Ok(()), "{text}");
    }
}

#[test]
fn any_other_edit_is_refused_with_its_cause() {
    for (format, text, cause) in [
        (Yaml, "a: &x\n- b«|\n- c»\nd: *x\n", "alias on line 3"),
        (Yaml, "a: &x ISO 10303-«42|41»\nb: *x\n", "alias on line 2"),
        (Yaml, "a: &x {k: v}\nb:\n  <<: *x«|\n  k: w»\n", "alias on line 3"),
        (Yaml, "a: &x 1«|\nb: &x 2»\nc: *x\n", "alias on line 2"),
        (Yaml, "a: &x 1«|\nb: *x»\n", "an alias"),
        (Yaml, "«a: &x 1\n|»b: *x\n", "well-formed"),
        (Yaml, "a: [b«|\n- c: d»]\n", "well-formed"),
        (Yaml, "a: «name|null»\n", "`null` without quotes"),
        (Yaml, "a: «name|b #c»\n", "data on line 1"),
        (Yaml, "a: |\n  text«|\n  b: c»\n", "data on line"),
        (Yaml, "- a: 1«|\n- a: 2»\n  b: 3\n", "data on line 2"),
        (Yaml, "a: 1«|\na: 2»\n", "`a` twice"),
        (Yaml, "a: 1«|\nb: \"\u{7f}\"»\n", "U+007F"),
        (Xml, "<a>«|<b>&wg;</b>»</a>", "`&wg;`"),
        (Xml, "<a>«|<b c='&wg;'/>»</a>", "`&wg;`"),
        (Xml, "<a>«|<b>»</a>", "well-formed"),
        (Xml, "<a>«|<!-- »<b/><!-- c --></a>", "data on line 1"),
        (Xml, "<a>«|\u{1b}»</a>", "U+001B"),
    ] {
        let refusal = check(format, text).expect_err(text);
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
}

#[test]
fn a_yaml_scalar_is_read_back_as_the_same_text() {
    let texts = [
        "no",
        "Null",
        "~",
        "",
        "1.5",
        "a: b",
        "a #b",
        "*a",
        "- a",
        "\"'\\",
        "a\r\nb",
        "\u{1b}\u{7f}\u{85}é😀",
    ];
    for text in texts {
        let written = format!("key: {}", yaml_scalar(text));
        assert_eq!(check_change(Yaml, "", &written), Ok(()));

        let document = Yaml.parse(&written).unwrap();
        let value = &document.root.children[0].children[0].value;
        assert!(matches!(value, Value::Text { text: read, is_plain: false } if read == text), "{value:?}");
    }
    assert_eq!(yaml_scalar("ISO 10303-41"), "ISO 10303-41");
}

#[test]
fn xml_text_has_no_markup_and_no_control_character() {
    assert_eq!(xml_text("<a b=\"&\">\n\u{1b}\u{7f}é"), "&lt;a b=&quot;&amp;&quot;&gt;&#10;\u{fffd}&#127;é");
}
