//! Lays a forest out like an indented outline, as the published figures are: attributes in rows to the
//! right of their entity, subtypes and members below it. Every line has a row of its own, with nothing
//! else to its right, so that nothing can overlap.

use super::caption::{Caption, LINE};
use super::drawing::{Drawing, Line, Point, Rect};
use super::forest::{Forest, Role};
use super::graph::{Bundle, Circle, Graph, Link, Stroke};
use super::measure::{self, HEIGHT, RADIUS};
use super::tracks::{self, Ends, Net};

const MARGIN: i32 = 16;
/// Between a box and the next one below.
pub const GAP: i32 = 14;
pub const TRUNK_SPACING: i32 = 20;
/// A diagram lower than this stays in one column.
const PAGE: i32 = 1000;

pub fn arrange(graph: Graph, title: String) -> Drawing {
    let forest = Forest::new(&graph);
    let parts: Vec<Drawing> = forest.parts.iter().map(|roots| Layout::part(&graph, &forest, roots)).collect();
    let area: i64 = parts
        .iter()
        .map(Drawing::extent)
        .map(|(width, height)| i64::from(width) * i64::from(height + 2 * GAP))
        .sum();
    let limit = parts.iter().map(|it| it.extent().1).fold(PAGE.max((area * 3 / 2).isqrt() as i32), i32::max);
    let (mut drawing, mut at, mut right) = (Drawing { title, ..Drawing::default() }, (MARGIN, MARGIN), 0);
    for part in parts {
        let (width, height) = part.extent();
        if at.1 + height > limit + MARGIN {
            at = (right + 3 * GAP, MARGIN);
        }
        drawing.insert(part, at);
        (at.1, right) = (at.1 + height + 2 * GAP, right.max(at.0 + width));
    }
    if drawing.boxes.is_empty() {
        drawing.label(at, Caption::plain("This schema declares no entities or types."));
    }
    drawing
}

/// The links that leave a box downward by one line.
struct Trunk {
    links: Vec<usize>,
    start: Point,
}

/// Tells whether the trunks of two links are drawn together: as attributes of one type, or as operands of one AND.
fn belong_together(a: &Link, b: &Link) -> bool {
    match (a.bundle, b.bundle) {
        (None, None) => a.to == b.to,
        (Some(Bundle::AndOperand { and: first, .. }), Some(Bundle::AndOperand { and: second, .. })) => {
            first == second
        }
        _ => false,
    }
}

pub struct Layout<'a> {
    graph: &'a Graph,
    forest: &'a Forest,
    pub drawing: Drawing,
    ends: Ends,
    /// Each link that is drawn, and the lowest point of all that comes before its end and hangs from it.
    pub lows: Vec<(usize, i32)>,
}

impl<'a> Layout<'a> {
    pub fn new(graph: &'a Graph, forest: &'a Forest) -> Layout<'a> {
        Layout { graph, forest, drawing: Drawing::default(), ends: Ends::new(), lows: Vec::new() }
    }

    fn part(graph: &'a Graph, forest: &'a Forest, roots: &[usize]) -> Drawing {
        let mut layout = Layout::new(graph, forest);
        roots.iter().fold(0, |top, &root| layout.place(root, (0, top), 0) + 2 * GAP);
        layout.finish()
    }

    /// With its tracks.
    pub fn finish(mut self) -> Drawing {
        tracks::draw(&mut self.drawing, self.ends);
        self.drawing
    }

    fn link(&self, index: usize) -> &'a Link {
        &self.graph.links[index]
    }

    /// The room that a link's row needs above and below its line.
    fn room(&self, index: usize) -> (i32, i32) {
        let link = self.link(index);
        let own = (measure::height(&link.above) + 3, measure::height(&link.below) + 3);
        let half = if self.forest.roles[index] == Role::Track {
            8
        } else {
            measure::size(&self.graph.nodes[link.to]).1 / 2
        };
        let next = self.forest.outgoing[link.to].first().filter(|_| self.forest.roles[index] == Role::Beside);
        let further = next.map_or((0, 0), |&next| self.room(next));
        (own.0.max(half).max(further.0), own.1.max(half).max(further.1))
    }

    /// Places a box, which reaches down to `bottom` at least, and all that hangs from it. Gives the lowest point.
    pub fn place(&mut self, node: usize, (left, top): Point, bottom: i32) -> i32 {
        let (rows, trunks) = self.forest.rows_and_trunks(self.graph, node);
        let (width, height) = measure::size(&self.graph.nodes[node]);
        let right = left + width.max(TRUNK_SPACING * (trunks.len() as i32 + 1));
        let length = rows.iter().map(|&it| measure::length(self.link(it))).max().unwrap_or(0);
        let (mut low, mut last) = (top, top);
        for (at, &link) in rows.iter().enumerate() {
            let (above, below) = self.room(link);
            // The first row's label may use some of the gap above the box.
            last = if at == 0 { top + (height / 2).max(above - GAP / 2) } else { low + above + 4 };
            self.row(link, (right, last), length);
            low = last + below;
            self.lows.push((link, low));
        }
        for net in self.nets_into(node) {
            last = if low == top { top + height / 2 } else { low + 12 };
            let mut end = right;
            if net.2 == Circle::AtEnd {
                self.drawing.circles.push((right + RADIUS, last));
                end += 2 * RADIUS;
            }
            self.ends.entry(net).or_default().push((end, last));
            low = last + 6;
        }
        let bottom = bottom.max(top + height).max(last + height.min(HEIGHT) / 2);
        self.drawing.boxes.push((Rect { left, top, right, bottom }, self.graph.nodes[node].clone()));
        self.hang(trunks, (left, bottom), low.max(bottom))
    }

    /// Draws the trunks of the box with this lower left corner. Their branches begin below `low`.
    fn hang(&mut self, trunks: Vec<Vec<usize>>, (left, bottom): Point, mut low: i32) -> i32 {
        // The first trunk lies furthest right, so that no branch crosses a trunk.
        let mut x = left + trunks.len() as i32 * TRUNK_SPACING - 4;
        let mut placed = Vec::new();
        for links in trunks {
            placed.push(Trunk { links, start: (x, bottom) });
            x -= TRUNK_SPACING;
        }

        let graph = self.graph;
        for group in
            placed.chunk_by(|a, b| belong_together(&graph.links[a.links[0]], &graph.links[b.links[0]]))
        {
            low = match (self.link(group[0].links[0]).bundle, group) {
                (None, _) => self.drops(group, low),
                (Some(_), [only]) => self.tree(&only.links, only.start, low),
                (Some(_), _) => self.and_of_trees(group, low),
            };
        }
        low
    }

    /// Draws the operands of an AND. The last trunk is the stem, and the others branch from it at the `&`.
    fn and_of_trees(&mut self, operands: &[Trunk], low: i32) -> i32 {
        let stem = operands[operands.len() - 1].start;
        let fork = low + LINE + 5;
        self.drawing.label((stem.0 + 6, low + 2), Caption::plain("&"));
        let bar = vec![(stem.0, fork), (operands[0].start.0, fork)];
        self.drawing.lines.push(Line { points: bar, stroke: Stroke::Thick });

        let mut low = fork;
        for operand in operands {
            let start = if operand.start == stem { stem } else { (operand.start.0, fork) };
            low = self.tree(&operand.links, start, low);
        }
        low
    }

    fn nets_into(&self, node: usize) -> Vec<Net> {
        let links = self.forest.incoming[node].iter().filter(|&&it| self.forest.roles[it] == Role::Track);
        let mut nets: Vec<Net> = links.map(|&it| tracks::net(self.graph, it)).collect();
        nets.sort_unstable();
        nets.dedup();
        nets
    }

    /// A link's labels and its line from `start`; for one that goes by a track, only the start.
    fn branch(&mut self, index: usize, (x, y): Point, length: i32) {
        let link = self.link(index);
        let mut left = x + if link.circle == Circle::AtStart { 12 } else { 8 };
        if matches!(link.bundle, Some(Bundle::Interfaces(_))) && !link.above.is_empty() {
            self.drawing.arrows.push(((x + 14, y), measure::height(&link.above)));
            left += 14;
        }
        for (mut top, captions) in [(y - 2 - measure::height(&link.above), &link.above), (y + 2, &link.below)]
        {
            for caption in captions {
                self.drawing.label((left, top), caption.clone());
                top += caption.height();
            }
        }
        if self.forest.roles[index] == Role::Track {
            return self.ends.entry(tracks::net(self.graph, index)).or_default().push((x, y));
        }

        // The line stops at the edge of its circle (SD 6.8).
        let mut start = x;
        let mut end = x + length;
        match link.circle {
            Circle::AtEnd => {
                self.drawing.circles.push((end - RADIUS, y));
                end -= 2 * RADIUS;
            }
            Circle::AtStart => {
                self.drawing.circles.push((start + RADIUS, y));
                start += 2 * RADIUS;
            }
            Circle::None => {}
        }
        self.drawing.lines.push(Line { points: vec![(start, y), (end, y)], stroke: link.stroke });
    }

    fn row(&mut self, index: usize, (x, y): Point, length: i32) {
        self.branch(index, (x, y), length);
        if self.forest.roles[index] == Role::Beside {
            let node = self.link(index).to;
            let (width, height) = measure::size(&self.graph.nodes[node]);
            let place = Rect::new((x + length, y - height / 2), (width, height));
            self.drawing.boxes.extend((width > 0).then(|| (place, self.graph.nodes[node].clone())));
            if let Some(&next) = self.forest.outgoing[node].first() {
                self.row(next, (x + length + width, y), measure::length(self.link(next)));
            }
        }
    }

    /// One trunk with a branch for each link.
    fn tree(&mut self, links: &[usize], start: Point, mut low: i32) -> i32 {
        let (first, mut y) = (self.link(links[0]), start.1);
        if let Some(mark) = first.bundle.and_then(Bundle::mark) {
            self.drawing.label((start.0 + 6, low + 2), Caption::plain(mark));
            low += LINE - GAP / 2;
        }
        let length = links.iter().map(|&it| measure::length(self.link(it))).max().unwrap_or(0);
        for &index in links {
            let (link, (above, below)) = (self.link(index), self.room(index));
            y = low + GAP + above;
            self.branch(index, (start.0, y), length);
            low = y + below;
            if self.forest.roles[index] == Role::Below {
                let top = y - measure::size(&self.graph.nodes[link.to]).1 / 2;
                low = low.max(self.place(link.to, (start.0 + length, top), 0));
                // Boxes with nothing beside them can stand closer.
                low -= if self.forest.outgoing[link.to].is_empty() && index != links[links.len() - 1] {
                    GAP / 2 - 1
                } else {
                    0
                };
            }
            self.lows.push((index, low));
        }
        self.trunk(start, y, first.stroke);
        low
    }

    /// Attributes of one entity with the same type, each by its own line down to that type's box.
    fn drops(&mut self, trunks: &[Trunk], mut low: i32) -> i32 {
        let node = self.link(trunks[0].links[0]).to;
        let left =
            trunks.iter().map(|it| it.start.0 + measure::length(self.link(it.links[0]))).max().unwrap_or(0);
        let (half, mut rows) = (measure::size(&self.graph.nodes[node]).1 / 2, Vec::new());
        low += GAP;
        for Trunk { links, start } in trunks {
            let (above, below) = self.room(links[0]);
            let y = low + above;
            self.trunk(*start, y, self.link(links[0]).stroke);
            self.branch(links[0], (start.0, y), left - start.0);
            rows.push(y);
            low = y + below;
        }
        low = low.max(self.place(node, (left, rows[0] - half), rows[rows.len() - 1] + half));
        self.lows.extend(trunks.iter().map(|it| (it.links[0], low)));
        low
    }

    fn trunk(&mut self, start: Point, bottom: i32, stroke: Stroke) {
        self.drawing.lines.push(Line { points: vec![start, (start.0, bottom)], stroke });
    }
}
