//! Names that did not resolve as they should, as plain facts for the checks to word.

use super::Resolver;
use crate::model::{AttrId, DeclId, SchemaId, SilenceReason, Target, Ty};
use crate::syntax::ast::Name;
use crate::syntax::{Span, spelling};

#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
    /// A name that would have fitted and is spelt nearly so.
    pub near: Option<String>,
    pub excuse: Option<SilenceReason>,
}

#[derive(Clone, Debug)]
pub enum ProblemKind {
    Unknown(Wanted),
    WrongKind(Wanted, Target),
    NoAttribute(Ty),
    NoItem(DeclId),
    /// `SELF\group`, where the entity is no subtype of the group.
    NotASupertype {
        entity: DeclId,
        group: DeclId,
    },
    /// A group qualifier names an entity that is only interfaced implicitly.
    ImplicitGroup(DeclId),
    AmbiguousAttribute(Vec<AttrId>),
    AmbiguousItem(Vec<DeclId>),
    /// A string that should name a type or a role, and the part of it that names nothing.
    DeadString {
        text: String,
        part: String,
        role: bool,
        owner: Option<Target>,
    },
    /// A string that would name a type or a role in upper case.
    LowerCase {
        text: String,
        role: bool,
    },
    /// A string names something under a schema that does not have it.
    StalePrefix {
        prefix: String,
        home: SchemaId,
    },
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
            self.out.problems.push(Problem { span, kind, near: None, excuse: None });
        }
    }

    /// Reports a name that was not found among `candidates`, unless its cause is reported elsewhere.
    pub(super) fn report_unknown<'c>(
        &mut self,
        name: Name,
        kind: ProblemKind,
        excuse: Option<SilenceReason>,
        candidates: impl IntoIterator<Item = &'c str>,
    ) {
        if name.is_missing() || excuse == Some(SilenceReason::Reported) || self.piece.lost.contains(&name.sym)
        {
            return;
        }
        let near = spelling::nearest(name.sym.as_str(), candidates).map(str::to_owned);
        let excuse = excuse.filter(|excuse| excuse.covers(name.sym.as_str(), near.as_deref()));
        self.out.problems.push(Problem { span: name.span, kind, near, excuse });
    }
}

impl SilenceReason {
    /// An outline leaves names out, but not a mere misspelling of one that is there.
    pub fn covers(self, name: &str, near: Option<&str>) -> bool {
        !matches!(self, SilenceReason::Outline(_)) || near.is_none_or(|near| !spelling::is_typo(name, near))
    }
}
