//! Breaks the texts of a box and of its rows into lines, so that they fit the width of a page in the least height.

use super::AREA;
use super::cuts::Sheet;
use crate::publish::diagram::layout::TRUNK_SPACING;
use crate::publish::diagram::measure;

/// Boxes end here, which leaves room for a few tracks.
pub const RIGHT: i32 = AREA.0 - 44;
/// The least that a row leaves for the box at its end.
const LEAST_BOX: i32 = 60;
/// The most that is tried for the box, and for the labels.
const ROOMS: [[i32; 6]; 2] = [[RIGHT, 230, 180, 140, 110, 80], [RIGHT, 230, 180, 140, 110, 70]];
/// In pixels of height: a word that is cut in two, and a line more of any text.
const COSTS: (i32, i32) = (60, 3);

impl Sheet {
    pub fn fit(&mut self, node: usize, left: i32, rows: &[usize], trunks: usize) {
        let (mut best, least) = ((i32::MAX, 0, 0), TRUNK_SPACING * (trunks as i32 + 1));
        for (own, labels) in ROOMS[0].into_iter().flat_map(|own| ROOMS[1].map(|labels| (own, labels))) {
            let (cost, is_whole) = self.wrap(node, RIGHT - left, rows, (least, own, labels));
            if is_whole || rows.is_empty() {
                return;
            }
            best = if cost < best.0 { (cost, own, labels) } else { best };
        }
        self.wrap(node, RIGHT - left, rows, (least, best.1, best.2));
    }

    /// Gives the cost, and whether all texts stay in one line.
    fn wrap(
        &mut self,
        node: usize,
        room: i32,
        rows: &[usize],
        (least, own, labels): (i32, i32, i32),
    ) -> (i32, bool) {
        let mut cuts = measure::wrap(&mut self.graph.nodes[node], own.min(room));
        for &row in rows {
            cuts += self.wrap_labels(row, labels);
        }
        let length = rows.iter().map(|&it| measure::length(&self.graph.links[it])).max().unwrap_or(0);
        let (width, own_height) = measure::size(&self.graph.nodes[node]);
        let (rest, mut height) = (room - width.max(least) - length, 0);
        let (mut lines, mut excess) = (self.graph.nodes[node].caption.lines().count() - 1, 0);
        for &row in rows {
            let (link, end) = (&self.graph.links[row], self.graph.links[row].to);
            let (above, below) = (measure::height(&link.above), measure::height(&link.below));
            lines += link.above.iter().chain(&link.below).map(|it| it.lines().count() - 1).sum::<usize>();
            let further = self.further(end);
            cuts += measure::wrap(&mut self.graph.nodes[end], (rest - further).max(LEAST_BOX));
            let size = measure::size(&self.graph.nodes[end]);
            excess = excess.max(size.0 + further - rest);
            lines += self.graph.nodes[end].caption.lines().count() - 1;
            height += above.max(size.1 / 2) + below.max(size.1 / 2);
        }
        let cost = height.max(own_height) + cuts * COSTS.0 + lines as i32 * COSTS.1;
        (cost.saturating_add(excess.saturating_mul(1000)), lines == 0 && excess == 0)
    }

    pub fn wrap_labels(&mut self, link: usize, room: i32) -> i32 {
        let link = &mut self.graph.links[link];
        link.above.iter_mut().chain(&mut link.below).map(|it| it.wrap(room)).sum()
    }

    /// What follows a defined type on its row.
    pub fn further(&self, node: usize) -> i32 {
        let next = self.forest.outgoing[node].iter().map(|&it| &self.graph.links[it]);
        next.map(|it| measure::length(it) + measure::size(&self.graph.nodes[it.to]).0).sum()
    }
}
