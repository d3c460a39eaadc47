//! Chooses the links along which boxes hang from one another. The others go round by a track.
//!
//! Take `ENTITY car SUBTYPE OF (vehicle); seats : INTEGER; tows : vehicle; END_ENTITY;`.
//!
//! - `vehicle` has no supertype, so it is a root.
//! - `car` hangs `Below` its supertype.
//! - The box `INTEGER` has no other line, so it stands `Beside` `car`.
//! - `vehicle` has a place already, so the line of `tows` goes by a `Track`.

use rustc_hash::FxHashSet;

use super::graph::{Bundle, Graph, Link, Shape};

/// Attributes and members that hang deeper than this would make the picture too wide.
const MAX_NESTING: usize = 3;

/// How a link is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Its target stands on the same row, to the right.
    Beside,
    /// Its target hangs below.
    Below,
    /// Its target has its place by another link.
    Track,
}

#[derive(Clone)]
pub struct Forest {
    /// The role of each link.
    pub roles: Vec<Role>,
    /// For each node, the links that start there.
    pub outgoing: Vec<Vec<usize>>,
    /// For each node, the links that end there.
    pub incoming: Vec<Vec<usize>>,
    /// The roots of each connected part of the graph.
    pub parts: Vec<Vec<usize>>,
}

/// The links that leave one box.
pub struct Exits {
    /// The links that leave it to the right.
    pub rows: Vec<usize>,
    /// The links of each trunk that leaves it downward.
    pub trunks: Vec<Vec<usize>>,
}

impl Exits {
    /// Returns all links, from the top down.
    pub fn links(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.rows.iter().chain(self.trunks.iter().flatten()).copied()
    }
}

/// What speaks against a node as a root. The fields count in their order, and the least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RootRank {
    has_supertype: bool,
    is_leaf: bool,
    fits_on_row: bool,
    has_incoming_links: bool,
}

impl Forest {
    pub fn new(graph: &Graph) -> Forest {
        let node_count = graph.nodes.len();
        let mut forest = Forest {
            roles: vec![Role::Track; graph.links.len()],
            outgoing: vec![Vec::new(); node_count],
            incoming: vec![Vec::new(); node_count],
            parts: Vec::new(),
        };
        for (index, link) in graph.links.iter().enumerate() {
            forest.outgoing[link.from].push(index);
            forest.incoming[link.to].push(index);
        }

        let mut candidates: Vec<usize> = (0..node_count).collect();
        candidates.sort_by_key(|&node| forest.root_rank(graph, node));

        let mut placed = vec![false; node_count];
        let mut roots = Vec::new();
        for node in candidates {
            if !placed[node] {
                roots.push(node);
                forest.grow_tree(graph, node, 0, &mut placed);
            }
        }

        forest.parts = forest.group_connected(graph, &roots);
        forest
    }

    /// Tells whether no link starts at a node.
    pub fn is_leaf(&self, node: usize) -> bool {
        self.outgoing[node].is_empty()
    }

    pub fn exits(&self, graph: &Graph, node: usize) -> Exits {
        let mut rows = Vec::new();
        let mut downward = Vec::new();
        for &link in &self.outgoing[node] {
            if graph.links[link].bundle.is_none() && self.roles[link] != Role::Below {
                rows.push(link);
            } else {
                downward.push(link);
            }
        }

        // Attributes come first, ordered by their targets. Each has a trunk of its own.
        downward.sort_by_key(|&link| match graph.links[link].bundle {
            None => (None, graph.links[link].to),
            bundle => (bundle, 0),
        });
        let trunks = downward.chunk_by(|&a, &b| share_trunk(&graph.links[a], &graph.links[b]));
        Exits { rows, trunks: trunks.map(<[usize]>::to_vec).collect() }
    }

    fn root_rank(&self, graph: &Graph, node: usize) -> RootRank {
        RootRank {
            has_supertype: self.supertype_link(graph, node).is_some(),
            is_leaf: self.is_leaf(node),
            fits_on_row: self.fits_on_row(graph, node),
            has_incoming_links: !self.incoming[node].is_empty(),
        }
    }

    /// Returns the link from the supertype or base that a node hangs from. The schema's own entities are preferred.
    fn supertype_link(&self, graph: &Graph, node: usize) -> Option<usize> {
        self.incoming[node]
            .iter()
            .copied()
            .filter(|&it| graph.links[it].bundle.is_some_and(Bundle::is_inheritance))
            .min_by_key(|&it| graph.nodes[graph.links[it].from].shape != Shape::Entity)
    }

    /// Tells whether only one link leads to a node, and it fits on that link's row with all that follows it.
    fn fits_on_row(&self, graph: &Graph, node: usize) -> bool {
        if self.incoming[node].len() != 1 {
            return false;
        }
        match (graph.nodes[node].shape, &self.outgoing[node][..]) {
            (_, []) => true,
            (Shape::Defined, &[link]) => {
                let underlying = graph.links[link].to;
                self.incoming[underlying].len() == 1 && self.is_leaf(underlying)
            }
            _ => false,
        }
    }

    /// Hangs from `node` all that its links lead to and that has no place yet, and goes on from there.
    fn grow_tree(&mut self, graph: &Graph, node: usize, nesting: usize, placed: &mut [bool]) {
        placed[node] = true;
        let mut children = Vec::new();
        let mut attribute_targets = FxHashSet::default();

        for index in self.outgoing[node].clone() {
            let link = &graph.links[index];
            let is_attribute = link.bundle.is_none();
            let fits_on_row = self.fits_on_row(graph, link.to);
            let may_hang_here = match self.supertype_link(graph, link.to) {
                Some(supertype_link) => supertype_link == index,
                None => fits_on_row || nesting < MAX_NESTING,
            };

            // Several attributes with one type all lead down to the same box.
            let is_repeated_type = is_attribute && attribute_targets.contains(&link.to);
            if may_hang_here && !placed[link.to] {
                placed[link.to] = true;
                children.push(link.to);
            } else if !is_repeated_type {
                continue;
            }

            self.roles[index] = if fits_on_row && is_attribute { Role::Beside } else { Role::Below };
            if is_attribute {
                attribute_targets.insert(link.to);
            }
        }

        for child in children {
            self.grow_tree(graph, child, nesting + 1, placed);
        }
    }

    /// Groups the roots whose trees are connected by links of any role.
    fn group_connected(&self, graph: &Graph, roots: &[usize]) -> Vec<Vec<usize>> {
        let mut part_of: Vec<Option<usize>> = vec![None; graph.nodes.len()];
        let mut parts: Vec<Vec<usize>> = Vec::new();

        for &root in roots {
            if let Some(part) = part_of[root] {
                parts[part].push(root);
                continue;
            }

            let part = parts.len();
            parts.push(vec![root]);
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                if part_of[node].is_none() {
                    part_of[node] = Some(part);
                    pending.extend(self.outgoing[node].iter().map(|&it| graph.links[it].to));
                    pending.extend(self.incoming[node].iter().map(|&it| graph.links[it].from));
                }
            }
        }
        parts
    }
}

fn share_trunk(a: &Link, b: &Link) -> bool {
    a.bundle.is_some() && a.bundle == b.bundle
}
