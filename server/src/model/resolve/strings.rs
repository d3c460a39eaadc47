//! Names inside strings: the `'SCHEMA.TYPE'` of TYPEOF (15.25), and the `'SCHEMA.ENTITY.ATTRIBUTE'`
//! of USEDIN and ROLESOF (15.26, 15.20).
//!
//! In `'S.PART' IN TYPEOF(x)` the string is required to be a name, so it is a problem if `S` has no `PART`. In
//! `is_of(x, 'S.PART')` the string may be anything. It gives references if it names something, and never a problem.

use super::folding::{FoldedString, Part};
use super::{Problem, ProblemKind, Resolver};
use crate::model::{DeclId, SchemaId, SilenceReason, Target, Ty};
use crate::syntax::ast::{AggregateKind, ExprId, ExprKind, Operator, SimpleType};
use crate::syntax::{Span, Sym};

/// Only this many of the latest strings are searched for one that contains an expression.
const RECENT_STRINGS: usize = 256;

/// What a string names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameKind {
    Type,
    Role,
}

/// A constant string that is read as a name.
struct NameString<'t> {
    expr: ExprId,
    span: Span,
    text: &'t str,
    kind: NameKind,
    /// Whether it is a problem if the string names nothing.
    is_required: bool,
}

impl NameString<'_> {
    /// Returns the problem that `part` of the string names nothing in `owner`.
    fn names_nothing(&self, part: &str, owner: Option<Target>) -> ProblemKind {
        let role = self.kind == NameKind::Role;
        ProblemKind::StringNamesNothing { text: self.text.to_owned(), part: part.to_owned(), role, owner }
    }
}

impl Resolver<'_> {
    /// Resolves a string that must name a type or a role, and returns the entity that it names. Returns `None` if
    /// the string is not constant, is resolved already, or rightly names no declaration.
    pub(super) fn resolve_required_name_string(&mut self, expr: ExprId, kind: NameKind) -> Option<Ty> {
        let folded = self.fold_once(expr)?;
        let span = self.piece[expr].span;
        let string = NameString { expr, span, text: &folded.text, kind, is_required: true };

        let named = match (kind, folded.parts(span).as_slice()) {
            // The empty role stands for all roles.
            (NameKind::Role, [Part { text: "", .. }]) => return None,
            (NameKind::Type, [only]) if is_built_in_type(only.text) => {
                self.report_if_lower_case(&string);
                return None;
            }
            (NameKind::Type, [schema, item]) => self.resolve_prefixed_type(&string, schema, item),
            (NameKind::Role, [schema, entity, attribute]) => {
                self.resolve_role(&string, schema, entity, attribute)
            }
            _ => {
                self.report(span, string.names_nothing("", None));
                None
            }
        };

        // A role that names nothing has its finding. With the unknown type, what is asked of its users gets none.
        let Some(decl) = named else { return Some(Ty::Unknown) };

        if kind == NameKind::Type {
            self.set_meaning(expr, Target::Decl(decl));
        }
        self.report_if_lower_case(&string);
        Some(if self.model.is_entity(decl) { Ty::Named(decl) } else { Ty::Unknown })
    }

    /// Resolves any other string, such as an argument of the schema's own function, if it does name something.
    pub(super) fn resolve_possible_name_string(&mut self, expr: ExprId) {
        let may_be_string = matches!(
            self.piece[expr].kind,
            ExprKind::Literal(SimpleType::String) | ExprKind::Binary(Operator::Plus, ..)
        );
        if !may_be_string {
            return;
        }

        let Some(folded) = self.fold_once(expr) else { return };
        let span = self.piece[expr].span;
        let read_as = |kind| NameString { expr, span, text: &folded.text, kind, is_required: false };

        match folded.parts(span).as_slice() {
            [only] => self.resolve_unprefixed_type(only),
            [schema, item] => {
                self.resolve_prefixed_type(&read_as(NameKind::Type), schema, item);
            }
            [schema, entity, attribute] => {
                self.resolve_role(&read_as(NameKind::Role), schema, entity, attribute);
            }
            _ => {}
        }
    }

    /// Folds a constant string, unless it has been resolved already, alone or as a part of a longer one.
    fn fold_once(&mut self, expr: ExprId) -> Option<FoldedString> {
        let span = self.piece[expr].span;
        let mut recent = self.resolved_strings.iter().rev().take(RECENT_STRINGS);
        if recent.any(|done| done.start <= span.start && span.end <= done.end) {
            return None;
        }

        let folded = FoldedString::new(self.model, self.context, expr)?;
        self.resolved_strings.push(span);
        Some(folded)
    }

    /// Resolves `'ITEM_NAME'`. The schema's own functions may strip the prefixes of type names, or add them.
    fn resolve_unprefixed_type(&mut self, part: &Part) {
        let looks_like_type_name = part.text.contains('_') && !part.text.contains(char::is_lowercase);
        if !looks_like_type_name || is_built_in_type(part.text) {
            return;
        }

        if let Some(decl) = self.reachable_type(self.schema, Sym::new(part.text)) {
            self.refer_part(part, Target::Decl(decl));
        }
    }

    /// Resolves `SCHEMA.ITEM`. A schema may put its own name before anything that it interfaces, even implicitly.
    fn resolve_prefixed_type(&mut self, string: &NameString, prefix: &Part, item: &Part) -> Option<DeclId> {
        let model = self.model;
        let looks_like_name = is_identifier(prefix.text) && is_identifier(item.text);
        if !string.is_required && !looks_like_name {
            return None;
        }

        let prefix_name = Sym::new(prefix.text);
        let name = Sym::new(item.text);
        let prefix_schema = self.find_prefix_schema(prefix_name);
        let under_prefix = prefix_schema.and_then(|schema| self.reachable_type(schema, name));

        // The prefix may lead out of the closure: to another edition, or to what a long form was made of. A type of
        // that name in the closure then comes first.
        let found = match under_prefix {
            Some(decl) if model.reaches(self.schema, decl) => Some(decl),
            _ => self.reachable_type(self.schema, name).or(under_prefix),
        };
        let Some(decl) = found else {
            self.refer_prefix(prefix, prefix_schema);
            if string.is_required {
                self.report_unknown_type(string, item, prefix_schema);
            }
            return None;
        };

        // Of several schemas with its name, the prefix means the one that declares the type.
        let home = model.home(decl);
        let prefix_is_right = under_prefix.is_some_and(|it| model.is_same_declaration(decl, it));
        let prefix_is_home = prefix_is_right && model.schema(home).name == Some(prefix_name);
        self.refer_prefix(prefix, if prefix_is_home { Some(home) } else { prefix_schema });

        // A string such as `'a.point'` may be no name at all. Most names of schemas have an underscore.
        if !string.is_required && !prefix_is_right && !prefix.text.contains('_') {
            return None;
        }
        self.refer_part(item, Target::Decl(decl));

        if string.is_required && !prefix_is_right {
            let silence_reason = prefix_schema.and_then(|it| model.silence_reason_in_closure(it, name));
            if silence_reason.is_none() {
                self.report(prefix.span, ProblemKind::StalePrefix { prefix: prefix.text.to_owned(), home });
            }
        }
        Some(decl)
    }

    /// Resolves `SCHEMA.ENTITY.ATTRIBUTE`, and returns the entity.
    fn resolve_role(
        &mut self,
        string: &NameString,
        prefix: &Part,
        entity: &Part,
        attribute: &Part,
    ) -> Option<DeclId> {
        let model = self.model;
        let entity = self.resolve_prefixed_type(string, prefix, entity)?;

        let found = model.find_attribute(entity, Sym::new(attribute.text));
        for &id in &found {
            self.refer_part(attribute, Target::Attribute(id));
        }
        if let [only] = found[..] {
            self.set_meaning(string.expr, Target::Attribute(only));
        }

        if found.is_empty() && string.is_required && !model.has_incomplete_ancestry(entity) {
            let kind = string.names_nothing(attribute.text, Some(Target::Decl(entity)));
            let candidates = model.attributes(entity).into_iter().map(Target::Attribute);
            self.report_unknown_part(attribute, kind, None, candidates);
        }
        Some(entity)
    }

    fn find_prefix_schema(&self, name: Sym) -> Option<SchemaId> {
        if self.model.schema(self.schema).name == Some(name) {
            return Some(self.schema);
        }
        self.model.find_schema(self.model.file_of(self.piece_id), name)
    }

    /// Returns the entity or defined type of this name in the import closure of `schema`.
    fn reachable_type(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        self.model.reachable(schema, name).filter(|&decl| self.model.decl(decl).is_named_type())
    }

    fn refer_prefix(&mut self, prefix: &Part, schema: Option<SchemaId>) {
        if let Some(schema) = schema {
            self.refer_part(prefix, Target::Schema(schema));
        }
    }

    fn refer_part(&mut self, part: &Part, target: Target) {
        if part.has_exact_span {
            self.refer(part.span, target);
        }
    }

    fn report_if_lower_case(&mut self, string: &NameString) {
        if string.text.contains(char::is_lowercase) {
            let role = string.kind == NameKind::Role;
            self.report(string.span, ProblemKind::LowerCase { text: string.text.to_owned(), role });
        }
    }

    fn report_unknown_type(&mut self, string: &NameString, item: &Part, prefix_schema: Option<SchemaId>) {
        let model = self.model;
        let schema = prefix_schema.unwrap_or(self.schema);

        let kind = string.names_nothing(item.text, prefix_schema.map(Target::Schema));
        let candidates = model.types_like(schema, item.text).map(Target::Decl);
        let silence_reason = model.silence_reason_in_closure(schema, Sym::new(item.text));
        self.report_unknown_part(item, kind, silence_reason, candidates);
    }

    /// Reports a part that is not the name of any of the `candidates`, unless its cause is reported elsewhere.
    fn report_unknown_part(
        &mut self,
        part: &Part,
        kind: ProblemKind,
        silence_reason: Option<SilenceReason>,
        candidates: impl Iterator<Item = Target>,
    ) {
        if silence_reason == Some(SilenceReason::Reported) {
            return;
        }

        let names = candidates.map(|target| self.model.name_of(target));
        let mut problem = Problem::not_found(part.span, part.text, kind, silence_reason, names);
        if let Some(near) = &mut problem.near {
            near.make_ascii_uppercase();
        }
        self.resolution.problems.push(problem);
    }
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

/// Returns whether this is a simple type or a kind of aggregate, which TYPEOF gives without a schema's name.
fn is_built_in_type(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    SimpleType::from_text(&text).is_some() || AggregateKind::from_text(&text).is_some()
}
