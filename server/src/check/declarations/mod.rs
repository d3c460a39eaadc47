//! The rules of clauses 8 and 9 for what a declaration may say.

mod bounds;
mod cycles;
mod extensions;
mod inverse;
mod narrowing;
mod redeclarations;
mod subtypes;

use super::Context;

pub fn check(cx: &mut Context) {
    for id in cx.model.decls_in(cx.id) {
        cycles::check(cx, id);
        subtypes::check(cx, id);
        redeclarations::check(cx, id);
        inverse::check(cx, id);
        extensions::check(cx, id);
        bounds::check(cx, id);
    }
}
