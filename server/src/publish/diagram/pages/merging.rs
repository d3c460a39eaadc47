//! Merges pages that fit on one. The pagination must allow for the most room that each tree can take. A page is often
//! lower than that, once its lines are joined again and its references have their real numbers.
//!
//! Of pages with the heights 280, 860, 850, 720 and 500, the first is nearly empty. It fits on none of the next three,
//! so it goes to the last. If it fitted on no page, each of its rows would go to the nearest page with room.

use super::cuts::PagedGraph;
use super::{NEARLY_EMPTY, PAGE_HEIGHT, Page, TOP_MARGIN, fits_page, numbering, rejoining};
use crate::publish::diagram::drawing::Drawing;
use crate::publish::diagram::forest::Role;
use crate::publish::diagram::layout::TREE_GAP;

/// A page that is not nearly empty moves by at most this many pages, so that what belongs together stays near.
const MAX_DISTANCE: usize = 3;

/// Pages, with their drawings as they would be printed.
struct DrawnPages {
    /// The graph, whose references have no numbers yet.
    paged: PagedGraph,
    pages: Vec<Page>,
    drawings: Vec<Drawing>,
    /// The number of the first page.
    first_number: usize,
}

/// Merges as many pages as it can, and draws them.
pub fn merge_and_draw(paged: PagedGraph, pages: Vec<Page>, first_number: usize) -> Vec<Drawing> {
    let mut current = DrawnPages::new(paged, pages, &[], first_number);

    let mut at = 0;
    while at < current.pages.len() {
        match current.without_page(at) {
            Some(fewer) => current = fewer,
            None => at += 1,
        }
    }
    current.drawings
}

impl DrawnPages {
    /// Joins again the cut lines on each page that is not among the `earlier` ones, and draws all pages.
    fn new(mut paged: PagedGraph, pages: Vec<Page>, earlier: &[Page], first_number: usize) -> DrawnPages {
        let page_of = paged.page_of_each_node(&pages);
        for page in pages.iter().filter(|it| !earlier.contains(it)) {
            rejoining::rejoin_lines(&mut paged, page, &page_of);
        }

        let mut numbered = paged.clone();
        numbering::number_references(&mut numbered, &pages, &page_of, first_number);
        let drawings = pages.iter().map(|it| numbered.draw(it)).collect();
        DrawnPages { paged, pages, drawings, first_number }
    }

    /// Returns the pages after all that is on page `at` has moved to others, if that is possible.
    fn without_page(&self, at: usize) -> Option<DrawnPages> {
        let height = self.height(at);
        let is_nearly_empty = height < NEARLY_EMPTY;

        for other in self.others_by_distance(at) {
            // Of two pages, the one with less on it moves.
            let is_near = other.abs_diff(at) <= MAX_DISTANCE;
            let may_move = is_nearly_empty || (is_near && height <= self.height(other));
            if may_move
                && stacked_height(self.height(other), height) <= PAGE_HEIGHT
                && let Some(merged) = self.try_pages(self.merged(at, other))
            {
                return Some(merged);
            }
        }

        if is_nearly_empty { self.try_pages(self.spread(at)?) } else { None }
    }

    fn height(&self, page: usize) -> i32 {
        let (_, height) = self.drawings[page].extent();
        height
    }

    fn others_by_distance(&self, at: usize) -> Vec<usize> {
        let mut others: Vec<usize> = (0..self.pages.len()).filter(|&it| it != at).collect();
        others.sort_by_key(|it| it.abs_diff(at));
        others
    }

    /// Returns the pages after all rows of page `at` have moved to page `other`.
    fn merged(&self, at: usize, other: usize) -> Vec<Page> {
        let mut pages = self.pages.clone();
        pages[other] = [&self.pages[at.min(other)][..], &self.pages[at.max(other)][..]].concat();
        pages.remove(at);
        pages
    }

    /// Returns the pages after each row of page `at` has moved to the nearest page with room, if each finds one.
    fn spread(&self, at: usize) -> Option<Vec<Page>> {
        let others = self.others_by_distance(at);
        let mut pages = self.pages.clone();
        let mut heights: Vec<i32> = (0..pages.len()).map(|it| self.height(it)).collect();

        for row in &self.pages[at] {
            if row.iter().any(|tree| self.has_track(tree.root)) {
                return None;
            }
            let (_, height) = self.paged.draw(std::slice::from_ref(row)).extent();
            let other =
                others.iter().copied().find(|&it| stacked_height(heights[it], height) <= PAGE_HEIGHT)?;
            heights[other] = stacked_height(heights[other], height);
            pages[other].push(row.clone());
        }

        pages.remove(at);
        Some(pages)
    }

    /// Tells whether a track ties the tree to its page.
    fn has_track(&self, root: usize) -> bool {
        let forest = &self.paged.forest;
        for node in self.paged.nodes_of_tree(root) {
            let mut links = forest.outgoing[node].iter().chain(&forest.incoming[node]);
            if links.any(|&it| forest.roles[it] == Role::Track) {
                return true;
            }
        }
        false
    }

    /// Draws these pages in place of its own. Returns `None` if more of them are then too large.
    fn try_pages(&self, pages: Vec<Page>) -> Option<DrawnPages> {
        let next = DrawnPages::new(self.paged.clone(), pages, &self.pages, self.first_number);
        if next.count_too_large() <= self.count_too_large() { Some(next) } else { None }
    }

    fn count_too_large(&self) -> usize {
        self.drawings.iter().filter(|it| !fits_page(it)).count()
    }
}

/// Returns about the height of a page that holds two drawings of these heights, one above the other.
fn stacked_height(upper: i32, lower: i32) -> i32 {
    upper + TREE_GAP + lower - TOP_MARGIN
}
