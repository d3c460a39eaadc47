//! The rules of clauses 8 and 9 for what a declaration may say.

mod bounds;
mod cycles;
mod extensions;
mod inverse;
mod narrowing;
mod redeclarations;
mod subtypes;

use rustc_hash::FxHashMap;

use super::{Code, Context};
use crate::model::DeclId;
use crate::syntax::ast::Name;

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

/// Reports each name that means the same as an earlier one in the list.
fn report_repeated_names(cx: &mut Context, scope: DeclId, names: &[Name], code: Code) {
    let piece = cx.id;
    let mut last_listed = FxHashMap::default();
    for name in names {
        let Some(decl) = cx.model.lookup(scope, name.sym) else { continue };
        if let Some(earlier) = last_listed.insert(decl, name.span) {
            let message = format!("`{}` is in this list already", cx.text(name.span));
            cx.report(code, name.span, message).see_span(piece, earlier, "listed here");
        }
    }
}
