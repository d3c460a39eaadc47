//! The one registry of diagnostic codes. Codes are public: never rename or remove one.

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

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name),* }
            }

            pub(super) fn page(self) -> &'static str {
                match self { $(Code::$variant => include_str!(concat!("pages/", $name, ".md"))),* }
            }

            /// Unless the settings say otherwise.
            pub fn severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity),* }
            }
        }
    };
}

codes! {
    Syntax "syntax-error" Error,
    StrayCharacter "syntax-stray-character" Error,
    ReservedWord "syntax-reserved-word" Error,
    Order "syntax-order" Error,
    TooDeep "syntax-too-deep" Error,
    UnknownSchema "unknown-schema" Error,
    AmbiguousSchema "ambiguous-schema" Warning,
    DuplicateSchema "duplicate-schema" Warning,
    UnknownItem "unknown-item" Error,
    InvalidImport "invalid-import" Error,
    NameClash "name-clash" Error,
    DuplicateName "duplicate-name" Error,
    UnknownType "unknown-type" Error,
    UnknownFunction "unknown-function" Error,
    UnknownName "unknown-name" Error,
    UnknownAttribute "unknown-attribute" Error,
    UnknownEnumerationItem "unknown-enumeration-item" Error,
    WrongKind "wrong-kind" Error,
    NotASupertype "not-a-supertype" Error,
    AmbiguousName "ambiguous-name" Error,
    ImplicitGroup "implicit-group" Warning,
    Cycle "cyclic-declaration" Error,
    ChainTooLong "chain-too-long" Error,
    NotASubtype "not-a-subtype" Error,
    ExcludedByOneOf "excluded-by-oneof" Warning,
    RepeatedMember "repeated-member" Warning,
    InvalidRedeclaration "invalid-redeclaration" Error,
    NotYetAMember "not-yet-a-member" Warning,
    InvalidInverse "invalid-inverse" Error,
    InvalidExtension "invalid-extension" Error,
    InvalidBounds "invalid-bounds" Error,
    GeneralizedType "generalized-type" Error,
    TypeMismatch "type-mismatch" Error,
    UnrelatedGroup "unrelated-group" Error,
    ArgumentCount "argument-count" Error,
    NotAssignable "not-assignable" Error,
    Misplaced "misplaced-keyword" Error,
    UndeclaredPopulation "undeclared-population" Error,
    UnknownTypeString "unknown-type-string" Warning,
    UnknownRole "unknown-role" Warning,
    StalePrefix "stale-prefix" Warning,
    StringCase "string-case" Warning,
    ImpossibleType "impossible-type" Warning,
    ConstantCondition "constant-condition" Warning,
    OutOfRange "out-of-range" Warning,
    DoubtfulType "doubtful-type" Warning,
    MissingReturn "missing-return" Warning,
    UnsetValue "unset-value" Warning,
    UnreachableStatement "unreachable-statement" Warning,
    UnknownTag "unknown-tag" Warning,
    UnknownLink "unknown-link" Warning,
    MissingFile "missing-file" Warning,
    ArmMimImport "arm-mim-import" Warning,
    MimImportMissing "mim-import-missing" Warning,
    WrongPartNumber "wrong-part-number" Hint,
    WrongVersionId "wrong-version-id" Hint,
    UnusedImport "unused-import" Hint,
    UnusedVariable "unused-variable" Hint,
    MappingMalformed "mapping-malformed" Error,
    MappingDuplicateKey "mapping-duplicate-key" Error,
    MappingUnknownKey "mapping-unknown-key" Warning,
    MappingNotation "mapping-notation" Error,
    MappingUnknownName "mapping-unknown-name" Error,
    MappingUnknownAttribute "mapping-unknown-attribute" Error,
    MappingFalseClaim "mapping-false-claim" Error,
    MappingWrongTarget "mapping-wrong-target" Warning,
    MappingNotAMember "mapping-not-a-member" Warning,
    MappingDisconnected "mapping-disconnected" Warning,
    MappingNotAnAggregate "mapping-not-an-aggregate" Warning,
    MappingWrongValue "mapping-wrong-value" Warning,
    MappingWrongStart "mapping-wrong-start" Warning,
    MappingWrongEnd "mapping-wrong-end" Warning,
    MappingWrongType "mapping-wrong-type" Warning,
    MappingWrongHierarchy "mapping-wrong-hierarchy" Warning,
    MappingNotInterfaced "mapping-not-interfaced" Warning,
    MappingDuplicate "mapping-duplicate" Warning,
    MappingSharedPath "mapping-shared-path" Warning,
    MappingWrongSource "mapping-wrong-source" Warning,
    MappingWrongLabel "mapping-wrong-label" Warning,
    MappingMissing "mapping-missing" Warning,
    MappingUnverified "mapping-unverified" Warning,
    ShortNameMissing "short-name-missing" Warning,
    ShortNameSurplus "short-name-surplus" Warning,
    ShortNameClash "short-name-clash" Warning,
    HouseLabel "house-label" Warning,
    HouseOrder "house-order" Warning,
    HouseCase "house-case" Warning,
    HouseName "house-name" Warning,
    HouseQualifier "house-qualifier" Warning,
    HouseRemark "house-remark" Warning,
    HouseVersionId "house-version-id" Warning,
    HouseAscii "house-ascii" Warning,
    HouseDescription "house-description" Warning,
    HouseExtensionWording "house-extension-wording" Warning,
    UnknownCode "unknown-code" Warning,
    MaybeInMissingSchema "maybe-in-missing-schema" Warning,
    NotInOutline "not-in-outline" Warning,
    DataSyntax "data-syntax" Error,
    DataHeader "data-header" Error,
    DataIrregular "data-irregular" Warning,
    DataNotChecked "data-not-checked" Warning,
    DataUnknownSchema "data-unknown-schema" Error,
    DataUnknownEntity "data-unknown-entity" Error,
    DataUnknownInstance "data-unknown-instance" Error,
    DataAttributeCount "data-attribute-count" Error,
    DataWrongType "data-wrong-type" Error,
    DataOutOfBounds "data-out-of-bounds" Error,
    DataInvalidCombination "data-invalid-combination" Error,
    DataStandsAlone "data-stands-alone" Error,
    DataInverse "data-inverse" Error,
    RuleViolated "rule-violated" Error,
    RuleNotViolated "rule-not-violated" Error,
    RuleNotEvaluated "rule-not-evaluated" Warning,
}

impl Code {
    /// Whether what it marks could be deleted, which editors show by fading it.
    pub fn marks_unnecessary(self) -> bool {
        matches!(self, Code::UnusedImport | Code::UnusedVariable)
    }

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

    /// Whether it says that a name means nothing.
    pub fn is_of_unknown_name(self) -> bool {
        self.name().contains("unknown-") && self != Code::UnknownCode
    }

    /// Returns whether it is reported in exchange files, and not in schemas.
    pub fn is_about_data(self) -> bool {
        self.name().starts_with("data-") || self.name().starts_with("rule-")
    }

    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
