//! Findings against a baseline: taking out those that it accepts, and making one.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::{Analysis, Diagnostic, Severity};
use crate::mapping::Module;
use crate::model::DeclId;
use crate::workspace::FileId;
use crate::workspace::baseline::{self, Baseline, Key};

/// A key holds at most this many characters of the marked text.
const MAX_KEY_TEXT: usize = 80;

struct KeyedFinding {
    key: Key,
    file: FileId,
    diagnostic: Diagnostic,
}

impl Analysis {
    /// Removes the diagnostics that a baseline accepts, and returns their number.
    /// Without `baseline`, the one in the file's settings applies.
    pub fn remove_accepted(
        &self,
        baseline: Option<&Baseline>,
        file: FileId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> usize {
        let snapshot = &self.model.snapshot;
        let Some(baseline) = baseline.or(self.configured_baseline(file)) else { return 0 };
        if diagnostics.is_empty() {
            return 0;
        }

        // A hint may have the same key as a warning, and must not use up the entry that was written for the warning.
        let mut worst_first: Vec<usize> = (0..diagnostics.len()).collect();
        worst_first.sort_by_key(|&index| diagnostics[index].severity);

        let mut counts = baseline.accepted_in(snapshot, file);
        let mut is_accepted = vec![false; diagnostics.len()];
        for index in worst_first {
            if let Some(left) = counts.get_mut(&self.key(file, &diagnostics[index]))
                && *left > 0
            {
                *left -= 1;
                is_accepted[index] = true;
            }
        }

        let before = diagnostics.len();
        let mut is_accepted = is_accepted.into_iter();
        diagnostics.retain(|_| is_accepted.next() == Some(false));
        before - diagnostics.len()
    }

    /// Enters these files' errors and warnings in place of what a baseline had of them.
    pub fn accept<'a>(
        &self,
        baseline: &mut Baseline,
        files: impl Iterator<Item = &'a (FileId, Vec<Diagnostic>)>,
    ) {
        let snapshot = &self.model.snapshot;

        // A run on a part of a project leaves the rest as it was.
        baseline.files.retain(|path, _| {
            path.exists() && !snapshot.identify(path).is_some_and(|it| snapshot[it].origin.is_own())
        });

        for (file, diagnostics) in files {
            for diagnostic in diagnostics.iter().filter(|it| it.severity <= Severity::Warning) {
                let counts = baseline.files.entry(snapshot[*file].file.path.clone()).or_default();
                baseline::add(counts, self.key(*file, diagnostic), 1);
            }
        }
    }

    /// Returns the baselines that these files' settings name, with the findings entered.
    /// `default` gives the path for a file whose settings name none.
    pub fn baselines(
        &self,
        files: &[(FileId, Vec<Diagnostic>)],
        default: impl Fn(FileId) -> Option<PathBuf>,
    ) -> Vec<Baseline> {
        let mut by_path: BTreeMap<PathBuf, Vec<&(FileId, Vec<Diagnostic>)>> = BTreeMap::new();
        for entry @ (file, _) in files {
            let path = self.configured_baseline(*file).map(|it| it.path.clone()).or_else(|| default(*file));
            if let Some(path) = path {
                by_path.entry(path).or_default().push(entry);
            }
        }

        let mut baselines = Vec::new();
        for (path, entries) in by_path {
            let existing = entries.last().and_then(|(file, _)| self.configured_baseline(*file));
            let mut baseline = existing.cloned().unwrap_or_else(|| Baseline::empty(path));
            self.accept(&mut baseline, entries.into_iter());
            baselines.push(baseline);
        }
        baselines
    }

    fn configured_baseline(&self, file: FileId) -> Option<&Baseline> {
        self.model.snapshot[file].settings.baseline.as_deref()
    }

    /// Returns the findings in these files that `earlier` did not have in `earlier_files`. One that has only moved to
    /// another declaration or file is not new. Settings and allow remarks hide none of them.
    pub fn new_findings(
        &self,
        files: &[FileId],
        earlier: &Analysis,
        earlier_files: &[FileId],
        is_wanted: fn(&Diagnostic) -> bool,
    ) -> Vec<(FileId, Diagnostic)> {
        let mut new = self.keyed_findings(files, is_wanted);
        if new.is_empty() {
            return Vec::new();
        }

        // Exact matches go first, so that a moved finding does not take the partner of one that has stayed.
        let mut old = earlier.keyed_findings(earlier_files, is_wanted);
        remove_pairs(&mut new, &mut old, |a, b| a == b);
        remove_pairs(&mut new, &mut old, |a, b| a.code == b.code && a.text == b.text);
        new.into_iter().map(|found| (found.file, found.diagnostic)).collect()
    }

    fn keyed_findings(&self, files: &[FileId], is_wanted: fn(&Diagnostic) -> bool) -> Vec<KeyedFinding> {
        files.par_iter().flat_map_iter(|&file| self.keyed_findings_in(file, is_wanted)).collect()
    }

    fn keyed_findings_in(&self, file: FileId, is_wanted: fn(&Diagnostic) -> bool) -> Vec<KeyedFinding> {
        let mut found = self.raw_findings(file, &mut Vec::new(), &|| false).unwrap_or_default();
        found.retain(is_wanted);
        found.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        found
            .into_iter()
            .map(|diagnostic| KeyedFinding { key: self.key(file, &diagnostic), file, diagnostic })
            .collect()
    }

    /// Returns what identifies a diagnostic in a baseline. It does not depend on lines, white space or case.
    fn key(&self, file: FileId, diagnostic: &Diagnostic) -> Key {
        let marked = diagnostic.span.of(&self.model.file(file).text);
        let characters = marked.chars().filter(|c| !c.is_whitespace()).take(MAX_KEY_TEXT);
        Key {
            scope: self.scope_of(file, diagnostic).to_lowercase(),
            code: diagnostic.code.name().to_owned(),
            text: characters.flat_map(char::to_lowercase).collect(),
        }
    }

    /// Returns the `schema.declaration` around a diagnostic, or the `entity.attribute` in a mapping table.
    pub fn scope_of(&self, file: FileId, diagnostic: &Diagnostic) -> String {
        let model = &self.model;
        let offset = diagnostic.span.start;
        if let Some(module) = self.mappings.module(model, file) {
            return scope_in_table(&module, offset);
        }

        let mut names = Vec::new();
        if let Some(schema) = model.schema_near(file, offset) {
            names.push(model.schema_name(schema));
        }

        // A merged diagnostic speaks for its whole schema.
        if diagnostic.once.is_none()
            && let Some(piece) = model.piece_at(file, offset)
        {
            let is_around = |decl: &DeclId| model.locate(piece, model.decl(*decl).span).span.touches(offset);
            names.extend(model.decls_in(piece).find(is_around).map(|decl| model.decl_name(decl)));
        }
        names.join(".")
    }
}

fn scope_in_table(module: &Module, offset: u32) -> String {
    let Some(entity) = module.table.entities.iter().find(|it| it.span.touches(offset)) else {
        return String::new();
    };
    match entity.attributes.iter().find(|it| it.span.touches(offset)) {
        Some(attribute) => format!("{}.{}", entity.entity.value, attribute.attribute.value),
        None => entity.entity.value.clone(),
    }
}

/// Removes each new finding that matches an old one, together with that old one.
fn remove_pairs(new: &mut Vec<KeyedFinding>, old: &mut Vec<KeyedFinding>, matches: fn(&Key, &Key) -> bool) {
    new.retain(|found| {
        let Some(position) = old.iter().position(|known| matches(&known.key, &found.key)) else {
            return true;
        };
        old.swap_remove(position);
        false
    });
}
