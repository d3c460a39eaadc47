//! Follows tokens through the grammar's parse table, without building a tree.
//!
//! tree-sitter does not say where it got stuck or what it expected there, and cannot try several ways on
//! from one place. Repairs and completion need all three.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::parser::KINDS;
use super::stand_in;

/// As in `tables.c`.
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

/// The tokens of code, in the grammar's order, each as its stand-in.
static TOKENS: LazyLock<Vec<(&'static str, u16)>> = LazyLock::new(|| {
    (1..express_token_count()).filter_map(|id| Some((stand_in::of_kind(KINDS[id as usize])?, id))).collect()
});
static IDS: LazyLock<FxHashMap<&'static str, u16>> = LazyLock::new(|| TOKENS.iter().copied().collect());

/// The parser's stack after some tokens.
#[derive(Clone, Debug)]
pub struct Recognizer {
    states: Vec<u16>,
    /// How many tokens it has taken.
    pub at: usize,
}

impl Default for Recognizer {
    fn default() -> Recognizer {
        Recognizer { states: vec![START], at: 0 }
    }
}

impl Recognizer {
    /// Takes tokens until one cannot follow. True if it took them all.
    pub fn take_all(&mut self, tokens: impl IntoIterator<Item = &'static str>) -> bool {
        let (ids, mut pushed) = (&*IDS, Vec::new());
        tokens.into_iter().all(|token| {
            let Some(kept) = ids.get(token).and_then(|&id| self.step(id, &mut pushed)) else { return false };
            self.states.truncate(kept);
            self.states.extend(&pushed);
            self.at += 1;
            true
        })
    }

    pub fn may_end(&self) -> bool {
        self.step(END, &mut Vec::new()).is_some()
    }

    /// Every token that can come next.
    pub fn lookahead(&self) -> Vec<&'static str> {
        let mut pushed = Vec::new();
        TOKENS
            .iter()
            .filter(|(_, id)| self.step(*id, &mut pushed).is_some())
            .map(|(token, _)| *token)
            .collect()
    }

    /// The stack after `token`, as the number of states that stay and those `pushed` on them. The stack
    /// itself is left alone, since a token may be refused only after some reductions.
    fn step(&self, token: u16, pushed: &mut Vec<u16>) -> Option<usize> {
        let mut kept = self.states.len();
        let top = |kept: usize, pushed: &[u16]| pushed.last().copied().unwrap_or(self.states[kept - 1]);
        pushed.clear();
        loop {
            // SAFETY: the token is below the table's count of them, and every state comes from the table.
            let action = unsafe { express_action(top(kept, pushed), token) };
            match action.kind {
                SHIFT | ACCEPT => {
                    pushed.push(action.state_or_symbol);
                    return Some(kept);
                }
                REDUCE => {
                    let children = usize::from(action.children);
                    kept -= children.saturating_sub(pushed.len());
                    pushed.truncate(pushed.len().saturating_sub(children));
                    // SAFETY: the state and the symbol both come from the table.
                    pushed.push(unsafe { express_entry(top(kept, pushed), action.state_or_symbol) });
                }
                _ => return None,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::stand_in::Tok;
    use crate::syntax::{Span, phrases};

    #[test]
    fn it_says_what_can_come_next() {
        let mut recognizer = Recognizer::default();
        assert!(!recognizer.take_all(["ENTITY", "x", "SUBTYPE", "OF", "(", "x", ";"]));
        let mut next = recognizer.lookahead();
        next.sort_unstable();
        assert_eq!((recognizer.at, next, recognizer.may_end()), (6, vec![")", ","], false));
    }

    /// Random walks through the grammar, whole and with a token left out.
    #[test]
    fn it_and_folded_phrases_agree_with_tree_sitter() {
        let (mut random, mut verdicts) = (fastrand::Rng::with_seed(11), [0, 0]);
        for _ in 0..1500 {
            let (mut walker, mut tokens) = (Recognizer::default(), Vec::new());
            while tokens.len() < 200 && (tokens.is_empty() || !walker.may_end()) {
                let next = walker.lookahead();
                let closers =
                    next.iter().filter(|it| it.starts_with("END") || matches!(**it, ";" | ")" | "]" | "x"));
                let closer = random.choice(closers.collect::<Vec<_>>()).filter(|_| random.bool());
                let token = *closer.or(random.choice(&next)).unwrap();
                assert!(walker.take_all([token]));
                tokens.push(token);
            }
            if random.bool() {
                tokens.remove(random.usize(..tokens.len()));
            }
            let mut recognizer = Recognizer::default();
            let accepts = recognizer.take_all(tokens.iter().copied()) && recognizer.may_end();
            let placed = |(at, &text)| Tok { text, span: Span::new(at, at + 1) };
            let stand_ins: Vec<Tok> = tokens.iter().enumerate().map(placed).collect();
            let plain = phrases::plain(&stand_ins);
            assert_eq!(plain.is_some(), accepts, "{tokens:?}");
            assert_eq!(phrases::parse(&stand_ins), plain, "{tokens:?}");
            verdicts[usize::from(accepts)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
    }
}
