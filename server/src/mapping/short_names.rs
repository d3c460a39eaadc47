//! The short names of annex A, as a `module.xml` lists them.

use super::{Mappings, precedence, read};
use crate::model::{DeclId, IndexEntry, Level, Model, SchemaId, Search, Tracked};
use crate::syntax::{Span, Sym};
use crate::workspace::{File, FileId, FileKind};

pub struct List {
    /// The name in its start tag.
    pub span: Span,
    pub entries: Vec<Listed>,
}

#[derive(Clone)]
pub struct Listed {
    pub entity: Sym,
    pub entity_span: Span,
    /// In upper case.
    pub short: String,
    pub short_span: Span,
}

impl List {
    /// It reads that one element, so that a fault elsewhere in the file does not matter.
    pub fn read(file: &File) -> Option<List> {
        const TAG: &str = "shortnames";
        let text = Some(&file.text).filter(|_| file.kind == FileKind::ModuleXml)?;
        let is_live =
            |&at: &usize| text[..at].rfind("<!--").is_none_or(|open| text[open..at].contains("-->"));
        let start = memchr::memmem::find_iter(text.as_bytes(), &format!("<{TAG}")).find(is_live)?;
        let close = text[start..].find(&format!("</{TAG}")).unwrap_or(0);
        let root = read::xml(&text[start..=start + close + text[start + close..].find('>')?]).ok()?;
        let listed = |node: &read::Node| {
            let (entity, short) = (node.text("entity")?, node.text("name")?);
            let [entity_span, short_span] = [&entity, &short].map(|it| it.span.shifted(start as u32));
            Some(Listed {
                entity: Sym::new(&entity.value),
                entity_span,
                short: short.value.to_ascii_uppercase(),
                short_span,
            })
        };
        let entries = root.all(TAG).flat_map(|it| it.all("shortname")).filter_map(listed).collect();
        Some(List { span: Span::new(start + 1, start + 1 + TAG.len()), entries })
    }
}

impl Listed {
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

    /// The MIM that the list in a file is for.
    pub fn mim_of_list(&self, model: &Model, file: FileId) -> Option<SchemaId> {
        let beside = model.snapshot.find(&model.path(file).with_file_name("mim.exp"));
        beside.and_then(|it| model.first_schema_in_text(it)).or_else(|| self.module(model, file)?.mim)
    }

    /// By its own module's list, or else by the registry of its file's settings, or else by any list.
    pub fn short_name(&self, model: &Model, entity: DeclId) -> Option<String> {
        let home = Some(model.home(entity))
            .filter(|&it| model.is_entity(entity) && model.level(it) != Some(Level::Arm))?;
        let name = model.decl(entity).name.sym;
        let listed: Vec<_> = self.short_names(model).iter().filter(|it| it.1.entity == name).collect();
        let own = listed.iter().find(|it| self.mim_of_list(model, it.0) == Some(home)).map(|it| &it.1.short);
        let registry = model.snapshot[model.schema(home).file].settings.registry.as_ref();
        own.or(registry.and_then(|it| it.names.get(&name.as_str().to_ascii_uppercase())))
            .or(listed.first().map(|it| &it.1.short))
            .cloned()
    }
}
