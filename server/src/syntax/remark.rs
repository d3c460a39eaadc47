//! Remarks, their tags, and the links in them.

use super::Span;

/// An embedded remark or a tail remark. Its spans count from the start of the file.
#[derive(Clone, Copy, Debug)]
pub struct Remark {
    pub span: Span,
    /// What stands between the quotes of `(*"tag" text *)`.
    pub tag: Option<Span>,
    /// The text without the delimiters and the tag.
    pub content: Span,
}

/// A link such as `<<express:schema.item,label>>`, by which published remarks refer to declarations.
#[derive(Clone, Copy, Debug)]
pub struct RemarkLink {
    pub span: Span,
    pub target: Span,
    pub label: Option<Span>,
}

const LINK_OPENER: &str = "<<express:";
const LINK_CLOSER: &str = ">>";

impl Remark {
    pub(super) fn new(text: &str, span: Span) -> Remark {
        // Both `(*` and `--` are two bytes long, but only the first has a closer.
        let closer_length = if span.of(text).starts_with("(*") { 2 } else { 0 };
        let mut content = Span { start: span.start + 2, end: span.end - closer_length };

        let tag = leading_tag(text, content);
        if let Some(tag) = tag {
            content.start = tag.end + 1;
        }
        Remark { span, tag, content }
    }

    pub fn links(self, text: &str) -> impl Iterator<Item = RemarkLink> {
        Remark::links_in(text, self.content)
    }

    pub fn links_in(text: &str, within: Span) -> impl Iterator<Item = RemarkLink> {
        // Each part but the first follows an opener, and its link must close before the next opener.
        split(text, within, LINK_OPENER).skip(1).filter_map(|part| RemarkLink::read(text, part))
    }
}

impl RemarkLink {
    /// Reads the link whose opener stands just before `rest`.
    fn read(text: &str, rest: Span) -> Option<RemarkLink> {
        let start = rest.start as usize;
        let end = start + rest.of(text).find(LINK_CLOSER)?;
        let inside = &text[start..end];

        let (target, label) = inside.split_once(',').unwrap_or((inside, ""));
        let label = Span::new(end - label.len(), end).trimmed(text);
        Some(RemarkLink {
            span: Span::new(start - LINK_OPENER.len(), end + LINK_CLOSER.len()),
            target: Span::new(start, start + target.len()).trimmed(text),
            label: if label.is_empty() { None } else { Some(label) },
        })
    }

    /// Returns the parts of its label between the dots.
    pub fn label_words(self, text: &str) -> impl Iterator<Item = Span> {
        let label = self.label.unwrap_or_default();
        // No word follows a final dot.
        split(text, label, ".").filter(move |word| word.start < label.end).map(|word| word.trimmed(text))
    }
}

/// Returns the tag, without its quotes, if the content of a remark starts with one.
fn leading_tag(text: &str, content: Span) -> Option<Span> {
    let rest = content.of(text).strip_prefix('"')?;
    let length = rest.find(|it: char| !it.is_ascii_alphanumeric() && !"_.:\\".contains(it))?;
    if length == 0 || !rest[length..].starts_with('"') {
        return None;
    }
    Some(Span::new(0, length).shifted(content.start + 1))
}

/// Returns the parts of `within` between the separators.
fn split(text: &str, within: Span, separator: &'static str) -> impl Iterator<Item = Span> {
    let mut start = within.start;
    within.of(text).split(separator).map(move |part| {
        let span = Span::new(0, part.len()).shifted(start);
        start = span.end + separator.len() as u32;
        span
    })
}
