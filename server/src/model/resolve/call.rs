//! Calls of functions, procedures, entity constructors and the built-ins (clauses 15 and 16).

use super::strings::Names;
use super::{Resolver, Wanted};
use crate::model::{DeclId, Model, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, AttributeKind, BuiltIn, ExprId, Name, TypeId, TypeKind};

impl Model {
    /// What a call takes: an algorithm's parameters, or the explicit attributes that an entity itself
    /// declares (9.2.6), each with its written type.
    pub fn parameters(&self, callee: DeclId) -> Vec<(Target, TypeId)> {
        let piece = self.piece_of(callee);
        if let Some(algorithm) = self.decl(callee).algorithm() {
            let typed =
                |&variable| Some((Target::Variable(piece, variable), self.piece(piece)[variable].ty?));
            return algorithm.parameters.iter().filter_map(typed).collect();
        }
        let own = self.own_attributes(callee).map(|id| (id, self.attribute(id)));
        let explicit =
            own.filter(|(_, it)| matches!(it.kind, AttributeKind::Explicit) && it.redeclares.is_none());
        explicit.map(|(id, attribute)| (Target::Attribute(id), attribute.ty)).collect()
    }
}

impl Resolver<'_> {
    pub(super) fn call(&mut self, id: ExprId, name: Name, arguments: &[ExprId], wanted: Wanted) -> Ty {
        let model = self.model;
        let Some(callee) = self.declared(name, wanted) else {
            arguments.iter().for_each(|&argument| _ = self.expecting(argument, &Ty::Unknown));
            return Ty::Unknown;
        };
        self.set_meaning(id, Target::Decl(callee));
        let parameters = model.parameters(callee);
        let mut labels = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let written = parameters.get(position).map(|&(_, written)| written);
            let ty =
                self.expecting(argument, &written.map_or(Ty::Unknown, |it| model.written_type(callee, it)));
            written.into_iter().for_each(|written| self.bind_labels(callee, written, &ty, &mut labels));
        }
        match model.decl(callee).algorithm() {
            Some(algorithm) => {
                algorithm.result.map_or(Ty::Unknown, |it| model.instantiate(callee, it, &labels))
            }
            None => Ty::Named(callee),
        }
    }

    fn bind_labels(&self, callee: DeclId, written: TypeId, actual: &Ty, labels: &mut Vec<(Sym, Ty)>) {
        match &self.model.piece(self.model.piece_of(callee))[written].kind {
            TypeKind::Generic { label: Some(label), .. } => labels.push((label.sym, actual.clone())),
            TypeKind::Aggregation(it) => {
                self.bind_labels(callee, it.element, &self.model.element_type(self.schema, actual), labels);
            }
            _ => {}
        }
    }

    pub(super) fn built_in(&mut self, built_in: BuiltIn, arguments: &[ExprId], expected: &Ty) -> Ty {
        let role = match (built_in, arguments) {
            (BuiltIn::UsedIn, &[_, role]) => self.named_by_string(role, Names::Roles, true),
            _ => None,
        };
        let mut types: Vec<Ty> = Vec::new();
        for &argument in arguments {
            let hint = match (built_in, types.first()) {
                (BuiltIn::Nvl, first) => first.unwrap_or(expected).clone(),
                (BuiltIn::ValueIn | BuiltIn::Insert, Some(list)) => {
                    self.model.element_type(self.schema, list)
                }
                _ => Ty::Generic,
            };
            types.push(self.expecting(argument, &hint));
        }
        use BuiltIn::*;
        match built_in {
            Abs if types.first().is_some_and(|it| matches!(*it, Ty::INTEGER | Ty::REAL)) => {
                types.swap_remove(0)
            }
            Abs | Value => Ty::NUMBER,
            Acos | Asin | Atan | Cos | Exp | Log | Log10 | Log2 | Sin | Sqrt | Tan => Ty::REAL,
            BLength | HiBound | HiIndex | Length | LoBound | LoIndex | SizeOf => Ty::INTEGER,
            Exists => Ty::BOOLEAN,
            Odd | ValueIn | ValueUnique => Ty::LOGICAL,
            Format => Ty::STRING,
            Nvl => Ty::either(types),
            RolesOf | TypeOf => Ty::aggregate(AggregateKind::Set, Ty::STRING),
            UsedIn => Ty::aggregate(AggregateKind::Bag, role.unwrap_or(Ty::GenericEntity)),
            Insert | Remove => Ty::Unknown,
        }
    }
}
