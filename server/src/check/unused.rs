//! Import items, locals and parameters that nothing mentions.
//!
//! An item of a USE is never unused: it becomes part of what the schema offers, and of its population.

use rustc_hash::FxHashSet;

use super::{Code, Context, Diagnostic, Fix};
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, ImportId, Model, SchemaId, Supply, Target};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Span, Sym};

pub fn variables(cx: &mut Context) {
    if cx.piece.variables.is_empty() || !cx.piece.errors.is_empty() {
        return;
    }
    let mut used = vec![false; cx.piece.variables.len()];
    for reference in cx.resolution.references.iter().filter(|it| !it.declares) {
        if let Target::Variable(_, id) = reference.target {
            used[id.0 as usize] = true;
        }
    }
    for (variable, _) in cx.piece.variables.iter().zip(used).filter(|(it, used)| !used && it.ty.is_some()) {
        let name = cx.text(variable.name.span);
        // Its one use may be misspelt, or hidden by a duplicate, and have a finding already.
        let is_duplicate = cx
            .piece
            .variables
            .iter()
            .filter(|it| it.name.sym == variable.name.sym && it.ty.is_some())
            .count()
            > 1;
        if !is_duplicate
            && !cx.resolution.problems.iter().any(|problem| problem.near.as_deref() == Some(name))
        {
            let hider =
                cx.piece.variables.iter().find(|it| it.name.sym == variable.name.sym && it.ty.is_none());
            let cause = hider.map_or(String::new(), |it| {
                format!("; the {} `{name}` is another, which needs no declaration", it.kind.noun())
            });
            let message = format!("the {} `{name}` is never used{cause}", variable.kind.noun());
            cx.report(Code::UnusedVariable, variable.name.span, message);
        }
    }
}

/// The names of a declaration's schema and of itself, which are the same in each edition and after an edit.
pub type FullName = (Option<Sym>, Sym);

fn full_name(model: &Model, decl: DeclId) -> FullName {
    (model.schema(model.home(decl)).name, model.decl(decl).name.sym)
}

/// The declarations of other schemas that a piece relies on.
pub fn needed(cx: &Context) -> Box<[FullName]> {
    let references = cx.resolution.references.iter().filter(|_| cx.piece.interface.is_none());
    let decls = references.filter_map(|reference| match reference.target {
        Target::Decl(decl) | Target::Item(decl, _) => Some(decl),
        Target::Attribute(attribute) => Some(attribute.entity),
        _ => None,
    });
    let mut decls: Vec<DeclId> = decls.filter(|&decl| cx.model.home(decl) != cx.schema).collect();
    decls.sort_unstable();
    decls.dedup();
    decls.into_iter().map(|it| full_name(cx.model, it)).collect()
}

/// An item in the list of an import.
#[derive(Clone, Copy)]
struct ListedItem {
    import: ImportId,
    position: usize,
    decl: DeclId,
}

/// Reports the referenced items that the schema never names, and that do not change what data it allows.
pub fn imports(model: &Model, schema: SchemaId, needed: impl Iterator<Item = FullName>) -> Vec<Diagnostic> {
    let mut items = referenced_items(model, schema);

    // A syntax error may hide a use, and an outline has left its uses out.
    let has_syntax_error = || model.schema(schema).pieces().any(|it| !model.piece(it).errors.is_empty());
    if items.is_empty() || model.schema(schema).outline || has_syntax_error() {
        return Vec::new();
    }

    // An extension works by being there, also for the schemas that import this one.
    let needed: FxHashSet<FullName> = needed.collect();
    items.retain(|item| !needed.contains(&full_name(model, item.decl)) && model.base(item.decl).is_none());
    if items.is_empty() {
        return Vec::new();
    }

    let effective = EffectiveSchema::new(model, schema);
    let allowing_data = effective.references_that_allow_data();
    items.retain(|item| !allowing_data.contains(&model.identity(item.decl)));

    // If a whole import goes, the extensions and rules of its schema go too.
    let mut whole_imports = Vec::new();
    for of_one_import in items.chunk_by(|a, b| a.import == b.import) {
        let import = of_one_import[0].import;
        if of_one_import.len() == model.listed(import).len() {
            whole_imports.push(import);
        }
    }
    let reaching = effective.imports_that_reach_constraints(&whole_imports);
    items.retain(|item| !reaching.contains(&item.import));

    items.iter().map(|item| unused_item(model, item.import, item.position)).collect()
}

fn referenced_items(model: &Model, schema: SchemaId) -> Vec<ListedItem> {
    let mut items = Vec::new();
    for import in
        model.schema(schema).imports().filter(|&it| model.import(it).kind == InterfaceKind::Reference)
    {
        for (position, supply) in model.listed(import).iter().enumerate() {
            if let Supply::Found(decl) = *supply {
                items.push(ListedItem { import, position, decl });
            }
        }
    }
    items
}

fn unused_item(model: &Model, import: ImportId, position: usize) -> Diagnostic {
    let (piece, interface) = (model.import(import).piece, model.interface(import));
    let (item, text) = (interface.items[position], &model.file(model.file_of(piece)).text);
    let name = item.visible().span.of(model.text(piece));
    let span = match interface.items.len() {
        1 => with_its_line(text, model.placed(piece).span),
        _ => model.locate(piece, interface.removal(position, model.text(piece))).span,
    };
    let fix = Fix::Replace { title: format!("Remove the import of `{name}`"), span, text: String::new() };
    let place = model.locate(piece, item.name.span.to(item.visible().span)).span;
    Diagnostic {
        fixes: vec![fix],
        ..Diagnostic::new(Code::UnusedImport, place, format!("`{name}` is referenced but never used"))
    }
}

/// Widens `span` to whole lines, with a tail remark, if nothing else stands on them.
fn with_its_line(text: &str, span: Span) -> Span {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = &text[span.end as usize..];
    let rest = after.split(['\n', '\r']).next().unwrap_or_default();
    if !before.ends_with(['\n', '\r']) || !(rest.trim().is_empty() || rest.trim_start().starts_with("--")) {
        return span;
    }
    let line_end =
        ["\r\n", "\n", "\r"].into_iter().find(|it| after[rest.len()..].starts_with(it)).map_or(0, str::len);
    Span::new(before.len(), span.end as usize + rest.len() + line_end)
}
