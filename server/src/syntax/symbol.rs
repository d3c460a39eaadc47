use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use lasso::{Spur, ThreadedRodeo};
use rustc_hash::FxBuildHasher;

static NAMES: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

const RECENT: usize = 2048;

thread_local! {
    /// Recent names by their hash, which spares threads the locks of the shared table.
    static LAST: [Cell<Option<(&'static str, Sym)>>; RECENT] = const { [const { Cell::new(None) }; RECENT] };
}

/// An interned name, in lower case since EXPRESS ignores case.
///
/// Its value depends on which thread came first, so never let the order of a hash map reach a user.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sym(Spur);

impl Sym {
    pub fn new(name: &str) -> Sym {
        let place = FxBuildHasher.hash_one(name) as usize % RECENT;
        LAST.with(|last| match last[place].get() {
            Some((known, sym)) if known == name || known.eq_ignore_ascii_case(name) => sym,
            _ => {
                let sym = Sym::intern(name);
                last[place].set(Some((sym.as_str(), sym)));
                sym
            }
        })
    }

    fn intern(name: &str) -> Sym {
        if !name.is_ascii() {
            // The stray letter is a syntax error; the name still counts as what it looks like.
            Sym(NAMES.get_or_intern(super::spelling::latinized(name).to_lowercase()))
        } else if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            Sym(NAMES.get_or_intern(name.to_ascii_lowercase()))
        } else {
            Sym(NAMES.get_or_intern(name))
        }
    }

    pub fn as_str(self) -> &'static str {
        NAMES.resolve(&self.0)
    }
}

impl fmt::Debug for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
