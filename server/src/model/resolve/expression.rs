//! The type of each expression (clause 12). Whether its operands fit is for the checks to say.

use super::attribute::Subtypes;
use super::{Resolver, Wanted};
use crate::model::{Target, Ty};
use crate::syntax::ast::{AggregateKind, DeclKind, ExprId, ExprKind, Name, VariableId};

impl Resolver<'_> {
    /// Resolves an expression in a place that takes any type, and returns its type.
    pub(super) fn resolve_expr(&mut self, id: ExprId) -> Ty {
        self.resolve_expecting(id, &Ty::Generic)
    }

    /// Resolves an expression and returns its type. `expected` is the type that its place calls for, which tells apart
    /// enumeration items of one name.
    pub(super) fn resolve_expecting(&mut self, id: ExprId, expected: &Ty) -> Ty {
        self.resolve_possible_name_string(id);
        self.infer_type(id, expected)
    }

    /// Resolves the names in an expression and returns its type. It does not ask whether the expression as a whole
    /// is a string that names something.
    fn infer_type(&mut self, id: ExprId, expected: &Ty) -> Ty {
        let ty = match &self.piece[id].kind {
            ExprKind::Literal(simple) => Ty::Simple(*simple),
            ExprKind::Indeterminate => Ty::Unknown,
            ExprKind::SelfValue => self.type_of_self(),
            ExprKind::Name(name) => self.resolve_value_name(id, *name, expected),
            ExprKind::Call(name, arguments) => self.resolve_call(id, *name, arguments, Wanted::Function),
            ExprKind::BuiltIn(built_in, arguments) => self.resolve_built_in(*built_in, arguments, expected),
            ExprKind::Attribute(base, name) => self.resolve_dotted(id, *base, *name),
            ExprKind::Group(base, name) => self.resolve_group_qualifier(id, *base, *name),
            ExprKind::Index { base, index, end } => self.resolve_index(*base, *index, *end),
            ExprKind::Unary(operator, operand) => self.resolve_unary(*operator, *operand),
            ExprKind::Binary(operator, left, right) => {
                self.resolve_binary(*operator, *left, *right, expected)
            }
            ExprKind::Parenthesized(inner) => self.infer_type(*inner, expected),
            ExprKind::Aggregate(elements) => self.resolve_aggregate(elements, expected),
            ExprKind::Interval([low, item, high], _) => {
                let item_type = self.resolve_expr(*item);
                self.resolve_expecting(*low, &item_type);
                self.resolve_expecting(*high, &item_type);
                Ty::LOGICAL
            }
            ExprKind::Query { variable, source, condition } => {
                self.resolve_query(*variable, *source, *condition)
            }
        };

        self.resolution.exprs[id.0 as usize].ty = ty.clone();
        ty
    }

    fn type_of_self(&self) -> Ty {
        match self.model.decl(self.context).kind {
            DeclKind::Entity(_) | DeclKind::Type(_) => Ty::Named(self.context),
            _ => Ty::Unknown,
        }
    }

    /// Resolves `base.name`, which is an enumeration item or an attribute.
    fn resolve_dotted(&mut self, id: ExprId, base: ExprId, name: Name) -> Ty {
        if let ExprKind::Name(type_name) = self.piece[base].kind
            && let Some(enumeration) = self.resolve_qualified_item(id, type_name, name)
        {
            return enumeration;
        }

        let base_type = self.resolve_expr(base);
        let subtypes = match self.piece[base].kind {
            ExprKind::Group(..) => Subtypes::Excluded,
            _ => Subtypes::Included,
        };
        self.resolve_attribute(id, &base_type, name, subtypes)
    }

    /// Resolves `base\name`.
    fn resolve_group_qualifier(&mut self, id: ExprId, base: ExprId, name: Name) -> Ty {
        let base_type = self.resolve_expr(base);
        let Some(group) = self.resolve_group(&base_type, name) else { return Ty::Unknown };

        self.set_meaning(id, Target::Decl(group));
        Ty::Named(group)
    }

    /// Resolves `base[index]` or `base[index:end]`.
    fn resolve_index(&mut self, base: ExprId, index: ExprId, end: Option<ExprId>) -> Ty {
        let base_type = self.resolve_expr(base);
        self.resolve_expr(index);
        if let Some(end) = end {
            self.resolve_expr(end);
        }

        let results = self.readings(&base_type).into_iter().filter_map(|reading| match reading {
            Ty::Aggregate(_, element) => Some(Ty::clone(&element)),
            Ty::Unknown | Ty::Generic | Ty::STRING | Ty::BINARY => Some(reading),
            _ => None,
        });
        Ty::either(results)
    }

    /// Resolves an aggregate initializer, such as `[a, b : 3]`.
    fn resolve_aggregate(&mut self, elements: &[(ExprId, Option<ExprId>)], expected: &Ty) -> Ty {
        let expected_element = self.element_type(expected);

        let mut types = Vec::with_capacity(elements.len());
        for &(element, repetition) in elements {
            if let Some(repetition) = repetition {
                self.resolve_expr(repetition);
            }
            types.push(self.resolve_expecting(element, &expected_element));
        }
        Ty::aggregate(AggregateKind::Any, Ty::either(types))
    }

    fn resolve_query(&mut self, variable: VariableId, source: ExprId, condition: ExprId) -> Ty {
        let source_type = self.resolve_expr(source);
        let element = self.element_type(&source_type);

        self.declare_variable(variable, element.clone());
        self.resolve_expr(condition);
        self.variables.pop();

        Ty::aggregate(self.aggregate_kind(&source_type), element)
    }

    /// Returns the kind of aggregate that a type is, or `Any` if that is not certain.
    pub(super) fn aggregate_kind(&self, ty: &Ty) -> AggregateKind {
        match self.readings(ty).as_slice() {
            [Ty::Aggregate(kind, _)] => *kind,
            _ => AggregateKind::Any,
        }
    }
}
