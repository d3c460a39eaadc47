//! The short names of annex A, as a `module.xml` lists them.

use super::{Mappings, read};
use crate::model::{DeclId, Level, Model, SchemaId};
use crate::syntax::{Span, Sym};
use crate::workspace::{File, FileId, FileKind, Origin};

pub struct List {
    /// The name in its start tag.
    pub span: Span,
    pub entries: Vec<Listed>,
}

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
    /// What a check that has looked for its short name in all files has sought.
    pub fn sought(&self) -> Sym {
        Sym::new(&format!("#{}", self.short))
    }
}

impl Mappings {
    /// Those of all files, the user's own first.
    pub fn short_names<'a>(&'a self, model: &Model) -> Vec<(FileId, &'a Listed)> {
        let lists = self.documents.iter().filter_map(|(file, it)| Some((*file, it.short_names()?)));
        let mut all: Vec<(FileId, &Listed)> =
            lists.flat_map(|(file, list)| list.entries.iter().map(move |it| (file, it))).collect();
        all.sort_by_key(|it| {
            (!model.snapshot[it.0].origin.is_own(), model.snapshot[it.0].origin == Origin::Bundled)
        });
        all
    }

    /// The MIM that the list in a file is for.
    pub fn mim_of_list(&self, model: &Model, file: FileId) -> Option<SchemaId> {
        let beside = model.snapshot.find(&model.file(file).path.with_file_name("mim.exp"));
        beside.and_then(|it| model.schemas_in(it).next()).or_else(|| self.module(model, file)?.mim)
    }

    /// By its own module's list, or else by the registry of its file's settings, or else by any list.
    pub fn short_name(&self, model: &Model, entity: DeclId) -> Option<String> {
        let home = Some(model.home(entity))
            .filter(|&it| model.is_entity(entity) && model.level(it) != Some(Level::Arm))?;
        let name = model.decl(entity).name.sym;
        let mut listed = self.short_names(model);
        listed.retain(|it| it.1.entity == name);
        let own = listed.iter().find(|it| self.mim_of_list(model, it.0) == Some(home)).map(|it| &it.1.short);
        let registry = model.snapshot[model.schema(home).file].settings.registry.as_ref();
        own.or(registry.and_then(|it| it.names.get(&name.as_str().to_ascii_uppercase())))
            .or(listed.first().map(|it| &it.1.short))
            .cloned()
    }
}
