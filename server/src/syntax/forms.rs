//! The kinds of phrase that are parsed alone.

use super::stand_in::{INTEGER, NAME};

pub struct Form {
    /// What makes it a whole declaration, and the number of tokens before it.
    pub around: (&'static str, &'static str, u32),
    /// Tokens that can stand exactly where it can, and the node that they make there.
    pub shortest: &'static [&'static str],
    pub node: &'static str,
    /// Whether several in a row can stand where one can.
    pub runs: bool,
}

const IN_RULE: (&str, &str, u32) = ("TYPE x=x;WHERE ", ";END_TYPE;", 6);

pub static CALL: Form = Form { around: IN_RULE, shortest: &["?"], node: "built_in_constant", runs: false };
pub static PARENTHESES: Form =
    Form { around: IN_RULE, shortest: &[INTEGER], node: "integer_literal", runs: false };
pub static QUERY: Form =
    Form { around: IN_RULE, shortest: &["[", "]"], node: "aggregate_initializer", runs: false };
pub static STATEMENT: Form = Form::of_runs("null_statement", &[";"], ("PROCEDURE x;", "END_PROCEDURE;", 3));

static EXPLICIT: Form =
    Form::of_runs("explicit_attribute", &[NAME, ":", NAME, ";"], ("ENTITY x;", "END_ENTITY;", 3));
static DERIVED: Form = Form::of_runs(
    "derived_attribute",
    &[NAME, ":", NAME, ":=", INTEGER, ";"],
    ("ENTITY x;DERIVE ", "END_ENTITY;", 4),
);
static INVERSE: Form = Form::of_runs(
    "inverse_attribute",
    &[NAME, ":", NAME, "FOR", NAME, ";"],
    ("ENTITY x;INVERSE ", "END_ENTITY;", 4),
);
static DOMAIN_RULE: Form =
    Form::of_runs("domain_rule", &[INTEGER, ";"], ("ENTITY x;WHERE ", "END_ENTITY;", 4));
static LOCAL: Form = Form::of_runs(
    "local_variable",
    &[NAME, ":", NAME, ";"],
    ("PROCEDURE x;LOCAL ", "END_LOCAL;END_PROCEDURE;", 4),
);

impl Form {
    const fn of_runs(
        node: &'static str,
        shortest: &'static [&'static str],
        around: (&'static str, &'static str, u32),
    ) -> Form {
        Form { around, shortest, node, runs: true }
    }

    /// The form of the members that follow a keyword, each ended by `;`.
    pub fn after(keyword: &str) -> Option<&'static Form> {
        match keyword {
            "ENTITY" => Some(&EXPLICIT),
            "DERIVE" => Some(&DERIVED),
            "INVERSE" => Some(&INVERSE),
            "WHERE" => Some(&DOMAIN_RULE),
            "LOCAL" => Some(&LOCAL),
            _ => None,
        }
    }
}
