//! The edits that give a MIM what a path needs: imports, and members of select extensions.

use super::add_import;
use super::edits::Edit;
use super::insert::{self, ListItem};
use crate::mapping::need::{self, Need};
use crate::model::{DeclId, Model, PieceId, SchemaId, add};
use crate::syntax::Span;
use crate::syntax::ast::{Decl, DeclKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MimEdits {
    /// The edits are in the order of their places.
    pub edits: Vec<Edit>,
    /// The imports that the edits amount to, each as a statement on one line.
    pub imports: Vec<String>,
    /// The select extensions that the edits amount to, each on one line.
    pub extensions: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
struct Wanted {
    decl: DeclId,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A path uses it. It must come by USE, or it could have no instance of its own.
    Element,
    /// A select extension names it, so its name must be visible.
    Name,
}

pub fn edits(model: &Model, mim: SchemaId, needs: &[Need]) -> MimEdits {
    let mut wanted = Vec::new();
    let mut new_members = Vec::new();
    for &need in needs {
        match need {
            Need::Import(decl) => add(&mut wanted, [Wanted { decl, role: Role::Element }]),
            Need::Member { select, member } => {
                add(&mut wanted, [select, member].map(|decl| Wanted { decl, role: Role::Name }));
                add(&mut new_members, [(select, member)]);
            }
        }
    }

    let mut result = MimEdits::default();
    for import in add_import::import_declarations(model, mim, &declarations_to_import(model, mim, wanted)) {
        result.edits.extend(import.edits);
        result.imports.push(import.statement);
    }

    for (select, member) in new_members {
        let head = extension_head(model, mim, select);
        let member = model.decl_name(member);
        result.extensions.push(format!("{head} ({member}); END_TYPE;"));
        result.edits.push(match need::own_extension(model, mim, select) {
            Some(extension) => add_member(model, extension, member),
            None => add_type(model, mim, &format!("{head}\n  ({member});\nEND_TYPE;")),
        });
    }

    result.edits.sort_by_key(|edit| edit.span);
    result
}

fn declarations_to_import(model: &Model, mim: SchemaId, mut wanted: Vec<Wanted>) -> Vec<DeclId> {
    wanted.retain(|&Wanted { decl, role }| match model.visible(mim, model.decl(decl).name.sym) {
        Some(visible) => role == Role::Element && visible == decl && !model.offers(mim, decl),
        None => true,
    });

    let mut decls = Vec::new();
    for &Wanted { decl, role } in &wanted {
        // A supertype comes along with its subtype, though without its name.
        let comes_along = wanted.iter().any(|other| other.decl != decl && model.is_a(other.decl, decl));
        if role == Role::Name || !comes_along {
            add(&mut decls, [decl]);
        }
    }
    decls
}

/// Returns the declaration of the MIM's extension of a select, up to its list.
fn extension_head(model: &Model, mim: SchemaId, select: DeclId) -> String {
    let name = need::extension_name(model, mim, select);
    let base = model.decl_name(select);
    if name == base {
        format!("TYPE {name} = SELECT")
    } else {
        format!("TYPE {name} = SELECT BASED_ON {base} WITH")
    }
}

fn add_member(model: &Model, select: DeclId, member: &str) -> Edit {
    let piece = model.piece_of(select);
    let decl = model.decl(select);

    if let Some(list) = decl.select()
        && !list.items.is_empty()
    {
        let items: Vec<_> = list.items.iter().map(|&name| ListItem { name, end: name.span.end }).collect();
        return insert::into_list(model, piece, &items, member);
    }

    // The select has no list yet. The new one follows the base, or else the keyword.
    let insert_at = |offset: u32, text: String| {
        let place = model.locate(piece, Span::empty(offset));
        Edit { file: place.file, span: place.span, text }
    };
    if let Some(base) = decl.select().and_then(|list| list.base) {
        return insert_at(base.span.end, format!(" WITH ({member})"));
    }
    let after_name = model.text(piece)[decl.name.span.end as usize..].to_ascii_uppercase();
    let keyword_end = after_name.find("SELECT").map_or(0, |start| start + "SELECT".len());
    insert_at(decl.name.span.end + keyword_end as u32, format!(" ({member})"))
}

/// Adds a declaration after the imports, constants and types that open the MIM.
fn add_type(model: &Model, mim: SchemaId, declaration: &str) -> Edit {
    let schema = model.schema(mim);
    let anchor = schema.pieces().take_while(|&piece| precedes_new_type(model, piece)).last();
    insert::after_piece(model, anchor.unwrap_or(schema.head()), &format!("\n{declaration}"))
}

fn precedes_new_type(model: &Model, piece: PieceId) -> bool {
    let piece = model.piece(piece);
    let is_constant_or_type =
        |decl: &Decl| matches!(decl.kind, DeclKind::Constant { .. } | DeclKind::Type(_));
    piece.head.is_some() || piece.interface.is_some() || piece.decls.first().is_some_and(is_constant_or_type)
}
