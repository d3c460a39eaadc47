use std::fmt;
use std::sync::LazyLock;

use lasso::{Spur, ThreadedRodeo};
use rustc_hash::FxBuildHasher;

static NAMES: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

/// An interned name, in lower case since EXPRESS ignores case.
///
/// Its value depends on which thread came first, so never let the order of a hash map reach a user.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sym(Spur);

impl Sym {
    pub fn new(name: &str) -> Sym {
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
