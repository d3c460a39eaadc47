//! Strings that start with the name of an input schema.
//!
//! In `'STOCK.PART' IN TYPEOF(x)`, the schema's name must become the long form's. In `file_name <> 'stock.pdf'` it is
//! plain data and must stay, or the long form would allow other files than the short forms do. So a string is judged
//! first by what it is compared with. Where that cannot be seen, as in an argument, it is judged by its form.

use rustc_hash::FxHashSet;

use super::edits::Edit;
use super::resolved::Resolved;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::publish::Entry;
use crate::syntax::ast::{
    AttributeKind, BuiltIn, ExprId, ExprKind, Operator, Piece, SimpleType, Statement, StatementKind,
};
use crate::syntax::{Span, Sym};

pub struct SchemaNames {
    pub long_form: String,
    /// The names of the schemas that it is made from.
    inputs: FxHashSet<Sym>,
}

impl SchemaNames {
    pub fn new(model: &Model, root: SchemaId) -> SchemaNames {
        let own = model.schema_name(root);
        SchemaNames {
            long_form: if model.is_long_form(root) { own.to_owned() } else { format!("{own}_LF") },
            inputs: model.closure(root).iter().filter_map(|&schema| model.schema(schema).name).collect(),
        }
    }
}

#[derive(Default)]
pub struct Prefixes {
    pub edits: Vec<Edit>,
    /// One for each string that could be a name as well as data.
    pub warnings: Vec<Entry>,
    /// The strings that are plain data. Nothing in them may change.
    pub data: Vec<Span>,
}

/// What the place of a string says about it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// It is compared with the result of TYPEOF or ROLESOF, or is the role of a USEDIN.
    Name,
    /// It is compared with the value of an attribute, or becomes one.
    Data,
    Unknown,
}

/// What the name of an input schema at the start of a string is taken for. A doubt gets a warning.
#[derive(Clone, Copy)]
enum Reading {
    Name,
    ProbablyName,
    ProbablyData,
    Data,
}

/// A string literal, or several that `+` joins with one another and with other values.
struct Concatenation {
    span: Span,
    purpose: Purpose,
    literals: Vec<Span>,
}

/// Decides for each string in a declaration whether the long form's name takes the place of its prefix.
pub fn rewrite_prefixes(model: &Model, schemas: &SchemaNames, resolved: &Resolved, decl: DeclId) -> Prefixes {
    let piece = model.piece(model.piece_of(decl));
    let strings = Strings { model, schemas, resolved, decl, piece, parents: parents(piece) };

    let mut prefixes = Prefixes::default();
    for concatenation in strings.concatenations() {
        strings.judge(&concatenation, &mut prefixes);
    }
    prefixes
}

/// Returns, for each expression, the one that it is an operand of, as far as a string can be that operand.
fn parents(piece: &Piece) -> Vec<Option<ExprId>> {
    let mut parents = vec![None; piece.exprs.len()];
    for (index, expr) in piece.exprs.iter().enumerate() {
        let operands = match &expr.kind {
            ExprKind::Parenthesized(inner) => vec![*inner],
            ExprKind::Binary(_, left, right) => vec![*left, *right],
            ExprKind::Aggregate(elements) => elements.iter().map(|(element, _)| *element).collect(),
            ExprKind::Call(_, arguments) | ExprKind::BuiltIn(_, arguments) => arguments.to_vec(),
            _ => continue,
        };
        for operand in operands {
            parents[operand.0 as usize] = Some(ExprId(index as u32));
        }
    }
    parents
}

struct Strings<'a> {
    model: &'a Model,
    schemas: &'a SchemaNames,
    resolved: &'a Resolved,
    decl: DeclId,
    piece: &'a Piece,
    parents: Vec<Option<ExprId>>,
}

impl Strings<'_> {
    fn concatenations(&self) -> Vec<Concatenation> {
        let within = self.model.decl(self.decl).span;

        let mut found: Vec<Concatenation> = Vec::new();
        for (index, expr) in self.piece.exprs.iter().enumerate() {
            if !matches!(expr.kind, ExprKind::Literal(SimpleType::String)) || !within.overlaps(expr.span) {
                continue;
            }

            let whole = self.whole_of(ExprId(index as u32));
            let span = self.piece[whole].span;
            match found.last_mut() {
                Some(last) if last.span == span => last.literals.push(expr.span),
                _ => found.push(Concatenation {
                    span,
                    purpose: self.purpose(whole),
                    literals: vec![expr.span],
                }),
            }
        }
        found
    }

    /// Returns the widest expression that only `+` and parentheses build around `expr`.
    fn whole_of(&self, mut expr: ExprId) -> ExprId {
        while let Some(parent) = self.parents[expr.0 as usize]
            && matches!(
                self.piece[parent].kind,
                ExprKind::Parenthesized(_) | ExprKind::Binary(Operator::Plus, ..)
            )
        {
            expr = parent;
        }
        expr
    }

    fn purpose(&self, whole: ExprId) -> Purpose {
        let Some(parent) = self.parents[whole.0 as usize] else {
            return if self.is_stated_value(whole) { Purpose::Data } else { Purpose::Unknown };
        };

        match &self.piece[parent].kind {
            ExprKind::Aggregate(_) => self.purpose(self.whole_of(parent)),
            ExprKind::BuiltIn(BuiltIn::UsedIn, _) => Purpose::Name,
            ExprKind::Binary(_, left, right) => {
                self.purpose_beside(if *left == whole { *right } else { *left })
            }
            ExprKind::Call(name, _) => match self.model.lookup(self.decl, name.sym) {
                Some(called) if self.model.is_entity(called) => Purpose::Data,
                _ => Purpose::Unknown,
            },
            _ => Purpose::Unknown,
        }
    }

    /// Returns the purpose of a string that is compared with `other`.
    fn purpose_beside(&self, other: ExprId) -> Purpose {
        let other = self.piece.without_parentheses(other);
        match (&self.piece[other].kind, self.resolved.resolution.meaning(other)) {
            (ExprKind::BuiltIn(BuiltIn::TypeOf | BuiltIn::RolesOf, _), _) => Purpose::Name,
            (ExprKind::Index { base, .. }, _) => self.purpose_beside(*base),
            (ExprKind::SelfValue, _) => Purpose::Data,
            (ExprKind::Name(_) | ExprKind::Attribute(..), Some(Target::Attribute(attribute))) => {
                // A derived attribute may hold the result of TYPEOF.
                match self.model.attribute(attribute).kind {
                    AttributeKind::Derived(_) if self.model.attribute_type(attribute).is_aggregate() => {
                        Purpose::Unknown
                    }
                    _ => Purpose::Data,
                }
            }
            _ => Purpose::Unknown,
        }
    }

    /// Returns whether an expression is the value of a derived attribute, or a label in a CASE over an attribute.
    fn is_stated_value(&self, expr: ExprId) -> bool {
        let decl = self.model.decl(self.decl);
        let mut is_value = decl
            .attributes()
            .iter()
            .any(|attribute| matches!(attribute.kind, AttributeKind::Derived(value) if value == expr));

        let body = decl.algorithm().map_or(&[][..], |algorithm| &algorithm.body);
        Statement::visit_all(body, &mut |statement, _| {
            if let StatementKind::Case { selector, actions } = &statement.kind
                && actions.iter().any(|(labels, _)| labels.contains(&expr))
            {
                is_value = self.purpose_beside(*selector) == Purpose::Data;
            }
        });
        is_value
    }

    fn judge(&self, string: &Concatenation, prefixes: &mut Prefixes) {
        if string.purpose == Purpose::Data {
            prefixes.data.push(string.span);
        }

        for prefix in self.input_prefixes(string) {
            let reading = self.reading(string, prefix);
            let is_name = matches!(reading, Reading::Name | Reading::ProbablyName);
            if is_name {
                prefixes.edits.push(Edit::new(prefix, self.schemas.long_form.to_ascii_uppercase()));
            }
            if matches!(reading, Reading::ProbablyName | Reading::ProbablyData) {
                prefixes.warnings.push(self.doubt(prefix, self.rest_of_literal(prefix), is_name));
            }
        }
    }

    fn reading(&self, string: &Concatenation, prefix: Span) -> Reading {
        let rest = self.rest_of_literal(prefix);
        let names_a_type = self.names_a_type(string.span);

        // TYPEOF and ROLESOF give upper case only.
        let is_upper_case =
            !prefix.of(self.text()).contains(char::is_lowercase) && !rest.contains(char::is_lowercase);
        let goes_on = rest == "." || (rest.is_empty() && string.span.end > prefix.end + 1);

        match string.purpose {
            Purpose::Name => Reading::Name,
            Purpose::Data if names_a_type && is_upper_case => Reading::ProbablyData,
            Purpose::Data => Reading::Data,
            Purpose::Unknown if names_a_type || (is_upper_case && goes_on) => Reading::Name,
            Purpose::Unknown if !is_upper_case => Reading::Data,
            // A schema's name alone is usually a prefix that is used elsewhere.
            Purpose::Unknown if rest.is_empty() => Reading::ProbablyName,
            Purpose::Unknown => Reading::ProbablyData,
        }
    }

    fn names_a_type(&self, span: Span) -> bool {
        let mut references = self.resolved.references(span).iter();
        references.any(|it| matches!(it.target, Target::Decl(_)) && self.resolved.is_in_string(it.span))
    }

    /// Returns where the string has the name of an input schema: at the start of a literal, before a dot or the end.
    fn input_prefixes(&self, string: &Concatenation) -> Vec<Span> {
        let mut prefixes = Vec::new();

        // The resolver also finds a name that goes on in the next literal, as in `'STO' + 'CK.PART'`.
        for reference in self.resolved.references(string.span) {
            if let Target::Schema(schema) = reference.target
                && self.model.schema(schema).name.is_some_and(|name| self.schemas.inputs.contains(&name))
                && string.literals.iter().any(|literal| literal.overlaps(reference.span))
            {
                prefixes.push(reference.span);
            }
        }

        // In a string that it has resolved, the rest is the name of a type, even if a schema has that name too.
        if prefixes.is_empty() {
            prefixes.extend(string.literals.iter().filter_map(|&literal| self.prefix_of_literal(literal)));
        }
        prefixes
    }

    fn prefix_of_literal(&self, literal: Span) -> Option<Span> {
        let content = literal.of(self.text()).strip_prefix('\'')?.strip_suffix('\'')?;
        let name = content.split('.').next()?;
        let span = Span::new(1, 1 + name.len()).shifted(literal.start);

        let is_type_name = self.names_a_type(span);
        (self.schemas.inputs.contains(&Sym::new(name)) && !is_type_name).then_some(span)
    }

    /// Returns what follows a prefix up to the closing quote.
    fn rest_of_literal(&self, prefix: Span) -> &str {
        self.text()[prefix.end as usize..].split('\'').next().unwrap_or_default()
    }

    fn doubt(&self, prefix: Span, rest: &str, is_rewritten: bool) -> Entry {
        let written = prefix.of(self.text());
        let text = if is_rewritten {
            let long_form = self.schemas.long_form.to_ascii_uppercase();
            format!(
                "'{written}' is taken for the name of a schema and becomes '{long_form}'. Check that it is not data"
            )
        } else {
            format!(
                "'{written}{rest}' is taken for data and stays as it is. Check that it is not the name of a type"
            )
        };
        Entry { place: self.model.locate(self.model.piece_of(self.decl), prefix), text }
    }

    fn text(&self) -> &str {
        self.model.text(self.model.piece_of(self.decl))
    }
}
