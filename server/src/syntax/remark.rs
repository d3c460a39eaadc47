use super::Span;

/// An embedded or tail remark, with spans in its file.
#[derive(Clone, Copy, Debug)]
pub struct Remark {
    pub span: Span,
    /// What stands between the quotes of `(*"tag" text *)`.
    pub tag: Option<Span>,
    /// Without its marks and its tag.
    pub content: Span,
}

/// `<<express:schema.item,label>>`, by which published remarks refer to declarations.
#[derive(Clone, Copy, Debug)]
pub struct RemarkLink {
    pub span: Span,
    pub target: Span,
    pub label: Option<Span>,
}

impl RemarkLink {
    /// The parts of its label between dots.
    pub fn label_words(self, text: &str) -> impl Iterator<Item = Span> {
        let label = self.label.unwrap_or_default();
        label.of(text).split_terminator('.').scan(label.start, move |start, word| {
            let span = Span::new(0, word.len()).shifted(*start);
            *start = span.end + 1;
            Some(span.trimmed(text))
        })
    }
}

impl Remark {
    pub fn links(self, text: &str) -> impl Iterator<Item = RemarkLink> {
        Remark::links_in(text, self.content)
    }

    pub fn links_in(text: &str, within: Span) -> impl Iterator<Item = RemarkLink> {
        const OPENER: &str = "<<express:";
        let mut start = within.start as usize;
        within.of(text).split(OPENER).enumerate().filter_map(move |(index, chunk)| {
            let at = start;
            start += chunk.len() + OPENER.len();
            let inside = &chunk[..chunk.find(">>").filter(|_| index > 0)?];
            let target = inside.split(',').next().unwrap_or_default();
            let label = inside.get(target.len() + 1..).map(str::trim_start).filter(|label| !label.is_empty());
            let end = at + inside.len();
            Some(RemarkLink {
                span: Span::new(at - OPENER.len(), end + 2),
                target: Span::new(at, at + target.len()).trimmed(text),
                label: label.map(|label| Span::new(end - label.len(), end).trimmed(text)),
            })
        })
    }

    pub(super) fn new(text: &str, span: Span) -> Remark {
        let closer = if span.of(text).starts_with("(*") { 2 } else { 0 };
        let mut content = Span { start: span.start + 2, end: span.end - closer };
        let tag = content.of(text).strip_prefix('"').and_then(|rest| {
            let length = rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_.:\\".contains(c))?;
            (length > 0 && rest[length..].starts_with('"'))
                .then(|| Span::new(0, length).shifted(content.start + 1))
        });
        content.start = tag.map_or(content.start, |tag| tag.end + 1);
        Remark { span, tag, content }
    }
}
