//! After any edits, closes, renames and deletions, the server shows what a fresh start finds.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use express_lsp::check::Analysis;
use express_lsp::syntax::Unit;
use express_lsp::workspace::{FileKind, Settings, Workspace, bundled};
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
        let (project, on_disk) = modules();
        let client = Client::start(&[project.root()]);
        let mut session = Session { project, client, on_disk, open: BTreeMap::new(), version: 1 };
        for _ in 0..40 {
            (0..random.usize(1..5)).for_each(|_| session.act(&mut random));
            session.assert_fresh();
        }
    }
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

    fn fresh_findings(&self) -> BTreeSet<String> {
        let roots = vec![self.project.root().to_owned()];
        let mut workspace = Workspace::new(roots, Settings::default(), bundled::VIRTUAL_ROOT.into());
        for (name, texts) in &self.open {
            let path = self.project.path(name);
            workspace.edit(&path, FileKind::of(&path).unwrap(), texts.last().unwrap().clone(), 1);
        }
        let (analysis, mut found) = (Analysis::new(workspace.snapshot(&|_, _| ()), None), BTreeSet::new());
        for id in analysis.own_files() {
            let file = analysis.model.file(id);
            found.extend(analysis.diagnostics(id, &|| false).unwrap().iter().map(|it| {
                let (line, column) = file.position(it.span.start, Unit::Utf16);
                format!("{}:{line}:{column} {}", file.path.display(), it.message)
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
                    format!(
                        "{}:{}:{} {}",
                        path.display(),
                        start["line"],
                        start["character"],
                        it["message"].as_str().unwrap()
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
