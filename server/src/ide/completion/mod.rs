//! What may be typed at the cursor.

mod candidates;
mod clauses;
mod keywords;
mod mapping;
mod ranking;
mod schema;
mod texts;
mod values;

use rustc_hash::FxHashSet;

use super::{Edit, SymbolKind};
use crate::check::Analysis;
use crate::mapping::Need;
use crate::model::{Model, Target};
use crate::syntax::Span;
use crate::workspace::{File, FileId, FileKind};

pub struct Completions {
    /// What an item replaces.
    pub span: Span,
    /// The likeliest first.
    pub items: Vec<Completion>,
    /// Whether typing on may bring items that are not among these.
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
    /// What it writes, if not its label.
    pub text: Option<String>,
    /// The edits elsewhere in the file that go with it.
    pub also: Vec<Edit>,
    /// What the module's MIM lacks for it.
    pub needs: Vec<Need>,
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind, detail: impl Into<String>) -> Completion {
        Completion {
            label: label.into(),
            kind,
            detail: detail.into(),
            documentation: None,
            text: None,
            also: Vec::new(),
            needs: Vec::new(),
        }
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

/// Stands at the cursor while the text is read again, so that an empty place holds a name too.
const PLACEHOLDER: &str = "qqzcursor";

/// Whether what has just been typed calls for a list, with no name begun.
pub fn opens_by_itself(file: &File, offset: u32) -> bool {
    const OPERATORS: [&str; 6] = ["<=", "=>", "->", "<-", "*>", "<*"];
    let before = &file.text[..offset as usize];
    if file.kind == FileKind::Express {
        return before.ends_with(['.', '\\', '\'']);
    }
    let line =
        before.rsplit(['\n', '\r']).next().unwrap_or_default().replace("&lt;", "<").replace("&gt;", ">");
    let line_without_space = line.strip_suffix(' ').unwrap_or(&line);
    line.ends_with(['.', '\\'])
        || (OPERATORS.iter().any(|it| line_without_space.ends_with(it))
            && !line_without_space.ends_with("-->"))
}

pub fn completions(
    analysis: &Analysis,
    file: FileId,
    offset: u32,
    cancelled: &dyn Fn() -> bool,
) -> Option<Completions> {
    let source = analysis.model.file(file);
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let word =
        Span { start: source.text[..offset as usize].trim_end_matches(is_word).len() as u32, end: offset };
    let mut found = match source.kind {
        FileKind::Express => schema::complete(&analysis.model, file, word)?,
        _ => mapping::complete(analysis, file, word, cancelled)?,
    };
    let mut seen = FxHashSet::default();
    found.items.retain(|item| seen.insert(item.label.clone()));
    Some(found)
}
