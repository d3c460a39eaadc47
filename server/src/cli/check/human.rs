//! `--format human`: each finding with its source, then a summary.

use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use rustc_hash::FxHashMap;

use super::{Placed, Report};
use crate::check::Severity;
use crate::cli::one_line;
use crate::model::Location;
use crate::syntax::Unit;

const MAX_RELATED: usize = 3;
const MAX_REPEATS: usize = 12;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let renderer = Renderer::styled();
    for (Placed { file, diagnostic, .. }, repeats) in grouped(report) {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Info => Level::INFO,
            Severity::Hint => Level::HELP.with_name("hint"),
        };
        let title = level.primary_title(one_line(&diagnostic.message)).id(diagnostic.code.name());
        let primary = excerpt(report, Location { file, span: diagnostic.span }, AnnotationKind::Primary);
        let related = diagnostic.related.iter().take(MAX_RELATED).map(|(place, note)| {
            Level::NOTE.secondary_title(one_line(note)).element(excerpt(
                report,
                *place,
                AnnotationKind::Context,
            ))
        });
        let lines: Vec<String> = repeats.iter().take(MAX_REPEATS).map(u32::to_string).collect();
        let rest = if repeats.len() > MAX_REPEATS { ", …" } else { "" };
        let note = (!lines.is_empty()).then(|| {
            Level::NOTE.message(format!(
                "{} more in this file, on line {}{rest}",
                repeats.len(),
                lines.join(", ")
            ))
        });
        let groups: Vec<Group> = [title.element(primary).elements(note)].into_iter().chain(related).collect();
        writeln!(out, "{}\n", renderer.render(&groups))?;
    }
    writeln!(out, "{}", report.summary())
}

/// Each finding, with the lines where its file has the same unknown name again.
fn grouped(report: &Report) -> Vec<(Placed<'_>, Vec<u32>)> {
    let (mut groups, mut firsts) = (Vec::<(Placed, Vec<u32>)>::new(), FxHashMap::default());
    for placed in report.diagnostics() {
        let diagnostic = placed.diagnostic;
        let first = diagnostic.code.is_of_unknown_name().then(|| {
            *firsts
                .entry((placed.file, diagnostic.code, diagnostic.message.to_lowercase()))
                .or_insert(groups.len())
        });
        match first.and_then(|it| groups.get_mut(it)) {
            Some((_, repeats)) => repeats.push(placed.start.0),
            None => groups.push((placed, Vec::new())),
        }
    }
    groups
}

/// The first line of a place. Giving the renderer no more keeps it quick, and its lines ours.
fn excerpt(report: &Report, place: Location, kind: AnnotationKind) -> Snippet<'_, Annotation<'_>> {
    let file = report.loaded.analysis.model.file(place.file);
    let (line, column) = file.position(place.span.start, Unit::Utf8);
    let start = (place.span.start - column) as usize;
    let source = &file.text[start..file.lines().offset(&file.text, line, u32::MAX, Unit::Utf8) as usize];
    let marked = source.len().min(column as usize)..source.len().min(place.span.end as usize - start);
    let path = one_line(&report.loaded.shown(&file.path));
    Snippet::source(source).line_start(line as usize + 1).path(path).annotation(kind.span(marked))
}
