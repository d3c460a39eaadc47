//! How a table spells names: plainly, or as the links of ELF 5006. A new clause follows the clauses that are there.

use crate::check::Analysis;
use crate::mapping::{Content, Module, Need, Table};
use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::Sym;
use crate::workspace::FileKind;

#[derive(Clone, Copy)]
pub struct Style {
    has_links: bool,
    /// ELF 5006 has no `source`, since the link names the schema. Older files have both.
    has_source: bool,
}

impl Style {
    const PLAIN: Style = Style { has_links: false, has_source: true };

    /// Returns the table's own style. For what it has no example of yet, it follows the modules beside it.
    pub fn of(analysis: &Analysis, module: &Module) -> Style {
        if module.source.kind != FileKind::MappingYaml {
            return Style::PLAIN;
        }

        let own = &*module.table;
        let has_links = if own.entities.is_empty() {
            mostly_links(&neighbours(analysis, module))
        } else {
            mostly_links(&[own])
        };
        if !has_links {
            return Style::PLAIN;
        }

        let has_element =
            own.clauses().any(|(_, clause)| clause.source.is_some() || clause.named_element().is_some());
        let examples = if has_element { vec![own] } else { neighbours(analysis, module) };
        let has_source =
            examples.iter().flat_map(|it| it.clauses()).any(|(_, clause)| clause.source.is_some());
        Style { has_links, has_source }
    }

    pub fn name(self, model: &Model, decl: DeclId) -> String {
        let name = model.decl_name(decl);
        if self.has_links {
            format!("<<express:{}.{name},{name}>>", model.schema_name(model.home(decl)))
        } else {
            name.to_owned()
        }
    }

    /// Returns `content` as it is written in the table of `mim`, which gets the imports in `needs` with it.
    pub fn spell(self, model: &Model, mim: SchemaId, needs: &[Need], content: &Content) -> Content {
        let mut spelt = content.clone();
        if !self.has_source {
            spelt.source = None;
        }
        if !self.has_links || content.element == "PATH" {
            return spelt;
        }

        // The element is `entity` or `entity.attribute`.
        let (entity, attribute) =
            content.element.split_at(content.element.find('.').unwrap_or(content.element.len()));
        let name = Sym::new(entity);
        let imported = needs.iter().find_map(|need| match *need {
            Need::Import(decl) if model.decl(decl).name.sym == name => Some(decl),
            _ => None,
        });
        if let Some(decl) = imported.or_else(|| model.reachable(mim, name)) {
            spelt.element = self.name(model, decl) + attribute;
        }

        // A path that only repeats the element is not written.
        if content.path == content.element {
            spelt.path.clear();
        }
        spelt
    }
}

/// Returns the YAML tables of the modules in the same folder of modules.
fn neighbours<'a>(analysis: &'a Analysis, module: &Module) -> Vec<&'a Table> {
    let folder_of_modules = module.source.path.ancestors().nth(2);
    let mut tables = Vec::new();
    for other in analysis.mappings.modules(&analysis.model) {
        if other.source.kind == FileKind::MappingYaml
            && other.source.path.ancestors().nth(2) == folder_of_modules
        {
            tables.push(&*other.table);
        }
    }
    tables
}

fn mostly_links(tables: &[&Table]) -> bool {
    let entries = tables.iter().flat_map(|table| &table.entities);
    let linked = entries.clone().filter(|entry| !entry.entity.links.is_empty()).count();
    2 * linked > entries.count()
}
