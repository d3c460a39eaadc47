//! Cuts a forest into trees that each fit a page, keeping together as much as that allows.

use std::collections::VecDeque;

use super::HEIGHT;
use super::cuts::Sheet;
use super::fitting::RIGHT;
use super::waiting::Waiting;
use crate::publish::diagram::drawing::Point;
use crate::publish::diagram::forest::Role;
use crate::publish::diagram::graph::Bundle;
use crate::publish::diagram::layout::{Layout, TRUNK_SPACING};
use crate::publish::diagram::measure;

/// The width that a box needs with rows, and without.
const NEEDS: (i32, i32) = (390, 170);
/// That of the label on a line that hangs a box, and of a list of interfaced items.
const LABEL_ROOMS: (i32, i32) = (150, 330);
/// A defined type shares its user's row only if what follows it is no wider.
const MAX_FURTHER: i32 = 130;
/// A subtree of this height is worth a page reference.
const TALL: i32 = 200;
/// The height to keep free for each page reference at the end of a tree.
const RESERVE: i32 = 70;

pub struct Tree {
    pub root: usize,
    pub size: Point,
}

/// Each after the one that it was cut from.
pub fn cut(sheet: &mut Sheet) -> Vec<Tree> {
    let mut pending: VecDeque<usize> = sheet.forest.parts.iter().flatten().copied().collect();
    let mut trees = Vec::new();
    while let Some(root) = pending.pop_front() {
        let mut loose = Vec::new();
        settle(sheet, root, (0, HEIGHT), &mut loose);
        let mut layout = Layout::new(&sheet.graph, &sheet.forest);
        let height = layout.place(root, (0, 0), 0);
        trees.push(Tree { root, size: (layout.drawing.extent().0, height) });
        for root in loose.into_iter().rev() {
            pending.push_front(root);
        }
    }
    trees
}

/// Makes all that hangs from `node` fit between `left` and the right of a page, in `height`; and adds the roots of what it has cut off to `loose`.
fn settle(sheet: &mut Sheet, node: usize, (left, height): Point, loose: &mut Vec<usize>) {
    let mut waiting = Waiting::take_from(sheet, node);
    let children = fit_width(sheet, node, left, loose);
    // An extension stays with the box of its base, however long its list is.
    let inner = if children.len() == 1 && sheet.is_foreign(node) { height - 2 * RESERVE } else { height };
    for (child, left) in children {
        settle(sheet, child, (left, inner), loose);
    }
    while shorten(sheet, node, height, &mut waiting, loose) {
        fit_width(sheet, node, left, loose);
    }
    loose.extend(waiting.carry_over_rest(sheet));
}

fn detach(sheet: &mut Sheet, node: usize, child: usize, loose: &mut Vec<usize>) {
    for link in sheet.forest.outgoing[node].clone() {
        if sheet.graph.links[link].to == child {
            sheet.cut(link);
        }
    }
    loose.push(child);
}

/// Gives the boxes that hang from `node` and have lines of their own, each with its distance from the left.
fn fit_width(sheet: &mut Sheet, node: usize, left: i32, loose: &mut Vec<usize>) -> Vec<(usize, i32)> {
    loop {
        let (rows, trunks) = sheet.forest.rows_and_trunks(&sheet.graph, node);
        let children = hang(sheet, left, &trunks);
        let has_lines = |node: usize| !sheet.forest.outgoing[node].is_empty();
        let is_cramped = |&(child, left): &(usize, i32)| match has_lines(child) {
            true => left + NEEDS.0 > RIGHT,
            false => {
                left + NEEDS.1 > RIGHT
                    && sheet.graph.nodes[child].caption.target.is_some()
                    && !sheet.is_foreign(child)
            }
        };
        let room = if left + NEEDS.0 + MAX_FURTHER > RIGHT { 0 } else { MAX_FURTHER };
        let long_row = rows.iter().map(|&it| sheet.graph.links[it].to).find(|&it| sheet.further(it) > room);
        if let Some(child) = long_row.or(children.iter().copied().find(is_cramped).map(|it| it.0)) {
            detach(sheet, node, child, loose);
            continue;
        }
        sheet.fit(node, left, &rows, trunks.len());
        let (leaves, inner): (Vec<_>, Vec<_>) =
            children.into_iter().partition(|it| sheet.forest.outgoing[it.0].is_empty());
        for (leaf, left) in leaves {
            measure::wrap(&mut sheet.graph.nodes[leaf], RIGHT - left);
        }
        return inner;
    }
}

/// Where the layout will put the boxes on these trunks.
fn hang(sheet: &mut Sheet, left: i32, trunks: &[Vec<usize>]) -> Vec<(usize, i32)> {
    let mut children: Vec<(usize, i32)> = Vec::new();
    for (links, place) in trunks.iter().zip((1..=trunks.len() as i32).rev()) {
        for &link in links {
            let is_list = matches!(sheet.graph.links[link].bundle, Some(Bundle::Interfaces(_)));
            sheet.wrap_labels(link, if is_list { LABEL_ROOMS.1 } else { LABEL_ROOMS.0 });
        }
        let end = left
            + place * TRUNK_SPACING
            + links.iter().map(|&it| measure::length(&sheet.graph.links[it])).max().unwrap_or(0);
        for child in links.iter().map(|&it| sheet.graph.links[it].to) {
            match children.last_mut().filter(|it| it.0 == child) {
                Some(twin) => twin.1 = twin.1.max(end),
                None => children.push((child, end)),
            }
        }
    }
    children
}

/// One step towards a height of `most`; false if none is needed, or none is left.
fn shorten(sheet: &mut Sheet, node: usize, most: i32, waiting: &mut Waiting, loose: &mut Vec<usize>) -> bool {
    let mut layout = Layout::new(&sheet.graph, &sheet.forest);
    if layout.place(node, (0, 0), 0) <= most {
        return false;
    }
    let own: Vec<(usize, i32)> =
        layout.lows.into_iter().filter(|it| sheet.graph.links[it.0].from == node).collect();
    let heights = own
        .iter()
        .zip([0].into_iter().chain(own.iter().map(|it| it.1)))
        .map(|(&(link, low), before)| (link, low - before));
    let hung = heights.filter(|&(link, _)| {
        sheet.forest.roles[link] == Role::Below
            && !sheet.forest.outgoing[sheet.graph.links[link].to].is_empty()
    });
    // What hangs by an attribute goes before a subtype or a member does.
    let ranked = hung.map(|(link, height)| (sheet.graph.links[link].bundle.is_none(), height, link));
    if let Some((.., link)) = ranked.filter(|&(is_attribute, height, _)| is_attribute || height >= TALL).max()
    {
        detach(sheet, node, sheet.graph.links[link].to, loose);
        return true;
    }
    let group = |link: usize| sheet.graph.links[link].bundle;
    let groups = |from: usize| own[from..].chunk_by(|a, b| group(a.0) == group(b.0));
    let fits = |kept: usize| {
        let low = own[kept - 1].1;
        low <= most && low + RESERVE * groups(kept).count() as i32 <= most
    };
    let Some(kept) = (1..own.len()).rev().find(|&it| fits(it)) else { return false };
    let tails: Vec<Vec<usize>> = groups(kept).map(|it| it.iter().map(|it| it.0).collect()).collect();
    let is_reference = |links: &Vec<usize>| matches!(links[..], [only] if sheet.forest.outgoing[sheet.graph.links[only].to].is_empty() && !sheet.is_foreign(node));
    let tails: Vec<Vec<usize>> = tails.into_iter().filter(|it| !is_reference(it)).collect();
    loose.extend(tails.iter().map(|it| waiting.carry_over(sheet, it)));
    !tails.is_empty()
}
