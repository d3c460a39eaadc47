//! Resolves every name in one piece and infers the type of every expression. Diagnostics, definition
//! and hover all read this one result, so they cannot disagree.
//!
//! ```text
//! ENTITY kit; p : part; WHERE WR1 : p.mas > 0; END_ENTITY;
//! ```
//!
//! Here `kit`, the first `p` and `WR1` become references that declare their target. `part` refers to an entity, and
//! the second `p` to the attribute, so that expression has the type `part`. If `part` has no attribute `mas`, that is
//! a [`Problem`], and `p.mas` has the unknown type, about which nothing more is said.

mod attribute;
mod call;
mod declaration;
mod enumeration;
mod expression;
mod folding;
mod name;
mod name_sets;
mod operators;
mod problem;
mod statement;
mod strings;

pub use problem::{Problem, ProblemKind, Wanted};

use super::dependencies::record_name;
use super::{DeclId, ImportId, ImportedItem, Model, PieceId, SchemaId, Target, Ty};
use crate::syntax::ast::{ExprId, Name, Piece, TypeId, VariableId};
use crate::syntax::{Span, Sym};

/// A name and one thing that it means. An attribute reached through a select may mean several.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub span: Span,
    pub target: Target,
    /// Whether this is where the target gets its name.
    pub declares: bool,
}

/// What the names and expressions of one piece mean. Spans count from the start of the piece.
#[derive(Debug, Default)]
pub struct Resolution {
    pub references: Vec<Reference>,
    pub problems: Vec<Problem>,
    /// The result for each expression, by its id.
    exprs: Vec<ResolvedExpr>,
    /// The type of each variable, by its id.
    variable_types: Vec<Ty>,
}

#[derive(Clone, Debug, Default)]
struct ResolvedExpr {
    ty: Ty,
    meaning: Option<Target>,
}

impl Resolution {
    pub fn type_of(&self, expr: ExprId) -> &Ty {
        &self.exprs[expr.0 as usize].ty
    }

    /// Returns what the name in an expression means, if it has one.
    pub fn meaning(&self, expr: ExprId) -> Option<Target> {
        self.exprs[expr.0 as usize].meaning
    }

    pub fn variable_type(&self, variable: VariableId) -> &Ty {
        &self.variable_types[variable.0 as usize]
    }
}

impl Model {
    /// Resolves one piece. This is cheap, and the result is not kept.
    pub fn resolve(&self, id: PieceId) -> Resolution {
        let piece = self.piece(id);
        let mut resolution = Resolution {
            exprs: vec![ResolvedExpr::default(); piece.exprs.len()],
            variable_types: vec![Ty::Unknown; piece.variables.len()],
            ..Resolution::default()
        };

        if let Some(head) = &piece.head {
            let target = Target::Schema(self.schema_of_piece(id));
            resolution.references.push(Reference { span: head.name.span, target, declares: true });
        }
        if let Some(import) = self.import_of(id) {
            self.resolve_import(import, &mut resolution.references);
        }

        // A nested declaration is resolved with the algorithm around it.
        for decl in self.decls_in(id) {
            if self.decl(decl).parent.is_none() {
                Resolver::new(self, decl, &mut resolution).resolve_declaration(decl);
            }
        }
        resolution
    }

    fn resolve_import(&self, import: ImportId, references: &mut Vec<Reference>) {
        let interface = self.interface(import);
        let reference = |name: Name, target| Reference { span: name.span, target, declares: false };

        if let Some(schema) = self.import(import).target {
            references.push(reference(interface.schema, Target::Schema(schema)));
        }

        for (item, supply) in interface.items.iter().zip(self.listed_items(import)) {
            record_name(|| item.name.sym);
            let ImportedItem::Found(decl) = *supply else { continue };

            references.push(reference(item.name, Target::Decl(decl)));
            if let Some(alias) = item.alias {
                references.push(reference(alias, Target::Decl(decl)));
            }
        }
    }
}

/// Walks through one top-level declaration, and knows what is in scope at each point.
struct Resolver<'a> {
    model: &'a Model,
    piece_id: PieceId,
    piece: &'a Piece,
    schema: SchemaId,
    /// The innermost declaration around what is being resolved.
    context: DeclId,
    /// The variables in scope, innermost last.
    variables: Vec<VariableId>,
    /// How many of `variables` belong to the algorithms around `context`.
    outer_variable_count: usize,
    /// The type labels in scope, each with the type that declares it.
    type_labels: Vec<(Sym, TypeId)>,
    /// The variables that were last given the result of TYPEOF or ROLESOF.
    name_set_variables: Vec<(VariableId, strings::NameKind)>,
    /// The constant strings that have been searched for names.
    resolved_strings: Vec<Span>,
    resolution: &'a mut Resolution,
}

impl<'a> Resolver<'a> {
    fn new(model: &'a Model, context: DeclId, resolution: &'a mut Resolution) -> Resolver<'a> {
        let piece_id = model.piece_of(context);
        Resolver {
            model,
            piece_id,
            piece: model.piece(piece_id),
            schema: model.schema_of_piece(piece_id),
            context,
            variables: Vec::new(),
            outer_variable_count: 0,
            type_labels: Vec::new(),
            name_set_variables: Vec::new(),
            resolved_strings: Vec::new(),
            resolution,
        }
    }

    /// Records that the name at `span` refers to `target`.
    fn refer(&mut self, span: Span, target: Target) {
        if !span.is_empty() {
            self.resolution.references.push(Reference { span, target, declares: false });
        }
    }

    /// Records that `name` declares `target`.
    fn declare(&mut self, name: Name, target: Target) {
        if !name.is_missing() {
            self.resolution.references.push(Reference { span: name.span, target, declares: true });
        }
    }

    /// Declares a variable and brings it into scope.
    fn declare_variable(&mut self, variable: VariableId, ty: Ty) {
        self.declare(self.piece[variable].name, Target::Variable(self.piece_id, variable));
        self.resolution.variable_types[variable.0 as usize] = ty;
        self.variables.push(variable);
    }

    fn set_meaning(&mut self, expr: ExprId, target: Target) {
        self.resolution.exprs[expr.0 as usize].meaning = Some(target);
    }

    fn readings(&self, ty: &Ty) -> Vec<Ty> {
        self.model.readings(self.schema, ty)
    }

    fn element_type(&self, ty: &Ty) -> Ty {
        self.model.element_type(self.schema, ty)
    }
}
