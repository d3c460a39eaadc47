//! The edits that make declarations visible in a schema, in the style of the imports that it has.
//!
//! To import `b` into a schema that has `USE FROM s (a, c);`, the name joins that list: `USE FROM s (a, b, c);`.
//! If no import from `s` can take the name, a new statement follows the last import.

use super::Edit;
use super::insert::{self, ListItem};
use crate::model::{DeclId, ImportId, Level, Model, PieceId, SchemaId, part_numbers};
use crate::syntax::Span;
use crate::syntax::ast::InterfaceKind;

/// The edits that import some declarations from one schema.
pub struct ImportEdits {
    pub edits: Vec<Edit>,
    /// The statement that the edits amount to, on one line.
    pub statement: String,
}

pub fn import_declaration(model: &Model, schema: SchemaId, decl: DeclId) -> Edit {
    import_from(model, schema, supplier(model, schema, decl), &[decl]).edits.remove(0)
}

/// Returns the edits for each schema that the declarations come from.
pub fn import_declarations(model: &Model, schema: SchemaId, decls: &[DeclId]) -> Vec<ImportEdits> {
    // Modules come first, because a module may also offer what would otherwise come from a resource.
    let mut supplied: Vec<_> = decls.iter().map(|&decl| (supplier(model, schema, decl), decl)).collect();
    supplied.sort_by_key(|&(from, _)| model.level(from).is_none());

    let mut groups: Vec<(SchemaId, Vec<DeclId>)> = Vec::new();
    for (from, decl) in supplied {
        let can_supply = |other| other == from || (model.level(other).is_some() && model.offers(other, decl));
        match groups.iter_mut().find(|(other, _)| can_supply(*other)) {
            Some((_, group)) => group.push(decl),
            None => groups.push((from, vec![decl])),
        }
    }
    groups.iter().map(|(from, decls)| import_from(model, schema, *from, decls)).collect()
}

/// Returns the edit that imports all of a module.
pub fn import_module(model: &Model, schema: SchemaId, from: SchemaId) -> Edit {
    new_import(model, schema, from, &[]).edits.remove(0)
}

/// Returns the schema to import a declaration from.
///
/// A MIM prefers the MIM of a module that its own ARM imports. Otherwise it is the declaring schema.
pub fn supplier(model: &Model, schema: SchemaId, decl: DeclId) -> SchemaId {
    let arm_imports = model.arm_of(schema).into_iter().flat_map(|arm| model.schema(arm).imports());
    let mut mims = arm_imports.filter_map(|import| model.mim_of(model.import(import).target?));
    mims.find(|&mim| !model.closure_contains(mim, schema) && model.offers(mim, decl))
        .unwrap_or(model.home(decl))
}

/// Returns the piece that a new import follows: the last import, or else the head of the schema.
pub fn anchor(model: &Model, schema: SchemaId) -> PieceId {
    match model.schema(schema).imports().next_back() {
        Some(import) => model.import(import).piece,
        None => model.schema(schema).head(),
    }
}

fn import_from(model: &Model, schema: SchemaId, from: SchemaId, decls: &[DeclId]) -> ImportEdits {
    let Some(id) = extendable_import(model, schema, from, decls) else {
        return new_import(model, schema, from, decls);
    };
    let import = model.import(id);

    let items = model.interface(id).items.iter();
    let items: Vec<_> =
        items.map(|item| ListItem { name: item.name, end: item.visible().span.end }).collect();
    let names = sorted_names(model, decls);

    ImportEdits {
        edits: names.iter().map(|name| insert::into_list(model, import.piece, &items, name)).collect(),
        statement: format!(
            "{} FROM {} ({});",
            import.kind.keyword(),
            model.schema_name(from),
            names.join(", ")
        ),
    }
}

/// Returns an import whose list can take the declarations.
fn extendable_import(model: &Model, schema: SchemaId, from: SchemaId, decls: &[DeclId]) -> Option<ImportId> {
    let are_types = are_named_types(model, decls);
    model.schema(schema).imports().find(|&id| {
        let import = model.import(id);
        let is_right_kind = match import.kind {
            InterfaceKind::Use => are_types,
            // What a MIM has only by REFERENCE cannot be mapped to.
            InterfaceKind::Reference => !are_types || model.level(schema) != Some(Level::Mim),
        };
        import.target == Some(from) && !import.whole && is_right_kind
    })
}

fn are_named_types(model: &Model, decls: &[DeclId]) -> bool {
    decls.iter().all(|&decl| model.decl(decl).is_named_type())
}

fn sorted_names<'a>(model: &'a Model, decls: &[DeclId]) -> Vec<&'a str> {
    let mut names: Vec<&str> = decls.iter().map(|&decl| model.decl_name(decl)).collect();
    names.sort_by_key(|name| name.to_ascii_lowercase());
    names
}

/// Adds a statement that imports `decls`, or all of `from` if there are none.
fn new_import(model: &Model, schema: SchemaId, from: SchemaId, decls: &[DeclId]) -> ImportEdits {
    let is_module = |schema: SchemaId| model.level(schema).is_some();

    // Modules are imported in one way and resources in another, so the example is the last of the same sort.
    let is_same_sort =
        |id: &ImportId| model.import(*id).target.is_some_and(|it| is_module(it) == is_module(from));
    let same_sort = model.schema(schema).imports().rfind(is_same_sort);
    let example = same_sort.or(model.schema(schema).imports().next_back());

    let kind = match example {
        _ if !are_named_types(model, decls) => InterfaceKind::Reference,
        Some(example) if !is_module(schema) => model.import(example).kind,
        _ => InterfaceKind::Use,
    };
    let is_usually_whole = same_sort.map_or(is_module(from), |it| model.import(it).whole);
    let is_whole = decls.is_empty()
        || (kind == InterfaceKind::Use && is_usually_whole && !whole_import_clashes(model, schema, from));

    let anchor = anchor(model, schema);
    let mut keywords = format!("{} FROM", kind.keyword());
    if model.text(anchor).starts_with(char::is_lowercase) {
        keywords.make_ascii_lowercase();
    }
    let head = format!("{keywords} {}", model.schema_name(from));
    let names = sorted_names(model, decls);
    let statement = if is_whole { format!("{head};") } else { format!("{head} ({});", names.join(", ")) };

    let remark = part_remark(model, schema, from).unwrap_or_default();
    let lists_below = example.is_some_and(|it| has_list_on_next_line(model, it));
    let lines = if lists_below && !is_whole {
        format!("{head}{remark}\n  ({});", names.join(",\n   "))
    } else {
        format!("{statement}{remark}")
    };
    let blank_line = if example.is_none() || lists_below { "\n" } else { "" };

    ImportEdits {
        edits: vec![insert::after_piece(model, anchor, &format!("{blank_line}{lines}"))],
        statement,
    }
}

fn whole_import_clashes(model: &Model, schema: SchemaId, from: SchemaId) -> bool {
    model.all_visible(from).any(|(name, decl)| {
        model.visible(schema, name).is_some_and(|own| !model.is_same_declaration(own, decl))
    })
}

fn has_list_on_next_line(model: &Model, id: ImportId) -> bool {
    let import = model.import(id);
    if import.whole {
        return false;
    }

    let interface = model.interface(id);
    let gap = Span { start: interface.schema.span.end, end: interface.items[0].name.span.start };
    gap.of(model.text(import.piece)).contains(['\n', '\r'])
}

/// Returns the remark ` -- ISO 10303-41` for an import. A MIM gets one, and so does any schema that has some.
pub fn part_remark(model: &Model, schema: SchemaId, from: SchemaId) -> Option<String> {
    let is_wanted = model.level(schema) == Some(Level::Mim)
        || model.schema(schema).imports().any(|import| part_number_in_remark(model, import).is_some());
    if !is_wanted {
        return None;
    }

    let part = model.part(from).or_else(|| part_number_in_arm(model, schema, from))?;
    Some(format!(" -- {}", model.designation(from, part)))
}

/// Returns the part number that the ARM of `mim` gives for the module of `imported_mim`.
fn part_number_in_arm(model: &Model, mim: SchemaId, imported_mim: SchemaId) -> Option<u32> {
    let mut imports = model.schema(model.arm_of(mim)?).imports();
    let import = imports
        .find(|&it| model.import(it).target.and_then(|arm| model.mim_of(arm)) == Some(imported_mim))?;
    part_number_in_remark(model, import)
}

pub fn part_number_in_remark(model: &Model, import: ImportId) -> Option<u32> {
    let text = &model.file(model.file_of(model.import(import).piece)).text;
    let (_, part) = part_numbers(text, model.import_remark(import)?.content).next()?;
    Some(part)
}
