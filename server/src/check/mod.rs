//! The checks, and the registry of their diagnostic codes.
//!
//! To add a check:
//!
//! 1. Write its function in a new file, and add the `mod` line below. [`Check`] lists the kinds of function.
//! 2. Write `pages/CODE.md`, with a wrong and a right example. Both run as tests.
//! 3. Add one entry to `checks!` below, with the function and its codes.

mod allowances;
mod analysis;
mod baseline;
mod cache;
mod change;
mod clashes;
mod code;
mod context;
mod conventions;
mod declarations;
mod duplicates;
mod explain;
mod finding;
mod house;
mod identical_files;
mod import_advice;
mod imports;
mod mappings;
mod names;
mod placement;
mod remarks;
mod rules;
mod settings;
mod short_names;
mod strings;
mod syntax;
mod types;
mod unused;
mod unverified;
mod written;

pub use analysis::Analysis;
pub use cache::{DiagnosticsCache, Parts};
pub use code::Severity;
use code::{Check, checks};
use context::Context;
use finding::Finding;
pub use finding::{Diagnostic, Fix};
pub use house::descriptions::missing as missing_descriptions;
pub use mappings::wording;

// The checks of a piece run in this order, and a later one is silent where an earlier one has found an error.
// The manual lists the codes in this order too. Codes are public: never rename or remove one.
checks! {
    [File(syntax::check)] {
        Syntax "syntax-error" Error,
        StrayCharacter "syntax-stray-character" Error,
        ReservedWord "syntax-reserved-word" Error,
        Order "syntax-order" Error,
        TooDeep "syntax-too-deep" Error,
    }

    [Piece(imports::check), Piece(clashes::check), Piece(duplicates::check)] {
        UnknownSchema "unknown-schema" Error,
        AmbiguousSchema "ambiguous-schema" Warning,
        DuplicateSchema "duplicate-schema" Warning,
        UnknownItem "unknown-item" Error,
        InvalidImport "invalid-import" Error,
        NameClash "name-clash" Error,
        DuplicateName "duplicate-name" Error,
    }

    [Piece(names::check)] {
        UnknownType "unknown-type" Error,
        UnknownFunction "unknown-function" Error,
        UnknownName "unknown-name" Error,
        UnknownAttribute "unknown-attribute" Error,
        UnknownEnumerationItem "unknown-enumeration-item" Error,
        WrongKind "wrong-kind" Error,
        NotASupertype "not-a-supertype" Error,
        AmbiguousName "ambiguous-name" Error,
        ImplicitGroup "implicit-group" Warning,
    }

    [Piece(declarations::check)] {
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
    }

    [Piece(placement::check), Piece(types::check)] {
        TypeMismatch "type-mismatch" Error,
        UnrelatedGroup "unrelated-group" Error,
        ArgumentCount "argument-count" Error,
        NotAssignable "not-assignable" Error,
        Misplaced "misplaced-keyword" Error,
        UndeclaredPopulation "undeclared-population" Error,
    }

    [Piece(strings::check)] {
        UnknownTypeString "unknown-type-string" Warning,
        UnknownRole "unknown-role" Warning,
        StalePrefix "stale-prefix" Warning,
        StringCase "string-case" Warning,
    }

    [Piece(rules::check)] {
        ImpossibleType "impossible-type" Warning,
        ConstantCondition "constant-condition" Warning,
        OutOfRange "out-of-range" Warning,
        DoubtfulType "doubtful-type" Warning,
        MissingReturn "missing-return" Warning,
        UnsetValue "unset-value" Warning,
        UnreachableStatement "unreachable-statement" Warning,
    }

    [File(remarks::check)] {
        UnknownTag "unknown-tag" Warning,
        UnknownLink "unknown-link" Warning,
        MissingFile "missing-file" Warning,
    }

    [Schema(conventions::check), Schema(mappings::imports::check)] {
        ArmMimImport "arm-mim-import" Warning,
        MimImportMissing "mim-import-missing" Warning,
        WrongPartNumber "wrong-part-number" Hint,
        WrongVersionId "wrong-version-id" Hint,
    }

    // `Analysis` calls `unused::check_imports` itself, with the names that the pieces use.
    [Piece(unused::check_variables)] {
        UnusedImport "unused-import" Hint,
        UnusedVariable "unused-variable" Hint,
    }

    // `Analysis` calls `mappings::check` itself, with the entries that are known to be valid.
    [Schema(mappings::coverage::check)] {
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
    }

    [File(short_names::check)] {
        ShortNameMissing "short-name-missing" Warning,
        ShortNameSurplus "short-name-surplus" Warning,
        ShortNameClash "short-name-clash" Warning,
    }

    [Piece(house::check_piece), Schema(house::check_schema)] {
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
    }

    // These have no check of their own. They come from allow remarks and from `Context::report_missing`.
    [] {
        UnknownCode "unknown-code" Warning,
        MaybeInMissingSchema "maybe-in-missing-schema" Warning,
        NotInOutline "not-in-outline" Warning,
    }

    // The `validate` layer reports these, in exchange files.
    [] {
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
}

#[cfg(test)]
mod tests;
