//! Files as people save them give the same findings, in the same places.

use serde_json::{Value, json};

use crate::client::{Client, position, uri};
use crate::project::Project;

/// `NOTE` stands for four letters in the script that a test wants.
const ARM: &str = "SCHEMA Kit_arm;\nUSE FROM stock; -- NOTE NOTE\n(* NOTE *) ENTITY Kit; p : prat; END_ENTITY;\nEND_SCHEMA;\n";
const MIM: &str = "SCHEMA Kit_mim;\nENTITY kit; name : STRING; END_ENTITY;\nEND_SCHEMA;\n";
const STOCK: &str = "SCHEMA stock;\nENTITY part; END_ENTITY;\nEND_SCHEMA;\n";
const YAML: &str = "# NOTE NOTE NOTE\nae:\n- entity: Kit\n  aimelt: kit\n  aa:\n  - attribute: p\n    refpath: |\n      kit\n      {kit.name = 'NOTE' kit.nmae}\n";
const XML: &str = "<module><!-- NOTE NOTE -->\n<mapping_table><ae entity='Kit'><aimelt>kit</aimelt>\n<aa attribute='p'><refpath>kit\n{kit.name = 'NOTE' kit.nmae}</refpath></aa></ae>\n</mapping_table></module>\n";
const SETTINGS: &str = "# NOTE NOTE NOTE\nlibrary = ['lib']\n[severity]\nunknown-type = 'warning'\n";

type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;

fn findings(table: (&str, &str), save: Save) -> Value {
    let project = Project::new(&[]);
    for (name, text) in
        [("arm.exp", ARM), ("mim.exp", MIM), ("lib/stock.exp", STOCK), ("express.toml", SETTINGS), table]
    {
        project.write(name, save(text));
    }
    let run = project.run(&["check", "--format", "json"]);
    assert_eq!(run.stderr, "");
    run.json()["diagnostics"].take()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let in_russian = |text: &str| text.replace("NOTE", "слой");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", in_russian(text)).encode_utf16().flat_map(bytes).collect()
    };
    let mixed = |text: &str| -> String {
        text.lines().zip(["\r", "\r\n", "\n"].iter().cycle()).flat_map(|(line, end)| [line, end]).collect()
    };
    let ways: [(&str, Save); 13] = [
        ("mark", &|text| format!("\u{feff}{text}").into()),
        ("UTF-16LE", &|text| utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", &|text| utf16(text, u16::to_be_bytes)),
        ("1251", &|text| encoding_rs::WINDOWS_1251.encode(&in_russian(text)).0.into()),
        ("1252", &|text| encoding_rs::WINDOWS_1252.encode(&text.replace("NOTE", "café")).0.into()),
        ("emoji", &|text| text.replace("NOTE", "a😀😀b").into()),
        ("CRLF", &|text| text.replace('\n', "\r\n").into()),
        ("CR", &|text| text.replace('\n', "\r").into()),
        ("mixed", &|text| mixed(text).into()),
        ("no final newline", &|text| text.trim_end().into()),
        ("NUL", &|text| format!("{text}\0").into()),
        ("Ctrl-Z and a line end", &|text| format!("{text}\x1a\r\n").into()),
        ("Ctrl-Z", &|text| format!("{text}\x1a").into()),
    ];
    for table in [("mapping.yaml", YAML), ("module.xml", XML)] {
        let plain = findings(table, &|text| text.into());
        let summary: Vec<String> =
            plain.as_array().unwrap().iter().map(|it| format!("{} {}", it["severity"], it["code"])).collect();
        assert_eq!(summary, [r#""warning" "unknown-type""#, r#""error" "mapping-unknown-attribute""#]);
        for (way, save) in ways {
            assert_eq!(findings(table, save), plain, "{way}, {}", table.0);
        }
    }
}

#[test]
fn tabs_form_feeds_and_odd_paths() {
    let name = "мои схемы/層 #1%.EXP";
    let text = "SCHEMA s;\x0c\n\x0c\tENTITY\te; (* 😀\u{2028} *) a : b; END_ENTITY;\rEND_SCHEMA;";
    let project = Project::new(&[(name, text)]);
    let found = &project.run(&["check", "--format", "json"]).json()["diagnostics"][0];
    assert_eq!(
        json!([found["path"].as_str().unwrap().replace('\\', "/"), found["line"], found["column"]]),
        json!([name, 2, 26])
    );
    let shown = Client::start(&[project.root()]).await_faults(&uri(&project.path(name)), &["unknown-type"]);
    assert_eq!(shown[0]["range"]["start"], position(text, "b;"));
}

#[test]
fn a_no_break_space_is_named_and_mended() {
    let text = "SCHEMA s; ENTITY\u{a0}e; END_ENTITY; END_SCHEMA;";
    let mut client = Client::start(&[]);
    client.open("untitled:1", text);
    let found = client.diagnostics("untitled:1", 1);
    assert!(
        found.len() == 1 && found[0]["message"].as_str().unwrap().contains("no-break space"),
        "{found:?}"
    );
    let params = json!({ "textDocument": { "uri": "untitled:1" }, "range": found[0]["range"], "context": { "diagnostics": found } });
    let edits = &client.request("textDocument/codeAction", params)[0]["edit"]["changes"]["untitled:1"];
    assert_eq!(*edits, json!([{ "range": found[0]["range"], "newText": " " }]));
}

#[test]
fn a_no_break_space_is_named_in_tables_and_settings() {
    let files =
        [("mapping.yaml", "ae:\n- entity:\u{a0}Kit\n  aimelt: kit\n"), ("express.toml", "library =\u{a0}[]")];
    let run = Project::new(&files).run(&["check"]);
    assert!([run.stdout, run.stderr].iter().all(|it| it.contains("no-break space")));
}

#[cfg(unix)]
#[test]
fn what_is_no_schema_or_cannot_be_read_gets_one_note_each() {
    let project = Project::new(&[("stock.exp", STOCK), ("login.exp", "#!/usr/bin/expect\nspawn ssh host\n")]);
    let mut random = fastrand::Rng::with_seed(1);
    project.write("exports.exp", std::iter::repeat_with(|| random.u8(..)).take(200_000).collect::<Vec<u8>>());
    std::os::unix::fs::symlink("nowhere", project.path("dead.exp")).unwrap();
    let run = project.run(&["check", "--format", "json"]);
    let notes: Vec<&str> = run.stderr.lines().map(|it| it.split(": ").nth(1).unwrap()).collect();
    assert_eq!(
        (run.status, notes, run.json()),
        (0, vec!["dead.exp", "exports.exp", "login.exp"], json!({ "files": 1, "diagnostics": [] }))
    );
}
