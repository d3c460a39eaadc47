//! A name's description: its tagged remarks, or else the remark before its declaration.

use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::model::{Location, Model, Target};
use crate::syntax::{Remark, Span};
use crate::workspace::{File, FileId};

/// Some published descriptions run to pages.
const MAX_BYTES: usize = 3000;

pub fn add(doc: &mut Doc, model: &Model, target: Target) {
    // A redeclaration without a description of its own has that of the original.
    let targets: Vec<Target> = match target {
        Target::Attribute(id) => model.redeclared_chain(id).map(Target::Attribute).collect(),
        _ => vec![target],
    };
    let Some((file, remarks)) = targets.into_iter().map(|it| remarks(model, it)).find(|it| !it.1.is_empty())
    else {
        return;
    };
    let mut left = MAX_BYTES;
    for (label, contents) in remarks {
        for (index, (is_item, lines)) in paragraphs(&model.file(file).text, &contents).into_iter().enumerate()
        {
            if left == 0 {
                return;
            }
            left = left.saturating_sub(lines.iter().map(|line| line.range().len()).sum());
            let mut parts = label
                .filter(|_| index == 0)
                .map_or(Vec::new(), |it| vec![Inline::Strong(it.into()), text(" ")]);
            parts.extend(inlines(model, file, &lines));
            parts.extend((left == 0).then(|| text(" …")));
            match doc.0.last_mut() {
                Some(Block::List(items)) if is_item => items.push(parts.into()),
                _ if is_item => doc.0.push(Block::List(vec![Line::from(parts)])),
                _ => doc.paragraph(parts),
            }
        }
    }
}

/// Each text with its label, if it is a note or an example.
type Texts = Vec<(Option<&'static str>, Vec<Span>)>;

fn remarks(model: &Model, target: Target) -> (FileId, Texts) {
    let (piece, _, whole) = model.declared_at(target);
    let Location { file: id, span } = model.locate(piece, whole);
    let (file, name) = (model.file(id), model.name_of(target));
    let mut texts: Texts = Vec::new();
    for remark in &file.parsed.remarks {
        let mentions =
            |tag: &Span| tag.of(&file.text).split(['.', ':']).any(|part| part.eq_ignore_ascii_case(name));
        let Some(tag) =
            remark.tag.filter(mentions).map(|span| model.resolve_tag(Location { file: id, span }))
        else {
            continue;
        };
        let label = match tag.suffix.map(|suffix| suffix.of(&file.text)) {
            _ if tag.subject() != Some(target) => continue,
            None => None,
            Some("__note") => Some("Note"),
            Some("__example") => Some("Example"),
            Some(_) => continue,
        };
        texts.push((label, vec![remark.content]));
    }
    if texts.iter().all(|(label, _)| label.is_some())
        && !matches!(target, Target::Variable(..) | Target::TypeLabel(..))
    {
        let mut contents = before(file, span.start);
        if contents.is_empty() && !matches!(target, Target::Decl(_) | Target::Schema(_)) {
            contents.extend(beside(file, span.end));
        }
        texts.extend((!contents.is_empty()).then_some((None, contents)));
    }
    texts.sort_by_key(|(label, _)| label.is_some());
    (id, texts)
}

/// The untagged remark, or run of tail remarks, that stands on lines of its own just before `start`.
fn before(file: &File, mut start: u32) -> Vec<Span> {
    let (text, remarks) = (&*file.text, &file.parsed.remarks);
    let is_tail = |remark: &Remark| remark.span.of(text).starts_with("--");
    let mut contents = Vec::new();
    for remark in remarks[..remarks.partition_point(|it| it.span.start < start)].iter().rev() {
        let gap = Span { start: remark.span.end, end: start }.of(text);
        let lines_apart = file.lines().line(start) - file.lines().line(remark.span.end);
        let leading = text[..remark.span.start as usize].trim_end_matches([' ', '\t']);
        let follows_code =
            !leading.is_empty() && !leading.ends_with(['\n', '\r', '\u{feff}']) && lines_apart > 0;
        let continues = contents.is_empty() || (is_tail(remark) && lines_apart == 1);
        if remark.tag.is_some() || !gap.trim().is_empty() || follows_code || !continues {
            break;
        }
        contents.insert(0, remark.content);
        if !is_tail(remark) {
            break;
        }
        start = remark.span.start;
    }
    contents
}

/// The untagged remark that follows `end` on its line.
fn beside(file: &File, end: u32) -> Option<Span> {
    let remarks = &file.parsed.remarks;
    let remark =
        remarks.get(remarks.partition_point(|it| it.span.start < end)).filter(|it| it.tag.is_none())?;
    let gap = Span { start: end, end: remark.span.start }.of(&file.text);
    gap.trim_matches([' ', '\t', ',']).is_empty().then_some(remark.content)
}

/// The lines of each paragraph, and whether it is an item of a list. Rulers of `*` or `-` part them too.
fn paragraphs(text: &str, contents: &[Span]) -> Vec<(bool, Vec<Span>)> {
    let mut paragraphs: Vec<(bool, Vec<Span>)> = vec![(false, Vec::new())];
    for content in contents {
        let mut start = content.start;
        let separator = if content.of(text).contains('\n') { '\n' } else { '\r' };
        for raw in content.of(text).split_inclusive(separator) {
            let item = raw.trim_start().strip_prefix("* ");
            let line = item.unwrap_or(raw).trim_start();
            let span = Span::new(raw.len() - line.len(), raw.len() - line.len() + line.trim_end().len())
                .shifted(start);
            start += raw.len() as u32;
            let blank = !line.contains(char::is_alphanumeric);
            if blank || item.is_some() {
                paragraphs.push((item.is_some(), Vec::new()));
            }
            paragraphs.last_mut().into_iter().for_each(|(_, lines)| lines.extend((!blank).then_some(span)));
        }
    }
    paragraphs.retain(|(_, lines)| !lines.is_empty());
    paragraphs
}

/// Published remarks are AsciiDoc. Its links and bold words are kept, and all else stays as written.
fn inlines(model: &Model, file: FileId, lines: &[Span]) -> Vec<Inline> {
    let source = &*model.file(file).text;
    let (mut parts, mut prose) = (Vec::new(), String::new());
    for &line in lines {
        let mut at = line.start;
        for link in Remark::links_in(source, line) {
            prose.push_str(Span { start: at, end: link.span.start }.of(source));
            emphasize(&std::mem::take(&mut prose), &mut parts);
            let label = link.label.unwrap_or(link.target).of(source).to_owned();
            parts.push(match model.resolve_tag(Location { file, span: link.target }).subject() {
                Some(target) => Inline::Link(label, model.location(target)),
                None => text(label),
            });
            at = link.span.end;
        }
        prose.push_str(Span { start: at, end: line.end }.of(source));
        prose.push(' ');
    }
    emphasize(prose.trim_end(), &mut parts);
    parts
}

fn emphasize(prose: &str, parts: &mut Vec<Inline>) {
    let mut rest = prose;
    while let Some((before, marked)) = rest.split_once('*') {
        let word = marked.strip_prefix('*').unwrap_or(marked);
        let stars = &rest[before.len()..rest.len() - word.len()];
        let is_word = |it: &str| {
            it.starts_with(char::is_alphabetic) && it.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        match word
            .split_once(stars)
            .filter(|(word, _)| is_word(word) && !before.ends_with(char::is_alphanumeric))
        {
            Some((word, after)) => {
                parts.extend([text(before), Inline::Strong(word.to_owned())]);
                rest = after;
            }
            None => {
                parts.push(text(format!("{before}{stars}")));
                rest = word;
            }
        }
    }
    parts.push(text(rest));
}
