//! Lays a forest out like an indented outline, as the published figures are.
//!
//! ```text
//! +---------+  name
//! | vehicle |---------o[STRING]       Two rows, which leave the box to the right.
//! |         |  weight
//! |         |---------o[REAL]
//! +---------+
//!   |1                                A trunk, which leaves it downward.
//!   +--o[car]--seats--o[INTEGER]      Two branches. Each box on them is laid out in the same way.
//!   +--o[bicycle]
//! ```
//!
//! Every line has a row of its own, with nothing else to its right, so that nothing can overlap. The layout works
//! from the top down. Most functions take `low`, the lowest point that is used so far, and return the new one.

use super::caption::{Caption, LINE_HEIGHT};
use super::drawing::{Arrow, Drawing, Point, Rect};
use super::forest::{Forest, Role};
use super::graph::{Bundle, Circle, Graph, Link, Stroke};
use super::measure::{self, ARROW_WIDTH, BOX_HEIGHT, RADIUS, Size};
use super::tracks::{self, Net, NetEnds};

const MARGIN: i32 = 16;
/// The distance between a box and the next one below.
const GAP: i32 = 14;
/// The distance between two trees.
pub const TREE_GAP: i32 = 2 * GAP;
const COLUMN_GAP: i32 = 3 * GAP;
pub const TRUNK_SPACING: i32 = 20;
/// A diagram lower than this stays in one column.
const MIN_COLUMN_HEIGHT: i32 = 1000;

/// Lays a graph out as one picture, with its connected parts in columns.
pub fn arrange(graph: Graph, title: String) -> Drawing {
    let forest = Forest::new(&graph);
    let parts: Vec<Drawing> = forest.parts.iter().map(|roots| draw_part(&graph, &forest, roots)).collect();
    let column_height = column_height(&parts);

    let mut drawing = Drawing { title, ..Drawing::default() };
    let mut left = MARGIN;
    let mut top = MARGIN;
    let mut right = 0;
    for part in parts {
        let (width, height) = part.extent();
        if top + height > column_height + MARGIN {
            left = right + COLUMN_GAP;
            top = MARGIN;
        }

        drawing.insert(part, (left, top));
        top += height + TREE_GAP;
        right = right.max(left + width);
    }

    if drawing.boxes.is_empty() {
        drawing.add_label((left, top), Caption::plain("This schema declares no entities or types."));
    }
    drawing
}

fn draw_part(graph: &Graph, forest: &Forest, roots: &[usize]) -> Drawing {
    let mut layout = Layout::new(graph, forest);
    let mut top = 0;
    for &root in roots {
        top = layout.place_tree(root, (0, top)) + TREE_GAP;
    }
    layout.finish()
}

/// Returns a height that holds each part, and makes the picture about 2 wide to 3 high.
fn column_height(parts: &[Drawing]) -> i32 {
    let mut area = 0;
    let mut tallest = 0;
    for part in parts {
        let (width, height) = part.extent();
        area += i64::from(width) * i64::from(height + TREE_GAP);
        tallest = tallest.max(height);
    }

    let balanced = (area * 3 / 2).isqrt() as i32;
    balanced.max(tallest).max(MIN_COLUMN_HEIGHT)
}

/// Returns the least width of a box from which this many trunks leave.
pub fn width_for_trunks(count: usize) -> i32 {
    TRUNK_SPACING * (count as i32 + 1)
}

/// The links that leave a box downward by one line.
struct Trunk {
    links: Vec<usize>,
    x: i32,
    top: i32,
}

/// The height that a link's row needs above and below its line.
#[derive(Clone, Copy)]
struct RowHeight {
    above: i32,
    below: i32,
}

/// How far down the lines at the right side of a box have come.
struct RightSide {
    /// Where the last line meets the box.
    last_y: i32,
    low: i32,
}

/// A link that has been drawn.
#[derive(Clone, Copy)]
pub struct DrawnLink {
    pub link: usize,
    /// The lowest point that was used once the link and all that hangs from it were drawn.
    pub low: i32,
}

pub struct Layout<'a> {
    graph: &'a Graph,
    forest: &'a Forest,
    pub drawing: Drawing,
    net_ends: NetEnds,
    /// The pages use these to find where a tree can be cut.
    pub drawn_links: Vec<DrawnLink>,
}

impl<'a> Layout<'a> {
    pub fn new(graph: &'a Graph, forest: &'a Forest) -> Layout<'a> {
        Layout {
            graph,
            forest,
            drawing: Drawing::default(),
            net_ends: NetEnds::new(),
            drawn_links: Vec::new(),
        }
    }

    /// Places a box and all that hangs from it. Returns the lowest point.
    pub fn place_tree(&mut self, root: usize, top_left: Point) -> i32 {
        self.place_box(root, top_left, 0)
    }

    /// Draws the tracks, and returns the whole drawing.
    pub fn finish(mut self) -> Drawing {
        tracks::draw(&mut self.drawing, self.net_ends);
        self.drawing
    }

    fn link(&self, index: usize) -> &'a Link {
        &self.graph.links[index]
    }

    fn box_size(&self, node: usize) -> Size {
        measure::box_size(&self.graph.nodes[node])
    }

    fn row_height(&self, index: usize) -> RowHeight {
        let link = self.link(index);
        let role = self.forest.roles[index];

        let half_of_end = if role == Role::Track { 8 } else { self.box_size(link.to).height / 2 };
        let mut above = half_of_end.max(measure::total_height(&link.above) + 3);
        let mut below = half_of_end.max(measure::total_height(&link.below) + 3);

        // After a defined type, the row goes on to its underlying type.
        if role == Role::Beside
            && let Some(&next) = self.forest.outgoing[link.to].first()
        {
            let rest = self.row_height(next);
            above = above.max(rest.above);
            below = below.max(rest.below);
        }
        RowHeight { above, below }
    }

    /// Places a box that reaches down to `min_bottom` at least, and all that hangs from it.
    fn place_box(&mut self, node: usize, (left, top): Point, min_bottom: i32) -> i32 {
        let exits = self.forest.exits(self.graph, node);
        let Size { width, height } = self.box_size(node);
        let width = width.max(width_for_trunks(exits.trunks.len()));
        let mut rect = Rect::new((left, top), (width, height));

        let mut side = self.draw_rows(&exits.rows, rect);
        self.add_track_ends(node, rect, &mut side);

        // The box grows until it meets all lines at its right side.
        rect.bottom = rect.bottom.max(min_bottom).max(side.last_y + height.min(BOX_HEIGHT) / 2);
        self.drawing.boxes.push((rect, self.graph.nodes[node].clone()));

        self.draw_trunks(exits.trunks, rect, side.low.max(rect.bottom))
    }

    /// Draws the links that leave the box `rect` to the right.
    fn draw_rows(&mut self, rows: &[usize], rect: Rect) -> RightSide {
        let length = measure::longest_line(self.graph, rows);
        let mut side = RightSide { last_y: rect.top, low: rect.top };

        for (position, &link) in rows.iter().enumerate() {
            let RowHeight { above, below } = self.row_height(link);
            let y = if position == 0 {
                // The first row's label may use some of the gap above the box.
                rect.top + (rect.height() / 2).max(above - GAP / 2)
            } else {
                side.low + above + 4
            };

            self.draw_row(link, (rect.right, y), length);
            side = RightSide { last_y: y, low: y + below };
            self.drawn_links.push(DrawnLink { link, low: side.low });
        }
        side
    }

    /// Gives each track that leads to a box a place to end, below its rows.
    fn add_track_ends(&mut self, node: usize, rect: Rect, side: &mut RightSide) {
        for net in self.nets_into(node) {
            let is_first_line = side.low == rect.top;
            let y = if is_first_line { rect.top + rect.height() / 2 } else { side.low + 12 };

            let mut x = rect.right;
            if net.circle == Circle::AtEnd {
                self.drawing.circles.push((x + RADIUS, y));
                x += 2 * RADIUS;
            }

            self.net_ends.entry(net).or_default().push((x, y));
            *side = RightSide { last_y: y, low: y + 6 };
        }
    }

    fn nets_into(&self, node: usize) -> Vec<Net> {
        let links = self.forest.incoming[node].iter().filter(|&&it| self.forest.roles[it] == Role::Track);
        let mut nets: Vec<Net> = links.map(|&it| Net::of(self.graph, it)).collect();
        nets.sort_unstable();
        nets.dedup();
        nets
    }

    /// Draws a link that leaves a box to the right, and the boxes that stand on its row.
    fn draw_row(&mut self, index: usize, (x, y): Point, length: i32) {
        self.draw_link(index, (x, y), length);
        if self.forest.roles[index] != Role::Beside {
            return;
        }

        let node = self.link(index).to;
        let Size { width, height } = self.box_size(node);
        let rect = Rect::new((x + length, y - height / 2), (width, height));
        // An omitted simple type has no box.
        if width > 0 {
            self.drawing.boxes.push((rect, self.graph.nodes[node].clone()));
        }

        if let Some(&next) = self.forest.outgoing[node].first() {
            self.draw_row(next, (rect.right, y), measure::line_length(self.link(next)));
        }
    }

    /// Draws a link's labels and its horizontal line. The line of a link that goes by a track is drawn later.
    fn draw_link(&mut self, index: usize, (x, y): Point, length: i32) {
        let link = self.link(index);
        self.draw_labels(link, (x, y));
        if self.forest.roles[index] == Role::Track {
            self.net_ends.entry(Net::of(self.graph, index)).or_default().push((x, y));
            return;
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
        self.drawing.add_line(vec![(start, y), (end, y)], link.stroke);
    }

    fn draw_labels(&mut self, link: &Link, (x, y): Point) {
        let height_above = measure::total_height(&link.above);
        let mut left = x + if link.circle == Circle::AtStart { 12 } else { 8 };
        if link.is_interface() && !link.above.is_empty() {
            self.drawing.arrows.push(Arrow { tip: (x + ARROW_WIDTH, y), length: height_above });
            left += ARROW_WIDTH;
        }

        self.stack_labels(&link.above, (left, y - 2 - height_above));
        self.stack_labels(&link.below, (left, y + 2));
    }

    fn stack_labels(&mut self, labels: &[Caption], (left, mut top): Point) {
        for label in labels {
            self.drawing.add_label((left, top), label.clone());
            top += label.height();
        }
    }

    /// Draws the trunks that leave the box `rect` downward. Their branches begin below `low`.
    fn draw_trunks(&mut self, trunk_links: Vec<Vec<usize>>, rect: Rect, mut low: i32) -> i32 {
        // The first trunk lies furthest right, so that no branch crosses a trunk.
        let mut x = rect.left + trunk_links.len() as i32 * TRUNK_SPACING - 4;
        let mut trunks = Vec::new();
        for links in trunk_links {
            trunks.push(Trunk { links, x, top: rect.bottom });
            x -= TRUNK_SPACING;
        }

        let links = &self.graph.links;
        for group in trunks.chunk_by(|a, b| belong_together(&links[a.links[0]], &links[b.links[0]])) {
            low = match (self.link(group[0].links[0]).bundle, group) {
                (None, _) => self.draw_attribute_trunks(group, low),
                (Some(_), [only]) => self.draw_bundle(&only.links, (only.x, only.top), low),
                (Some(_), _) => self.draw_and_operands(group, low),
            };
        }
        low
    }

    /// Draws the operands of an AND. The last trunk is the stem, and the others branch from it at the `&`.
    fn draw_and_operands(&mut self, operands: &[Trunk], low: i32) -> i32 {
        let stem = &operands[operands.len() - 1];
        let fork = low + LINE_HEIGHT + 5;
        self.draw_mark("&", stem.x, low);
        self.drawing.add_line(vec![(stem.x, fork), (operands[0].x, fork)], Stroke::Thick);

        let mut low = fork;
        for operand in operands {
            let top = if operand.x == stem.x { stem.top } else { fork };
            low = self.draw_bundle(&operand.links, (operand.x, top), low);
        }
        low
    }

    fn draw_mark(&mut self, mark: &str, trunk_x: i32, low: i32) {
        self.drawing.add_label((trunk_x + 6, low + 2), Caption::plain(mark));
    }

    /// Draws one trunk with a branch for each link.
    fn draw_bundle(&mut self, links: &[usize], (x, top): Point, mut low: i32) -> i32 {
        let first = self.link(links[0]);
        if let Some(mark) = first.bundle.and_then(Bundle::mark) {
            self.draw_mark(mark, x, low);
            low += LINE_HEIGHT - GAP / 2;
        }

        let length = measure::longest_line(self.graph, links);
        let mut y = top;
        for &link in links {
            let RowHeight { above, below } = self.row_height(link);
            y = low + GAP + above;
            self.draw_link(link, (x, y), length);
            low = y + below;

            if self.forest.roles[link] == Role::Below {
                let child = self.link(link).to;
                let child_top = y - self.box_size(child).height / 2;
                low = low.max(self.place_tree(child, (x + length, child_top)));

                // Boxes with nothing beside them can stand closer.
                let is_last = links.last() == Some(&link);
                if self.forest.is_leaf(child) && !is_last {
                    low -= GAP / 2 - 1;
                }
            }
            self.drawn_links.push(DrawnLink { link, low });
        }

        self.drawing.add_line(vec![(x, top), (x, y)], first.stroke);
        low
    }

    /// Draws the attributes of one entity that have the same type, each by its own trunk down to that type's box.
    fn draw_attribute_trunks(&mut self, trunks: &[Trunk], mut low: i32) -> i32 {
        let target = self.link(trunks[0].links[0]).to;
        let line_ends = trunks.iter().map(|it| it.x + measure::line_length(self.link(it.links[0])));
        let target_left = line_ends.max().unwrap_or(0);

        low += GAP;
        let mut line_ys = Vec::new();
        for trunk in trunks {
            let link = trunk.links[0];
            let RowHeight { above, below } = self.row_height(link);
            let y = low + above;
            self.drawing.add_line(vec![(trunk.x, trunk.top), (trunk.x, y)], self.link(link).stroke);
            self.draw_link(link, (trunk.x, y), target_left - trunk.x);
            line_ys.push(y);
            low = y + below;
        }

        // The box reaches from the first line to the last.
        let half_height = self.box_size(target).height / 2;
        let top = line_ys[0] - half_height;
        let bottom = line_ys[line_ys.len() - 1] + half_height;
        low = low.max(self.place_box(target, (target_left, top), bottom));

        for trunk in trunks {
            self.drawn_links.push(DrawnLink { link: trunk.links[0], low });
        }
        low
    }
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
