//! The edit that makes a declaration visible, in the style of the imports that are there.

use super::Edit;
use crate::model::{DeclId, ImportId, Model, SchemaId};
use crate::syntax::Span;
use crate::syntax::ast::InterfaceKind;

pub fn edit(model: &Model, schema: SchemaId, decl: DeclId) -> Edit {
    let (home, is_type) = (model.home(decl), model.decl(decl).is_named_type());
    let imports: Vec<ImportId> = model.schema(schema).imports().collect();
    let can_bring = |import: &&ImportId| {
        let import = model.import(**import);
        import.target == Some(home) && !import.whole && (is_type || import.kind == InterfaceKind::Reference)
    };
    match imports.iter().find(can_bring) {
        Some(&import) => extend_list(model, import, model.decl_name(decl)),
        None => new_import(model, schema, &imports, decl),
    }
}

/// The white space that starts the line of `offset`, if nothing else comes before it there.
fn indent(text: &str, offset: u32) -> Option<&str> {
    let before = &text[..offset as usize];
    let rest = before.trim_end_matches([' ', '\t']);
    rest.ends_with(['\n', '\r']).then(|| &before[rest.len()..])
}

/// In its place if the list is sorted, else at the end.
fn extend_list(model: &Model, import: ImportId, name: &str) -> Edit {
    let (piece, items) = (model.import(import).piece, &model.interface(import).items);
    let (id, file) = (model.file_of(piece), model.file(model.file_of(piece)));
    let place = |span: Span| model.locate(piece, span).span;
    let last = items[items.len() - 1];
    let separator = match indent(&file.text, place(last.name.span).start) {
        Some(indent) => format!(",{}{indent}", file.line_end()),
        None => ", ".to_owned(),
    };
    let sorted = items.is_sorted_by_key(|item| item.name.sym.as_str());
    match items.iter().find(|item| sorted && item.name.sym.as_str() > name.to_ascii_lowercase().as_str()) {
        Some(next) => Edit {
            file: id,
            span: Span::empty(place(next.name.span).start),
            text: format!("{name}{separator}"),
        },
        None => Edit {
            file: id,
            span: Span::empty(place(last.visible().span).end),
            text: format!("{separator}{name}"),
        },
    }
}

fn new_import(model: &Model, schema: SchemaId, imports: &[ImportId], decl: DeclId) -> Edit {
    let id = model.schema(schema).file;
    let (home, file) = (model.home(decl), model.file(id));
    let (end, is_module) = (file.line_end(), model.level(home).is_some());
    // Modules are imported in one way and resources in another, so the model is the last of the same sort.
    let alike = |import: &&ImportId| {
        model.import(**import).target.is_some_and(|it| model.level(it).is_some() == is_module)
    };
    let example = imports.iter().rfind(alike).or(imports.last()).copied();
    let usual = if model.level(schema).is_some() {
        InterfaceKind::Use
    } else {
        example.map_or(InterfaceKind::Use, |it| model.import(it).kind)
    };
    let kind = if model.decl(decl).is_named_type() { usual } else { InterfaceKind::Reference };
    let whole = kind == InterfaceKind::Use
        && imports.iter().rfind(alike).map_or(is_module, |&it| model.import(it).whole);
    // Bringing all of a schema must not bring a clash.
    let clashes =
        || model.all_visible(home).any(|(name, it)| model.visible(schema, name).is_some_and(|own| own != it));

    let anchor = imports.last().map_or(model.schema(schema).head(), |&it| model.import(it).piece);
    let margin = indent(&file.text, model.placed(anchor).span.start).unwrap_or_default();
    let mut keywords = format!("{} FROM", kind.keyword());
    if model.text(anchor).starts_with(char::is_lowercase) {
        keywords.make_ascii_lowercase();
    }
    let noted = imports
        .iter()
        .any(|&it| model.import_remark(it).is_some_and(|it| it.content.of(&file.text).contains("10303-")));
    let series = if is_module { "ISO/TS" } else { "ISO" };
    let remark =
        model.part(home).filter(|_| noted).map_or(String::new(), |part| format!(" -- {series} 10303-{part}"));
    let listed_below = example.filter(|&it| !model.import(it).whole).is_some_and(|it| {
        let (interface, text) = (model.interface(it), model.text(model.import(it).piece));
        Span { start: interface.schema.span.end, end: interface.items[0].name.span.start }
            .of(text)
            .contains(['\n', '\r'])
    });
    let (from, name) = (format!("{keywords} {}", model.schema_name(home)), model.decl_name(decl));
    let import = match (whole && !clashes(), listed_below) {
        (true, _) => format!("{from};{remark}"),
        (false, true) => format!("{from}{remark}{end}{margin}  ({name});"),
        (false, false) => format!("{from} ({name});{remark}"),
    };

    let after = model.placed(anchor).span.end as usize;
    let rest = file.text[after..].split(['\n', '\r']).next().unwrap_or_default();
    let blank = if imports.is_empty() || listed_below { end } else { "" };
    match rest.trim().is_empty() || rest.trim_start().starts_with("--") {
        true => Edit {
            file: id,
            span: Span::empty((after + rest.len()) as u32),
            text: format!("{end}{blank}{margin}{import}"),
        },
        false => {
            Edit { file: id, span: Span::empty(after as u32), text: format!("{end}{margin}{import}{end}") }
        }
    }
}
