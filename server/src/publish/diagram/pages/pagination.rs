//! Puts trees on pages. The trees keep one order, and the page breaks are those with the least cost in all. So an
//! edit moves the breaks near it, and few others.
//!
//! Say that the trees A, B and C each fill 40% of a page, and that two cut lines lead from B to C. Both `A B | C` and
//! `A | B C` cost two pages. The second wins, since it has both ends of those lines on one page.

use super::cuts::PagedGraph;
use super::trees::Tree;
use super::{Page, PlacedTree, Row, USABLE_HEIGHT, USABLE_WIDTH};
use crate::publish::diagram::layout::TREE_GAP;

const PAGE_COST: i64 = 4000;
/// What a cut line saves if it begins and ends on one page.
const LINE_SAVING: i64 = 1000;
/// A tie-breaker is less than this, so that it counts for less than a line.
const TIE_BREAKER_LIMIT: i64 = 499;

/// How one tree is connected with others. Trees are known by their positions in the list of all trees.
#[derive(Clone, Default)]
struct Connections {
    /// The tree at the other end of each of its cut lines.
    neighbours: Vec<usize>,
    /// The tree from which its links were carried over.
    continues: Option<usize>,
}

/// Trees side by side, with the room that they take.
struct MeasuredRow {
    placed: Row,
    first_tree: usize,
    width: i32,
    height: i32,
}

/// A way to put the first so many rows on pages. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Plan {
    cost: i64,
    last_page_start: usize,
}

pub fn paginate(paged: &PagedGraph, trees: &[Tree]) -> Vec<Page> {
    let connections = connections(paged, trees);
    let rows = arrange_in_rows(trees, &connections);
    let plans = best_plans(paged, &rows, &connections);

    let mut pages = Vec::new();
    let mut end = rows.len();
    while end > 0 {
        let start = plans[end].last_page_start;
        pages.push(rows[start..end].iter().map(|row| row.placed.clone()).collect());
        end = start;
    }
    pages.reverse();
    pages
}

fn connections(paged: &PagedGraph, trees: &[Tree]) -> Vec<Connections> {
    let mut tree_of = vec![usize::MAX; paged.graph.nodes.len()];
    for (position, tree) in trees.iter().enumerate() {
        for node in paged.nodes_of_tree(tree.root) {
            tree_of[node] = position;
        }
    }

    let mut connections = vec![Connections::default(); trees.len()];
    for cut in &paged.cuts {
        let to = tree_of[cut.arrival];
        for &link in &cut.links {
            let from = tree_of[paged.link(link).from];
            connections[from].neighbours.push(to);
            connections[to].neighbours.push(from);
            if cut.is_continuation() {
                connections[to].continues.get_or_insert(from);
            }
        }
    }
    connections
}

/// Returns the trees in the order of the pages. Each follows its leader, and those without one keep their order.
fn reading_order(connections: &[Connections]) -> Vec<usize> {
    let mut followers = vec![Vec::new(); connections.len()];
    let mut pending = Vec::new();
    for (tree, own) in connections.iter().enumerate() {
        match leader(tree, own) {
            Some(leader) => followers[leader].push(tree),
            None => pending.push(tree),
        }
    }
    pending.reverse();

    let mut order = Vec::new();
    while let Some(tree) = pending.pop() {
        order.push(tree);

        // Its continuation comes first. After that, those without followers of their own stay nearest.
        let mut next = std::mem::take(&mut followers[tree]);
        next.sort_by_key(|&it| (connections[it].continues != Some(tree), !followers[it].is_empty()));
        pending.extend(next.into_iter().rev());
    }
    order
}

/// Returns the tree that `tree` continues, or else the earlier one with which it has the most lines.
fn leader(tree: usize, own: &Connections) -> Option<usize> {
    let line_count = |other: usize| own.neighbours.iter().filter(|&&it| it == other).count();
    let earlier = own.neighbours.iter().copied().filter(|&it| it < tree);
    earlier.max_by_key(|&it| (own.continues == Some(it), line_count(it), it))
}

/// Puts trees side by side where they fit. Only trees without a cut line share a row, since a track needs all the
/// room to its right.
fn arrange_in_rows(trees: &[Tree], connections: &[Connections]) -> Vec<MeasuredRow> {
    let is_isolated = |tree: usize| connections[tree].neighbours.is_empty();

    let mut rows: Vec<MeasuredRow> = Vec::new();
    for tree in reading_order(connections) {
        let Tree { root, width, height } = trees[tree];
        if let Some(row) = rows.last_mut()
            && is_isolated(tree)
            && is_isolated(row.first_tree)
            && row.width + TREE_GAP + width <= USABLE_WIDTH
        {
            row.placed.push(PlacedTree { root, left: row.width + TREE_GAP });
            row.width += TREE_GAP + width;
            row.height = row.height.max(height);
        } else {
            rows.push(MeasuredRow {
                placed: vec![PlacedTree { root, left: 0 }],
                first_tree: tree,
                width,
                height,
            });
        }
    }
    rows
}

/// Returns the best plan for each number of rows, from none to all. Each builds on a plan for fewer rows.
fn best_plans(paged: &PagedGraph, rows: &[MeasuredRow], connections: &[Connections]) -> Vec<Plan> {
    // A tree with a cut line is alone in its row, so only the first tree of each row matters.
    let mut row_of = vec![0; connections.len()];
    for (position, row) in rows.iter().enumerate() {
        row_of[row.first_tree] = position;
    }

    let mut plans = vec![Plan { cost: 0, last_page_start: 0 }];
    for end in 1..=rows.len() {
        let mut height = -TREE_GAP;
        let mut savings = 0;
        let mut choices = Vec::new();

        // The last page grows upward by a row at a time. It has one row even if that is too high.
        for start in (0..end).rev() {
            let row = &rows[start];
            height += row.height + TREE_GAP;
            if height > USABLE_HEIGHT && !choices.is_empty() {
                break;
            }

            for &neighbour in &connections[row.first_tree].neighbours {
                if (start + 1..end).contains(&row_of[neighbour]) {
                    savings += LINE_SAVING;
                }
            }
            let name = &paged.graph.nodes[row.placed[0].root].caption.text;
            let cost = plans[start].cost + PAGE_COST - savings + tie_breaker(name);
            choices.push(Plan { cost, last_page_start: start });
        }
        plans.extend(choices.into_iter().min());
    }
    plans
}

/// Returns a small cost for starting a page at the box with this name. It depends on nothing but the name, so that
/// a break stays at that box whatever comes before.
fn tie_breaker(name: &str) -> i64 {
    let mut hash = 0;
    for byte in name.bytes() {
        hash = (hash * 31 + i64::from(byte)) % TIE_BREAKER_LIMIT;
    }
    hash
}
