//! Interned names.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// The text of each symbol, by its index. It is read without a lock.
static TEXTS: boxcar::Vec<&'static str> = boxcar::Vec::new();

/// The symbol of each text. There are many tables, so that threads seldom wait for one another.
static SYMBOLS: [Mutex<FxHashMap<&'static str, Sym>>; 61] =
    [const { Mutex::new(FxHashMap::with_hasher(FxBuildHasher)) }; 61];

const RECENT_SLOTS: usize = 2048;

thread_local! {
    /// Recent names by their hash, which spares threads the locks of the shared table.
    static RECENT: [Cell<Option<(&'static str, Sym)>>; RECENT_SLOTS] = const { [const { Cell::new(None) }; RECENT_SLOTS] };
}

/// An interned name, in lower case since EXPRESS ignores case.
///
/// Its value depends on which thread came first, so never let the order of a hash map reach a user.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sym(NonZeroU32);

impl Sym {
    pub fn new(name: &str) -> Sym {
        let slot = FxBuildHasher.hash_one(name) as usize % RECENT_SLOTS;
        RECENT.with(|recent| {
            if let Some((known, sym)) = recent[slot].get()
                && (known == name || known.eq_ignore_ascii_case(name))
            {
                return sym;
            }

            let sym = Sym::intern(&normalized(name));
            recent[slot].set(Some((sym.as_str(), sym)));
            sym
        })
    }

    fn intern(text: &str) -> Sym {
        let table = &SYMBOLS[FxBuildHasher.hash_one(text) as usize % SYMBOLS.len()];
        let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = table.get(text) {
            return known;
        }

        let text: &'static str = Box::leak(text.into());
        let index = u32::try_from(TEXTS.push(text)).expect("memory ends before the numbers do");
        let sym = Sym(NonZeroU32::MIN.saturating_add(index));
        table.insert(text, sym);
        sym
    }

    pub fn as_str(self) -> &'static str {
        TEXTS[self.index()]
    }

    /// Symbols are numbered from zero, in the order in which they were first met.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

fn normalized(name: &str) -> Cow<'_, str> {
    if !name.is_ascii() {
        // The stray letter is a syntax error; the name still counts as what it looks like.
        super::spelling::latinized(name).to_lowercase().into()
    } else if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        name.to_ascii_lowercase().into()
    } else {
        name.into()
    }
}

impl fmt::Debug for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
