//! Deals trees out to pages. They keep one order, and the page breaks are those of least cost in all, so that an edit
//! moves the breaks near it and few others.

use super::cuts::Sheet;
use super::fitting::RIGHT;
use super::trees::Tree;
use super::{HEIGHT, Page, PlacedTree, SPACE};
use crate::publish::diagram::drawing::Point;

/// What one more page costs, and what a line saves that begins and ends on one page.
const PAGE: i64 = 4000;
const LINE: i64 = 1000;

/// Of one tree.
#[derive(Clone, Default)]
struct Ties {
    /// The tree at the other end of each of its cut lines.
    ends: Vec<usize>,
    continues: Option<usize>,
}

fn ties(sheet: &Sheet, trees: &[Tree]) -> Vec<Ties> {
    let alone: Vec<Page> = trees.iter().map(|it| vec![vec![PlacedTree { root: it.root, left: 0 }]]).collect();
    let tree_of = page_of(sheet, &alone);
    let mut ties = vec![Ties::default(); trees.len()];
    for cut in &sheet.cuts {
        let to = tree_of[cut.arrival];
        for from in cut.links.iter().map(|&it| tree_of[sheet.graph.links[it].from]) {
            ties[from].ends.push(to);
            ties[to].ends.push(from);
            ties[to].continues = ties[to].continues.or(cut.is_continuation().then_some(from));
        }
    }
    ties
}

/// By node.
pub fn page_of(sheet: &Sheet, pages: &[Page]) -> Vec<usize> {
    let mut numbers = vec![usize::MAX; sheet.graph.nodes.len()];
    for (number, page) in pages.iter().enumerate() {
        for node in page.iter().flatten().flat_map(|it| sheet.members(it.root)) {
            numbers[node] = number;
        }
    }
    numbers
}

/// As they come, but each follows the one that it continues, or else the earlier one with which it has the most lines.
fn ordered(ties: &[Ties]) -> Vec<usize> {
    let mut followers = vec![Vec::new(); ties.len()];
    let mut pending = Vec::new();
    for (tree, own) in ties.iter().enumerate() {
        let earlier = || own.ends.iter().copied().filter(|&it| it < tree);
        let lines = |to: usize| earlier().filter(|&it| it == to).count();
        match earlier().max_by_key(|&it| (own.continues == Some(it), lines(it), it)) {
            Some(leader) => followers[leader].push(tree),
            None => pending.push(tree),
        }
    }
    pending.reverse();
    let mut order = Vec::new();
    while let Some(tree) = pending.pop() {
        order.push(tree);
        // After its continuation, those without followers of their own stay nearest.
        let mut own = std::mem::take(&mut followers[tree]);
        own.sort_by_key(|&it| (ties[it].continues != Some(tree), !followers[it].is_empty()));
        pending.extend(own.into_iter().rev());
    }
    order
}

/// Trees side by side.
struct Row {
    trees: Vec<(usize, i32)>,
    size: Point,
}

/// Only trees without a cut line share a row, since a track needs all to its right.
fn rows(trees: &[Tree], ties: &[Ties]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for tree in ordered(ties) {
        let (width, height) = trees[tree].size;
        let has_room = |row: &&mut Row| {
            ties[tree].ends.is_empty()
                && ties[row.trees[0].0].ends.is_empty()
                && row.size.0 + SPACE + width <= RIGHT
        };
        match rows.last_mut().filter(has_room) {
            Some(row) => {
                row.trees.push((tree, row.size.0 + SPACE));
                row.size = (row.size.0 + SPACE + width, row.size.1.max(height));
            }
            None => rows.push(Row { trees: vec![(tree, 0)], size: (width, height) }),
        }
    }
    rows
}

pub fn deal(sheet: &Sheet, trees: &[Tree]) -> Vec<Page> {
    let ties = ties(sheet, trees);
    let (rows, mut row_of) = (rows(trees, &ties), vec![0; trees.len()]);
    for (at, &(tree, _)) in
        rows.iter().enumerate().flat_map(|(at, row)| row.trees.iter().map(move |it| (at, it)))
    {
        row_of[tree] = at;
    }
    // For each number of rows: the least cost, and where the last page then starts.
    let mut best: Vec<(i64, usize)> = vec![(0, 0)];
    for end in 1..=rows.len() {
        let (mut height, mut saved, mut choices) = (-SPACE, 0, Vec::new());
        for start in (0..end).rev() {
            let first = rows[start].trees[0].0;
            height += rows[start].size.1 + SPACE;
            if height > HEIGHT && !choices.is_empty() {
                break;
            }
            saved += LINE
                * ties[first].ends.iter().filter(|&&it| (start + 1..end).contains(&row_of[it])).count()
                    as i64;
            // By the name, so that a break stays at it whatever comes before.
            let chance = sheet.graph.nodes[trees[first].root]
                .caption
                .text
                .bytes()
                .fold(0, |sum, it| (sum * 31 + i64::from(it)) % 499);
            choices.push((best[start].0 + PAGE - saved + chance, start));
        }
        best.extend(choices.into_iter().min());
    }
    let (mut pages, mut end) = (Vec::<Vec<&Row>>::new(), rows.len());
    while end > 0 {
        pages.insert(0, rows[best[end].1..end].iter().collect());
        end = best[end].1;
    }
    let placed =
        |row: &Row| row.trees.iter().map(|&(it, left)| PlacedTree { root: trees[it].root, left }).collect();
    pages.into_iter().map(|page| page.into_iter().map(placed).collect()).collect()
}
