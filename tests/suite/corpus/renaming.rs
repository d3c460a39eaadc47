//! Renames in `stepmod/`, made in memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use express_lsp::check::Analysis;
use express_lsp::ide;
use express_lsp::model::{Location, Target};
use express_lsp::syntax::Sym;
use express_lsp::workspace::FileId;

use super::{corpus, open, seeded};

fn renamed(before: &Analysis, target: Target, new: &str) -> Result<Analysis, String> {
    let Location { file, span } = before.model.location(target);
    let edits = ide::rename(before, file, span.start, new, &|| false)?;
    let texts = edits.chunk_by(|a, b| a.file == b.file).map(|edits| {
        let mut text = before.model.file(edits[0].file).text.to_string();
        edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
        (edits[0].file, text)
    });
    Ok(Analysis::new(Arc::new(before.model.snapshot.with_texts(texts)), Some(before)))
}

fn findings(analysis: &Analysis) -> BTreeMap<(FileId, &'static str), usize> {
    let mut counts = BTreeMap::new();
    for file in analysis.own_files() {
        analysis
            .diagnostics(file, &|| false)
            .unwrap()
            .iter()
            .for_each(|it| *counts.entry((file, it.code.name())).or_default() += 1);
    }
    counts
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_central_entity_leaves_no_old_mention() {
    const OLD: &str = "product_definition_formation";
    let before = open(corpus("stepmod")).1;
    let model = &before.model;
    let is_it = |&&it: &&_| {
        model.schema_name(model.home(it)) == "product_definition_schema" && !model.is_replaced(model.home(it))
    };
    let entity = *model.declared_anywhere(Sym::new(OLD)).iter().find(is_it).unwrap();
    let after = renamed(&before, Target::Decl(entity), "product_edition").unwrap();
    assert!(findings(&after) == findings(&before));
    let mut left = Vec::new();
    for file in after
        .own_files()
        .map(|it| after.model.file(it))
        .filter(|it| !it.path.ends_with("automotive_design.exp"))
    {
        let (text, is_word) =
            (file.text.to_ascii_lowercase(), |c: char| c.is_ascii_alphanumeric() || c == '_');
        for (at, _) in text
            .match_indices(OLD)
            .filter(|(at, _)| !text[..*at].ends_with(is_word) && !text[at + OLD.len()..].starts_with(is_word))
        {
            let is_prose = file.parsed.remarks.iter().any(|it| it.span.touches(at as u32))
                || text[..at].rsplit('<').next().unwrap().starts_with("description");
            left.extend(
                (!is_prose).then(|| format!("{}:{}", file.path.display(), file.lines().line(at as u32) + 1)),
            );
        }
    }
    assert_eq!(left, [""; 0]);
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn random_names_of_all_kinds_go_and_come_back() {
    let (before, mut random) = (open(corpus("stepmod")).1, seeded());
    let (model, known) = (&before.model, findings(&before));
    let mut kinds: BTreeMap<&str, Vec<Target>> = BTreeMap::new();
    for piece in before.own_files().flat_map(|file| model.pieces_in(file)) {
        model
            .resolve(piece)
            .references
            .iter()
            .filter(|it| it.declares)
            .for_each(|it| kinds.entry(model.noun(it.target)).or_default().push(it.target));
    }
    let (mut done, mut refused) = (0, Vec::new());
    for targets in kinds.values().cycle() {
        let target = targets[random.usize(..targets.len())];
        let old = model.name_of(target);
        // The suffix keeps a module's schema an ARM or a MIM.
        let new = format!("renamed_{old}");
        let after = match renamed(&before, target, &new) {
            Ok(after) => after,
            Err(reason) => {
                assert!(reason.contains("may also mean"), "{old}: {reason}");
                refused.push(reason);
                continue;
            }
        };
        let added: Vec<_> =
            findings(&after).into_iter().filter(|(key, count)| known.get(key) < Some(count)).collect();
        assert!(added.is_empty(), "{old}: {added:?}");
        let back = renamed(&after, target, old).unwrap();
        let differs =
            |&file: &FileId| !back.model.file(file).text.eq_ignore_ascii_case(&model.file(file).text);
        assert_eq!(before.own_files().find(differs), None, "{old}");
        done += 1;
        if done == 50 {
            break;
        }
    }
    println!("{done} names of {} kinds renamed and back; refused: {refused:#?}", kinds.len());
}
