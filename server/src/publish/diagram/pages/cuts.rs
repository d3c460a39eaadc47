//! A graph whose lines can be cut, so that each end gets a page reference (ISO 10303-11, D.4.1).
//!
//! The reference where a line leaves is its departure, and the one where it comes in is its arrival.
//!
//! ```text
//! [car]--owner--o[person]     becomes     [car]--owner--o(departure)     [person]o--(arrival)
//! ```
//!
//! The end of a long trunk, or the last rows of a box, can also be carried over. They then start at an arrival.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::numbering::{arrival_placeholder, departure_placeholder};
use super::{MARGIN, Page, Row, TOP_MARGIN};
use crate::model::add;
use crate::publish::diagram::caption::Caption;
use crate::publish::diagram::drawing::Drawing;
use crate::publish::diagram::forest::{Exits, Forest, Role};
use crate::publish::diagram::graph::{Bundle, Circle, Graph, Link, Node, Shape, Stroke};
use crate::publish::diagram::layout::{Layout, TREE_GAP};

/// The lines that end at one arrival.
#[derive(Clone)]
pub struct Cut {
    /// Each of these links leads to a departure of its own.
    pub links: Vec<usize>,
    pub arrival: usize,
    /// `None` if the lines lead to no box, but to links that are carried over.
    pub target: Option<CutTarget>,
    /// The name that the departures show.
    pub name: String,
}

/// The box that the lines of a cut lead to.
#[derive(Clone, Copy)]
pub struct CutTarget {
    pub node: usize,
    /// The link between that box and the arrival.
    pub arrival_link: usize,
}

impl Cut {
    /// Tells whether the rest of a box's rows or of a trunk starts at its arrival.
    pub fn is_continuation(&self) -> bool {
        self.target.is_none()
    }
}

#[derive(Clone)]
pub struct PagedGraph {
    pub graph: Graph,
    pub forest: Forest,
    pub cuts: Vec<Cut>,
    /// The position in `cuts`, by the box that the lines lead to and their stroke there.
    cuts_by_target: BTreeMap<(usize, Stroke), usize>,
}

impl PagedGraph {
    /// Cuts every line that does not hang a box.
    pub fn new(graph: Graph) -> PagedGraph {
        let forest = Forest::new(&graph);
        let mut paged = PagedGraph { graph, forest, cuts: Vec::new(), cuts_by_target: BTreeMap::new() };
        for link in 0..paged.graph.links.len() {
            if paged.forest.roles[link] == Role::Track {
                paged.cut_link(link);
            }
        }
        paged
    }

    pub fn link(&self, index: usize) -> &Link {
        &self.graph.links[index]
    }

    pub fn exits(&self, node: usize) -> Exits {
        self.forest.exits(&self.graph, node)
    }

    /// Tells whether a box is none of the schema's own declarations, so that it may be drawn more than once.
    pub fn is_repeatable(&self, node: usize) -> bool {
        matches!(
            self.graph.nodes[node].shape,
            Shape::Used | Shape::Referenced | Shape::Schema | Shape::Simple | Shape::Omitted
        )
    }

    /// Has a link end at a page reference, or at a copy of its target if that may be repeated.
    pub fn cut_link(&mut self, link: usize) {
        let Link { to: target, stroke, .. } = self.graph.links[link];
        let role = role_to_leaf(self.link(link));
        if self.is_repeatable(target) {
            let copy = self.copy_node(target);
            self.redirect(link, copy, role);
            return;
        }

        let departure = self.add_reference(departure_placeholder(&self.bare_name(target)));
        self.redirect(link, departure, role);

        // Optional and required attributes share an arrival.
        let stroke = if stroke == Stroke::Thick { Stroke::Thick } else { Stroke::Solid };
        let position = self.find_or_add_cut(target, stroke);
        let cut = &mut self.cuts[position];
        cut.links.push(link);

        let sources: FxHashSet<usize> = cut.links.iter().map(|&it| self.graph.links[it].from).collect();
        self.graph.nodes[cut.arrival].caption = arrival_placeholder(sources.len());
    }

    /// Returns the position of the cut whose arrival stands beside `target`.
    fn find_or_add_cut(&mut self, target: usize, stroke: Stroke) -> usize {
        if let Some(&position) = self.cuts_by_target.get(&(target, stroke)) {
            return position;
        }

        let arrival = self.add_reference(arrival_placeholder(1));
        let arrival_link =
            self.add_link(Link { circle: Circle::AtStart, ..Link::new(target, arrival, stroke) });
        // As the first row it stays with the box, when the last ones are carried over.
        self.forest.outgoing[target].rotate_right(1);

        let position = self.cuts.len();
        self.cuts.push(Cut {
            links: Vec::new(),
            arrival,
            target: Some(CutTarget { node: target, arrival_link }),
            name: self.bare_name(target),
        });
        self.cuts_by_target.insert((target, stroke), position);
        position
    }

    /// Has the last links of one trunk, or the last rows of a box, start from a new root. Returns that root.
    pub fn carry_over(&mut self, links: &[usize]) -> usize {
        let Link { from: node, bundle, .. } = self.graph.links[links[0]];
        // Two copies of a box would make two constraints of one ONEOF or AND.
        let is_constrained = bundle.is_some_and(Bundle::is_constrained);
        let root = if self.is_repeatable(node) && !is_constrained {
            self.copy_node(node)
        } else {
            self.add_continuation(links[0])
        };

        self.forest.outgoing[node].retain(|it| !links.contains(it));
        self.forest.outgoing[root] = links.to_vec();
        for &link in links {
            self.graph.links[link].from = root;
        }
        root
    }

    /// Adds a departure for the links that are carried over, of which `first_link` is the first. Returns its arrival.
    fn add_continuation(&mut self, first_link: usize) -> usize {
        let Link { from, bundle, stroke, .. } = self.graph.links[first_link];
        let name = self.continuation_name(first_link);
        let departure = self.add_reference(departure_placeholder(&name));
        let arrival = self.add_reference(arrival_placeholder(1));

        let stroke = if bundle.is_some() { stroke } else { Stroke::Solid };
        let link = self.add_link(Link { bundle, circle: Circle::None, ..Link::new(from, departure, stroke) });
        self.cuts.push(Cut { links: vec![link], arrival, target: None, name });
        arrival
    }

    /// Returns the name of the next box on a trunk, or else that of the box whose links go on.
    fn continuation_name(&self, first_link: usize) -> String {
        let link = self.link(first_link);
        let leads_to_reference = matches!(self.graph.nodes[link.to].shape, Shape::PageReference(_));
        if link.bundle.is_some() && !leads_to_reference {
            return self.bare_name(link.to);
        }

        // The links may have been carried over before.
        match self.cuts.iter().find(|it| it.arrival == link.from) {
            Some(earlier) => earlier.name.clone(),
            None => self.bare_name(link.from),
        }
    }

    /// Has a link end at another node.
    pub fn redirect(&mut self, link: usize, to: usize, role: Role) {
        let old_target = std::mem::replace(&mut self.graph.links[link].to, to);
        self.forest.incoming[old_target].retain(|&it| it != link);
        self.forest.incoming[to].push(link);
        self.forest.roles[link] = role;
    }

    fn add_node(&mut self, node: Node) -> usize {
        self.forest.outgoing.push(Vec::new());
        self.forest.incoming.push(Vec::new());
        self.graph.nodes.push(node);
        self.graph.nodes.len() - 1
    }

    /// Adds a page reference that has no page number yet.
    fn add_reference(&mut self, caption: Caption) -> usize {
        self.add_node(Node { shape: Shape::PageReference(0), caption, alias: None })
    }

    fn copy_node(&mut self, node: usize) -> usize {
        self.add_node(self.graph.nodes[node].clone())
    }

    /// Adds a link to a box that has no other line.
    fn add_link(&mut self, link: Link) -> usize {
        let index = self.graph.links.len();
        self.forest.roles.push(role_to_leaf(&link));
        self.forest.outgoing[link.from].push(index);
        self.forest.incoming[link.to].push(index);
        self.graph.links.push(link);
        index
    }

    /// Returns the name in a box without the marks before it, such as `(ABS)`.
    fn bare_name(&self, node: usize) -> String {
        self.graph.nodes[node].caption.text.rsplit([' ', '*']).next().unwrap_or_default().to_owned()
    }

    /// Returns `root` and all that stands beside it or hangs from it, from the top down.
    pub fn nodes_of_tree(&self, root: usize) -> Vec<usize> {
        let mut nodes = Vec::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            nodes.push(node);

            // Several attributes may lead to one child.
            let exits = self.exits(node);
            let hanging = exits.links().rev().filter(|&it| self.forest.roles[it] != Role::Track);
            let mut children = Vec::new();
            add(&mut children, hanging.map(|it| self.link(it).to));
            pending.extend(children);
        }
        nodes
    }

    /// Returns the nodes of a page, from the top down.
    pub fn nodes_of_page(&self, page: &Page) -> Vec<usize> {
        page.iter().flatten().flat_map(|tree| self.nodes_of_tree(tree.root)).collect()
    }

    /// Returns for each node the position of its page, or `usize::MAX` if it is on none.
    pub fn page_of_each_node(&self, pages: &[Page]) -> Vec<usize> {
        let mut page_of = vec![usize::MAX; self.graph.nodes.len()];
        for (position, page) in pages.iter().enumerate() {
            for node in self.nodes_of_page(page) {
                page_of[node] = position;
            }
        }
        page_of
    }

    pub fn draw(&self, rows: &[Row]) -> Drawing {
        let mut layout = Layout::new(&self.graph, &self.forest);
        let mut top = TOP_MARGIN;
        for row in rows {
            let mut bottom = top;
            for tree in row {
                bottom = bottom.max(layout.place_tree(tree.root, (MARGIN + tree.left, top)));
            }
            top = bottom + TREE_GAP;
        }
        layout.finish()
    }
}

/// Returns the role of a link whose target has no other line.
fn role_to_leaf(link: &Link) -> Role {
    if link.bundle.is_some() { Role::Below } else { Role::Beside }
}
