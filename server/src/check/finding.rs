use rustc_hash::FxHashMap;

use super::{Code, Severity, house};
use crate::mapping::{Need, Subject};
use crate::model::{DeclId, Location, Model, PieceId, SchemaId, Target};
use crate::syntax::{Span, Sym};
use crate::workspace::{FileId, Level, Profile, Settings};

/// A long list of other places stops here.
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
    /// In a piece that is all signature, such as an import.
    In(PieceId, Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    Replace {
        title: String,
        span: Span,
        text: String,
    },
    /// Make a declaration visible in the schema of the finding.
    Import(DeclId),
    /// The same, and write its name in place of what the finding marks.
    ImportInstead(DeclId),
    /// Import all of the second schema into the first.
    ImportModule(SchemaId, SchemaId),
    /// Give a MIM what a path needs.
    Mim(SchemaId, Need),
    /// Add the description remarks that one declaration lacks, or the whole schema.
    Describe(SchemaId, Option<DeclId>),
    /// Add an empty clause to a mapping file, for one target of an attribute if that is given.
    Skeleton(FileId, Subject, Option<DeclId>),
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
    /// Of those with one code and the same value here, the first stands for all.
    pub(super) once: Option<(SchemaId, Sym)>,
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

    /// Reports it once a schema for this cause.
    pub fn once(&mut self, cause: &str) -> &mut Finding {
        self.once = Some(Sym::new(cause));
        self
    }

    pub fn see(&mut self, target: Target, note: impl Into<String>) -> &mut Finding {
        self.related.push((Place::Declaration(target), note.into()));
        self
    }

    pub fn see_span(&mut self, piece: PieceId, span: Span, note: impl Into<String>) -> &mut Finding {
        self.related.push((Place::In(piece, span), note.into()));
        self
    }

    pub fn fix(&mut self, fix: Fix) -> &mut Finding {
        self.fixes.push(fix);
        self
    }

    pub fn replace(&mut self, span: Span, text: impl Into<String>) -> &mut Finding {
        let text = text.into();
        self.fix(Fix::Replace { title: format!("Change to `{text}`"), span, text })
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

    pub fn place(&self, model: &Model, piece: PieceId) -> Diagnostic {
        let start = model.placed(piece).span.start;
        let locate = |(place, note): &(Place, String)| match *place {
            Place::Declaration(target) => (model.location(target), note.clone()),
            Place::In(piece, span) => (model.locate(piece, span), note.clone()),
        };
        let shift = |fix: &Fix| match fix.clone() {
            Fix::Replace { title, span, text } => Fix::Replace { title, span: span.shifted(start), text },
            other => other,
        };
        Diagnostic {
            severity: self.severity,
            related: self.related.iter().map(locate).collect(),
            fixes: self.fixes.iter().map(shift).collect(),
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

    /// What to write where, if there is one way to mend it, and no guess in that.
    pub fn certain_fix(&self) -> Option<(Span, &str)> {
        match &self.fixes[..] {
            [Fix::Replace { span, text, .. }] if self.code.has_certain_fix() => Some((*span, text)),
            _ => None,
        }
    }

    /// Offers `text` in place of what it marks.
    pub(super) fn replace(mut self, text: &str) -> Diagnostic {
        self.fixes.push(Fix::Replace {
            title: format!("Change to `{text}`"),
            span: self.span,
            text: text.to_owned(),
        });
        self
    }

    /// Adds "did you mean", and the fix for it.
    pub(super) fn suggest(mut self, near: Option<&str>) -> Diagnostic {
        let Some(near) = near else { return self };
        self.message.push_str(&format!("; did you mean `{near}`?"));
        self.replace(near)
    }

    /// Applies `[severity]`; false if that turns it off.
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

/// Keeps the first of each set of diagnostics that share one cause, and has it point to the others.
pub(super) fn merge_repeats(file: FileId, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let (mut kept, mut firsts) = (Vec::<Diagnostic>::new(), FxHashMap::<_, (usize, usize)>::default());
    for diagnostic in diagnostics {
        let Some(cause) = diagnostic.once else {
            kept.push(diagnostic);
            continue;
        };
        let (first, others) =
            firsts.entry((diagnostic.code, cause)).and_modify(|it| it.1 += 1).or_insert((kept.len(), 0));
        match *others {
            0 => kept.push(diagnostic),
            1..=MAX_RELATED => {
                kept[*first].related.push((Location { file, span: diagnostic.span }, "also here".to_owned()))
            }
            _ => {}
        }
    }
    for (first, others) in firsts.into_values().filter(|&(_, others)| others > 0) {
        kept[first].message.push_str(&format!(" ({others} more in this schema)"));
    }
    kept
}
