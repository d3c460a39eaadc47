//! The tree-sitter parser: one a thread, and what its tables know.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tree_sitter::{Language, ParseOptions, ParseState, Parser, Tree};
use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_express() -> *const ();
}

static LANGUAGE: LazyLock<Language> =
    // SAFETY: the function is the generated parser's entry, which the build script links in.
    LazyLock::new(|| unsafe { LanguageFn::from_raw(tree_sitter_express) }.into());

pub fn language() -> Language {
    LANGUAGE.clone()
}

/// The names of node kinds and fields, by id.
pub static KINDS: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    (0..LANGUAGE.node_kind_count() as u16).map(|id| LANGUAGE.node_kind_for_id(id).unwrap_or("")).collect()
});
pub static FIELDS: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    (0..=LANGUAGE.field_count() as u16).map(|id| LANGUAGE.field_name_for_id(id).unwrap_or("")).collect()
});

static KEYWORDS: LazyLock<FxHashMap<&'static [u8], &'static str>> = LazyLock::new(|| {
    KINDS.iter().filter(|kind| is_keyword(kind)).map(|kind| (kind.as_bytes(), *kind)).collect()
});

pub fn is_keyword(kind: &str) -> bool {
    kind.starts_with(|c: char| c.is_ascii_uppercase())
}

/// The reserved word that `word` is, in upper case.
pub fn keyword(word: &str) -> Option<&'static str> {
    let mut buffer = [0; "END_SUBTYPE_CONSTRAINT".len()];
    let upper = buffer.get_mut(..word.len())?;
    upper.iter_mut().zip(word.bytes()).for_each(|(place, byte)| *place = byte.to_ascii_uppercase());
    KEYWORDS.get(&*upper).copied()
}

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&LANGUAGE).expect("the grammar is generated for this tree-sitter");
        parser
    });
}

/// The tree of a text without errors.
pub fn parse(text: &str) -> Option<Tree> {
    let mut progress = |state: &ParseState| {
        if state.has_error() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    let tree = PARSER.with_borrow_mut(|parser| {
        // A parser that was stopped would resume on its next input.
        parser.reset();
        parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)))
    });
    tree.filter(|tree| !tree.root_node().has_error())
}
