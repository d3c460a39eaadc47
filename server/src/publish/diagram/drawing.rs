//! Boxes, labels and lines with their places, in pixels from the top left.

use super::caption::Caption;
use super::graph::{Node, Stroke};

pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

/// Horizontal and vertical stretches.
#[derive(Debug)]
pub struct Line {
    pub points: Vec<Point>,
    pub stroke: Stroke,
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub title: String,
    pub boxes: Vec<(Rect, Node)>,
    pub labels: Vec<(Rect, Caption)>,
    pub lines: Vec<Line>,
    /// By their centres.
    pub circles: Vec<Point>,
    /// From a list of items down to its line: the tip and the length.
    pub arrows: Vec<(Point, i32)>,
}

impl Rect {
    pub fn new((left, top): Point, (width, height): Point) -> Rect {
        Rect { left, top, right: left + width, bottom: top + height }
    }

    /// Touching is no overlap.
    pub fn overlaps(self, other: Rect) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

impl Drawing {
    pub fn rects(&self) -> impl Iterator<Item = Rect> {
        self.boxes.iter().map(|it| it.0).chain(self.labels.iter().map(|it| it.0))
    }

    /// The right and bottom ends of all that is drawn.
    pub fn extent(&self) -> Point {
        let corners = self
            .rects()
            .map(|it| (it.right, it.bottom))
            .chain(self.lines.iter().flat_map(|it| it.points.iter().copied()));
        corners.fold((0, 0), |(width, height), (x, y)| (width.max(x), height.max(y)))
    }

    /// How often two lines cross. A T is a junction, and does not count.
    pub fn crossings(&self) -> usize {
        let stretches = || {
            self.lines
                .iter()
                .flat_map(|it| it.points.windows(2))
                .map(|it| (it[0].min(it[1]), it[0].max(it[1])))
        };
        let crosses = |(left, right): (Point, Point), (top, bottom): (Point, Point)| {
            left.0 < top.0 && top.0 < right.0 && top.1 < left.1 && left.1 < bottom.1
        };
        let upright: Vec<_> = stretches().filter(|(a, b)| a.0 == b.0).collect();
        stretches()
            .filter(|(a, b)| a.1 == b.1)
            .map(|level| upright.iter().filter(|&&it| crosses(level, it)).count())
            .sum()
    }

    pub(super) fn label(&mut self, at: Point, caption: Caption) {
        self.labels.push((Rect::new(at, (caption.width, caption.height())), caption));
    }

    pub(super) fn insert(&mut self, part: Drawing, (dx, dy): Point) {
        let point = |(x, y): Point| (x + dx, y + dy);
        let rect = |it: Rect| Rect::new(point((it.left, it.top)), (it.right - it.left, it.bottom - it.top));
        self.boxes.extend(part.boxes.into_iter().map(|(place, node)| (rect(place), node)));
        self.labels.extend(part.labels.into_iter().map(|(place, caption)| (rect(place), caption)));
        self.lines.extend(
            part.lines
                .into_iter()
                .map(|it| Line { points: it.points.into_iter().map(point).collect(), ..it }),
        );
        self.circles.extend(part.circles.into_iter().map(point));
        self.arrows.extend(part.arrows.into_iter().map(|(tip, length)| (point(tip), length)));
    }
}
