//! Sizes of text and boxes, in pixels. The SVG holds each text to its measured width, whatever the font.

use super::graph::{Caption, Node, Shape};

pub const FONT: i32 = 12;
pub const LINE: i32 = 15;
/// The strip that marks a simple type, a select or an enumeration.
pub const BAR: i32 = 8;
pub const RADIUS: i32 = 4;
/// An ordinary box.
pub const HEIGHT: i32 = 26;

/// Close to Helvetica's and Arial's.
pub fn text(text: &str) -> i32 {
    let thousandths = |character| match character {
        'i' | 'j' | 'l' => 222,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | '[' | ']' | '\\' | '/' => 278,
        'r' | '(' | ')' | '-' | '*' => 345,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' | 'J' => 500,
        'F' | 'L' | 'T' | 'Z' | '>' => 600,
        'm' | 'M' | 'W' => 850,
        'w' | 'C' | 'D' | 'G' | 'H' | 'N' | 'O' | 'Q' | 'R' | 'U' => 740,
        'A'..='Z' => 667,
        _ => 556_i64,
    };
    // No label is this long, and sums of such widths still fit.
    ((text.chars().map(thousandths).sum::<i64>() * i64::from(FONT) + 999) / 1000).min(1 << 20) as i32
}

pub fn width(captions: &[Caption]) -> i32 {
    captions.iter().map(|it| text(&it.text)).max().unwrap_or(0)
}

pub fn height(captions: &[Caption]) -> i32 {
    LINE * captions.len() as i32
}

/// The least width and height of a box.
pub fn size(node: &Node) -> (i32, i32) {
    let width = text(&node.caption.text).max(node.alias.as_deref().map_or(0, text));
    match node.shape {
        Shape::Entity | Shape::Defined => (width + 20, HEIGHT),
        Shape::Select | Shape::Enumeration | Shape::Simple => (width + 16 + BAR, HEIGHT - 4),
        Shape::Elsewhere => (width + 24, HEIGHT - 4),
        Shape::Constraint => (width * 5 / 4 + 20, HEIGHT + 4),
        Shape::Used | Shape::Referenced => {
            (width + 24, HEIGHT + 4 + if node.alias.is_some() { 2 * LINE - 4 } else { 0 })
        }
        Shape::Schema => (width + 24, 2 * HEIGHT - 8),
    }
}
