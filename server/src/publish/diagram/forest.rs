//! Chooses the links along which boxes hang from one another. The others go round by a track.

use rustc_hash::FxHashSet;

use super::graph::{Bundle, Graph, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Its target stands on the same row, to the right.
    Beside,
    /// Its target hangs below.
    Below,
    Track,
}

#[derive(Clone)]
pub struct Forest {
    /// By link.
    pub roles: Vec<Role>,
    /// By node.
    pub outgoing: Vec<Vec<usize>>,
    pub incoming: Vec<Vec<usize>>,
    /// The roots of each connected part.
    pub parts: Vec<Vec<usize>>,
}

/// Attributes and members that hang deeper than this would make the picture too wide.
const MAX_NESTING: usize = 3;

impl Forest {
    pub fn new(graph: &Graph) -> Forest {
        let lists = || vec![Vec::new(); graph.nodes.len()];
        let mut forest = Forest {
            roles: vec![Role::Track; graph.links.len()],
            outgoing: lists(),
            incoming: lists(),
            parts: Vec::new(),
        };
        for (index, link) in graph.links.iter().enumerate() {
            forest.outgoing[link.from].push(index);
            forest.incoming[link.to].push(index);
        }
        let (mut placed, mut roots) = (vec![false; graph.nodes.len()], Vec::new());
        let mut candidates: Vec<usize> = (0..graph.nodes.len()).collect();
        candidates.sort_by_key(|&node| {
            let is_lone = forest.outgoing[node].is_empty();
            (
                forest.parent(graph, node).is_some(),
                is_lone,
                forest.is_slim(graph, node),
                !forest.incoming[node].is_empty(),
            )
        });
        for node in candidates {
            if !placed[node] {
                roots.push(node);
                forest.grow(graph, node, 0, &mut placed);
            }
        }
        forest.parts = forest.group(graph, &roots);
        forest
    }

    /// The links that leave a box to the right, and those of each trunk that leaves it downward.
    pub fn rows_and_trunks(&self, graph: &Graph, node: usize) -> (Vec<usize>, Vec<Vec<usize>>) {
        let is_row = |&it: &usize| graph.links[it].bundle.is_none() && self.roles[it] != Role::Below;
        let (rows, mut rest): (Vec<usize>, Vec<usize>) =
            self.outgoing[node].iter().partition(|it| is_row(it));
        rest.sort_by_key(|&it| {
            graph.links[it]
                .bundle
                .ok_or(graph.links[it].to)
                .map_or_else(|to| (None, to), |bundle| (Some(bundle), 0))
        });
        let shares = |&a: &usize, &b: &usize| {
            graph.links[a].bundle.is_some() && graph.links[a].bundle == graph.links[b].bundle
        };
        (rows, rest.chunk_by(shares).map(<[usize]>::to_vec).collect())
    }

    /// The link from the supertype or base that a node hangs from; the schema's own is preferred.
    fn parent(&self, graph: &Graph, node: usize) -> Option<usize> {
        let inherits = |&link: &usize| graph.links[link].bundle.is_some_and(Bundle::is_inheritance);
        self.incoming[node]
            .iter()
            .copied()
            .filter(inherits)
            .min_by_key(|&it| graph.nodes[graph.links[it].from].shape != Shape::Entity)
    }

    /// Whether one link leads to it, and it fits on that link's row with all that follows it.
    fn is_slim(&self, graph: &Graph, node: usize) -> bool {
        let ends_here = |node: usize| self.incoming[node].len() == 1 && self.outgoing[node].is_empty();
        match (graph.nodes[node].shape, &self.outgoing[node][..]) {
            (Shape::Defined, &[link]) => self.incoming[node].len() == 1 && ends_here(graph.links[link].to),
            _ => ends_here(node),
        }
    }

    fn grow(&mut self, graph: &Graph, node: usize, nesting: usize, placed: &mut [bool]) {
        placed[node] = true;
        let mut children = Vec::new();
        let mut attribute_targets = FxHashSet::default();
        for index in self.outgoing[node].clone() {
            let link = &graph.links[index];
            let (parent, is_slim) = (self.parent(graph, link.to), self.is_slim(graph, link.to));
            let is_twin = link.bundle.is_none() && attribute_targets.contains(&link.to);
            let is_free =
                !placed[link.to] && parent.map_or(is_slim || nesting < MAX_NESTING, |parent| parent == index);
            if is_free || is_twin {
                self.roles[index] = if is_slim && link.bundle.is_none() { Role::Beside } else { Role::Below };
                if is_free {
                    children.push(link.to);
                }
                if link.bundle.is_none() {
                    attribute_targets.insert(link.to);
                }
                placed[link.to] = true;
            }
        }
        for child in children {
            self.grow(graph, child, nesting + 1, placed);
        }
    }

    fn group(&self, graph: &Graph, roots: &[usize]) -> Vec<Vec<usize>> {
        let (mut part_of, mut parts) = (vec![None; graph.nodes.len()], Vec::<Vec<usize>>::new());
        for &root in roots {
            let part = part_of[root].unwrap_or(parts.len());
            parts.resize(parts.len().max(part + 1), Vec::new());
            parts[part].push(root);
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                if part_of[node].replace(part).is_none() {
                    let links =
                        self.outgoing[node].iter().chain(&self.incoming[node]).map(|&it| &graph.links[it]);
                    pending.extend(links.flat_map(|link| [link.from, link.to]));
                }
            }
        }
        parts
    }
}
