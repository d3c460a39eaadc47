//! What must hold of any text at all. The fuzzer in `tests/.fuzz` runs these too.

use std::cell::RefCell;
use std::path::PathBuf;

use express_lsp::check::Analysis;
use express_lsp::publish::diagram::{self, Extent};
use express_lsp::publish::long_form;
use express_lsp::syntax::{self, ParsedFile, Span};
use express_lsp::workspace::{FileId, FileKind, Settings, Workspace, bundled};

const ARM: &str = include_str!("../../schemas/modules/effectivity/arm.exp");
const MIM: &str = include_str!("../../schemas/modules/effectivity/mim.exp");

pub type Target = fn(&str);

pub const TARGETS: [(&str, Target); 5] =
    [("schema", schema), ("grammar", grammar), ("yaml", yaml), ("xml", xml), ("path", reference_path)];

pub fn target(name: &str) -> Option<Target> {
    TARGETS.iter().find(|(it, _)| *it == name).map(|(_, target)| *target)
}

fn path(name: &str) -> PathBuf {
    std::path::absolute("/express-lsp-invariants").unwrap().join(name)
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::new({
        let mut workspace = Workspace::new(Vec::new(), Settings::default(), bundled::VIRTUAL_ROOT.into());
        workspace.edit(&path("module/arm.exp"), FileKind::Express, ARM.to_owned(), 1);
        workspace.edit(&path("module/mim.exp"), FileKind::Express, MIM.to_owned(), 1);
        workspace
    });
}

/// Checks a file beside the Effectivity module: every finding marks whole characters inside it.
fn checked(name: &str, text: &str) -> (Analysis, FileId) {
    let path = path(name);
    let snapshot = WORKSPACE.with_borrow_mut(|workspace| {
        workspace.edit(&path, FileKind::of(&path).unwrap(), text.to_owned(), 1);
        workspace.snapshot(&|_, _| ())
    });
    let (file, analysis) = (snapshot.find(&path).unwrap(), Analysis::new(snapshot, None));
    for diagnostic in analysis.diagnostics(file, &|| false).unwrap() {
        assert!(text.get(diagnostic.span.range()).is_some(), "{diagnostic:?}");
    }
    (analysis, file)
}

fn outline(file: &ParsedFile) -> String {
    let pieces: Vec<(Span, u64)> = file.pieces.iter().map(|it| (it.span, it.piece.signature)).collect();
    format!("{pieces:?} {:?} {:?} {:?}", file.schemas, file.remarks, file.errors().collect::<Vec<_>>())
}

/// The cutter, the repairs, lowering, the checks, the formatter, long forms and diagrams.
fn schema(text: &str) {
    let fresh = ParsedFile::new(text, None);
    let cuts = (1..=3).filter_map(|part| (0..=text.len() * part / 4).rfind(|&at| text.is_char_boundary(at)));
    for at in cuts {
        let rest = text[at..].char_indices().nth(2).map_or("", |(next, _)| &text[at + next..]);
        let other = format!("{}{rest}", &text[..at]);
        let edited = ParsedFile::new(text, Some((&other, &ParsedFile::new(&other, None))));
        assert_eq!(outline(&edited), outline(&fresh), "an edit at {at} reads unlike a fresh start");
    }
    let mut formatted = text.to_owned();
    for (span, new) in syntax::format(text, &fresh, "\n", Span::new(0, text.len())).into_iter().rev() {
        formatted.replace_range(span.range(), &new);
    }
    let essence = |text: &str| {
        text.split_ascii_whitespace().collect::<String>().replace('\x0b', "").to_ascii_uppercase()
    };
    assert_eq!(essence(&formatted), essence(text));
    let (analysis, file) = checked("any.exp", text);
    for schema in analysis.model.schemas_in(file) {
        if let Ok(made) = long_form::long_form(&analysis, schema, long_form::EmptySelects::Allow) {
            assert!(long_form::differences(&made.text, &made.text).is_empty());
        }
        diagram::pages::figures(&analysis.model, schema, false);
        for extent in [Extent::Imports, Extent::Declarations] {
            diagram::diagram(&analysis.model, schema, extent).iter().for_each(|it| _ = it.svg());
        }
    }
}

/// The grammar with its scanner, as an editor runs it, takes a whole file in which we find no fault.
fn grammar(text: &str) {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&syntax::language()).unwrap();
    let (tree, ours) = (parser.parse(text, None).unwrap(), ParsedFile::new(text, None));
    let has_closing_junk = text.contains(['\0', '\x1a']);
    assert!(!tree.root_node().has_error() || ours.errors().next().is_some() || has_closing_junk);
}

fn yaml(text: &str) {
    checked("module/mapping.yaml", text);
}

fn xml(text: &str) {
    checked("module/module.xml", text);
}

fn reference_path(text: &str) {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    let clause = format!(
        "<aa attribute='start_bound' assertion_to='Event'><aimelt>PATH</aimelt><refpath>{text}</refpath></aa>"
    );
    xml(&format!(
        "<module><mapping_table><ae entity='Dated_effectivity'>{clause}</ae></mapping_table></module>"
    ));
}
