//! Edits to a mapping file, in its own format and layout.

mod add;
mod fill;
mod style;
mod transfer;

pub use add::add;
pub use fill::{fill, fill_around};
pub use style::Style;
pub use transfer::transfer;

use crate::mapping::{Content, Module};
use crate::syntax::Span;
use crate::workspace::markup::yaml_scalar;
use crate::workspace::{File, FileKind};

/// A mapping file as it is now.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub xml: bool,
    pub text: &'a str,
}

impl<'a> Sheet<'a> {
    pub fn of(module: &'a Module) -> Sheet<'a> {
        let File { kind, text, .. } = &*module.source;
        Sheet { xml: *kind == FileKind::ModuleXml, text }
    }

    pub fn line_before(&self, offset: u32) -> &'a str {
        self.text[..offset as usize].rsplit(['\n', '\r']).next().unwrap_or_default()
    }

    /// What comes before an entry on its line: white space, and in YAML the `- `.
    fn lead(&self, entry: Span) -> Option<&'a str> {
        Some(self.line_before(entry.start)).filter(|lead| lead.trim() == if self.xml { "" } else { "-" })
    }

    fn line_end(&self, after: u32) -> Span {
        let rest = &self.text[after as usize..];
        Span::empty(after + rest.find(['\n', '\r']).unwrap_or(rest.len()) as u32)
    }

    /// Adds the last child of an XML element, which may be written `<name/>`.
    fn inside(&self, element: Span, child: &str) -> (Span, String) {
        let written = element.of(self.text);
        let indent = self.lead(element).unwrap_or_default();
        match written.rfind("</").filter(|_| !written.ends_with("/>")) {
            Some(close) => {
                (Span::empty(element.start + written[..close].trim_end().len() as u32), child.to_owned())
            }
            None => {
                let name =
                    written[1..].split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
                (Span { start: element.end - 2, ..element }, format!(">{child}\n{indent}</{name}>"))
            }
        }
    }

    /// Adds the last `ae`, whose lines `entry` gives for a lead, each after a line break.
    fn append(&self, module: &Module, entry: impl Fn(&str) -> String) -> Option<(Span, String)> {
        match (module.table.entities.last(), self.xml) {
            (Some(last), true) => {
                Some((Span::empty(last.span.end), entry(self.lead(last.span).unwrap_or_default())))
            }
            (Some(last), false) => Some((self.line_end(last.span.end), entry(self.lead(last.span)?))),
            (None, true) => match module.table.constraints.first() {
                // The DTD wants every `ae` before the first `sc`.
                Some(first) => {
                    let previous_end = self.text[..first.span.start as usize].trim_end().len() as u32;
                    Some((Span::empty(previous_end), entry(self.lead(first.span).unwrap_or("    "))))
                }
                None => Some(self.inside(module.table.span, &entry("    "))),
            },
            (None, false) => {
                let Some(key) = self.key(Span::new(0, self.text.len()), "ae:") else {
                    // The table has only an `sc`.
                    let end = self.text.trim_end().len() as u32;
                    return Some((Span::empty(end), format!("\nae:{}", entry("- "))));
                };
                self.fill_empty_list(key, &entry(&format!("{}- ", self.line_before(key.start))))
            }
        }
    }

    /// Returns the edit that gives a YAML key its first `items`, or `None` if its value is not empty.
    fn fill_empty_list(&self, key: Span, items: &str) -> Option<(Span, String)> {
        let rest = Span { start: key.end, end: self.line_end(key.end).end };
        let written = rest.of(self.text);
        let (value, comment) = written.split_at(written.find(" #").unwrap_or(written.len()));
        let is_empty = matches!(value.replace(' ', "").as_str(), "" | "[]" | "~" | "null");
        is_empty.then(|| (rest, format!("{comment}{items}")))
    }

    /// Returns the place of a YAML key with its colon.
    fn key(&self, within: Span, key: &str) -> Option<Span> {
        let starts_line = |at: &usize| self.line_before(within.start + *at as u32).trim().is_empty();
        let at = within.of(self.text).match_indices(key).map(|(at, _)| at).find(starts_line)?;
        Some(Span::new(at, at + key.len()).shifted(within.start))
    }

    pub fn escaped(&self, text: &str) -> String {
        if self.xml {
            text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
        } else {
            text.to_owned()
        }
    }

    /// The keys that say how a clause maps, in their order, each with its lines unless it is left out.
    fn entries(&self, content: &Content) -> [(&'static str, Option<String>); 3] {
        let entry = |key: &str, value: &str| match self.xml {
            true => format!("<{key}>{}</{key}>", self.escaped(value)),
            false if value.is_empty() => format!("{key}:"),
            false => format!("{key}: {}", yaml_scalar(value)),
        };
        let path = match (self.xml, content.path.as_str()) {
            (true, "") => entry("refpath", ""),
            (false, "") => "refpath:\n  content:".to_owned(),
            (true, path) => format!("<refpath>\n  {}\n</refpath>", indented(&self.escaped(path), "  ")),
            (false, path) => format!("refpath:\n  content: |-\n    {}", indented(path, "    ")),
        };
        let has_path =
            content.element == "PATH" || !(content.path.is_empty() || content.path == content.element);
        [
            ("aimelt", Some(entry("aimelt", &content.element))),
            ("source", content.source.as_ref().map(|it| entry("source", it))),
            ("refpath", has_path.then_some(path)),
        ]
    }
}

/// All lines but the first.
pub fn indented(lines: &str, indent: &str) -> String {
    lines.replace('\n', &format!("\n{indent}"))
}

/// The white space that leads to where `lead` ends.
fn under(lead: &str) -> String {
    lead.replace('-', " ")
}
