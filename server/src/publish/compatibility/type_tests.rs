//! Which entities and types the rules of a schema ask about. If an old value becomes one of those, a rule may give
//! another result, although its text is the same.

use rustc_hash::FxHashSet;

use super::root::Root;
use crate::model::DeclId;
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, BuiltIn, ExprKind, Piece, SimpleType};

#[derive(Default)]
pub struct TypeTests {
    /// The names in strings, in group qualifiers, after the FOR of a rule, and as the types of inverse attributes.
    names: FxHashSet<Sym>,
    /// Whether a rule has `SIZEOF(TYPEOF(x))`, which notices any new supertype.
    counts_types: bool,
}

/// Returns whether a rule of the old edition may notice that an old instance is now also of this new entity.
pub fn may_notice(root: &Root, entity: DeclId) -> bool {
    let tests = type_tests(root);
    tests.counts_types || tests.names.contains(&root.pair.new.decl(entity).name.sym)
}

/// Returns the selects of the new edition that a rule of the old edition names in a string.
pub fn tested_selects<'a>(root: &'a Root) -> impl Iterator<Item = DeclId> + 'a {
    let model = root.pair.new;
    let names = &type_tests(root).names;
    root.new.declarations().filter(move |&decl| {
        model.decl(decl).select().is_some() && names.contains(&model.decl(decl).name.sym)
    })
}

fn type_tests<'a>(root: &'a Root) -> &'a TypeTests {
    root.type_tests.get_or_init(|| {
        let model = root.pair.old;
        let mut tests = TypeTests::default();
        for decl in root.old.declarations() {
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
    })
}

impl TypeTests {
    fn add_expressions(&mut self, piece: &Piece, text: &str) {
        for expr in &piece.exprs {
            match &expr.kind {
                ExprKind::Literal(SimpleType::String) => {
                    let words = expr.span.of(text).split(['\'', '.']).filter(|word| !word.is_empty());
                    self.names.extend(words.map(Sym::new));
                }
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
