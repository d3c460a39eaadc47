//! USE and REFERENCE (clause 11): the schema, and each item of the list.

use super::context::{listed, with_article};
use super::finding::MAX_RELATED;
use super::{Code, Context, Fix, import_advice};
use crate::model::{DeclId, ImportId, ImportedItem, MAX_CHAIN, Model, SchemaId, SilenceReason, Target};
use crate::syntax::ast::{InterfaceKind, Name};
use crate::syntax::{Span, Sym, spelling};
use crate::workspace::paths;

pub fn check(cx: &mut Context) {
    let model = cx.model;
    let Some(import) = model.import_of(cx.id) else { return };
    let interface = model.interface(import);
    if model.import(import).is_chain_too_long {
        let name = model.imported_name(import);
        let message = format!(
            "`{name}` starts a chain of more than {MAX_CHAIN} schemas that USE one another, and is not imported"
        );
        cx.report(Code::ChainTooLong, interface.schema.span, message);
        return;
    }

    let Some(target) = model.import(import).target else {
        report_unknown_schema(cx, interface.schema);
        return;
    };
    if target == cx.schema {
        let message =
            format!("`{}` is this very schema, which needs no import", cx.text(interface.schema.span));
        cx.report(Code::InvalidImport, interface.schema.span, message);
        return;
    }
    check_ambiguous_schema(cx, import, target);

    for (item, supply) in interface.items.iter().zip(model.listed_items(import)) {
        match *supply {
            ImportedItem::Found(decl) => check_item_kind(cx, import, item.name, decl),
            ImportedItem::Absent(Some(SilenceReason::Reported)) => {}
            ImportedItem::Absent(silence_reason) => {
                report_unknown_item(cx, target, item.name, silence_reason)
            }
        }
    }
}

fn report_unknown_schema(cx: &mut Context, name: Name) {
    let near = schema_for_typo(cx.model, name.sym.as_str());
    let mut message = format!("unknown schema `{}`", cx.text(name.span));
    if near.is_none() {
        message.push_str("; name its folder with `--library DIR` or `library` in express.toml");
    }
    cx.report(Code::UnknownSchema, name.span, message).suggest(near);
}

/// Returns the name of the schema of which `wanted` is a typo.
fn schema_for_typo<'a>(model: &'a Model, wanted: &str) -> Option<&'a str> {
    let wanted_module = module_name(wanted);
    let wants_long_form = wanted.ends_with("_lf");

    let mut names = Vec::new();
    for schema in model.schemas() {
        let Some(name) = model.schema(schema).name else { continue };

        // The ARM of a module is no typo of its MIM.
        let is_same_module = wanted_module.is_some() && wanted_module == module_name(name.as_str());
        if !is_same_module && (wants_long_form || !model.is_named_as_long_form(schema)) {
            names.push(model.schema_name(schema));
        }
    }
    spelling::nearest(wanted, names).filter(|near| spelling::is_typo(wanted, near))
}

/// Returns the name of a schema without its `_arm` or `_mim`, if it has one.
fn module_name(schema: &str) -> Option<&str> {
    schema.strip_suffix("_arm").or_else(|| schema.strip_suffix("_mim"))
}

/// Reports an import that could as well have meant another schema of the same name.
fn check_ambiguous_schema(cx: &mut Context, import: ImportId, chosen: SchemaId) {
    let model = cx.model;
    let others = &model.import(import).tied;
    if others.is_empty() {
        return;
    }

    let span = model.interface(import).schema.span;
    let name = cx.text(span);
    let path = relative_path(cx, chosen);
    let message = if others.iter().all(|&other| model.schema(other).file == model.schema(chosen).file) {
        format!("`{name}` is declared {} times in `{path}`", others.len() + 1)
    } else {
        let other_paths = listed(others.iter().map(|&other| relative_path(cx, other)));
        format!(
            "`{name}` is declared in `{path}`, which is used, and in {other_paths}; pin one under `[schemas]` in express.toml"
        )
    };

    let finding = cx.report(Code::AmbiguousSchema, span, message);
    finding.see(Target::Schema(chosen), "this one is used");
    for &other in others.iter().take(MAX_RELATED) {
        finding.see(Target::Schema(other), "this one is not");
    }
}

/// Returns the path of a schema's file from the folder of the file that is checked.
fn relative_path(cx: &Context, schema: SchemaId) -> String {
    let here = cx.model.path(cx.model.schema(cx.schema).file);
    let there = cx.model.path(cx.model.schema(schema).file);
    paths::relative(here.parent().unwrap_or(here), there).display().to_string()
}

/// Reports an item that this kind of import cannot bring.
fn check_item_kind(cx: &mut Context, import: ImportId, name: Name, decl: DeclId) {
    let model = cx.model;
    let what = format!("`{}` is {}", cx.text(name.span), with_article(model.decl(decl).noun()));
    if !model.can_be_imported(decl) {
        let message = format!("{what}, which no import can name; it comes along with its entities");
        cx.report(Code::InvalidImport, name.span, message);
    } else if model.import(import).kind == InterfaceKind::Use && !model.decl(decl).is_named_type() {
        let message = format!("{what}, and USE brings only entities and types; import it with REFERENCE");
        let fix = move_to_reference(cx, import, name).unwrap_or_else(|| change_to_reference(cx, import));
        cx.report(Code::InvalidImport, name.span, message).fix(fix);
    }
}

/// Returns the fix that moves one item to a REFERENCE of its own, if the USE must stay for an entity or a type.
fn move_to_reference(cx: &Context, import: ImportId, name: Name) -> Option<Fix> {
    let model = cx.model;
    let interface = model.interface(import);
    let is_type =
        |it: &ImportedItem| matches!(*it, ImportedItem::Found(decl) if model.decl(decl).is_named_type());
    if !model.listed_items(import).iter().any(is_type) {
        return None;
    }

    let position = interface.items.iter().position(|item| item.name == name)?;
    let item = interface.items[position];
    let removed = interface.span_to_remove(position, model.text(cx.id));
    let end = model.text(cx.id).len() as u32;

    // One edit replaces all from the item to the end of the USE.
    let rest_of_use = cx.text(Span { start: removed.end, end });
    let line_end = model.file(model.file_of(cx.id)).line_end();
    let keywords = in_case_of_use(cx, "REFERENCE FROM");
    let schema = cx.text(interface.schema.span);
    let item_text = cx.text(item.name.span.to(item.visible().span));
    let text = format!("{rest_of_use}{line_end}{keywords} {schema} ({item_text});");

    let title = format!("Move `{}` to a REFERENCE", cx.text(name.span));
    Some(Fix::replace(title, Span { start: removed.start, end }, text))
}

fn change_to_reference(cx: &Context, import: ImportId) -> Fix {
    let keywords = cx.text_before(cx.model.interface(import).schema.span);
    let length = keywords.split_whitespace().next().map_or(0, str::len);
    Fix::replace("Change USE to REFERENCE", Span::new(0, length), in_case_of_use(cx, "REFERENCE"))
}

/// Returns the keywords in lower case if the USE that begins this piece is so.
fn in_case_of_use(cx: &Context, keywords: &str) -> String {
    if cx.text(Span::new(0, 1)) == "u" { keywords.to_ascii_lowercase() } else { keywords.to_owned() }
}

fn report_unknown_item(
    cx: &mut Context,
    target: SchemaId,
    name: Name,
    silence_reason: Option<SilenceReason>,
) {
    let model = cx.model;
    let schema = model.schema_name(target);
    let item = cx.text(name.span);
    if let Some(decl) = model.visible(target, name.sym)
        && silence_reason.is_none()
    {
        let home = model.schema_name(model.home(decl));
        let message = format!(
            "`{schema}` only references `{item}`, and REFERENCE does not chain; import it from `{home}`"
        );
        cx.report(Code::UnknownItem, name.span, message).see(Target::Decl(decl), "declared here");
        return;
    }

    let offered = model.all_visible(target).filter(|&(_, decl)| model.can_be_imported(decl));
    let near = spelling::nearest(item, offered.map(|(name, decl)| model.spelling(name, decl)));
    let mut message = format!("`{schema}` has no item `{item}`");

    if silence_reason.is_some_and(|reason| reason.covers(item, near)) {
        cx.report_missing(Code::UnknownItem, name.span, message, silence_reason);
    } else if let Some(decl) = likeliest_namesake(cx, target, name.sym) {
        let home = model.schema_name(model.home(decl));
        let edition = if home.eq_ignore_ascii_case(schema) { "another edition of " } else { "" };
        message.push_str(&format!("; {edition}`{home}` declares one"));
        cx.report(Code::UnknownItem, name.span, message).see(Target::Decl(decl), "declared here");
    } else {
        cx.report(Code::UnknownItem, name.span, message).suggest(near);
    }
}

/// Finds the declaration that an import of `name` from `target` most likely meant.
fn likeliest_namesake(cx: &Context, target: SchemaId, name: Sym) -> Option<DeclId> {
    let model = cx.model;
    let mut namesakes = model.declared_anywhere(name).to_vec();
    namesakes.retain(|&it| model.home(it) != cx.schema && model.may_advise_import(cx.schema, model.home(it)));

    // Another edition of the target comes first.
    namesakes.into_iter().min_by_key(|&decl| {
        let has_other_name = model.schema(model.home(decl)).name != model.schema(target).name;
        (has_other_name, import_advice::rank(cx, decl))
    })
}
