//! The list of changes of ELF 5005, and putting a version into one that people have written in.

use super::{Action, Change, Edition};
use crate::mapping::read::{self, Node};
use crate::syntax::Span;

/// A document for each schema.
pub fn write(editions: &[Edition]) -> String {
    editions
        .iter()
        .map(|it| format!("---\nschema: {}\nversions:{}\n", scalar(&it.schema), item("- ", &version(it))))
        .collect()
}

/// Plain if it is a name that no reader takes for another kind of value; a JSON string is YAML too.
fn scalar(text: &str) -> String {
    let is_special = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"]
        .contains(&text.to_ascii_lowercase().as_str());
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
    if is_name && !is_special { text.to_owned() } else { serde_json::Value::from(text).to_string() }
}

/// On a new line, after `lead`, which ends in a dash and white space.
fn item(lead: &str, lines: &str) -> String {
    format!("\n{lead}{}", lines.replace('\n', &format!("\n{}", lead.replace('-', " "))))
}

fn lists(edition: &Edition) -> impl Iterator<Item = (&'static str, Vec<&Change>)> {
    let changes = Action::ALL.into_iter().map(|it| (it.list(), edition.listed(it).collect::<Vec<_>>()));
    changes.chain([("mappings", edition.mappings().collect())]).filter(|it| !it.1.is_empty())
}

fn version(edition: &Edition) -> String {
    let list = |(key, changes): (&str, Vec<&Change>)| {
        format!("\n{key}:{}", changes.iter().map(|it| item("- ", &entry(key, it))).collect::<String>())
    };
    format!("version: {}{}", edition.version, lists(edition).map(list).collect::<String>())
}

fn entry(list: &str, change: &Change) -> String {
    let (name, descriptions) = (scalar(&change.name), change.descriptions());
    if list == "mappings" {
        return format!("name: {name}\ndescription: {}", scalar(&descriptions.join("; ")));
    }
    let interfaced =
        change.item.as_ref().map(|it| format!("\ninterfaced_items: {}", scalar(it))).unwrap_or_default();
    let description = match &descriptions[..] {
        [] => String::new(),
        [only] => format!("\ndescription: {}", scalar(only)),
        many => {
            format!("\ndescription:{}", many.iter().map(|it| item("- ", &scalar(it))).collect::<String>())
        }
    };
    format!("type: {}\nname: {name}{interfaced}{description}", change.kind)
}

fn is_entry_of(node: &Node, list: &str, change: &Change) -> bool {
    let says = |key: &'static str, wanted: Option<&str>| {
        node.text(key).map(|it| it.value.to_ascii_lowercase()) == wanted.map(str::to_ascii_lowercase)
    };
    says("name", Some(&change.name))
        && (list == "mappings"
            || (says("type", Some(change.kind)) && says("interfaced_items", change.item.as_deref())))
}

/// `text` with what its entry for this version lacks. Nothing in it is changed or removed, so it also gives the
/// names that the entry lists, and that have not changed so.
pub fn merged(text: &str, edition: &Edition) -> Result<(String, Vec<String>), String> {
    if text.trim().is_empty() {
        return Ok((write(std::slice::from_ref(edition)), Vec::new()));
    }
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut text = text.to_owned();
    // Each round adds the version or fills one list; the last finds nothing to add.
    for _ in 0..=Action::ALL.len() + 1 {
        let root = read::yaml(&text).map_err(|it| format!("is not well-formed YAML: {}", it.message))?;
        if !root.text("schema").is_some_and(|it| it.value.eq_ignore_ascii_case(&edition.schema)) {
            return Err(format!("is not the list of changes of `{}`", edition.schema));
        }
        let own = root
            .all("versions")
            .find(|it| it.text("version").is_some_and(|it| it.value.parse() == Ok(edition.version)));
        let lacking = |own: &'_ Node, (key, changes): (&'static str, Vec<&Change>)| {
            let entries: Vec<String> = changes
                .iter()
                .filter(|it| !own.all(key).any(|node| is_entry_of(node, key, it)))
                .map(|it| entry(key, it))
                .collect();
            (!entries.is_empty()).then_some((key, entries))
        };
        let (parent, (key, entries)) =
            match own.map(|own| (own, lists(edition).find_map(|it| lacking(own, it)))) {
                Some((own, None)) => return Ok((text, surplus(own, edition))),
                Some((own, Some(lacking))) => (own, lacking),
                None => (&root, ("versions", vec![version(edition)])),
            };
        let (span, lines) = appended(&text, parent, key, &entries).ok_or_else(|| {
            format!("has `{key}` in a layout that cannot be added to; write it an entry a line")
        })?;
        text.replace_range(span.range(), &lines.replace('\n', line_end));
    }
    Err("has a layout that cannot be added to".to_owned())
}

fn surplus(own: &Node, edition: &Edition) -> Vec<String> {
    let unmatched = |action: Action| {
        own.all(action.list())
            .filter(move |node| !edition.listed(action).any(|it| is_entry_of(node, action.list(), it)))
    };
    Action::ALL.into_iter().flat_map(unmatched).filter_map(|it| Some(it.text("name")?.value)).collect()
}

/// The edit that adds entries to a list of `parent`, in the layout of those that are there.
fn appended(text: &str, parent: &Node, key: &'static str, entries: &[String]) -> Option<(Span, String)> {
    let line_before =
        |offset: u32| text[..offset as usize].rsplit(['\n', '\r', '\u{feff}']).next().unwrap_or_default();
    let rest = |offset: u32| {
        Span::new(0, text[offset as usize..].find(['\n', '\r']).unwrap_or(text.len() - offset as usize))
            .shifted(offset)
    };
    let items = |lead: &str| entries.iter().map(|it| item(lead, it)).collect::<String>();
    if let Some(last) = parent.all(key).filter(|it| !it.entries.is_empty()).last() {
        let lead = Some(line_before(last.span.start)).filter(|it| it.trim() == "-")?;
        return Some((Span::empty(rest(last.span.end).end), items(lead)));
    }
    let margin = Some(line_before(parent.span.start).replace('-', " "))
        .filter(|it| it.trim().is_empty() && !parent.span.of(text).starts_with('{'))?;
    let items = items(&format!("{margin}- "));
    match parent.places().into_iter().find(|it| it.0 == key) {
        Some((_, place)) => {
            let after = rest(place.start + key.len() as u32);
            let (value, remark) =
                after.of(text).split_at(after.of(text).find(" #").unwrap_or(after.range().len()));
            matches!(value.replace(' ', "").as_str(), ":" | ":[]")
                .then(|| (after, format!(":{remark}{items}")))
        }
        None => Some((Span::empty(rest(parent.span.end).end), format!("\n{margin}{key}:{items}"))),
    }
}
