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

/// Takes a line out, or puts another name or a new one after a keyword.
fn edited(random: &mut Rng, text: &str) -> Option<String> {
    let keywords = ["ENTITY ", "TYPE ", "FROM ", "BASED_ON ", "OF (", " : ", "\n  ", "aimelt: ", "entity: "];
    let (at, keyword) =
        random.choice(Vec::from_iter(keywords.iter().flat_map(|it| text.match_indices(it))))?;
    let (before, after) = text.split_at(at + keyword.len());
    match random.u8(..3) {
        0 => Some(format!("{}{}", &text[..at], &after[after.find('\n')?..])),
        1 => {
            let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
            let others = Vec::from_iter(
                text.split(keyword).skip(1).filter_map(|it| it.split(|c| !is_letter(c)).next()),
            );
            Some(format!("{before}{}{}", random.choice(others)?, after.trim_start_matches(is_letter)))
        }
        _ => Some(format!("{before}x{after}")),
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_long_form_has_the_findings_of_a_fresh_start_after_any_edit() {
    let path = corpus("generated/mim_lf.exp");
    let ((mut workspace, mut analysis), mut random) = (open(path.clone()), seeded());
    let mut texts = vec![analysis.model.file(analysis.model.snapshot.find(&path).unwrap()).text.to_string()];
    for _ in 0..std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap()) * 15 {
        match edited(&mut random, texts.last().unwrap()) {
            Some(text) if texts.len() < random.usize(2..5) => texts.push(text),
            _ => texts.truncate(1.max(texts.len() - 1)),
        }
        workspace.edit(&path, FileKind::Express, texts.last().unwrap().clone(), 1);
        let snapshot = workspace.snapshot(&|_, _| ());
        analysis = Analysis::new(snapshot.clone(), Some(&analysis));
        let [kept, fresh] = [&analysis, &Analysis::new(snapshot, None)].map(|it| checked(it).remove(0).1);
        assert_eq!(kept, fresh);
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn what_an_edit_does_not_reach_keeps_its_findings() {
    let ((mut workspace, mut analysis), mut random) = (open(corpus("stepmod")), seeded());
    let (mut ledger, mut before, mut kept) = (Ledger::default(), checked(&analysis), Vec::new());
    ledger.advance(&analysis);
    while kept.len() < std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap()) * 5 {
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
