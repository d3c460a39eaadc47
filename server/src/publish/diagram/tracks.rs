//! The lines that leave the forest. Each runs right along its own row, and joins a vertical track that
//! lies beyond every box on its way.

use std::collections::BTreeMap;

use super::drawing::{Drawing, Line, Point};
use super::graph::{Circle, Graph, Stroke};

/// Links that may share a track: they end alike at one node. Thick ones would be mistaken for a tree, so
/// each has its own, which the last number tells apart.
pub type Net = (usize, Stroke, Circle, usize);

pub fn net(graph: &Graph, index: usize) -> Net {
    let link = &graph.links[index];
    (link.to, link.stroke, link.circle, if link.stroke == Stroke::Thick { index } else { 0 })
}

/// Where each net's rows start.
pub type Ends = BTreeMap<Net, Vec<Point>>;

const CLEARANCE: i32 = 22;
const SPACING: i32 = 12;

pub fn draw(drawing: &mut Drawing, ends: Ends) {
    let mut nets: Vec<(Stroke, Vec<Point>)> = ends.into_iter().map(|(net, ends)| (net.1, ends)).collect();
    nets.iter_mut().for_each(|(_, ends)| ends.sort_by_key(|&(_, y)| y));
    // Short tracks lie inside long ones, which saves crossings.
    nets.sort_by_key(|(_, ends)| ends[ends.len() - 1].1 - ends[0].1);
    let mut tracks: Vec<(i32, i32, i32)> = Vec::new();
    for (stroke, ends) in nets {
        let (first, last) = (ends[0], ends[ends.len() - 1]);
        let meets = |top: i32, bottom: i32| top <= last.1 + 4 && first.1 - 4 <= bottom;
        let boxes = drawing
            .rects()
            .filter(|it| meets(it.top, it.bottom))
            .map(|it| it.right)
            .chain(ends.iter().map(|it| it.0));
        let others = tracks.iter().filter(|&&(_, top, bottom)| meets(top, bottom)).map(|it| it.0 + SPACING);
        let x = boxes.map(|right| right + CLEARANCE).chain(others).max().unwrap_or_default();
        tracks.push((x, first.1, last.1));
        drawing.lines.push(Line { points: vec![first, (x, first.1), (x, last.1), last], stroke });
        let between = ends.iter().skip(1).take(ends.len().saturating_sub(2));
        drawing.lines.extend(between.map(|&end| Line { points: vec![end, (x, end.1)], stroke }));
    }
}
