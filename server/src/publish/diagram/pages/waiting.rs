//! The links of a very long trunk, or the rows of a very long box, that cannot be on the page at hand.
//!
//! An entity with 4,000 subtypes fills over 100 pages. To find the end of each, only the next 64 subtypes are laid out.
//! The others wait, and go with those that the page carries over to the next.

use std::collections::BTreeMap;

use super::cuts::PagedGraph;
use crate::publish::diagram::graph::Bundle;

/// A trunk or a box with more links than this has some of them wait.
const LONG: usize = 256;
/// This many stay, which is more than a page can hold.
const LAID_OUT: usize = 64;

#[derive(Default)]
pub struct Waiting {
    /// The links that wait, by their bundle. Attributes have none.
    links: BTreeMap<Option<Bundle>, Vec<usize>>,
}

impl Waiting {
    /// Takes the links that must wait away from a node.
    pub fn take_from(paged: &mut PagedGraph, node: usize) -> Waiting {
        let mut waiting = Waiting::default();
        if paged.forest.outgoing[node].len() <= LONG {
            return waiting;
        }

        let links = &paged.graph.links;
        let ordered: Vec<usize> = paged.exits(node).links().collect();

        let mut staying = Vec::new();
        for group in ordered.chunk_by(|&a, &b| links[a].bundle == links[b].bundle) {
            // The attributes that lead to one box stay together.
            let end = (LAID_OUT..group.len()).find(|&it| links[group[it]].to != links[group[it - 1]].to);
            match end {
                Some(end) if group.len() > LONG => {
                    staying.extend(&group[..end]);
                    waiting.links.insert(links[group[0]].bundle, group[end..].to_vec());
                }
                _ => staying.extend(group),
            }
        }
        if !waiting.links.is_empty() {
            paged.forest.outgoing[node] = staying;
        }
        waiting
    }

    /// Carries over the last links of a trunk or a box, with those that wait behind them. Returns their new root.
    pub fn carry_over(&mut self, paged: &mut PagedGraph, links: &[usize]) -> usize {
        let behind = self.links.remove(&paged.graph.links[links[0]].bundle).unwrap_or_default();
        paged.carry_over(&[links, &behind].concat())
    }

    /// Carries over all that still wait. Returns their new roots.
    pub fn carry_over_rest(self, paged: &mut PagedGraph) -> Vec<usize> {
        self.links.values().map(|links| paged.carry_over(links)).collect()
    }
}
