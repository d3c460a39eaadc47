//! Definition and hover over the protocol, held against a plain reading of the imports.

use std::collections::HashSet;

use express_lsp::model::{Location, Model, SchemaId, Target};
use express_lsp::syntax::ast::{InterfaceKind, Name, TypeKind};
use express_lsp::syntax::{Sym, Unit};
use serde_json::{Value, json};

use super::{corpus, open};
use crate::client::{Client, uri};

/// Clause 11 read literally, with none of the model's tables but the target of each import.
fn declaration(
    model: &Model,
    schema: SchemaId,
    name: Sym,
    own: bool,
    seen: &mut HashSet<(SchemaId, Sym)>,
) -> Option<Target> {
    if !seen.insert((schema, name)) {
        return None;
    }
    if let Some(&decl) = model.declared_anywhere(name).iter().find(|&&decl| model.home(decl) == schema) {
        return Some(Target::Decl(decl));
    }
    model.schema(schema).imports().find_map(|import| {
        let interface = Some(model.interface(import)).filter(|it| own || it.kind == InterfaceKind::Use)?;
        let listed = interface.items.iter().find(|item| item.visible().sym == name).map(|item| item.name.sym);
        declaration(
            model,
            model.import(import).target?,
            listed.or(interface.items.is_empty().then_some(name))?,
            false,
            seen,
        )
    })
}

fn place(model: &Model, at: Location) -> (String, Value) {
    let (line, character) = model.file(at.file).position(at.span.start, Unit::Utf16);
    (uri(&model.file(at.file).path), json!({ "line": line, "character": character }))
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn definition_lands_on_every_import_supertype_and_type() {
    for (folder, least, unresolved) in [("library", 20_000, 12), ("stepmod", 17_000, 0)] {
        let (analysis, mut client) = (open(corpus(folder)).1, Client::start(&[&corpus(folder)]));
        let model = &analysis.model;
        let (mut landed, mut lost) = (0, 0);
        for id in analysis.own_files().flat_map(|file| model.pieces_in(file)) {
            let (piece, schema) = (model.piece(id), model.schema_of_piece(id));
            let read = |name: Name, schema: Option<SchemaId>, own| {
                declaration(model, schema?, name.sym, own, &mut HashSet::new())
            };
            let mut mentions: Vec<(Name, Option<Target>)> = Vec::new();
            if let Some(interface) = &piece.interface {
                let target =
                    model.schemas().filter(|&it| model.snapshot[model.schema(it).file].origin.is_own());
                let target = target.filter(|&it| model.schema(it).name == Some(interface.schema.sym)).last();
                mentions.push((interface.schema, target.map(Target::Schema)));
                mentions
                    .extend(interface.items.iter().map(|item| (item.name, read(item.name, target, false))));
            } else if piece.decls.iter().all(|decl| decl.is_named_type()) {
                let types = piece
                    .types
                    .iter()
                    .filter_map(|it| if let TypeKind::Named(name) = it.kind { Some(name) } else { None });
                let supertypes = piece
                    .decls
                    .iter()
                    .flat_map(|it| it.entity())
                    .flat_map(|it| it.supertypes.iter().copied());
                let members =
                    piece.decls.iter().flat_map(|it| it.select()).flat_map(|it| it.items.iter().copied());
                mentions.extend(
                    types.chain(supertypes).chain(members).map(|name| (name, read(name, Some(schema), true))),
                );
            }
            for (name, expected) in mentions {
                let (uri, position) = place(model, model.locate(id, name.span));
                let found = client.at("definition", &uri, position);
                let found = found
                    .get(0)
                    .map(|it| (it["uri"].as_str().unwrap().to_owned(), it["range"]["start"].clone()));
                assert_eq!(found, expected.map(|it| place(model, model.location(it))), "{name:?} in {uri}");
                *(if found.is_some() { &mut landed } else { &mut lost }) += 1;
            }
        }
        println!("{folder}: {landed} landed, {lost} name nothing");
        assert!(landed >= least && lost == unresolved, "{folder}: {landed} landed, {lost} name nothing");
    }
}

/// The letters of a text, without Markdown's link targets.
fn letters(text: &str) -> String {
    let text: String = text.lines().filter(|line| !line.contains("**✗**")).collect();
    let labels = text
        .split("](file:")
        .enumerate()
        .map(|(at, it)| if at == 0 { it } else { it.split_once(')').unwrap().1 });
    labels.flat_map(str::chars).filter(char::is_ascii_alphanumeric).collect()
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn hover_shows_or_links_each_path_of_stepmod() {
    let (analysis, mut client) = (open(corpus("stepmod")).1, Client::start(&[&corpus("stepmod")]));
    let (model, mut shown, mut beyond, mut unbound) = (&analysis.model, 0, 0, 0);
    for module in analysis.mappings.modules(model).iter().filter(|it| model.snapshot[it.file].origin.is_own())
    {
        for mapping in &module.table.entities {
            let entity = module.entity(model, mapping);
            let attributes = mapping
                .attributes
                .iter()
                .map(|it| (entity.and_then(|e| it.resolve(model, e)).map(Target::Attribute), &it.clause));
            for (target, clause) in attributes.chain([(entity.map(Target::Decl), &mapping.clause)]) {
                let paths = clause.with_alternatives().filter_map(|it| it.path.as_ref());
                let Some((uri, position)) = target.map(|target| place(model, model.location(target))) else {
                    unbound += paths.count();
                    continue;
                };
                let hover = client.hover(&uri, position);
                assert!(hover.lines().count() < 200, "{hover}");
                for path in paths {
                    let is_shown = letters(&hover).contains(&letters(&path.value));
                    let (table, start) = place(model, module.locate(model, path.span).unwrap());
                    let link = format!("]({table}#L{}", start["line"].as_u64().unwrap() + 1);
                    assert!(is_shown || hover.contains(&link), "{} is not in {hover}", path.value);
                    *(if is_shown { &mut shown } else { &mut beyond }) += 1;
                }
            }
        }
    }
    println!("{shown} shown, {beyond} behind a link, {unbound} under names that the ARM lacks");
    assert_eq!((shown + beyond + unbound, unbound), (3803, 0));
    assert!(shown > 2000);
}
