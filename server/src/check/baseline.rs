//! Findings against a baseline: taking out those that it accepts, and making one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Analysis, Diagnostic, Severity};
use crate::workspace::FileId;
use crate::workspace::baseline::{self, Baseline, Key};

struct KeyedFinding {
    key: Key,
    file: FileId,
    diagnostic: Diagnostic,
}

impl Analysis {
    /// Takes out what `baseline` accepts, or else the one in the file's settings, and gives their number.
    pub fn subtract(
        &self,
        baseline: Option<&Baseline>,
        file: FileId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> usize {
        let snapshot = &self.model.snapshot;
        let Some(baseline) = baseline.or(snapshot[file].settings.baseline.as_deref()) else { return 0 };
        if diagnostics.is_empty() {
            return 0;
        }

        // A hint may have the same key as a warning, and must not use up the entry that was written for the warning.
        let mut worst_first: Vec<usize> = (0..diagnostics.len()).collect();
        worst_first.sort_by_key(|&index| diagnostics[index].severity);

        let mut counts = baseline.of(snapshot, file);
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

    /// The baselines that these files' settings name, with their findings entered. `default` is for files without one.
    pub fn baselines(
        &self,
        files: &[(FileId, Vec<Diagnostic>)],
        default: impl Fn(FileId) -> Option<PathBuf>,
    ) -> Vec<Baseline> {
        let named = |file: FileId| self.model.snapshot[file].settings.baseline.as_deref().cloned();
        let path = |file: FileId| {
            self.model.snapshot[file]
                .settings
                .baseline
                .as_ref()
                .map(|it| it.path.clone())
                .or_else(|| default(file))
        };
        let firsts: BTreeMap<PathBuf, FileId> =
            files.iter().filter_map(|&(file, _)| Some((path(file)?, file))).collect();
        let filled = |(own, first): (&PathBuf, &FileId)| {
            let mut baseline = named(*first).unwrap_or_else(|| Baseline::empty(own.clone()));
            self.accept(
                &mut baseline,
                files.iter().filter(|it| path(it.0).as_deref() == Some(Path::new(own))),
            );
            baseline
        };
        firsts.iter().map(filled).collect()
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

        let mut old = earlier.keyed_findings(earlier_files, is_wanted);
        let likenesses: [fn(&Key, &Key) -> bool; 2] =
            [|a, b| a == b, |a, b| a.code == b.code && a.text == b.text];
        for is_like in likenesses {
            new.retain(|found| match old.iter().position(|known| is_like(&known.key, &found.key)) {
                Some(position) => {
                    old.swap_remove(position);
                    false
                }
                None => true,
            });
        }
        new.into_iter().map(|found| (found.file, found.diagnostic)).collect()
    }

    fn keyed_findings(&self, files: &[FileId], is_wanted: fn(&Diagnostic) -> bool) -> Vec<KeyedFinding> {
        let of_file = |&file: &FileId| {
            let mut found = self.raw_findings(file, &mut Vec::new(), &|| false).unwrap_or_default();
            found.retain(is_wanted);
            found.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
            found.into_iter().map(move |diagnostic| KeyedFinding {
                key: self.key(file, &diagnostic),
                file,
                diagnostic,
            })
        };
        files.par_iter().flat_map_iter(of_file).collect()
    }

    fn key(&self, file: FileId, diagnostic: &Diagnostic) -> Key {
        let marked =
            diagnostic.span.of(&self.model.file(file).text).chars().filter(|c| !c.is_whitespace()).take(80);
        Key {
            scope: self.scope_of(file, diagnostic).to_lowercase(),
            code: diagnostic.code.name().to_owned(),
            text: marked.flat_map(char::to_lowercase).collect(),
        }
    }

    /// `schema.declaration` around a diagnostic, which stays the same when its line moves.
    pub fn scope_of(&self, file: FileId, diagnostic: &Diagnostic) -> String {
        let (model, offset) = (&self.model, diagnostic.span.start);
        if let Some(module) = self.mappings.module(model, file) {
            let entity = module.table.entities.iter().find(|it| it.span.touches(offset));
            let attribute = entity.and_then(|it| it.attributes.iter().find(|it| it.span.touches(offset)));
            let names = entity.map(|it| &it.entity).into_iter().chain(attribute.map(|it| &it.attribute));
            return names.map(|name| name.value.as_str()).collect::<Vec<_>>().join(".");
        }
        let schema = model.schema_near(file, offset).map(|schema| model.schema_name(schema));
        let decl = model.piece_at(file, offset).filter(|_| diagnostic.once.is_none()).and_then(|piece| {
            model
                .decls_in(piece)
                .find(|&decl| model.locate(piece, model.decl(decl).span).span.touches(offset))
        });
        schema.into_iter().chain(decl.map(|decl| model.decl_name(decl))).collect::<Vec<_>>().join(".")
    }
}
