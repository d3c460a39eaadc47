//! The texts of page references (ISO 10303-11, D.4.1).
//!
//! Say that lines from pages 2 and 4 lead to `person`, which has the first arrival on page 3. Their departures
//! read `3, 1, person`, and the arrival reads `3, 1 (2, 4)`.

use std::collections::BTreeMap;

use super::Page;
use super::cuts::{Cut, PagedGraph};
use crate::publish::diagram::caption::Caption;
use crate::publish::diagram::graph::{Graph, Node, Shape};
use crate::publish::diagram::measure;

/// Returns the longest text that a departure can have. It holds the room until the pages have numbers.
pub fn departure_placeholder(name: &str) -> Caption {
    Caption::plain(format!("999, 99, {name}"))
}

/// Returns the longest text that an arrival from this many boxes can have.
pub fn arrival_placeholder(source_count: usize) -> Caption {
    Caption::plain(format!("999, 99 ({})", vec!["999"; source_count].join(", ")))
}

/// Gives the references their texts. On each page, the arrivals are numbered from the top down.
pub fn number_references(paged: &mut PagedGraph, pages: &[Page], page_of: &[usize], first_number: usize) {
    let remaining = paged.cuts.iter().filter(|cut| !cut.links.is_empty());
    let by_arrival: BTreeMap<usize, &Cut> = remaining.map(|cut| (cut.arrival, cut)).collect();

    for (page, page_number) in pages.iter().zip(first_number..) {
        let nodes = paged.nodes_of_page(page);
        for (cut, number) in nodes.iter().filter_map(|node| by_arrival.get(node)).zip(1..) {
            for &link in &cut.links {
                let departure = paged.graph.links[link].to;
                let text = format!("{page_number}, {number}, {}", cut.name);
                fill_in(&mut paged.graph.nodes[departure], page_number, text);
            }

            let sources = source_pages(&paged.graph, cut, page_of, first_number);
            let list: Vec<String> = sources.iter().map(usize::to_string).collect();
            let text = format!("{page_number}, {number} ({})", list.join(", "));
            fill_in(&mut paged.graph.nodes[cut.arrival], sources[0], text);
        }
    }
}

/// Returns the numbers of the pages on which the lines of a cut start, in order.
fn source_pages(graph: &Graph, cut: &Cut, page_of: &[usize], first_number: usize) -> Vec<usize> {
    let mut numbers: Vec<usize> =
        cut.links.iter().map(|&it| first_number + page_of[graph.links[it].from]).collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Replaces the placeholder of a reference, within the width that it held.
fn fill_in(reference: &mut Node, other_page: usize, text: String) {
    let room = measure::box_size(reference).width + 4;
    reference.shape = Shape::PageReference(other_page);
    reference.caption = Caption::plain(text);
    measure::wrap_box(reference, room);
}
