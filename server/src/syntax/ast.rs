//! The typed tree of one piece. Every span counts from the start of the piece.

use std::ops::{Index, Range};
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Span, Sym, SyntaxError};

/// One top-level part of a file: a declaration, a block of constants, an interface, or a schema's
/// first or last line.
#[derive(Debug, Default)]
pub struct Piece {
    pub head: Option<SchemaHead>,
    pub interface: Option<Interface>,
    /// Each declaration comes before those nested in it.
    pub decls: Vec<Decl>,
    /// The index of each nested one, by its parent's and its name; of two with one name, the first.
    pub nested: FxHashMap<(u32, Sym), u32>,
    pub types: Vec<Type>,
    pub exprs: Vec<Expr>,
    pub variables: Vec<Variable>,
    pub errors: Vec<SyntaxError>,
    /// Where a syntax error left a guess in the tree, about which nothing more should be said.
    pub damaged: Vec<Span>,
    /// Names that a syntax error kept out of the tree.
    pub lost: Vec<Sym>,
    /// Whether a syntax error cost it something that other pieces may rely on.
    pub lossy: bool,
    /// A hash of all that other pieces can see of this one.
    pub signature: u64,
    pub(super) mentions: OnceLock<Box<[(Sym, u32)]>>,
}

impl Piece {
    /// Every name that it uses, whatever that means, and how often. In no particular order.
    pub fn mentions(&self) -> &[(Sym, u32)] {
        self.mentions.get_or_init(|| {
            let mut counts = FxHashMap::default();
            self.names_used().for_each(|name| *counts.entry(name.sym).or_default() += 1);
            counts.into_iter().collect()
        })
    }

    /// Where its kind stands in a published schema; `None` for a schema's first and last line.
    pub fn rank(&self) -> Option<usize> {
        Some(match self.decls.first().map(|it| &it.kind) {
            None => self.interface.as_ref().map(|_| 0)?,
            Some(DeclKind::Constant { .. }) => 1,
            Some(DeclKind::Type(_)) => 2,
            Some(DeclKind::Entity(_)) => 3,
            Some(DeclKind::SubtypeConstraint(_)) => 4,
            Some(DeclKind::Function(_)) => 5,
            Some(DeclKind::Rule(_)) => 6,
            Some(DeclKind::Procedure(_)) => 7,
        })
    }

    /// An expression and all that is inside it, the last first.
    pub fn within(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        (0..=expr.0).rev().map(ExprId).take_while(move |&it| self[it].span.overlaps(self[expr].span))
    }

    /// Without its parentheses.
    pub fn bare(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Parenthesized(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }

    /// The operands of a chain such as `a OR (b OR c)`, in order, without their parentheses.
    pub fn operands(&self, expr: ExprId, operator: Operator) -> Vec<ExprId> {
        let (mut operands, mut pending) = (Vec::new(), vec![expr]);
        while let Some(next) = pending.pop().map(|it| self.bare(it)) {
            match self[next].kind {
                ExprKind::Binary(own, left, right) if own == operator => pending.extend([right, left]),
                _ => operands.push(next),
            }
        }
        operands
    }

    fn names_used(&self) -> impl Iterator<Item = Name> {
        let imported =
            self.interface.iter().flat_map(|it| it.items.iter().map(|item| item.name).chain([it.schema]));
        let listed = self.decls.iter().flat_map(|decl| {
            decl.name_lists().into_iter().flatten().copied().chain(decl.constructed().and_then(|it| it.base))
        });
        let types = self
            .types
            .iter()
            .filter_map(|it| if let TypeKind::Named(name) = it.kind { Some(name) } else { None });
        let used = self.exprs.iter().filter_map(|it| match it.kind {
            ExprKind::Name(name)
            | ExprKind::Call(name, _)
            | ExprKind::Attribute(_, name)
            | ExprKind::Group(_, name) => Some(name),
            _ => None,
        });
        imported.chain(listed).chain(types).chain(used)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub sym: Sym,
    pub span: Span,
}

impl Name {
    /// A name that error recovery had to make up.
    pub fn is_missing(self) -> bool {
        self.span.is_empty()
    }
}

#[derive(Debug)]
pub struct SchemaHead {
    pub name: Name,
    pub version: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InterfaceKind {
    Use,
    Reference,
}

impl InterfaceKind {
    pub fn keyword(self) -> &'static str {
        match self {
            InterfaceKind::Use => "USE",
            InterfaceKind::Reference => "REFERENCE",
        }
    }
}

#[derive(Debug)]
pub struct Interface {
    pub kind: InterfaceKind,
    pub schema: Name,
    /// Empty when the whole schema is interfaced.
    pub items: Vec<InterfaceItem>,
}

impl Interface {
    /// What to delete from the piece's `text` to take one of several items out of the list, with a comma.
    pub fn removal(&self, position: usize, text: &str) -> Span {
        let item = self.items[position].name.span.to(self.items[position].visible().span);
        match (self.items.get(position + 1), position.checked_sub(1)) {
            (Some(next), _) => Span { end: next.name.span.start, ..item },
            (None, Some(before)) => {
                let between = Span { start: self.items[before].visible().span.end, end: item.start };
                Span { start: between.start + between.of(text).find(',').unwrap_or(0) as u32, ..item }
            }
            (None, None) => item,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct InterfaceItem {
    pub name: Name,
    pub alias: Option<Name>,
}

impl InterfaceItem {
    /// What the interfacing schema calls it.
    pub fn visible(self) -> Name {
        self.alias.unwrap_or(self.name)
    }
}

#[derive(Debug)]
pub struct Decl {
    pub name: Name,
    pub span: Span,
    /// The algorithm that it is nested in, as an index into [`Piece::decls`].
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

    /// Its own attributes, if it is an entity.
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

    pub fn constructed(&self) -> Option<&Constructed> {
        self.select().or(self.enumeration())
    }

    /// Its lists of other declarations' names.
    pub fn name_lists(&self) -> [&[Name]; 2] {
        match &self.kind {
            DeclKind::Entity(it) => [&it.subtypes, &it.supertypes],
            DeclKind::SubtypeConstraint(it) => [&it.subtypes, &it.total_over],
            DeclKind::Type(Underlying::Select(it)) => [&it.items, &[]],
            DeclKind::Rule(it) => [&it.populations, &[]],
            _ => [&[], &[]],
        }
    }

    /// The supertype expression of an entity or a subtype constraint.
    pub fn supertype_expression(&self) -> Option<(&[Name], &Groupings)> {
        match &self.kind {
            DeclKind::Entity(it) => Some((&it.subtypes, &it.groupings)),
            DeclKind::SubtypeConstraint(it) => Some((&it.subtypes, &it.groupings)),
            _ => None,
        }
    }

    /// An entity or a defined type: what USE brings, and what a value can be of.
    pub fn is_named_type(&self) -> bool {
        matches!(self.kind, DeclKind::Entity(_) | DeclKind::Type(_))
    }

    /// Whether an import may name it. Rules and subtype constraints only come along implicitly.
    pub fn can_be_imported(&self) -> bool {
        !matches!(self.kind, DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_))
    }

    /// An entity with several supertypes.
    pub fn is_mixture(&self) -> bool {
        self.entity().is_some_and(|it| it.supertypes.len() > 1)
    }

    /// What the standard calls it.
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
    pub(super) item_set: OnceLock<FxHashSet<Sym>>,
}

impl Constructed {
    /// Whether its own list has this name. The first call indexes the list.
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
    /// From the keyword to the `;` after the signature.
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
    /// Declared for parameters and locals only.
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

#[derive(Debug)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
    /// Whether it is a string or a binary whose width is FIXED.
    pub is_fixed: bool,
}

#[derive(Debug)]
pub enum TypeKind {
    Named(Name),
    /// With its width or precision.
    Simple(SimpleType, Option<ExprId>),
    Aggregation(Aggregation),
    Generic {
        entity: bool,
        label: Option<Name>,
    },
}

impl TypeKind {
    pub fn label(&self) -> Option<Name> {
        match self {
            TypeKind::Generic { label, .. } => *label,
            TypeKind::Aggregation(aggregation) => aggregation.label,
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Aggregation {
    pub kind: AggregateKind,
    pub bounds: Option<[ExprId; 2]>,
    pub optional: bool,
    pub unique: bool,
    pub label: Option<Name>,
    pub element: TypeId,
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

impl Statement {
    /// Visits these statements and all inside them, each with whether a REPEAT is around it.
    pub fn each<'a>(statements: &'a [Statement], visit: &mut dyn FnMut(&'a Statement, bool)) {
        statements.iter().for_each(|statement| statement.walk(false, visit));
    }

    fn walk<'a>(&'a self, in_loop: bool, visit: &mut dyn FnMut(&'a Statement, bool)) {
        visit(self, in_loop);
        match &self.kind {
            StatementKind::Alias { body, .. } | StatementKind::Compound(body) => {
                body.iter().for_each(|it| it.walk(in_loop, visit))
            }
            StatementKind::Case { actions, .. } => actions.iter().for_each(|(_, it)| it.walk(in_loop, visit)),
            StatementKind::If { consequence, alternative, .. } => {
                consequence.iter().chain(alternative).for_each(|it| it.walk(in_loop, visit));
            }
            StatementKind::Repeat { body, .. } => body.iter().for_each(|it| it.walk(true, visit)),
            _ => {}
        }
    }
}

#[derive(Debug)]
pub enum StatementKind {
    Alias {
        variable: VariableId,
        target: ExprId,
        body: Vec<Statement>,
    },
    Assignment {
        target: ExprId,
        value: ExprId,
    },
    /// An [`ExprKind::Call`] or [`ExprKind::BuiltIn`].
    Call(ExprId),
    /// OTHERWISE is an action without labels.
    Case {
        selector: ExprId,
        actions: Vec<(Vec<ExprId>, Statement)>,
    },
    Compound(Vec<Statement>),
    Escape,
    If {
        condition: ExprId,
        consequence: Vec<Statement>,
        alternative: Vec<Statement>,
    },
    Null,
    /// `range` holds the bounds and the step; `conditions` those of WHILE and UNTIL.
    Repeat {
        variable: Option<VariableId>,
        range: Vec<ExprId>,
        conditions: Vec<ExprId>,
        /// Whether the last of the conditions is that of an UNTIL.
        has_until: bool,
        body: Vec<Statement>,
    },
    Return(Option<ExprId>),
    Skip,
}

/// Operands come before the expression that holds them in [`Piece::exprs`].
#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(SimpleType),
    Indeterminate,
    SelfValue,
    Name(Name),
    /// A function, a procedure or an entity constructor.
    Call(Name, Box<[ExprId]>),
    BuiltIn(BuiltIn, Box<[ExprId]>),
    Attribute(ExprId, Name),
    Group(ExprId, Name),
    Index {
        base: ExprId,
        index: ExprId,
        end: Option<ExprId>,
    },
    Unary(Operator, ExprId),
    Binary(Operator, ExprId, ExprId),
    Parenthesized(ExprId),
    /// Each element with its repetition.
    Aggregate(Box<[(ExprId, Option<ExprId>)]>),
    /// The three operands, and the `<` or `<=` between each two.
    Interval([ExprId; 3], [Operator; 2]),
    Query {
        variable: VariableId,
        source: ExprId,
        condition: ExprId,
    },
}

macro_rules! arena_ids {
    ($($id:ident: $field:ident -> $item:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl Index<$id> for Piece {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

arena_ids!(ExprId: exprs -> Expr, TypeId: types -> Type, VariableId: variables -> Variable);

macro_rules! spelled {
    ($name:ident { $($variant:ident $text:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),*];

            pub fn from_text(text: &str) -> Option<$name> {
                match text {
                    $($text => Some($name::$variant),)*
                    _ => None,
                }
            }

            pub fn text(self) -> &'static str {
                match self { $($name::$variant => $text),* }
            }
        }
    };
}

spelled!(SimpleType {
    Binary "BINARY", Boolean "BOOLEAN", Integer "INTEGER", Logical "LOGICAL", Number "NUMBER", Real "REAL",
    String "STRING",
});

spelled!(AggregateKind { Any "AGGREGATE", Array "ARRAY", Bag "BAG", List "LIST", Set "SET" });

spelled!(Operator {
    Not "NOT", Power "**", Times "*", Divide "/", Div "DIV", Mod "MOD", And "AND", Combine "||", Plus "+",
    Minus "-", Or "OR", Xor "XOR", Equal "=", NotEqual "<>", Less "<", LessOrEqual "<=", Greater ">",
    GreaterOrEqual ">=", Same ":=:", NotSame ":<>:", In "IN", Like "LIKE",
});

impl Operator {
    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(
            self,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Same | NotSame | In | Like
        )
    }
}

spelled!(BuiltIn {
    Abs "ABS", Acos "ACOS", Asin "ASIN", Atan "ATAN", BLength "BLENGTH", Cos "COS", Exists "EXISTS", Exp "EXP",
    Format "FORMAT", HiBound "HIBOUND", HiIndex "HIINDEX", Length "LENGTH", LoBound "LOBOUND", Log "LOG",
    Log10 "LOG10", Log2 "LOG2", LoIndex "LOINDEX", Nvl "NVL", Odd "ODD", RolesOf "ROLESOF", Sin "SIN",
    SizeOf "SIZEOF", Sqrt "SQRT", Tan "TAN", TypeOf "TYPEOF", UsedIn "USEDIN", Value "VALUE",
    ValueIn "VALUE_IN", ValueUnique "VALUE_UNIQUE", Insert "INSERT", Remove "REMOVE",
});

impl SimpleType {
    pub fn is_logical(self) -> bool {
        matches!(self, SimpleType::Boolean | SimpleType::Logical)
    }

    pub fn is_number(self) -> bool {
        matches!(self, SimpleType::Integer | SimpleType::Real | SimpleType::Number)
    }
}
