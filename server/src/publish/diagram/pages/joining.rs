//! Joins pages that fit on one. The dealing must reckon with the most room that each tree can take. A page is often
//! lower than that, once its lines are joined again and its references have their real numbers.
//!
//! Of pages with the heights 280, 860, 850, 720 and 500, the first is nearly empty. It fits on none of the next three,
//! so it goes to the last. If it fitted on no page, each of its rows would go to the nearest page with room.

use super::cuts::Sheet;
use super::{AREA, MARGIN, NEARLY_EMPTY, Page, SPACE, dealing, fits};
use crate::publish::diagram::drawing::Drawing;
use crate::publish::diagram::forest::Role;

/// A page that is not nearly empty moves by at most this many pages, so that what belongs together stays near.
const REACH: usize = 3;

/// Pages, with their drawings as they would be printed.
struct Pagination {
    /// Its references have no numbers yet.
    sheet: Sheet,
    pages: Vec<Page>,
    drawings: Vec<Drawing>,
    /// The number of the first page.
    first: usize,
}

/// Draws the pages, on as few as joining allows. `first` is the number of the first.
pub fn draw(sheet: Sheet, pages: Vec<Page>, first: usize) -> Vec<Drawing> {
    let mut current = Pagination::new(sheet, pages, &[], first);

    let mut at = 0;
    while at < current.pages.len() {
        match current.without(at) {
            Some(fewer) => current = fewer,
            None => at += 1,
        }
    }
    current.drawings
}

impl Pagination {
    /// Joins again the cut lines on each page that is not among the `earlier` ones, and draws all.
    fn new(mut sheet: Sheet, pages: Vec<Page>, earlier: &[Page], first: usize) -> Pagination {
        let page_of = dealing::page_of(&sheet, &pages);
        for page in pages.iter().filter(|it| !earlier.contains(it)) {
            sheet.rejoin(page, &page_of);
        }

        let mut numbered = sheet.clone();
        numbered.number(&pages, &page_of, first);
        let drawings = pages.iter().map(|it| numbered.draw(it)).collect();
        Pagination { sheet, pages, drawings, first }
    }

    /// Returns a pagination in which other pages hold all that page `at` has, if there is one.
    fn without(&self, at: usize) -> Option<Pagination> {
        let height = self.height(at);
        let is_nearly_empty = height < NEARLY_EMPTY;

        for other in self.others_by_distance(at) {
            // Of two pages, the lower one moves.
            let may_move = is_nearly_empty || (other.abs_diff(at) <= REACH && height <= self.height(other));
            if may_move
                && stacked(self.height(other), height) <= AREA.1
                && let Some(joined) = self.tried(self.joined(at, other))
            {
                return Some(joined);
            }
        }

        if is_nearly_empty { self.tried(self.spread(at)?) } else { None }
    }

    fn height(&self, page: usize) -> i32 {
        self.drawings[page].extent().1
    }

    fn others_by_distance(&self, at: usize) -> Vec<usize> {
        let mut others: Vec<usize> = (0..self.pages.len()).filter(|&it| it != at).collect();
        others.sort_by_key(|it| it.abs_diff(at));
        others
    }

    /// Returns the pages after all rows of page `at` have moved to page `other`.
    fn joined(&self, at: usize, other: usize) -> Vec<Page> {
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
            let height = self.sheet.draw(&vec![row.clone()]).extent().1;
            let other = others.iter().copied().find(|&it| stacked(heights[it], height) <= AREA.1)?;
            heights[other] = stacked(heights[other], height);
            pages[other].push(row.clone());
        }

        pages.remove(at);
        Some(pages)
    }

    /// Tells whether a track ties the tree to its page.
    fn has_track(&self, root: usize) -> bool {
        let forest = &self.sheet.forest;
        self.sheet.members(root).into_iter().any(|node| {
            forest.outgoing[node]
                .iter()
                .chain(&forest.incoming[node])
                .any(|&it| forest.roles[it] == Role::Track)
        })
    }

    /// Draws these pages in place of its own. Returns `None` if one of them then no longer fits.
    fn tried(&self, pages: Vec<Page>) -> Option<Pagination> {
        let next = Pagination::new(self.sheet.clone(), pages, &self.pages, self.first);
        let too_large = |it: &Pagination| it.drawings.iter().filter(|it| !fits(it)).count();
        (too_large(&next) <= too_large(self)).then_some(next)
    }
}

/// Returns about the height of a page that holds two drawings of these heights, one above the other.
fn stacked(upper: i32, lower: i32) -> i32 {
    upper + SPACE + lower - MARGIN.1
}
