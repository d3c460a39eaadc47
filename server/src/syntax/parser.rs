//! The tree-sitter parser: one a thread, and what its tables know.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use rustc_hash::FxHashSet;
use tree_sitter::{Language, LogType, ParseOptions, ParseState, Parser, Tree};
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

static KEYWORDS: LazyLock<FxHashSet<&'static str>> =
    LazyLock::new(|| KINDS.iter().copied().filter(|kind| is_keyword(kind)).collect());

pub fn is_keyword(kind: &str) -> bool {
    kind.starts_with(|c: char| c.is_ascii_uppercase())
}

/// The reserved word that `word` is, in upper case.
pub fn keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.get(word.to_ascii_uppercase().as_str()).copied()
}

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&LANGUAGE).expect("the grammar is generated for this tree-sitter");
        parser
    });
}

fn run(parser: &mut Parser, text: &str, stop: impl Fn(&ParseState) -> bool) -> Option<Tree> {
    let mut progress =
        |state: &ParseState| if stop(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)))
}

/// The tree of a text without errors.
pub fn parse(text: &str) -> Option<Tree> {
    PARSER.with_borrow_mut(|parser| {
        // A parser that was stopped would resume on its next input.
        parser.reset();
        run(parser, text, ParseState::has_error).filter(|tree| !tree.root_node().has_error())
    })
}

/// The first token that the grammar cannot take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stuck {
    /// The number of tokens, if it wants more after the last.
    pub at: usize,
    state: u16,
}

impl Stuck {
    /// The kinds of token worth trying there. Parse states are merged, so some may fail too.
    pub fn lookahead(self) -> Vec<&'static str> {
        let symbols = LANGUAGE.lookahead_iterator(self.state).into_iter().flatten();
        symbols.filter_map(|id| KINDS.get(id as usize).copied()).collect()
    }
}

/// Parses tokens, of which the first `sound` are known to be right. Token `n` is row `n + 1` of the tree.
///
/// A recovered tree does not show where the parser got stuck, since error nodes take in sound
/// neighbours. Its log does.
pub fn probe(tokens: impl Iterator<Item = &'static str>, sound: usize) -> Result<Tree, Stuck> {
    // Logging is slow, so it starts shortly before `sound`; the parser stops every 100 steps at best.
    const MARGIN: usize = 110;
    let (mut text, mut quiet) = (String::new(), 0);
    for (index, token) in tokens.enumerate() {
        if index + MARGIN == sound {
            quiet = text.len();
        }
        text.push('\n');
        text.push_str(token);
    }
    let stuck = Arc::new(OnceLock::new());
    let (found, last) = (Arc::clone(&stuck), Mutex::new(Stuck::default()));
    let logger = move |kind: LogType, line: &str| {
        let (LogType::Parse, Ok(mut last)) = (kind, last.lock()) else { return };
        if let Some(step) = line.strip_prefix("process ") {
            let number =
                |key: &str| step.split(", ").find_map(|it| it.strip_prefix(key)?.parse::<usize>().ok());
            *last = Stuck { at: number("row:").unwrap_or(0), state: number("state:").unwrap_or(0) as u16 };
        } else if line.starts_with("detect_error") {
            found.get_or_init(|| *last);
        }
    };
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.reset();
        if quiet > 0 {
            run(parser, &text, |state| state.current_byte_offset() >= quiet);
        }
        parser.set_logger(Some(Box::new(logger)));
        let tree = run(parser, &text, |_| stuck.get().is_some());
        parser.set_logger(None);
        tree
    });
    tree.filter(|tree| !tree.root_node().has_error()).ok_or_else(|| stuck.get().copied().unwrap_or_default())
}
