//! A path's attributes outside constraints, and its constraints, read from its tokens alone.
//!
//! The spine of `a.x -> b {b.name = 'n'} b <- c.y` has two steps: `a.x` forwards and `c.y` backwards.
//! Its one constraint is about node 1, the instance between them.

use super::{Kind, Operator, Token, tokens};
use crate::syntax::Sym;

/// A step along an attribute, by the names that the path gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WrittenStep {
    /// The entity that the path names. It may be a subtype of the one that declares the attribute.
    pub entity: Sym,
    pub attribute: Sym,
    pub backwards: bool,
}

#[derive(Debug)]
pub struct WrittenConstraint {
    /// The number of steps before the instance that it is about.
    pub node: usize,
    pub text: String,
}

/// The outline of a path. Of alternatives, it has only the first.
#[derive(Debug, Default)]
pub struct Spine {
    pub steps: Vec<WrittenStep>,
    /// The constraints that have no template.
    pub constraints: Vec<WrittenConstraint>,
    /// The last entity or type that the path names.
    pub end: Option<Sym>,
}

impl Spine {
    pub fn of(path: &str) -> Spine {
        let mut tokens = tokens(path);
        tokens.retain(|it| !it.kind.is_trivia() && it.kind != Kind::Index);

        let mut spine = Spine::default();
        let mut rest = &tokens[..];
        let mut previous = "";
        while let [token, ..] = rest {
            if token.kind == Kind::Open && token.text.ends_with('{') {
                let group = leading_group(rest);
                spine.add_constraint(path, group, previous);
                rest = &rest[group.len()..];
                continue;
            }

            // An operator may stand before the bracket of its alternatives, so a bracket is never `previous`.
            let length = spine.read_item(rest, previous);
            if token.kind != Kind::Open || length > 1 {
                previous = rest[length - 1].text;
            }
            rest = &rest[length..];
        }
        spine
    }

    /// Reads what `tokens` start with, and returns how many of them that is. `previous` is the token before them.
    fn read_item(&mut self, tokens: &[Token], previous: &str) -> usize {
        let first = &tokens[0];
        let is_later_alternative = matches!((previous, first.text), (")", "(") | ("]", "["));
        match (first.kind, tokens) {
            (Kind::Open, _) if is_later_alternative => leading_group(tokens).len(),
            (Kind::TemplateOpen, _) => leading_group(tokens).len(),
            (Kind::Name, [entity, Token { kind: Kind::Dot, .. }, attribute, following @ ..]) => {
                let step = WrittenStep {
                    entity: Sym::new(entity.text),
                    attribute: Sym::new(attribute.text),
                    backwards: previous == Operator::ReferredBy.text(),
                };
                self.add_step(step, following);
                3
            }
            (Kind::Name, _) => {
                self.end = Some(Sym::new(first.text));
                1
            }
            _ => 1,
        }
    }

    /// Adds a step, unless its attribute is only compared with a value, or only repeats the last step.
    fn add_step(&mut self, step: WrittenStep, following: &[Token]) {
        let is_compared = following.get(1).is_some_and(|it| it.kind.is_value());
        let goes_on = following.first().is_some_and(|it| it.text == Operator::RefersTo.text());
        let is_same_as_last =
            self.steps.last().is_some_and(|it| it.attribute == step.attribute && it.entity == step.entity);
        if !is_compared && (goes_on || !is_same_as_last) {
            self.steps.push(step);
        }
    }

    fn add_constraint(&mut self, path: &str, group: &[Token], previous: &str) {
        let [first, .., last] = group else { return };
        if last.text != "}" || group.iter().any(|it| it.kind == Kind::TemplateOpen) {
            return;
        }

        // After `<-` it is about the instance to come. Directly after `a.x` it is still about a.
        let mut node = self.steps.len();
        if previous == Operator::ReferredBy.text() {
            node += 1;
        }
        if self.steps.last().is_some_and(|it| !it.backwards && it.attribute == Sym::new(previous)) {
            node -= 1;
        }

        let lines: Vec<&str> = path[first.start..last.range().end].lines().map(str::trim).collect();
        self.constraints.push(WrittenConstraint { node, text: lines.join("\n") });
    }
}

/// Returns the tokens from the bracket that they start with to its closer, or else to their end.
fn leading_group<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open | Kind::TemplateOpen => depth += 1,
            Kind::Close | Kind::TemplateClose => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return &tokens[..=index];
        }
    }
    tokens
}
