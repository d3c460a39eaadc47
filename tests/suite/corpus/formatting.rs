//! Formatting a copy of the whole corpus.

use std::fs;
use std::path::{Path, PathBuf};

use super::corpus;
use crate::project::{Project, run};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// A plain reading that shares nothing with the formatter's: strings and remarks byte for byte, and the
/// rest in upper case with one space between words.
fn essence(text: &[u8]) -> Vec<u8> {
    let (mut kept, mut at) = (Vec::new(), 0);
    while let Some(&byte) = text.get(at) {
        let rest = &text[at..];
        let until = |stop: &dyn Fn(u8) -> bool| {
            rest[1..].iter().position(|&it| stop(it)).map_or(rest.len(), |it| it + 1)
        };
        let length = match rest {
            [b'\'', ..] => rest.len().min(until(&|it| matches!(it, b'\'' | b'\r' | b'\n')) + 1),
            [b'-', b'-', ..] => until(&|it| matches!(it, b'\r' | b'\n')),
            [b'(', b'*', ..] => {
                let depth = |end: usize| {
                    rest[..end]
                        .windows(2)
                        .map(|it| i32::from(it == b"(*") - i32::from(it == b"*)"))
                        .sum::<i32>()
                };
                (4..rest.len())
                    .find(|&end| rest[..end].ends_with(b"*)") && depth(end) <= 0)
                    .unwrap_or(rest.len())
            }
            _ if byte.is_ascii_alphanumeric() => until(&|it| !it.is_ascii_alphanumeric() && it != b'_'),
            _ => 1,
        };
        if !byte.is_ascii_whitespace() {
            let is_keyword = str::from_utf8(&rest[..length]).is_ok_and(express_lsp::syntax::is_reserved);
            kept.extend(if is_keyword {
                rest[..length].to_ascii_uppercase()
            } else {
                rest[..length].to_vec()
            });
            kept.push(b' ');
        }
        at += length;
    }
    kept
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn formatting_keeps_tokens_remarks_and_findings_and_settles() {
    for folder in ["annotated", "editions", "legacy-bytes", "library", "long-forms", "stepmod"] {
        let (original, copy) = (corpus(folder), Project::new(&[]));
        let names: Vec<String> = files(&original)
            .iter()
            .map(|it| it.strip_prefix(&original).unwrap().display().to_string())
            .collect();
        names.iter().for_each(|name| copy.write(name, fs::read(original.join(name)).unwrap()));
        assert_eq!((copy.run(&["fmt", "--check"]).status, copy.run(&["fmt"]).status), (1, 0));
        let again = copy.run(&["fmt", "--check"]);
        assert_eq!(again.status, 0, "{}", again.stdout);
        for name in &names {
            assert!(
                essence(&fs::read(copy.path(name)).unwrap())
                    == essence(&fs::read(original.join(name)).unwrap()),
                "{name}"
            );
        }
        let findings = |root: &Path| {
            let all = run(root, &["check", "--format", "json"]).json()["diagnostics"].take();
            all.as_array()
                .unwrap()
                .iter()
                .map(|it| format!("{} {}", it["path"], it["code"]))
                .collect::<Vec<_>>()
        };
        assert!(findings(copy.root()) == findings(&original), "{folder}");
    }
}
