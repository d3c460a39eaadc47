//! Breaks the texts of a box and of its rows into lines, so that they fit the width of a page in the least height.
//!
//! A row has three texts: the name in the box, the label, and the name of the type at its end. Several widths are
//! tried for the first two, and the type gets what is left. The cheapest result is kept.

use super::USABLE_WIDTH;
use super::cuts::PagedGraph;
use crate::publish::diagram::caption::Caption;
use crate::publish::diagram::forest::Exits;
use crate::publish::diagram::{layout, measure};

/// The widths that are tried for the box.
const BOX_WIDTHS: [i32; 6] = [USABLE_WIDTH, 230, 180, 140, 110, 80];
/// The widths that are tried for the labels.
const LABEL_WIDTHS: [i32; 6] = [USABLE_WIDTH, 230, 180, 140, 110, 70];
/// The least width that the box at the end of a row gets.
const MIN_TARGET_WIDTH: i32 = 60;

// Costs are counted in pixels of height.
const SPLIT_WORD_COST: i32 = 60;
const LINE_BREAK_COST: i32 = 3;
/// The cost of each pixel by which a row is too wide.
const OVERFLOW_COST: i32 = 1000;

#[derive(Clone, Copy, Default)]
struct Widths {
    of_box: i32,
    of_labels: i32,
}

/// The result of one way to wrap.
#[derive(Default)]
struct Outcome {
    height: i32,
    split_words: i32,
    line_breaks: i32,
    overflow: i32,
}

impl Outcome {
    fn cost(&self) -> i32 {
        let cost = self.height + self.split_words * SPLIT_WORD_COST + self.line_breaks * LINE_BREAK_COST;
        cost.saturating_add(self.overflow.saturating_mul(OVERFLOW_COST))
    }

    fn fits_unbroken(&self) -> bool {
        self.line_breaks == 0 && self.overflow == 0
    }
}

/// Wraps the texts of `node` and its rows, so that together they are at most `room` wide.
pub fn wrap_box_and_rows(paged: &mut PagedGraph, node: usize, room: i32, exits: &Exits) {
    let mut best = Widths::default();
    let mut least_cost = i32::MAX;

    for of_box in BOX_WIDTHS {
        for of_labels in LABEL_WIDTHS {
            let widths = Widths { of_box, of_labels };
            let outcome = wrap_to(paged, node, room, exits, widths);
            if outcome.fits_unbroken() || exits.rows.is_empty() {
                return;
            }
            if outcome.cost() < least_cost {
                least_cost = outcome.cost();
                best = widths;
            }
        }
    }
    wrap_to(paged, node, room, exits, best);
}

fn wrap_to(paged: &mut PagedGraph, node: usize, room: i32, exits: &Exits, widths: Widths) -> Outcome {
    let mut outcome = Outcome::default();
    outcome.split_words += measure::wrap_box(&mut paged.graph.nodes[node], widths.of_box.min(room));
    outcome.line_breaks += paged.graph.nodes[node].caption.break_count();
    for &row in &exits.rows {
        outcome.split_words += measure::wrap_labels(&mut paged.graph.links[row], widths.of_labels);
    }

    let size = measure::box_size(&paged.graph.nodes[node]);
    let box_width = size.width.max(layout::width_for_trunks(exits.trunks.len()));
    let room_after_lines = room - box_width - measure::longest_line(&paged.graph, &exits.rows);

    for &row in &exits.rows {
        let target_room = room_after_lines - width_after(paged, paged.link(row).to);
        let link = &paged.graph.links[row];
        let target = &mut paged.graph.nodes[link.to];
        outcome.split_words += measure::wrap_box(target, target_room.max(MIN_TARGET_WIDTH));
        outcome.line_breaks += link.labels().map(Caption::break_count).sum::<i32>();
        outcome.line_breaks += target.caption.break_count();

        let target_size = measure::box_size(target);
        outcome.overflow = outcome.overflow.max(target_size.width - target_room);
        outcome.height += measure::total_height(&link.above).max(target_size.height / 2);
        outcome.height += measure::total_height(&link.below).max(target_size.height / 2);
    }

    outcome.height = outcome.height.max(size.height);
    outcome
}

/// Returns the width of what follows a box on its row, which is the underlying type of a defined type.
pub fn width_after(paged: &PagedGraph, node: usize) -> i32 {
    let links = paged.forest.outgoing[node].iter().map(|&it| paged.link(it));
    links.map(|it| measure::line_length(it) + measure::box_size(&paged.graph.nodes[it.to]).width).sum()
}
