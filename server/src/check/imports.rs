//! USE and REFERENCE (clause 11): the schema, and each item of the list.

use super::context::{listed, with_article};
use super::finding::MAX_RELATED;
use super::{Code, Context, Fix, names};
use crate::model::{DeclId, ImportId, MAX_CHAIN, SchemaId, SilenceReason, Supply, Target};
use crate::syntax::ast::{InterfaceKind, Name};
use crate::syntax::{Span, Sym, spelling};
use crate::workspace::paths;

pub fn check(cx: &mut Context) {
    let model = cx.model;
    let Some(import) = model.import_of(cx.id) else { return };
    let interface = model.interface(import);
    if model.import(import).cut {
        let name = model.imported_name(import);
        let message = format!(
            "`{name}` starts a chain of more than {MAX_CHAIN} schemas that USE one another, and is not imported"
        );
        cx.report(Code::ChainTooLong, interface.schema.span, message);
        return;
    }
    let Some(target) = model.import(import).target else { return unknown_schema(cx, interface.schema) };
    if target == cx.schema {
        let message =
            format!("`{}` is this very schema, which needs no import", cx.text(interface.schema.span));
        cx.report(Code::InvalidImport, interface.schema.span, message);
        return;
    }
    tie(cx, import, target);
    for (item, supply) in interface.items.iter().zip(model.listed(import)) {
        match *supply {
            Supply::Found(decl) => importable(cx, import, item.name, decl),
            Supply::Absent(Some(SilenceReason::Reported)) => {}
            Supply::Absent(excuse) => unknown_item(cx, target, item.name, excuse),
        }
    }
}

fn unknown_schema(cx: &mut Context, name: Name) {
    let model = cx.model;
    // The ARM of a module is no spelling of its MIM.
    let stem = |name: &'static str| {
        name.rsplit_once('_').filter(|(_, end)| matches!(*end, "arm" | "mim")).map(|it| it.0)
    };
    let wanted = name.sym.as_str();
    let is_counterpart = |other: Sym| stem(wanted).is_some() && stem(wanted) == stem(other.as_str());
    let wants_long_form = wanted.ends_with("_lf");
    let others = model.schemas().filter(|&schema| {
        model.schema(schema).name.is_some_and(|it| !is_counterpart(it))
            && (wants_long_form || !model.is_named_as_long_form(schema))
    });
    let near = spelling::nearest(wanted, others.map(|schema| model.schema_name(schema)));
    let near = near.filter(|near| spelling::is_typo(wanted, near));
    let advice = if near.is_some() {
        ""
    } else {
        "; name its folder with `--library DIR` or `library` in express.toml"
    };
    cx.report(Code::UnknownSchema, name.span, format!("unknown schema `{}`{advice}", cx.text(name.span)))
        .suggest(near);
}

fn tie(cx: &mut Context, import: ImportId, chosen: SchemaId) {
    let model = cx.model;
    let (tied, name) = (&model.import(import).tied, model.interface(import).schema);
    if tied.is_empty() {
        return;
    }
    let here = model.path(model.schema(cx.schema).file);
    let path = |schema: SchemaId| {
        let path = model.path(model.schema(schema).file);
        paths::relative(here.parent().unwrap_or(here), path).display().to_string()
    };
    let message = match tied.iter().all(|&other| model.schema(other).file == model.schema(chosen).file) {
        true => {
            format!("`{}` is declared {} times in `{}`", cx.text(name.span), tied.len() + 1, path(chosen))
        }
        false => format!(
            "`{}` is declared in `{}`, which is used, and in {}; pin one under `[schemas]` in express.toml",
            cx.text(name.span),
            path(chosen),
            listed(tied.iter().map(|&other| path(other))),
        ),
    };
    let finding =
        cx.report(Code::AmbiguousSchema, name.span, message).see(Target::Schema(chosen), "this one is used");
    tied.iter()
        .take(MAX_RELATED)
        .for_each(|&other| _ = finding.see(Target::Schema(other), "this one is not"));
}

fn importable(cx: &mut Context, import: ImportId, name: Name, decl: DeclId) {
    let model = cx.model;
    let what = format!("`{}` is {}", cx.text(name.span), with_article(model.decl(decl).noun()));
    if !model.can_be_imported(decl) {
        let message = format!("{what}, which no import can name; it comes along with its entities");
        cx.report(Code::InvalidImport, name.span, message);
    } else if model.import(import).kind == InterfaceKind::Use && !model.decl(decl).is_named_type() {
        let message = format!("{what}, and USE brings only entities and types; import it with REFERENCE");
        let fix = to_reference(cx, import, name);
        cx.report(Code::InvalidImport, name.span, message).fix(fix);
    }
}

/// Changes the keyword, or moves the item to a REFERENCE of its own where the others should go on chaining.
fn to_reference(cx: &Context, import: ImportId, name: Name) -> Fix {
    let (model, interface) = (cx.model, cx.model.interface(import));
    let lower = cx.text(Span::new(0, 1)) == "u";
    let cased = |keywords: &str| if lower { keywords.to_ascii_lowercase() } else { keywords.to_owned() };
    let is_type =
        |supply: &Supply| matches!(*supply, Supply::Found(decl) if model.decl(decl).is_named_type());
    let position = interface.items.iter().position(|item| item.name == name);
    let (Some(position), true) = (position, model.listed(import).iter().any(is_type)) else {
        let keyword = cx.text(Span::new(0, interface.schema.span.start as usize)).split_whitespace().next();
        let span = Span::new(0, keyword.map_or(0, str::len));
        return Fix::Replace { title: "Change USE to REFERENCE".to_owned(), span, text: cased("REFERENCE") };
    };
    let (item, cut, end) = (
        interface.items[position],
        interface.removal(position, model.text(cx.id)),
        model.text(cx.id).len() as u32,
    );
    let text = format!(
        "{}{}{} {} ({});",
        cx.text(Span { start: cut.end, end }),
        model.file(model.file_of(cx.id)).line_end(),
        cased("REFERENCE FROM"),
        cx.text(interface.schema.span),
        cx.text(item.name.span.to(item.visible().span)),
    );
    Fix::Replace {
        title: format!("Move `{}` to a REFERENCE", cx.text(name.span)),
        span: Span { start: cut.start, end },
        text,
    }
}

fn unknown_item(cx: &mut Context, target: SchemaId, name: Name, excuse: Option<SilenceReason>) {
    let model = cx.model;
    let (schema, item) = (model.schema_name(target), cx.text(name.span));
    if let Some(decl) = model.visible(target, name.sym).filter(|_| excuse.is_none()) {
        let home = model.schema_name(model.home(decl));
        let message = format!(
            "`{schema}` only references `{item}`, and REFERENCE does not chain; import it from `{home}`"
        );
        cx.report(Code::UnknownItem, name.span, message).see(Target::Decl(decl), "declared here");
        return;
    }
    let offered = model.all_visible(target).filter(|&(_, decl)| model.can_be_imported(decl));
    let near = spelling::nearest(item, offered.map(|(name, decl)| model.spelling(name, decl)));
    let excuse = excuse.filter(|excuse| excuse.covers(item, near));
    let mut message = format!("`{schema}` has no item `{item}`");
    match likeliest_namesake(cx, target, name.sym) {
        Some(decl) if excuse.is_none() => {
            let home = model.schema_name(model.home(decl));
            let edition = if home.eq_ignore_ascii_case(schema) { "another edition of " } else { "" };
            message.push_str(&format!("; {edition}`{home}` declares one"));
            cx.report(Code::UnknownItem, name.span, message).see(Target::Decl(decl), "declared here");
        }
        _ => {
            _ = cx
                .report_missing(Code::UnknownItem, name.span, message, excuse)
                .suggest(near.filter(|_| excuse.is_none()))
        }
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
        (has_other_name, names::rank(cx, decl))
    })
}
