//! What can be wrong in a mapping file.

use super::Need;
use crate::model::{DeclId, SilenceReason, Target};
use crate::syntax::{Span, spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Notation,
    UnknownName,
    UnknownAttribute,
    /// A false `<=`, `=>`, `*>` or `<*`.
    FalseClaim,
    WrongTarget,
    NotAMember,
    Disconnected,
    NotAnAggregate,
    WrongValue,
    WrongSource,
    MissingSchema,
    DuplicateKey,
    UnknownKey,
    WrongLabel,
    WrongStart,
    WrongEnd,
    WrongType,
    WrongHierarchy,
    NotInterfaced,
    Duplicate,
    SharedPath,
    Empty,
}

/// Its spans count in the file.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub span: Span,
    pub message: String,
    /// Replacements, the likeliest first, not yet escaped for the file's format.
    pub fixes: Vec<(Span, String)>,
    pub related: Option<Target>,
    /// What would mend it in the MIM.
    pub need: Option<Need>,
    /// Why it may be no fault after all.
    pub excuse: Option<SilenceReason>,
    /// Of the faults with the same cause and message, one is reported.
    pub cause: Option<DeclId>,
}

impl Fault {
    pub fn new(kind: FaultKind, span: Span, message: String) -> Fault {
        Fault { kind, span, message, fixes: Vec::new(), related: None, need: None, excuse: None, cause: None }
    }

    /// A name that is not among `known`. `None` if the cause is reported elsewhere.
    pub fn unknown<'k>(
        self,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
        excuse: Option<SilenceReason>,
    ) -> Option<Fault> {
        let near = spelling::nearest(name, known);
        match (excuse.filter(|excuse| excuse.covers(name, near)), near) {
            (Some(SilenceReason::Reported), _) => None,
            (None, Some(near)) => {
                let (span, message) = (self.span, format!("{}; did you mean `{near}`?", self.message));
                Some(Fault { message, ..self }.fixed_by(span, near))
            }
            (excuse, _) => Some(Fault { excuse, ..self }),
        }
    }

    pub fn fixed_by(mut self, span: Span, text: &str) -> Fault {
        self.fixes.push((span, text.to_owned()));
        self
    }

    pub fn see(self, target: Target) -> Fault {
        Fault { related: Some(target), ..self }
    }
}

/// `` `a`, `b` and 3 more ``.
pub fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    joined(names, "and")
}

/// `` `a` or `b` ``.
pub fn one_of<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    joined(names, "or")
}

fn joined<S: AsRef<str>>(names: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    const SHOWN: usize = 4;
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > SHOWN + 1 {
        let more = names.split_off(SHOWN).len();
        names.push(format!("{more} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} {conjunction} {last}", names.join(", ")),
        only => only.unwrap_or_default(),
    }
}
