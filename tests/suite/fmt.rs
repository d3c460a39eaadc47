//! `express-lsp fmt`.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use crate::project::{Project, binary};

const LOOSE: &str = "schema s; (* слой объекта *)\r\nentity e; end_entity; end_schema;";
const TIDY: &str = "SCHEMA s; (* слой объекта *)\r\n\r\nENTITY e;\r\nEND_ENTITY;\r\n\r\nEND_SCHEMA;\r\n";

#[test]
fn it_keeps_the_encoding_and_the_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1251.encode(text).0.into_owned(),
    ];
    for encode in encodings {
        let project = Project::new(&[]);
        project.write("s.exp", encode(LOOSE));
        let checked = project.run(&["fmt", "--check"]);
        assert_eq!((checked.status, checked.stdout.as_str()), (1, "s.exp\nWould format 1 of 1 file\n"));
        assert_eq!(fs::read(project.path("s.exp")).unwrap(), encode(LOOSE));
        assert_eq!((project.run(&["fmt"]).status, project.run(&["fmt", "--check"]).status), (0, 0));
        assert_eq!(
            (fs::read(project.path("s.exp")).unwrap(), project.root().read_dir().unwrap().count()),
            (encode(TIDY), 1)
        );
    }
}

#[test]
fn it_leaves_libraries_and_refuses_to_lose_bytes() {
    let project = Project::new(&[("lib/s.exp", LOOSE), ("express.toml", "library = ['lib']")]);
    let damaged = b"\xef\xbb\xbfschema t; (* \xff *) end_schema;";
    project.write("t.exp", damaged);
    let run = project.run(&["fmt"]);
    assert!(run.status == 2 && run.stderr.contains("t.exp: has bytes that are not UTF-8"), "{}", run.stderr);
    assert_eq!(
        (fs::read(project.path("t.exp")).unwrap(), fs::read(project.path("lib/s.exp")).unwrap()),
        (damaged.into(), LOOSE.into())
    );
}

#[test]
fn a_dash_is_standard_input() {
    let mut child = binary().args(["fmt", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(LOOSE.as_bytes()).unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, TIDY.as_bytes());
}
