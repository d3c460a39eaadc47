//! Holds every fact in `schemas/` against the published library.

use express_lsp::model::{DeclId, Model, SchemaId, Target};
use express_lsp::syntax::ast::{Attribute, AttributeKind, Name};
use express_lsp::syntax::{Span, spelling};

use super::{corpus, open};
use crate::project::{repository, run};

/// Without remarks, white space and letter case.
fn essence(model: &Model, decl: DeclId, span: Span) -> String {
    let place = model.locate(model.piece_of(decl), span);
    let file = model.file(place.file);
    let in_remark = |at: usize| file.parsed.remarks.iter().any(|remark| remark.span.range().contains(&at));
    let code = place.span.range().filter(|&at| !in_remark(at)).map(|at| char::from(file.text.as_bytes()[at]));
    code.filter(|c| !c.is_whitespace()).collect::<String>().to_lowercase()
}

/// What a schema says, one fact a string.
fn facts(model: &Model, id: SchemaId, whole_text: bool) -> Vec<String> {
    let mut facts = Vec::new();
    let names = |names: &[Name]| format!("{:?}", names.iter().map(|name| name.sym).collect::<Vec<_>>());
    for interface in model.schema(id).imports().map(|import| model.interface(import)) {
        let import = format!("{:?} {:?}", interface.kind, interface.schema.sym);
        facts.extend(
            interface
                .items
                .iter()
                .map(|item| format!("{import} {:?} {:?}", item.name.sym, item.visible().sym)),
        );
        facts.extend(interface.items.is_empty().then_some(import));
    }
    for decl in model.schema(id).decls() {
        let (ast, piece) = (model.decl(decl), model.piece(model.piece_of(decl)));
        let name = format!("{} {:?}", ast.noun(), ast.name.sym);
        let attribute = |it: &Attribute| {
            format!("{:?} {} {}", it.name.sym, it.optional, essence(model, decl, piece[it.ty].span))
        };
        if whole_text {
            facts.push(essence(model, decl, ast.span));
        } else if let Some(entity) = ast.entity() {
            let (explicit, other): (Vec<_>, Vec<_>) =
                entity.attributes.iter().partition(|it| matches!(it.kind, AttributeKind::Explicit));
            let explicit: Vec<String> = explicit.into_iter().map(attribute).collect();
            let other: Vec<String> = other.into_iter().map(attribute).collect();
            facts.push(format!(
                "{name} {} {} {explicit:?} {other:?}",
                entity.is_abstract,
                names(&entity.supertypes)
            ));
        } else if let Some(list) = ast.constructed() {
            let items = if ast.select().is_some() { String::new() } else { names(&list.items) };
            facts.push(format!(
                "{name} {} {} {} {items}",
                list.extensible,
                list.generic_entity,
                names(list.base.as_slice())
            ));
            facts.extend(list.items.iter().map(|item| format!("{name} has {:?}", item.sym)));
        } else {
            facts.push(format!(
                "{name} {}",
                essence(model, decl, piece.types.last().map_or(ast.span, |ty| ty.span))
            ));
        }
    }
    facts.sort();
    facts
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn modules_equal_the_published_schemas_and_outlines_are_part_of_them() {
    let (ours, published) = (open(repository().join("schemas")).1, open(corpus("library")).1);
    let (ours, published) = (&ours.model, &published.model);
    let viewer = published.snapshot.iter().find(|(_, entry)| entry.origin.is_own()).unwrap().0;
    let own = ours.schemas().filter(|&it| ours.snapshot[ours.schema(it).file].origin.is_own());
    let mut compared = 0;
    for schema in own {
        let real = published.find_schema(viewer, ours.schema(schema).name.unwrap()).unwrap();
        assert!(
            published.snapshot[published.schema(real).file].origin.is_own(),
            "{}",
            ours.schema_name(schema)
        );
        let is_module = !ours.schema(schema).outline;
        let (stated, true_facts) = (facts(ours, schema, is_module), facts(published, real, is_module));
        let wrong: Vec<_> = stated.iter().filter(|fact| !true_facts.contains(fact)).collect();
        assert!(
            wrong.is_empty() && (!is_module || stated == true_facts),
            "{}: {wrong:#?}",
            ours.schema_name(schema)
        );
        compared += 1;

        // A name that an outline left out must not pass for a misspelling of one that it kept.
        for (name, _) in
            published.all_visible(real).filter(|(name, _)| is_module && ours.visible(schema, *name).is_none())
        {
            let kept = ours.all_visible(schema).map(|(_, decl)| ours.name_of(Target::Decl(decl)));
            let slips: Vec<&str> = kept.filter(|kept| spelling::is_typo(name.as_str(), kept)).collect();
            assert!(slips.is_empty(), "{name:?} is taken for {slips:?}");
        }
    }
    assert!(compared > 10);
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn they_check_clean_with_the_library() {
    let run = run(
        repository(),
        &["check", "schemas", "--format", "json", "--library", corpus("library").to_str().unwrap()],
    );
    assert_eq!((run.status, run.faults()), (0, vec![]));
}
