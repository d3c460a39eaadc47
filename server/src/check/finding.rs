//! What a check reports: a [`Finding`] within a piece, which becomes a [`Diagnostic`] within a file.

use rustc_hash::FxHashMap;

use super::{Code, Severity, house};
use crate::mapping::{Need, Subject};
use crate::model::{DeclId, Location, Model, PieceId, SchemaId, Target};
use crate::syntax::{Span, Sym};
use crate::workspace::{FileId, Level, Profile, Settings};

/// The most related places that one diagnostic lists.
pub(super) const MAX_RELATED: usize = 20;

/// What a check found in one piece. It holds no offset outside the piece, so it outlives edits elsewhere.
#[derive(Clone, Debug)]
pub struct Finding {
    pub code: Code,
    severity: Severity,
    pub span: Span,
    pub message: String,
    related: Vec<(Place, String)>,
    fixes: Vec<Fix>,
    once: Option<Sym>,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Declaration(Target),
    /// A span in a piece that cannot change without a change of its signature, such as an import.
    In(PieceId, Span),
}

/// A way to correct what a finding marks. The `ide` layer turns it into edits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    Replace {
        title: String,
        span: Span,
        text: String,
    },
    /// Make a declaration visible in the schema of the finding.
    Import(DeclId),
    /// Import a declaration, and write its name in place of what the finding marks.
    ImportInstead(DeclId),
    /// Import all of the second schema into the first.
    ImportModule(SchemaId, SchemaId),
    /// Give a MIM what a path needs.
    Mim(SchemaId, Need),
    /// Add the description remarks that one declaration lacks, or the whole schema.
    Describe(SchemaId, Option<DeclId>),
    /// Add an empty clause to a mapping file, for one target of an attribute if that is given.
    AddMappingClause(FileId, Subject, Option<DeclId>),
}

/// A finding in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub related: Vec<(Location, String)>,
    pub fixes: Vec<Fix>,
    /// The cause. Diagnostics with the same code and the same cause are merged into the first.
    pub(super) once: Option<(SchemaId, Sym)>,
}

impl Fix {
    pub(super) fn replace(title: impl Into<String>, span: Span, text: impl Into<String>) -> Fix {
        Fix::Replace { title: title.into(), span, text: text.into() }
    }

    /// Returns a replacement with the usual title.
    pub(super) fn change_to(span: Span, text: impl Into<String>) -> Fix {
        let text = text.into();
        Fix::replace(format!("Change to `{text}`"), span, text)
    }
}

impl Finding {
    pub fn new(code: Code, span: Span, message: String) -> Finding {
        let severity = code.severity();
        Finding { code, severity, span, message, related: Vec::new(), fixes: Vec::new(), once: None }
    }

    /// Makes it a hint, if what it says is true but changes no result. A severity in the settings still goes first.
    pub fn hint_if(&mut self, is_harmless: bool) -> &mut Finding {
        if is_harmless {
            self.severity = Severity::Hint;
        }
        self
    }

    /// Merges it with the other findings of the schema that have this cause.
    pub fn once(&mut self, cause: &str) -> &mut Finding {
        self.once = Some(Sym::new(cause));
        self
    }

    /// Adds a declaration as a related place.
    pub fn see(&mut self, target: Target, note: impl Into<String>) -> &mut Finding {
        self.related.push((Place::Declaration(target), note.into()));
        self
    }

    /// Adds a span in a piece as a related place.
    pub fn see_span(&mut self, piece: PieceId, span: Span, note: impl Into<String>) -> &mut Finding {
        self.related.push((Place::In(piece, span), note.into()));
        self
    }

    pub fn fix(&mut self, fix: Fix) -> &mut Finding {
        self.fixes.push(fix);
        self
    }

    /// Offers `text` in place of `span`.
    pub fn replace(&mut self, span: Span, text: impl Into<String>) -> &mut Finding {
        self.fix(Fix::change_to(span, text))
    }

    /// Adds "did you mean", and the fix for it.
    pub fn suggest(&mut self, near: Option<&str>) -> &mut Finding {
        let Some(near) = near else { return self };
        self.message.push_str(&format!("; did you mean `{near}`?"));
        self.replace(self.span, near)
    }

    /// Whether it holds no id, and so means the same in another model.
    pub(super) fn is_portable(&self) -> bool {
        self.related.is_empty() && self.fixes.iter().all(|it| matches!(it, Fix::Replace { .. }))
    }

    /// Turns it into a diagnostic, with offsets in the file.
    pub fn place(&self, model: &Model, piece: PieceId) -> Diagnostic {
        let start = model.placed(piece).span.start;

        let mut related = Vec::new();
        for (place, note) in &self.related {
            let location = match *place {
                Place::Declaration(target) => model.location(target),
                Place::In(piece, span) => model.locate(piece, span),
            };
            related.push((location, note.clone()));
        }

        let mut fixes = self.fixes.clone();
        for fix in &mut fixes {
            if let Fix::Replace { span, .. } = fix {
                *span = span.shifted(start);
            }
        }

        Diagnostic {
            severity: self.severity,
            related,
            fixes,
            once: self.once.map(|cause| (model.schema_of_piece(piece), cause)),
            ..Diagnostic::new(self.code, self.span.shifted(start), self.message.clone())
        }
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: String) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.severity(),
            span,
            message,
            related: Vec::new(),
            fixes: Vec::new(),
            once: None,
        }
    }

    /// Returns the span and its new text, if there is exactly one fix and that is no guess.
    pub fn certain_fix(&self) -> Option<(Span, &str)> {
        match &self.fixes[..] {
            [Fix::Replace { span, text, .. }] if self.code.has_certain_fix() => Some((*span, text)),
            _ => None,
        }
    }

    pub(super) fn with_fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Diagnostic {
        self.fixes.extend(fixes);
        self
    }

    /// Adds a related place.
    pub(super) fn see(mut self, location: Location, note: &str) -> Diagnostic {
        self.related.push((location, note.to_owned()));
        self
    }

    /// Offers `text` in place of what it marks.
    pub(super) fn replace(mut self, text: &str) -> Diagnostic {
        self.fixes.push(Fix::change_to(self.span, text));
        self
    }

    /// Adds "did you mean", and the fix for it.
    pub(super) fn suggest(mut self, near: Option<&str>) -> Diagnostic {
        let Some(near) = near else { return self };
        self.message.push_str(&format!("; did you mean `{near}`?"));
        self.replace(near)
    }

    /// Applies the `[severity]` settings. Returns false if the diagnostic is turned off.
    pub fn configure(&mut self, settings: &Settings) -> bool {
        self.severity = match settings.severity.get(self.code.name()) {
            None if self.code.name().starts_with(house::PREFIX) && settings.profile != Some(Profile::Sc4) => {
                return false;
            }
            None => self.severity,
            Some(Level::Off) => return false,
            Some(Level::Hint) => Severity::Hint,
            Some(Level::Info) => Severity::Info,
            Some(Level::Warning) => Severity::Warning,
            Some(Level::Error) => Severity::Error,
        };
        true
    }
}

/// The diagnostics that share one cause.
struct Repeats {
    /// The position of the first among those that are kept.
    first: usize,
    others: usize,
}

/// Keeps the first of each set of diagnostics that share one cause, and has it point to the others.
pub(super) fn merge_repeats(file: FileId, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut kept: Vec<Diagnostic> = Vec::new();
    let mut by_cause: FxHashMap<_, Repeats> = FxHashMap::default();
    for diagnostic in diagnostics {
        let Some(cause) = diagnostic.once else {
            kept.push(diagnostic);
            continue;
        };

        let key = (diagnostic.code, cause);
        let Some(repeats) = by_cause.get_mut(&key) else {
            by_cause.insert(key, Repeats { first: kept.len(), others: 0 });
            kept.push(diagnostic);
            continue;
        };

        repeats.others += 1;
        if repeats.others <= MAX_RELATED {
            let location = Location { file, span: diagnostic.span };
            kept[repeats.first].related.push((location, "also here".to_owned()));
        }
    }

    for Repeats { first, others } in by_cause.into_values() {
        if others > 0 {
            kept[first].message.push_str(&format!(" ({others} more in this schema)"));
        }
    }
    kept
}
