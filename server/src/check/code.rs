//! What a check and a diagnostic code are. The list of them is in the parent module.

use super::{Analysis, Code, Context, Diagnostic};
use crate::model::SchemaId;
use crate::syntax::spelling;
use crate::workspace::FileId;

/// The function of a check, by what it looks at.
#[derive(Clone, Copy)]
pub(super) enum Check {
    /// Checks one declaration or import. The result is kept while other pieces are edited, so this is the
    /// kind to prefer. It must not read the remarks between pieces.
    Piece(fn(&mut Context)),
    /// Checks a whole schema. It runs each time that the schema's file is checked.
    Schema(fn(&Analysis, SchemaId) -> Vec<Diagnostic>),
    /// Checks a whole file, which need not be an EXPRESS file.
    File(fn(&Analysis, FileId) -> Vec<Diagnostic>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Breaks ISO 10303-11 or makes a mapping false, beyond doubt.
    Error,
    /// Legal, or undecidable, but almost surely a mistake.
    Warning,
    Info,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
        }
    }
}

/// Defines `Code` and `CHECKS` from entries of the form `[functions] { Variant "name" Severity, … }`.
macro_rules! checks {
    ($([$($kind:ident($function:path)),*] { $($variant:ident $name:literal $severity:ident,)* })*) => {
        const CHECKS: &[Check] = &[$($(Check::$kind($function),)*)*];

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($($variant,)*)* }

        impl Code {
            pub const ALL: &[Code] = &[$($(Code::$variant,)*)*];

            pub fn name(self) -> &'static str {
                match self { $($(Code::$variant => $name,)*)* }
            }

            fn page(self) -> &'static str {
                match self { $($(Code::$variant => include_str!(concat!("pages/", $name, ".md")),)*)* }
            }

            /// Returns the severity that applies unless the settings give another.
            pub fn severity(self) -> Severity {
                match self { $($(Code::$variant => Severity::$severity,)*)* }
            }
        }
    };
}
pub(super) use checks;

impl Code {
    /// Whether the marked text could be deleted. Editors show such text faded.
    pub fn marks_unnecessary(self) -> bool {
        matches!(self, Code::UnusedImport | Code::UnusedVariable)
    }

    /// Whether a single fix for this code may be applied without asking the user.
    pub(super) fn has_certain_fix(self) -> bool {
        use Code::*;
        matches!(
            self,
            StringCase
                | WrongPartNumber
                | MappingWrongSource
                | MappingMalformed
                | HouseCase
                | HouseQualifier
                | HouseRemark
        )
    }

    /// Whether this code reports a name that cannot be resolved.
    pub fn is_of_unknown_name(self) -> bool {
        self.name().contains("unknown-") && self != Code::UnknownCode
    }

    /// Returns the name of the code that a misspelt name most likely means.
    pub(super) fn nearest_name(misspelt: &str) -> Option<&'static str> {
        spelling::nearest(misspelt, Code::ALL.iter().map(|code| code.name()))
    }

    /// Whether it is reported in exchange files, and not in schemas.
    pub fn is_about_data(self) -> bool {
        self.name().starts_with("data-") || self.name().starts_with("rule-")
    }

    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
