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

/// Something that is wrong in a mapping file. Its spans are positions in that file.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub span: Span,
    pub message: String,
    /// Replacements, the likeliest first, not yet escaped for the file's format.
    pub fixes: Vec<(Span, String)>,
    pub related: Option<Target>,
    /// What would fix it in the MIM.
    pub need: Option<Need>,
    /// Why it may be no fault after all.
    pub silence_reason: Option<SilenceReason>,
    /// Of the faults with the same cause and message, one is reported.
    pub cause: Option<DeclId>,
}

impl Fault {
    pub fn new(kind: FaultKind, span: Span, message: String) -> Fault {
        Fault {
            kind,
            span,
            message,
            fixes: Vec::new(),
            related: None,
            need: None,
            silence_reason: None,
            cause: None,
        }
    }

    /// Completes the fault for a name that is not among `known`, with a fix if it looks like a typo.
    /// Returns `None` if the cause is reported elsewhere.
    pub fn for_unknown_name<'k>(
        mut self,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
        silence_reason: Option<SilenceReason>,
    ) -> Option<Fault> {
        let nearest = spelling::nearest(name, known);
        let silence_reason = silence_reason.filter(|reason| reason.covers(name, nearest));
        match (silence_reason, nearest) {
            (Some(SilenceReason::Reported), _) => return None,
            (None, Some(nearest)) => {
                self.message.push_str(&format!("; did you mean `{nearest}`?"));
                self.fixes.push((self.span, nearest.to_owned()));
            }
            _ => self.silence_reason = silence_reason,
        }
        Some(self)
    }

    pub fn fixed_by(mut self, span: Span, text: &str) -> Fault {
        self.fixes.push((span, text.to_owned()));
        self
    }

    pub fn related_to(self, target: Target) -> Fault {
        Fault { related: Some(target), ..self }
    }
}

/// Returns a list such as `` `a`, `b` and 3 more ``.
pub fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    joined(names, "and")
}

/// Returns a list such as `` `a` or `b` ``.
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

    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} {conjunction} {last}", names.join(", ")) }
}
