//! `compare --update`: which lists of changes are written, and with which version.

use std::path::{Path, PathBuf};

use crate::check::Analysis;
use crate::cli::load::Loaded;
use crate::cli::{Failure, counted, warn};
use crate::model::SchemaId;
use crate::publish::changes::{Edition, clauses, update};
use crate::workspace::{decode, paths, write};

const MAPPING_LIST: &str = "mapping.changes.yaml";

/// A list of changes, as it is on the disk and as it will be.
struct List {
    path: PathBuf,
    stored: Option<String>,
    text: String,
}

pub struct Update<'a> {
    pub old: &'a Analysis,
    pub new: &'a Loaded,
    /// The file that the user has named.
    pub named: Option<&'a Path>,
    /// Whether the user has given the number of the version.
    pub has_version: bool,
}

impl Update<'_> {
    /// Works out every list before it writes the first.
    pub fn run(&self, editions: &[Edition]) -> Result<(), Failure> {
        self.new.check_may_write()?;

        let changed = editions.iter().filter(|edition| !edition.changes.is_empty()).count();
        if self.named.is_some() && changed > 1 {
            return Err(Failure(format!(
                "{} have changed, and one file lists one; leave FILE out",
                counted(changed, "schema")
            )));
        }

        let mut lists = Vec::new();
        for edition in editions {
            let Some(schema) = edition.ids.new else { continue };
            // A list may still have the changes of a draft that was taken back.
            let may_have_work = !edition.changes.is_empty() || self.named.is_none() || editions.len() == 1;
            if may_have_work {
                lists.extend(self.lists_of(edition, schema)?);
            }
        }

        for list in lists.iter().filter(|list| list.is_changed()) {
            let written = match &list.stored {
                Some(stored) => write::rewrite(&list.path, stored, &list.text),
                None => write::create(&list.path, &list.text),
            };
            written.map_err(|cause| self.failure(&list.path, &cause))?;
            warn(&format!("wrote {}", self.new.display_path(&list.path)));
        }
        Ok(())
    }

    /// The table's list comes first, so that no entry is lost that moves there from the schema's list.
    fn lists_of(&self, edition: &Edition, schema: SchemaId) -> Result<Vec<List>, Failure> {
        let mut own = self.read(self.path_of(edition, schema))?;
        let table = clauses::own_module(&self.new.analysis, schema).filter(|_| self.named.is_none());
        let beside = table.as_ref().map_or(&own.path, |module| &module.source.path);
        let mut mapping = self.read(beside.with_file_name(MAPPING_LIST))?;

        if edition.changes.is_empty() && own.stored.is_none() && (table.is_none() || mapping.stored.is_none())
        {
            return Ok(Vec::new());
        }
        if self.has_syntax_error(edition) {
            let message = format!(
                "`{}` has a syntax error, so no list of changes is written; fix that first",
                edition.schema
            );
            return Err(Failure(message));
        }

        let mut migrated = Vec::new();
        if own.stored.is_some() || edition.has_schema_changes() {
            (own.text, migrated) =
                update::migrate(&own.text).map_err(|cause| self.failure(&own.path, &cause))?;
            if self.may_take(&own, edition, edition.has_schema_changes())? {
                let updated = update::schema_list(&own.text, edition);
                self.keep(&mut own, updated)?;
            }
        }

        let has_clauses = edition.clause_changes().next().is_some();
        let is_drafted = (has_clauses || (table.is_some() && mapping.stored.is_some()))
            && self.may_take(&mapping, edition, has_clauses)?;
        if is_drafted || !migrated.is_empty() {
            let updated = update::mapping_list(&mapping.text, edition, &migrated);
            self.keep(&mut mapping, updated)?;
        }
        Ok(vec![mapping, own])
    }

    fn path_of(&self, edition: &Edition, schema: SchemaId) -> PathBuf {
        if let Some(named) = self.named {
            return paths::absolute(&self.new.working_folder, named);
        }

        let model = &self.new.analysis.model;
        let source = model.file(model.schema(schema).file);
        if source.schema_names().count() > 1 {
            source.path.with_file_name(format!("{}.changes.yaml", edition.schema.to_ascii_lowercase()))
        } else {
            source.path.with_extension("changes.yaml")
        }
    }

    fn read(&self, path: PathBuf) -> Result<List, Failure> {
        let mut stored = None;
        if path.exists() {
            stored = Some(decode::read(&path).map_err(|cause| self.failure(&path, &cause))?);
        }
        Ok(List { text: stored.clone().unwrap_or_default(), stored, path })
    }

    fn has_syntax_error(&self, edition: &Edition) -> bool {
        edition.ids.old.is_some_and(|schema| self.old.model.has_syntax_error(schema))
            || edition.ids.new.is_some_and(|schema| self.new.analysis.model.has_syntax_error(schema))
    }

    /// Returns whether a list may take the edition's version. If it has a later one, that version is history.
    fn may_take(&self, list: &List, edition: &Edition, has_changes: bool) -> Result<bool, Failure> {
        let last = update::last_version(&list.text).unwrap_or(0);
        if self.has_version || last <= edition.version {
            // With a guessed number and no changes, nothing shows that the list's last version is a draft.
            return Ok(has_changes || !edition.is_version_guessed);
        }
        if !has_changes {
            return Ok(false);
        }

        let cause = format!(
            "reaches version {last}, but the version ids give {}. Name the version of these changes with `--version N`",
            edition.version
        );
        Err(self.failure(&list.path, &cause))
    }

    fn keep(&self, list: &mut List, updated: Result<update::Updated, String>) -> Result<(), Failure> {
        let updated = updated.map_err(|cause| self.failure(&list.path, &cause))?;
        for note in &updated.notes {
            warn(&format!("{}: {note}", self.new.display_path(&list.path)));
        }
        list.text = updated.text;
        Ok(())
    }

    fn failure(&self, path: &Path, cause: &str) -> Failure {
        Failure(format!("{}: {cause}", self.new.display_path(path)))
    }
}

impl List {
    fn is_changed(&self) -> bool {
        self.text != self.stored.as_deref().unwrap_or_default()
    }
}
