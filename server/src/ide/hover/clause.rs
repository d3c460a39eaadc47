//! Shows one mapping clause: its facts, its verdict and its reference path.
//!
//! ```text
//! To Part · MIM element: PATH · ✗ broken
//!
//!     kit <= product
//!     product.part -> part
//!       ✗ (the message of the fault in this step)
//! ```

use rustc_hash::FxHashMap;

use crate::check::wording;
use crate::ide::doc::{Block, Doc, Inline, Line, strong, text};
use crate::mapping::path::{self, Token};
use crate::mapping::{Clause, Domains, Fault, Mention, Module, Reading, Text, Verdict, walk};
use crate::model::{Location, Model, Target};
use crate::syntax::Span;

const MAX_INDENT: usize = 16;

/// Renders the clauses of one module.
pub struct Renderer<'a> {
    model: &'a Model,
    module: &'a Module,
    targets: Targets,
}

/// What the name at each place of a table means.
type Targets = FxHashMap<Span, Target>;

pub struct RenderedClause {
    /// The lines above the path.
    pub summary: Vec<Line>,
    pub steps: Vec<Line>,
}

impl RenderedClause {
    pub fn add_to(self, doc: &mut Doc) {
        if !self.summary.is_empty() {
            doc.push(Block::Lines(self.summary));
        }
        if !self.steps.is_empty() {
            doc.push(Block::Path(self.steps));
        }
    }
}

/// The tokens of a path, which may come from two texts if one path extends another.
#[derive(Default)]
struct PathTokens<'a> {
    /// The `start` of each token is replaced by its index, which leads to its entry in `origins`.
    tokens: Vec<Token<'a>>,
    origins: Vec<TokenOrigin>,
}

struct TokenOrigin {
    target: Option<Target>,
    /// Where the token ends in the table, or `None` if it belongs to the path of another clause.
    end: Option<u32>,
}

impl<'a> PathTokens<'a> {
    fn of(text: &'a Text, targets: &Targets) -> PathTokens<'a> {
        let mut all = PathTokens::default();
        all.append(text, targets);
        all
    }

    fn append(&mut self, text: &'a Text, targets: &Targets) {
        // Faults are shown only in the last text.
        for earlier in &mut self.origins {
            earlier.end = None;
        }
        for token in path::tokens(&text.value) {
            let span = text.locate(token.range());
            self.origins.push(TokenOrigin { target: targets.get(&span).copied(), end: Some(span.end) });
            self.tokens.push(Token { start: self.tokens.len(), ..token });
        }
    }
}

impl<'a> Renderer<'a> {
    pub fn new(model: &'a Model, module: &'a Module, mentions: &[Mention]) -> Renderer<'a> {
        Renderer { model, module, targets: targets_by_span(mentions) }
    }

    /// Renders a clause. `heading` opens its first line, and may be empty.
    pub fn render(
        &self,
        clause: &Clause,
        verdict: Option<&Verdict>,
        mut heading: Vec<Inline>,
    ) -> RenderedClause {
        if let Some(description) = &clause.description {
            if !heading.is_empty() {
                heading.push(text(": "));
            }
            heading.extend(self.description(description));
        }

        let facts = self.facts(clause, verdict);
        let mut lines = if clause.description.is_none() && !heading.is_empty() && !facts.is_empty() {
            vec![[heading, facts].join(&text(" · "))]
        } else {
            vec![heading, facts]
        };

        let mut faults_in_path = Vec::new();
        if let Some(verdict) = verdict {
            for fault in &verdict.faults {
                if clause.path.as_ref().is_some_and(|path| path.span.touches(fault.span.start)) {
                    faults_in_path.push(fault);
                } else {
                    lines.push(self.fault(fault));
                }
            }
            if verdict.faults.is_empty() {
                lines.extend(verdict.doubts.iter().map(|doubt| doubt_line(doubt)));
            }
        }
        faults_in_path.sort_by_key(|fault| fault.span);

        let summary = lines.into_iter().filter(|parts| !parts.is_empty()).map(Line::from).collect();
        let steps = match &clause.path {
            Some(path) => self.path(path, verdict, &faults_in_path),
            None => Vec::new(),
        };
        RenderedClause { summary, steps }
    }

    fn facts(&self, clause: &Clause, verdict: Option<&Verdict>) -> Vec<Inline> {
        let mut facts: Vec<Vec<Inline>> = Vec::new();
        facts.extend(clause.element.iter().map(|it| self.fact("MIM element:", it)));
        facts.extend(clause.source.iter().map(|it| vec![text(format!("Source: {}", it.one_line()))]));
        facts.extend(clause.rules.iter().map(|it| self.fact("Rules:", it)));
        facts.extend(clause.extended_select.iter().map(|it| self.fact("Extends:", it)));
        facts.extend(verdict.map(|it| vec![verdict_mark(it)]));
        facts.join(&text(" · "))
    }

    fn fact(&self, label: &str, value: &Text) -> Vec<Inline> {
        let mut parts = vec![text(label)];
        for line in self.steps(PathTokens::of(value, &self.targets), &[]) {
            parts.push(text(" "));
            parts.extend(line.parts);
        }
        parts
    }

    fn fault(&self, fault: &Fault) -> Vec<Inline> {
        let (_, message) = wording(self.model, fault);
        if fault.silence_reason.is_some() { doubt_line(&message) } else { fault_line(&message) }
    }

    /// Returns the steps of a path, after those of the path that it extends.
    fn path(&self, path: &Text, verdict: Option<&Verdict>, faults: &[&Fault]) -> Vec<Line> {
        let mut tokens = PathTokens::default();
        if let Some(base) = verdict.and_then(|it| it.base.as_ref())
            && let Some(mim) = self.module.mim
        {
            let walked = walk(&base.module, &Domains::new(self.model, mim), &base.path, Reading::Elements);
            tokens.append(&base.path, &targets_by_span(&walked.mentions));
        }
        tokens.append(path, &self.targets);
        self.steps(tokens, faults)
    }

    /// Returns a line for each step, with its names as links. Each fault gets a line under its step.
    fn steps(&self, path: PathTokens, faults: &[&Fault]) -> Vec<Line> {
        let mut faults = faults.iter().peekable();
        let mut lines = Vec::new();
        for step in path::lines(path.tokens) {
            let mut parts = Vec::new();
            for (follows_space, token) in &step.tokens {
                if *follows_space {
                    append_text(&mut parts, " ");
                }
                let written = token.text.split_whitespace().collect::<Vec<_>>().join(" ");
                match path.origins[token.start].target {
                    Some(target) => parts.push(Inline::Link(written, self.model.location(target))),
                    None => append_text(&mut parts, &written),
                }
            }
            let indent = step.depth.min(MAX_INDENT);
            lines.push(Line { indent, parts });

            let Some(end) = step.tokens.last().and_then(|(_, token)| path.origins[token.start].end) else {
                continue;
            };
            while let Some(fault) = faults.next_if(|fault| fault.span.start < end) {
                lines.push(Line { indent: indent + 1, parts: self.fault(fault) });
            }
        }

        lines.extend(faults.map(|fault| Line { indent: 1, parts: self.fault(fault) }));
        lines
    }

    /// Returns a description on one line. A link is shown as its label, or else as the name that it leads to.
    fn description(&self, description: &Text) -> Vec<Inline> {
        let value = &description.value;

        let mut parts = Vec::new();
        let mut shown_until = 0;
        for link in &description.links {
            parts.push(text(collapse_white_space(&value[shown_until..link.range.start])));
            let label = collapse_white_space(if link.label.is_empty() {
                &value[link.range.clone()]
            } else {
                &link.label
            });
            parts.push(match self.link_target(link.written.target) {
                Some(target) => Inline::Link(label, self.model.location(target)),
                None => text(label),
            });
            shown_until = link.range.end;
        }
        parts.push(text(collapse_white_space(&value[shown_until..])));
        parts
    }

    fn link_target(&self, span: Span) -> Option<Target> {
        // The spans of a stale table do not fit the text of its file.
        if self.module.is_stale(self.model) {
            return None;
        }
        self.model.resolve_tag(Location { file: self.module.file, span }).subject()
    }
}

fn targets_by_span(mentions: &[Mention]) -> Targets {
    mentions.iter().map(|mention| (mention.span, mention.target)).collect()
}

pub fn verdict_mark(verdict: &Verdict) -> Inline {
    if verdict.is_verified() {
        text("✓ verified")
    } else if verdict.is_broken() {
        strong("✗ broken")
    } else {
        text("not checked in full")
    }
}

pub fn fault_line(message: &str) -> Vec<Inline> {
    [vec![strong("✗"), text(" ")], with_code_spans(message)].concat()
}

fn doubt_line(message: &str) -> Vec<Inline> {
    with_code_spans(&format!("? {message}"))
}

/// Returns a message with the parts between backticks as code.
fn with_code_spans(message: &str) -> Vec<Inline> {
    let mut parts = Vec::new();
    for (index, part) in message.split('`').enumerate() {
        parts.push(if index % 2 == 1 { Inline::Code(part.to_owned()) } else { text(part) });
    }
    parts
}

fn append_text(parts: &mut Vec<Inline>, more: &str) {
    if let Some(Inline::Text(last)) = parts.last_mut() {
        last.push_str(more);
    } else if !more.is_empty() {
        parts.push(text(more));
    }
}

/// Replaces each run of white space by one space, also at the ends of the text.
fn collapse_white_space(text: &str) -> String {
    let mut collapsed = String::new();
    for character in text.chars() {
        if !character.is_whitespace() {
            collapsed.push(character);
        } else if !collapsed.ends_with(' ') {
            collapsed.push(' ');
        }
    }
    collapsed
}
