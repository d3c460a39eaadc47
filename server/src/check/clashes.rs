//! Two different items under one name in a schema (10.2, 11).

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::listed;
use super::{Code, Context};
use crate::model::{Clash, DeclId, ImportId, Model, SchemaId, Target};
use crate::syntax::{Span, Sym};

pub fn check(cx: &mut Context) {
    let model = cx.model;
    let real = model.clashes(cx.schema).iter().filter(|clash| is_real(model, clash));
    if let Some(import) = model.import_of(cx.id) {
        let clashes = real.filter(|it| it.import == import && model.home(it.kept) != cx.schema);
        return between_imports(cx, import, arising_here(model, cx.schema, clashes.copied().collect()));
    }
    let (piece, mut reported) = (cx.id, FxHashSet::default());
    for clash in real.filter(|clash| model.piece_of(clash.kept) == piece && reported.insert(clash.kept)) {
        let name = model.decl(clash.kept).name.span;
        let message = format!(
            "`{}` is declared here and also imported from `{}`; rename one, or import it with AS",
            cx.text(name),
            model.schema_name(model.home(clash.other)),
        );
        cx.report(Code::NameClash, name, message)
            .see_span(
                model.import(clash.import).piece,
                mention(model, clash.import, clash.name),
                "imported here",
            )
            .see(Target::Decl(clash.other), "the imported declaration");
    }
}

/// Two editions of one schema, or an outline and the schema that an item has moved to, hold the same items.
fn is_real(model: &Model, clash: &Clash) -> bool {
    let (a, b) = (model.home(clash.kept), model.home(clash.other));
    let editions = a != b && model.schema(a).name == model.schema(b).name;
    let moved = model.schema(a).outline != model.schema(b).outline
        && [a, b].iter().all(|&it| it != model.import(clash.import).importer);
    !editions && !moved
}

/// Leaves out each clash that one import brings ready-made: the schema where it arose has the finding.
fn arising_here(model: &Model, schema: SchemaId, mut clashes: Vec<Clash>) -> Vec<Clash> {
    let key = |clash: &Clash| (clash.name, clash.kept.min(clash.other), clash.kept.max(clash.other));
    clashes.sort_by_key(|clash| (clash.name.as_str(), clash.other));
    clashes.dedup_by_key(|clash| clash.name);
    let mut upstream: FxHashMap<SchemaId, FxHashSet<(Sym, DeclId, DeclId)>> = FxHashMap::default();
    clashes.retain(|clash| {
        !model.schema(schema).imports().any(|import| {
            let Some(target) = model.import(import).target.filter(|_| model.import(import).whole) else {
                return false;
            };
            let known =
                upstream.entry(target).or_insert_with(|| model.clashes(target).iter().map(key).collect());
            let brings = |decl: DeclId| model.brought(import, clash.name).iter().any(|(it, _)| *it == decl);
            // In a cycle every schema sees the clash, also those that it merely flows back to.
            let declares = [clash.kept, clash.other].iter().any(|&decl| model.home(decl) == target);
            known.contains(&key(clash))
                && (declares
                    || !model.imports_at_all(target, schema)
                    || (brings(clash.kept) && brings(clash.other)))
        })
    });
    clashes
}

fn between_imports(cx: &mut Context, import: ImportId, clashes: Vec<Clash>) {
    let model = cx.model;
    // A whole schema may clash in hundreds of names, for one cause.
    for group in clashes.chunks(if model.import(import).whole { usize::MAX } else { 1 }) {
        let first = group[0];
        let [kept, other] = [first.kept, first.other].map(|decl| model.schema_name(model.home(decl)));
        let names = listed(group.iter().map(|clash| model.spelling(clash.name, clash.other)));
        let message = match group.len() {
            1 => format!(
                "{names} is imported from both `{kept}` and `{other}`; list the items and rename one with AS"
            ),
            _ => format!(
                "{names} are each imported twice, as from both `{kept}` and `{other}`; list the items that you need"
            ),
        };
        let earlier = model.route(cx.schema, first.name, first.kept).first().map(|hop| hop.import);
        let finding = cx.report(Code::NameClash, mention(model, import, first.name), message);
        if let Some(earlier) = earlier {
            finding.see_span(
                model.import(earlier).piece,
                mention(model, earlier, first.name),
                "the other import",
            );
        }
        finding
            .see(Target::Decl(first.kept), "one declaration")
            .see(Target::Decl(first.other), "the other declaration");
    }
}

/// The item of an import that brings `name`, or else the schema's name.
fn mention(model: &Model, import: ImportId, name: Sym) -> Span {
    let interface = model.interface(import);
    interface
        .items
        .iter()
        .map(|item| item.visible())
        .rfind(|it| it.sym == name)
        .unwrap_or(interface.schema)
        .span
}
