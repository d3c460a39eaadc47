//! Resolves every name in one piece and infers the type of every expression. Diagnostics, definition
//! and hover all read this one result, so they cannot disagree.

mod attribute;
mod call;
mod declaration;
mod expression;
mod name;
mod problem;
mod statement;
mod strings;

pub use problem::{Problem, ProblemKind, Wanted};

use super::dependencies::record_name;
use super::{DeclId, Model, PieceId, SchemaId, Supply, Target, Ty};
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

/// Spans count from the start of the piece.
#[derive(Debug, Default)]
pub struct Resolution {
    pub references: Vec<Reference>,
    pub problems: Vec<Problem>,
    /// By expression: its type, and what its name means if it has one.
    exprs: Vec<(Ty, Option<Target>)>,
    variables: Vec<Ty>,
}

impl Resolution {
    pub fn type_of(&self, expr: ExprId) -> &Ty {
        &self.exprs[expr.0 as usize].0
    }

    pub fn meaning(&self, expr: ExprId) -> Option<Target> {
        self.exprs[expr.0 as usize].1
    }

    pub fn variable_type(&self, variable: VariableId) -> &Ty {
        &self.variables[variable.0 as usize]
    }
}

impl Model {
    pub fn resolve(&self, id: PieceId) -> Resolution {
        let (piece, schema) = (self.piece(id), self.schema_of_piece(id));
        let mut out = Resolution {
            exprs: vec![(Ty::Unknown, None); piece.exprs.len()],
            variables: vec![Ty::Unknown; piece.variables.len()],
            ..Resolution::default()
        };
        let mut refer = |name: Name, target: Target, declares: bool| {
            out.references.push(Reference { span: name.span, target, declares });
        };
        if let Some(head) = &piece.head {
            refer(head.name, Target::Schema(schema), true);
        }
        if let Some(interface) = &piece.interface
            && let Some(import) = self.import_of(id)
        {
            self.import(import)
                .target
                .into_iter()
                .for_each(|it| refer(interface.schema, Target::Schema(it), false));
            for (item, supply) in interface.items.iter().zip(self.listed(import)) {
                record_name(|| item.name.sym);
                if let Supply::Found(decl) = *supply {
                    [item.name]
                        .into_iter()
                        .chain(item.alias)
                        .for_each(|name| refer(name, Target::Decl(decl), false));
                }
            }
        }
        for context in self.decls_in(id).filter(|&decl| self.decl(decl).parent.is_none()) {
            let (variables, frame, labels, name_sets, strings) = Default::default();
            let out = &mut out;
            Resolver {
                model: self,
                id,
                piece,
                schema,
                context,
                variables,
                frame,
                labels,
                name_sets,
                strings,
                out,
            }
            .declaration(context);
        }
        out
    }
}

struct Resolver<'a> {
    model: &'a Model,
    id: PieceId,
    piece: &'a Piece,
    schema: SchemaId,
    /// The innermost declaration around what is being resolved.
    context: DeclId,
    /// The variables in scope, innermost last. Those before `frame` belong to algorithms around `context`.
    variables: Vec<VariableId>,
    frame: usize,
    labels: Vec<(Sym, TypeId)>,
    /// Variables that were given the result of TYPEOF or ROLESOF.
    name_sets: Vec<(VariableId, strings::Names)>,
    /// The constant strings that have been looked at for names.
    strings: Vec<Span>,
    out: &'a mut Resolution,
}

impl Resolver<'_> {
    fn refer(&mut self, span: Span, target: Target) {
        if !span.is_empty() {
            self.out.references.push(Reference { span, target, declares: false });
        }
    }

    fn declare(&mut self, name: Name, target: Target) {
        if !name.is_missing() {
            self.out.references.push(Reference { span: name.span, target, declares: true });
        }
    }

    fn set_meaning(&mut self, expr: ExprId, target: Target) {
        self.out.exprs[expr.0 as usize].1 = Some(target);
    }

    fn readings(&self, ty: &Ty) -> Vec<Ty> {
        self.model.readings(self.schema, ty)
    }

    /// Brings a variable into scope.
    fn introduce(&mut self, variable: VariableId, ty: Ty) {
        self.declare(self.piece[variable].name, Target::Variable(self.id, variable));
        self.out.variables[variable.0 as usize] = ty;
        self.variables.push(variable);
    }
}
