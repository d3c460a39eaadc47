//! Follows tokens through the grammar's parse table, without building a tree.
//!
//! tree-sitter does not say where it got stuck or what it expected there, and cannot try several ways on
//! from one place. Repairs and completion need all three.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::parser::KINDS;
use super::placeholder;

/// An action of the LR parse table. It has the same layout as `Action` in `tables.c`.
#[repr(C)]
struct Action {
    kind: u16,
    state_or_symbol: u16,
    children: u16,
}

const SHIFT: u16 = 1;
const REDUCE: u16 = 2;
const ACCEPT: u16 = 3;

/// tree-sitter's numbers for the first state and for the end of the input.
const START: u16 = 1;
const END: u16 = 0;

unsafe extern "C" {
    safe fn express_token_count() -> u16;
    fn express_entry(state: u16, symbol: u16) -> u16;
    fn express_action(state: u16, token: u16) -> Action;
}

/// The placeholder and the id of each token other than remarks, in the order of the grammar.
static TOKENS: LazyLock<Vec<(&'static str, u16)>> = LazyLock::new(|| {
    let mut tokens = Vec::new();
    for id in 1..express_token_count() {
        if let Some(text) = placeholder::for_node_kind(KINDS[usize::from(id)]) {
            tokens.push((text, id));
        }
    }
    tokens
});

static TOKEN_IDS: LazyLock<FxHashMap<&'static str, u16>> = LazyLock::new(|| TOKENS.iter().copied().collect());

/// The state of the parser after some tokens.
#[derive(Clone, Debug)]
pub struct Recognizer {
    stack: Vec<u16>,
    /// The number of tokens that it has taken, which is also the index of the next one.
    pub position: usize,
}

impl Default for Recognizer {
    fn default() -> Recognizer {
        Recognizer { stack: vec![START], position: 0 }
    }
}

impl Recognizer {
    /// Takes tokens until one cannot follow. Returns whether it took them all.
    pub fn take_all(&mut self, tokens: impl IntoIterator<Item = &'static str>) -> bool {
        let ids = &*TOKEN_IDS;
        let mut pushed = Vec::new();
        for token in tokens {
            let Some(&id) = ids.get(token) else { return false };
            let Some(kept) = self.try_token(id, &mut pushed) else { return false };

            self.stack.truncate(kept);
            self.stack.extend(&pushed);
            self.position += 1;
        }
        true
    }

    /// Says whether the tokens so far are complete.
    pub fn may_end(&self) -> bool {
        self.try_token(END, &mut Vec::new()).is_some()
    }

    /// Returns every token that can come next.
    pub fn lookahead(&self) -> Vec<&'static str> {
        let mut allowed = Vec::new();
        let mut pushed = Vec::new();
        for &(text, id) in TOKENS.iter() {
            if self.try_token(id, &mut pushed).is_some() {
                allowed.push(text);
            }
        }
        allowed
    }

    /// Works out the stack after `token`: returns how many states stay, and leaves those on top of them in `pushed`.
    /// Returns `None` if the token cannot follow. That may show only after some reductions, so the stack is left alone.
    fn try_token(&self, token: u16, pushed: &mut Vec<u16>) -> Option<usize> {
        let top_state = |kept: usize, pushed: &[u16]| pushed.last().copied().unwrap_or(self.stack[kept - 1]);
        let mut kept = self.stack.len();
        pushed.clear();

        loop {
            // SAFETY: the token is below the table's count of them, and every state comes from the table.
            let action = unsafe { express_action(top_state(kept, pushed), token) };
            match action.kind {
                SHIFT | ACCEPT => {
                    pushed.push(action.state_or_symbol);
                    return Some(kept);
                }
                REDUCE => {
                    // Pop a state for each child, first from the new states and then from the old ones.
                    let children = usize::from(action.children);
                    let from_pushed = children.min(pushed.len());
                    pushed.truncate(pushed.len() - from_pushed);
                    kept -= children - from_pushed;

                    // SAFETY: the state and the symbol both come from the table.
                    let next_state =
                        unsafe { express_entry(top_state(kept, pushed), action.state_or_symbol) };
                    pushed.push(next_state);
                }
                _ => return None,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::placeholder::Placeholder;
    use crate::syntax::tree::ParseFailure;
    use crate::syntax::{Span, phrases};

    #[test]
    fn it_says_what_can_come_next() {
        let mut recognizer = Recognizer::default();
        assert!(!recognizer.take_all(["ENTITY", "x", "SUBTYPE", "OF", "(", "x", ";"]));
        let mut next = recognizer.lookahead();
        next.sort_unstable();
        assert_eq!((recognizer.position, next, recognizer.may_end()), (6, vec![")", ","], false));
    }

    /// Returns the tokens of a random walk through the grammar.
    fn random_tokens(random: &mut fastrand::Rng) -> Vec<&'static str> {
        let mut walker = Recognizer::default();
        let mut tokens = Vec::new();
        while tokens.len() < 200 && (tokens.is_empty() || !walker.may_end()) {
            let next = walker.lookahead();
            let closers =
                next.iter().filter(|it| it.starts_with("END") || matches!(**it, ";" | ")" | "]" | "x"));
            let closer = random.choice(closers.collect::<Vec<_>>());
            let prefers_closer = random.bool();
            let any_token = random.choice(&next);
            let token = if prefers_closer { *closer.or(any_token).unwrap() } else { *any_token.unwrap() };

            assert!(walker.take_all([token]));
            tokens.push(token);
        }
        tokens
    }

    #[test]
    fn it_and_folded_phrases_agree_with_tree_sitter() {
        let mut random = fastrand::Rng::with_seed(11);
        let mut verdicts = [0, 0];
        for _ in 0..1500 {
            let mut tokens = random_tokens(&mut random);
            if random.bool() {
                tokens.remove(random.usize(..tokens.len()));
            }

            let mut recognizer = Recognizer::default();
            let accepts = recognizer.take_all(tokens.iter().copied()) && recognizer.may_end();
            verdicts[usize::from(accepts)] += 1;

            let placed = |(at, &text)| Placeholder { text, span: Span::new(at, at + 1) };
            let placeholders: Vec<Placeholder> = tokens.iter().enumerate().map(placed).collect();
            let plain = phrases::parse_without_folding(&placeholders);
            assert_eq!(plain != Err(ParseFailure::Invalid), accepts, "{tokens:?}");
            assert_eq!(phrases::parse(&placeholders), plain, "{tokens:?}");
        }
        assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
    }
}
