//! Edits to a mapping file, in its own format and layout.

mod add;
mod fill;
mod style;
mod transfer;

pub use add::add;
pub use fill::{fill, fill_other_keys};
pub use style::Style;
pub use transfer::transfer;

use super::Edit;
use crate::mapping::{Content, Module};
use crate::syntax::Span;
use crate::workspace::FileKind;
use crate::workspace::markup::{Replacement, yaml_scalar};

/// The indent of an `ae` in an XML table that has no example to follow.
const DEFAULT_XML_LEAD: &str = "    ";

/// The text of a mapping file.
#[derive(Clone, Copy)]
pub struct TableText<'a> {
    pub is_xml: bool,
    pub text: &'a str,
}

/// A key of a clause, as it should be written.
struct Field {
    key: &'static str,
    /// The key with its value, or `None` if the clause should not have this key.
    lines: Option<String>,
}

impl<'a> TableText<'a> {
    pub fn of(module: &'a Module) -> TableText<'a> {
        TableText { is_xml: module.source.kind == FileKind::ModuleXml, text: &module.source.text }
    }

    /// Returns the text from the start of the line up to an offset.
    pub fn line_before(&self, offset: u32) -> &'a str {
        self.text[..offset as usize].rsplit(['\n', '\r']).next().unwrap_or_default()
    }

    /// Returns the indent before an entry, with the `- ` in YAML, or `None` if the entry does not start its line.
    fn lead(&self, entry: Span) -> Option<&'a str> {
        let lead = self.line_before(entry.start);
        let marker = if self.is_xml { "" } else { "-" };
        (lead.trim() == marker).then_some(lead)
    }

    /// Returns the empty span at the end of the line that contains an offset.
    fn line_end(&self, offset: u32) -> Span {
        let rest = &self.text[offset as usize..];
        Span::empty(offset + rest.find(['\n', '\r']).unwrap_or(rest.len()) as u32)
    }

    /// Returns the empty span where the white space before an offset begins.
    fn end_of_text_before(&self, offset: usize) -> Span {
        Span::empty(self.text[..offset].trim_end().len() as u32)
    }

    /// Adds a last child to an XML element, which may be written `<name/>`.
    fn append_child(&self, element: Span, child: &str) -> Replacement {
        let written = element.of(self.text);
        if !written.ends_with("/>")
            && let Some(end_tag) = written.rfind("</")
        {
            let span = Span::empty(element.start + written[..end_tag].trim_end().len() as u32);
            return Replacement { span, text: child.to_owned() };
        }

        let name = written[1..].split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        let indent = self.lead(element).unwrap_or_default();
        let span = Span { start: element.end - "/>".len() as u32, ..element };
        Replacement { span, text: format!(">{child}\n{indent}</{name}>") }
    }

    /// Adds a last `ae`. `entry` takes its lead, and returns its lines with a line break before each.
    fn append_entity(&self, module: &Module, entry: impl Fn(&str) -> String) -> Option<Replacement> {
        if self.is_xml {
            Some(self.append_xml_entity(module, entry))
        } else {
            self.append_yaml_entity(module, entry)
        }
    }

    fn append_xml_entity(&self, module: &Module, entry: impl Fn(&str) -> String) -> Replacement {
        if let Some(last) = module.table.entities.last() {
            let text = entry(self.lead(last.span).unwrap_or_default());
            return Replacement { span: Span::empty(last.span.end), text };
        }

        // The DTD wants every `ae` before the first `sc`.
        if let Some(first) = module.table.constraints.first() {
            let text = entry(self.lead(first.span).unwrap_or(DEFAULT_XML_LEAD));
            return Replacement { span: self.end_of_text_before(first.span.start as usize), text };
        }
        self.append_child(module.table.span, &entry(DEFAULT_XML_LEAD))
    }

    fn append_yaml_entity(&self, module: &Module, entry: impl Fn(&str) -> String) -> Option<Replacement> {
        if let Some(last) = module.table.entities.last() {
            return Some(Replacement {
                span: self.line_end(last.span.end),
                text: entry(self.lead(last.span)?),
            });
        }
        if let Some(key) = self.find_key(Span::new(0, self.text.len()), "ae:") {
            return self.fill_empty_list(key, &entry(&format!("{}- ", self.line_before(key.start))));
        }

        // The table has only an `sc`.
        Some(Replacement {
            span: self.end_of_text_before(self.text.len()),
            text: format!("\nae:{}", entry("- ")),
        })
    }

    /// Returns the edit that gives a YAML key its first `items`, or `None` if its value is not empty.
    fn fill_empty_list(&self, key: Span, items: &str) -> Option<Replacement> {
        let rest = Span { start: key.end, end: self.line_end(key.end).end };
        let written = rest.of(self.text);
        let (value, comment) = written.split_at(written.find(" #").unwrap_or(written.len()));

        let is_empty = matches!(value.replace(' ', "").as_str(), "" | "[]" | "~" | "null");
        is_empty.then(|| Replacement { span: rest, text: format!("{comment}{items}") })
    }

    /// Returns the place of a YAML key with its colon.
    fn find_key(&self, within: Span, key: &str) -> Option<Span> {
        let starts_line = |at: &usize| self.line_before(within.start + *at as u32).trim().is_empty();
        let at = within.of(self.text).match_indices(key).map(|(at, _)| at).find(starts_line)?;
        Some(Span::new(at, at + key.len()).shifted(within.start))
    }

    pub fn escaped(&self, text: &str) -> String {
        if self.is_xml {
            text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
        } else {
            text.to_owned()
        }
    }

    /// Returns the keys that say how a clause maps, in their order.
    fn fields(&self, content: &Content) -> [Field; 3] {
        let has_path =
            content.element == "PATH" || (!content.path.is_empty() && content.path != content.element);
        [
            Field { key: "aimelt", lines: Some(self.key_with_value("aimelt", &content.element)) },
            Field {
                key: "source",
                lines: content.source.as_ref().map(|it| self.key_with_value("source", it)),
            },
            Field { key: "refpath", lines: has_path.then(|| self.key_with_path(&content.path)) },
        ]
    }

    fn key_with_value(&self, key: &str, value: &str) -> String {
        if self.is_xml {
            format!("<{key}>{}</{key}>", self.escaped(value))
        } else if value.is_empty() {
            format!("{key}:")
        } else {
            format!("{key}: {}", yaml_scalar(value))
        }
    }

    fn key_with_path(&self, path: &str) -> String {
        match path {
            "" if self.is_xml => "<refpath></refpath>".to_owned(),
            "" => "refpath:\n  content:".to_owned(),
            _ if self.is_xml => format!("<refpath>\n  {}\n</refpath>", indented(&self.escaped(path), "  ")),
            _ => format!("refpath:\n  content: |-\n    {}", indented(path, "    ")),
        }
    }
}

/// Turns a replacement with LF into an edit with the line ends of the table.
fn table_edit(module: &Module, replacement: Replacement) -> Edit {
    Edit {
        file: module.file,
        span: replacement.span,
        text: replacement.text.replace('\n', module.source.line_end()),
    }
}

/// Indents all lines but the first.
pub fn indented(lines: &str, indent: &str) -> String {
    lines.replace('\n', &format!("\n{indent}"))
}

/// Returns the white space that is as wide as `lead`.
fn indent_under(lead: &str) -> String {
    lead.replace('-', " ")
}
