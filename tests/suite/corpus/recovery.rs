//! A slip anywhere in a published schema stays in its declaration.

use express_lsp::check::{Analysis, Severity};
use express_lsp::workspace::FileKind;

use super::{corpus, open, seeded};

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_syntax_slip_spoils_only_its_declaration() {
    let (mut workspace, sound) = open(corpus("long-forms/pdm_schema_12.exp"));
    let id = sound.own_files().next().unwrap();
    let (file, mut random) = (sound.model.file(id), seeded());
    let errors = |analysis: &Analysis| {
        let all = analysis.diagnostics(id, &|| false).unwrap();
        all.into_iter().filter(|it| it.severity == Severity::Error).collect::<Vec<_>>()
    };
    let known: Vec<String> = errors(&sound).into_iter().map(|it| it.message).collect();
    let (mut slips, mut single, mut escaped) = (0, 0, Vec::new());
    while slips < 1000 {
        let piece = &file.parsed.pieces[random.usize(1..file.parsed.pieces.len() - 1)];
        let at = random.usize(piece.span.range());
        let junk =
            ["(", ")", ";", "'", ",", " END_IF ", " x ", "(*", "’", " : ", "[", " ENTITY ", " FUNCTION f("];
        let is_mark =
            |at: usize| file.text.as_bytes()[at].is_ascii_punctuation() && file.text.as_bytes()[at] != b'_';
        let text = match file.text.as_bytes()[at] {
            b' ' => format!("{}{}{}", &file.text[..at], junk[random.usize(..junk.len())], &file.text[at..]),
            _ if is_mark(at) => format!("{} {}", &file.text[..at], &file.text[at + 1..]),
            _ => continue,
        };
        let end = piece.span.end + (text.len() - file.text.len()) as u32;
        let context = text[at.saturating_sub(50)..].chars().take(100).collect::<String>();
        workspace.edit(&file.path, FileKind::Express, text, slips);
        let mut found = errors(&Analysis::new(workspace.snapshot(&|_, _| ()), Some(&sound)));
        found.retain(|it| !known.contains(&it.message));
        if found.iter().any(|it| it.code.name().starts_with("syntax")) {
            slips += 1;
            single += usize::from(found.len() == 1);
            let outside = found.iter().find(|it| it.span.start < piece.span.start || it.span.start > end);
            escaped.extend(outside.map(|it| format!("{context}\n=> {}", it.message)));
        }
    }
    println!("{slips} slips: {single} gave one error, {} reached another declaration", escaped.len());
    assert!(escaped.is_empty() && single >= 970, "{single} gave one error\n{}", escaped.join("\n\n"));
}
