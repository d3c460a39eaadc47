//! One way to map something: its facts, its verdict and its reference path.

use rustc_hash::FxHashMap;

use crate::check::wording;
use crate::ide::doc::{Block, Inline, Line, text};
use crate::mapping::path::{self, Token};
use crate::mapping::{Clause, Domains, Fault, Mention, Module, Reading, Text, Verdict, walk};
use crate::model::{Location, Model, Target};
use crate::syntax::Span;

/// Shows the clauses of one module.
pub struct Painter<'a> {
    model: &'a Model,
    module: &'a Module,
    names: Names,
}

type Names = FxHashMap<Span, Target>;

fn names(mentions: &[Mention]) -> Names {
    mentions.iter().map(|it| (it.span, it.target)).collect()
}

/// A fault's message, with its names as code.
pub fn broken(message: &str) -> Vec<Inline> {
    [vec![Inline::Strong("✗".to_owned()), text(" ")], with_code(message)].concat()
}

fn with_code(message: &str) -> Vec<Inline> {
    let part = |(at, it): (usize, &str)| if at % 2 == 1 { Inline::Code(it.to_owned()) } else { text(it) };
    message.split('`').enumerate().map(part).collect()
}

pub fn mark(verdict: &Verdict) -> Inline {
    match (verdict.is_verified(), verdict.is_broken()) {
        (true, _) => text("✓ verified"),
        (_, true) => Inline::Strong("✗ broken".to_owned()),
        _ => text("not checked in full"),
    }
}

impl<'a> Painter<'a> {
    pub fn new(model: &'a Model, module: &'a Module, mentions: &[Mention]) -> Painter<'a> {
        Painter { model, module, names: names(mentions) }
    }

    /// The lines above the path, and the path.
    pub fn clause(
        &self,
        clause: &Clause,
        verdict: Option<&Verdict>,
        mut lead: Vec<Inline>,
    ) -> (Vec<Line>, Vec<Line>) {
        if let Some(description) = &clause.description {
            lead.extend((!lead.is_empty()).then(|| text(": ")));
            lead.extend(self.prose(description));
        }
        let mut facts: Vec<Vec<Inline>> = Vec::new();
        facts.extend(clause.element.iter().map(|it| self.fact("MIM element:", it)));
        facts.extend(clause.source.iter().map(|it| vec![text(format!("Source: {}", it.one_line()))]));
        facts.extend(clause.rules.iter().map(|it| self.fact("Rules:", it)));
        facts.extend(clause.extended_select.iter().map(|it| self.fact("Extends:", it)));
        facts.extend(verdict.map(|it| vec![mark(it)]));
        let facts = facts.join(&text(" · "));
        let mut lines = match clause.description {
            None if !lead.is_empty() && !facts.is_empty() => vec![[lead, facts].join(&text(" · "))],
            _ => vec![lead, facts],
        };
        let faults = verdict.map_or(&[][..], |it| &it.faults);
        let (mut in_path, others): (Vec<&Fault>, Vec<&Fault>) = faults
            .iter()
            .partition(|fault| clause.path.as_ref().is_some_and(|it| it.span.touches(fault.span.start)));
        in_path.sort_by_key(|fault| fault.span);
        lines.extend(others.into_iter().map(|fault| self.fault(fault)));
        let doubts = verdict.filter(|it| it.faults.is_empty()).into_iter().flat_map(|it| &it.doubts);
        lines.extend(doubts.map(|doubt| with_code(&format!("? {doubt}"))));
        let steps = clause.path.as_ref().map(|path| self.path(path, verdict, &in_path));
        (
            lines.into_iter().filter(|parts| !parts.is_empty()).map(Line::from).collect(),
            steps.unwrap_or_default(),
        )
    }

    fn fault(&self, fault: &Fault) -> Vec<Inline> {
        let message = wording(self.model, fault).1;
        if fault.excuse.is_some() { with_code(&format!("? {message}")) } else { broken(&message) }
    }

    fn fact(&self, label: &str, value: &Text) -> Vec<Inline> {
        let lines = self.steps(&[(value, &self.names)], &[]).into_iter();
        [text(label)]
            .into_iter()
            .chain(lines.flat_map(|line| [text(" ")].into_iter().chain(line.parts)))
            .collect()
    }

    /// With the path that it extends before it.
    fn path(&self, path: &Text, verdict: Option<&Verdict>, faults: &[&Fault]) -> Vec<Line> {
        let base = verdict.and_then(|it| it.base.as_ref()).zip(self.module.mim).map(|(base, mim)| {
            let walked = walk(&base.module, &Domains::new(self.model, mim), &base.path, Reading::Elements);
            (&base.path, names(&walked.mentions))
        });
        let texts: Vec<_> =
            base.iter().map(|(path, names)| (*path, names)).chain([(path, &self.names)]).collect();
        self.steps(&texts, faults)
    }

    /// One step a line, with each name that resolves as a link, and each fault of the last text under its step.
    fn steps(&self, texts: &[(&Text, &Names)], faults: &[&Fault]) -> Vec<Line> {
        let (mut tokens, mut places) = (Vec::new(), Vec::new());
        for (index, (value, names)) in texts.iter().enumerate() {
            for token in path::tokens(&value.value) {
                let span = value.locate(token.range());
                places.push((names.get(&span), if index + 1 == texts.len() { span.end } else { 0 }));
                // From here on, a token is known by its number.
                tokens.push(Token { start: tokens.len(), ..token });
            }
        }
        let (mut lines, mut faults) = (Vec::new(), faults.iter().peekable());
        for line in path::lines(tokens) {
            let (mut parts, indent) = (Vec::new(), line.depth.min(16));
            for (spaced, token) in &line.tokens {
                let written = token.text.split_whitespace().collect::<Vec<_>>().join(" ");
                append(&mut parts, if *spaced { " " } else { "" });
                match places[token.start].0 {
                    Some(&target) => parts.push(Inline::Link(written, self.model.location(target))),
                    None => append(&mut parts, &written),
                }
            }
            lines.push(Line { indent, parts });
            let end = line.tokens.last().map_or(0, |(_, token)| places[token.start].1);
            while let Some(fault) = faults.next_if(|fault| fault.span.start < end) {
                lines.push(Line { indent: indent + 1, parts: self.fault(fault) });
            }
        }
        lines.extend(faults.map(|fault| Line { indent: 1, parts: self.fault(fault) }));
        lines
    }

    /// A description on one line, each link as its label or else as the name that it leads to.
    fn prose(&self, description: &Text) -> Vec<Inline> {
        let (model, value, mut parts, mut done) = (self.model, &description.value, Vec::new(), 0);
        for link in &description.links {
            let shown =
                one_line(if link.label.is_empty() { &value[link.range.clone()] } else { &link.label });
            let place = Location { file: self.module.file, span: link.written.target };
            let target = (!self.module.is_stale(model)).then(|| model.resolve_tag(place).subject()).flatten();
            parts.push(text(one_line(&value[done..link.range.start])));
            parts.push(target.map_or(text(&shown), |it| Inline::Link(shown, model.location(it))));
            done = link.range.end;
        }
        parts.push(text(one_line(&value[done..])));
        parts
    }
}

fn append(parts: &mut Vec<Inline>, more: &str) {
    match parts.last_mut() {
        Some(Inline::Text(before)) => before.push_str(more),
        _ => parts.extend((!more.is_empty()).then(|| text(more))),
    }
}

/// With each run of white space as one space, at its ends too.
fn one_line(part: &str) -> String {
    let mut letters: Vec<char> = part.chars().map(|it| if it.is_whitespace() { ' ' } else { it }).collect();
    letters.dedup_by(|a, b| (*a, *b) == (' ', ' '));
    letters.into_iter().collect()
}

pub fn blocks(lines: Vec<Line>, steps: Vec<Line>) -> impl Iterator<Item = Block> {
    let lines = (!lines.is_empty()).then_some(Block::Lines(lines));
    lines.into_iter().chain((!steps.is_empty()).then_some(Block::Path(steps)))
}
