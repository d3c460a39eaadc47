//! The changes in what an entity or a subtype constraint says of subtypes.

use std::collections::BTreeSet;
use std::ops::Range;

use super::pairing::Pair;
use crate::model::DeclId;
use crate::syntax::Sym;
use crate::syntax::ast::{Decl, DeclKind, Name};

type Names = BTreeSet<&'static str>;

/// The operands of one ONEOF or one AND.
type Operands = BTreeSet<Names>;

/// A supertype expression, without the order of its parts.
#[derive(Default, PartialEq)]
struct Expression {
    subtypes: Names,
    one_ofs: BTreeSet<Operands>,
    ands: BTreeSet<Operands>,
}

#[derive(Default)]
struct Statement {
    /// The entity after the FOR of a subtype constraint.
    entity: Option<Sym>,
    is_abstract: bool,
    total_over: Names,
    expression: Expression,
}

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<String> {
    let old = statement(pair.old.decl(before), &|name| pair.new_name(pair.old.home(before), name));
    let new = statement(pair.new.decl(after), &|name| name);

    let mut details = Vec::new();
    if old.entity != new.entity {
        details.push("is FOR another entity");
    }
    if old.is_abstract != new.is_abstract {
        details.push(if new.is_abstract { "made ABSTRACT" } else { "no longer ABSTRACT" });
    }
    if old.total_over != new.total_over {
        details.push("TOTAL_OVER changed");
    }
    if old.expression != new.expression {
        details.push("supertype expression changed");
    }
    details.into_iter().map(str::to_owned).collect()
}

fn statement(decl: &Decl, rename: &dyn Fn(Sym) -> Sym) -> Statement {
    let mut statement = Statement::default();
    match &decl.kind {
        DeclKind::Entity(entity) => statement.is_abstract = entity.is_abstract,
        DeclKind::SubtypeConstraint(constraint) => {
            statement.entity = Some(rename(constraint.entity.sym));
            statement.is_abstract = constraint.is_abstract;
            statement.total_over = names(&constraint.total_over, rename);
        }
        _ => {}
    }

    if let Some((subtypes, groupings)) = decl.supertype_expression() {
        statement.expression = Expression {
            subtypes: names(subtypes, rename),
            one_ofs: operand_sets(subtypes, &groupings.one_ofs, rename),
            ands: operand_sets(subtypes, &groupings.ands, rename),
        };
    }
    statement
}

fn names(written: &[Name], rename: &dyn Fn(Sym) -> Sym) -> Names {
    written.iter().map(|name| rename(name.sym).as_str()).collect()
}

/// A grouping with one operand says nothing, and is left out.
fn operand_sets(
    subtypes: &[Name],
    groupings: &[Vec<Range<usize>>],
    rename: &dyn Fn(Sym) -> Sym,
) -> BTreeSet<Operands> {
    let mut sets = BTreeSet::new();
    for operands in groupings.iter().filter(|operands| operands.len() > 1) {
        sets.insert(operands.iter().map(|range| names(&subtypes[range.clone()], rename)).collect());
    }
    sets
}
