//! STEPmod's list of changes.

use std::borrow::Cow;

use quick_xml::escape::{escape, partial_escape};

use super::{Action, Change, Edition};
use crate::model::Level;

/// A `change` for each module, and a `change_edition` for each version of the resource schemas.
pub fn write(editions: &[Edition]) -> String {
    let module = |it: &Edition| {
        it.level
            .and_then(|level| it.schema.to_ascii_lowercase().strip_suffix(level.suffix()).map(str::to_owned))
    };
    let mut sorted: Vec<&Edition> = editions.iter().collect();
    sorted.sort_by_cached_key(|it| (module(it), it.level.is_none().then_some(it.version)));
    let mut xml = "<changes>\n".to_owned();
    for group in
        sorted.chunk_by(|a, b| module(a) == module(b) && (module(a).is_some() || a.version == b.version))
    {
        let (tag, remark) = module(group[0])
            .map_or(("change_edition", String::new()), |it| ("change", format!(" <!-- {it} -->")));
        xml += &format!(
            "  <{tag} version=\"{}\">{remark}\n",
            group.iter().map(|it| it.version).max().unwrap_or(1)
        );
        xml.extend(group.iter().map(|it| schema(it, module(it).is_some())));
        let mappings = group.iter().flat_map(|it| it.mappings()).map(|it| {
            format!(
                "      <mapping.change>{}</mapping.change>\n",
                partial_escape(format!("{}: {}", it.name, it.descriptions().join("; ")))
            )
        });
        xml += &wrapped("    ", "mapping.changes", "", mappings.collect());
        xml += &format!("  </{tag}>\n");
    }
    xml + "</changes>\n"
}

/// Nothing, if there is nothing inside.
fn wrapped(indent: &str, tag: &str, attributes: &str, inside: String) -> String {
    if inside.is_empty() {
        inside
    } else {
        format!("{indent}<{tag}{attributes}>\n{inside}{indent}</{tag}>\n")
    }
}

fn schema(edition: &Edition, is_of_module: bool) -> String {
    let (prefix, attributes) = match edition.level.filter(|_| is_of_module) {
        Some(Level::Arm) => ("arm", String::new()),
        Some(Level::Mim) => ("mim", String::new()),
        None => ("schema", format!(" schema_name=\"{}\"", escape(&edition.schema))),
    };
    let list = |action: Action| {
        wrapped(
            "      ",
            &format!("{prefix}.{}", action.list()),
            "",
            edition.listed(action).map(object).collect(),
        )
    };
    wrapped("    ", &format!("{prefix}.changes"), &attributes, Action::ALL.map(list).concat())
}

fn object(change: &Change) -> String {
    let item =
        change.item.as_ref().map(|it| format!(" interfaced.items=\"{}\"", escape(it))).unwrap_or_default();
    let start =
        format!("        <modified.object type=\"{}\" name=\"{}\"{item}", change.kind, escape(&change.name));
    let description = match &change.descriptions()[..] {
        [] => return start + "/>\n",
        [only] => partial_escape(only).into_owned(),
        many => {
            let items: Vec<Cow<str>> = many.iter().map(partial_escape).collect();
            format!("<ul><li>{}</li></ul>", items.join("</li><li>"))
        }
    };
    format!("{start}>\n          <description>{description}</description>\n        </modified.object>\n")
}
