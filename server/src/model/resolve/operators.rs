//! The type that each operator gives (12.1 to 12.6).

use super::Resolver;
use crate::model::Ty;
use crate::syntax::ast::{AggregateKind, ExprId, ExprKind, Operator, SimpleType};

/// The type of an operand, with its readings.
struct Operand<'a> {
    ty: &'a Ty,
    readings: Vec<Ty>,
}

impl Operand<'_> {
    fn is_unknown(&self) -> bool {
        self.readings.contains(&Ty::Unknown)
    }

    /// Returns whether one of the readings passes the test, or is generic.
    fn may_be(&self, test: impl Fn(&Ty) -> bool) -> bool {
        self.readings.iter().any(|reading| *reading == Ty::Generic || test(reading))
    }
}

impl Resolver<'_> {
    pub(super) fn resolve_unary(&mut self, operator: Operator, operand: ExprId) -> Ty {
        let ty = self.resolve_expr(operand);
        if operator == Operator::Not { Ty::LOGICAL } else { self.arithmetic_result(&ty, &ty) }
    }

    pub(super) fn resolve_binary(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
        expected: &Ty,
    ) -> Ty {
        self.resolve_strings_beside_name_set(operator, left, right);
        if operator.is_comparison() {
            self.resolve_comparison(operator, left, right);
            return Ty::LOGICAL;
        }

        // In `colours + red`, the name may be an item of the aggregate's element type.
        let left = self.resolve_expecting(left, expected);
        let expected_right = match (&self.piece[right].kind, &left) {
            (ExprKind::Name(_), Ty::Aggregate(_, element)) => element,
            _ => expected,
        };
        let right = self.resolve_expecting(right, expected_right);

        match operator {
            Operator::And | Operator::Or | Operator::Xor => Ty::LOGICAL,
            Operator::Div | Operator::Mod => Ty::INTEGER,
            Operator::Divide => Ty::REAL,
            Operator::Combine => Ty::either([left, right]),
            Operator::Plus | Operator::Minus | Operator::Times => {
                self.overloaded_result(operator, &left, &right)
            }
            _ => self.arithmetic_result(&left, &right),
        }
    }

    /// Resolves one side of a comparison, and then the other with the type that the first suggests.
    fn resolve_comparison(&mut self, operator: Operator, left: ExprId, right: ExprId) {
        // A name alone may be an enumeration item, whose type the other side knows.
        let left_may_be_item =
            matches!(self.piece[left].kind, ExprKind::Name(name) if !self.is_local(name.sym));

        if left_may_be_item {
            let mut expected = self.resolve_expr(right);
            if operator == Operator::In {
                expected = self.element_type(&expected);
            }
            self.resolve_expecting(left, &expected);
        } else {
            let mut expected = self.resolve_expr(left);
            if operator == Operator::In {
                expected = Ty::aggregate(AggregateKind::Any, expected);
            }
            self.resolve_expecting(right, &expected);
        }
    }

    fn arithmetic_result(&self, left: &Ty, right: &Ty) -> Ty {
        match (self.readings(left).as_slice(), self.readings(right).as_slice()) {
            ([Ty::INTEGER], [Ty::INTEGER]) => Ty::INTEGER,
            ([Ty::INTEGER | Ty::REAL], [Ty::INTEGER | Ty::REAL]) => Ty::REAL,
            _ => Ty::NUMBER,
        }
    }

    /// Returns the type that `+`, `-` or `*` gives. All work on numbers and aggregates, and `+` also works on strings
    /// and binaries.
    fn overloaded_result(&self, operator: Operator, left: &Ty, right: &Ty) -> Ty {
        let is_plus = operator == Operator::Plus;

        // The usual case needs no readings.
        if let (Ty::Simple(a), Ty::Simple(b)) = (left, right)
            && a == b
            && (a.is_number() || (is_plus && *a == SimpleType::String))
        {
            return left.clone();
        }

        // An aggregate on the left gives an aggregate, whatever is on the right.
        let left = Operand { ty: left, readings: self.readings(left) };
        let right = Operand { ty: right, readings: self.readings(right) };
        let left_is_aggregate = matches!(left.readings[..], [Ty::Aggregate(..)]);
        if left.is_unknown() || (right.is_unknown() && !left_is_aggregate) {
            return Ty::Unknown;
        }

        let mut results = Vec::new();
        if left.may_be(Ty::is_number) && right.may_be(Ty::is_number) {
            results.push(self.arithmetic_result(left.ty, right.ty));
        }
        for sequence in [Ty::STRING, Ty::BINARY] {
            if is_plus && left.may_be(|it| *it == sequence) && right.may_be(|it| *it == sequence) {
                results.push(sequence);
            }
        }
        if left.may_be(Ty::is_aggregate) || (is_plus && right.may_be(Ty::is_aggregate)) {
            results.push(self.aggregate_result(operator, &left, &right));
        }
        Ty::either(results)
    }

    /// Returns the type of a union, a difference or an intersection.
    fn aggregate_result(&self, operator: Operator, left: &Operand, right: &Operand) -> Ty {
        let kind = match self.aggregate_kind(left.ty) {
            AggregateKind::Any => self.aggregate_kind(right.ty),
            kind => kind,
        };

        // The elements of a difference all come from the left.
        let sources: &[&Operand] = if operator == Operator::Minus { &[left] } else { &[left, right] };
        if sources.iter().any(|it| it.is_unknown()) {
            return Ty::aggregate(kind, Ty::Unknown);
        }

        let mut elements = Vec::new();
        for source in sources {
            // An operand is an aggregate or a single element.
            let is_aggregate = source.readings.iter().any(Ty::is_aggregate);
            let element = if is_aggregate { self.element_type(source.ty) } else { source.ty.clone() };
            if element != Ty::Unknown {
                elements.push(element);
            }
        }
        Ty::aggregate(kind, Ty::either(elements))
    }
}
