//! Whatever happens to the files, a rename or a fix is refused, or gives exactly the intended bytes.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use serde_json::{Value, json};

use super::editor::{Buffer, Editor};
use super::seeds;
use crate::client::{Client, path_of, uri};
use crate::project::Project;

/// `@` stands for the name that is renamed, and `§` for letters beyond ASCII.
const FILES: [(&str, &str); 6] = [
    ("kit/arm.exp", "SCHEMA Kit_arm; (* § *) ENTITY Kit; id : STRING; END_ENTITY;\nEND_SCHEMA;\n"),
    ("kit/mim.exp", "SCHEMA Kit_mim;\n(* § *) ENTITY @; id : STRING; END_ENTITY;\nEND_SCHEMA;\n"),
    ("kit/mapping.yaml", "# §\nae:\n- entity: Kit\n  description: §\n  aimelt: @\n"),
    (
        "a.exp",
        "SCHEMA a; USE FROM Kit_mim (@);\nENTITY box; (* § *) volume_in_litres : @; END_ENTITY;\nEND_SCHEMA;\n",
    ),
    (
        "sub/b.exp",
        "SCHEMA b;\nUSE FROM Kit_mim;\n(* §\n§ *) ENTITY e; p, q : @; (* § *) r : @; END_ENTITY;\nEND_SCHEMA;\n",
    ),
    (
        "sub/c.exp",
        "SCHEMA c; USE FROM Kit_mim; ENTITY e; p : @; END_ENTITY;\nEND_SCHEMA; (*\"c.e\" § <<express:Kit_mim.@,@>> *)\n",
    ),
];
const TABLE: usize = 2;
const CLAUSE: &str = "  aa:\n  - attribute: id\n    aimelt:\n";

/// A file as someone else saves it.
fn saved(random: &mut Rng, text: &str) -> Vec<u8> {
    let text = match random.u8(..24) {
        0 => text.replace('\n', "\r\r\n"),
        1 => text.replace('\n', "\r"),
        2 => text.replacen('\n', "\r\n", 1),
        3..12 => text.replace('\n', "\r\n"),
        _ => text.to_owned(),
    };
    let (wide, utf16) = (text.replace('§', "é😀層"), |text: String| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    });
    match random.u8(..24) {
        0 => encoding_rs::WINDOWS_1252.encode(&text.replace('§', "the maker’s “café”")).0.into(),
        1 => encoding_rs::WINDOWS_1251.encode(&text.replace('§', "слой объекта")).0.into(),
        2 => utf16(wide),
        3..6 => utf16(format!("\u{feff}{wide}")),
        6..10 => format!("\u{feff}{wide}").into(),
        _ => wide.into(),
    }
}

/// In UTF-16, or in any encoding that leaves ASCII as it is.
fn replaced(bytes: &[u8], from: &str, to: &str) -> Vec<u8> {
    let is_wide = bytes[..4].contains(&0);
    let [from, to] = [from, to].map(|it| {
        it.bytes().flat_map(|it| if is_wide { vec![it, 0] } else { vec![it] }).collect::<Vec<u8>>()
    });
    let (mut result, mut done) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(bytes, &from) {
        result.extend([&bytes[done..at], &to].concat());
        done = at + from.len();
    }
    [&result, &bytes[done..]].concat()
}

struct Session {
    project: Project,
    editor: Editor,
    client: Client,
    /// By the index of the file: the path that it was opened by, and its buffer.
    open: BTreeMap<usize, (PathBuf, Buffer)>,
    name: String,
    /// How many edits were applied, and how many refused.
    tally: [usize; 2],
}

impl Session {
    fn path(&self, file: usize) -> PathBuf {
        self.project.path(FILES[file].0)
    }

    /// What the file would be if the user saved it now.
    fn bytes(&self, file: usize) -> Vec<u8> {
        self.open.get(&file).map_or_else(|| fs::read(self.path(file)).unwrap(), |(_, buffer)| buffer.saved())
    }

    fn change_outside(&mut self, random: &mut Rng, file: usize) {
        let remarks = if file == TABLE { "# more\n" } else { "-- more\n" }.repeat(random.usize(..3));
        let (text, written) = (
            remarks + &FILES[file].1.replace('@', &self.name),
            self.path(file).metadata().and_then(|it| it.modified()),
        );
        self.project.write(FILES[file].0, saved(random, &text));
        if let (Ok(written), true) = (written, random.bool()) {
            fs::File::options().write(true).open(self.path(file)).unwrap().set_modified(written).unwrap();
        }
    }

    fn open(&mut self, random: &mut Rng, file: usize) {
        let linked = self.project.path(&format!("link/{}", FILES[file].0.trim_start_matches("sub/")));
        let path = if linked.exists() && random.bool() { linked } else { self.path(file) };
        let buffer = self.editor.load(&fs::read(&path).unwrap());
        // An editor does not show UTF-16 without a mark as text.
        if !self.open.contains_key(&file) && !buffer.text().contains('\0') {
            self.client.open(&uri(&path), &buffer.text());
            self.open.insert(file, (path, buffer));
        }
    }

    fn close(&mut self, file: usize) {
        if let Some((path, buffer)) = self.open.remove(&file) {
            fs::write(&path, buffer.saved()).unwrap();
            self.client.close(&uri(&path));
        }
    }

    fn tell(&mut self, file: usize) {
        let (path, buffer) = &self.open[&file];
        let document = json!({ "uri": uri(path), "version": buffer.version });
        self.client.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": buffer.text() }] }),
        );
    }

    /// Applies an edit as the editor would, and holds every file against what was intended.
    fn apply(&mut self, edit: Option<Value>, intended: impl Fn(usize, Vec<u8>) -> Vec<u8>) {
        self.tally[usize::from(edit.is_none())] += 1;
        let Some(edit) = edit else { return };
        let intended: Vec<_> = (0..FILES.len()).map(|file| intended(file, self.bytes(file))).collect();
        for change in edit["documentChanges"].as_array().unwrap() {
            let (path, edits) =
                (path_of(&change["textDocument"]["uri"]), change["edits"].as_array().unwrap());
            match self.open.iter_mut().find(|(_, (opened, _))| *opened == path) {
                Some((&file, (_, buffer))) => {
                    assert_eq!(change["textDocument"]["version"], buffer.version);
                    buffer.apply(edits);
                    self.tell(file);
                }
                None => {
                    let mut buffer = self.editor.load(&fs::read(&path).unwrap());
                    buffer.apply(edits);
                    fs::write(&path, buffer.saved()).unwrap();
                }
            }
        }
        for (file, intended) in intended.iter().enumerate() {
            let [found, intended] = [&self.bytes(file), intended].map(|it| it.escape_ascii().to_string());
            assert_eq!(found, intended, "{:?}, {}", self.editor, FILES[file].0);
        }
    }

    fn rename(&mut self, file: usize, new: String) {
        let Some((path, buffer)) = self.open.get(&file) else { return };
        let Some(position) = buffer.position(&self.name) else { return };
        let (edit, old) = (
            self.client.rename(&uri(path), position, &new).ok().filter(|it| !it.is_null()),
            self.name.clone(),
        );
        self.name = if edit.is_some() { new.clone() } else { old.clone() };
        self.apply(edit, |_, bytes| replaced(&bytes, &old, &new));
    }

    fn add_clause(&mut self) {
        let Some((path, position)) =
            self.open.get(&0).and_then(|(path, it)| Some((path, it.position("id :")?)))
        else {
            return;
        };
        let range = json!({ "start": position, "end": position });
        let params =
            json!({ "textDocument": { "uri": uri(path) }, "range": range, "context": { "diagnostics": [] } });
        let mut actions = self.client.request("textDocument/codeAction", params);
        let Some(action) =
            actions.get_mut(0).filter(|it| it["title"].as_str().unwrap().starts_with("Add an empty"))
        else {
            return;
        };
        let last = format!("aimelt: {}", self.name);
        self.apply(action.get_mut("edit").map(Value::take), |_, bytes| {
            let end = if replaced(&bytes, &format!("{last}\r\n"), "") != bytes { "\r\n" } else { "\n" };
            replaced(&bytes, &format!("{last}{end}"), &format!("{last}\n{CLAUSE}").replace('\n', end))
        });
    }
}

#[test]
fn an_edit_is_refused_or_gives_exactly_the_intended_text() {
    let mut tally = [0; 2];
    for (mut random, editor) in seeds().flat_map(|it| [(it.clone(), Editor::Neovim), (it, Editor::VsCode)]) {
        let project = Project::new(&FILES.map(|(name, _)| (name, "")));
        #[cfg(unix)]
        std::os::unix::fs::symlink("sub", project.path("link")).unwrap();
        fs::hard_link(project.path("a.exp"), project.path("z.exp")).unwrap();
        let client = Client::spawn().initialized(&[project.root()], editor.capabilities(), Value::Null);
        let mut session =
            Session { project, editor, client, open: BTreeMap::new(), name: "piece0".into(), tally };
        (0..FILES.len()).for_each(|file| session.change_outside(&mut random, file));
        for step in 1..120 {
            let file = random.usize(..FILES.len());
            match random.u8(..12) {
                0..4 => session.change_outside(&mut random, file),
                4 | 5 => session.open(&mut random, file),
                6 => session.close(file),
                7 if session.open.contains_key(&file) => {
                    session.open.get_mut(&file).unwrap().1.add_line(if file == TABLE {
                        "# typed"
                    } else {
                        "-- typed"
                    });
                    session.tell(file);
                }
                8 => session.add_clause(),
                _ => session.rename(file, format!("piece{step}{}", "x".repeat(step % 7))),
            }
        }
        tally = session.tally;
    }
    println!("{} edits applied, {} refused", tally[0], tally[1]);
    assert!(tally.iter().all(|&it| it >= 30), "{tally:?}");
}
