//! Calls of functions, procedures, entity constructors and the built-ins (clauses 15 and 16).

use super::strings::NameKind;
use super::{Resolver, Wanted};
use crate::model::types::LabelBinding;
use crate::model::{DeclId, Model, Target, Ty};
use crate::syntax::ast::{AggregateKind, AttributeKind, BuiltIn, ExprId, Name, TypeId, TypeKind};

impl Model {
    /// Returns what a call takes, each with its written type: the parameters of an algorithm, or the explicit
    /// attributes that an entity itself declares (9.2.6).
    pub fn parameters(&self, callee: DeclId) -> Vec<(Target, TypeId)> {
        let mut parameters = Vec::new();

        if let Some(algorithm) = self.decl(callee).algorithm() {
            let piece = self.piece_of(callee);
            for &variable in &algorithm.parameters {
                if let Some(ty) = self.piece(piece)[variable].ty {
                    parameters.push((Target::Variable(piece, variable), ty));
                }
            }
            return parameters;
        }

        for id in self.own_attributes(callee) {
            let attribute = self.attribute(id);
            if matches!(attribute.kind, AttributeKind::Explicit) && attribute.redeclares.is_none() {
                parameters.push((Target::Attribute(id), attribute.ty));
            }
        }
        parameters
    }
}

impl Resolver<'_> {
    /// Resolves a call of a declaration, and returns the type of its result.
    pub(super) fn resolve_call(
        &mut self,
        id: ExprId,
        name: Name,
        arguments: &[ExprId],
        wanted: Wanted,
    ) -> Ty {
        let model = self.model;
        let Some(callee) = self.resolve_decl_name(name, wanted) else {
            for &argument in arguments {
                self.resolve_expecting(argument, &Ty::Unknown);
            }
            return Ty::Unknown;
        };
        self.set_meaning(id, Target::Decl(callee));

        let parameters = model.parameters(callee);
        let mut bindings = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            if let Some(&(_, formal)) = parameters.get(position) {
                let actual = self.resolve_expecting(argument, &model.written_type(callee, formal));
                self.bind_labels(callee, formal, &actual, &mut bindings);
            } else {
                self.resolve_expecting(argument, &Ty::Unknown);
            }
        }

        let Some(algorithm) = model.decl(callee).algorithm() else { return Ty::Named(callee) };
        match algorithm.result {
            Some(result) => model.instantiate(callee, result, &bindings),
            None => Ty::Unknown,
        }
    }

    /// Binds the type label in a parameter's `formal` type to the matching part of the argument's `actual` type.
    fn bind_labels(&self, callee: DeclId, formal: TypeId, actual: &Ty, bindings: &mut Vec<LabelBinding>) {
        let piece = self.model.piece(self.model.piece_of(callee));
        match &piece[formal].kind {
            TypeKind::Generic { label: Some(label), .. } => {
                bindings.push(LabelBinding { label: label.sym, ty: actual.clone() });
            }
            TypeKind::Aggregation(aggregation) => {
                self.bind_labels(callee, aggregation.element, &self.element_type(actual), bindings);
            }
            _ => {}
        }
    }

    /// Resolves a call of a built-in, and returns the type of its result.
    pub(super) fn resolve_built_in(&mut self, built_in: BuiltIn, arguments: &[ExprId], expected: &Ty) -> Ty {
        // This comes first, since the pass over the arguments would take the role for a string that may name nothing.
        let user = match (built_in, arguments) {
            (BuiltIn::UsedIn, &[_, role]) => self.resolve_required_name_string(role, NameKind::Role),
            _ => None,
        };

        let mut types: Vec<Ty> = Vec::new();
        for &argument in arguments {
            let expected_argument = match (built_in, types.first()) {
                (BuiltIn::Nvl, None) => expected.clone(),
                (BuiltIn::Nvl, Some(first)) => first.clone(),
                (BuiltIn::ValueIn | BuiltIn::Insert, Some(aggregate)) => self.element_type(aggregate),
                _ => Ty::Generic,
            };
            types.push(self.resolve_expecting(argument, &expected_argument));
        }

        built_in_result(built_in, types, user)
    }
}

/// Returns the type that a built-in gives for these arguments. `user` is the entity in the role of a USEDIN.
fn built_in_result(built_in: BuiltIn, arguments: Vec<Ty>, user: Option<Ty>) -> Ty {
    use BuiltIn::*;

    match built_in {
        Abs => match arguments.first() {
            Some(&Ty::INTEGER) => Ty::INTEGER,
            Some(&Ty::REAL) => Ty::REAL,
            _ => Ty::NUMBER,
        },
        Value => Ty::NUMBER,
        Acos | Asin | Atan | Cos | Exp | Log | Log10 | Log2 | Sin | Sqrt | Tan => Ty::REAL,
        BLength | HiBound | HiIndex | Length | LoBound | LoIndex | SizeOf => Ty::INTEGER,
        Exists => Ty::BOOLEAN,
        Odd | ValueIn | ValueUnique => Ty::LOGICAL,
        Format => Ty::STRING,
        Nvl => Ty::either(arguments),
        RolesOf | TypeOf => Ty::aggregate(AggregateKind::Set, Ty::STRING),
        UsedIn => Ty::aggregate(AggregateKind::Bag, user.unwrap_or(Ty::GenericEntity)),
        Insert | Remove => Ty::Unknown,
    }
}
