//! Which file a schema's name leads to.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::*;

struct Tree(tempfile::TempDir);

impl Tree {
    /// Each file is `path` for one that declares the schema `s`, or `path=text`.
    fn new(files: &[&str]) -> Tree {
        let tree = Tree(tempfile::Builder::new().prefix("tree").tempdir().unwrap());
        for file in files {
            let (path, text) = file.split_once('=').unwrap_or((file, "SCHEMA s; END_SCHEMA;"));
            fs::create_dir_all(tree.0.path().join(path).parent().unwrap()).unwrap();
            fs::write(tree.0.path().join(path), text).unwrap();
        }
        tree
    }

    fn snapshot(&self, root: &str, library: &[&str]) -> Arc<Snapshot> {
        let at = |path: &&str| paths::absolute(self.0.path(), Path::new(path));
        let settings = Settings::with_library(library.iter().map(at).collect());
        Workspace::new(vec![at(&root)], settings, bundled::VIRTUAL_ROOT.into()).snapshot(&|_, _| ())
    }

    fn name(&self, path: &Path) -> String {
        path.strip_prefix(self.0.path()).unwrap_or(path).to_string_lossy().replace('\\', "/")
    }

    /// What `name` means to `user.exp`, and after it whatever tied with that.
    fn choice(&self, root: &str, library: &[&str], name: &str) -> Vec<String> {
        let (snapshot, mut catalog) = (self.snapshot(root, library), Catalog::default());
        for (id, entry) in snapshot.iter() {
            entry.file.schema_names().for_each(|name| catalog.add(&snapshot, name, id, id));
        }
        let (user, _) = snapshot.iter().find(|(_, entry)| entry.file.path.ends_with("user.exp")).unwrap();
        let choice = catalog.choose(&snapshot, user, Sym::new(name));
        let files = choice.into_iter().flat_map(|choice| [vec![choice.chosen], choice.tied].concat());
        files.map(|file| self.name(&snapshot[file].file.path)).collect()
    }
}

const USER: &str = "w/m/user.exp=SCHEMA user; USE FROM s; END_SCHEMA;";

#[test]
fn a_pin_then_the_same_file_then_the_workspace_then_libraries_in_order() {
    let both = "w/m/user.exp=SCHEMA user; END_SCHEMA; SCHEMA s; END_SCHEMA;";
    let pin = "w/express.toml=[schemas]\nS = '../old/x.exp'";
    assert_eq!(Tree::new(&[both, pin, "old/x.exp"]).choice("w", &[], "s"), ["old/x.exp"]);
    assert_eq!(Tree::new(&[both, "w/m/x.exp"]).choice("w", &[], "s"), ["w/m/user.exp"]);
    assert_eq!(Tree::new(&[USER, "w/x_lf.exp", "a/x.exp"]).choice("w", &["a"], "s"), ["w/x_lf.exp"]);
    assert_eq!(Tree::new(&[USER, "a/x.exp", "b/x.exp"]).choice("w", &["b", "a"], "s"), ["b/x.exp"]);
}

#[test]
fn within_a_rank_short_then_near_then_last() {
    let choice = |files: &[&str]| Tree::new(&[&[USER], files].concat()).choice("w", &[], "s");
    assert_eq!(choice(&["w/m/x_lf.exp", "w/m/x_concatenated.exp", "w/far/x.EXP"]), ["w/far/x.EXP"]);
    assert_eq!(choice(&["w/m/a.exp", "w/m/deeper/z.exp", "w/z.exp"]), ["w/m/a.exp"]);
    assert_eq!(choice(&["w/e10.exp", "w/e9.exp", "w/e.exp"]), ["w/e10.exp", "w/e.exp", "w/e9.exp"]);
}

#[test]
fn a_schema_in_its_home_wins_over_a_second_copy() {
    let choice = |files: &[&str]| Tree::new(&[&[USER], files].concat()).choice("w", &[], "s");
    let home = "w/resources/s/s.exp";
    for copy in ["w/resource_docs/part/n1.exp", "w/resources/s/s_old.exp", "w/resources/t/s.exp", "w/s.exp"] {
        assert_eq!(choice(&[home, copy]), [home], "{copy}");
    }

    // A copy that is kept with its user is meant to be used.
    assert_eq!(choice(&[home, "w/m/draft/x.exp"]), ["w/m/draft/x.exp"]);
    assert_eq!(choice(&["w/m/resources/s/s.exp", "w/m/x.exp"]), ["w/m/x.exp"]);
    // Two trees have the same claim.
    assert_eq!(choice(&["w/a/resources/s/s.exp", "w/b/resources/s/s.exp"]).len(), 2);

    let user = "w/resource_docs/other/user.exp=SCHEMA user; USE FROM s; END_SCHEMA;";
    assert_eq!(Tree::new(&[user, home, "w/resource_docs/part/n1.exp"]).choice("w", &[], "s"), [home]);
}

#[test]
fn a_module_s_own_file_wins_over_a_second_copy() {
    for [own, copy] in [
        ["w/modules/kit/mim.exp", "w/modules/kit/mimprev.exp"],
        ["w/modules/kit/mim.exp", "w/modules/kit_old/mim.exp"],
        ["w/draft/mim.exp", "w/draft/mimprev.exp"],
    ] {
        let [first, second] = [own, copy].map(|it| format!("{it}=SCHEMA Kit_mim; END_SCHEMA;"));
        assert_eq!(Tree::new(&[USER, &first, &second]).choice("w", &[], "Kit_mim"), [own]);
    }
}

#[test]
fn a_manifest_s_paths_start_at_its_root() {
    let listed = |text: &str| {
        let tree = Tree::new(&[&format!("doc/m.yaml={text}")]);
        let files = manifest::read(&paths::absolute(tree.0.path(), Path::new("doc/m.yaml")))?;
        let lines: Vec<String> =
            files.iter().map(|(name, file)| format!("{name} {}", tree.name(file))).collect();
        Ok::<_, String>(lines.join(", "))
    };

    for (text, expected) in [
        ("path: ../v1\nschemas:\n  a:\n    path: x/a.exp", "a v1/x/a.exp"),
        ("schemas:\n  a: {path: ../a.exp}\npath: v1/deep/", "a doc/v1/a.exp"),
        (
            "path: ../v1\nschemas:\n  Kit_arm:\n  b: ~\n  c: {}",
            "kit_arm v1/Kit_arm.exp, b v1/b.exp, c v1/c.exp",
        ),
        ("path:\nschemas:\n  path: null\n  b: {notes: [{path: no.exp}]}", "path doc/path.exp, b doc/b.exp"),
        ("schemas: {}", ""),
    ] {
        assert_eq!(listed(text).as_deref(), Ok(expected));
    }

    for (text, cause) in [
        ("path: v1", "it has no mapping `schemas`"),
        ("schemas: [a, b]", "it has no mapping `schemas`"),
        ("path: [v1]\nschemas: {}", "its `path` must be a text"),
        ("schemas: {a: a.exp}", "`a` must be empty, or have a key `path`"),
        ("schemas: {a: {path: {}}}", "the `path` of `a` must be a text"),
    ] {
        assert_eq!(listed(text), Err(format!("is no manifest: {cause}")));
    }
}

#[test]
fn any_real_schema_replaces_an_outline() {
    let tree = Tree::new(&[USER, "w/m/x.exp=(*\"s.__outline\" *) SCHEMA s; END_SCHEMA;", "a/x.exp"]);
    assert_eq!(tree.choice("w", &["a"], "s"), ["a/x.exp"]);
    assert_eq!(tree.choice("w", &[], "s"), ["w/m/x.exp"]);
    assert_eq!(tree.choice("w", &[], "Effectivity_arm"), ["<bundled>/modules/effectivity/arm.exp"]);
}

#[test]
fn a_lone_file_looks_in_its_folder_or_its_tree() {
    assert_eq!(Tree::new(&[USER, "w/m/x.exp"]).choice("w/m/user.exp", &[], "s"), ["w/m/x.exp"]);
    assert_eq!(Tree::new(&[USER, "w/m/below/x.exp", "w/x.exp"]).choice("w/m/user.exp", &[], "s"), [""; 0]);
    let tree = Tree::new(&["d/modules/m/user.exp=SCHEMA u; USE FROM s; END_SCHEMA;", "d/resources/s/s.exp"]);
    assert_eq!(tree.choice("d/modules/m/user.exp", &[], "s"), ["d/resources/s/s.exp"]);
}

#[test]
fn the_nearest_settings_name_libraries_and_exclusions() {
    let settings = "w/express.toml=library = ['vendor']\nexclude = ['old', '*_lf.exp']";
    let tree =
        Tree::new(&[USER, settings, "w/vendor/x.exp", "w/old/x.exp", "w/m/x_lf.exp", "w/.hidden/x.exp"]);
    let snapshot = tree.snapshot("w", &[]);
    let files = snapshot.iter().filter(|(_, entry)| entry.origin != Origin::Bundled);
    let files: Vec<_> = files.map(|(_, entry)| (tree.name(&entry.file.path), entry.origin)).collect();
    assert_eq!(
        files,
        [("w/m/user.exp".into(), Origin::Workspace), ("w/vendor/x.exp".into(), Origin::Library)]
    );
}

#[test]
fn one_project_does_not_see_the_library_of_another() {
    let tree = Tree::new(&[
        USER,
        "w/other/express.toml=library = '../../a'",
        "w/other/o.exp=SCHEMA o; END_SCHEMA;",
        "a/x.exp",
    ]);
    assert_eq!(tree.choice("w", &[], "s"), [""; 0]);
}

#[test]
fn trouble_gets_a_note_and_the_rest_goes_on() {
    let settings =
        "w/express.toml=library = ['gone']\nlibrari = 1\n[schemas]\nt = 'm/user.exp'\n[severity]\nx = 'loud'";
    let tree = Tree::new(&[
        USER,
        settings,
        "w/login.exp=#!/usr/bin/expect\nspawn ssh host\nexpect \"$ \"",
        "w/b/express.toml=[",
        "w/b/x.exp",
    ]);
    let snapshot = tree.snapshot("w", &[]);
    let notes: Vec<String> =
        snapshot.notes.iter().map(|it| format!("{}: {}", tree.name(&it.path), it.message)).collect();
    let expected = [
        "w/b/express.toml: line 1: ",
        "w/express.toml: severity of `x`: unknown level `loud`",
        "w/express.toml: unknown setting `librari`",
        "w/gone: is named as a library, but does not exist",
        "w/login.exp: holds no EXPRESS schema",
        "w/m/user.exp: is pinned as the schema `t`, but does not declare it",
    ];
    assert!(
        notes.len() == expected.len() && notes.iter().zip(expected).all(|(a, b)| a.starts_with(b)),
        "{notes:#?}"
    );
    assert_eq!(tree.choice("w", &[], "s"), ["w/b/x.exp"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_once() {
    let tree = Tree::new(&[USER, "w/real/x.exp"]);
    std::os::unix::fs::symlink("real", tree.0.path().join("w/alias")).unwrap();
    std::os::unix::fs::symlink("..", tree.0.path().join("w/m/up")).unwrap();
    assert_eq!(tree.choice("w", &[], "s"), ["w/real/x.exp"]);
    assert_eq!(tree.name(&tree.snapshot("w", &[]).notes[0].path), "w/m/up");
}
