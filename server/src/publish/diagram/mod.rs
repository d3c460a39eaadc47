//! EXPRESS-G (ISO 10303-11, annex D). A schema becomes a `graph`, that a `forest`, and that a `drawing`.

pub mod caption;
pub mod drawing;
mod entities;
mod forest;
pub mod graph;
mod layout;
mod measure;
mod neighbourhood;
pub mod pages;
mod schemas;
mod subtypes;
mod svg;
mod tracks;

pub use drawing::Drawing;
use entities::Style;

use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::{Sym, spelling};

/// With more, a picture is a tangle.
pub const MAX_ENTITIES: usize = 60;
pub const MAX_TYPES: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The schema and those that it imports.
    Imports,
    Declarations,
    /// The declarations that at most `depth` lines part from `focus`.
    Around {
        focus: DeclId,
        depth: usize,
    },
}

/// Fails with a message if there is too much to draw.
pub fn diagram(model: &Model, schema: SchemaId, extent: Extent) -> Result<Drawing, String> {
    let name = model.schema_name(schema);
    let shown = match extent {
        Extent::Imports => {
            return Ok(layout::arrange(schemas::graph(model, schema), format!("{name}: schema level")));
        }
        Extent::Declarations => neighbourhood::all(model, schema),
        Extent::Around { focus, depth } => neighbourhood::around(model, focus, depth),
    };
    let count = shown.iter().filter(|&&it| model.is_entity(it)).count();
    let limits = [(count, MAX_ENTITIES, "entities"), (shown.len() - count, MAX_TYPES, "types")];
    let (title, advice) = match extent {
        Extent::Around { focus, depth } => {
            (format!("{name} around {} to depth {depth}", model.decl_name(focus)), "choose a smaller depth")
        }
        _ => (name.to_owned(), "draw it in pages, or choose an entity to focus on"),
    };
    if let Some((count, limit, what)) = limits.into_iter().find(|(count, limit, _)| count > limit) {
        return Err(format!("{title} has {count} {what}, and a diagram shows {limit} at most; {advice}"));
    }
    let graph = entities::graph(
        model,
        schema,
        &shown,
        Style { is_whole: extent == Extent::Declarations, ..Style::default() },
    );
    Ok(layout::arrange(graph, format!("{title}: entity level")))
}

/// The entity or type of this schema that a focus names.
pub fn focus(model: &Model, schema: SchemaId, name: &str) -> Result<DeclId, String> {
    match model.visible(schema, Sym::new(name)).filter(|&it| model.decl(it).is_named_type()) {
        Some(decl) if model.home(decl) == schema => Ok(decl),
        Some(decl) => Err(format!(
            "`{name}` is declared in `{}`; draw that schema",
            model.schema_name(model.home(decl))
        )),
        None => {
            let near = spelling::nearest(
                name,
                neighbourhood::all(model, schema).into_iter().map(|it| model.decl_name(it)),
            );
            let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            Err(format!("`{}` has no entity or type `{name}`{hint}", model.schema_name(schema)))
        }
    }
}
