//! The lines that do not hang a box. Each runs right along its own row, and joins a vertical track that
//! lies beyond every box on its way.
//!
//! ```text
//! [order]--buyer----------+
//!                         |
//! [person]o---------------+     The three ends belong to one net, so they share a track.
//!                         |
//! [invoice]--payer--------+
//! ```

use std::collections::BTreeMap;

use super::drawing::{Drawing, Point};
use super::graph::{Circle, Graph, Stroke};

/// The distance between a track and the boxes to its left.
const CLEARANCE: i32 = 22;
/// The distance between two tracks.
const SPACING: i32 = 12;
/// A track also keeps clear of what lies this far above or below it.
const VERTICAL_CLEARANCE: i32 = 4;

/// Links of one net share a track. They end at one node, and look alike.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Net {
    target: usize,
    stroke: Stroke,
    pub circle: Circle,
    /// Thick lines that share a track would be mistaken for a tree of subtypes, so each has a net of its own.
    thick_link: Option<usize>,
}

impl Net {
    pub fn of(graph: &Graph, index: usize) -> Net {
        let link = &graph.links[index];
        let thick_link = if link.stroke == Stroke::Thick { Some(index) } else { None };
        Net { target: link.to, stroke: link.stroke, circle: link.circle, thick_link }
    }
}

/// For each net, the points from which lines run to its track.
pub type NetEnds = BTreeMap<Net, Vec<Point>>;

struct Track {
    stroke: Stroke,
    /// The points that it connects, from the top down.
    ends: Vec<Point>,
    top: i32,
    bottom: i32,
    x: i32,
}

impl Track {
    fn new(stroke: Stroke, mut ends: Vec<Point>) -> Track {
        ends.sort_by_key(|&(_, y)| y);
        let (_, top) = ends[0];
        let (_, bottom) = ends[ends.len() - 1];
        Track { stroke, ends, top, bottom, x: 0 }
    }

    /// Tells whether it passes something that reaches from `top` to `bottom`.
    fn passes(&self, top: i32, bottom: i32) -> bool {
        top <= self.bottom + VERTICAL_CLEARANCE && self.top - VERTICAL_CLEARANCE <= bottom
    }

    /// Returns the leftmost place that is clear of all that it passes.
    fn free_x(&self, drawing: &Drawing, placed: &[Track]) -> i32 {
        let boxes =
            drawing.rects().filter(|it| self.passes(it.top, it.bottom)).map(|it| it.right + CLEARANCE);
        let ends = self.ends.iter().map(|(x, _)| x + CLEARANCE);
        let tracks = placed.iter().filter(|it| self.passes(it.top, it.bottom)).map(|it| it.x + SPACING);
        boxes.chain(ends).chain(tracks).max().unwrap_or_default()
    }

    fn draw(&self, drawing: &mut Drawing) {
        let first = self.ends[0];
        let last = self.ends[self.ends.len() - 1];
        drawing.add_line(vec![first, (self.x, self.top), (self.x, self.bottom), last], self.stroke);

        if let [_, between @ .., _] = &self.ends[..] {
            for &(x, y) in between {
                drawing.add_line(vec![(x, y), (self.x, y)], self.stroke);
            }
        }
    }
}

pub fn draw(drawing: &mut Drawing, nets: NetEnds) {
    let mut tracks: Vec<Track> = nets.into_iter().map(|(net, ends)| Track::new(net.stroke, ends)).collect();
    // Short tracks lie inside long ones, which saves crossings.
    tracks.sort_by_key(|it| it.bottom - it.top);

    let mut placed = Vec::new();
    for mut track in tracks {
        track.x = track.free_x(drawing, &placed);
        track.draw(drawing);
        placed.push(track);
    }
}
