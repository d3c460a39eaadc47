//! What may be typed at the cursor.
//!
//! In a schema, `schema` identifies the kind of place and collects candidates, and `ranking` puts them in order.
//! In a mapping file, `mapping` finds the field that has the cursor, and offers only what is valid there.

mod candidates;
mod clauses;
mod clues;
mod keywords;
mod mapping;
mod paths;
mod qualifiers;
mod ranking;
mod schema;
mod site;
mod texts;
mod values;

use rustc_hash::FxHashSet;

use super::{Edit, SymbolKind, is_name_char};
use crate::check::Analysis;
use crate::mapping::Need;
use crate::model::{DeclId, Model, Target};
use crate::syntax::Span;
use crate::workspace::{File, FileId, FileKind};

pub struct Completions {
    /// The text that an item replaces.
    pub span: Span,
    /// The likeliest item comes first.
    pub items: Vec<Completion>,
    /// Whether more typing may bring items that are not among these.
    pub incomplete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Symbol(SymbolKind),
    Keyword,
    Operator,
    /// Its text has places to fill in.
    Snippet,
    /// A suggested element or path.
    Clause,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    pub documentation: Option<String>,
    /// The text to write, if it differs from the label.
    pub text: Option<String>,
    /// The edits elsewhere in the file that go with it.
    pub additional_edits: Vec<Edit>,
    /// What the module's MIM lacks for it.
    pub needs: Vec<Need>,
}

impl Completions {
    /// Makes a list that the client can filter by itself as the user types on.
    fn final_list(span: Span, items: Vec<Completion>) -> Completions {
        Completions { span, items, incomplete: false }
    }
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind, detail: impl Into<String>) -> Completion {
        Completion {
            label: label.into(),
            kind,
            detail: detail.into(),
            documentation: None,
            text: None,
            additional_edits: Vec::new(),
            needs: Vec::new(),
        }
    }

    fn keyword(keyword: &str) -> Completion {
        Completion::new(keyword, CompletionKind::Keyword, "")
    }

    fn of_each(model: &Model, decls: Vec<DeclId>) -> Vec<Completion> {
        decls.into_iter().map(|decl| Completion::of(model, Target::Decl(decl))).collect()
    }

    fn prepend_space(&mut self) {
        self.text = Some(format!(" {}", self.text.as_ref().unwrap_or(&self.label)));
    }

    fn of(model: &Model, target: Target) -> Completion {
        let detail = match target {
            Target::Attribute(id) => {
                format!("{} in {}", model.type_text(&model.attribute_type(id)), model.decl_name(id.entity))
            }
            Target::Decl(decl) => {
                format!("{} in {}", model.noun(target), model.schema_name(model.home(decl)))
            }
            Target::Item(ty, _) => format!("item of {}", model.decl_name(ty)),
            _ => model.noun(target).to_owned(),
        };
        Completion::new(model.name_of(target), CompletionKind::Symbol(SymbolKind::of(model, target)), detail)
    }
}

/// This word stands at the cursor while a table is read again, so that even an empty place holds a name.
const PLACEHOLDER: &str = "qqzcursor";

/// Returns whether the text before the cursor calls for a list, even though no name is begun.
pub fn is_trigger_position(file: &File, offset: u32) -> bool {
    const OPERATORS: [&str; 6] = ["<=", "=>", "->", "<-", "*>", "<*"];
    let before = &file.text[..offset as usize];
    if file.kind == FileKind::Express {
        return before.ends_with(['.', '\\', '\'']);
    }

    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let line = line.replace("&lt;", "<").replace("&gt;", ">");
    if line.ends_with(['.', '\\']) {
        return true;
    }

    let line = line.strip_suffix(' ').unwrap_or(&line);
    let ends_xml_comment = line.ends_with("-->");
    OPERATORS.iter().any(|operator| line.ends_with(operator)) && !ends_xml_comment
}

pub fn completions(
    analysis: &Analysis,
    file: FileId,
    offset: u32,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let source = analysis.model.file(file);
    let word_start = source.text[..offset as usize].trim_end_matches(is_name_char).len() as u32;
    let word = Span { start: word_start, end: offset };

    let mut found = match source.kind {
        FileKind::Express => schema::complete(&analysis.model, file, word)?,
        _ => mapping::complete(analysis, file, word, cancelled)?,
    };

    let mut seen = FxHashSet::default();
    found.items.retain(|item| seen.insert(item.label.clone()));
    Some(found)
}
