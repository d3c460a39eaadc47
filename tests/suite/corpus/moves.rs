//! Moving declarations in `stepmod/`, in memory.

use std::collections::BTreeMap;

use express_lsp::check::Analysis;
use express_lsp::ide::{analyze_with_edits, relocate};
use express_lsp::model::DeclId;
use express_lsp::publish::changes::{Action, of_texts};

use super::{corpus, open, seeded};

fn counts(analysis: &Analysis) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    for diagnostic in analysis.all_diagnostics(&|_, _| ()).into_iter().flat_map(|it| it.1) {
        *counts.entry(diagnostic.code.name()).or_default() += 1;
    }
    counts
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_move_adds_no_finding_or_is_refused() {
    let (before, mut rng, mut moved) = (open(corpus("stepmod")).1, seeded(), 0);
    let (model, known) = (&before.model, counts(&before));
    let schemas =
        before.own_files().flat_map(|it| model.schemas_in(it)).filter(|&it| model.level(it).is_some());
    let importing = schemas.filter(|&it| model.schema(it).imports().next().is_some());
    let decls: Vec<DeclId> =
        importing.flat_map(|it| model.schema(it).decls()).filter(|&it| model.parent(it).is_none()).collect();
    // Most random moves would make an import cycle, and are refused.
    for decl in rng.choose_multiple(decls, 150) {
        if moved == 10 {
            break;
        }
        let imported: Vec<_> =
            model.schema(model.home(decl)).imports().filter_map(|it| model.import(it).target).collect();
        let (name, to) = (model.decl_name(decl), model.schema_name(rng.choice(imported).unwrap()));
        let Ok(edits) = relocate(&before, decl, to).inspect_err(|reason| println!("{reason}")) else {
            continue;
        };
        let after = analyze_with_edits(&before, &edits);
        let found = counts(&after);
        assert!(
            found.iter().all(|(code, count)| known.get(code) >= Some(count)),
            "{name} to {to}: {found:?}"
        );
        let editions = of_texts(&before, &after);
        let mut arrived = editions.iter().filter(|it| it.schema == to).flat_map(|it| &it.changes);
        assert!(
            arrived.any(|it| it.name == name
                && it.action == Action::Added
                && it.details.len() == 1
                && it.details[0].starts_with("moved from")),
            "{name} to {to}"
        );
        moved += 1;
    }
    assert_eq!(moved, 10);
}
