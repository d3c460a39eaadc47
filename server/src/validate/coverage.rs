//! How often each rule had each result.

use rustc_hash::FxHashMap;

use crate::eval::Logical;
use crate::model::{DeclId, Location, Model, SchemaId};
use crate::syntax::Span;
use crate::syntax::ast::Name;

/// One line of a WHERE or UNIQUE clause, by its declaration and its position in the clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Where(DeclId, usize),
    Unique(DeclId, usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub times_true: u64,
    pub times_false: u64,
    pub times_unknown: u64,
    pub times_not_evaluated: u64,
}

#[derive(Default)]
pub struct Coverage(FxHashMap<Rule, Counts>);

impl Rule {
    /// Returns the rules that a schema itself declares, in the order of its text.
    pub fn all_in(model: &Model, schema: SchemaId) -> Vec<Rule> {
        let mut rules = Vec::new();
        for decl in model.schema(schema).decls().filter(|&decl| model.parent(decl).is_none()) {
            rules.extend((0..model.decl(decl).unique_rules().len()).map(|index| Rule::Unique(decl, index)));
            rules.extend((0..model.decl(decl).rules.len()).map(|index| Rule::Where(decl, index)));
        }
        rules.sort_by_key(|rule| rule.location(model).span);
        rules
    }

    /// Returns `box.WR1`. A rule without a label is named by its position: `box.2`, or `box.unique2`.
    pub fn name(self, model: &Model) -> String {
        let (decl, label, _) = self.parts(model);
        let label = match (label, self) {
            (Some(label), _) => model.name_text(decl, label).to_owned(),
            (None, Rule::Where(_, index)) => (index + 1).to_string(),
            (None, Rule::Unique(_, index)) => format!("unique{}", index + 1),
        };
        format!("{}.{label}", model.decl_name(decl))
    }

    pub fn location(self, model: &Model) -> Location {
        let (decl, _, span) = self.parts(model);
        model.locate(model.piece_of(decl), span)
    }

    fn parts(self, model: &Model) -> (DeclId, Option<Name>, Span) {
        match self {
            Rule::Where(decl, index) => {
                let rule = &model.decl(decl).rules[index];
                (decl, rule.label, rule.span)
            }
            Rule::Unique(decl, index) => {
                let rule = &model.decl(decl).unique_rules()[index];
                (decl, rule.label, rule.span)
            }
        }
    }
}

impl Coverage {
    pub fn counts(&self, rule: Rule) -> Counts {
        self.0.get(&rule).copied().unwrap_or_default()
    }

    /// The result is `None` if the rule could not be evaluated.
    pub(super) fn count(&mut self, rule: Rule, result: Option<Logical>) {
        let counts = self.0.entry(rule).or_default();
        match result {
            Some(Logical::True) => counts.times_true += 1,
            Some(Logical::False) => counts.times_false += 1,
            Some(Logical::Unknown) => counts.times_unknown += 1,
            None => counts.times_not_evaluated += 1,
        }
    }

    pub fn add_all(&mut self, other: &Coverage) {
        for (&rule, more) in &other.0 {
            let counts = self.0.entry(rule).or_default();
            counts.times_true += more.times_true;
            counts.times_false += more.times_false;
            counts.times_unknown += more.times_unknown;
            counts.times_not_evaluated += more.times_not_evaluated;
        }
    }
}
