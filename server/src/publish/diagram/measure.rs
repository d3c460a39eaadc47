//! Sizes of boxes and of a link's labels, in pixels.

use super::caption::{Caption, LINE_HEIGHT};
use super::graph::{Graph, Link, Node, Shape};

/// The width of the strip that marks a simple type, a select or an enumeration.
pub const BAR_WIDTH: i32 = 8;
/// The radius of the circle at the end of a line.
pub const RADIUS: i32 = 4;
/// The height of an entity's box with one line of text.
pub const BOX_HEIGHT: i32 = 26;
/// The width that the arrow takes before a list of imported items.
pub const ARROW_WIDTH: i32 = 14;
/// A line is longer than its widest label by this much.
const LABEL_PADDING: i32 = 22;
const UNLABELLED_LENGTH: i32 = 24;

#[derive(Clone, Copy)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

pub fn total_height(captions: &[Caption]) -> i32 {
    captions.iter().map(Caption::height).sum()
}

/// Returns the length of line that a link's labels need.
pub fn line_length(link: &Link) -> i32 {
    let Some(widest) = link.labels().map(|it| it.width).max() else { return UNLABELLED_LENGTH };
    let arrow = if link.is_interface() { ARROW_WIDTH } else { 0 };
    widest + arrow + LABEL_PADDING
}

/// Returns the length of line that is enough for each of these links.
pub fn longest_line(graph: &Graph, links: &[usize]) -> i32 {
    links.iter().map(|&it| line_length(&graph.links[it])).max().unwrap_or(0)
}

/// Returns the least size of a box.
pub fn box_size(node: &Node) -> Size {
    let alias_width = node.alias.as_ref().map_or(0, |it| it.width);
    let text_width = node.caption.width.max(alias_width);
    let extra_height = node.caption.height() - LINE_HEIGHT;
    let low_box = BOX_HEIGHT - 4 + extra_height;

    match node.shape {
        Shape::Entity | Shape::Defined => Size { width: text_width + 12, height: BOX_HEIGHT + extra_height },
        Shape::Select | Shape::Enumeration | Shape::Simple => {
            Size { width: text_width + 8 + BAR_WIDTH, height: low_box }
        }
        Shape::Elsewhere | Shape::PageReference(_) => Size { width: text_width + 16, height: low_box },
        // An ellipse must be larger than a rectangle to hold the same text.
        Shape::Constraint => {
            Size { width: text_width * 5 / 4 + 12, height: BOX_HEIGHT + 4 + extra_height * 5 / 3 }
        }
        Shape::Used | Shape::Referenced => {
            // The name stays in the middle, so an alias below it takes as much room above.
            let alias_height = node.alias.as_ref().map_or(0, |it| 2 * it.height() - 2);
            Size { width: text_width + 16, height: BOX_HEIGHT + 2 + extra_height + alias_height }
        }
        Shape::Schema => Size { width: text_width + 16, height: 2 * low_box },
        Shape::Omitted => Size { width: 0, height: 0 },
    }
}

/// Breaks the texts of a box so that it is at most `room` wide. Returns how many words it had to split.
pub fn wrap_box(node: &mut Node, room: i32) -> i32 {
    let text_room = if node.shape == Shape::Constraint { (room - 12) * 4 / 5 } else { room - 16 };

    let mut split_words = node.caption.wrap(text_room);
    if let Some(alias) = &mut node.alias {
        split_words += alias.wrap(text_room);
    }
    split_words
}

/// Breaks the labels of a link so that each is at most `room` wide. Returns how many words it had to split.
pub fn wrap_labels(link: &mut Link, room: i32) -> i32 {
    let mut split_words = 0;
    for label in link.above.iter_mut().chain(&mut link.below) {
        split_words += label.wrap(room);
    }
    split_words
}
