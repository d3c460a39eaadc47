//! The edits that make declarations visible, in the style of the imports that are there.

use super::Edit;
use crate::model::{DeclId, ImportId, Level, Model, PieceId, SchemaId, part_numbers};
use crate::syntax::Span;
use crate::syntax::ast::{InterfaceKind, Name};

pub fn edit(model: &Model, schema: SchemaId, decl: DeclId) -> Edit {
    bring(model, schema, supplier(model, schema, decl), &[decl]).0.remove(0)
}

/// For each schema that they come from, its edits and the statement that those amount to.
pub fn all(model: &Model, schema: SchemaId, decls: &[DeclId]) -> Vec<(Vec<Edit>, String)> {
    let mut groups: Vec<(SchemaId, Vec<DeclId>)> = Vec::new();
    let mut supplied: Vec<_> = decls.iter().map(|&it| (supplier(model, schema, it), it)).collect();
    // A module may bring what a resource would.
    supplied.sort_by_key(|it| model.level(it.0).is_none());
    for (from, decl) in supplied {
        let brings =
            |other: SchemaId| other == from || (model.level(other).is_some() && model.offers(other, decl));
        match groups.iter_mut().find(|it| brings(it.0)) {
            Some(group) => group.1.push(decl),
            None => groups.push((from, vec![decl])),
        }
    }
    groups.iter().map(|(from, decls)| bring(model, schema, *from, decls)).collect()
}

/// The edit that imports all of a module.
pub fn module(model: &Model, schema: SchemaId, from: SchemaId) -> Edit {
    new_import(model, schema, from, &[]).0
}

/// A MIM takes an item from a module whose ARM its own ARM uses, rather than from the schema that declares it.
pub fn supplier(model: &Model, schema: SchemaId, decl: DeclId) -> SchemaId {
    let used = model.arm_of(schema).into_iter().flat_map(|arm| model.schema(arm).imports());
    let mut mims = used.filter_map(|it| model.mim_of(model.import(it).target?));
    mims.find(|&it| !model.imports_at_all(it, schema) && model.offers(it, decl)).unwrap_or(model.home(decl))
}

fn bring(model: &Model, schema: SchemaId, from: SchemaId, decls: &[DeclId]) -> (Vec<Edit>, String) {
    let are_types = decls.iter().all(|&it| model.decl(it).is_named_type());
    let can_bring = |&import: &ImportId| {
        let import = model.import(import);
        let is_right_kind = match import.kind {
            InterfaceKind::Use => are_types,
            // What a MIM has only by REFERENCE cannot be mapped to.
            InterfaceKind::Reference => !are_types || model.level(schema) != Some(Level::Mim),
        };
        import.target == Some(from) && !import.whole && is_right_kind
    };
    let Some(import) = model.schema(schema).imports().find(can_bring) else {
        let (edit, statement) = new_import(model, schema, from, decls);
        return (vec![edit], statement);
    };
    let items: Vec<_> =
        model.interface(import).items.iter().map(|it| (it.name, it.visible().span.end)).collect();
    let names = sorted_names(model, decls);
    let statement = format!(
        "{} FROM {} ({});",
        model.import(import).kind.keyword(),
        model.schema_name(from),
        names.join(", ")
    );
    (
        names.iter().map(|name| extend_list(model, model.import(import).piece, &items, name)).collect(),
        statement,
    )
}

fn sorted_names<'a>(model: &'a Model, decls: &[DeclId]) -> Vec<&'a str> {
    let mut names: Vec<&str> = decls.iter().map(|&it| model.decl_name(it)).collect();
    names.sort_by_key(|it| it.to_ascii_lowercase());
    names
}

/// The white space that starts the line of `offset`, if nothing else comes before it there.
fn indent(text: &str, offset: u32) -> Option<&str> {
    let before = &text[..offset as usize];
    let rest = before.trim_end_matches([' ', '\t']);
    rest.ends_with(['\n', '\r']).then(|| &before[rest.len()..])
}

/// In its place if the list is sorted, else at the end. Each item comes with the offset where it ends.
pub fn extend_list(model: &Model, piece: PieceId, items: &[(Name, u32)], name: &str) -> Edit {
    let (id, file) = (model.file_of(piece), model.file(model.file_of(piece)));
    let at = |offset: u32| model.locate(piece, Span::empty(offset)).span;
    let (last, end) = items[items.len() - 1];
    let start = at(last.span.start).start;
    let under_first = || {
        Some(format!(
            "{} ",
            indent(
                &file.text,
                start.checked_sub(1).filter(|&it| file.text.as_bytes()[it as usize] == b'(')?
            )?
        ))
    };
    let separator = match indent(&file.text, start).map(str::to_owned).or_else(under_first) {
        Some(indent) => format!(",{}{indent}", file.line_end()),
        None => ", ".to_owned(),
    };
    let sorted = items.is_sorted_by_key(|item| item.0.sym.as_str());
    match items.iter().find(|item| sorted && item.0.sym.as_str() > name.to_ascii_lowercase().as_str()) {
        Some(next) => Edit { file: id, span: at(next.0.span.start), text: format!("{name}{separator}") },
        None => Edit { file: id, span: at(end), text: format!("{separator}{name}") },
    }
}

/// Of all that `from` offers, if there are no `decls`. Also gives the statement on one line.
fn new_import(model: &Model, schema: SchemaId, from: SchemaId, decls: &[DeclId]) -> (Edit, String) {
    let (imports, is_module) = (model.schema(schema).imports(), model.level(from).is_some());
    // Modules are imported in one way and resources in another, so the model is the last of the same sort.
    let alike = imports
        .clone()
        .rfind(|&it| model.import(it).target.is_some_and(|it| model.level(it).is_some() == is_module));
    let example = alike.or(imports.clone().next_back());
    let usual = example
        .filter(|_| model.level(schema).is_none())
        .map_or(InterfaceKind::Use, |it| model.import(it).kind);
    let kind =
        if decls.iter().all(|&it| model.decl(it).is_named_type()) { usual } else { InterfaceKind::Reference };
    // Bringing all of a schema must not bring a clash.
    let clashes = || {
        model
            .all_visible(from)
            .any(|(name, it)| model.visible(schema, name).is_some_and(|own| !model.same(own, it)))
    };
    let whole = decls.is_empty()
        || (kind == InterfaceKind::Use && alike.map_or(is_module, |it| model.import(it).whole) && !clashes());

    let anchor = imports.clone().next_back().map_or(model.schema(schema).head(), |it| model.import(it).piece);
    let listed_below = example.filter(|&it| !model.import(it).whole).is_some_and(|it| {
        let (interface, text) = (model.interface(it), model.text(model.import(it).piece));
        Span { start: interface.schema.span.end, end: interface.items[0].name.span.start }
            .of(text)
            .contains(['\n', '\r'])
    });
    let mut keywords = format!("{} FROM", kind.keyword());
    if model.text(anchor).starts_with(char::is_lowercase) {
        keywords.make_ascii_lowercase();
    }
    let (head, names) = (format!("{keywords} {}", model.schema_name(from)), sorted_names(model, decls));
    let remark = part_remark(model, schema, from).unwrap_or_default();
    let statement = if whole { format!("{head};") } else { format!("{head} ({});", names.join(", ")) };
    let import = match !whole && listed_below {
        true => format!("{head}{remark}\n  ({});", names.join(",\n   ")),
        false => format!("{statement}{remark}"),
    };
    let blank = if example.is_none() || listed_below { "\n" } else { "" };
    (after(model, anchor, &format!("{blank}{import}")), statement)
}

/// A MIM gets one, and any schema that has such remarks.
pub fn part_remark(model: &Model, schema: SchemaId, from: SchemaId) -> Option<String> {
    let noted = |import: ImportId| {
        let text = &model.file(model.file_of(model.import(import).piece)).text;
        part_numbers(text, model.import_remark(import)?.content).next().map(|(_, part)| part)
    };
    let is_wanted = model.level(schema) == Some(Level::Mim)
        || model.schema(schema).imports().any(|it| noted(it).is_some());
    let in_arm = || {
        let mut imports = model.schema(model.arm_of(schema)?).imports();
        noted(imports.find(|&it| model.import(it).target.and_then(|it| model.mim_of(it)) == Some(from))?)
    };
    let part = model.part(from).or_else(in_arm).filter(|_| is_wanted)?;
    Some(format!(" -- {}", model.designation(from, part)))
}

/// Puts lines after those of a piece and its tail remark, at its margin.
pub fn after(model: &Model, piece: PieceId, lines: &str) -> Edit {
    let (id, span) = (model.file_of(piece), model.placed(piece).span);
    let file = model.file(id);
    let (end, margin) = (file.line_end(), indent(&file.text, span.start).unwrap_or_default());
    let line = |line: &str| if line.is_empty() { end.to_owned() } else { format!("{end}{margin}{line}") };
    let rest = file.text[span.end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    match rest.trim().is_empty() || rest.trim_start().starts_with("--") {
        true => Edit {
            file: id,
            span: Span::empty(span.end + rest.len() as u32),
            text: lines.split('\n').map(line).collect(),
        },
        false => Edit {
            file: id,
            span: Span::empty(span.end),
            text: lines.trim_start().split('\n').chain([""]).map(line).collect(),
        },
    }
}
