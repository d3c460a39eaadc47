//! Draws a cut line through again if both its ends are on one page, and the page stays easy to read.

use super::cuts::{CutTarget, PagedGraph};
use super::{PAGE_HEIGHT, PAGE_WIDTH, Page, fits_page};
use crate::publish::diagram::drawing::{Drawing, Line};
use crate::publish::diagram::forest::Role;

/// A line that goes further across or down than these is hard to follow.
const LONGEST_ACROSS: i32 = PAGE_WIDTH * 4 / 5;
const LONGEST_DOWN: i32 = PAGE_HEIGHT / 2;
const MAX_CROSSINGS: usize = 2;

/// Where a link ended while it was cut.
struct CutEnd {
    link: usize,
    departure: usize,
    role: Role,
}

pub fn rejoin_lines(paged: &mut PagedGraph, page: &Page, page_of: &[usize]) {
    let first_root = page[0][0].root;
    let this_page = page_of[first_root];

    for cut in 0..paged.cuts.len() {
        let Some(target) = paged.cuts[cut].target else { continue };
        let is_arrival_carried_over = paged.link(target.arrival_link).from != target.node;
        if page_of[target.node] != this_page || is_arrival_carried_over {
            continue;
        }

        let mut local = paged.cuts[cut].links.clone();
        local.retain(|&it| page_of[paged.link(it).from] == this_page);

        // The lines from one box are joined together or not at all.
        let groups: Vec<&[usize]> =
            local.chunk_by(|&a, &b| paged.link(a).from == paged.link(b).from).collect();
        for links in groups {
            try_to_rejoin(paged, page, cut, target, links);
        }
    }
}

/// Leads some links of a cut to its target by a track, and takes that back if the page becomes hard to read.
fn try_to_rejoin(paged: &mut PagedGraph, page: &Page, cut: usize, target: CutTarget, links: &[usize]) {
    let old_cut_links = paged.cuts[cut].links.clone();
    let old_outgoing = paged.forest.outgoing[target.node].clone();

    paged.cuts[cut].links.retain(|it| !links.contains(it));
    if paged.cuts[cut].links.is_empty() {
        paged.forest.outgoing[target.node].retain(|&it| it != target.arrival_link);
    }
    let mut old_ends = Vec::new();
    for &link in links {
        old_ends.push(CutEnd { link, departure: paged.link(link).to, role: paged.forest.roles[link] });
        paged.redirect(link, target.node, Role::Track);
    }

    if is_easy_to_read(&paged.draw(page)) {
        return;
    }

    paged.cuts[cut].links = old_cut_links;
    paged.forest.outgoing[target.node] = old_outgoing;
    for end in old_ends {
        paged.redirect(end.link, end.departure, end.role);
    }
}

fn is_easy_to_read(drawing: &Drawing) -> bool {
    drawing.lines.iter().all(is_short) && fits_page(drawing) && drawing.crossings() <= MAX_CROSSINGS
}

fn is_short(line: &Line) -> bool {
    // A trunk, which has two points, may be as long as its page.
    let is_straight = line.points.len() == 2;
    line.segments().all(|it| it.width() <= LONGEST_ACROSS && (is_straight || it.height() <= LONGEST_DOWN))
}
