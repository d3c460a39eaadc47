//! The sentences with which the description of a BASED_ON type must open (SD 6.7.8).
//!
//! "The **b** type is an extension of the a type. It adds the data types x and y to the list of alternate data
//! types." A description is compared with these by its sorted words, so the order of the members does not count.

use crate::check::context::listed;
use crate::check::{Code, Diagnostic, Fix};
use crate::model::{DeclId, Model};
use crate::syntax::{Remark, Span};

/// These differ between a sentence about one member and a sentence about several.
const IGNORED_WORDS: [&str; 5] = ["and", "type", "types", "item", "items"];

pub fn check(model: &Model, ty: DeclId, remark: Remark) -> Option<Diagnostic> {
    let prescribed = prescribed_text(model, ty)?;
    let file = model.file(model.file_of(model.piece_of(ty)));
    let content = remark.content.trimmed(&file.text);
    let description = content.of(&file.text);

    // The closing words tell where the sentences end, if the description has them.
    let closing = format!("to the list of alternate {}.", kind_of_members(model, ty));
    let length = description.replace(['\r', '\n'], " ").find(&closing).map(|start| start + closing.len());

    let wanted = significant_words(&prescribed);
    let opening = match length {
        Some(length) => &description[..length],
        None => opening_sentences(description, wanted.len()),
    };
    let found = significant_words(opening);
    if found == wanted {
        return None;
    }

    let fault = match length {
        Some(_) => describe_difference(&found, &wanted),
        None => "does not open with the prescribed sentences".to_owned(),
    };
    let base = model.decl_name(model.base(ty)?);
    let message = format!("`{}` extends `{base}`, and its description {fault}", model.decl_name(ty));

    // The fix replaces wrong sentences, or else adds a paragraph before the description.
    let mut text = prescribed;
    if length.is_none() && !content.is_empty() {
        text.push_str(&file.line_end().repeat(2));
    }
    let span = Span::new(0, length.unwrap_or(0)).shifted(content.start);
    let fix = Fix::replace("Write the prescribed sentences", span, text);
    Some(Diagnostic::new(Code::HouseExtensionWording, remark.tag?, message).with_fixes([fix]))
}

fn describe_difference(found: &[String], wanted: &[String]) -> String {
    let missing: Vec<&String> = wanted.iter().filter(|it| !found.contains(it)).collect();
    if missing.is_empty() {
        format!("also names {}", listed(found.iter().filter(|it| !wanted.contains(it))))
    } else {
        format!("does not name {}", listed(missing))
    }
}

/// Returns the prescribed sentences for a type, or `None` if it is no extension.
pub fn prescribed_text(model: &Model, ty: DeclId) -> Option<String> {
    let decl = model.decl(ty);
    let base = link_to(model, model.base(ty)?);
    let opening = format!("The **{}** type is an extension of the {base} type.", model.decl_name(ty));

    let mut members = Vec::new();
    for &name in &decl.constructed()?.items {
        if decl.select().is_some()
            && let Some(member) = model.lookup(ty, name.sym)
        {
            members.push(link_to(model, member));
        } else {
            members.push(format!("**{}**", model.name_text(ty, name)));
        }
    }

    let list = match members.split_last() {
        None => return Some(opening),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
    };
    let kind = kind_of_members(model, ty);
    Some(format!("{opening} It adds the {kind} {list} to the list of alternate {kind}."))
}

fn link_to(model: &Model, decl: DeclId) -> String {
    let name = model.decl_name(decl);
    format!("<<express:{}.{name},{name}>>", model.schema_name(model.home(decl)))
}

fn kind_of_members(model: &Model, ty: DeclId) -> &'static str {
    if model.decl(ty).select().is_some() { "data types" } else { "enumeration items" }
}

/// Returns the fewest sentences from the start of a text that have this many significant words, or else all of it.
fn opening_sentences(text: &str, word_count: usize) -> &str {
    for (full_stop, _) in text.match_indices('.') {
        let opening = &text[..=full_stop];
        if significant_words(opening).len() >= word_count {
            return opening;
        }
    }
    text
}

/// Returns the words that count in a comparison, sorted and in lower case.
fn significant_words(text: &str) -> Vec<String> {
    let plain = replace_links_with_labels(text).to_ascii_lowercase();
    let mut words: Vec<String> = plain
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty() && !IGNORED_WORDS.contains(word))
        .map(str::to_owned)
        .collect();
    words.sort();
    words
}

fn replace_links_with_labels(text: &str) -> String {
    let mut parts = text.split("<<express:");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(">>") {
            Some((link, rest)) => {
                let label = link.rsplit([',', '.']).next().unwrap_or_default();
                plain.extend([" ", label, " ", rest]);
            }
            None => plain.extend([" ", part]),
        }
    }
    plain
}
