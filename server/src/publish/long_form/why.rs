//! The chain of reasons that brings an item into a long form.

use super::plan::Plan;
use super::{draft, rules};
use crate::check::Analysis;
use crate::model::effective::Reason;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::publish::Entry;
use crate::syntax::ast::DeclKind;
use crate::syntax::{Span, Sym, spelling};

/// Returns the steps from the item back to the root. For an item that is not there, the one step says why not.
pub fn why(analysis: &Analysis, root: SchemaId, name: &str) -> Result<Vec<Entry>, String> {
    let plan = match Plan::new(analysis, root) {
        Ok(plan) => plan,
        Err(errors) => return Err(format!("the long form cannot be made: {}", errors[0].text)),
    };
    let model = plan.model;
    let reachable: Vec<DeclId> =
        model.decls_in_closure(root).filter(|&it| model.parent(it).is_none()).collect();

    let has_name = |&decl: &DeclId| {
        model.decl_name(decl).eq_ignore_ascii_case(name) || plan.name(decl).eq_ignore_ascii_case(name)
    };
    let mut candidates: Vec<DeclId> = reachable.iter().copied().filter(has_name).collect();
    candidates.extend(model.visible(root, Sym::new(name)));

    if let Some(&present) = candidates.iter().find(|&&decl| plan.has(decl)) {
        return Ok(chain(&plan, present));
    }
    if let Some(&absent) = candidates.first() {
        return Ok(vec![plan.entry(Target::Decl(absent), why_not(&plan, absent))]);
    }
    if let Some(steps) = why_added(&plan, name) {
        return Ok(steps);
    }

    let mut message = format!("nothing that `{}` reaches declares `{name}`", model.schema_name(root));
    if let Some(near) = spelling::nearest(name, reachable.iter().map(|&decl| model.decl_name(decl))) {
        message += &format!("; did you mean `{near}`?");
    }
    Err(message)
}

fn chain(plan: &Plan, item: DeclId) -> Vec<Entry> {
    let model = plan.model;
    let mut steps = Vec::new();

    // An import alone does not keep a select in the long form.
    if let Some(user) = plan.type_users.first_user(model, item)
        && matches!(
            plan.schema.reason(item),
            Some(Reason::Own | Reason::Used { .. } | Reason::Extension { .. })
        )
    {
        let text = format!(
            "the select `{}` stays because `{}` has it",
            model.decl_name(item),
            model.decl_name(user)
        );
        steps.push(plan.entry(Target::Decl(user), text));
    }

    let mut next = plan.schema.edition_of(item);
    while let Some(decl) = next {
        next = add_step(plan, decl, &mut steps).and_then(|cause| plan.schema.edition_of(cause));
    }
    steps
}

/// Says why `decl` is there, and returns the declaration that has brought it in.
fn add_step(plan: &Plan, decl: DeclId, steps: &mut Vec<Entry>) -> Option<DeclId> {
    let model = plan.model;
    let name = model.decl_name(decl);
    let root = model.schema_name(plan.schema.root);

    let (text, cause) = match plan.schema.reason(decl)? {
        Reason::Used { name } => {
            steps.extend(import_steps(model, plan.schema.root, name, decl));
            return None;
        }
        Reason::Named { by, span } => {
            steps.push(need_step(model, decl, by, span));
            return Some(by);
        }
        Reason::Own => (format!("`{name}` is declared in `{root}` itself"), None),
        Reason::Referenced => (format!("`{root}` has `{name}` by REFERENCE"), None),
        Reason::Rule => {
            let text = format!("the rule `{name}` is for entities that are all there");
            (text, plan.schema.entities_of_rule(decl).first().copied())
        }
        Reason::Extension { base } => {
            let home = model.schema_name(model.home(decl));
            (
                format!(
                    "`{name}` extends `{}`, and `{root}` reaches its schema `{home}`",
                    model.decl_name(base)
                ),
                Some(base),
            )
        }
        Reason::NestedSelect { outer } => (
            format!("`{}` lists the select `{name}`, which has a member here", model.decl_name(outer)),
            Some(outer),
        ),
        Reason::ReferencedMember { select } => {
            let text = format!(
                "a REFERENCE of `{root}` interfaces `{name}`, and `{}` lists it",
                model.decl_name(select)
            );
            (text, Some(select))
        }
        Reason::ReferencedSubtype { supertype } => {
            let text = format!(
                "a REFERENCE of `{root}` interfaces `{name}`, a subtype of `{}`",
                model.decl_name(supertype)
            );
            (text, Some(supertype))
        }
    };
    steps.push(plan.entry(Target::Decl(decl), text));
    cause
}

/// Returns a step for each import on the way from the schema that declares `decl` to the root.
fn import_steps(model: &Model, root: SchemaId, name: Sym, decl: DeclId) -> Vec<Entry> {
    let mut steps = Vec::new();
    for hop in model.route(root, name, decl).iter().rev() {
        let import = model.import(hop.import);
        let interface = model.interface(hop.import);
        let written = hop.item.map_or(interface.schema, |index| interface.items[index].name);

        let text = format!(
            "`{}` has `{}` by {} FROM `{}`",
            model.schema_name(import.importer),
            model.decl_name(decl),
            import.kind.keyword(),
            model.imported_name(hop.import)
        );
        steps.push(Entry { place: model.locate(import.piece, written.span), text });
    }
    steps
}

fn need_step(model: &Model, needed: DeclId, user: DeclId, span: Span) -> Entry {
    let piece = model.piece_of(user);
    let name = model.decl_name(needed);
    let mut text = format!("the {} `{}` needs `{name}`", model.decl(user).noun(), model.decl_name(user));

    let written = span.of(model.text(piece));
    if !written.eq_ignore_ascii_case(name) {
        text += &format!(", for `{written}`");
    }
    Entry { place: model.locate(piece, span), text }
}

fn why_not(plan: &Plan, decl: DeclId) -> String {
    let model = plan.model;
    let is_in_schema = plan.schema.has(decl);

    let reason = match model.decl(decl).kind {
        _ if is_in_schema && model.base(decl).is_some() => {
            "its members are folded into its base, and nothing has it as a type"
        }
        _ if is_in_schema => "nothing there has it as a type or a member",
        DeclKind::SubtypeConstraint(_) => "it becomes a part of its entity",
        DeclKind::Rule(_) => "not all of its entities are there",
        _ => "it does not come by USE, and nothing there needs it",
    };
    format!("`{}` is not in the long form: {reason}", model.decl_name(decl))
}

/// Explains a declaration that the long form adds to those of the short forms.
fn why_added(plan: &Plan, name: &str) -> Option<Vec<Entry>> {
    let model = plan.model;

    let dependence_names = [rules::DEPENDENT_RULE, rules::DEPENDENT_FUNCTION];
    if dependence_names.iter().any(|wanted| plan.names.fresh(wanted).eq_ignore_ascii_case(name)) {
        let mut steps = Vec::new();
        for entity in rules::dependents(plan) {
            let text =
                format!("`{}` does not come by USE, and so may not stand alone", model.decl_name(entity));
            steps.push(plan.entry(Target::Decl(entity), text));
        }
        return if steps.is_empty() { None } else { Some(steps) };
    }

    let adds_it = |&entity: &DeclId| {
        draft::write(plan, entity).drafts.iter().any(|it| it.name.eq_ignore_ascii_case(name))
    };
    let entity = plan.schema.entities().find(adds_it)?;
    let is_total_over = name.to_ascii_lowercase().starts_with(rules::TOTAL_OVER);
    let cause = if is_total_over { "a TOTAL_OVER" } else { "a generalized attribute" };

    let text = format!("`{name}` is made for {cause} of `{}`", model.decl_name(entity));
    let mut steps = vec![plan.entry(Target::Decl(entity), text)];
    steps.extend(chain(plan, entity));
    Some(steps)
}
