//! A forest whose lines can be cut, each end getting a page reference (ISO 10303-11, D.4.1), and joined again.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{AREA, HEIGHT, MARGIN, Page, SPACE};
use crate::model::add;
use crate::publish::diagram::caption::Caption;
use crate::publish::diagram::drawing::{Drawing, Line};
use crate::publish::diagram::forest::{Forest, Role};
use crate::publish::diagram::graph::{Bundle, Circle, Graph, Link, Shape, Stroke};
use crate::publish::diagram::layout::Layout;
use crate::publish::diagram::measure;

/// A line that is longer than this across or down is not followed with ease.
const LONGEST: (i32, i32) = (AREA.0 * 4 / 5, AREA.1 / 2);
const MAX_CROSSINGS: usize = 2;

/// The lines that end at one page reference.
#[derive(Clone)]
pub struct Cut {
    pub links: Vec<usize>,
    /// The reference on their target's page.
    pub arrival: usize,
    /// The box that they lead to, and its link to `arrival`; `None` where a trunk goes on from there.
    target: Option<(usize, usize)>,
    name: String,
}

#[derive(Clone)]
pub struct Sheet {
    pub graph: Graph,
    pub forest: Forest,
    pub cuts: Vec<Cut>,
    /// The position in `cuts`, by the box that the lines lead to and their stroke there.
    cuts_by_target: BTreeMap<(usize, Stroke), usize>,
}

impl Cut {
    /// Whether the rest of a box's rows or of a trunk starts at its arrival.
    pub fn is_continuation(&self) -> bool {
        self.target.is_none()
    }
}

/// Until pages have numbers, references take the room of the longest that they can be.
fn stand_in(name: &str) -> Caption {
    Caption::plain(format!("999, 99, {name}"))
}

fn arrival_stand_in(sources: usize) -> Caption {
    Caption::plain(format!("999, 99 ({})", vec!["999"; sources].join(", ")))
}

impl Sheet {
    /// Every line that does not hang a box is cut.
    pub fn new(graph: Graph) -> Sheet {
        let forest = Forest::new(&graph);
        let mut sheet = Sheet { graph, forest, cuts: Vec::new(), cuts_by_target: BTreeMap::new() };
        for link in 0..sheet.graph.links.len() {
            if sheet.forest.roles[link] == Role::Track {
                sheet.cut(link);
            }
        }
        sheet
    }

    fn add_node(&mut self, shape: Shape, caption: Caption) -> usize {
        self.forest.outgoing.push(Vec::new());
        self.forest.incoming.push(Vec::new());
        self.graph.add(shape, caption)
    }

    /// To a box of its own.
    fn add_link(&mut self, link: Link) -> usize {
        let index = self.graph.links.len();
        self.forest.roles.push(if link.bundle.is_some() { Role::Below } else { Role::Beside });
        self.forest.outgoing[link.from].push(index);
        self.forest.incoming[link.to].push(index);
        self.graph.links.push(link);
        index
    }

    fn lead(&mut self, link: usize, to: usize, role: Role) {
        let earlier = std::mem::replace(&mut self.graph.links[link].to, to);
        self.forest.incoming[earlier].retain(|&it| it != link);
        self.forest.incoming[to].push(link);
        self.forest.roles[link] = role;
    }

    /// Without the marks before it.
    fn name(&self, node: usize) -> String {
        self.graph.nodes[node].caption.text.rsplit([' ', '*']).next().unwrap_or_default().to_owned()
    }

    /// An imported item's box is drawn again instead.
    pub fn cut(&mut self, link: usize) {
        let Link { to: target, stroke, bundle, .. } = self.graph.links[link];
        let role = if bundle.is_some() { Role::Below } else { Role::Beside };
        if self.is_foreign(target) {
            let copy = self.copy(target);
            return self.lead(link, copy, role);
        }
        let (name, stroke) =
            (self.name(target), if stroke == Stroke::Thick { stroke } else { Stroke::Solid });
        let departure = self.add_node(Shape::PageReference(0), stand_in(&name));
        self.lead(link, departure, role);
        let known = self.cuts_by_target.get(&(target, stroke)).copied();
        let at = known.unwrap_or_else(|| {
            let arrival = self.add_node(Shape::PageReference(0), arrival_stand_in(1));
            let entry = self.add_link(Link { circle: Circle::AtStart, ..Link::new(target, arrival, stroke) });
            // As the first row it stays with the box, when the last ones are carried over.
            self.forest.outgoing[target].rotate_right(1);
            self.cuts_by_target.insert((target, stroke), self.cuts.len());
            self.cuts.push(Cut { links: Vec::new(), arrival, target: Some((target, entry)), name });
            self.cuts.len() - 1
        });
        self.cuts[at].links.push(link);
        let sources: FxHashSet<usize> =
            self.cuts[at].links.iter().map(|&it| self.graph.links[it].from).collect();
        self.graph.nodes[self.cuts[at].arrival].caption = arrival_stand_in(sources.len());
    }

    pub fn is_foreign(&self, node: usize) -> bool {
        matches!(
            self.graph.nodes[node].shape,
            Shape::Used | Shape::Referenced | Shape::Schema | Shape::Simple | Shape::Omitted
        )
    }

    fn copy(&mut self, node: usize) -> usize {
        let copy = self.add_node(Shape::Simple, Caption::plain(""));
        self.graph.nodes[copy] = self.graph.nodes[node].clone();
        copy
    }

    /// Has the last links of one trunk, or the last rows, start from a new root, which it gives.
    pub fn carry_over(&mut self, links: &[usize]) -> usize {
        let Link { from: node, to: first, bundle, stroke, .. } = self.graph.links[links[0]];
        let root = if self.is_foreign(node) && !bundle.is_some_and(Bundle::is_constrained) {
            self.copy(node)
        } else {
            let is_reference = |node: usize| matches!(self.graph.nodes[node].shape, Shape::PageReference(_));
            let carried = self.cuts.iter().find(|it| it.arrival == node).map(|it| it.name.clone());
            let name = if bundle.is_some() && !is_reference(first) {
                self.name(first)
            } else {
                carried.unwrap_or_else(|| self.name(node))
            };
            let [departure, arrival] =
                [stand_in(&name), arrival_stand_in(1)].map(|it| self.add_node(Shape::PageReference(0), it));
            let stroke = if bundle.is_some() { stroke } else { Stroke::Solid };
            let link =
                self.add_link(Link { bundle, circle: Circle::None, ..Link::new(node, departure, stroke) });
            self.cuts.push(Cut { links: vec![link], arrival, target: None, name });
            arrival
        };
        self.forest.outgoing[node].retain(|it| !links.contains(it));
        self.forest.outgoing[root] = links.to_vec();
        for &link in links {
            self.graph.links[link].from = root;
        }
        root
    }

    /// The node, and all that stands beside it or hangs from it, from the top.
    pub fn members(&self, root: usize) -> Vec<usize> {
        let (mut members, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            members.push(node);
            let (rows, trunks) = self.forest.rows_and_trunks(&self.graph, node);
            let hung = rows
                .iter()
                .chain(trunks.iter().flatten())
                .rev()
                .filter(|&&it| self.forest.roles[it] != Role::Track);
            let mut children = Vec::new();
            add(&mut children, hung.map(|&it| self.graph.links[it].to));
            pending.extend(children);
        }
        members
    }

    pub fn draw(&self, page: &Page) -> Drawing {
        let (mut layout, mut top) = (Layout::new(&self.graph, &self.forest), MARGIN.1);
        for row in page {
            top = row
                .iter()
                .map(|tree| layout.place(tree.root, (MARGIN.0 + tree.left, top), 0))
                .max()
                .unwrap_or(top)
                + SPACE;
        }
        layout.finish()
    }

    /// Draws those cut lines through that begin and end on this page, as far as they stay short and cross little.
    pub fn rejoin(&mut self, page: &Page, page_of: &[usize]) {
        let here = page_of[page[0][0].root];
        for at in 0..self.cuts.len() {
            let Some((target, entry)) = self.cuts[at]
                .target
                .filter(|it| page_of[it.0] == here && self.graph.links[it.1].from == it.0)
            else {
                continue;
            };
            let local: Vec<usize> = self.cuts[at]
                .links
                .iter()
                .copied()
                .filter(|&it| page_of[self.graph.links[it].from] == here)
                .collect();
            for together in local
                .chunk_by(|&a, &b| self.graph.links[a].from == self.graph.links[b].from)
                .map(<[usize]>::to_vec)
                .collect::<Vec<_>>()
            {
                self.try_to_join(page, at, &together, (target, entry));
            }
        }
    }

    fn try_to_join(&mut self, page: &Page, at: usize, links: &[usize], (target, entry): (usize, usize)) {
        let ends: Vec<(usize, Role)> =
            links.iter().map(|&it| (self.graph.links[it].to, self.forest.roles[it])).collect();
        let (all, outgoing) = (self.cuts[at].links.clone(), self.forest.outgoing[target].clone());
        self.cuts[at].links.retain(|it| !links.contains(it));
        if self.cuts[at].links.is_empty() {
            self.forest.outgoing[target].retain(|&it| it != entry);
        }
        for &link in links {
            self.lead(link, target, Role::Track);
        }
        let drawing = self.draw(page);
        // A trunk, which has two points, may be as long as its page.
        let is_short = drawing.lines.iter().all(|Line { points, .. }| {
            points.windows(2).all(|it| {
                (it[0].0 - it[1].0).abs() <= LONGEST.0
                    && (points.len() == 2 || (it[0].1 - it[1].1).abs() <= LONGEST.1)
            })
        });
        let (width, height) = drawing.extent();
        if !is_short
            || width + MARGIN.0 > AREA.0
            || height > HEIGHT + MARGIN.1
            || drawing.crossings() > MAX_CROSSINGS
        {
            (self.cuts[at].links, self.forest.outgoing[target]) = (all, outgoing);
            for (&link, (departure, role)) in links.iter().zip(ends) {
                self.lead(link, departure, role);
            }
        }
    }

    /// Gives the references their texts. On each page they count from the top.
    pub fn number(&mut self, pages: &[Page], page_of: &[usize], first: usize) {
        let arrivals: BTreeMap<usize, usize> = self
            .cuts
            .iter()
            .enumerate()
            .filter(|it| !it.1.links.is_empty())
            .map(|(at, it)| (it.arrival, at))
            .collect();
        for (page, here) in pages.iter().zip(first..) {
            let own: Vec<usize> = page
                .iter()
                .flatten()
                .flat_map(|it| self.members(it.root))
                .filter_map(|it| arrivals.get(&it).copied())
                .collect();
            for (at, number) in own.into_iter().zip(1..) {
                let Cut { links, arrival, name, .. } = &self.cuts[at];
                let mut sources: Vec<usize> =
                    links.iter().map(|&it| first + page_of[self.graph.links[it].from]).collect();
                sources.sort_unstable();
                sources.dedup();
                let list = sources.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
                let departures = links
                    .iter()
                    .map(|&it| (self.graph.links[it].to, here, format!("{here}, {number}, {name}")));
                for (node, page, text) in departures
                    .chain([(*arrival, sources[0], format!("{here}, {number} ({list})"))])
                    .collect::<Vec<_>>()
                {
                    let reference = &mut self.graph.nodes[node];
                    let room = measure::size(reference).0;
                    (reference.shape, reference.caption) = (Shape::PageReference(page), Caption::plain(text));
                    measure::wrap(reference, room + 4);
                }
            }
        }
    }
}
