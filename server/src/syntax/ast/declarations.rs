//! Declarations and their members.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{ExprId, Name, Statement, TypeId, VariableId};
use crate::syntax::{Span, Sym};

#[derive(Debug)]
pub struct Decl {
    pub name: Name,
    pub span: Span,
    /// The algorithm that it is nested in, as an index into [`super::Piece::decls`].
    pub parent: Option<u32>,
    pub kind: DeclKind,
    pub rules: Vec<DomainRule>,
}

#[derive(Debug)]
pub enum DeclKind {
    Constant { ty: TypeId, value: ExprId },
    Type(Underlying),
    Entity(Entity),
    SubtypeConstraint(SubtypeConstraint),
    Function(Algorithm),
    Procedure(Algorithm),
    Rule(Algorithm),
}

impl Decl {
    pub fn entity(&self) -> Option<&Entity> {
        match &self.kind {
            DeclKind::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    /// Returns its own attributes, if it is an entity.
    pub fn attributes(&self) -> &[Attribute] {
        self.entity().map_or(&[], |entity| &entity.attributes)
    }

    pub fn unique_rules(&self) -> &[UniqueRule] {
        self.entity().map_or(&[], |entity| &entity.unique)
    }

    pub fn algorithm(&self) -> Option<&Algorithm> {
        match &self.kind {
            DeclKind::Function(it) | DeclKind::Procedure(it) | DeclKind::Rule(it) => Some(it),
            _ => None,
        }
    }

    pub fn select(&self) -> Option<&Constructed> {
        match &self.kind {
            DeclKind::Type(Underlying::Select(select)) => Some(select),
            _ => None,
        }
    }

    pub fn enumeration(&self) -> Option<&Constructed> {
        match &self.kind {
            DeclKind::Type(Underlying::Enumeration(enumeration)) => Some(enumeration),
            _ => None,
        }
    }

    /// Returns the select or the enumeration that it declares.
    pub fn constructed(&self) -> Option<&Constructed> {
        self.select().or(self.enumeration())
    }

    /// Returns the lists in which it names other declarations, such as its supertypes.
    pub fn name_lists(&self) -> [&[Name]; 2] {
        match &self.kind {
            DeclKind::Entity(it) => [&it.subtypes, &it.supertypes],
            DeclKind::SubtypeConstraint(it) => [&it.subtypes, &it.total_over],
            DeclKind::Type(Underlying::Select(it)) => [&it.items, &[]],
            DeclKind::Rule(it) => [&it.populations, &[]],
            _ => [&[], &[]],
        }
    }

    /// Returns the supertype expression of an entity or a subtype constraint.
    pub fn supertype_expression(&self) -> Option<(&[Name], &Groupings)> {
        match &self.kind {
            DeclKind::Entity(it) => Some((&it.subtypes, &it.groupings)),
            DeclKind::SubtypeConstraint(it) => Some((&it.subtypes, &it.groupings)),
            _ => None,
        }
    }

    /// Says whether it is an entity or a defined type. Only those can be the type of a value, or come with USE.
    pub fn is_named_type(&self) -> bool {
        matches!(self.kind, DeclKind::Entity(_) | DeclKind::Type(_))
    }

    /// Says whether an import may name it. Rules and subtype constraints only come along implicitly.
    pub fn can_be_imported(&self) -> bool {
        !matches!(self.kind, DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_))
    }

    /// Says whether it is an entity with several supertypes.
    pub fn has_several_supertypes(&self) -> bool {
        self.entity().is_some_and(|it| it.supertypes.len() > 1)
    }

    /// Returns what the standard calls this kind of declaration.
    pub fn noun(&self) -> &'static str {
        match &self.kind {
            DeclKind::Constant { .. } => "constant",
            DeclKind::Type(Underlying::Select(_)) => "select type",
            DeclKind::Type(Underlying::Enumeration(_)) => "enumeration type",
            DeclKind::Type(Underlying::Concrete(_)) => "defined type",
            DeclKind::Entity(_) => "entity",
            DeclKind::SubtypeConstraint(_) => "subtype constraint",
            DeclKind::Function(_) => "function",
            DeclKind::Procedure(_) => "procedure",
            DeclKind::Rule(_) => "rule",
        }
    }
}

#[derive(Debug)]
pub enum Underlying {
    Concrete(TypeId),
    Enumeration(Constructed),
    Select(Constructed),
}

/// A select or an enumeration.
#[derive(Debug)]
pub struct Constructed {
    pub extensible: bool,
    pub generic_entity: bool,
    pub base: Option<Name>,
    pub items: Vec<Name>,
    pub(in crate::syntax) item_set: OnceLock<FxHashSet<Sym>>,
}

impl Constructed {
    /// Says whether its own list has this name. The first call indexes the list.
    pub fn lists(&self, name: Sym) -> bool {
        self.item_set.get_or_init(|| self.items.iter().map(|it| it.sym).collect()).contains(&name)
    }
}

#[derive(Debug, Default)]
pub struct Entity {
    pub is_abstract: bool,
    /// The entities that SUPERTYPE OF names.
    pub subtypes: Vec<Name>,
    pub groupings: Groupings,
    pub supertypes: Vec<Name>,
    pub attributes: Vec<Attribute>,
    pub unique: Vec<UniqueRule>,
}

#[derive(Debug)]
pub struct SubtypeConstraint {
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub subtypes: Vec<Name>,
    pub groupings: Groupings,
}

/// The operands of each ONEOF and each AND in a supertype expression, as ranges of its names.
#[derive(Debug, Default)]
pub struct Groupings {
    pub one_ofs: Vec<Vec<Range<usize>>>,
    pub ands: Vec<Vec<Range<usize>>>,
}

#[derive(Debug)]
pub struct Attribute {
    /// The name after RENAMED, if there is one.
    pub name: Name,
    pub span: Span,
    pub redeclares: Option<AttributeRef>,
    pub ty: TypeId,
    pub optional: bool,
    pub kind: AttributeKind,
}

#[derive(Clone, Copy, Debug)]
pub enum AttributeKind {
    Explicit,
    Derived(ExprId),
    Inverse(AttributeRef),
}

/// `attribute`, or `SELF\entity.attribute`; after an inverse's FOR, `entity.attribute`.
#[derive(Clone, Copy, Debug)]
pub struct AttributeRef {
    pub entity: Option<Name>,
    pub attribute: Name,
}

#[derive(Debug)]
pub struct UniqueRule {
    pub label: Option<Name>,
    pub span: Span,
    pub attributes: Vec<AttributeRef>,
}

#[derive(Debug)]
pub struct DomainRule {
    pub label: Option<Name>,
    pub span: Span,
    pub condition: ExprId,
}

#[derive(Debug, Default)]
pub struct Algorithm {
    /// The span from the keyword to the `;` after the signature.
    pub header: Span,
    pub parameters: Vec<VariableId>,
    pub result: Option<TypeId>,
    /// The entities after a rule's FOR.
    pub populations: Vec<Name>,
    pub locals: Vec<VariableId>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    pub kind: VariableKind,
    /// Only parameters and local variables declare a type.
    pub ty: Option<TypeId>,
    pub value: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Parameter,
    VarParameter,
    Local,
    Alias,
    Repeat,
    Query,
}

impl VariableKind {
    pub fn noun(self) -> &'static str {
        match self {
            VariableKind::Parameter | VariableKind::VarParameter => "parameter",
            VariableKind::Local => "local variable",
            VariableKind::Alias => "alias",
            VariableKind::Repeat => "loop variable",
            VariableKind::Query => "query variable",
        }
    }
}
