//! Why a change is not shown to be upward compatible. A reason is data; only its `Display` is English.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// Every old exchange file, interface and mapping table is shown to conform still.
    Compatible,
    /// That could not be shown, and neither could the opposite.
    Maybe,
    Breaking,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Compatible => "compatible",
            Verdict::Maybe => "maybe",
            Verdict::Breaking => "breaking",
        }
    }
}

/// The file of accepted changes stores reasons in their serialized form, so the names of the variants and of their
/// fields must stay. A `place` is the name of a type, or `entity.attribute`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "code", rename_all = "kebab-case")]
pub enum Reason {
    SchemaRenamed { from: String, to: String },
    EntityLost { entity: String },
    WrittenNameLost { name: String },
    NoLongerAlone { entity: String },
    NameNotOffered { name: String },
    NoLongerExtensible { name: String },
    OnlyEntitiesExtend { name: String },

    SupertypeLost { entity: String, supertype: String },
    SupertypeGained { entity: String, supertype: String },
    ComplexInstanceChanged { entity: String, with: String },
    ComplexInstanceUndecided { entity: String },
    InstanceForbidden { entity: String },
    CombinationForbidden { first: String, second: String },
    SubtypeExpressionChanged { entity: String },
    TypeTestChanged { name: String },
    TestedTypeLost { name: String },

    ValueAdded { attribute: String },
    ValueRemoved { attribute: String },
    ValuesReordered { entity: String },
    ValuesOfOtherSubtypes { entity: String },
    AttributeMoved { attribute: String, to: String },
    AttributeNameLost { attribute: String },
    ValueNowDerived { attribute: String },
    ValueNoLongerDerived { attribute: String },
    ValueNowRequired { attribute: String },
    ValueChanged { place: String, loss: Loss },
    DerivedTypeChanged { attribute: String },

    RuleAdded { rule: String },
    RuleChanged { rule: String },
    RuleOnNewEntities { rule: String },
    RuleDemandsInstance { rule: String },
    InverseLimits { attribute: String },
    InverseChanged { attribute: String },
    ResultChanged { name: String },

    SyntaxError { schema: String },
    UnknownImport { schema: String },
    UnknownNames { name: String },
    StopsChecking { who: String, message: String },
    NewError { schema: String, message: String },

    ClauseMeansOtherData { old: String, new: String },
    ClauseChanged { old: String, new: String },
    ClauseRemoved,
    TableMalformed { file: String },
}

/// How a new type fails to take a value of an old one, as an exchange file writes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Loss {
    OtherType { old: String, new: String },
    IntegerAsReal,
    NumberNotation { old: String, new: String },
    NeedsTypeName,
    HasTypeName,
    Member { member: String },
    OtherSubtypesOfMember { member: String },
    UnusedMember { member: String },
    Item { item: String },
    ItemOrder,
    Bound { old: String, new: String },
    ComputedBound,
    Duplicates,
    Gaps,
    AggregateKind { old: String, new: String },
    RulesOfType { name: String },
    SeenByRules,
    Undecided,
}

impl Reason {
    pub fn verdict(&self) -> Verdict {
        match self {
            Reason::SchemaRenamed { .. }
            | Reason::EntityLost { .. }
            | Reason::WrittenNameLost { .. }
            | Reason::NoLongerAlone { .. }
            | Reason::SupertypeLost { .. }
            | Reason::ComplexInstanceChanged { .. }
            | Reason::InstanceForbidden { .. }
            | Reason::CombinationForbidden { .. }
            | Reason::ValueAdded { .. }
            | Reason::ValueRemoved { .. }
            | Reason::ValuesReordered { .. }
            | Reason::ValueNowDerived { .. }
            | Reason::ValueNoLongerDerived { .. }
            | Reason::ValueNowRequired { .. }
            | Reason::RuleAdded { .. }
            | Reason::RuleDemandsInstance { .. }
            | Reason::InverseLimits { .. }
            | Reason::StopsChecking { .. }
            | Reason::ClauseMeansOtherData { .. } => Verdict::Breaking,
            Reason::ValueChanged { loss, .. } => loss.verdict(),
            _ => Verdict::Maybe,
        }
    }
}

impl Loss {
    pub fn verdict(&self) -> Verdict {
        match self {
            Loss::NumberNotation { .. }
            | Loss::OtherSubtypesOfMember { .. }
            | Loss::UnusedMember { .. }
            | Loss::ItemOrder
            | Loss::ComputedBound
            | Loss::AggregateKind { .. }
            | Loss::SeenByRules
            | Loss::Undecided => Verdict::Maybe,
            _ => Verdict::Breaking,
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        use Reason::*;
        let text = match self {
            SchemaRenamed { from, to } => {
                format!("old exchange files and imports name the schema `{from}`, not `{to}`")
            }
            EntityLost { entity } => {
                format!("the schema no longer has `{entity}`, so its instances do not conform")
            }
            WrittenNameLost { name } => {
                format!("old exchange files have the name `{name}`, which the schema no longer has")
            }
            NoLongerAlone { entity } => {
                format!("`{entity}` no longer comes by USE, so its instances cannot stand alone")
            }
            NameNotOffered { name } => format!("a schema that imports `{name}` from here no longer gets it"),
            NoLongerExtensible { name } => format!("a schema that extends `{name}` can no longer do so"),
            OnlyEntitiesExtend { name } => {
                format!("a schema that extends `{name}` may now add only entities")
            }

            SupertypeLost { entity, supertype } => {
                format!("an instance of `{entity}` no longer stands where `{supertype}` is wanted")
            }
            SupertypeGained { entity, supertype } => {
                format!(
                    "an instance of `{entity}` now counts as one of `{supertype}` in rules and inverse attributes"
                )
            }
            ComplexInstanceChanged { entity, with } => {
                format!("an old complex instance of `{entity}` and `{with}` no longer has the right parts")
            }
            ComplexInstanceUndecided { entity } => {
                format!(
                    "an old complex instance of `{entity}`, if there can be one, no longer has the right parts"
                )
            }
            InstanceForbidden { entity } => {
                format!("an instance that is only of `{entity}` no longer conforms")
            }
            CombinationForbidden { first, second } => {
                format!("an instance of both `{first}` and `{second}` no longer conforms")
            }
            SubtypeExpressionChanged { entity } => {
                format!("some old combinations of the subtypes of `{entity}` may no longer conform")
            }
            TypeTestChanged { name } => {
                format!("TYPEOF now gives `{name}` for some old values, and a rule may depend on that")
            }
            TestedTypeLost { name } => {
                format!("TYPEOF no longer gives `{name}` for old values, and a rule may depend on that")
            }

            ValueAdded { attribute } => format!("old instances have no value for `{attribute}`"),
            ValueRemoved { attribute } => {
                format!("old instances have a value for `{attribute}`, which has no place now")
            }
            ValuesReordered { entity } => {
                format!("old instances of `{entity}` have their values in another order")
            }
            ValuesOfOtherSubtypes { entity } => {
                format!("a subtype of `{entity}` in another schema would inherit other attributes")
            }
            AttributeMoved { attribute, to } => {
                format!(
                    "`{attribute}` is now declared by `{to}`. Its value keeps its place, but rules and mappings may name its entity"
                )
            }
            AttributeNameLost { attribute } => format!("rules and mappings may name `{attribute}`"),
            ValueNowDerived { attribute } => {
                format!("old instances have a value for `{attribute}`, where `*` must now stand")
            }
            ValueNoLongerDerived { attribute } => {
                format!("old instances have `*` for `{attribute}`, where a value must now stand")
            }
            ValueNowRequired { attribute } => format!("old instances may have no value for `{attribute}`"),
            ValueChanged { place, loss } => format!("for `{place}`, {loss}"),
            DerivedTypeChanged { attribute } => {
                format!("the type of `{attribute}` may not take all values that are derived for it")
            }

            RuleAdded { rule } => format!("old data may break `{rule}`, which did not apply to it"),
            RuleChanged { rule } => format!("`{rule}` may forbid what it allowed"),
            RuleOnNewEntities { rule } => {
                format!("`{rule}` may demand instances, and no old file has any of its entities")
            }
            RuleDemandsInstance { rule } => {
                format!("`{rule}` demands instances, and no old file has any of its entities")
            }
            InverseLimits { attribute } => {
                format!("`{attribute}` now limits how many instances refer to an old instance")
            }
            InverseChanged { attribute } => format!("`{attribute}` may now count other instances"),
            ResultChanged { name } => {
                format!("`{name}` may give another result, so what uses it may forbid what it allowed")
            }

            SyntaxError { schema } => format!("`{schema}` has a syntax error, which may hide a change"),
            UnknownImport { schema } => {
                format!("`{schema}` is missing or only an outline, so what it brings is not known")
            }
            UnknownNames { name } => {
                format!("`{name}` names something that is not found, so the change cannot be judged")
            }
            StopsChecking { who, message } => format!("{who} stops checking: {message}"),
            NewError { schema, message } => format!("`{schema}` has a new error: {message}"),

            ClauseMeansOtherData { old, new } => {
                format!("old exchange files now mean something else\nold: {old}\nnew: {new}")
            }
            ClauseChanged { old, new } => {
                format!("old exchange files may now mean something else\nold: {old}\nnew: {new}")
            }
            ClauseRemoved => "the data that it mapped may now mean nothing".to_owned(),
            TableMalformed { file } => {
                format!("`{file}` is not well-formed, so its clauses are not compared")
            }
        };
        f.write_str(&text)
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        use Loss::*;
        let text = match self {
            OtherType { old, new } => format!("`{new}` does not take every value of `{old}`"),
            IntegerAsReal => "`5` is no REAL in an exchange file, where it must be `5.`".to_owned(),
            NumberNotation { old, new } => {
                format!("an exchange file may not write a `{new}` as it wrote a `{old}`")
            }
            NeedsTypeName => {
                "an old value lacks the name of its type, which a select needs, as in `MASS(1.)`".to_owned()
            }
            HasTypeName => {
                "an old value has the name of its type, as in `MASS(1.)`, which only a select allows"
                    .to_owned()
            }
            Member { member } => format!("a value of `{member}` no longer conforms"),
            OtherSubtypesOfMember { member } => {
                format!("a subtype of `{member}` in another schema no longer conforms")
            }
            UnusedMember { member } => {
                format!("a schema that uses this type can no longer give it a value of `{member}`")
            }
            Item { item } => format!("the item `{item}` no longer conforms"),
            ItemOrder => "comparing the items gives other results".to_owned(),
            Bound { old, new } => format!("a limit goes from {old} to {new}"),
            ComputedBound => "a limit that is computed may be narrower".to_owned(),
            Duplicates => "old values may have an element twice".to_owned(),
            Gaps => "old values may lack elements".to_owned(),
            AggregateKind { old, new } => {
                format!("the values look the same, but rules treat `{new}` unlike `{old}`")
            }
            RulesOfType { name } => format!("old values may break the rules of `{name}`"),
            SeenByRules => "the old values fit, but a rule may notice their new type or bounds".to_owned(),
            Undecided => "it is not known whether the new type takes every old value".to_owned(),
        };
        f.write_str(&text)
    }
}
