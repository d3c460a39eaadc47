//! Cuts a forest into trees that each fit a page, keeping together as much as that allows.
//!
//! A tree is fitted from its leaves up. Say that a box has three subtypes, whose trees are 500, 300 and 250 pixels
//! high. That is too much for a page of 896, so the highest is cut off, and becomes a tree of its own. If the box
//! had 60 subtypes without attributes instead, none would be worth a page reference. Its trunk would then keep as
//! many as fit, and the rest would be carried over.

use std::collections::VecDeque;

use super::cuts::PagedGraph;
use super::waiting::Waiting;
use super::{USABLE_HEIGHT, USABLE_WIDTH, wrapping};
use crate::publish::diagram::forest::Role;
use crate::publish::diagram::layout::{DrawnLink, Layout, TRUNK_SPACING};
use crate::publish::diagram::measure;

/// The width that a box needs if it has lines of its own.
const WIDTH_WITH_ROWS: i32 = 390;
/// The width that a box needs if it has none.
const WIDTH_OF_LEAF: i32 = 170;
/// The most width for the label of a line that hangs a box.
const LABEL_WIDTH: i32 = 150;
/// The most width for a list of imported items.
const ITEM_LIST_WIDTH: i32 = 330;
/// A defined type shares its user's row only if what follows it is no wider than this.
const MAX_WIDTH_AFTER_TYPE: i32 = 130;
/// The tree of a subtype or a member is worth a page reference if it has this height.
const MIN_HEIGHT_TO_CUT: i32 = 200;
/// The height to keep free for each page reference at the end of a tree.
const REFERENCE_HEIGHT: i32 = 70;

pub struct Tree {
    pub root: usize,
    pub width: i32,
    pub height: i32,
}

/// Returns the trees. Each comes after the one that it was cut from.
pub fn cut_to_page_size(paged: &mut PagedGraph) -> Vec<Tree> {
    let mut pending: VecDeque<usize> = paged.forest.parts.iter().flatten().copied().collect();
    let mut trees = Vec::new();

    while let Some(root) = pending.pop_front() {
        let mut cutter = Cutter { paged, new_roots: Vec::new() };
        cutter.fit_tree(root, 0, USABLE_HEIGHT);
        for new_root in cutter.new_roots.into_iter().rev() {
            pending.push_front(new_root);
        }

        let mut layout = Layout::new(&paged.graph, &paged.forest);
        let height = layout.place_tree(root, (0, 0));
        let (width, _) = layout.drawing.extent();
        trees.push(Tree { root, width, height });
    }
    trees
}

/// A box that hangs from a trunk.
#[derive(Clone, Copy)]
struct Child {
    node: usize,
    /// Its distance from the left of the page.
    left: i32,
}

/// A link whose target could be cut off. The fields count in their order, and the greatest is cut first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Subtree {
    is_attribute: bool,
    height: i32,
    link: usize,
}

struct Cutter<'a> {
    paged: &'a mut PagedGraph,
    /// The roots of what has been cut off or carried over.
    new_roots: Vec<usize>,
}

impl Cutter<'_> {
    /// Makes all that hangs from `node` fit between `left` and the right of a page, and within `max_height`.
    fn fit_tree(&mut self, node: usize, left: i32, max_height: i32) {
        let mut waiting = Waiting::take_from(self.paged, node);
        let children = self.fit_width(node, left);

        // An extension stays with the box of its base, however long its list is.
        let keeps_only_child = children.len() == 1 && self.paged.is_repeatable(node);
        let child_height = if keeps_only_child { max_height - 2 * REFERENCE_HEIGHT } else { max_height };
        for child in children {
            self.fit_tree(child.node, child.left, child_height);
        }

        // A cut adds a page reference, which may be too wide in turn.
        while self.shorten(node, max_height, &mut waiting) {
            self.fit_width(node, left);
        }
        self.new_roots.extend(waiting.carry_over_rest(self.paged));
    }

    /// Cuts all links from `node` to `child`.
    fn cut_off(&mut self, node: usize, child: usize) {
        for link in self.paged.forest.outgoing[node].clone() {
            if self.paged.link(link).to == child {
                self.paged.cut_link(link);
            }
        }
        self.new_roots.push(child);
    }

    /// Makes a box, its rows and its leaves fit the width of a page. Returns its children that are no leaves.
    fn fit_width(&mut self, node: usize, left: i32) -> Vec<Child> {
        loop {
            let exits = self.paged.exits(node);
            self.wrap_trunk_labels(&exits.trunks);
            let children = self.locate_children(left, &exits.trunks);

            // A cut changes the rows and trunks, so they are looked at again.
            if let Some(too_wide) = self.first_too_wide(left, &exits.rows, &children) {
                self.cut_off(node, too_wide);
                continue;
            }

            wrapping::wrap_box_and_rows(self.paged, node, USABLE_WIDTH - left, &exits);
            let mut with_lines = Vec::new();
            for child in children {
                if self.paged.forest.is_leaf(child.node) {
                    measure::wrap_box(&mut self.paged.graph.nodes[child.node], USABLE_WIDTH - child.left);
                } else {
                    with_lines.push(child);
                }
            }
            return with_lines;
        }
    }

    fn wrap_trunk_labels(&mut self, trunks: &[Vec<usize>]) {
        for &index in trunks.iter().flatten() {
            let link = &mut self.paged.graph.links[index];
            let room = if link.is_interface() { ITEM_LIST_WIDTH } else { LABEL_WIDTH };
            measure::wrap_labels(link, room);
        }
    }

    /// Returns where the layout will put the boxes on the trunks of a box at `left`.
    fn locate_children(&self, left: i32, trunks: &[Vec<usize>]) -> Vec<Child> {
        let mut children: Vec<Child> = Vec::new();
        let mut trunk_x = left + trunks.len() as i32 * TRUNK_SPACING;

        for links in trunks {
            let child_left = trunk_x + measure::longest_line(&self.paged.graph, links);
            for &link in links {
                let node = self.paged.link(link).to;
                match children.last_mut() {
                    // Several attributes may lead to one box.
                    Some(last) if last.node == node => last.left = last.left.max(child_left),
                    _ => children.push(Child { node, left: child_left }),
                }
            }
            trunk_x -= TRUNK_SPACING;
        }
        children
    }

    /// Returns the first box, on these rows or among these children, for which too little width is left.
    fn first_too_wide(&self, left: i32, rows: &[usize], children: &[Child]) -> Option<usize> {
        let has_spare_width = left + WIDTH_WITH_ROWS + MAX_WIDTH_AFTER_TYPE <= USABLE_WIDTH;
        let room_after_type = if has_spare_width { MAX_WIDTH_AFTER_TYPE } else { 0 };
        for &row in rows {
            let target = self.paged.link(row).to;
            if wrapping::width_after(self.paged, target) > room_after_type {
                return Some(target);
            }
        }

        children.iter().find(|it| self.lacks_width(it)).map(|it| it.node)
    }

    fn lacks_width(&self, child: &Child) -> bool {
        if !self.paged.forest.is_leaf(child.node) {
            return child.left + WIDTH_WITH_ROWS > USABLE_WIDTH;
        }

        // A page reference or an imported item would only be replaced with another.
        let is_own_declaration = self.paged.graph.nodes[child.node].caption.target.is_some()
            && !self.paged.is_repeatable(child.node);
        is_own_declaration && child.left + WIDTH_OF_LEAF > USABLE_WIDTH
    }

    /// Takes one step towards a height of `max_height`. Returns false if none is needed, or none is possible.
    fn shorten(&mut self, node: usize, max_height: i32, waiting: &mut Waiting) -> bool {
        let mut layout = Layout::new(&self.paged.graph, &self.paged.forest);
        if layout.place_tree(node, (0, 0)) <= max_height {
            return false;
        }
        let mut own_links = layout.drawn_links;
        own_links.retain(|it| self.paged.link(it.link).from == node);

        if let Some(subtree) = self.best_subtree_to_cut(&own_links) {
            self.cut_off(node, self.paged.link(subtree.link).to);
            return true;
        }

        let overflow = self.links_to_carry_over(node, &own_links, max_height);
        for links in &overflow {
            self.new_roots.push(waiting.carry_over(self.paged, links));
        }
        !overflow.is_empty()
    }

    fn best_subtree_to_cut(&self, own_links: &[DrawnLink]) -> Option<Subtree> {
        let forest = &self.paged.forest;
        let mut candidates = Vec::new();
        let mut previous_low = 0;

        for &DrawnLink { link, low } in own_links {
            let height = low - previous_low;
            previous_low = low;

            let hangs_subtree =
                forest.roles[link] == Role::Below && !forest.is_leaf(self.paged.link(link).to);
            let is_attribute = self.paged.link(link).bundle.is_none();
            if hangs_subtree && (is_attribute || height >= MIN_HEIGHT_TO_CUT) {
                candidates.push(Subtree { is_attribute, height, link });
            }
        }
        candidates.into_iter().max()
    }

    /// Keeps as many of the first links of `node` as fit, and returns the others, grouped by their bundles.
    fn links_to_carry_over(&self, node: usize, own_links: &[DrawnLink], max_height: i32) -> Vec<Vec<usize>> {
        for kept in (1..own_links.len()).rev() {
            let low = own_links[kept - 1].low;
            if low > max_height {
                continue;
            }

            // Each group that is carried over leaves a page reference behind.
            let mut groups = self.group_by_bundle(&own_links[kept..]);
            if low + REFERENCE_HEIGHT * groups.len() as i32 <= max_height {
                groups.retain(|links| self.is_worth_carrying_over(node, links));
                return groups;
            }
        }
        Vec::new()
    }

    fn group_by_bundle(&self, links: &[DrawnLink]) -> Vec<Vec<usize>> {
        let bundle = |it: &DrawnLink| self.paged.link(it.link).bundle;
        let groups = links.chunk_by(|a, b| bundle(a) == bundle(b));
        groups.map(|group| group.iter().map(|it| it.link).collect()).collect()
    }

    /// Tells whether carrying over saves room. A single leaf takes no more than the reference that would replace it.
    fn is_worth_carrying_over(&self, node: usize, links: &[usize]) -> bool {
        let is_single_leaf = matches!(links, &[only] if self.paged.forest.is_leaf(self.paged.link(only).to));
        !is_single_leaf || self.paged.is_repeatable(node)
    }
}
