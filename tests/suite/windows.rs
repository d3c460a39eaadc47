//! What only Windows does. `tests/windows.sh` runs these under Wine.

use std::fs;
use std::os::windows::fs::OpenOptionsExt;

use serde_json::json;

use crate::client::{Client, faults, position, uri};
use crate::files::{SHOP, STOCK};
use crate::project::{Project, run};

#[test]
fn a_library_or_an_exclusion_holds_in_any_letter_case() {
    let settings = "library = ['Vendor']\nexclude = ['OLD\\*.exp']";
    let project = Project::new(&[
        ("vendor/stock.exp", STOCK),
        ("old/o.exp", STOCK),
        ("shop.exp", SHOP),
        ("express.toml", settings),
    ]);
    let formatted = project.run(&["fmt"]);
    assert_eq!((formatted.stdout.as_str(), formatted.stderr.as_str()), ("Formatted 1 of 1 file\n", ""));
    assert_eq!([project.read("vendor/stock.exp"), project.read("old/o.exp")], [STOCK; 2]);
    assert_eq!(project.run(&["check", "--deny-warnings"]).status, 0);
}

#[test]
fn a_file_is_checked_once_by_whatever_drive_letter_case_or_prefix() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", &SHOP.replace(": part", ": prat"))]);
    let root = project.root().to_str().unwrap();
    let spellings =
        [root.to_lowercase(), root.to_uppercase(), format!(r"\\?\{root}"), root.replace('\\', "/")];
    let arguments =
        ["check", "--format", "json", "."].into_iter().chain(spellings.iter().map(String::as_str));
    let checked = project.run(&arguments.collect::<Vec<_>>());
    assert_eq!(
        (&checked.json()["files"], checked.faults()),
        (&json!(2), vec!["shop.exp:3 unknown-type".to_owned()])
    );
}

#[test]
fn a_baseline_holds_in_any_letter_case() {
    let project = Project::new(&[("data/shop.exp", SHOP)]);
    assert_eq!(project.run(&["check", "data", "--write-baseline", "known.json"]).status, 0);
    assert_eq!(project.run(&["check", "DATA", "--baseline", "known.json"]).status, 0);
}

#[test]
fn an_editor_may_spell_a_uri_its_own_way() {
    let project = Project::new(&[("stock.exp", STOCK), ("Shop.exp", SHOP)]);
    let stock = uri(&project.path("stock.exp"));
    let (drive, rest) = stock.strip_prefix("file:///").unwrap().split_once(':').unwrap();
    for spelling in [
        format!("file:///{}%3A{rest}", drive.to_lowercase()),
        format!("file:///{drive}:{}", rest.to_uppercase()),
    ] {
        let mut client = Client::start(&[project.root()]);
        client.open(&spelling, STOCK);
        assert_eq!(faults(&client.diagnostics(&spelling, 1)), [""; 0]);
        let changes = client.rename(&spelling, position(STOCK, "part"), "piece").unwrap()["changes"].take();
        let mut edited: Vec<_> = changes.as_object().unwrap().keys().cloned().collect();
        edited.retain(|it| *it != spelling);
        assert_eq!((edited, changes[&spelling].is_array()), (vec![uri(&project.path("Shop.exp"))], true));
    }
}

#[test]
fn a_file_that_another_program_holds_is_written_or_named() {
    const SHARES_READING: u32 = 1;
    const SHARES_WRITING: u32 = 2;
    let project = Project::new(&[("stock.exp", STOCK)]);
    let hold =
        |mode| fs::File::options().read(true).share_mode(mode).open(project.path("stock.exp")).unwrap();
    let held = hold(SHARES_READING);
    let refused = project.run(&["fmt"]);
    assert!(
        refused.status == 2 && refused.stderr.contains("stock.exp: cannot be written: another program"),
        "{}",
        refused.stderr
    );
    assert_eq!((project.read("stock.exp").as_str(), project.root().read_dir().unwrap().count()), (STOCK, 1));
    drop(held);
    let _held = hold(SHARES_READING | SHARES_WRITING);
    assert_eq!(project.run(&["fmt"]).status, 0);
    assert!(
        project.read("stock.exp").starts_with("SCHEMA stock;")
            && project.root().read_dir().unwrap().count() == 1
    );
}

#[test]
fn a_pattern_is_expanded_without_a_shell() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.EXP", SHOP), ("sub/other.exp", "SCHEMA")]);
    let checked = run(project.root(), &["check", "*.exp", "--format", "json"]);
    assert_eq!(checked.json(), json!({ "files": 2, "diagnostics": [] }));
}
