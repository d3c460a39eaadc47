//! A schema of any size as the figures of a standard. Its forest is cut into `trees` that each fit a page, those are dealt
//! out in order, and each page then joins again what it can of the lines that were cut. Last, `joining` makes one
//! page of two that fit on one.

mod cuts;
mod dealing;
mod fitting;
mod joining;
mod published;
mod trees;
mod waiting;

use cuts::Sheet;
pub use published::{Figure, Figures};

use super::drawing::Drawing;
use super::entities::{self, Style};
use super::graph::Graph;
use super::{layout, neighbourhood, schemas};
use crate::model::{Model, SchemaId};

/// 170 by 240 mm at 96 pixels an inch, where the text has 9 pt.
pub const AREA: (i32, i32) = (642, 907);
/// Around a figure. A box beside an entity may rise above it, into the margin at the top.
const MARGIN: (i32, i32) = (2, 9);
const HEIGHT: i32 = AREA.1 - MARGIN.1 - MARGIN.0;
/// A page whose drawing is lower than this is nearly empty.
pub const NEARLY_EMPTY: i32 = AREA.1 / 3;

/// The schema level first. `omits_simple` leaves out what SD 6.8 allows to.
pub fn figures(model: &Model, schema: SchemaId, omits_simple: bool) -> Figures {
    let style = Style { is_whole: true, omits_simple };
    let mut imports = drawings(schemas::graph(model, schema), 1);
    let mut own = drawings(
        entities::graph(model, schema, &neighbourhood::all(model, schema), style),
        imports.len() + 1,
    );
    for (level, all) in [("schema", &mut imports), ("entity", &mut own)] {
        let count = all.len();
        for (drawing, number) in all.iter_mut().zip(1..) {
            drawing.title = format!("{}: {level} level, {number} of {count}", model.schema_name(schema));
        }
    }
    Figures::new(model, schema, imports, own)
}

/// `first` is the number of the first page.
fn drawings(graph: Graph, first: usize) -> Vec<Drawing> {
    let mut sheet = Sheet::new(graph);
    let trees = trees::cut(&mut sheet);
    let pages = dealing::deal(&sheet, &trees);
    joining::draw(sheet, pages, first)
}

fn fits(drawing: &Drawing) -> bool {
    let (width, height) = drawing.extent();
    width + MARGIN.0 <= AREA.0 && height + MARGIN.0 <= AREA.1
}

/// The trees of a page, in rows.
type Page = Vec<Vec<PlacedTree>>;

#[derive(Clone, Copy, PartialEq)]
struct PlacedTree {
    root: usize,
    /// Its distance from the left of the page.
    left: i32,
}

/// Between two trees.
const SPACE: i32 = 2 * layout::GAP;
