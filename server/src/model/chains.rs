//! How long a chain of supertypes, underlying types or USE is. The work on a chain grows faster than its
//! length, so the model does not follow one that is too long.

use std::hash::Hash;
use std::mem::discriminant;
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::dependencies::record_name;
use super::{DeclId, Model};
use crate::syntax::ast::{Decl, DeclKind, ExprId, ExprKind, Name, Piece, TypeKind, Underlying};

/// No published schema that we test on reaches it.
pub const MAX_CHAIN: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain {
    /// The members of the longest chain that starts here; a cycle on the way counts whole.
    length: u32,
    /// Whether the chain leads back here.
    pub cyclic: bool,
}

impl Chain {
    pub fn is_too_long(self) -> bool {
        self.length as usize > MAX_CHAIN
    }
}

/// Held while the members of a cycle get their result, so that a thread which has met only some of them
/// done comes too late with its own.
static STORING: Mutex<()> = Mutex::new(());

/// Fills the `cell` of `start` and of all that it leads to, in one pass: the path-based search for strong
/// components, without recursion.
pub(super) fn measure<'a, N: Copy + Eq + Hash>(
    start: N,
    links: impl Fn(N) -> Vec<N>,
    cell: impl Fn(N) -> &'a OnceLock<Chain>,
) -> Chain {
    // Nodes without a result, their places there, and the places at which a component may start.
    let (mut pending, mut places, mut starts) = (Vec::<(N, Vec<N>)>::new(), FxHashMap::default(), Vec::new());
    let (mut path, mut entering) = (Vec::new(), Some(start));
    loop {
        if let Some(node) = entering.filter(|&node| cell(node).get().is_none()) {
            let place = *places.entry(node).or_insert(pending.len());
            if place == pending.len() {
                pending.push((node, links(node)));
                starts.push(place);
                path.push((place, 0));
            }
            starts.truncate(starts.partition_point(|&it| it <= place));
        }
        let Some((place, followed)) = path.last_mut() else {
            return *cell(start).get().expect("the search ends where it began");
        };
        entering = pending[*place].1.get(*followed).copied();
        *followed += 1;
        if let Some((place, _)) = path.pop_if(|_| entering.is_none())
            && starts.pop_if(|it| *it == place).is_some()
        {
            let members = &pending[place..];
            let beyond = members.iter().flat_map(|(_, links)| links).filter_map(|&it| cell(it).get());
            let chain = Chain {
                length: members.len() as u32 + beyond.map(|it| it.length).max().unwrap_or(0),
                cyclic: members.len() > 1 || members[0].1.contains(&members[0].0),
            };
            let _storing = chain.cyclic.then(|| STORING.lock());
            pending.drain(place..).for_each(|(node, _)| _ = cell(node).set(chain));
        }
    }
}

impl Model {
    pub fn chain(&self, decl: DeclId) -> Chain {
        record_name(|| self.decl(decl).name.sym);
        let links = |decl: DeclId| self.defined_by(decl).map(|(_, next)| next).collect();
        let kept = |decl: DeclId| &self.tables.decls[decl.index()].chain;
        if !matches!(self.decl(decl), Decl { parent: Some(_), kind: DeclKind::Constant { .. }, .. }) {
            return measure(decl, links, kept);
        }
        // Most constants of an algorithm are no part of its signature, so the tables outlive them.
        let piece = self.piece_of(decl);
        let own = vec![OnceLock::new(); self.piece(piece).decls.len()];
        measure(decl, links, |it| match &self.tables.decls[it.index()] {
            entry if entry.piece == piece => &own[entry.index as usize],
            _ => kept(it),
        })
    }

    /// The declarations of its own kind without which one has no meaning, each with its mention. An aggregate
    /// may be empty, so its element is not among them.
    pub fn defined_by(&self, id: DeclId) -> impl Iterator<Item = (Name, DeclId)> {
        let kind = &self.decl(id).kind;
        let is_constant = matches!(kind, DeclKind::Constant { .. });
        let names = links(self.piece(self.piece_of(id)), self.decl(id));
        let names =
            names.into_iter().filter(move |name| !is_constant || self.constant(id, name.sym).is_some());
        let named = names.filter_map(move |name| Some((name, self.lookup(id, name.sym)?)));
        named.filter(move |&(_, next)| discriminant(&self.decl(next).kind) == discriminant(kind))
    }
}

/// The names by which a chain may go on from a declaration.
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
            let name = |it: ExprId| if let ExprKind::Name(name) = piece[it].kind { Some(name) } else { None };
            piece.within(*value).filter_map(name).collect()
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
