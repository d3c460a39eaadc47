//! After any edits, closes, renames and deletions, the server shows what a fresh start finds.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use express_lsp::check::Analysis;
use express_lsp::syntax::Unit;
use express_lsp::workspace::{FileKind, Generated, Settings, Workspace, bundled};
use fastrand::Rng;

use super::{damage, modules, seeds};
use crate::client::{Client, path_of, position_at, uri};
use crate::project::Project;

struct Session {
    project: Project,
    client: Client,
    on_disk: Vec<String>,
    /// The versions of each open text, the present one last.
    open: BTreeMap<String, Vec<String>>,
    version: i32,
}

#[test]
fn findings_equal_those_of_a_fresh_start() {
    for mut random in seeds() {
        let (project, mut on_disk) = modules();
        on_disk.extend(add_copies(&project));
        let client = Client::start(&[project.root()]);
        let mut session = Session { project, client, on_disk, open: BTreeMap::new(), version: 1 };
        for _ in 0..40 {
            (0..random.usize(1..5)).for_each(|_| session.act(&mut random));
            session.assert_fresh();
        }
    }
}

/// A file, and another that has findings which depend on what lies in the bodies and remarks of the first.
const BODIES: [(&str, &str); 3] = [
    ("express.toml", "profile = 'sc4'"),
    (
        "provider.exp",
        "(* ISO 8000-65 *)
SCHEMA provider;
CONSTANT size : INTEGER := 2; END_CONSTANT;
ENTITY box; sides : LIST [1 : size] OF REAL; WHERE WR1: SIZEOF(QUERY(side <* sides | TRUE)) > 0; END_ENTITY;
FUNCTION total(items : LIST [1 : most] OF REAL) : REAL;
  CONSTANT most : INTEGER := half * 2; half : INTEGER := 1; END_CONSTANT;
  RETURN (items[1]);
END_FUNCTION;
FUNCTION shout(word : STRING(width)) : STRING;
  CONSTANT width : INTEGER := 3; END_CONSTANT;
  RETURN (word);
END_FUNCTION;
FUNCTION head(items : LIST [1 : size] OF REAL) : REAL;
  CONSTANT spare : INTEGER := 9; END_CONSTANT;
  LOCAL unread : INTEGER; END_LOCAL;
  RETURN (items[1]);
END_FUNCTION;
RULE some FOR (box); WHERE in_words: total([1, 2, 3]) > SIZEOF(box); END_RULE;
END_SCHEMA;",
    ),
    (
        "consumer.exp",
        "SCHEMA consumer; REFERENCE FROM provider;
ENTITY user; own : box;
WHERE WR1: total([1, 2, 3]) > 0; WR2: shout('long') <> ''; WR3: head([1, 2, 3]) > 0; WR4: own.sides[3] > 0;
END_ENTITY;
END_SCHEMA;",
    ),
];

/// Each changes a finding outside the edited declaration.
const EDITS_OF_BODIES: [(&str, &str); 8] = [
    ("half * 2", "half * 3"),
    ("half : INTEGER := 1", "half : INTEGER := 2"),
    ("most : INTEGER", "other : INTEGER"),
    ("width : INTEGER := 3", "width : INTEGER := 4"),
    // These hide the schema's constant.
    ("spare", "size"),
    ("unread", "size"),
    ("side <*", "size <*"),
    // Only outside ISO 10303 may a global rule have words for labels.
    ("8000-65", "10303-65"),
];

#[test]
fn an_edit_in_a_body_or_a_remark_leaves_no_stale_finding_elsewhere() {
    let project = Project::new(&BODIES);
    let client = Client::start(&[project.root()]);
    let mut session = Session { project, client, on_disk: Vec::new(), open: BTreeMap::new(), version: 1 };
    let (name, original) = BODIES[1];
    let (address, text) = session.client.open_file(&session.project.path(name));
    session.open.insert(name.to_owned(), vec![text]);
    session.assert_fresh();

    for (from, to) in EDITS_OF_BODIES {
        println!("{from} becomes {to}");
        for text in [original.replace(from, to), original.to_owned()] {
            let before = session.fresh_findings();
            session.replace_text(name, &address, text);
            assert_ne!(session.fresh_findings(), before);
            session.assert_fresh();
        }
    }
}

/// Generated files, one of which alone declares a schema that is imported, and a second edition of a module.
fn add_copies(project: &Project) -> Vec<String> {
    let read = |name: &str| fs::read_to_string(project.path(name)).unwrap();
    let (arm, mim) = (read("effectivity/arm.exp"), read("effectivity/mim.exp"));
    let only_here = "SCHEMA gathered; ENTITY rare; END_ENTITY; END_SCHEMA;\n";
    let files = [
        ("effectivity/arm_lf.exp", arm.replace("Effectivity_arm", "Effectivity_arm_lf")),
        ("effectivity/arm_concatenated.exp", arm.clone()),
        ("effectivity/mim_concatenated.exp", mim.clone() + only_here),
        ("edition2/arm.exp", arm.replace("Lot_effectivity", "Batch_effectivity")),
        ("edition2/mim.exp", mim),
        (
            "user.exp",
            "SCHEMA user; USE FROM gathered (rare); USE FROM Effectivity_arm_lf; END_SCHEMA;".to_owned(),
        ),
    ];
    files.iter().for_each(|(name, text)| project.write(name, text));
    files.map(|(name, _)| name.to_owned()).to_vec()
}

impl Session {
    fn act(&mut self, random: &mut Rng) {
        let open = random.choice(self.open.keys()).filter(|_| random.u8(..4) > 0);
        let Some(name) = open.or(random.choice(&self.on_disk)).cloned() else { return };
        let path = self.project.path(&name);
        let (address, action) = (uri(&path), random.u8(..16));
        println!("{name}: {action}");
        self.version += 1;
        match (self.open.get_mut(&name), action) {
            (Some(_), 0 | 1) => {
                self.open.remove(&name);
                self.client.close(&address);
            }
            (Some(texts), 2) => {
                self.project.write(&name, texts.last().unwrap());
                self.client.changed_on_disk(&path);
            }
            (_, 3) if path.exists() => {
                let other = format!("{}/{}", random.u8(..3), path.file_name().unwrap().display());
                self.project.write(&other, "");
                fs::rename(&path, self.project.path(&other)).unwrap();
                self.client.changed_on_disk(&path);
                self.client.changed_on_disk(&self.project.path(&other));
                self.on_disk.retain(|it| *it != name && *it != other);
                self.on_disk.push(other);
            }
            (_, 4) if path.exists() && random.bool() => {
                fs::remove_file(&path).unwrap();
                self.client.changed_on_disk(&path);
                self.on_disk.retain(|it| *it != name);
            }
            (Some(texts), 5..=9) if texts.len() > 1 => {
                let undone = texts.pop().unwrap();
                let whole = [0, undone.len()].map(|at| position_at(&undone, at));
                self.client.edit(&address, self.version, whole, texts.last().unwrap());
            }
            (Some(texts), _) => {
                let mut text = texts.last().unwrap().clone();
                let (range, new) = damage(random, &text);
                self.client.edit(
                    &address,
                    self.version,
                    [range.start, range.end].map(|at| position_at(&text, at)),
                    &new,
                );
                text.replace_range(range, &new);
                texts.push(text);
            }
            (None, _) => _ = self.open.insert(name, vec![self.client.open_file(&path).1]),
        }
    }

    fn replace_text(&mut self, name: &str, address: &str, text: String) {
        let texts = self.open.get_mut(name).unwrap();
        let old = texts.last().unwrap();
        self.version += 1;
        self.client.edit(address, self.version, [0, old.len()].map(|at| position_at(old, at)), &text);
        texts.push(text);
    }

    fn fresh_findings(&self) -> BTreeSet<String> {
        let roots = vec![self.project.root().to_owned()];
        let mut workspace = Workspace::new(roots, Settings::default(), bundled::VIRTUAL_ROOT.into());
        workspace.set_generated(Generated::AsNeeded);
        for (name, texts) in &self.open {
            let path = self.project.path(name);
            workspace.edit(&path, FileKind::of(&path).unwrap(), texts.last().unwrap().clone(), 1);
        }
        let (analysis, mut found) = (Analysis::new(workspace.snapshot(&|_, _| ()), None), BTreeSet::new());
        for id in analysis.own_files() {
            let file = analysis.model.file(id);
            found.extend(analysis.diagnostics(id, &|| false).unwrap().iter().map(|it| {
                let (line, column) = file.position(it.span.start, Unit::Utf16);
                let related = it.related.iter().map(|(place, _)| {
                    analysis.model.file(place.file).position(place.span.start, Unit::Utf16).0.to_string()
                });
                format!(
                    "{}:{line}:{column} {} {}",
                    file.path.display(),
                    it.message,
                    related.collect::<Vec<_>>().join(" ")
                )
            }));
        }
        found
    }

    fn assert_fresh(&mut self) {
        let expected = self.fresh_findings();
        self.client.await_all(|published| {
            let mut shown = BTreeSet::new();
            for publication in published.values() {
                shown.extend(publication["diagnostics"].as_array().unwrap().iter().map(|it| {
                    let (path, start) = (path_of(&publication["uri"]), &it["range"]["start"]);
                    let related = it["relatedInformation"].as_array().into_iter().flatten();
                    let lines: Vec<String> =
                        related.map(|it| it["location"]["range"]["start"]["line"].to_string()).collect();
                    format!(
                        "{}:{}:{} {} {}",
                        path.display(),
                        start["line"],
                        start["character"],
                        it["message"].as_str().unwrap(),
                        lines.join(" ")
                    )
                }));
            }
            let (stale, missing) = (shown.difference(&expected), expected.difference(&shown));
            if shown == expected {
                Ok(())
            } else {
                Err(format!("stale: {:#?}\nmissing: {:#?}", Vec::from_iter(stale), Vec::from_iter(missing)))
            }
        });
    }
}
