//! How long a chain of supertypes, underlying types or USE is. The work on a chain grows faster than its
//! length, so the model does not follow one that is too long.
//!
//! Suppose that `a` leads to `b`, `b` and `c` lead to each other, and `c` leads to `d`. Then `d` has the length 1.
//! A cycle counts whole, so `b` and `c` are cyclic and have the length 3. `a` has the length 4, and is not cyclic.

use std::hash::Hash;
use std::mem::discriminant;
use std::sync::{Mutex, OnceLock};
use std::vec::Drain;

use rustc_hash::FxHashMap;

use super::dependencies::record_name;
use super::{DeclId, Model};
use crate::syntax::ast::{Decl, DeclKind, ExprKind, Name, Piece, TypeKind, Underlying};

/// The greatest length of a chain that is followed. No published schema that we test on reaches it.
pub const MAX_CHAIN: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain {
    /// The number of members in the longest chain that starts here.
    length: u32,
    /// Whether the chain leads back here.
    pub cyclic: bool,
}

impl Chain {
    pub fn is_too_long(self) -> bool {
        self.length as usize > MAX_CHAIN
    }
}

/// This is held while the members of a cycle get their result. Another thread that has seen only some of them done
/// computes a wrong result, and must not store that first.
static STORING: Mutex<()> = Mutex::new(());

/// Returns the chain of `start`. Fills its `cell`, and those of all nodes that its `links` lead to, in one pass.
pub(super) fn measure<'a, N: Copy + Eq + Hash>(
    start: N,
    links: impl Fn(N) -> Vec<N>,
    cell: impl Fn(N) -> &'a OnceLock<Chain>,
) -> Chain {
    if let Some(&known) = cell(start).get() {
        return known;
    }

    let mut search = ComponentSearch::new();
    search.enter(start, &links);
    while !search.path.is_empty() {
        if let Some(next) = search.next_link() {
            if cell(next).get().is_none() {
                search.enter(next, &links);
            }
        } else if let Some(component) = search.leave() {
            store_chain(component.as_slice(), &cell);
        }
    }
    *cell(start).get().expect("the search ends where it began")
}

/// The path-based search for strongly connected components, without recursion. A component is a cycle, or a node that
/// is in none. It is complete only after all the components that it leads to.
struct ComponentSearch<N> {
    /// The nodes that have been entered, and whose component is not complete.
    pending: Vec<PendingNode<N>>,
    /// The position of each node in `pending`.
    positions: FxHashMap<N, usize>,
    /// The positions at which a component may start, in rising order.
    component_starts: Vec<usize>,
    /// The positions of the nodes on the way from the start to the current node.
    path: Vec<usize>,
}

struct PendingNode<N> {
    node: N,
    links: Vec<N>,
    /// How many of the links have been followed.
    followed: usize,
}

impl<N: Copy + Eq + Hash> ComponentSearch<N> {
    fn new() -> Self {
        ComponentSearch {
            pending: Vec::new(),
            positions: FxHashMap::default(),
            component_starts: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Goes to a node that has no result yet.
    fn enter(&mut self, node: N, links: impl Fn(N) -> Vec<N>) {
        if let Some(&position) = self.positions.get(&node) {
            // This closes a cycle, so all the nodes since that one belong to its component.
            let kept = self.component_starts.partition_point(|&start| start <= position);
            self.component_starts.truncate(kept);
            return;
        }

        let position = self.pending.len();
        self.positions.insert(node, position);
        self.pending.push(PendingNode { node, links: links(node), followed: 0 });
        self.component_starts.push(position);
        self.path.push(position);
    }

    /// Returns the next link of the current node.
    fn next_link(&mut self) -> Option<N> {
        let current = &mut self.pending[*self.path.last()?];
        let link = *current.links.get(current.followed)?;
        current.followed += 1;
        Some(link)
    }

    /// Goes back from the current node. If it is the first of a component, returns all members of that.
    fn leave(&mut self) -> Option<Drain<'_, PendingNode<N>>> {
        let position = self.path.pop()?;
        if self.component_starts.last() != Some(&position) {
            return None;
        }

        self.component_starts.pop();
        Some(self.pending.drain(position..))
    }
}

/// Gives all members of a component their chain. The components that it leads to have theirs already.
fn store_chain<'a, N: Copy + Eq>(component: &[PendingNode<N>], cell: impl Fn(N) -> &'a OnceLock<Chain>) {
    let links = component.iter().flat_map(|member| &member.links);
    let longest_beyond = links.filter_map(|&link| cell(link).get()).map(|chain| chain.length).max();
    let cyclic = match component {
        [only] => only.links.contains(&only.node),
        _ => true,
    };
    let chain = Chain { length: component.len() as u32 + longest_beyond.unwrap_or(0), cyclic };

    let _guard = if cyclic { Some(STORING.lock()) } else { None };
    for member in component {
        cell(member.node).get_or_init(|| chain);
    }
}

impl Model {
    /// Returns the chain that starts at a declaration, and goes on through [`Model::defined_by`].
    pub fn chain(&self, decl: DeclId) -> Chain {
        record_name(|| self.decl(decl).name.sym);
        let links = |id: DeclId| self.defined_by(id).map(|(_, next)| next).collect();

        let is_local_constant =
            matches!(self.decl(decl), Decl { parent: Some(_), kind: DeclKind::Constant { .. }, .. });
        if !is_local_constant {
            return measure(decl, links, |id| &self.tables.decls[id.index()].chain);
        }

        // Most constants of an algorithm are no part of its signature, so the tables must not keep their results.
        let piece = self.piece_of(decl);
        let temporary_cells = vec![OnceLock::new(); self.piece(piece).decls.len()];
        measure(decl, links, |id| {
            let entry = &self.tables.decls[id.index()];
            if entry.piece == piece { &temporary_cells[entry.index as usize] } else { &entry.chain }
        })
    }

    /// Returns the declarations of its own kind without which one has no meaning, each with the name that mentions it.
    /// An aggregate may be empty, so its element is not among them.
    pub fn defined_by(&self, id: DeclId) -> impl Iterator<Item = (Name, DeclId)> {
        let names = links(self.piece(self.piece_of(id)), self.decl(id));
        names.into_iter().filter_map(move |name| Some((name, self.follow_link(id, name)?)))
    }

    /// Returns what a name in the declaration `from` means, if that is of the same kind.
    fn follow_link(&self, from: DeclId, name: Name) -> Option<DeclId> {
        let kind = &self.decl(from).kind;
        if matches!(kind, DeclKind::Constant { .. }) {
            let (constant, _) = self.constant(from, name.sym)?;
            return Some(constant);
        }

        let next = self.lookup(from, name.sym)?;
        (discriminant(&self.decl(next).kind) == discriminant(kind)).then_some(next)
    }
}

/// Returns the names by which a chain may go on from a declaration.
pub(super) fn links(piece: &Piece, decl: &Decl) -> Vec<Name> {
    match &decl.kind {
        DeclKind::Entity(entity) => entity.supertypes.clone(),
        DeclKind::Type(Underlying::Concrete(ty)) => match piece[*ty].kind {
            TypeKind::Named(name) => vec![name],
            _ => Vec::new(),
        },
        DeclKind::Type(Underlying::Select(list)) if list.base.is_none() => list.items.clone(),
        DeclKind::Type(Underlying::Select(list) | Underlying::Enumeration(list)) => {
            list.base.into_iter().collect()
        }
        DeclKind::Constant { value, .. } => {
            let mut names = Vec::new();
            for expr in piece.subexpressions(*value) {
                if let ExprKind::Name(name) = piece[expr].kind {
                    names.push(name);
                }
            }
            names
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_counts_whole_wherever_the_search_starts() {
        let links = [vec![1, 5], vec![2], vec![3, 1], vec![1, 4], vec![4, 5], vec![]];
        let expected = [(6, false), (5, true), (5, true), (5, true), (2, true), (1, false)];
        for start in 0..links.len() {
            let cells = [const { OnceLock::new() }; 6];
            let chain = |node: usize| measure(node, |it| links[it].clone(), |it| &cells[it]);
            chain(start);
            assert_eq!([0, 1, 2, 3, 4, 5].map(chain).map(|it| (it.length, it.cyclic)), expected);
        }
    }
}
