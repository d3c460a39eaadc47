//! The long forms of `stepmod/`.

use std::collections::BTreeSet;

use express_lsp::check::{Analysis, Severity};
use express_lsp::model::SchemaId;
use express_lsp::publish::long_form::{EmptySelects, long_form};
use express_lsp::syntax::normalized;
use express_lsp::workspace::{FileKind, Settings, Workspace, bundled};
use rayon::prelude::*;

use super::findings::assert_pinned;
use super::{corpus, open};
use crate::project::{Project, run};

const AP203: &str = "Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies";

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn ap203_is_as_published_but_for_the_pinned_declarations() {
    let (project, mut differing) = (Project::new(&[]), Vec::new());
    for half in ["arm", "mim"] {
        let make = |more: &[&str]| {
            run(&corpus(""), &[&["long-form", &format!("{AP203}_{half}"), "stepmod"], more].concat())
        };
        project.write("ours.exp", make(&[]).stdout);
        let published = corpus(&format!("generated/{half}_lf.exp"));
        let compared =
            project.run(&["compare", published.to_str().unwrap(), "ours.exp", "--format", "json"]).json();
        for change in compared["changes"].as_array().unwrap() {
            assert!(
                change["change"] != "removed" && !change["details"].to_string().contains("entities changed"),
                "{change}"
            );
            differing.push(format!("{half} {}", change["name"].as_str().unwrap()));
        }
        assert_eq!(
            make(&["--concatenated", "--check", "-o", &format!("generated/concatenated_{half}.exp")]).status,
            0
        );
    }
    assert_pinned(differing, "tests/corpus-long-forms.txt");
}

fn errors(analysis: &Analysis) -> BTreeSet<String> {
    let all = analysis.all_diagnostics(&|_, _| ()).into_iter().flat_map(|it| it.1);
    all.filter(|it| it.severity == Severity::Error).map(|it| it.message).collect()
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn every_module_has_a_sound_long_form_or_an_empty_select() {
    let analysis = open(corpus("stepmod")).1;
    let (model, known) = (&analysis.model, errors(&analysis));
    let roots: Vec<SchemaId> = analysis
        .own_files()
        .flat_map(|it| model.schemas_in(it))
        .filter(|&it| model.level(it).is_some())
        .collect();
    let is_made = |&&root: &&SchemaId| {
        let name = model.schema_name(root);
        let Ok(made) = long_form(&analysis, root, EmptySelects::Refuse).inspect_err(|all| {
            assert!(all.iter().all(|it| it.text.contains("has no member")), "{name}: {all:?}")
        }) else {
            return false;
        };
        let code = normalized(&made.text);
        for word in [
            "use",
            "reference",
            "extensible",
            "based_on",
            "renamed",
            "generic_entity",
            "subtype_constraint",
            "total_over",
        ] {
            assert!(
                !code.split('\'').step_by(2).any(|it| it.contains(&format!(" {word} "))),
                "{name}: {word}"
            );
        }
        let mut workspace = Workspace::new(Vec::new(), Settings::default(), bundled::VIRTUAL_ROOT.into());
        workspace.edit(&corpus("").join("made_lf.exp"), FileKind::Express, made.text, 1);
        let found = errors(&Analysis::once(workspace.snapshot(&|_, _| ())));
        assert!(found.is_subset(&known), "{name}: {:?}", found.difference(&known));
        true
    };
    let made = roots.par_iter().filter(is_made).count();
    println!("{made} of {} made", roots.len());
    assert!(made >= 180);
}
