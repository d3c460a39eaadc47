//! What an edit is not taken to reach has the findings that it had.

use express_lsp::check::{Analysis, Ledger};
use express_lsp::model::Basis;
use express_lsp::workspace::{FileId, FileKind};
use fastrand::Rng;
use rayon::prelude::*;

use super::{corpus, open, seeded};

fn checked(analysis: &Analysis) -> Vec<(FileId, String, Basis)> {
    let check = |file: FileId| {
        let (found, basis) = Basis::of(|| analysis.diagnostics(file, &|| false).unwrap());
        let shown = found.iter().map(|it| (it.code, it.span, &it.message, &it.related));
        (file, format!("{:?}", Vec::from_iter(shown)), basis)
    };
    Vec::from_iter(analysis.own_files()).into_par_iter().map(check).collect()
}

/// Changes the name after a keyword, or takes its line out.
fn edited(random: &mut Rng, text: &str) -> Option<String> {
    let keywords = ["ENTITY ", "TYPE ", "USE FROM ", "BASED_ON ", "aimelt: ", "entity: "];
    let (at, keyword) =
        random.choice(Vec::from_iter(keywords.iter().flat_map(|it| text.match_indices(it))))?;
    let (before, after) = text.split_at(at + keyword.len());
    match random.u8(..3) {
        0 => Some(format!("{}{}", &text[..at], &after[after.find('\n')?..])),
        _ => Some(format!("{before}x{after}")),
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn what_an_edit_does_not_reach_keeps_its_findings() {
    let ((mut workspace, mut analysis), mut random) = (open(corpus("stepmod")), seeded());
    let (mut ledger, mut before, mut kept) = (Ledger::default(), checked(&analysis), Vec::new());
    ledger.advance(&analysis);
    while kept.len() < 40 {
        before.iter().for_each(|(file, _, basis)| ledger.enter(*file, basis.clone()));
        let file = analysis.model.file(random.choice(&before).unwrap().0);
        let Some(text) = edited(&mut random, &file.text) else { continue };
        let path = file.path.clone();
        workspace.edit(&path, FileKind::of(&path).unwrap(), text, 1);
        analysis = Analysis::new(workspace.snapshot(&|_, _| ()), Some(&analysis));
        ledger.advance(&analysis);
        let after = checked(&analysis);
        let held = Vec::from_iter(before.iter().zip(&after).filter(|(old, _)| ledger.holds(old.0)));
        for (old, new) in &held {
            assert_eq!(old.1, new.1, "{:?} after an edit to {path:?}", analysis.model.file(old.0).path);
        }
        kept.push(100 * held.len() / after.len());
        before = after;
    }
    kept.sort_unstable();
    println!("percent of the files kept: {kept:?}");
    assert!(kept[kept.len() / 2] >= 90);
}
