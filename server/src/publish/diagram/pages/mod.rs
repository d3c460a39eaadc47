//! Draws a schema of any size as the figures of a standard, each of which fits a page.
//!
//! Say that `vehicle` has the subtypes `car` and `ship`, that `ship` has many subtypes of its own, and that `car`
//! has an attribute `tows : vehicle`.
//!
//! 1. `cuts` cuts every line that does not hang a box, here `tows`. Both ends get a page reference.
//! 2. `trees` finds that the tree of `vehicle` is higher than a page, and cuts off `ship` as a tree of its own.
//!    On the way, `wrapping` breaks the texts that are too wide.
//! 3. `pagination` orders the two trees and chooses the page breaks.
//! 4. `rejoining` finds both ends of `tows` on one page, and draws that line through after all.
//! 5. `numbering` writes the texts of the page references that remain.
//! 6. `merging` makes one page of two that now fit on one, and repeats steps 4 and 5.
//! 7. `published` names the files and writes their remarks.
//!
//! ```text
//! page 2                               page 3
//! [vehicle]o----------+                [ship]o--( 3, 1 (2) )     Reference 1 of page 3 comes from page 2.
//!   +--o[car]--tows---+                  +--o[ferry]
//!   +--o( 3, 1, ship )                   +--o[tanker]
//! ```

mod cuts;
mod merging;
mod numbering;
mod pagination;
mod published;
mod rejoining;
mod trees;
mod waiting;
mod wrapping;

use cuts::PagedGraph;
pub use published::{Figure, Figures};

use super::drawing::Drawing;
use super::entities::{self, Style};
use super::graph::Graph;
use super::{neighbourhood, schemas};
use crate::model::{Model, SchemaId};

/// A page measures 170 by 240 mm. At 96 pixels an inch, the text has 9 pt.
const PAGE_WIDTH: i32 = 642;
const PAGE_HEIGHT: i32 = 907;
pub const AREA: (i32, i32) = (PAGE_WIDTH, PAGE_HEIGHT);

/// The margin at the left, the right and the bottom of a figure.
const MARGIN: i32 = 2;
/// The margin at the top is wider, since a box beside an entity may rise above that entity.
const TOP_MARGIN: i32 = 9;
const USABLE_HEIGHT: i32 = PAGE_HEIGHT - TOP_MARGIN - MARGIN;
/// Boxes end here, which leaves room for a few tracks.
const USABLE_WIDTH: i32 = PAGE_WIDTH - 44;
/// A page whose drawing is lower than this is nearly empty.
pub const NEARLY_EMPTY: i32 = PAGE_HEIGHT / 3;

/// The rows of a page, from the top down.
type Page = Vec<Row>;
/// Trees that stand side by side.
type Row = Vec<PlacedTree>;

#[derive(Clone, Copy, PartialEq)]
struct PlacedTree {
    root: usize,
    /// Its distance from the left of the page.
    left: i32,
}

/// Returns the figures of the schema level, and then those of the entity level.
/// `omits_simple` leaves out the simple types, as SD 6.8 allows.
pub fn figures(model: &Model, schema: SchemaId, omits_simple: bool) -> Figures {
    let name = model.schema_name(schema);

    let mut schema_level = draw_pages(schemas::graph(model, schema), 1);
    set_titles(&mut schema_level, name, "schema");

    let style = Style { shows_listed_items: true, omits_simple };
    let graph = entities::graph(model, schema, &neighbourhood::all(model, schema), style);
    let mut entity_level = draw_pages(graph, schema_level.len() + 1);
    set_titles(&mut entity_level, name, "entity");

    Figures::new(model, schema, schema_level, entity_level)
}

fn draw_pages(graph: Graph, first_number: usize) -> Vec<Drawing> {
    let mut paged = PagedGraph::new(graph);
    let trees = trees::cut_to_page_size(&mut paged);
    let pages = pagination::paginate(&paged, &trees);
    merging::merge_and_draw(paged, pages, first_number)
}

fn set_titles(drawings: &mut [Drawing], schema: &str, level: &str) {
    let count = drawings.len();
    for (drawing, number) in drawings.iter_mut().zip(1..) {
        drawing.title = format!("{schema}: {level} level, {number} of {count}");
    }
}

fn fits_page(drawing: &Drawing) -> bool {
    let (width, height) = drawing.extent();
    width + MARGIN <= PAGE_WIDTH && height + MARGIN <= PAGE_HEIGHT
}
