//! Names inside strings: the `'SCHEMA.TYPE'` of TYPEOF (15.25), and the `'SCHEMA.ENTITY.ATTRIBUTE'`
//! of USEDIN and ROLESOF (15.26, 15.20).

use super::{Problem, ProblemKind, Resolver};
use crate::model::{DeclId, Model, PieceId, SilenceReason, Target, Ty};
use crate::syntax::ast::{AggregateKind, BuiltIn, ExprId, ExprKind, Operator, SimpleType, VariableId};
use crate::syntax::{Span, Sym, spelling};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Types,
    Roles,
}

/// A constant string, folded across `+`.
#[derive(Default)]
struct Folded {
    text: String,
    /// Where each byte of `text` stands in the piece; `None` if it came from a constant.
    places: Vec<Option<u32>>,
}

/// One dotted part of a folded string.
struct Part<'t> {
    text: &'t str,
    /// Its span, or else that of the whole expression.
    span: Span,
    /// Whether `span` runs from its first letter to its last, over any `' + '` between them.
    exact: bool,
}

/// No name is this long, and so no fold takes long.
const MAX_PIECES: usize = 32;

impl Model {
    fn fold(
        &self,
        context: DeclId,
        expr: ExprId,
        own: PieceId,
        folded: &mut Folded,
        budget: &mut usize,
    ) -> Option<()> {
        *budget = budget.checked_sub(1)?;
        let id = self.piece_of(context);
        let expr = &self.piece(id)[expr];
        match expr.kind {
            ExprKind::Literal(SimpleType::String) => {
                let content = expr.span.of(self.text(id)).strip_prefix('\'')?.strip_suffix('\'')?;
                folded.text.push_str(content);
                folded
                    .places
                    .extend((1..=content.len() as u32).map(|at| (id == own).then_some(expr.span.start + at)));
                Some(())
            }
            ExprKind::Binary(Operator::Plus, left, right) => {
                self.fold(context, left, own, folded, budget)?;
                self.fold(context, right, own, folded, budget)
            }
            ExprKind::Parenthesized(inner) => self.fold(context, inner, own, folded, budget),
            ExprKind::Name(name) => {
                let (constant, value) = self.constant(context, name.sym)?;
                let start = folded.places.len();
                self.fold(constant, value, own, folded, budget)?;
                folded.places[start..].fill(None);
                Some(())
            }
            _ => None,
        }
    }
}

impl Folded {
    fn parts(&self, whole: Span) -> Vec<Part<'_>> {
        let mut start = 0;
        let part = |text: &'_ str| {
            let places = &self.places[start..start + text.len()];
            start += text.len() + 1;
            match (places.first().copied().flatten(), places.last().copied().flatten()) {
                (Some(first), Some(last)) => {
                    (Span { start: first, end: last + 1 }, places.iter().all(Option::is_some))
                }
                _ => (whole, false),
            }
        };
        let texts = self.text.split('.');
        texts.clone().zip(texts.map(part)).map(|(text, (span, exact))| Part { text, span, exact }).collect()
    }
}

impl Resolver<'_> {
    /// Whether an expression is a set of type names or of roles.
    fn names_in(&self, expr: ExprId, depth: usize) -> Option<Names> {
        match self.piece[expr].kind {
            ExprKind::BuiltIn(BuiltIn::TypeOf, _) => Some(Names::Types),
            ExprKind::BuiltIn(BuiltIn::RolesOf, _) => Some(Names::Roles),
            ExprKind::Parenthesized(inner) => self.names_in(inner, depth),
            ExprKind::Binary(Operator::Times | Operator::Minus | Operator::Plus, left, right)
                if depth < 3 =>
            {
                self.names_in(left, depth + 1).or_else(|| self.names_in(right, depth + 1))
            }
            ExprKind::Name(name) => {
                let variable = self.variables.iter().rfind(|&&it| self.piece[it].name.sym == name.sym)?;
                self.name_sets.iter().find(|(it, _)| it == variable).map(|&(_, names)| names)
            }
            _ => None,
        }
    }

    pub(super) fn note_assignment(&mut self, variable: VariableId, value: ExprId) {
        let names = self.names_in(value, 0);
        self.name_sets.retain(|(it, _)| *it != variable);
        self.name_sets.extend(names.map(|names| (variable, names)));
    }

    /// Resolves the strings on one side of an operator whose other side is a set of names.
    pub(super) fn compared_strings(&mut self, operator: Operator, left: ExprId, right: ExprId) {
        if !(operator.is_comparison() || matches!(operator, Operator::Times | Operator::Minus)) {
            return;
        }
        for (strings, set) in [(left, right), (right, left)] {
            if let Some(names) = self.names_in(set, 0) {
                self.each_string(strings, names);
            }
        }
    }

    fn each_string(&mut self, expr: ExprId, names: Names) {
        match &self.piece[expr].kind {
            ExprKind::Aggregate(elements) => {
                elements.iter().for_each(|&(element, _)| self.each_string(element, names))
            }
            ExprKind::Parenthesized(inner) => self.each_string(*inner, names),
            _ => _ = self.named_by_string(expr, names, true),
        }
    }

    /// A string elsewhere, such as an argument of the schema's own function, counts if it does name something.
    pub(super) fn loose_string(&mut self, expr: ExprId) {
        if matches!(
            self.piece[expr].kind,
            ExprKind::Literal(SimpleType::String) | ExprKind::Binary(Operator::Plus, ..)
        ) {
            self.named_by_string(expr, Names::Types, false);
        }
    }

    /// Resolves a constant string once, and gives the type that it names or whose attribute it names.
    /// If it is `required` to name something, says so when it does not.
    pub(super) fn named_by_string(&mut self, expr: ExprId, names: Names, required: bool) -> Option<Ty> {
        let whole = self.piece[expr].span;
        if self.strings.iter().rev().take(256).any(|done| done.start <= whole.start && whole.end <= done.end)
        {
            return None;
        }
        let mut folded = Folded::default();
        self.model.fold(self.context, expr, self.id, &mut folded, &mut { MAX_PIECES })?;
        self.strings.push(whole);
        let parts = folded.parts(whole);
        let names = if !required && parts.len() == 3 { Names::Roles } else { names };
        let outcome = match (names, parts.as_slice()) {
            (Names::Roles, [Part { text: "", .. }]) => return None,
            (Names::Types, [only]) if is_built_in_type(only.text) => {
                if required {
                    self.case_of(whole, &folded.text, names);
                }
                return None;
            }
            // The schema's own functions may strip the prefixes, or add them.
            (Names::Types, [only])
                if !required && only.text.contains('_') && !only.text.contains(char::is_lowercase) =>
            {
                let decl = self
                    .model
                    .reachable(self.schema, Sym::new(only.text))
                    .filter(|&it| self.model.decl(it).is_named_type());
                decl.inspect(|&decl| self.refer_part(only, Target::Decl(decl)))
            }
            (Names::Types, [schema, item]) => self.prefixed(schema, item, required, &folded.text, names),
            (Names::Roles, [schema, entity, attribute]) => self
                .prefixed(schema, entity, required, &folded.text, names)
                .inspect(|&entity| self.role(expr, entity, attribute, required, &folded.text)),
            _ if required => {
                let kind = dead(&folded.text, "", names, None);
                self.report(whole, kind);
                None
            }
            _ => None,
        };
        if let Some(decl) = outcome.filter(|_| required) {
            if names == Names::Types {
                self.set_meaning(expr, Target::Decl(decl));
            }
            self.case_of(whole, &folded.text, names);
        }
        // A role that names nothing has its finding; what is then asked of the users gets none.
        Some(outcome.filter(|&it| self.model.is_entity(it)).map_or(Ty::Unknown, Ty::Named))
    }

    fn case_of(&mut self, whole: Span, text: &str, names: Names) {
        if text.contains(char::is_lowercase) {
            self.report(whole, ProblemKind::LowerCase { text: text.to_owned(), role: names == Names::Roles });
        }
    }

    fn refer_part(&mut self, part: &Part, target: Target) {
        if part.exact {
            self.refer(part.span, target);
        }
    }

    /// `SCHEMA.ITEM`. A schema may put its own name before anything that it interfaces, even implicitly.
    fn prefixed(
        &mut self,
        prefix: &Part,
        item: &Part,
        required: bool,
        text: &str,
        names: Names,
    ) -> Option<DeclId> {
        let model = self.model;
        if !(required || is_name(prefix.text) && is_name(item.text)) {
            return None;
        }
        let (prefix_name, name) = (Sym::new(prefix.text), Sym::new(item.text));
        let schema = match model.schema(self.schema).name == Some(prefix_name) {
            true => Some(self.schema),
            false => model.find_schema(model.file_of(self.id), prefix_name),
        };
        let is_type = |decl: &DeclId| model.decl(*decl).is_named_type();
        let far = schema.and_then(|schema| model.reachable(schema, name)).filter(is_type);
        // The prefix may lead out of the closure: to another edition, or to what a long form was made of.
        let near = || model.reachable(self.schema, name).filter(is_type);
        let found = far.filter(|&it| model.reaches(self.schema, it)).or_else(near).or(far);
        let named = found.filter(|&it| far.is_some_and(|far| model.same(it, far)));
        let home = named.map(|it| model.home(it)).filter(|&it| model.schema(it).name == Some(prefix_name));
        if let Some(schema) = home.or(schema) {
            self.refer_part(prefix, Target::Schema(schema));
        }
        match found {
            Some(decl) if required || named.is_some() || prefix.text.contains('_') => {
                self.refer_part(item, Target::Decl(decl));
                let excused =
                    schema.is_some_and(|schema| model.reason_for_silence_in_closure(schema, name).is_some());
                if required && named.is_none() && !excused {
                    let kind =
                        ProblemKind::StalePrefix { prefix: prefix.text.to_owned(), home: model.home(decl) };
                    self.report(prefix.span, kind);
                }
                Some(decl)
            }
            None if required => {
                let home = schema.unwrap_or(self.schema);
                let decls = model.types_like(home, item.text);
                let kind = dead(text, item.text, names, schema.map(Target::Schema));
                self.dead_part(
                    item,
                    kind,
                    model.reason_for_silence_in_closure(home, name),
                    decls.map(Target::Decl),
                );
                None
            }
            _ => None,
        }
    }

    fn role(&mut self, expr: ExprId, entity: DeclId, part: &Part, required: bool, text: &str) {
        let model = self.model;
        let found = model.find_attribute(entity, Sym::new(part.text));
        found.iter().for_each(|&attribute| self.refer_part(part, Target::Attribute(attribute)));
        if let &[only] = &found[..] {
            self.set_meaning(expr, Target::Attribute(only));
        }
        if found.is_empty() && required && !model.is_open(entity) {
            let kind = dead(text, part.text, Names::Roles, Some(Target::Decl(entity)));
            self.dead_part(part, kind, None, model.attributes(entity).into_iter().map(Target::Attribute));
        }
    }

    fn dead_part(
        &mut self,
        part: &Part,
        kind: ProblemKind,
        excuse: Option<SilenceReason>,
        known: impl Iterator<Item = Target>,
    ) {
        if excuse != Some(SilenceReason::Reported) {
            let near = spelling::nearest(part.text, known.map(|target| self.model.name_of(target)));
            let excuse = excuse.filter(|excuse| excuse.covers(part.text, near));
            self.out.problems.push(Problem {
                span: part.span,
                kind,
                near: near.map(str::to_ascii_uppercase),
                excuse,
            });
        }
    }
}

fn dead(text: &str, part: &str, names: Names, owner: Option<Target>) -> ProblemKind {
    ProblemKind::DeadString {
        text: text.to_owned(),
        part: part.to_owned(),
        role: names == Names::Roles,
        owner,
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

/// TYPEOF gives these without a schema's name.
fn is_built_in_type(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    SimpleType::from_text(&text).is_some() || AggregateKind::from_text(&text).is_some()
}
