//! What the rules of a schema ask about the types of values. If an old value gains or loses a type that they ask
//! about, a rule may give another result, although its text is the same.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::reason::Reason;
use super::root::{Cause, Findings, Root};
use super::values::leaves;
use crate::model::DeclId;
use crate::model::effective::EffectiveSchema;
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, BuiltIn, ExprKind, Operator, Piece, SimpleType};

#[derive(Default)]
pub struct TypeTests {
    /// The names in strings, in group qualifiers, after the FOR of a rule, and as the types of inverse attributes.
    names: FxHashSet<Sym>,
    /// Whether a rule has `SIZEOF(TYPEOF(x))`, which notices any new supertype.
    counts_types: bool,
    /// The names in expressions, among which are those of all attributes that are read.
    read_names: FxHashSet<Sym>,
    /// Whether an expression has `+`, which keeps an element twice in a bag but not in a set.
    adds_values: bool,
    /// Whether an expression has HIBOUND or LOBOUND.
    pub reads_bounds: bool,
}

/// Returns whether a rule of the old edition may notice that an old value gains or loses this entity or type of the
/// new edition. TYPEOF gives its name, and those of the selects that have it.
pub fn may_notice(root: &Root, decl: DeclId) -> bool {
    let model = root.pair.new;
    type_tests(root).may_notice_name(model.decl(decl).name.sym)
        || tested_selects(root).any(|select| model.is_among(decl, &leaves(&root.new, select)))
}

/// Returns the selects of the new edition that a rule of the old edition names in a string.
pub fn tested_selects<'a>(root: &'a Root) -> impl Iterator<Item = DeclId> + 'a {
    let model = root.pair.new;
    let names = &type_tests(root).names;
    root.new.declarations().filter(move |&decl| {
        model.decl(decl).select().is_some() && names.contains(&model.decl(decl).name.sym)
    })
}

/// Reports each select that a rule tests for, and that only one of the editions has.
pub fn compare_tested_selects(root: &Root, findings: &mut Findings) {
    let mut added = root.new.declarations().filter(|&it| root.predecessor(it).is_none());
    if added.any(|it| root.pair.new.decl(it).select().is_some()) {
        for select in tested_selects(root).filter(|&it| root.predecessor(it).is_none()) {
            if leaves(&root.new, select).into_iter().any(|leaf| root.predecessor(leaf).is_some()) {
                findings.add(Reason::TypeTestChanged { name: root.new_name(select) }, [Cause::New(select)]);
            }
        }
    }

    let model = root.pair.old;
    let new_tests = LazyCell::new(|| TypeTests::of(&root.new));
    for decl in root.old.declarations() {
        let is_lost_select = model.decl(decl).select().is_some() && root.counterpart(decl).is_none();
        if is_lost_select && new_tests.names.contains(&model.decl(decl).name.sym) {
            findings.add(Reason::TestedTypeLost { name: root.old_name(decl) }, [Cause::Old(decl)]);
        }
    }
}

/// Returns what the rules of the old edition ask about.
pub fn type_tests<'a>(root: &'a Root) -> &'a TypeTests {
    root.type_tests.get_or_init(|| TypeTests::of(&root.old))
}

impl TypeTests {
    fn of(schema: &EffectiveSchema) -> TypeTests {
        let model = schema.model;
        let mut tests = TypeTests::default();
        for decl in schema.declarations() {
            let piece = model.piece_of(decl);
            tests.add_expressions(model.piece(piece), model.text(piece));

            let populations = model.decl(decl).algorithm().into_iter().flat_map(|it| &it.populations);
            tests.names.extend(populations.map(|name| name.sym));
            for id in model.own_attributes(decl) {
                if matches!(model.attribute(id).kind, AttributeKind::Inverse(_)) {
                    tests.names.extend(model.attribute_type(id).named().map(|it| model.decl(it).name.sym));
                }
            }
        }
        tests
    }

    /// Returns whether a rule may notice that TYPEOF gains or loses this name.
    pub fn may_notice_name(&self, name: Sym) -> bool {
        self.counts_types || self.names.contains(&name)
    }

    pub fn may_read_attribute(&self, name: Sym) -> bool {
        self.read_names.contains(&name)
    }

    pub fn may_tell_set_from_bag(&self) -> bool {
        self.adds_values || self.may_notice_name(Sym::new("SET")) || self.may_notice_name(Sym::new("BAG"))
    }

    fn add_expressions(&mut self, piece: &Piece, text: &str) {
        for expr in &piece.exprs {
            match &expr.kind {
                ExprKind::Literal(SimpleType::String) => {
                    let words = expr.span.of(text).split(['\'', '.']).filter(|word| !word.is_empty());
                    self.names.extend(words.map(Sym::new));
                }
                ExprKind::Name(name) | ExprKind::Attribute(_, name) => _ = self.read_names.insert(name.sym),
                ExprKind::Binary(Operator::Plus, ..) => self.adds_values = true,
                ExprKind::BuiltIn(BuiltIn::HiBound | BuiltIn::LoBound, _) => self.reads_bounds = true,
                ExprKind::Group(_, name) => _ = self.names.insert(name.sym),
                ExprKind::BuiltIn(BuiltIn::SizeOf | BuiltIn::HiIndex, arguments) => {
                    let is_type_of = |&it| {
                        matches!(
                            piece[piece.without_parentheses(it)].kind,
                            ExprKind::BuiltIn(BuiltIn::TypeOf, _)
                        )
                    };
                    self.counts_types |= arguments.iter().any(is_type_of);
                }
                _ => {}
            }
        }
    }
}
