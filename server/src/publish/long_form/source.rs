//! A declaration's own text, with each name as the long form has it.

use super::names::Names;
use super::selection::Resolved;
use super::{Plan, Written};
use crate::model::{AttrId, DeclId, Model, Target};
use crate::publish::Entry;
use crate::syntax::ast::{AttributeKind, BuiltIn, DeclKind, ExprId, ExprKind, TypeKind};
use crate::syntax::{Span, Sym, normalized};

type Edit = (Span, String);

pub struct Source<'a> {
    text: &'a str,
    /// In the order of the text.
    edits: Vec<Edit>,
}

impl<'a> Source<'a> {
    pub fn new(plan: &Plan<'a>, id: DeclId, written: &mut Written) -> Source<'a> {
        let (model, resolved) = (plan.model, plan.selection.resolved(id));
        let (piece, text) = (model.piece(model.piece_of(id)), model.text(model.piece_of(id)));
        let mut edits: Vec<Edit> = (0..piece.exprs.len() as u32)
            .filter_map(|it| qualifier(plan, id, resolved, ExprId(it)))
            .collect();
        edits.extend(
            (0..piece.exprs.len() as u32)
                .filter_map(|it| renamed_role(plan, id, resolved, ExprId(it)))
                .flatten(),
        );
        edits.extend(names(plan, id, resolved, written));
        edits.extend(resolved.strings.iter().filter_map(|&it| prefix(&plan.names, text, it)));
        let generic =
            piece.types.iter().filter(|it| matches!(it.kind, TypeKind::Generic { entity: true, .. }));
        edits.extend(
            generic.map(|it| {
                (Span::new(0, "GENERIC_ENTITY".len()).shifted(it.span.start), "GENERIC".to_owned())
            }),
        );
        edits.extend(tagged_remarks(model, id).map(|it| (it, " ".to_owned())));
        // Of two for one place, the first counts.
        edits.sort_by_key(|it| it.0);
        edits.dedup_by(|next, kept| next.0.start < kept.0.end);
        written.obstacles.extend(nested_obstacles(plan, id));
        Source { text, edits }
    }

    pub fn of(&self, span: Span) -> String {
        edited(self.text, span, &self.edits)
    }

    /// With other texts for some parts, which are in order.
    pub fn with(&self, span: Span, parts: &[Edit]) -> String {
        let mut edits: Vec<Edit> = self
            .edits
            .iter()
            .filter(|it| !parts.iter().any(|part| part.0.overlaps(it.0)))
            .chain(parts)
            .cloned()
            .collect();
        edits.sort_by_key(|it| it.0);
        edited(self.text, span, &edits)
    }
}

/// Line ends become LF, so that a checkout on any system gives the same bytes.
pub fn edited(text: &str, span: Span, edits: &[Edit]) -> String {
    let (mut result, mut at) = (String::new(), span.start);
    let first = edits.partition_point(|it| it.0.start < span.start);
    for (place, new) in edits[first..].iter().take_while(|it| it.0.start < span.end && it.0.end <= span.end) {
        result.extend([Span { start: at, end: place.start }.of(text), new]);
        at = place.end;
    }
    result.push_str(Span { start: at, end: span.end }.of(text));
    if result.contains('\r') { result.replace("\r\n", "\n").replace('\r', "\n") } else { result }
}

/// The name of an input schema at the start of a string, before a dot; or as all of it, as TYPEOF would write it.
pub fn prefix(names: &Names, text: &str, literal: Span) -> Option<Edit> {
    let content = literal.of(text).strip_prefix('\'')?.strip_suffix('\'')?;
    let name = content
        .split('.')
        .next()
        .filter(|it| it.len() < content.len() || !it.contains(char::is_lowercase))?;
    let span = Span::new(1, 1 + name.len()).shifted(literal.start);
    names.inputs.contains(&Sym::new(name)).then(|| (span, names.schema.to_ascii_uppercase()))
}

fn names(plan: &Plan, id: DeclId, resolved: &Resolved, written: &mut Written) -> Vec<Edit> {
    let (model, mut edits) = (plan.model, Vec::new());
    let piece = model.piece_of(id);
    for reference in resolved.references(model.decl(id).span) {
        let (span, is_in_string) = (reference.span, resolved.is_in_string(reference.span));
        let entry = |text: String| Entry { place: model.locate(piece, span), text };
        match reference.target {
            Target::Decl(decl) => {
                let (name, spelt) = (plan.name(decl), span.of(model.text(piece)));
                // In a string, a name may go on after a `+`.
                let letters = spelt.chars().filter(|it| it.is_ascii_alphanumeric() || *it == '_');
                if !letters
                    .map(|it| it.to_ascii_lowercase())
                    .eq(name.chars().map(|it| it.to_ascii_lowercase()))
                {
                    edits.push((span, if is_in_string { name.to_ascii_uppercase() } else { name }));
                }
                if is_in_string && !plan.has(decl) {
                    written.pruned.push((
                        decl,
                        entry(format!(
                            "a string names `{}`, which is not in the long form",
                            model.decl_name(decl)
                        )),
                    ));
                }
            }
            // The prefix may go on after a `+`, too.
            Target::Schema(schema)
                if is_in_string
                    && model.schema(schema).name.is_some_and(|it| plan.names.inputs.contains(&it)) =>
            {
                edits.push((span, plan.names.schema.to_ascii_uppercase()));
            }
            _ => {}
        }
    }
    edits
}

pub fn is_renamed(model: &Model, id: AttrId) -> bool {
    model.attribute(id).name.sym != model.attribute(model.origin(id)).name.sym
}

/// Whether an entity has two attributes of this name once RENAMED is undone.
pub fn is_doubled(model: &Model, entity: DeclId, name: Sym) -> bool {
    let all = model.ancestors(entity).iter().flat_map(|&it| model.own_attributes(it));
    all.map(|it| model.attribute(it))
        .filter(|it| it.redeclares.is_none() && it.name.sym == name)
        .nth(1)
        .is_some()
}

/// What an item or an attribute needs before it, to mean what it did.
fn qualifier(plan: &Plan, id: DeclId, resolved: &Resolved, expr: ExprId) -> Option<Edit> {
    let (model, resolution) = (plan.model, &resolved.resolution);
    let piece = model.piece(model.piece_of(id));
    let doubles = |entity: DeclId, name: Sym| {
        model.is_entity(entity)
            && is_doubled(model, entity, name)
            && model.find_attribute(entity, name).len() == 1
    };
    match (&piece[expr].kind, resolution.meaning(expr)?) {
        (ExprKind::Name(name), Target::Item(ty, _)) if plan.names.is_ambiguous(name.sym) => {
            Some((name.span, format!("{}.{}", plan.name(model.root(ty)), model.name_text(id, *name))))
        }
        (ExprKind::Attribute(base, _), Target::Item(ty, _))
            if model.root(ty) != ty || model.decl(ty).enumeration()?.extensible =>
        {
            Some((piece[*base].span, plan.name(model.root(ty))))
        }
        (ExprKind::Name(name), Target::Attribute(attribute)) if doubles(id, name.sym) => {
            Some((name.span, format!("SELF\\{}.{}", plan.name(attribute.entity), model.name_text(id, *name))))
        }
        (ExprKind::Attribute(base, name), Target::Attribute(attribute))
            if doubles(resolution.type_of(*base).named()?, name.sym) =>
        {
            let group = plan.name(attribute.entity);
            Some(match piece[*base].kind {
                ExprKind::Group(_, written) => (written.span, group),
                _ => (Span::empty(piece[*base].span.end), format!("\\{group}")),
            })
        }
        _ => None,
    }
}

/// A renamed attribute becomes a derived one, which plays no role. So USEDIN asks for its origin, in that subtype.
fn renamed_role(plan: &Plan, id: DeclId, resolved: &Resolved, expr: ExprId) -> Option<[Edit; 2]> {
    let (model, call) = (plan.model, &plan.model.piece(plan.model.piece_of(id))[expr]);
    let ExprKind::BuiltIn(BuiltIn::UsedIn, arguments) = &call.kind else { return None };
    let role = model.piece(model.piece_of(id))[*arguments.get(1)?].span;
    let Target::Attribute(attribute) = resolved.resolution.meaning(arguments[1])? else { return None };
    let entity = resolved
        .references(role)
        .iter()
        .find_map(|it| if let Target::Decl(it) = it.target { Some(it) } else { None });
    let (entity, origin) =
        (entity.filter(|&it| model.is_entity(it)).unwrap_or(attribute.entity), model.origin(attribute));
    if !is_renamed(model, attribute)
        || !plan.has(entity)
        || !matches!(model.attribute(origin).kind, AttributeKind::Explicit)
    {
        return None;
    }
    let original = format!(
        "'{}.{}.{}'",
        plan.names.schema,
        plan.name(origin.entity),
        model.name_of(Target::Attribute(origin))
    );
    Some([
        (Span::new(0, "USEDIN".len()).shifted(call.span.start), "QUERY(holder <* USEDIN".to_owned()),
        (
            Span { start: role.start, end: call.span.end },
            format!("{}) | {})", original.to_ascii_uppercase(), plan.is_any("holder", &[entity])),
        ),
    ])
}

/// Tags are of the 2004 language, and name the short form.
fn tagged_remarks(model: &Model, id: DeclId) -> impl Iterator<Item = Span> {
    let (piece, whole) = (model.piece_of(id), model.placed(model.piece_of(id)).span);
    let remarks = &model.file(model.file_of(piece)).parsed.remarks;
    let inside = remarks[remarks.partition_point(|it| it.span.start < whole.start)..]
        .iter()
        .take_while(move |it| it.span.end <= whole.end);
    inside
        .filter(|it| it.tag.is_some())
        .map(move |it| Span { start: it.span.start - whole.start, end: it.span.end - whole.start })
}

/// What nests in an algorithm is copied, and so must be in the 1994 language already.
fn nested_obstacles(plan: &Plan, id: DeclId) -> impl Iterator<Item = Entry> {
    let model = plan.model;
    let is_new = move |&nested: &DeclId| {
        let decl = model.decl(nested);
        model.parent(nested).is_some()
            && (matches!(decl.kind, DeclKind::SubtypeConstraint(_))
                || decl.constructed().is_some_and(|it| it.extensible || it.base.is_some())
                || decl.entity().is_some_and(|it| {
                    it.is_abstract
                        && !normalized(decl.span.of(model.text(model.piece_of(id))))
                            .contains(" abstract supertype")
                })
                || model.own_attributes(nested).any(|it| is_renamed(model, it)))
    };
    model.decls_in(model.piece_of(id)).filter(is_new).map(move |it| {
        let text = format!(
            "error: `{}` needs the 2004 language; declare it outside `{}`",
            model.decl_name(it),
            model.decl_name(id)
        );
        plan.entry(Target::Decl(it), text)
    })
}
