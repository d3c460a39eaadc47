//! The tree-sitter parser, of which each thread has one, and the names and keywords of its grammar.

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

/// The name of each kind of node, by its id.
pub static KINDS: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    (0..LANGUAGE.node_kind_count() as u16).map(|id| LANGUAGE.node_kind_for_id(id).unwrap_or("")).collect()
});

/// The name of each field, by its id. The id 0 means no field, and has the empty name.
pub static FIELDS: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    (0..=LANGUAGE.field_count() as u16).map(|id| LANGUAGE.field_name_for_id(id).unwrap_or("")).collect()
});

pub static KIND_IDS: LazyLock<FxHashMap<&'static str, u16>> =
    LazyLock::new(|| KINDS.iter().copied().zip(0..).collect());

const LONGEST_KEYWORD: usize = "END_SUBTYPE_CONSTRAINT".len();

/// The reserved words, by their length and then by [`letter_number`] of their first letter.
static KEYWORDS: LazyLock<[[Vec<&'static str>; 32]; LONGEST_KEYWORD + 1]> = LazyLock::new(|| {
    let mut keywords: [[Vec<&str>; 32]; LONGEST_KEYWORD + 1] = Default::default();
    for keyword in KINDS.iter().filter(|kind| is_keyword(kind)) {
        keywords[keyword.len()][letter_number(keyword.as_bytes()[0])].push(keyword);
    }
    keywords
});

/// Returns a number below 32, which is the same for both cases of a letter.
pub const fn letter_number(letter: u8) -> usize {
    letter as usize % 32
}

/// Says whether a kind of node, or a placeholder, is a keyword. Only those are in upper case.
pub fn is_keyword(kind: &str) -> bool {
    kind.starts_with(|it: char| it.is_ascii_uppercase())
}

/// Returns `word` in upper case, if it is a reserved word.
pub fn keyword(word: &str) -> Option<&'static str> {
    let candidates = &KEYWORDS.get(word.len())?[letter_number(word.bytes().next()?)];
    candidates.iter().copied().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub fn is_reserved(word: &str) -> bool {
    keyword(word).is_some()
}

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&LANGUAGE).expect("the grammar is generated for this tree-sitter");
        parser
    });
}

/// Returns the tree of a text, or `None` if the text has an error.
pub fn parse(text: &str) -> Option<Tree> {
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    let mut on_progress = stop_at_error;
    let options = ParseOptions::new().progress_callback(&mut on_progress);

    let tree = PARSER.with_borrow_mut(|parser| {
        // A parser that was stopped would resume on its next input.
        parser.reset();
        parser.parse_with_options(&mut read, None, Some(options))
    });
    tree.filter(|tree| !tree.root_node().has_error())
}

/// Keeps tree-sitter from spending time on its own error recovery, whose result is not used.
fn stop_at_error(state: &ParseState) -> ControlFlow<()> {
    if state.has_error() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}
