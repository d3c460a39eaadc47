//! One piece with its names resolved and its literals read, so that running it needs no lookup by name.

use std::sync::{Arc, OnceLock};

use super::data_type::DataType;
use super::layout::Lineage;
use super::value::{Data, Logical, Value};
use crate::model::{AttrId, DeclId, Identity, Model, PieceId, Resolution, Target, Ty, add};
use crate::syntax::ast::{
    AggregateKind, AttributeKind, DeclKind, ExprId, ExprKind, Name, Piece, SimpleType, Statement,
    StatementKind, VariableId, VariableKind,
};
use crate::syntax::{Span, Sym};

pub struct Code {
    pub id: PieceId,
    pub piece: Arc<Piece>,
    /// By expression.
    pub meanings: Vec<Meaning>,
    /// By variable. A variable that declares no type has [`DataType::Any`].
    pub variable_types: Vec<DataType>,
    /// By declaration of the piece: the type of a constant, or the result of a function.
    pub result_types: Vec<DataType>,
    /// By attribute of the piece's own entity.
    pub attribute_types: Vec<DataType>,
    pub inverse_roles: Vec<Option<InverseRole>>,
}

/// The references that an inverse attribute counts.
pub struct InverseRole {
    pub entity: Identity,
    pub attribute: Lineage,
    pub is_bag: bool,
}

pub enum Meaning {
    /// The kind of the expression says all.
    Plain,
    Literal(Value),
    /// An operation on literals and constants, whose value is kept once it is known.
    Constant(OnceLock<Value>),
    Variable(VariableId),
    /// The variable of an ALIAS, which stands for this expression.
    Alias(ExprId),
    Attribute(AttributeName),
    /// A constant, an algorithm or an entity.
    Declaration(DeclId),
    /// A name that is not found, or a part that a syntax error has damaged.
    Unknown,
}

pub struct AttributeName {
    pub name: Sym,
    /// The attributes that it may mean. There are several if it is read through a select.
    pub lineages: Vec<Lineage>,
}

impl Code {
    pub fn new(model: &Model, id: PieceId) -> Code {
        let piece = model.piece(id);
        let mut resolution = model.resolve(id);
        resolution.references.sort_by_key(|reference| reference.span);

        let mut compiler =
            Compiler { model, id, piece, resolution, meanings: Vec::with_capacity(piece.exprs.len()) };
        for index in 0..piece.exprs.len() {
            let meaning = compiler.meaning(ExprId(index as u32));
            compiler.meanings.push(meaning);
        }

        let variable_types = piece.variables.iter().map(|variable| match variable.ty {
            Some(ty) => DataType::new(model, compiler.declaration_around(variable.name.span), ty),
            None => DataType::Any,
        });
        let attributes: Vec<AttrId> =
            model.decls_in(id).take(1).flat_map(|it| model.own_attributes(it)).collect();
        Code {
            id,
            piece: Arc::clone(&model.placed(id).piece),
            variable_types: variable_types.collect(),
            result_types: model.decls_in(id).map(|decl| result_type(model, decl)).collect(),
            attribute_types: attributes
                .iter()
                .map(|&it| DataType::new(model, it.entity, model.attribute(it).ty))
                .collect(),
            inverse_roles: attributes.iter().map(|&attribute| inverse_role(model, attribute)).collect(),
            meanings: compiler.meanings,
        }
    }

    pub fn result_type(&self, model: &Model, decl: DeclId) -> &DataType {
        let position = model.decls_in(self.id).position(|other| other == decl).unwrap_or_default();
        &self.result_types[position]
    }
}

fn inverse_role(model: &Model, inverse: AttrId) -> Option<InverseRole> {
    let AttributeKind::Inverse(target) = model.attribute(inverse).kind else { return None };
    let ty = model.attribute_type(inverse);
    let entity = ty.named()?;

    let owner = target.entity.and_then(|name| model.lookup(inverse.entity, name.sym)).unwrap_or(entity);
    let attribute = *model.find_attribute(owner, target.attribute.sym).first()?;
    let is_bag = matches!(ty, Ty::Aggregate(AggregateKind::Bag, _));
    Some(InverseRole {
        entity: model.identity(entity),
        attribute: model.attribute_identity(attribute),
        is_bag,
    })
}

fn result_type(model: &Model, decl: DeclId) -> DataType {
    let written = match &model.decl(decl).kind {
        DeclKind::Constant { ty, .. } => Some(*ty),
        DeclKind::Function(function) => function.result,
        _ => None,
    };
    written.map_or(DataType::Any, |ty| DataType::new(model, decl, ty))
}

struct Compiler<'a> {
    model: &'a Model,
    id: PieceId,
    piece: &'a Piece,
    resolution: Resolution,
    /// Those of the expressions so far. An operand comes before its operation.
    meanings: Vec<Meaning>,
}

impl Compiler<'_> {
    fn meaning(&self, id: ExprId) -> Meaning {
        let expr = &self.piece[id];
        if self.piece.damaged.iter().any(|damaged| damaged.overlaps(expr.span)) {
            return Meaning::Unknown;
        }

        match &expr.kind {
            &ExprKind::Literal(simple) => literal(simple, expr.span.of(self.model.text(self.id)))
                .map_or(Meaning::Unknown, Meaning::Literal),
            ExprKind::Name(_) | ExprKind::Call(..) | ExprKind::Group(..) => self.target(id),
            &ExprKind::Attribute(_, name) => match self.resolution.meaning(id) {
                Some(Target::Item(..)) => self.target(id),
                _ => Meaning::Attribute(self.attribute(name)),
            },
            &ExprKind::Binary(_, left, right) if self.is_constant(left) && self.is_constant(right) => {
                Meaning::Constant(OnceLock::new())
            }
            ExprKind::Aggregate(elements)
                if elements.iter().all(|&(it, count)| count.is_none() && self.is_constant(it)) =>
            {
                Meaning::Constant(OnceLock::new())
            }
            _ => Meaning::Plain,
        }
    }

    fn target(&self, id: ExprId) -> Meaning {
        let model = self.model;
        match (self.resolution.meaning(id), &self.piece[id].kind) {
            (Some(Target::Variable(_, variable)), _) => {
                self.alias_target(variable).map_or(Meaning::Variable(variable), Meaning::Alias)
            }
            (Some(Target::Attribute(_)), &ExprKind::Name(name)) => Meaning::Attribute(self.attribute(name)),
            (Some(Target::Item(ty, index)), _) => {
                let item = model.decl(ty).enumeration().map(|list| list.items[index as usize].sym);
                item.map_or(Meaning::Unknown, |item| {
                    Meaning::Literal(Value { data: Data::Item(item), defined_type: Some(ty) })
                })
            }
            (Some(Target::Decl(decl)), _) => Meaning::Declaration(decl),
            _ => Meaning::Unknown,
        }
    }

    fn attribute(&self, name: Name) -> AttributeName {
        let references = &self.resolution.references;
        let first = references.partition_point(|reference| reference.span < name.span);

        let mut lineages = Vec::new();
        for reference in references[first..].iter().take_while(|reference| reference.span == name.span) {
            if let Target::Attribute(attribute) = reference.target {
                add(&mut lineages, [self.model.attribute_identity(attribute)]);
            }
        }
        AttributeName { name: name.sym, lineages }
    }

    fn alias_target(&self, variable: VariableId) -> Option<ExprId> {
        if self.piece[variable].kind != VariableKind::Alias {
            return None;
        }

        let mut found = None;
        for algorithm in self.piece.decls.iter().filter_map(|decl| decl.algorithm()) {
            Statement::visit_all(&algorithm.body, &mut |statement, _| {
                if let StatementKind::Alias { variable: own, target, .. } = statement.kind
                    && own == variable
                {
                    found = Some(target);
                }
            });
        }
        found
    }

    fn is_constant(&self, id: ExprId) -> bool {
        match self.meanings.get(self.piece.without_parentheses(id).0 as usize) {
            Some(Meaning::Literal(_) | Meaning::Constant(_)) => true,
            Some(&Meaning::Declaration(decl)) => {
                matches!(self.model.decl(decl).kind, DeclKind::Constant { .. })
                    && self.model.parent(decl).is_none()
            }
            _ => false,
        }
    }

    /// Returns the innermost declaration that a span lies in.
    fn declaration_around(&self, span: Span) -> DeclId {
        let mut decls = self.model.decls_in(self.id);
        let outermost = decls.next().expect("a piece with a variable has a declaration");
        decls.filter(|&decl| self.model.decl(decl).span.overlaps(span)).last().unwrap_or(outermost)
    }
}

fn literal(simple: SimpleType, text: &str) -> Option<Value> {
    Some(match simple {
        SimpleType::Integer => text.parse::<i64>().map_or(Value::real(text.parse().ok()?), Value::from),
        SimpleType::Real | SimpleType::Number if text.eq_ignore_ascii_case("PI") => {
            Value::real(std::f64::consts::PI)
        }
        SimpleType::Real | SimpleType::Number if text.eq_ignore_ascii_case("CONST_E") => {
            Value::real(std::f64::consts::E)
        }
        SimpleType::Real | SimpleType::Number => Value::real(text.parse().ok()?),
        SimpleType::Boolean | SimpleType::Logical if text.eq_ignore_ascii_case("UNKNOWN") => {
            Logical::Unknown.into()
        }
        SimpleType::Boolean | SimpleType::Logical => text.eq_ignore_ascii_case("TRUE").into(),
        SimpleType::Binary => Value::binary(text.strip_prefix('%')?.to_owned()),
        SimpleType::String => Value::string(string_literal(text)?),
    })
}

/// Reads `'it''s'`, or an encoded string with eight hexadecimal digits for each character.
fn string_literal(text: &str) -> Option<String> {
    let content = text.get(1..text.len().checked_sub(1)?)?;
    if text.starts_with('\'') {
        return Some(content.replace("''", "'"));
    }
    let starts = (0..content.len()).step_by(8);
    starts
        .map(|start| char::from_u32(u32::from_str_radix(content.get(start..start + 8)?, 16).ok()?))
        .collect()
}
