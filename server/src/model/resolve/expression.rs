//! The type of each expression (clause 12). Whether its operands fit is for the checks to say.

use super::{Resolver, Wanted};
use crate::model::{Target, Ty};
use crate::syntax::ast::{AggregateKind, DeclKind, ExprId, ExprKind, Name, Operator, SimpleType};

impl Resolver<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Ty {
        self.expecting(id, &Ty::Generic)
    }

    /// `expected` is the type that its place calls for, which tells apart enumeration items of one name.
    pub(super) fn expecting(&mut self, id: ExprId, expected: &Ty) -> Ty {
        self.loose_string(id);
        self.infer(id, expected)
    }

    /// For an expression that is a piece of a larger string, or whose strings have been looked at.
    pub(super) fn infer(&mut self, id: ExprId, expected: &Ty) -> Ty {
        let ty = match &self.piece[id].kind {
            ExprKind::Literal(simple) => Ty::Simple(*simple),
            ExprKind::Indeterminate => Ty::Unknown,
            ExprKind::SelfValue => match self.model.decl(self.context).kind {
                DeclKind::Entity(_) | DeclKind::Type(_) => Ty::Named(self.context),
                _ => Ty::Unknown,
            },
            ExprKind::Name(name) => self.value(id, *name, expected),
            ExprKind::Call(name, arguments) => self.call(id, *name, arguments, Wanted::Function),
            ExprKind::BuiltIn(built_in, arguments) => self.built_in(*built_in, arguments, expected),
            ExprKind::Attribute(base, name) => self.qualified(id, *base, *name),
            ExprKind::Group(base, name) => {
                let base = self.expression(*base);
                let group = self.group(&base, *name);
                group.into_iter().for_each(|group| self.set_meaning(id, Target::Decl(group)));
                group.map_or(Ty::Unknown, Ty::Named)
            }
            ExprKind::Index { base, index, end } => {
                let base = self.expression(*base);
                [*index].into_iter().chain(*end).for_each(|index| _ = self.expression(index));
                self.indexed(&base)
            }
            ExprKind::Unary(operator, operand) => {
                let operand = self.expression(*operand);
                if *operator == Operator::Not { Ty::LOGICAL } else { self.arithmetic(&operand, &operand) }
            }
            ExprKind::Binary(operator, left, right) => self.binary(*operator, *left, *right, expected),
            ExprKind::Parenthesized(inner) => self.infer(*inner, expected),
            ExprKind::Aggregate(elements) => {
                let expected = self.model.element_type(self.schema, expected);
                let types = elements.iter().map(|&(element, count)| {
                    count.into_iter().for_each(|count| _ = self.expression(count));
                    self.expecting(element, &expected)
                });
                let types: Vec<Ty> = types.collect();
                Ty::aggregate(AggregateKind::Any, Ty::either(types))
            }
            ExprKind::Interval([low, item, high], _) => {
                let ty = self.expression(*item);
                [*low, *high].into_iter().for_each(|bound| _ = self.expecting(bound, &ty));
                Ty::LOGICAL
            }
            ExprKind::Query { variable, source, condition } => {
                let source = self.expression(*source);
                let element = self.model.element_type(self.schema, &source);
                self.introduce(*variable, element.clone());
                self.expression(*condition);
                self.variables.pop();
                Ty::aggregate(self.kind_of(&source), element)
            }
        };
        self.out.exprs[id.0 as usize].0 = ty.clone();
        ty
    }

    fn qualified(&mut self, id: ExprId, base: ExprId, name: Name) -> Ty {
        if let ExprKind::Name(ty) = self.piece[base].kind
            && let Some(enumeration) = self.qualified_item(id, ty, name)
        {
            return enumeration;
        }
        let ty = self.expression(base);
        self.attribute(id, &ty, name, matches!(self.piece[base].kind, ExprKind::Group(..)))
    }

    fn indexed(&self, base: &Ty) -> Ty {
        Ty::either(self.readings(base).into_iter().filter_map(|reading| match reading {
            Ty::Aggregate(_, element) => Some(Ty::clone(&element)),
            Ty::Unknown | Ty::Generic | Ty::STRING | Ty::BINARY => Some(reading),
            _ => None,
        }))
    }

    fn kind_of(&self, aggregate: &Ty) -> AggregateKind {
        match self.readings(aggregate).as_slice() {
            [Ty::Aggregate(kind, _)] => *kind,
            _ => AggregateKind::Any,
        }
    }

    fn binary(&mut self, operator: Operator, left: ExprId, right: ExprId, expected: &Ty) -> Ty {
        self.compared_strings(operator, left, right);
        if operator.is_comparison() {
            // A bare name may be an enumeration item, whose type the other side knows.
            let is_name = matches!(self.piece[left].kind, ExprKind::Name(name) if !self.is_local(name.sym));
            let (first, second) = if is_name { (right, left) } else { (left, right) };
            let known = self.expression(first);
            let hint = match operator {
                Operator::In if is_name => self.model.element_type(self.schema, &known),
                Operator::In => Ty::aggregate(AggregateKind::Any, known),
                _ => known,
            };
            self.expecting(second, &hint);
            return Ty::LOGICAL;
        }
        let left = self.expecting(left, expected);
        let hint = match (&self.piece[right].kind, &left) {
            (ExprKind::Name(_), Ty::Aggregate(_, element)) => Ty::clone(element),
            _ => expected.clone(),
        };
        let right = self.expecting(right, &hint);
        match operator {
            Operator::And | Operator::Or | Operator::Xor => Ty::LOGICAL,
            Operator::Div | Operator::Mod => Ty::INTEGER,
            Operator::Divide => Ty::REAL,
            Operator::Combine => Ty::either([left, right]),
            Operator::Plus | Operator::Minus | Operator::Times => self.overloaded(operator, &left, &right),
            _ => self.arithmetic(&left, &right),
        }
    }

    fn arithmetic(&self, left: &Ty, right: &Ty) -> Ty {
        match (self.readings(left).as_slice(), self.readings(right).as_slice()) {
            ([Ty::INTEGER], [Ty::INTEGER]) => Ty::INTEGER,
            ([Ty::INTEGER | Ty::REAL], [Ty::INTEGER | Ty::REAL]) => Ty::REAL,
            _ => Ty::NUMBER,
        }
    }

    /// `+`, `-` and `*` work on numbers and aggregates, and `+` also on strings and binaries.
    fn overloaded(&self, operator: Operator, left: &Ty, right: &Ty) -> Ty {
        if let (Ty::Simple(a), Ty::Simple(b)) = (left, right)
            && a == b
            && (a.is_number() || (operator == Operator::Plus && *a == SimpleType::String))
        {
            return left.clone();
        }
        let (lefts, rights) = (self.readings(left), self.readings(right));
        if lefts.contains(&Ty::Unknown)
            || (rights.contains(&Ty::Unknown) && !matches!(lefts[..], [Ty::Aggregate(..)]))
        {
            return Ty::Unknown;
        }
        let may = |readings: &[Ty], fits: &dyn Fn(&Ty) -> bool| {
            readings.iter().any(|it| *it == Ty::Generic || fits(it))
        };
        let both = |fits: &dyn Fn(&Ty) -> bool| may(&lefts, fits) && may(&rights, fits);
        let is_aggregate = |it: &Ty| matches!(it, Ty::Aggregate(..));
        let mut results = Vec::new();
        if both(&|it| matches!(it, Ty::Simple(simple) if simple.is_number())) {
            results.push(self.arithmetic(left, right));
        }
        if operator == Operator::Plus {
            results.extend([Ty::STRING, Ty::BINARY].into_iter().filter(|text| both(&|it| it == text)));
        }
        if may(&lefts, &is_aggregate) || (operator == Operator::Plus && may(&rights, &is_aggregate)) {
            results.push(self.aggregate_result(operator, [left, right], [&lefts, &rights]));
        }
        Ty::either(results)
    }

    fn aggregate_result(&self, operator: Operator, operands: [&Ty; 2], readings: [&[Ty]; 2]) -> Ty {
        let kinds = operands.map(|operand| self.kind_of(operand));
        let kind = if kinds[0] == AggregateKind::Any { kinds[1] } else { kinds[0] };
        // A union may add one element or all of an aggregate's; an intersection's are of both types.
        let sides = if operator == Operator::Minus { 1 } else { 2 };
        let elements = (0..sides).map(|side| match readings[side] {
            readings if readings.iter().any(|it| matches!(it, Ty::Aggregate(..))) => {
                self.model.element_type(self.schema, operands[side])
            }
            _ => operands[side].clone(),
        });
        let known: Vec<Ty> = elements.filter(|element| *element != Ty::Unknown).collect();
        let unsure = readings.iter().take(sides).any(|it| it.contains(&Ty::Unknown));
        Ty::aggregate(kind, if unsure { Ty::Unknown } else { Ty::either(known) })
    }
}
