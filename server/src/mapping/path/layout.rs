//! Lays a path out one step a line, wherever its author broke the lines.

use super::{Kind, Token};

pub struct Line<'a> {
    /// How many brackets are open where it starts.
    pub depth: usize,
    /// Each token, and whether a space comes before it.
    pub tokens: Vec<(bool, Token<'a>)>,
}

pub fn lines(tokens: Vec<Token<'_>>) -> Vec<Line<'_>> {
    use Kind::*;
    let mut lines: Vec<Line> = Vec::new();
    let (mut depth, mut has_operator, mut previous) = (0_usize, false, None);
    for token in tokens.into_iter().filter(|token| token.kind != Continuation) {
        let breaks = match (previous, token.kind) {
            (None | Some(Remark), _) => true,
            (Some(Open | TemplateOpen | Dot | Label), _)
            | (_, Dot | Index | Close | TemplateClose | Star | Remark) => false,
            (_, Operator) => has_operator,
            (Some(Operator), Open) => token.text != "|",
            (Some(Operator), _) => false,
            _ => true,
        };
        if breaks {
            // A second operator continues the step before it.
            lines.push(Line { depth: depth + usize::from(token.kind == Operator), tokens: Vec::new() });
            has_operator = false;
        }
        let tight = matches!(previous, Some(Open | TemplateOpen | Dot))
            || matches!(token.kind, Dot | Index | Close | TemplateClose | Star);
        match token.kind {
            Open => depth += 1,
            Close => depth = depth.saturating_sub(1),
            Operator => has_operator = true,
            _ => {}
        }
        previous = Some(token.kind);
        lines.last_mut().into_iter().for_each(|line| line.tokens.push((!breaks && !tight, token.clone())));
    }
    lines
}
