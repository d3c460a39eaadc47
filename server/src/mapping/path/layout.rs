//! Lays a path out one step a line, wherever its author broke the lines.

use super::{Kind, Token};

pub struct Line<'a> {
    /// How many brackets are open where it starts.
    pub depth: usize,
    /// Each token, and whether a space comes before it.
    pub tokens: Vec<(bool, Token<'a>)>,
}

pub fn lines(tokens: Vec<Token<'_>>) -> Vec<Line<'_>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut depth: usize = 0;
    let mut line_has_operator = false;
    let mut previous = None;
    for token in tokens.into_iter().filter(|token| token.kind != Kind::Continuation) {
        let kind = token.kind;
        match lines.last_mut() {
            Some(line) if !starts_line(previous, &token, line_has_operator) => {
                line.tokens.push((has_space_between(previous, kind), token));
            }
            _ => {
                // A second operator continues the step before it, and is indented.
                let indent = usize::from(kind == Kind::Operator);
                lines.push(Line { depth: depth + indent, tokens: vec![(false, token)] });
                line_has_operator = false;
            }
        }

        match kind {
            Kind::Open => depth += 1,
            Kind::Close => depth = depth.saturating_sub(1),
            Kind::Operator => line_has_operator = true,
            _ => {}
        }
        previous = Some(kind);
    }
    lines
}

fn starts_line(previous: Option<Kind>, token: &Token, line_has_operator: bool) -> bool {
    match (previous, token.kind) {
        (None | Some(Kind::Remark), _) => true,
        (Some(Kind::Label), _) | (_, Kind::Remark) => false,
        _ if !has_space_between(previous, token.kind) => false,
        (_, Kind::Operator) => line_has_operator,
        (Some(Kind::Operator), Kind::Open) => token.text != "|",
        (Some(Kind::Operator), _) => false,
        _ => true,
    }
}

fn has_space_between(previous: Option<Kind>, next: Kind) -> bool {
    !matches!(previous, Some(Kind::Open | Kind::TemplateOpen | Kind::Dot))
        && !matches!(next, Kind::Dot | Kind::Index | Kind::Close | Kind::TemplateClose | Kind::Star)
}
