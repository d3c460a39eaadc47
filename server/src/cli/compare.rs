//! `express-lsp compare`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::load::{Loaded, Needs, Sources};
use super::progress::Progress;
use super::{Failure, Outcome, counted, print, printable, warn};
use crate::check::Analysis;
use crate::mapping;
use crate::publish::changes::{self, Change, Edition, MAPPING, Verdict, xml, yaml};
use crate::workspace::{decode, paths, write};

/// List what has changed between two editions, and whether each change is upward compatible
#[derive(clap::Args)]
pub struct Arguments {
    /// A file or a folder, or `git:REVISION` for NEW as it was then
    old: PathBuf,

    /// A file or a folder
    new: PathBuf,

    /// A folder of schemas that both import from, and whose modules a change may break; may be repeated
    #[arg(long, value_name = "DIR")]
    library: Vec<PathBuf>,

    #[arg(long, value_enum, default_value = "human")]
    format: Format,

    /// Exit with 1 if a change is breaking
    #[arg(long)]
    deny_breaking: bool,

    /// Put the changes into FILE, or else into the *.changes.yaml beside each schema, keeping all that is there
    #[arg(long, value_name = "FILE")]
    update: Option<Option<PathBuf>>,

    /// The number of the new version [default: by the schema's version id]
    #[arg(long, value_name = "N")]
    version: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Each change with its verdict and reasons
    Human,
    /// One JSON object
    Json,
    /// ELF 5005, a document for each schema
    Yaml,
    /// STEPmod's list of changes
    Xml,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (old, new) = arguments.load()?;
    let changes::Comparison { mut editions, warnings } = changes::compare(&old, &new.analysis);
    warnings.iter().for_each(|it| warn(it));
    for edition in &mut editions {
        edition.version = arguments.version.unwrap_or(edition.version);
    }
    if let Some(file) = &arguments.update {
        update(&new, &editions, file.as_deref())?;
    }
    print(|out| match arguments.format {
        Format::Human => human(out, &editions),
        Format::Json => writeln!(out, "{}", as_json(&editions)),
        Format::Yaml => out.write_all(yaml::write(&editions).as_bytes()),
        Format::Xml => out.write_all(xml::write(&editions).as_bytes()),
    })?;
    let breaks = editions.iter().flat_map(|it| &it.changes).any(|it| it.verdict() == Verdict::Breaking);
    std::mem::forget(old);
    new.abandon();
    Ok(if breaks && arguments.deny_breaking { Outcome::Faults } else { Outcome::Clean })
}

impl Arguments {
    fn load(&self) -> Result<(Analysis, Loaded), Failure> {
        let progress = Progress::new();
        let load = |path: &Path| {
            let loaded = Sources { paths: vec![path.to_owned()], library: self.library.clone() }
                .load(Needs::AnySchemas, &progress);
            progress.clear();
            let loaded = loaded?;
            let (model, path) = (&loaded.analysis.model, paths::absolute(&loaded.working_folder, path));
            if model.snapshot.find(&path).is_some_and(|it| mapping::is_table(model.file(it))) {
                let cause = "a mapping table is compared with its ARM; name the module's folder";
                return Err(Failure(format!("{}: {cause}", loaded.shown(&path))));
            }
            loaded.analysis.mappings.read_all();
            Ok(loaded)
        };
        match self.old.to_str().and_then(|it| it.strip_prefix("git:")) {
            Some(revision) => {
                let new = load(&self.new)?;
                let old = new
                    .analysis
                    .model
                    .snapshot
                    .at_revision(&paths::absolute(&new.working_folder, &self.new), revision);
                Ok((Analysis::new(Arc::new(old.map_err(Failure)?), Some(&new.analysis)), new))
            }
            None => Ok((load(&self.old)?.into_analysis(), load(&self.new)?)),
        }
    }
}

/// Every file is merged before the first is written.
fn update(new: &Loaded, editions: &[Edition], named: Option<&Path>) -> Result<(), Failure> {
    new.may_write()?;
    if named.is_some() && editions.len() > 1 {
        return Err(Failure(format!(
            "{} have changed, and one file lists one; leave FILE out",
            counted(editions.len(), "schema")
        )));
    }
    let (model, mut files) = (&new.analysis.model, Vec::new());
    for (edition, schema) in editions.iter().filter_map(|it| Some((it, model.schema(it.id?)))) {
        let source = model.file(schema.file);
        let beside = match source.schema_names().nth(1) {
            Some(_) => {
                source.path.with_file_name(format!("{}.changes.yaml", edition.schema.to_ascii_lowercase()))
            }
            None => source.path.with_extension("changes.yaml"),
        };
        let path = named.map_or(beside, |it| paths::absolute(&new.working_folder, it));
        let failure = |cause: String| Failure(format!("{}: {cause}", new.shown(&path)));
        let old = path.exists().then(|| decode::read(&path)).transpose().map_err(failure)?;
        let (text, surplus) = yaml::merged(old.as_deref().unwrap_or_default(), edition).map_err(failure)?;
        if !surplus.is_empty() {
            warn(&format!(
                "{}: version {} also lists {}, which this comparison does not",
                new.shown(&path),
                edition.version,
                surplus.join(", ")
            ));
        }
        files.push((path, old, text, edition.version));
    }
    for (path, old, text, version) in files.iter().filter(|it| it.1.as_ref() != Some(&it.2)) {
        let written = match old {
            Some(old) => write::rewrite(path, old, text),
            None => write::create(path, text),
        };
        written.map_err(|cause| Failure(format!("{}: {cause}", new.shown(path))))?;
        warn(&format!("wrote version {version} to {}", new.shown(path)));
    }
    Ok(())
}

fn human(out: &mut dyn Write, editions: &[Edition]) -> io::Result<()> {
    for edition in editions {
        writeln!(out, "{}", edition.schema)?;
        for change in &edition.changes {
            writeln!(out, "  {:<10}  {}", change.verdict().name(), printable(&change.title()))?;
            for detail in
                change.details.iter().filter(|it| !it.what.is_empty() || it.verdict != Verdict::Compatible)
            {
                writeln!(out, "{:16}{}", "", printable(&detail.text()))?;
            }
        }
        writeln!(out)?;
    }
    let all = || editions.iter().flat_map(|it| &it.changes);
    let counts = [Verdict::Breaking, Verdict::Maybe, Verdict::Compatible]
        .map(|verdict| format!("{} {}", all().filter(|it| it.verdict() == verdict).count(), verdict.name()));
    match all().count() {
        0 => writeln!(out, "No changes"),
        count => writeln!(out, "{}: {}", counted(count, "change"), counts.join(", ")),
    }
}

fn as_json(editions: &[Edition]) -> Value {
    let row = |edition: &Edition, change: &Change| {
        let breaking = match change.verdict() {
            Verdict::Compatible => "no",
            Verdict::Maybe => "maybe",
            Verdict::Breaking => "yes",
        };
        let item = change.item.iter().map(|it| format!("item `{it}`"));
        let details: Vec<String> = item.chain(change.details.iter().map(|it| it.text())).collect();
        json!({ "schema": edition.schema, "change": change.action.name(), "kind": change.kind, "name": change.name, "breaking": breaking, "details": details })
    };
    let rows = |of_tables: bool| -> Vec<Value> {
        let all = editions.iter().flat_map(|edition| edition.changes.iter().map(move |it| (edition, it)));
        all.filter(|it| (it.1.kind == MAPPING) == of_tables)
            .map(|(edition, change)| row(edition, change))
            .collect()
    };
    json!({ "changes": rows(false), "mappings": rows(true) })
}
