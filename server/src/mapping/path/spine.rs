//! A path's attributes outside constraints, and its constraints, told from its tokens alone.

use super::{Kind, Operator, Token, tokens};
use crate::syntax::Sym;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stride {
    /// As the path has it, which may be a subtype of the one that declares the attribute.
    pub entity: Sym,
    pub attribute: Sym,
    pub backwards: bool,
}

/// Of alternatives, it has the first.
#[derive(Debug, Default)]
pub struct Spine {
    pub strides: Vec<Stride>,
    /// Each with the number of strides before the instance that it is about. None with a template.
    pub constraints: Vec<(usize, String)>,
    /// The last entity or type that it names.
    pub end: Option<Sym>,
}

impl Spine {
    pub fn of(path: &str) -> Spine {
        let mut tokens = tokens(path);
        tokens.retain(|it| !matches!(it.kind, Kind::Remark | Kind::Continuation | Kind::Label | Kind::Index));
        let (mut spine, mut rest, mut after) = (Spine::default(), &tokens[..], "");
        while let [token, ..] = rest {
            let length = match (token.kind, rest) {
                (Kind::Open, _) if token.text.ends_with('{') => {
                    let group = group(rest);
                    spine.constraint(path, group, after);
                    rest = &rest[group.len()..];
                    continue;
                }
                (Kind::Open, _) if matches!((after, token.text), (")", "(") | ("]", "[")) => {
                    group(rest).len()
                }
                (Kind::TemplateOpen, _) => group(rest).len(),
                (Kind::Name, [_, Token { kind: Kind::Dot, .. }, attribute, next @ ..]) => {
                    let [entity, attribute] = [token, attribute].map(|it| Sym::new(it.text));
                    spine.stride(
                        Stride { entity, attribute, backwards: after == Operator::ReferredBy.text() },
                        next,
                    );
                    3
                }
                (Kind::Name, _) => {
                    spine.end = Some(Sym::new(token.text));
                    1
                }
                _ => 1,
            };
            // An operator may stand before the bracket of its alternatives.
            if token.kind != Kind::Open || length > 1 {
                after = rest[length - 1].text;
            }
            rest = &rest[length..];
        }
        spine
    }

    /// `next` is what follows it.
    fn stride(&mut self, stride: Stride, next: &[Token]) {
        let is_compared =
            matches!(next, [_, Token { kind: Kind::String | Kind::Number | Kind::Item, .. }, ..]);
        let goes_on = next.first().is_some_and(|it| it.text == Operator::RefersTo.text());
        let is_repeated =
            |last: &Stride| last.attribute == stride.attribute && last.entity == stride.entity && !goes_on;
        if !is_compared && !self.strides.last().is_some_and(is_repeated) {
            self.strides.push(stride);
        }
    }

    fn constraint(&mut self, path: &str, group: &[Token], after: &str) {
        let (Some(first), Some(last)) = (group.first(), group.last()) else { return };
        let stays = self.strides.last().is_some_and(|it| !it.backwards && it.attribute == Sym::new(after));
        let station =
            self.strides.len() + usize::from(after == Operator::ReferredBy.text()) - usize::from(stays);
        if last.text == "}" && group.iter().all(|it| it.kind != Kind::TemplateOpen) {
            let lines: Vec<&str> = path[first.start..last.range().end].lines().map(str::trim).collect();
            self.constraints.push((station, lines.join("\n")));
        }
    }
}

/// From the opener that `tokens` start with to its closer, or else to their end.
fn group<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let mut depth = 0;
    let closes = |token: &Token| {
        match token.kind {
            Kind::Open | Kind::TemplateOpen => depth += 1,
            Kind::Close | Kind::TemplateClose => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    &tokens[..tokens.iter().position(closes).map_or(tokens.len(), |at| at + 1)]
}
