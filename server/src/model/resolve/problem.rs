//! Names that did not resolve as they should, as plain facts for the checks to word.

use super::Resolver;
use crate::model::{AttrId, DeclId, SchemaId, SilenceReason, Target, Ty};
use crate::syntax::ast::Name;
use crate::syntax::{Span, spelling};

/// A name that was not found, or that cannot stand where it does.
#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
    /// A name that would have fitted and is spelt nearly so.
    pub near: Option<String>,
    /// Why the name may be right although it was not found.
    pub silence_reason: Option<SilenceReason>,
}

#[derive(Clone, Debug)]
pub enum ProblemKind {
    /// Nothing in scope has the name.
    Unknown(Wanted),
    /// The name means something that cannot stand here.
    WrongKind(Wanted, Target),
    /// A value of this type has no attribute of the name.
    NoAttribute(Ty),
    /// This enumeration has no item of the name.
    NoItem(DeclId),
    /// The entity is no subtype of the group in `SELF\group`.
    NotASupertype { entity: DeclId, group: DeclId },
    /// A group qualifier names an entity that is only interfaced implicitly.
    ImplicitGroup(DeclId),
    /// Several supertypes each have their own attribute of the name.
    AmbiguousAttribute(Vec<AttrId>),
    /// Several enumerations each have an item of the name.
    AmbiguousItem(Vec<DeclId>),
    /// A string should name a type or a role, but `part` of it names nothing in `owner`.
    StringNamesNothing { text: String, part: String, role: bool, owner: Option<Target> },
    /// A string would name a type or a role if it were in upper case.
    LowerCase { text: String, role: bool },
    /// A string names something under a schema that does not have it.
    StalePrefix { prefix: String, home: SchemaId },
}

/// What the place of a name calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Entity,
    /// An entity or a defined type.
    Type,
    Function,
    Procedure,
    Value,
    TypeLabel,
}

impl Resolver<'_> {
    pub(super) fn report(&mut self, span: Span, kind: ProblemKind) {
        if !span.is_empty() {
            self.resolution.problems.push(Problem { span, kind, near: None, silence_reason: None });
        }
    }

    /// Reports a name that was not found among `candidates`, unless its cause is reported elsewhere.
    pub(super) fn report_not_found<'c>(
        &mut self,
        name: Name,
        kind: ProblemKind,
        silence_reason: Option<SilenceReason>,
        candidates: impl IntoIterator<Item = &'c str>,
    ) {
        if name.is_missing()
            || silence_reason == Some(SilenceReason::Reported)
            || self.piece.lost_names.contains(&name.sym)
        {
            return;
        }

        let problem = Problem::not_found(name.span, name.sym.as_str(), kind, silence_reason, candidates);
        self.resolution.problems.push(problem);
    }
}

impl Problem {
    /// Returns the problem that `name` is not among `candidates`, with the nearest of them as a suggestion.
    pub(super) fn not_found<'c>(
        span: Span,
        name: &str,
        kind: ProblemKind,
        silence_reason: Option<SilenceReason>,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> Problem {
        let near = spelling::nearest(name, candidates);
        let silence_reason = silence_reason.filter(|reason| reason.covers(name, near));
        Problem { span, kind, near: near.map(str::to_owned), silence_reason }
    }
}

impl SilenceReason {
    /// Returns whether this explains why `name` was not found. An outline leaves names out, but it does not explain
    /// a typo of a name that it has.
    pub fn covers(self, name: &str, near: Option<&str>) -> bool {
        match (self, near) {
            (SilenceReason::Outline(_), Some(near)) => !spelling::is_typo(name, near),
            _ => true,
        }
    }
}
