//! Import items, locals and parameters that nothing mentions.
//!
//! An item of a USE is never unused: it becomes part of what the schema offers, and of its population.

use rustc_hash::FxHashSet;

use super::{Code, Context, Diagnostic, Fix};
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, ImportId, ImportedItem, Model, SchemaId, Target};
use crate::syntax::ast::{InterfaceKind, Variable};
use crate::syntax::{Span, Sym};

pub fn check_variables(cx: &mut Context) {
    let variables = &cx.piece.variables;
    if variables.is_empty() || !cx.piece.errors.is_empty() {
        return;
    }

    let mut is_used = vec![false; variables.len()];
    for reference in cx.resolution.references.iter().filter(|it| !it.declares) {
        if let Target::Variable(_, id) = reference.target {
            is_used[id.0 as usize] = true;
        }
    }

    // Only parameters and locals have a written type. The variable of a QUERY, a REPEAT or an ALIAS has none.
    for (variable, is_used) in variables.iter().zip(is_used) {
        if !is_used && variable.ty.is_some() {
            report_unused_variable(cx, variable);
        }
    }
}

fn report_unused_variable(cx: &mut Context, variable: &Variable) {
    let name = cx.text(variable.name.span);
    let mut namesakes = cx.piece.variables.iter().filter(|it| it.name.sym == variable.name.sym);

    // Its one use may be hidden by a duplicate, or be misspelt, and have a finding already.
    let has_duplicate = namesakes.clone().filter(|it| it.ty.is_some()).count() > 1;
    if has_duplicate || cx.resolution.problems.iter().any(|it| it.near.as_deref() == Some(name)) {
        return;
    }

    let mut message = format!("the {} `{name}` is never used", variable.kind.noun());
    if let Some(implicit) = namesakes.find(|it| it.ty.is_none()) {
        let noun = implicit.kind.noun();
        message.push_str(&format!("; the {noun} `{name}` is another, which needs no declaration"));
    }
    cx.report(Code::UnusedVariable, variable.name.span, message);
}

/// Identifies a declaration by names, which stay the same in each edition and after an edit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FullName {
    schema: Option<Sym>,
    name: Sym,
}

fn full_name(model: &Model, decl: DeclId) -> FullName {
    FullName { schema: model.schema(model.home(decl)).name, name: model.decl(decl).name.sym }
}

/// Returns the declarations of other schemas that a piece uses. To be listed in an import is no use.
pub fn used_names(cx: &Context) -> Box<[FullName]> {
    if cx.piece.interface.is_some() {
        return Box::default();
    }

    let mut decls = Vec::new();
    for reference in &cx.resolution.references {
        let decl = match reference.target {
            Target::Decl(decl) | Target::Item(decl, _) => decl,
            Target::Attribute(attribute) => attribute.entity,
            _ => continue,
        };
        if cx.model.home(decl) != cx.schema {
            decls.push(decl);
        }
    }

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
pub fn check_imports(model: &Model, schema: SchemaId, used_names: &[FullName]) -> Vec<Diagnostic> {
    let mut items = referenced_items(model, schema);

    // A syntax error may hide a use, and an outline has left its uses out.
    let has_syntax_error = || model.schema(schema).pieces().any(|it| !model.piece(it).errors.is_empty());
    if items.is_empty() || model.schema(schema).outline || has_syntax_error() {
        return Vec::new();
    }

    // An extension works by being there, also for the schemas that import this one.
    let used_names: FxHashSet<&FullName> = used_names.iter().collect();
    items
        .retain(|item| !used_names.contains(&full_name(model, item.decl)) && model.base(item.decl).is_none());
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
        if of_one_import.len() == model.listed_items(import).len() {
            whole_imports.push(import);
        }
    }
    let reaching = effective.imports_that_reach_constraints(&whole_imports);
    items.retain(|item| !reaching.contains(&item.import));

    items.iter().map(|item| unused_item(model, item.import, item.position)).collect()
}

fn referenced_items(model: &Model, schema: SchemaId) -> Vec<ListedItem> {
    let mut items = Vec::new();
    for import in model.schema(schema).imports() {
        if model.import(import).kind != InterfaceKind::Reference {
            continue;
        }
        for (position, supply) in model.listed_items(import).iter().enumerate() {
            if let ImportedItem::Found(decl) = *supply {
                items.push(ListedItem { import, position, decl });
            }
        }
    }
    items
}

fn unused_item(model: &Model, import: ImportId, position: usize) -> Diagnostic {
    let piece = model.import(import).piece;
    let interface = model.interface(import);
    let item = interface.items[position];
    let name = item.visible().span.of(model.text(piece));

    // An import without a list would bring everything, so it goes with its last item.
    let removed = if interface.items.len() == 1 {
        widen_to_lines(&model.file(model.file_of(piece)).text, model.placed(piece).span)
    } else {
        model.locate(piece, interface.span_to_remove(position, model.text(piece))).span
    };
    let fix = Fix::replace(format!("Remove the import of `{name}`"), removed, "");

    let span = model.locate(piece, item.name.span.to(item.visible().span)).span;
    Diagnostic::new(Code::UnusedImport, span, format!("`{name}` is referenced but never used"))
        .with_fixes([fix])
}

/// Widens `span` to whole lines, with a tail remark, if nothing else stands on them.
fn widen_to_lines(text: &str, span: Span) -> Span {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = &text[span.end as usize..];
    let rest = after.split(['\n', '\r']).next().unwrap_or_default();

    let starts_line = before.ends_with(['\n', '\r']);
    let ends_line = rest.trim().is_empty() || rest.trim_start().starts_with("--");
    if !starts_line || !ends_line {
        return span;
    }

    let line_break = ["\r\n", "\n", "\r"].into_iter().find(|it| after[rest.len()..].starts_with(it));
    Span::new(before.len(), span.end as usize + rest.len() + line_break.map_or(0, str::len))
}
