//! STEPmod's list of changes. Its `module.dtd` has a `change` for a module, and its `resource.dtd` has a
//! `change_edition` for the schemas of a resource.

use std::collections::BTreeMap;

use super::{Action, Change, Edition, module_name};
use crate::model::Level;
use crate::workspace::markup::xml_text;

/// The children of a `change`, in the order of the DTD.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Arm,
    Mapping,
    Mim,
    ArmLongForm,
    MimLongForm,
}

pub fn write(editions: &[Edition]) -> String {
    let mut modules: BTreeMap<String, Vec<&Edition>> = BTreeMap::new();
    let mut resources: BTreeMap<u32, Vec<&Edition>> = BTreeMap::new();
    for edition in editions.iter().filter(|edition| !edition.changes.is_empty()) {
        match edition.module() {
            Some(module) => modules.entry(module).or_default().push(edition),
            None => resources.entry(edition.version).or_default().push(edition),
        }
    }

    let mut xml = "<changes>\n".to_owned();
    for (version, editions) in resources {
        let inside: String = editions.into_iter().map(resource_changes).collect();
        xml += &element(1, "change_edition", &format!(" version=\"{version}\""), &inside);
    }
    for (module, editions) in modules {
        xml += &module_change(&module, &editions);
    }
    xml + "</changes>\n"
}

/// Returns whether the list has both modules and resources, so that neither DTD allows all of it.
pub fn has_mixed_line_ends(editions: &[Edition]) -> bool {
    let changed = || editions.iter().filter(|edition| !edition.changes.is_empty());
    changed().any(|it| it.module().is_some()) && changed().any(|it| it.module().is_none())
}

fn resource_changes(edition: &Edition) -> String {
    let attributes = format!(" schema_name=\"{}\"", xml_text(&edition.schema));
    element(2, "schema.changes", &attributes, &lists(edition, "schema"))
}

fn module_change(module: &str, editions: &[&Edition]) -> String {
    let mut sections: BTreeMap<Section, String> = BTreeMap::new();
    for edition in editions {
        let is_long_form = edition.schema.to_ascii_lowercase().ends_with("_lf");
        let (section, prefix) = match (edition.level, is_long_form) {
            (Some(Level::Arm), false) => (Section::Arm, "arm"),
            (Some(Level::Arm), true) => (Section::ArmLongForm, "arm"),
            (_, false) => (Section::Mim, "mim"),
            (_, true) => (Section::MimLongForm, "mim"),
        };
        *sections.entry(section).or_default() += &lists(edition, prefix);
        sections.entry(Section::Mapping).or_default().extend(edition.clause_changes().map(mapping_change));
    }

    let version = editions.iter().map(|edition| edition.version).max().unwrap_or(1);
    let mut xml = format!("  <change version=\"{version}\"> <!-- {} -->\n", xml_text(module));
    for (section, inside) in sections {
        let tag = match section {
            Section::Arm => "arm.changes",
            Section::Mapping => "mapping.changes",
            Section::Mim => "mim.changes",
            Section::ArmLongForm => "arm_longform.changes",
            Section::MimLongForm => "mim_longform.changes",
        };
        xml += &element(2, tag, "", &inside);
    }
    xml + "  </change>\n"
}

fn mapping_change(change: &Change) -> String {
    let line = format!("{}: {}", change.name, change.descriptions().join("; "));
    format!("      <mapping.change>{}</mapping.change>\n", xml_text(&line))
}

fn lists(edition: &Edition, prefix: &str) -> String {
    let mut xml = String::new();
    for (action, list) in Action::LISTS {
        let objects: String = edition.listed(action).map(|change| object(edition, change)).collect();
        xml += &element(3, &format!("{prefix}.{list}"), "", &objects);
    }
    xml
}

fn object(edition: &Edition, change: &Change) -> String {
    let mut xml = format!(
        "        <modified.object type=\"{}\" name=\"{}\"",
        change.kind.name(),
        xml_text(&change.name)
    );
    if let Some(item) = &change.item {
        xml += &format!(" interfaced.items=\"{}\"", xml_text(item));
    }
    if change.action == Action::Removed
        && let Some(moved) = edition.moves.iter().find(|moved| moved.name == change.name)
    {
        xml += &match module_name(&moved.to_schema) {
            Some(module) => format!(" moved-to-module=\"{}\"", xml_text(&module)),
            None => format!(" moved-to-resource=\"{}\"", xml_text(&moved.to_schema)),
        };
    }

    let descriptions: Vec<String> = change.descriptions().iter().map(|it| xml_text(it)).collect();
    let description = match &descriptions[..] {
        [] => return xml + "/>\n",
        [only] => only.clone(),
        many => format!("<ul><li>{}</li></ul>", many.join("</li><li>")),
    };
    format!("{xml}>\n          <description>{description}</description>\n        </modified.object>\n")
}

/// Returns nothing if there is nothing inside, since the DTDs allow no empty list.
fn element(depth: usize, tag: &str, attributes: &str, inside: &str) -> String {
    if inside.is_empty() {
        return String::new();
    }
    let indent = "  ".repeat(depth);
    format!("{indent}<{tag}{attributes}>\n{inside}{indent}</{tag}>\n")
}
