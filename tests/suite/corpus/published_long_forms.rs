//! The long forms of `smrl-v11/` that have their input beside them, against ours from that input.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use express_lsp::syntax::ParsedFile;
use express_lsp::syntax::ast::{AttributeKind, Decl, DeclKind, Name};
use rayon::prelude::*;

use super::corpus;
use super::findings::assert_pinned;
use crate::project::{Project, run};

const AP242: &str = "ap242_managed_model_based_3d_engineering";

/// The folders of the modules. Each has a concatenated file for its ARM, and all but the last for their MIM.
const MODULES: [&str; 5] = [
    "ap209_multidisciplinary_analysis_and_design",
    "ap210_electronic_assembly_interconnect_and_packaging_design",
    "ap239_product_life_cycle_support",
    AP242,
    "reference_schema_for_sysml_mapping",
];

/// What a long form says of one declaration, as far as exchange files depend on it.
#[derive(Default)]
struct Shape {
    members: BTreeSet<String>,
    /// An entity's supertypes and then its new explicit attributes, which together decide the order of its values.
    order: Vec<String>,
}

/// The declarations of a long form, by their kind and name. This uses the parser, but nothing of the model.
type Outline = BTreeMap<String, Shape>;

fn outline(text: &str) -> Outline {
    let parsed = ParsedFile::new(text, None);
    let decls = parsed.pieces.iter().flat_map(|it| &it.piece.decls).filter(|it| it.parent.is_none());
    decls.map(|decl| (format!("{} {}", kind(decl), lower_case(&decl.name)), shape(decl))).collect()
}

fn lower_case(name: &Name) -> String {
    name.sym.as_str().to_owned()
}

fn kind(decl: &Decl) -> &'static str {
    match decl.kind {
        DeclKind::Entity(_) => "entity",
        DeclKind::Type(_) if decl.select().is_some() => "select",
        DeclKind::Type(_) => "type",
        DeclKind::Constant { .. } => "constant",
        DeclKind::Rule(_) => "rule",
        _ => "function",
    }
}

fn shape(decl: &Decl) -> Shape {
    let mut shape = Shape::default();
    if let Some(list) = decl.constructed() {
        shape.members.extend(list.items.iter().map(lower_case));
    }
    if let Some(entity) = decl.entity() {
        shape.order.extend(entity.supertypes.iter().map(lower_case));
        for attribute in &entity.attributes {
            if matches!(attribute.kind, AttributeKind::Explicit) && attribute.redeclares.is_none() {
                shape.order.push(lower_case(&attribute.name));
            }
        }
    }
    shape
}

fn declares(outline: &Outline, name: &str) -> bool {
    ["entity", "select", "type"].iter().any(|kind| outline.contains_key(&format!("{kind} {name}")))
}

/// Returns the differences that need an explanation.
fn differences(published: &Outline, ours: &Outline) -> Vec<String> {
    let mut found = Vec::new();
    found.extend(ours.keys().filter(|it| !published.contains_key(*it)).map(|it| format!("only ours: {it}")));

    for (title, theirs) in published {
        let Some(own) = ours.get(title) else {
            found.push(format!("only published: {title}"));
            continue;
        };
        if own.order != theirs.order {
            found.push(format!("other attributes: {title}"));
        }

        // A member that only one file declares is a difference of declarations.
        for member in theirs.members.difference(&own.members) {
            if !title.starts_with("select") || declares(ours, member) {
                found.push(format!("only the published {title} has {member}"));
            }
        }
        for member in own.members.difference(&theirs.members) {
            if !title.starts_with("select") || declares(published, member) {
                found.push(format!("only our {title} has {member}"));
            }
        }
    }
    found
}

/// Returns the codes and messages of the errors in a file.
fn errors(project: &Project, file: &str) -> BTreeSet<String> {
    let report = project.run(&["check", file, "--format", "json"]).json();
    let errors = report["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
    errors.map(|it| format!("{} {}", it["code"], it["message"].as_str().unwrap().to_lowercase())).collect()
}

fn published(module: &str, half: &str) -> Outline {
    let bytes = fs::read(corpus(&format!("smrl-v11/modules/{module}/{half}_lf.exp"))).unwrap();
    outline(&String::from_utf8_lossy(&bytes))
}

fn compare_with_published(module: &str, half: &str) -> Vec<String> {
    let input = Project::new(&[]);
    let concatenated = corpus(&format!("smrl-v11/modules/{module}/{half}_concatenated.exp"));
    input.write("input.exp", fs::read(concatenated).unwrap());

    let made = input.run(&["long-form", &format!("{module}_{half}"), "input.exp", "--allow-empty-selects"]);
    assert_eq!(made.status, 0, "{module} {half}: {}", made.stderr);

    let output = Project::new(&[("ours.exp", &made.stdout)]);
    let known = errors(&input, "input.exp");
    let new_errors: Vec<String> = errors(&output, "ours.exp").difference(&known).cloned().collect();
    assert_eq!(new_errors, [""; 0], "{module} {half}");

    labelled_differences(module, half, &made.stdout)
}

fn labelled_differences(module: &str, half: &str, ours: &str) -> Vec<String> {
    let label = module.split('_').next().unwrap();
    let found = differences(&published(module, half), &outline(ours));
    found.into_iter().map(|it| format!("{label} {half} {it}")).collect()
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn nine_long_forms_are_as_published_but_for_the_explained_differences() {
    let mut cases: Vec<(&str, &str)> = MODULES.iter().map(|&module| (module, "arm")).collect();
    cases.extend(MODULES[..4].iter().map(|&module| (module, "mim")));

    let found = cases.par_iter().flat_map(|(module, half)| compare_with_published(module, half)).collect();
    assert_pinned(found, "tests/corpus-published-long-forms.txt");
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_short_forms_of_ap242_give_what_its_concatenated_files_give() {
    for half in ["arm", "mim"] {
        let made = run(&corpus("smrl-v11"), &["long-form", &format!("{AP242}_{half}")]);
        assert_eq!(made.status, 0, "{half}: {}", made.stderr);

        let found = labelled_differences(AP242, half, &made.stdout);
        assert_eq!(found, compare_with_published(AP242, half));
    }
}
