//! The edits that give a MIM what a path needs: imports, and members of select extensions.

use super::add_import;
use super::edits::Edit;
use crate::mapping::need::{self, Need};
use crate::model::{DeclId, Model, SchemaId, add};
use crate::syntax::Span;
use crate::syntax::ast::{Decl, DeclKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MimEdits {
    /// In the order of their places.
    pub edits: Vec<Edit>,
    /// What they amount to, each as a statement on one line.
    pub imports: Vec<String>,
    pub extensions: Vec<String>,
}

pub fn edits(model: &Model, mim: SchemaId, needs: &[Need]) -> MimEdits {
    let (mut out, mut wanted) = (MimEdits::default(), Vec::new());
    let mut members = Vec::new();
    for &need in needs {
        match need {
            Need::Import(decl) => add(&mut wanted, [(decl, false)]),
            Need::Member { select, member } => {
                add(&mut wanted, [(select, true), (member, true)]);
                add(&mut members, [(select, member)]);
            }
        }
    }
    // A name needs only to be visible. An element must come by USE, or it may have no instance of its own.
    wanted.retain(|&(decl, by_name)| match model.visible(mim, model.decl(decl).name.sym) {
        Some(visible) => !by_name && visible == decl && !model.offers(mim, decl),
        None => true,
    });
    // A supertype comes along with its subtype, though without its name.
    let comes_along = |decl: DeclId| wanted.iter().any(|it| it.0 != decl && model.is_a(it.0, decl));
    let mut decls = Vec::new();
    add(&mut decls, wanted.iter().filter(|&&(decl, by_name)| by_name || !comes_along(decl)).map(|it| it.0));
    for (edits, statement) in add_import::all(model, mim, &decls) {
        out.edits.extend(edits);
        out.imports.push(statement);
    }
    for (select, member) in members {
        let (name, base) = (need::extension_name(model, mim, select), model.decl_name(select));
        let based = if name == base { String::new() } else { format!(" BASED_ON {base} WITH") };
        let head = format!("TYPE {name} = SELECT{based}");
        out.extensions.push(format!("{head} ({}); END_TYPE;", model.decl_name(member)));
        out.edits.push(match need::own_extension(model, mim, select) {
            Some(own) => add_member(model, own, model.decl_name(member)),
            None => add_type(model, mim, &format!("{head}\n  ({});\nEND_TYPE;", model.decl_name(member))),
        });
    }
    out.edits.sort_by_key(|it| it.span);
    out
}

fn add_member(model: &Model, select: DeclId, member: &str) -> Edit {
    let (piece, decl) = (model.piece_of(select), model.decl(select));
    let names = decl.select().map_or(&[][..], |it| &it.items);
    if !names.is_empty() {
        return add_import::extend_list(
            model,
            piece,
            &names.iter().map(|&it| (it, it.span.end)).collect::<Vec<_>>(),
            member,
        );
    }
    let base = decl.select().and_then(|it| it.base);
    let from = base.unwrap_or(decl.name).span.end as usize;
    let rest = &model.text(piece)[from..];
    // The list follows the base, or else the keyword.
    let length = if base.is_some() {
        0
    } else {
        rest.to_ascii_uppercase().find("SELECT").map_or(0, |at| at + "SELECT".len())
    };
    let place = model.locate(piece, Span::empty((from + length) as u32));
    Edit {
        file: place.file,
        span: place.span,
        text: format!("{} ({member})", if base.is_some() { " WITH" } else { "" }),
    }
}

/// After the last type, or else after the imports and constants.
fn add_type(model: &Model, mim: SchemaId, declaration: &str) -> Edit {
    let schema = model.schema(mim);
    let goes_before = |piece: &_| {
        let piece = model.piece(*piece);
        let is_early = |it: &Decl| matches!(it.kind, DeclKind::Constant { .. } | DeclKind::Type(_));
        piece.head.is_some() || piece.interface.is_some() || piece.decls.first().is_some_and(is_early)
    };
    let anchor = schema.pieces().take_while(goes_before).last().unwrap_or(schema.head());
    add_import::after(model, anchor, &format!("\n{declaration}"))
}
