//! The kinds of phrase that are parsed alone.

use super::stand_in::{INTEGER, NAME};

pub struct Form {
    pub frame: Frame,
    /// Tokens that can stand exactly where it can, and the node that they make there.
    pub shortest: &'static [&'static str],
    pub node: &'static str,
    /// Whether several in a row can stand where one can.
    pub runs: bool,
}

/// The text around a phrase that makes it a whole declaration.
#[derive(Clone, Copy)]
pub struct Frame {
    pub before: &'static str,
    pub after: &'static str,
    pub tokens_before: u32,
}

impl Frame {
    pub const NONE: Frame = Frame::new("", "", 0);

    const fn new(before: &'static str, after: &'static str, tokens_before: u32) -> Frame {
        Frame { before, after, tokens_before }
    }
}

const IN_RULE: Frame = Frame::new("TYPE x=x;WHERE ", ";END_TYPE;", 6);

pub static CALL: Form = Form { frame: IN_RULE, shortest: &["?"], node: "built_in_constant", runs: false };
pub static PARENTHESES: Form =
    Form { frame: IN_RULE, shortest: &[INTEGER], node: "integer_literal", runs: false };
pub static QUERY: Form =
    Form { frame: IN_RULE, shortest: &["[", "]"], node: "aggregate_initializer", runs: false };
pub static STATEMENT: Form =
    Form::of_runs("null_statement", &[";"], Frame::new("PROCEDURE x;", "END_PROCEDURE;", 3));

static EXPLICIT: Form =
    Form::of_runs("explicit_attribute", &[NAME, ":", NAME, ";"], Frame::new("ENTITY x;", "END_ENTITY;", 3));
static DERIVED: Form = Form::of_runs(
    "derived_attribute",
    &[NAME, ":", NAME, ":=", INTEGER, ";"],
    Frame::new("ENTITY x;DERIVE ", "END_ENTITY;", 4),
);
static INVERSE: Form = Form::of_runs(
    "inverse_attribute",
    &[NAME, ":", NAME, "FOR", NAME, ";"],
    Frame::new("ENTITY x;INVERSE ", "END_ENTITY;", 4),
);
static DOMAIN_RULE: Form =
    Form::of_runs("domain_rule", &[INTEGER, ";"], Frame::new("ENTITY x;WHERE ", "END_ENTITY;", 4));
static LOCAL: Form = Form::of_runs(
    "local_variable",
    &[NAME, ":", NAME, ";"],
    Frame::new("PROCEDURE x;LOCAL ", "END_LOCAL;END_PROCEDURE;", 4),
);

impl Form {
    const fn of_runs(node: &'static str, shortest: &'static [&'static str], frame: Frame) -> Form {
        Form { frame, shortest, node, runs: true }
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
