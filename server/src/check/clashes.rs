//! Two different items under one name in a schema (10.2, 11).

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::listed;
use super::{Code, Context};
use crate::model::{Clash, DeclId, ImportId, Model, SchemaId, Target};
use crate::syntax::{Span, Sym};

pub fn check(cx: &mut Context) {
    match cx.model.import_of(cx.id) {
        Some(import) => check_import(cx, import),
        None => check_declarations(cx),
    }
}

/// Returns the clashes of a schema, except those between two copies of the same item.
fn real_clashes(model: &Model, schema: SchemaId) -> impl Iterator<Item = &Clash> {
    model.clashes(schema).iter().filter(|clash| !is_same_item(model, clash))
}

/// Two editions of one schema hold the same items. So do an outline and the schema that an item has moved to.
fn is_same_item(model: &Model, clash: &Clash) -> bool {
    let a = model.home(clash.kept);
    let b = model.home(clash.other);
    let importer = model.import(clash.import).importer;

    let are_editions = a != b && model.schema(a).name == model.schema(b).name;
    let has_moved = model.schema(a).outline != model.schema(b).outline && a != importer && b != importer;
    are_editions || has_moved
}

/// Reports the declarations of this piece whose name is also imported.
fn check_declarations(cx: &mut Context) {
    let model = cx.model;
    let mut reported = FxHashSet::default();
    for clash in real_clashes(model, cx.schema) {
        if model.piece_of(clash.kept) != cx.id || !reported.insert(clash.kept) {
            continue;
        }

        let name = model.decl(clash.kept).name.span;
        let message = format!(
            "`{}` is declared here and also imported from `{}`; rename one, or import it with AS",
            cx.text(name),
            model.schema_name(model.home(clash.other)),
        );
        let imported_at = span_in_import(model, clash.import, clash.name);
        cx.report(Code::NameClash, name, message)
            .see_span(model.import(clash.import).piece, imported_at, "imported here")
            .see(Target::Decl(clash.other), "the imported declaration");
    }
}

/// Reports the names that this import brings and that another import has brought already.
fn check_import(cx: &mut Context, import: ImportId) {
    let model = cx.model;
    let mut clashes: Vec<Clash> = real_clashes(model, cx.schema)
        .filter(|it| it.import == import && model.home(it.kept) != cx.schema)
        .copied()
        .collect();
    clashes.sort_by_key(|clash| (clash.name.as_str(), clash.other));
    clashes.dedup_by_key(|clash| clash.name);

    let mut known = KnownClashes::default();
    clashes.retain(|clash| !is_inherited(model, cx.schema, clash, &mut known));
    if clashes.is_empty() {
        return;
    }

    // A whole schema may clash in hundreds of names, for one cause.
    if model.import(import).whole {
        report_imported_twice(cx, import, &clashes);
    } else {
        for clash in clashes {
            report_imported_twice(cx, import, &[clash]);
        }
    }
}

/// A clash, whichever of its two declarations was kept.
#[derive(PartialEq, Eq, Hash)]
struct ClashKey {
    name: Sym,
    declarations: [DeclId; 2],
}

impl ClashKey {
    fn of(clash: &Clash) -> ClashKey {
        ClashKey {
            name: clash.name,
            declarations: [clash.kept.min(clash.other), clash.kept.max(clash.other)],
        }
    }
}

/// The clashes of each imported schema that has been looked at.
type KnownClashes = FxHashMap<SchemaId, FxHashSet<ClashKey>>;

/// Whether the clash comes with a schema that is imported whole. The schema where it arose has the finding.
fn is_inherited(model: &Model, schema: SchemaId, clash: &Clash, known: &mut KnownClashes) -> bool {
    for import in model.schema(schema).imports() {
        let Some(target) = model.import(import).target else { continue };
        if !model.import(import).whole {
            continue;
        }
        let of_target =
            known.entry(target).or_insert_with(|| model.clashes(target).iter().map(ClashKey::of).collect());
        if !of_target.contains(&ClashKey::of(clash)) {
            continue;
        }

        // In a cycle every schema sees the clash, also those that it merely flows back to.
        let declares_one = model.home(clash.kept) == target || model.home(clash.other) == target;
        let brings =
            |decl: DeclId| model.brought_by_import(import, clash.name).iter().any(|(it, _)| *it == decl);
        if declares_one
            || !model.closure_contains(target, schema)
            || (brings(clash.kept) && brings(clash.other))
        {
            return true;
        }
    }
    false
}

/// Makes one finding of the clashes, of which there is at least one.
fn report_imported_twice(cx: &mut Context, import: ImportId, clashes: &[Clash]) {
    let model = cx.model;
    let first = clashes[0];
    let kept = model.schema_name(model.home(first.kept));
    let other = model.schema_name(model.home(first.other));
    let names = listed(clashes.iter().map(|clash| model.spelling(clash.name, clash.other)));
    let message = if clashes.len() == 1 {
        format!("{names} is imported from both `{kept}` and `{other}`; list the items and rename one with AS")
    } else {
        format!(
            "{names} are each imported twice, as from both `{kept}` and `{other}`; list the items that you need"
        )
    };

    let other_import = model.route(cx.schema, first.name, first.kept).first().map(|step| step.import);
    let finding = cx.report(Code::NameClash, span_in_import(model, import, first.name), message);
    if let Some(other_import) = other_import {
        let span = span_in_import(model, other_import, first.name);
        finding.see_span(model.import(other_import).piece, span, "the other import");
    }
    finding.see(Target::Decl(first.kept), "one declaration");
    finding.see(Target::Decl(first.other), "the other declaration");
}

/// Returns the span of the listed item that brings `name`, or else that of the schema's name.
fn span_in_import(model: &Model, import: ImportId, name: Sym) -> Span {
    let interface = model.interface(import);
    let item = interface.items.iter().map(|item| item.visible()).rfind(|it| it.sym == name);
    item.unwrap_or(interface.schema).span
}
