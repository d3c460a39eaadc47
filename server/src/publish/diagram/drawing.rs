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

/// A line of horizontal and vertical segments.
#[derive(Debug)]
pub struct Line {
    pub points: Vec<Point>,
    pub stroke: Stroke,
}

/// An arrow that points from a list of imported items down to its line.
#[derive(Debug)]
pub struct Arrow {
    pub tip: Point,
    pub length: i32,
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub title: String,
    pub boxes: Vec<(Rect, Node)>,
    pub labels: Vec<(Rect, Caption)>,
    pub lines: Vec<Line>,
    /// The centres of the circles.
    pub circles: Vec<Point>,
    pub arrows: Vec<Arrow>,
}

impl Rect {
    pub fn new((left, top): Point, (width, height): Point) -> Rect {
        Rect { left, top, right: left + width, bottom: top + height }
    }

    pub(super) fn width(self) -> i32 {
        self.right - self.left
    }

    pub(super) fn height(self) -> i32 {
        self.bottom - self.top
    }

    fn moved(self, (dx, dy): Point) -> Rect {
        Rect { left: self.left + dx, top: self.top + dy, right: self.right + dx, bottom: self.bottom + dy }
    }

    /// Tells whether two rectangles share some area. Those that only touch do not.
    pub fn overlaps(self, other: Rect) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

impl Line {
    /// Returns the smallest rectangle around each segment, which has either no width or no height.
    pub(super) fn segments(&self) -> impl Iterator<Item = Rect> {
        self.points.windows(2).map(|ends| {
            let (x1, y1) = ends[0];
            let (x2, y2) = ends[1];
            Rect { left: x1.min(x2), top: y1.min(y2), right: x1.max(x2), bottom: y1.max(y2) }
        })
    }
}

impl Drawing {
    /// Returns the places of all boxes and labels.
    pub fn rects(&self) -> impl Iterator<Item = Rect> {
        let boxes = self.boxes.iter().map(|(rect, _)| *rect);
        let labels = self.labels.iter().map(|(rect, _)| *rect);
        boxes.chain(labels)
    }

    /// Returns the right and bottom ends of all that is drawn.
    pub fn extent(&self) -> Point {
        let corners = self.rects().map(|it| (it.right, it.bottom));
        let points = self.lines.iter().flat_map(|it| it.points.iter().copied());

        let mut right = 0;
        let mut bottom = 0;
        for (x, y) in corners.chain(points) {
            right = right.max(x);
            bottom = bottom.max(y);
        }
        (right, bottom)
    }

    /// Counts the places where two lines cross. A T is a junction, and does not count.
    pub fn crossings(&self) -> usize {
        let segments = || self.lines.iter().flat_map(Line::segments);
        let vertical: Vec<Rect> = segments().filter(|it| it.width() == 0).collect();

        let mut count = 0;
        for horizontal in segments().filter(|it| it.height() == 0) {
            count += vertical.iter().filter(|it| it.overlaps(horizontal)).count();
        }
        count
    }

    pub(super) fn add_label(&mut self, top_left: Point, caption: Caption) {
        let rect = Rect::new(top_left, (caption.width, caption.height()));
        self.labels.push((rect, caption));
    }

    pub(super) fn add_line(&mut self, points: Vec<Point>, stroke: Stroke) {
        self.lines.push(Line { points, stroke });
    }

    /// Adds all of `part`, moved by `offset`.
    pub(super) fn insert(&mut self, part: Drawing, offset: Point) {
        let (dx, dy) = offset;
        let moved = |(x, y): Point| (x + dx, y + dy);

        for (rect, node) in part.boxes {
            self.boxes.push((rect.moved(offset), node));
        }
        for (rect, caption) in part.labels {
            self.labels.push((rect.moved(offset), caption));
        }
        for line in part.lines {
            self.add_line(line.points.into_iter().map(moved).collect(), line.stroke);
        }
        for centre in part.circles {
            self.circles.push(moved(centre));
        }
        for arrow in part.arrows {
            self.arrows.push(Arrow { tip: moved(arrow.tip), ..arrow });
        }
    }
}
