//! Draws schemas in EXPRESS-G (ISO 10303-11, annex D).
//!
//! 1. `entities` or `schemas` makes a `graph`, which says what boxes and lines there are.
//! 2. `forest` chooses which box hangs from which.
//! 3. `layout` gives everything a place, which makes a `drawing`. `pages` does so for a series of figures.
//! 4. `svg` prints the drawing.

pub mod caption;
pub mod drawing;
mod entities;
mod forest;
pub mod graph;
mod labels;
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

/// A single picture with more entities or types than these cannot be read.
pub const MAX_ENTITIES: usize = 60;
pub const MAX_TYPES: usize = 300;

/// What a diagram shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The schema and those that it imports.
    Imports,
    /// All entities, types and subtype constraints of the schema.
    Declarations,
    /// `focus` and its neighbours, up to `depth` relationships away.
    Around { focus: DeclId, depth: usize },
}

/// Draws a schema as one picture. Fails with a message if there is too much to draw.
pub fn diagram(model: &Model, schema: SchemaId, extent: Extent) -> Result<Drawing, String> {
    let name = model.schema_name(schema);
    match extent {
        Extent::Imports => {
            let graph = schemas::graph(model, schema);
            Ok(layout::arrange(graph, format!("{name}: schema level")))
        }
        Extent::Declarations => {
            let shown = neighbourhood::all(model, schema);
            check_size(model, &shown, name, "draw it in pages, or choose an entity to focus on")?;

            let style = Style { shows_listed_items: true, omits_simple: false };
            let graph = entities::graph(model, schema, &shown, style);
            Ok(layout::arrange(graph, format!("{name}: entity level")))
        }
        Extent::Around { focus, depth } => {
            let shown = neighbourhood::around(model, focus, depth);
            let title = format!("{name} around {} to depth {depth}", model.decl_name(focus));
            check_size(model, &shown, &title, "choose a smaller depth")?;

            let graph = entities::graph(model, schema, &shown, Style::default());
            Ok(layout::arrange(graph, format!("{title}: entity level")))
        }
    }
}

fn check_size(model: &Model, shown: &[DeclId], title: &str, advice: &str) -> Result<(), String> {
    let entities = shown.iter().filter(|&&it| model.is_entity(it)).count();
    let types = shown.len() - entities;

    for (count, limit, what) in [(entities, MAX_ENTITIES, "entities"), (types, MAX_TYPES, "types")] {
        if count > limit {
            return Err(format!("{title} has {count} {what}, and a diagram shows {limit} at most; {advice}"));
        }
    }
    Ok(())
}

/// Returns the entity or type of this schema that the user names as the focus.
pub fn find_focus(model: &Model, schema: SchemaId, name: &str) -> Result<DeclId, String> {
    let found = model.visible(schema, Sym::new(name)).filter(|&it| model.decl(it).is_named_type());
    let Some(decl) = found else {
        let names = neighbourhood::all(model, schema).into_iter().map(|it| model.decl_name(it));
        let hint = match spelling::nearest(name, names) {
            Some(nearest) => format!("; did you mean `{nearest}`?"),
            None => String::new(),
        };
        return Err(format!("`{}` has no entity or type `{name}`{hint}", model.schema_name(schema)));
    };

    let home = model.home(decl);
    if home != schema {
        return Err(format!("`{name}` is declared in `{}`; draw that schema", model.schema_name(home)));
    }
    Ok(decl)
}
