//! Builds the tree of a piece from the shapes of its phrases.

use super::{Folded, Item, span_of_items};
use crate::syntax::tree::{Field, FlatTree, MAX_DEPTH, Node};

/// Returns the whole tree, given the `shape` of the items that folding left. Returns `None` if the tree is too deep,
/// or if the grammar read some replacement as something else than its phrase.
pub fn unfold(folded: &Folded, shape: &FlatTree, token_count: usize) -> Option<FlatTree> {
    let mut unfolder = Unfolder {
        folded,
        tree: FlatTree::with_capacity(token_count * 9 / 8),
        open_nodes: Vec::new(),
        unfolded_count: 0,
    };
    unfolder.copy_shape(shape, &folded.items, Field::NONE)?;

    let is_complete = unfolder.unfolded_count == folded.phrases.len();
    is_complete.then_some(unfolder.tree)
}

struct Unfolder<'a> {
    folded: &'a Folded,
    tree: FlatTree,
    /// The ancestors of the next node, the outermost first.
    open_nodes: Vec<OpenNode>,
    unfolded_count: usize,
}

/// A node whose children are still being copied.
struct OpenNode {
    /// The index after its last descendant, in the shape that it comes from.
    end_in_shape: usize,
    index_in_tree: usize,
}

impl Unfolder<'_> {
    /// Appends a copy of `shape`, whose spans count `items`. The root of the copy is the `root_field` of its parent.
    fn copy_shape(&mut self, shape: &FlatTree, items: &[Item], root_field: Field) -> Option<()> {
        let outer_depth = self.open_nodes.len();
        let mut at = 0;
        while let Some(node) = shape.node(at) {
            if self.open_nodes.len() > MAX_DEPTH {
                return None;
            }

            let field = if at == 0 { root_field } else { node.field_id() };
            let own_items = items.get(node.span().range())?;
            let end_in_shape = at + 1 + node.descendant_count();
            if let Some(first_phrase) = self.replaced_run(node, own_items, field) {
                self.copy_run(first_phrase, field)?;
                at = end_in_shape;
            } else {
                let index_in_tree = self.tree.push(node.kind_id(), field, span_of_items(own_items)?);
                at += 1;
                if end_in_shape > at {
                    self.open_nodes.push(OpenNode { end_in_shape, index_in_tree });
                }
            }

            while self.open_nodes.len() > outer_depth
                && let Some(complete) = self.open_nodes.pop_if(|open| open.end_in_shape == at)
            {
                self.tree.close(complete.index_in_tree);
            }
        }
        Some(())
    }

    /// Returns the first phrase of the run that `node` replaces, if it is a replacement.
    fn replaced_run(&self, node: Node, own_items: &[Item], field: Field) -> Option<u32> {
        let index = own_items.first()?.phrase?;
        let phrase = &self.folded.phrases[index as usize];

        let is_replacement =
            own_items.len() == phrase.form.replacement.len() && node.kind() == phrase.form.replacement_node;
        // A field, such as the body of a case action, has room for only one phrase.
        let has_room = phrase.next_in_run.is_none() || field == Field::NONE;
        (is_replacement && has_room).then_some(index)
    }

    fn copy_run(&mut self, first_phrase: u32, field: Field) -> Option<()> {
        let folded = self.folded;
        let mut next = Some(first_phrase);
        while let Some(index) = next {
            let phrase = &folded.phrases[index as usize];
            self.copy_shape(&phrase.shape, &folded.phrase_items[phrase.items.clone()], field)?;
            self.unfolded_count += 1;
            next = phrase.next_in_run;
        }
        Some(())
    }
}
