//! What stands between two terms of a reference path.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    SubtypeOf,
    SupertypeOf,
    RefersTo,
    ReferredBy,
    ExtendedBy,
    Extends,
    /// A select's member, or a value.
    Equal,
    NotEqual,
    Less,
    Greater,
    AtLeast,
}

/// Each spelling comes before those that it begins with.
const SPELLINGS: [(&str, Operator); 12] = [
    ("<=", Operator::SubtypeOf),
    ("=>", Operator::SupertypeOf),
    ("->", Operator::RefersTo),
    ("<-", Operator::ReferredBy),
    ("*>", Operator::ExtendedBy),
    ("<*", Operator::Extends),
    ("!=", Operator::NotEqual),
    ("<>", Operator::NotEqual),
    (">=", Operator::AtLeast),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

impl Operator {
    /// Returns the operator that `text` starts with, and its length.
    pub fn starting(text: &str) -> Option<(Operator, usize)> {
        let &(spelling, operator) = SPELLINGS.iter().find(|(spelling, _)| text.starts_with(spelling))?;
        Some((operator, spelling.len()))
    }

    pub fn text(self) -> &'static str {
        SPELLINGS.iter().find(|(_, operator)| *operator == self).map_or("", |(spelling, _)| spelling)
    }

    /// Returns the operator that says the same with its sides exchanged. A comparison stays as it is.
    pub fn flipped(self) -> Operator {
        match self {
            Operator::SubtypeOf => Operator::SupertypeOf,
            Operator::SupertypeOf => Operator::SubtypeOf,
            Operator::RefersTo => Operator::ReferredBy,
            Operator::ReferredBy => Operator::RefersTo,
            Operator::ExtendedBy => Operator::Extends,
            Operator::Extends => Operator::ExtendedBy,
            comparison => comparison,
        }
    }

    pub fn compares(self) -> bool {
        self.flipped() == self
    }

    /// Returns whether it says what a select holds, which published paths write in either order.
    pub fn relates_selects(self) -> bool {
        matches!(self, Operator::Equal | Operator::ExtendedBy | Operator::Extends)
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}
