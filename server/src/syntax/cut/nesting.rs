//! Pairs the markers that open blocks with those that close them, where some may be missing or misplaced.

use super::markers::{Block, Marker, MarkerKind};
use crate::syntax::lexer::Lexer;

/// What can follow the name in the head of an entity, a type or a subtype constraint.
const AFTER_NAME: [&str; 6] = [";", "=", "FOR", "ABSTRACT", "SUBTYPE", "SUPERTYPE"];

/// Leaves out each opener that is itself a mistake, such as `FUNCTION` in `ENTITY e; FUNCTION a : t; END_ENTITY;`.
/// Any other opener inside an entity or a type means that an `END_…` is missing before it.
pub fn without_misplaced_openers(text: &str, markers: &[Marker]) -> Vec<Marker> {
    let mut kept: Vec<Marker> = Vec::with_capacity(markers.len());
    for (index, marker) in markers.iter().enumerate() {
        if let Some(previous) = kept.last()
            && let Some(next) = markers.get(index + 1)
            && is_misplaced_opener(text, previous, marker, next)
        {
            continue;
        }
        kept.push(*marker);
    }
    kept
}

fn is_misplaced_opener(text: &str, previous: &Marker, marker: &Marker, next: &Marker) -> bool {
    let opens_inside_leaf = matches!(
        (previous.kind, marker.kind, next.kind),
        (MarkerKind::Open(Block::Leaf), MarkerKind::Open(_), MarkerKind::Close(Block::Leaf))
    );
    if !opens_inside_leaf {
        return false;
    }

    let outer_keyword = keyword_of(text, previous);
    if keyword_of(text, next) != format!("END_{outer_keyword}") {
        return false;
    }

    // The next end fits the outer block. It belongs to the marker only if that starts a declaration of the same kind.
    let owns_next_end = keyword_of(text, marker) == outer_keyword && starts_declaration(text, marker);
    !owns_next_end
}

fn starts_declaration(text: &str, marker: &Marker) -> bool {
    let before = text[..marker.span.start as usize].trim_end_matches([' ', '\t']);
    let stands_first =
        before.ends_with([';', '\n', '\r']) || text[..marker.previous_end as usize].ends_with(';');

    let after_name = Lexer::new(text, marker.span.end).without_remarks().nth(1);
    let after_name = after_name.map_or("", |token| token.span.of(text));
    stands_first && AFTER_NAME.iter().any(|it| it.eq_ignore_ascii_case(after_name))
}

/// Returns the marker's word in upper case, without the `;` after it.
fn keyword_of(text: &str, marker: &Marker) -> String {
    marker.span.of(text).trim_end_matches(|it: char| !it.is_alphabetic()).to_ascii_uppercase()
}

struct OpenBlock {
    marker: usize,
    block: Block,
}

/// Returns, for each marker that opens a block, the index of the marker that closes it.
pub fn match_closers(markers: &[Marker]) -> Vec<Option<usize>> {
    let mut closers = vec![None; markers.len()];
    let mut open: Vec<OpenBlock> = Vec::new();

    for (index, marker) in markers.iter().enumerate() {
        let is_in_flat_block = open.last().is_some_and(|it| !it.block.can_hold_declarations());
        match marker.kind {
            MarkerKind::Open(block) => {
                // The blocks that cannot hold this one lack their ends. No block can hold a rule.
                if block == Block::Rule {
                    open.clear();
                } else if is_in_flat_block {
                    open.pop();
                }
                open.push(OpenBlock { marker: index, block });
            }
            MarkerKind::Close(block) => {
                let ends_algorithm = block.can_hold_declarations();
                // An `END_ENTITY` or the like never closes an algorithm.
                if !ends_algorithm && !is_in_flat_block {
                    continue;
                }
                // The end of an algorithm passes over a nested entity or type that lacks its own.
                if ends_algorithm && is_in_flat_block && open.len() > 1 {
                    open.pop();
                }
                if let Some(closed) = open.pop() {
                    closers[closed.marker] = Some(index);
                }
            }
            MarkerKind::Clause(_) | MarkerKind::SchemaEnd | MarkerKind::FileEnd => open.clear(),
        }
    }
    closers
}
