//! Tagged remarks, which go with the declarations that they describe (annex G).
//!
//! Wherever a remark stood in the short form, it is printed after its declaration, with a tag that starts at the long
//! form's name. So `--"size" In millimetres.` in the entity `bolt` becomes `--"pack_LF.bolt.size" In millimetres.`

use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::{edits, head, rules};
use crate::model::{DeclId, Location, Model, SchemaId, Tag, Target};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Remark, Span, Sym};

/// The lines to print after each declaration, by its name in the long form.
pub struct TaggedRemarks(FxHashMap<Sym, String>);

impl TaggedRemarks {
    pub fn new(plan: &Plan) -> TaggedRemarks {
        let mut by_declaration: FxHashMap<Sym, String> = FxHashMap::default();

        for schema in head::inputs(plan.model, plan.schema.root) {
            let file = plan.model.schema(schema).file;
            let text = &plan.model.file(file).text;

            for remark in remarks_of(plan.model, schema) {
                let Some(tag) = remark.tag else { continue };
                let Some(path) = new_path(plan, Location { file, span: tag }) else { continue };

                let new_tag = format!("{}.{}", plan.names.schemas.long_form, path.join("."));
                let printed = edits::apply(text, remark.span, &[edits::Edit::new(tag, new_tag)]);
                let lines = by_declaration.entry(Sym::new(&path[0])).or_default();
                lines.push_str(printed.trim_end());
                lines.push('\n');
            }
        }
        TaggedRemarks(by_declaration)
    }

    pub fn of(&self, name: &str) -> &str {
        self.0.get(&Sym::new(name)).map_or("", String::as_str)
    }
}

/// Returns the remarks from the start of a schema to the start of the next one in its file.
fn remarks_of(model: &Model, schema: SchemaId) -> &[Remark] {
    let file = model.schema(schema).file;
    let start_of = |schema: SchemaId| model.placed(model.schema(schema).head()).span.start;

    let is_first = model.schemas_in(file).next() == Some(schema);
    let start = if is_first { 0 } else { start_of(schema) };
    let end = model.schemas_in(file).find(|&other| other > schema).map_or(u32::MAX, start_of);

    let remarks = &model.file(file).parsed.remarks;
    let first = remarks.partition_point(|remark| remark.span.start < start);
    let last = remarks.partition_point(|remark| remark.span.start < end);
    &remarks[first..last]
}

/// Returns the parts of a tag after the long form's name. It is `None` if the tag is about a whole schema, or about
/// something that the long form does not print.
fn new_path(plan: &Plan, place: Location) -> Option<Vec<String>> {
    let model = plan.model;
    let text = &model.file(place.file).text;
    let tag: Tag = model.resolve_tag(place);

    // An item now belongs to the base of its enumeration, whatever the tag says. Else the first name decides.
    let named_item = tag.parts.iter().find(|(_, target)| matches!(target, Target::Item(..)));
    let first_name = tag.parts.iter().find(|(_, target)| !matches!(target, Target::Schema(_)));
    let &(span, target) = named_item.or(first_name)?;

    let mut path = path_to(plan, target, span, place, text)?;
    let rest = Span { start: span.end, end: place.span.end };
    if let Some(rest) = rest.of(text).strip_prefix('.') {
        path.push(rest.to_owned());
    }
    Some(path)
}

/// Returns the names that lead from the long form's own scope to `target`, which is written at `span`.
fn path_to(plan: &Plan, target: Target, span: Span, tag: Location, text: &str) -> Option<Vec<String>> {
    let model = plan.model;
    let owner = match target {
        Target::Decl(decl) => return declaration_path(plan, decl),
        Target::Item(enumeration, _) => model.root_base(enumeration),
        Target::Attribute(attribute) => enclosing_entity(model, tag).unwrap_or(attribute.entity),
        _ => model.owner(target)?,
    };

    // This keeps a prefix such as the `wr:` of `wr:WR1`.
    let before = Span { start: tag.span.start, end: span.start }.of(text);
    let prefix = before.rsplit('.').next().unwrap_or_default();

    let mut path = declaration_path(plan, owner)?;
    path.push(format!("{prefix}{}", span.of(text)));
    Some(path)
}

/// A remark inside an entity may describe an attribute that the entity inherits.
fn enclosing_entity(model: &Model, tag: Location) -> Option<DeclId> {
    let piece = model.piece_at(tag.file, tag.span.start)?;
    let is_around = |&decl: &DeclId| model.locate(piece, model.decl(decl).span).span.overlaps(tag.span);
    model.decls_in(piece).filter(is_around).filter(|&decl| model.is_entity(decl)).last()
}

fn declaration_path(plan: &Plan, decl: DeclId) -> Option<Vec<String>> {
    let model = plan.model;
    if let Some(parent) = model.parent(decl) {
        let mut path = declaration_path(plan, parent)?;
        path.push(model.decl_name(decl).to_owned());
        return Some(path);
    }

    // A subtype constraint lives on as the rule for its TOTAL_OVER, if it has one, or else in its entity.
    if let DeclKind::SubtypeConstraint(constraint) = &model.decl(decl).kind {
        let entity = plan.schema.among(decl, &[constraint.entity]).pop()?;
        let has_rule = !constraint.total_over.is_empty();
        return Some(vec![if has_rule { rules::total_over_name(plan, decl) } else { plan.name(entity) }]);
    }

    let is_printed = plan.has(decl) && !plan.names.is_merged(decl);
    is_printed.then(|| vec![plan.name(decl)])
}
