//! Which trunk a subtype hangs on, by the supertype expressions (ISO 10303-11, annex D).
//!
//! ```text
//! ONEOF (a, b)     a AND b     ONEOF (a, b) AND c
//!   |1               |&          |&
//!   +--o a           +--o a      +--+
//!   +--o b           +--o b      |  |1
//!                                |  +--o a
//!                                |  +--o b
//!                                +--o c
//! ```
//!
//! The notation lets a figure leave a constraint out. So where an expression nests deeper, or names a subtype twice,
//! the subtype gets a plain trunk in place of a mark that would say something false.

use std::ops::Range;

use super::graph::Bundle;
use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::ast::{Groupings, Name};

/// Returns the trunk of `supertype` that leads to `subtype`.
pub fn bundle(model: &Model, schema: SchemaId, supertype: DeclId, subtype: DeclId) -> Bundle {
    let mut first_one_of = None;
    // Groups are numbered through all the expressions of one supertype.
    let mut earlier_ands = 0;
    let mut earlier_one_ofs = 0;

    for owner in [supertype].into_iter().chain(model.constraints_on(schema, supertype)) {
        let Some((names, groupings)) = model.decl(owner).supertype_expression() else { continue };
        let places: Vec<usize> =
            (0..names.len()).filter(|&at| model.lookup(owner, names[at].sym) == Some(subtype)).collect();

        if let [place] = places[..]
            && let Some(bundle) = and_bundle(names, groupings, place, earlier_ands)
        {
            return bundle;
        }
        if first_one_of.is_none() {
            let position = groupings.one_ofs.iter().position(|operands| stands_alone(operands, &places));
            first_one_of = position.map(|it| Bundle::OneOf(earlier_one_ofs + it));
        }

        earlier_ands += groupings.ands.len();
        earlier_one_ofs += groupings.one_ofs.len();
    }
    first_one_of.unwrap_or(Bundle::Subtypes)
}

/// Tells whether the name at `places` is a whole operand of this ONEOF, and is in no other of its operands.
fn stands_alone(operands: &[Range<usize>], places: &[usize]) -> bool {
    let own: Vec<_> =
        operands.iter().filter(|operand| places.iter().any(|it| operand.contains(it))).collect();
    matches!(own[..], [only] if only.len() == 1)
}

/// Returns the trunk for the name at `place`, if it is inside an AND that can be drawn.
fn and_bundle(names: &[Name], groupings: &Groupings, place: usize, earlier_ands: usize) -> Option<Bundle> {
    // An AND is listed after those inside it, so the last is the outermost.
    let index = groupings.ands.iter().rposition(|it| extent(it).contains(&place))?;
    let whole = extent(&groupings.ands[index]);
    let is_repeated = |name: &Name| names.iter().filter(|it| it.sym == name.sym).count() > 1;
    if names[whole].iter().any(is_repeated) {
        return None;
    }

    let and = earlier_ands + index;
    let operands = flat_operands(groupings, index);
    if operands.iter().all(|it| it.len() == 1) {
        return Some(Bundle::And(and));
    }

    // Every operand must be drawable, not only the one with the name.
    let mut bundle = None;
    for (operand, range) in operands.iter().enumerate() {
        let is_one_of = match operand_form(groupings, range) {
            OperandForm::Names => false,
            OperandForm::OneOfNames => true,
            OperandForm::Nested => return None,
        };
        if range.contains(&place) {
            bundle = Some(Bundle::AndOperand { and, operand, is_one_of });
        }
    }
    bundle
}

/// Returns the operands of an AND, where `(a AND b) AND c` has three.
fn flat_operands(groupings: &Groupings, index: usize) -> Vec<Range<usize>> {
    let mut flat = Vec::new();
    let mut pending = groupings.ands[index].clone();
    while let Some(operand) = pending.pop() {
        let is_split = |inner: &&Vec<Range<usize>>| extent(inner) == operand && !inner.contains(&operand);
        match groupings.ands[..index].iter().find(is_split) {
            Some(inner) => pending.extend(inner.iter().cloned()),
            None => flat.push(operand),
        }
    }
    flat.reverse();
    flat
}

/// What an operand of an AND is made of.
enum OperandForm {
    /// A name, or an ANDOR of names.
    Names,
    OneOfNames,
    /// Anything that nests deeper.
    Nested,
}

fn operand_form(groupings: &Groupings, operand: &Range<usize>) -> OperandForm {
    if groupings.ands.iter().any(|it| is_inside(it, operand)) {
        return OperandForm::Nested;
    }

    let one_ofs: Vec<_> = groupings.one_ofs.iter().filter(|it| is_inside(it, operand)).collect();
    match one_ofs[..] {
        [] => OperandForm::Names,
        [only] if only.len() == operand.len() => OperandForm::OneOfNames,
        _ => OperandForm::Nested,
    }
}

/// Tells whether a group has several operands, which all lie within `outer`.
fn is_inside(group: &[Range<usize>], outer: &Range<usize>) -> bool {
    let inner = extent(group);
    group.len() > 1 && outer.start <= inner.start && inner.end <= outer.end
}

/// Returns the range of all the names in these operands.
fn extent(operands: &[Range<usize>]) -> Range<usize> {
    operands.first().map_or(0, |it| it.start)..operands.last().map_or(0, |it| it.end)
}
