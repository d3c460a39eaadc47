//! A stored list of changes, and the edits of its text. Each edit keeps the layout of the lines around it.

use crate::mapping::read::{self, Node};
use crate::publish::changes::yaml::list_item;
use crate::syntax::Span;

pub struct Document {
    pub text: String,
    pub root: Node,
}

pub struct Edit {
    pub span: Span,
    /// The new text, with `\n` for each line end.
    pub text: String,
}

/// How the value of a key is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Scalar,
    List,
    /// It has an anchor, a tag or an alias, so other values may depend on it.
    Shared,
}

/// A key with its value.
#[derive(Clone, Copy)]
pub struct Field {
    pub span: Span,
    pub layout: Layout,
}

impl Document {
    pub fn parse(text: String) -> Result<Document, String> {
        let root =
            read::yaml(&text).map_err(|fault| format!("is not well-formed YAML: {}", fault.message))?;
        Ok(Document { text, root })
    }

    /// Applies edits that do not overlap.
    pub fn edited(&self, mut edits: Vec<Edit>) -> Result<Document, String> {
        let line_end = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        edits.sort_by_key(|edit| edit.span);
        edits.dedup_by_key(|edit| edit.span);

        let mut text = self.text.clone();
        for edit in edits.iter().rev() {
            text.replace_range(edit.span.range(), &edit.text.replace('\n', line_end));
        }
        Document::parse(text)
            .map_err(|_| "has a layout that cannot be updated. Write it with one key on each line".to_owned())
    }

    pub fn version(&self, number: u32) -> Option<&Node> {
        self.root.all("versions").find(|version| version_number(version) == Some(number))
    }

    pub fn entries(&self, version: u32, list: &'static str) -> impl Iterator<Item = &Node> {
        self.version(version).into_iter().flat_map(move |it| it.all(list)).filter(|it| !it.entries.is_empty())
    }

    /// Returns a text that is equal for two documents with the same data outside one version.
    pub fn data_besides(&self, version: u32) -> String {
        let others = self.root.entries.iter().filter(|(key, node)| {
            key != "versions" || !(node.entries.is_empty() || version_number(node) == Some(version))
        });
        others.map(|(key, node)| format!("{key}: {}", data(node))).collect()
    }

    /// Adds entries to a list, and first the version if that is not there.
    pub fn with_entries(
        self,
        number: u32,
        list: &'static str,
        entries: &[String],
    ) -> Result<Document, String> {
        if entries.is_empty() {
            return Ok(self);
        }

        let edit = match self.version(number) {
            Some(version) => self.appended(version, list, entries)?,
            None => {
                let items: String = entries.iter().map(|entry| list_item("- ", entry)).collect();
                self.appended(&self.root, "versions", &[format!("version: {number}\n{list}:{items}")])?
            }
        };
        self.edited(vec![edit])
    }

    fn appended(&self, parent: &Node, key: &'static str, entries: &[String]) -> Result<Edit, String> {
        let refusal = || {
            format!("has `{key}` in a layout that cannot be added to. Write it with one entry on each line")
        };
        let items = |lead: &str| entries.iter().map(|entry| list_item(lead, entry)).collect::<String>();

        if let Some(last) = parent.all(key).filter(|node| !node.entries.is_empty()).last() {
            let lead = self.line_before(last.span.start);
            if lead.trim() != "-" {
                return Err(refusal());
            }
            return Ok(Edit { span: Span::empty(self.line_end(last.span.end)), text: items(lead) });
        }

        let margin = self.margin(parent).ok_or_else(refusal)?;
        let items = items(&format!("{margin}- "));
        let Some(place) = key_place(parent, key) else {
            let text = format!("\n{margin}{key}:{items}");
            return Ok(Edit { span: Span::empty(self.line_end(parent.span.end)), text });
        };

        // The key is there, with nothing or `[]` as its value, and perhaps with a comment.
        let after_key = place.start + key.len() as u32;
        let rest = Span { start: after_key, end: self.line_end(after_key) };
        let rest_text = rest.of(&self.text);
        let (value, comment) = rest_text.split_at(rest_text.find(" #").unwrap_or(rest_text.len()));
        if !matches!(value.replace(' ', "").as_str(), ":" | ":[]") {
            return Err(refusal());
        }
        Ok(Edit { span: rest, text: format!(":{comment}{items}") })
    }

    /// Returns the edits that remove these entries of a list, and its key if nothing else is left.
    pub fn removals(&self, version: u32, list: &'static str, nodes: &[&Node]) -> Vec<Edit> {
        let mut spans: Vec<Span> = nodes.iter().map(|node| self.whole_lines(node.span)).collect();

        if !nodes.is_empty()
            && nodes.len() == self.entries(version, list).count()
            && let Some(place) = self.version(version).and_then(|version| key_place(version, list))
        {
            let key_line = self.whole_lines(Span::empty(place.start));
            if key_line.of(&self.text).trim() == format!("{list}:") {
                spans.push(key_line);
            }
        }
        spans.into_iter().map(|span| Edit { span, text: String::new() }).collect()
    }

    /// Returns whether an entry has its lines to itself, and has no comment, anchor or key of someone else's.
    pub fn is_plain_entry(&self, node: &Node) -> bool {
        let has_known_keys =
            node.entries.iter().all(|(key, _)| ["type", "name", "description"].contains(&key.as_str()));
        has_known_keys
            && self.line_before(node.span.start).trim() == "-"
            && !self.whole_lines(node.span).of(&self.text).contains(['#', '&', '{'])
    }

    /// Returns the edit that puts `lines` in the place of a key and its value, or adds them after the other keys.
    /// There is none if a comment would be lost, or if the value is shared.
    pub fn value_edit(&self, node: &Node, key: &str, lines: &str) -> Option<Edit> {
        let margin = self.margin(node)?;
        let text = lines.replace('\n', &format!("\n{margin}"));

        match self.field(node, key) {
            Some(field) if field.layout == Layout::Shared || field.span.of(&self.text).contains(" #") => None,
            Some(field) => Some(Edit { span: field.span, text }),
            None => Some(Edit {
                span: Span::empty(self.line_end(node.span.end)),
                text: format!("\n{margin}{text}"),
            }),
        }
    }

    pub fn field(&self, node: &Node, key: &str) -> Option<Field> {
        let mut span = key_place(node, key)?;
        let (_, after_colon) = self.text[span.start as usize..].split_once(':')?;
        let value = without_comments(after_colon);

        let layout = match value.chars().next() {
            Some('&' | '*' | '!') => Layout::Shared,
            Some('[') => Layout::List,
            Some('-') if value[1..].starts_with(char::is_whitespace) => Layout::List,
            _ => Layout::Scalar,
        };

        // The reader's spans end before a closing quote or bracket.
        if self.text[span.end as usize..].starts_with(['"', '\'']) {
            span.end += 1;
        }
        if value.starts_with('[') {
            span.end += self.text[span.end as usize..].find(']')? as u32 + 1;
        }
        Some(Field { span, layout })
    }

    /// Returns the white space before the keys of a node, unless it is written in braces.
    pub fn margin(&self, node: &Node) -> Option<String> {
        let margin = self.line_before(node.span.start).replace('-', " ");
        (margin.trim().is_empty() && !node.span.of(&self.text).starts_with('{')).then_some(margin)
    }

    /// Widens a span to its lines, with the last line end.
    pub fn whole_lines(&self, span: Span) -> Span {
        let start = span.start - self.line_before(span.start).len() as u32;
        let end = self.line_end(span.end) as usize;
        let rest = &self.text[end..];
        let line_break = if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) };
        Span::new(start as usize, end + line_break)
    }

    pub fn line_before(&self, offset: u32) -> &str {
        self.text[..offset as usize].rsplit(['\n', '\r', '\u{feff}']).next().unwrap_or_default()
    }

    pub fn line_end(&self, offset: u32) -> u32 {
        let rest = &self.text[offset as usize..];
        offset + rest.find(['\n', '\r']).unwrap_or(rest.len()) as u32
    }
}

fn without_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
    }
    rest
}

pub fn key_place(node: &Node, key: &str) -> Option<Span> {
    node.places().into_iter().find(|(name, _)| name == key).map(|(_, span)| span)
}

pub fn version_number(version: &Node) -> Option<u32> {
    version.text("version")?.value.parse().ok()
}

/// Returns the values of a key, whether it has one string or a list of them.
pub fn strings(node: &Node, key: &'static str) -> Vec<String> {
    node.all(key).filter_map(|value| Some(value.text.as_ref()?.value.clone())).collect()
}

/// Some tools write the items as one string with commas.
pub fn interfaced_items(entry: &Node) -> Vec<String> {
    let lists = strings(entry, "interfaced_items");
    let items = lists.iter().flat_map(|list| list.split(',')).map(str::trim);
    items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
}

/// Returns a node's data as text. A string counts as a list of one.
pub fn data(node: &Node) -> String {
    let mut text = format!("{:?} {:?} {{", node.text.as_ref().map(|it| &it.value), interfaced_items(node));
    for (key, value) in node.entries.iter().filter(|(key, _)| key != "interfaced_items") {
        text += &format!("{key}: {}, ", data(value));
    }
    text + "}"
}
