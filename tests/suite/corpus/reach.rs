//! What an edit is not taken to reach has the findings that it had.

use std::collections::BTreeMap;

use express_lsp::check::{Analysis, Diagnostic, DiagnosticsCache};
use express_lsp::workspace::{FileId, FileKind};
use fastrand::Rng;
use rayon::prelude::*;

use super::{corpus, open, seeded};

fn shown(found: &[Diagnostic]) -> String {
    format!("{:?}", Vec::from_iter(found.iter().map(|it| (it.code, it.span, &it.message, &it.related))))
}

/// Checks what the cache has dropped, as the server does, and holds all findings against a fresh start's.
/// Gives the percentage of the files that it kept whole.
fn follow(
    cache: &mut DiagnosticsCache,
    findings: &mut BTreeMap<FileId, String>,
    analysis: &Analysis,
) -> usize {
    cache.advance(analysis);
    let dropped = Vec::from_iter(analysis.own_files().filter(|&it| !cache.is_current(it)));
    for &file in &dropped {
        let mut parts = cache.parts(file);
        let (found, dependencies) = parts.complete(analysis, file, &|| false).unwrap();
        cache.keep(analysis, file, parts);
        cache.record(file, dependencies);
        findings.insert(file, shown(&found));
    }
    let fresh = Analysis::new(analysis.model.snapshot.clone(), None);
    Vec::from_iter(fresh.own_files()).into_par_iter().for_each(|file| {
        let expected = shown(&fresh.diagnostics(file, &|| false).unwrap());
        assert_eq!(findings[&file], expected, "{:?}", fresh.model.file(file).path);
    });
    100 - 100 * dropped.len() / findings.len()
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
    let (mut cache, mut findings) = Default::default();
    for _ in 0..std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap()) * 15 {
        match edited(&mut random, texts.last().unwrap()) {
            Some(text) if texts.len() < random.usize(2..5) => texts.push(text),
            _ => texts.truncate(1.max(texts.len() - 1)),
        }
        workspace.edit(&path, FileKind::Express, texts.last().unwrap().clone(), 1);
        analysis = Analysis::new(workspace.snapshot(&|_, _| ()), Some(&analysis));
        follow(&mut cache, &mut findings, &analysis);
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn what_an_edit_does_not_reach_keeps_its_findings() {
    let ((mut workspace, mut analysis), mut random) = (open(corpus("stepmod")), seeded());
    let (mut cache, mut findings, mut kept) = (DiagnosticsCache::default(), BTreeMap::new(), Vec::new());
    follow(&mut cache, &mut findings, &analysis);
    while kept.len() < std::env::var("EXPRESS_SEEDS").map_or(8, |it| it.parse().unwrap()) * 5 {
        let file = analysis.model.file(*random.choice(findings.keys()).unwrap());
        let Some(text) = edited(&mut random, &file.text) else { continue };
        let path = file.path.clone();
        workspace.edit(&path, FileKind::of(&path).unwrap(), text, 1);
        analysis = Analysis::new(workspace.snapshot(&|_, _| ()), Some(&analysis));
        println!("editing {path:?}");
        kept.push(follow(&mut cache, &mut findings, &analysis));
    }
    kept.sort_unstable();
    println!("percent of the files kept: {kept:?}");
    assert!(kept[kept.len() / 2] >= 90);
}
