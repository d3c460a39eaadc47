//! The published reference paths: few get a finding, and a slip in one does.

use std::sync::Arc;

use express_lsp::mapping::{Document, Domains, Module, Reading, Role, Text, walk};
use express_lsp::model::{Model, Target};
use express_lsp::syntax::Span;
use express_lsp::workspace::File;

use super::{corpus, open, seeded};

fn paths(module: &Module) -> Vec<&Text> {
    module
        .table
        .texts()
        .into_iter()
        .filter(|(role, _)| matches!(role, Role::Path(..)))
        .map(|(_, text)| text)
        .collect()
}

fn is_faulty(model: &Model, module: &Module, path: &Text) -> bool {
    !walk(module, &Domains::new(model, module.mim.unwrap()), path, Reading::Path).faults.is_empty()
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn published_paths_verify_and_seeded_slips_do_not() {
    const EACH: usize = 300;
    let (analysis, mut random) = (open(corpus("stepmod")).1, seeded());
    let model = &analysis.model;
    let modules =
        analysis.mappings.modules(model).iter().filter(|it| model.snapshot[it.file].origin.is_own());
    let all = modules.flat_map(|module| {
        paths(module).into_iter().enumerate().map(move |(index, path)| (module, index, path))
    });
    let (faulty, sound): (Vec<_>, Vec<_>) = all.partition(|(module, _, path)| is_faulty(model, module, path));
    println!("{} of {} paths have a finding", faulty.len(), faulty.len() + sound.len());
    assert!(faulty.len() + sound.len() == 3803 && faulty.len() * 20 <= 3803);

    for kind in ["misspelt name", "flipped operator", "unrelated target"] {
        let (mut tried, mut missed) = (0, Vec::new());
        while tried < EACH {
            let (module, index, path) = sound[random.usize(..sound.len())];
            let (walked, source) = (
                walk(module, &Domains::new(model, module.mim.unwrap()), path, Reading::Path),
                &*module.source.text,
            );
            let steps: Vec<_> = walked.steps.iter().filter(|step| step.right.is_some()).collect();
            let Some(step) = random.choice(steps) else { continue };
            let (span, slip): (Span, String) = match (kind, step.operator.text()) {
                ("misspelt name", _) => {
                    let span = random.choice(&walked.mentions).unwrap().span;
                    (span, format!("{}q{}", &span.of(source)[..1], &span.of(source)[1..]))
                }
                ("flipped operator", "=") | ("unrelated target", "<-") => continue,
                ("flipped operator", operator) => {
                    let mirrored = |c: char| {
                        ["&gt;", "&lt;"]
                            .get("<>".find(c).unwrap_or(2))
                            .map_or(c.to_string(), |it| it.to_string())
                    };
                    (step.span, operator.chars().rev().map(mirrored).collect())
                }
                _ => {
                    // Any entity of the closure that shares no supertype with the true target.
                    let (right, entities) =
                        (step.right.as_ref().unwrap(), model.entities_in_closure(module.mim.unwrap()));
                    let unrelated: Vec<_> =
                        entities.filter(|&it| !model.are_related(it, right.head.unwrap())).collect();
                    let Some(entity) = random.choice(unrelated) else { continue };
                    (right.head_span, model.name_of(Target::Decl(entity)).to_owned())
                }
            };
            let text = [&source[..span.start as usize], &slip, &source[span.end as usize..]].concat();
            let file = File::new(module.source.path.clone(), module.source.kind, text, None);
            let (source, table) = Document::new(Arc::new(file), None).table().unwrap();
            let slipped = Module { source, table, ..module.clone() };
            tried += 1;
            missed.extend(
                (!is_faulty(model, &slipped, paths(&slipped)[index]))
                    .then(|| format!("{slip}: {}", paths(&slipped)[index].one_line())),
            );
        }
        println!("{kind}: {} of {EACH} reported; missed: {missed:#?}", EACH - missed.len());
        assert!(missed.len() * 100 <= 3 * EACH, "{missed:#?}");
    }
}
