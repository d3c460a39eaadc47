//! Edits, and whether the files that they lead to are sound.

use std::ops::Range;
use std::sync::Arc;

use similar::{Algorithm, DiffTag};

use crate::check::Analysis;
use crate::mapping::{Document, FaultKind};
use crate::model::Model;
use crate::syntax::Span;
use crate::workspace::{File, FileId, FileKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: FileId,
    pub span: Span,
    pub text: String,
}

/// The text that one file's edits, in the order of their places, make of it.
pub fn applied(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut at) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.extend([&text[at..edit.span.start as usize], &edit.text]);
        at = edit.span.end as usize;
    }
    result + &text[at..]
}

/// The edits of whole lines that make `new` of `old`.
pub fn between(file: FileId, old: &str, new: &str) -> Vec<Edit> {
    let [old, new] = [old, new].map(|it| it.split_inclusive('\n').collect::<Vec<_>>());
    let offset = |line: usize| old[..line].iter().map(|it| it.len()).sum();
    let changes =
        similar::capture_diff_slices(Algorithm::Myers, &old, &new).into_iter().map(|it| it.as_tag_tuple());
    let edit = |(_, from, to): (_, Range<usize>, Range<usize>)| Edit {
        file,
        span: Span::new(offset(from.start), offset(from.end)),
        text: new[to].concat(),
    };
    changes.filter(|it| it.0 != DiffTag::Equal).map(edit).collect()
}

/// All that is known after edits, in the order of their files and places.
pub fn tried(before: &Analysis, edits: &[Edit]) -> Analysis {
    let model = &before.model;
    let texts = edits
        .chunk_by(|a, b| a.file == b.file)
        .map(|it| (it[0].file, applied(&model.file(it[0].file).text, it)));
    Analysis::new(Arc::new(model.snapshot.with_texts(texts)), Some(before))
}

/// What is wrong with one file's edits, to follow its name in a message.
pub fn harm(model: &Model, edits: &[Edit]) -> Option<String> {
    let entry = &model.snapshot[edits.first()?.file];
    if !entry.origin.is_own() {
        return Some("is in a library, or excluded, and is not changed".to_owned());
    }
    if edits.windows(2).any(|pair| pair[0].span.end > pair[1].span.start) {
        return Some("would be edited twice in one place".to_owned());
    }
    let file = Some(&entry.file).filter(|it| it.kind != FileKind::Express)?;
    let edited = File::new(file.path.clone(), file.kind, applied(&file.text, edits), None);
    let [before, after] = [Arc::clone(file), Arc::new(edited)].map(|it| Document::new(it, None));
    let repeats = |it: &Document| {
        it.table()
            .map(|(_, table)| table.key_faults.iter().filter(|it| it.kind == FaultKind::DuplicateKey).count())
    };
    let cause = match after.malformed() {
        Some(_) if before.malformed().is_some() => return None,
        Some(malformed) => &malformed.message,
        None if repeats(&after) > repeats(&before) => "a key would stand twice",
        None => return None,
    };
    Some(format!("would no longer be well-formed ({cause}); make this change by hand"))
}
