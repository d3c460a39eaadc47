//! The changes in the clauses of a module's mapping table. Layout, letter case and prose do not count, and a clause
//! follows its ARM entity through a rename or a move.

use std::collections::BTreeMap;

use super::pairing::{Pair, SchemaPair};
use super::{Action, Change, Kind, Subject};
use crate::check::Analysis;
use crate::mapping::{Clause, Heading, Keyword, Module, Text, path};
use crate::model::{DeclId, Level, Location, Model, SchemaId};
use crate::syntax::{Span, Sym};
use crate::workspace::File;

/// One way in which a clause maps its entity or attribute. Each text is in a normal form, and empty if it is absent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub element: String,
    pub path: String,
    pub rules: String,
    source: String,
}

/// All clauses under one heading, such as `Kit.spare to Part`.
#[derive(Default)]
struct Entry {
    title: String,
    span: Span,
    /// The ARM entity that the heading starts with.
    entity: Option<Sym>,
    ways: Vec<Way>,
}

/// The entries of a table, by their titles in lower case.
type Entries = BTreeMap<String, Entry>;

pub fn compare(pair: &Pair, ids: SchemaPair) -> Vec<Change> {
    if malformed_table(pair.old_analysis, ids.old).is_some()
        || malformed_table(pair.new_analysis, ids.new).is_some()
    {
        return Vec::new();
    }

    let old_module = ids.old.and_then(|arm| own_module(pair.old_analysis, arm));
    let new_module = ids.new.and_then(|arm| own_module(pair.new_analysis, arm));
    if old_module.as_ref().map(|it| &it.source.text) == new_module.as_ref().map(|it| &it.source.text) {
        return Vec::new();
    }

    let old = old_module.map(|module| old_entries(pair, &module)).unwrap_or_default();
    let new = new_module.as_ref().map(new_entries).unwrap_or_default();
    let place = |span: Span| new_module.as_ref().map(|module| Location { file: module.file, span });

    let mut changes = Vec::new();
    for (key, entry) in &new {
        match old.get(key) {
            Some(before) => changes.extend(modification(before, entry, place(entry.span))),
            // A change that came with a move is listed with the module that has lost the clause.
            None if entries_before_move(pair, ids, entry).contains_key(key) => {}
            None => changes.push(change(Action::Added, &Entry::default(), entry, place(entry.span))),
        }
    }
    for (key, entry) in old.iter().filter(|(key, _)| !new.contains_key(*key)) {
        match entries_after_move(pair, ids, entry).get(key) {
            Some(after) => changes.extend(modification(entry, after, place(Span::default()))),
            None => changes.push(change(Action::Removed, entry, &Entry::default(), place(Span::default()))),
        }
    }
    changes
}

/// Returns the name of a table that has changed, and whose clauses cannot be compared because it is not well-formed.
pub fn changed_malformed_table(pair: &Pair, ids: SchemaPair) -> Option<String> {
    let old = malformed_table(pair.old_analysis, ids.old);
    let new = malformed_table(pair.new_analysis, ids.new);
    if old.map(|file| &file.text) == new.map(|file| &file.text) {
        return None;
    }
    Some(new.or(old)?.path.file_name()?.to_string_lossy().into_owned())
}

/// Returns the table beside an ARM, if that is not well-formed.
fn malformed_table(analysis: &Analysis, arm: Option<SchemaId>) -> Option<&File> {
    let model = &analysis.model;
    if model.level(arm?) != Some(Level::Arm) {
        return None;
    }

    let arm_path = &model.file(model.schema(arm?).file).path;
    for name in ["mapping.yaml", "module.xml"] {
        if let Some(file) = model.snapshot.find(&arm_path.with_file_name(name))
            && analysis.mappings.document(file).is_some_and(|document| document.malformed().is_some())
        {
            return Some(model.file(file));
        }
    }
    None
}

pub fn own_module(analysis: &Analysis, arm: SchemaId) -> Option<Module> {
    module_of(analysis, arm).filter(|module| analysis.model.snapshot[module.file].origin.is_own())
}

fn module_of(analysis: &Analysis, arm: SchemaId) -> Option<Module> {
    if analysis.model.level(arm) != Some(Level::Arm) {
        return None;
    }
    analysis.mappings.module_of(&analysis.model, arm)
}

/// Returns the table of the module that an entry's entity has moved here from.
fn entries_before_move(pair: &Pair, ids: SchemaPair, entry: &Entry) -> Entries {
    let before = declared_entity(pair.new, ids.new, entry).and_then(|after| pair.predecessor(after));
    let arm = before.map(|before| pair.old.home(before)).filter(|&arm| Some(arm) != ids.old);
    let module = arm.and_then(|arm| own_module(pair.old_analysis, arm));
    module.map(|module| old_entries(pair, &module)).unwrap_or_default()
}

/// Returns the table of the module that an entry's entity has moved to.
fn entries_after_move(pair: &Pair, ids: SchemaPair, entry: &Entry) -> Entries {
    let after = declared_entity(pair.old, ids.old, entry).and_then(|before| pair.relocated(before));
    let arm = after.map(|after| pair.new.home(after)).filter(|&arm| Some(arm) != ids.new);
    let module = arm.and_then(|arm| module_of(pair.new_analysis, arm));
    module.map(|module| new_entries(&module)).unwrap_or_default()
}

fn declared_entity(model: &Model, arm: Option<SchemaId>, entry: &Entry) -> Option<DeclId> {
    model.own_declaration(arm?, entry.entity?)
}

fn modification(old: &Entry, new: &Entry, place: Option<Location>) -> Option<Change> {
    (old.ways != new.ways).then(|| change(Action::Modified, old, new, place))
}

fn change(action: Action, old: &Entry, new: &Entry, place: Option<Location>) -> Change {
    let details = match action {
        Action::Added => vec!["mapping added".to_owned()],
        Action::Removed => vec!["mapping removed".to_owned()],
        _ => changed_parts(&old.ways, &new.ways),
    };
    let title = if action == Action::Removed { &old.title } else { &new.title };
    let subject = Subject::Clause { old: old.ways.clone(), new: new.ways.clone() };
    Change { action, kind: Kind::Mapping, name: title.clone(), item: None, details, place, subject }
}

fn changed_parts(old: &[Way], new: &[Way]) -> Vec<String> {
    let differs = |part: fn(&Way) -> &str| texts(old, part) != texts(new, part);

    let mut names = Vec::new();
    if differs(|way| &way.element) {
        names.push("element");
    }
    if differs(|way| &way.source) {
        names.push("source");
    }
    if differs(|way| &way.path) {
        names.push("path");
    }
    if differs(|way| &way.rules) {
        names.push("rules");
    }
    if names.is_empty() {
        names.push("alternatives");
    }
    names.iter().map(|name| format!("{name} changed")).collect()
}

fn texts(ways: &[Way], part: fn(&Way) -> &str) -> Vec<&str> {
    let mut texts: Vec<&str> = ways.iter().map(part).filter(|text| !text.is_empty()).collect();
    texts.sort_unstable();
    texts
}

/// Reads an old table as if it had followed the renames in its ARM and its MIM.
fn old_entries(pair: &Pair, module: &Module) -> Entries {
    let followed = |schema: Option<SchemaId>, name: &str| match schema {
        Some(schema) => pair.new_name(schema, Sym::new(name)),
        None => Sym::new(name),
    };
    entries(
        module,
        &Names { arm: &|name| followed(module.arm, name), mim: &|name| followed(module.mim, name) },
    )
}

fn new_entries(module: &Module) -> Entries {
    entries(module, &Names { arm: &Sym::new, mim: &Sym::new })
}

/// Gives the name in the new edition for each name of an ARM or a MIM declaration.
struct Names<'a> {
    arm: &'a dyn Fn(&str) -> Sym,
    mim: &'a dyn Fn(&str) -> Sym,
}

fn entries(module: &Module, names: &Names) -> Entries {
    let mut entries = Entries::new();

    for (heading, clause) in module.table.clauses() {
        let Heading(entity, attribute) = heading;
        let key = title(heading, &|name| (names.arm)(name).as_str().to_owned()).to_ascii_lowercase();
        let entry = entries.entry(key).or_insert_with(|| Entry {
            title: title(heading, &str::to_owned),
            span: attribute.map_or(entity.entity.span, |it| it.attribute.span),
            entity: Some(Sym::new(&entity.entity.value)),
            ways: Vec::new(),
        });
        entry.ways.push(way(clause, names));
    }

    for constraint in &module.table.constraints {
        let Some(name) = constraint.constraint.as_ref().or(constraint.entity.as_ref()) else { continue };
        let key = format!("constraint {}", (names.arm)(&name.value).as_str());
        let entry = entries.entry(key).or_insert_with(|| Entry {
            title: format!("constraint {}", name.value),
            span: name.span,
            entity: Some(Sym::new(&name.value)),
            ways: Vec::new(),
        });
        let rules = normal_list(constraint.statements.iter().chain(&constraint.rules), names);
        entry.ways.push(Way { element: String::new(), path: String::new(), rules, source: String::new() });
    }

    for entry in entries.values_mut() {
        entry
            .ways
            .retain(|way| [&way.element, &way.path, &way.rules, &way.source].iter().any(|it| !it.is_empty()));
        entry.ways.sort();
    }
    entries
}

fn title(heading: Heading, entity_name: &dyn Fn(&str) -> String) -> String {
    let topic = heading.topic();

    let mut title = entity_name(&topic.entity);
    if let Some(attribute) = topic.attribute {
        // The entity in `SELF\entity.attribute` may have been renamed too.
        match attribute.split_once('\\').and_then(|(own, rest)| Some((own, rest.split_once('.')?))) {
            Some((own, (group, name))) => title += &format!(".{own}\\{}.{name}", entity_name(group)),
            None => title += &format!(".{attribute}"),
        }
    }
    if let Some(target) = topic.target {
        title += &format!(" to {}", entity_name(&target));
    }
    title
}

fn way(clause: &Clause, names: &Names) -> Way {
    let element = match (clause.keyword(), &clause.element) {
        // `PATH` says nothing that the path does not.
        (Some(Keyword::Path), _) | (_, None) => String::new(),
        (_, Some(element)) => normal_text(&element.value, names),
    };
    Way {
        element,
        path: normal_list(&clause.path, names),
        rules: normal_list(&clause.rules, names),
        source: normal_list(&clause.source, names),
    }
}

fn normal_list<'a>(texts: impl IntoIterator<Item = &'a Text>, names: &Names) -> String {
    let mut normal: Vec<String> = texts.into_iter().map(|text| normal_text(&text.value, names)).collect();
    normal.sort();
    normal.join("; ")
}

/// Returns the tokens on one line, in lower case apart from strings, and without remarks.
fn normal_text(text: &str, names: &Names) -> String {
    let mut normal = String::new();
    let mut previous = path::Kind::Dot;
    let mut is_in_template = false;

    for token in path::tokens(text) {
        let word = match token.kind {
            path::Kind::Remark | path::Kind::Continuation => continue,
            path::Kind::String => token.text.replace("\r\n", "\n"),
            path::Kind::Name if is_in_template => (names.arm)(token.text).as_str().to_owned(),
            path::Kind::Name if previous != path::Kind::Dot || normal.is_empty() => {
                (names.mim)(token.text).as_str().to_owned()
            }
            _ => token.text.to_ascii_lowercase(),
        };

        let joins = previous == path::Kind::Dot || matches!(token.kind, path::Kind::Dot | path::Kind::Index);
        if !joins {
            normal.push(' ');
        }
        normal += &word;

        is_in_template = token.kind == path::Kind::TemplateOpen;
        previous = token.kind;
    }
    normal
}
