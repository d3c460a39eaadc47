//! The kinds of phrase that are parsed alone.

use crate::syntax::placeholder::{INTEGER, NAME};

pub struct Form {
    pub frame: Frame,
    /// The shortest tokens that the grammar allows in exactly the same places as such a phrase.
    pub replacement: &'static [&'static str],
    /// The kind of node that those tokens make there.
    pub replacement_node: &'static str,
    /// Whether several such phrases in a row can stand where one can.
    pub can_repeat: bool,
}

/// The text around a phrase that makes a whole declaration of it.
#[derive(Clone, Copy)]
pub struct Frame {
    pub before: &'static str,
    pub after: &'static str,
    /// The number of tokens in `before`.
    pub tokens_before: u32,
}

impl Frame {
    /// The frame for tokens that are a whole piece already.
    pub const NONE: Frame = Frame { before: "", after: "", tokens_before: 0 };

    const EXPRESSION: Frame = Frame { before: "TYPE x=x;WHERE ", after: ";END_TYPE;", tokens_before: 6 };
}

pub static CALL: Form = Form {
    frame: Frame::EXPRESSION,
    replacement: &["?"],
    replacement_node: "built_in_constant",
    can_repeat: false,
};

pub static PARENTHESES: Form = Form {
    frame: Frame::EXPRESSION,
    replacement: &[INTEGER],
    replacement_node: "integer_literal",
    can_repeat: false,
};

pub static QUERY: Form = Form {
    frame: Frame::EXPRESSION,
    replacement: &["[", "]"],
    replacement_node: "aggregate_initializer",
    can_repeat: false,
};

pub static STATEMENT: Form = Form {
    frame: Frame { before: "PROCEDURE x;", after: "END_PROCEDURE;", tokens_before: 3 },
    replacement: &[";"],
    replacement_node: "null_statement",
    can_repeat: true,
};

static EXPLICIT_ATTRIBUTE: Form = Form {
    frame: Frame { before: "ENTITY x;", after: "END_ENTITY;", tokens_before: 3 },
    replacement: &[NAME, ":", NAME, ";"],
    replacement_node: "explicit_attribute",
    can_repeat: true,
};

static DERIVED_ATTRIBUTE: Form = Form {
    frame: Frame { before: "ENTITY x;DERIVE ", after: "END_ENTITY;", tokens_before: 4 },
    replacement: &[NAME, ":", NAME, ":=", INTEGER, ";"],
    replacement_node: "derived_attribute",
    can_repeat: true,
};

static INVERSE_ATTRIBUTE: Form = Form {
    frame: Frame { before: "ENTITY x;INVERSE ", after: "END_ENTITY;", tokens_before: 4 },
    replacement: &[NAME, ":", NAME, "FOR", NAME, ";"],
    replacement_node: "inverse_attribute",
    can_repeat: true,
};

static DOMAIN_RULE: Form = Form {
    frame: Frame { before: "ENTITY x;WHERE ", after: "END_ENTITY;", tokens_before: 4 },
    replacement: &[INTEGER, ";"],
    replacement_node: "domain_rule",
    can_repeat: true,
};

static LOCAL_VARIABLE: Form = Form {
    frame: Frame { before: "PROCEDURE x;LOCAL ", after: "END_LOCAL;END_PROCEDURE;", tokens_before: 4 },
    replacement: &[NAME, ":", NAME, ";"],
    replacement_node: "local_variable",
    can_repeat: true,
};

impl Form {
    /// Returns the form of the members that follow a keyword. Each of them ends with `;`.
    pub fn of_members_after(keyword: &str) -> Option<&'static Form> {
        match keyword {
            "ENTITY" => Some(&EXPLICIT_ATTRIBUTE),
            "DERIVE" => Some(&DERIVED_ATTRIBUTE),
            "INVERSE" => Some(&INVERSE_ATTRIBUTE),
            "WHERE" => Some(&DOMAIN_RULE),
            "LOCAL" => Some(&LOCAL_VARIABLE),
            _ => None,
        }
    }
}
