//! Sizes of boxes and of a link's labels, in pixels.

use super::caption::{Caption, LINE};
use super::graph::{Bundle, Link, Node, Shape};

/// The strip that marks a simple type, a select or an enumeration.
pub const BAR: i32 = 8;
pub const RADIUS: i32 = 4;
/// An ordinary box.
pub const HEIGHT: i32 = 26;

pub fn height(captions: &[Caption]) -> i32 {
    captions.iter().map(Caption::height).sum()
}

/// The length of line that a link's labels need.
pub fn length(link: &Link) -> i32 {
    let arrow = if matches!(link.bundle, Some(Bundle::Interfaces(_))) { 14 } else { 0 };
    link.above.iter().chain(&link.below).map(|it| it.width + arrow + 22).max().unwrap_or(24)
}

/// The least width and height of a box.
pub fn size(node: &Node) -> (i32, i32) {
    let (width, more) =
        (node.caption.width.max(node.alias.as_ref().map_or(0, |it| it.width)), node.caption.height() - LINE);
    match node.shape {
        Shape::Entity | Shape::Defined => (width + 12, HEIGHT + more),
        Shape::Select | Shape::Enumeration | Shape::Simple => (width + 8 + BAR, HEIGHT - 4 + more),
        Shape::Elsewhere | Shape::PageReference(_) => (width + 16, HEIGHT - 4 + more),
        Shape::Constraint => (width * 5 / 4 + 12, HEIGHT + 4 + more * 5 / 3),
        Shape::Used | Shape::Referenced => {
            (width + 16, HEIGHT + 2 + more + node.alias.as_ref().map_or(0, |it| 2 * it.height() - 2))
        }
        Shape::Schema => (width + 16, 2 * (HEIGHT - 4 + more)),
        Shape::Omitted => (0, 0),
    }
}

/// Breaks its texts so that it is at most `room` wide. Gives how many words it has had to cut.
pub fn wrap(node: &mut Node, room: i32) -> i32 {
    let inside = if node.shape == Shape::Constraint { (room - 12) * 4 / 5 } else { room - 16 };
    node.caption.wrap(inside) + node.alias.as_mut().map_or(0, |it| it.wrap(inside))
}
