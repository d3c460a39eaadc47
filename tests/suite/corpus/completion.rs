//! Completion at random mentions in `stepmod/`, each cut to its first two letters.

use std::sync::Arc;

use express_lsp::check::Analysis;
use express_lsp::ide;
use express_lsp::model::Location;

use super::{corpus, open, seeded};

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_right_item_is_offered_and_mostly_among_the_first_five() {
    let tries = 500;
    let (whole, mut random) = (open(corpus("stepmod")).1, seeded());
    let model = &whole.model;
    let pieces = whole.own_files().flat_map(|file| model.pieces_in(file));
    let used = |piece| {
        model
            .resolve(piece)
            .references
            .into_iter()
            .filter(|it| !it.declares)
            .map(move |it| model.locate(piece, it.span))
    };
    // The name after AS is a new one.
    let is_alias = |place: &Location| {
        model.file(place.file).text[..place.span.start as usize].trim_end().ends_with(" AS")
    };
    let mut mentions: Vec<_> = pieces.flat_map(used).filter(|place| !is_alias(place)).collect();
    mentions.dedup();
    let (mut absent, mut low) = (Vec::new(), 0);
    for _ in 0..tries {
        let place = mentions[random.usize(..mentions.len())];
        let (text, cut) = (&model.file(place.file).text, place.span.end.min(place.span.start + 2));
        let typed = [&text[..cut as usize], &text[place.span.end as usize..]].concat();
        let context = typed[(cut as usize).saturating_sub(70)..cut as usize]
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let analysis = Analysis::new(
            Arc::new(model.snapshot.with_texts([(place.file, typed)].into_iter())),
            Some(&whole),
        );
        let items = ide::completions(&analysis, place.file, cut, &|| false).map_or(Vec::new(), |it| it.items);
        let name: String = place.span.of(text).split('\'').step_by(2).collect();
        match items.iter().position(|item| item.label.eq_ignore_ascii_case(&name)) {
            Some(rank) => low += usize::from(rank >= 5),
            None => absent.push(format!("{context} => {name}")),
        }
    }
    println!(
        "of {tries} mentions, {} offered, {} among the first five",
        tries - absent.len(),
        tries - absent.len() - low
    );
    assert!(absent.is_empty() && low * 10 <= tries, "{absent:#?}");
}
