//! `--format human`: each finding with its source, then a summary.

use std::collections::hash_map::Entry;
use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use rustc_hash::FxHashMap;

use super::{Finding, Listing, Source};
use crate::check::Severity;
use crate::cli::one_line;
use crate::syntax::{Span, Unit};

const MAX_RELATED_PLACES: usize = 3;
const MAX_REPEAT_LINES: usize = 12;

/// A finding, and the lines on which its file has the same unknown name again.
struct MergedFinding<'a> {
    first: &'a Finding<'a>,
    repeat_lines: Vec<u32>,
}

pub fn write(out: &mut dyn Write, listing: &Listing) -> io::Result<()> {
    let renderer = Renderer::styled();
    for finding in merge_repeats(listing) {
        writeln!(out, "{}\n", renderer.render(&message_groups(listing, &finding)))?;
    }
    writeln!(out, "{}", listing.summary)
}

fn merge_repeats<'a>(listing: &'a Listing) -> Vec<MergedFinding<'a>> {
    let mut merged: Vec<MergedFinding> = Vec::new();
    let mut index_of_first: FxHashMap<_, usize> = FxHashMap::default();
    for finding in &listing.findings {
        let diagnostic = finding.diagnostic;
        if diagnostic.code.is_of_unknown_name() {
            match index_of_first.entry((
                finding.source.path,
                diagnostic.code,
                diagnostic.message.to_lowercase(),
            )) {
                Entry::Occupied(first) => {
                    merged[*first.get()].repeat_lines.push(finding.start().line);
                    continue;
                }
                Entry::Vacant(slot) => {
                    slot.insert(merged.len());
                }
            }
        }
        merged.push(MergedFinding { first: finding, repeat_lines: Vec::new() });
    }
    merged
}

/// Returns what the renderer prints for a finding: the message with its source, then each related place.
fn message_groups<'a>(listing: &Listing<'a>, finding: &MergedFinding<'a>) -> Vec<Group<'a>> {
    let diagnostic = finding.first.diagnostic;
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };

    let title = level.primary_title(one_line(&diagnostic.message)).id(diagnostic.code.name());
    let mut primary =
        title.element(excerpt(listing, finding.first.source, diagnostic.span, AnnotationKind::Primary));
    if !finding.repeat_lines.is_empty() {
        primary = primary.element(Level::NOTE.message(describe_repeats(&finding.repeat_lines)));
    }

    let mut groups = vec![primary];
    for (place, note) in diagnostic.related.iter().take(MAX_RELATED_PLACES) {
        let source = Source::of(listing.loaded.analysis.model.file(place.file));
        let snippet = excerpt(listing, source, place.span, AnnotationKind::Context);
        groups.push(Level::NOTE.secondary_title(one_line(note)).element(snippet));
    }
    groups
}

fn describe_repeats(lines: &[u32]) -> String {
    let listed: Vec<String> = lines.iter().take(MAX_REPEAT_LINES).map(u32::to_string).collect();
    let ellipsis = if lines.len() > MAX_REPEAT_LINES { ", …" } else { "" };
    format!("{} more in this file, on line {}{ellipsis}", lines.len(), listed.join(", "))
}

/// Returns the first line of a place, with the place marked.
///
/// With only that line, the renderer is quick, and it cannot count lines differently.
fn excerpt<'a>(
    listing: &Listing,
    file: Source<'a>,
    span: Span,
    kind: AnnotationKind,
) -> Snippet<'a, Annotation<'a>> {
    let (line, column) = file.lines.position(file.text, span.start, Unit::Utf8);
    let line_start = (span.start - column) as usize;
    let line_end = file.lines.offset(file.text, line, u32::MAX, Unit::Utf8) as usize;
    let source = &file.text[line_start..line_end];

    let mark_start = source.len().min(column as usize);
    let mark_end = source.len().min(span.end as usize - line_start);
    let path = one_line(&listing.loaded.display_path(file.path));
    Snippet::source(source)
        .line_start(line as usize + 1)
        .path(path)
        .annotation(kind.span(mark_start..mark_end))
}
