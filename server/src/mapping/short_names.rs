//! The short names of annex A, as a `module.xml` lists them.

use super::{Mappings, precedence, read};
use crate::model::{DeclId, IndexEntry, Level, Model, SchemaId, Search, Tracked};
use crate::syntax::{Span, Sym};
use crate::workspace::{File, FileId, FileKind};

pub struct List {
    /// The span of the name in its start tag.
    pub span: Span,
    pub entries: Vec<Listed>,
}

#[derive(Clone)]
pub struct Listed {
    pub entity: Sym,
    pub entity_span: Span,
    /// The short name, in upper case.
    pub short: String,
    pub short_span: Span,
}

const TAG: &str = "shortnames";

impl List {
    /// Reads only the element with the list, so that a fault elsewhere in the file does not matter.
    pub fn read(file: &File) -> Option<List> {
        if file.kind != FileKind::ModuleXml {
            return None;
        }

        // Without an end tag, the element is taken to end with its start tag.
        let text = &file.text;
        let start = memchr::memmem::find_iter(text.as_bytes(), &format!("<{TAG}"))
            .find(|&at| !is_in_comment(text, at))?;
        let last_tag = start + text[start..].find(&format!("</{TAG}")).unwrap_or(0);
        let end = last_tag + text[last_tag..].find('>')?;
        let root = read::xml(&text[start..=end]).ok()?;

        let nodes = root.all(TAG).flat_map(|it| it.all("shortname"));
        let entries = nodes.filter_map(|node| Listed::read(node, start as u32)).collect();
        Some(List { span: Span::new(start + 1, start + 1 + TAG.len()), entries })
    }
}

fn is_in_comment(xml: &str, offset: usize) -> bool {
    xml[..offset].rfind("<!--").is_some_and(|open| !xml[open..offset].contains("-->"))
}

impl Listed {
    /// Reads a `shortname` element from a part of the file that starts at `offset`.
    fn read(node: &read::Node, offset: u32) -> Option<Listed> {
        let entity = node.text("entity")?;
        let short = node.text("name")?;
        Some(Listed {
            entity: Sym::new(&entity.value),
            entity_span: entity.span.shifted(offset),
            short: short.value.to_ascii_uppercase(),
            short_span: short.span.shifted(offset),
        })
    }

    /// Returns the search that finds the entries with its short name.
    pub fn search(&self) -> Search {
        Search::ShortName(Sym::new(&self.short))
    }
}

impl Mappings {
    /// Returns the entries of all lists with their files, the user's own first.
    pub fn short_names(&self, model: &Model) -> &[(FileId, Listed)] {
        self.short_names.all(|| self.index_short_names(model))
    }

    /// Returns the entries of all lists that have the short name of `entry`, in the same order.
    pub fn with_same_short_name(&self, model: &Model, entry: &Listed) -> Vec<(FileId, &Listed)> {
        let found = self.short_names.find(entry.search(), || self.index_short_names(model));
        found
            .map(|(file, listed)| (*file, listed))
            .filter(|(_, listed)| listed.short == entry.short)
            .collect()
    }

    fn index_short_names(&self, model: &Model) -> Vec<IndexEntry<(FileId, Listed)>> {
        let mut lists: Vec<(FileId, &List)> =
            self.documents.iter().filter_map(|(file, it)| Some((*file, it.short_names()?))).collect();
        lists.sort_by_key(|&(file, _)| precedence(model, file));

        let mut entries = Vec::new();
        for (file, list) in lists {
            for listed in &list.entries {
                entries.push(IndexEntry {
                    search: listed.search(),
                    value: Tracked::new(|| (file, listed.clone())),
                });
            }
        }
        entries
    }

    /// Returns the MIM that the list in a file is for.
    pub fn mim_of_list(&self, model: &Model, file: FileId) -> Option<SchemaId> {
        let beside = model.snapshot.find(&model.path(file).with_file_name("mim.exp"));
        beside.and_then(|it| model.first_schema_in_text(it)).or_else(|| self.module(model, file)?.mim)
    }

    /// Returns an entity's short name: from its own module's list, or else from the registry in its file's
    /// settings, or else from any list.
    pub fn short_name(&self, model: &Model, entity: DeclId) -> Option<String> {
        let home = model.home(entity);
        if !model.is_entity(entity) || model.level(home) == Some(Level::Arm) {
            return None;
        }

        let name = model.decl(entity).name.sym;
        let mut entries = self.short_names(model).iter().filter(|(_, listed)| listed.entity == name);
        if let Some((_, own)) = entries.clone().find(|(file, _)| self.mim_of_list(model, *file) == Some(home))
        {
            return Some(own.short.clone());
        }

        if let Some(registry) = &model.snapshot[model.schema(home).file].settings.registry
            && let Some(short) = registry.names.get(&name.as_str().to_ascii_uppercase())
        {
            return Some(short.clone());
        }
        entries.next().map(|(_, listed)| listed.short.clone())
    }
}
