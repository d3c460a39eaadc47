//! Comparing published editions, seeded edits, and the published short names.

use std::collections::BTreeSet;
use std::fs;

use express_lsp::check::Analysis;
use express_lsp::ide::{Edit, analyze_with_edits};
use express_lsp::model::{AttrId, DeclId, Model};
use express_lsp::publish::changes::Action;
use express_lsp::publish::compatibility::{Verdict, compare};
use express_lsp::syntax::Span;
use express_lsp::syntax::ast::AttributeKind;

use super::{corpus, open, seeded};
use crate::project::{Project, run};

/// `schema.name` of the declarations in one list of one version.
fn published(version: u32, list: &str) -> BTreeSet<String> {
    let xml = fs::read_to_string(corpus("changes/changes.xml")).unwrap().to_ascii_lowercase();
    let between =
        |text: &'_ str, start: &str, end: &str| Some(text.split_once(start)?.1.split(end).next()?.to_owned());
    let edition =
        between(&xml, &format!("<change_edition version=\"{version}\""), "</change_edition>").unwrap();
    let mut names = BTreeSet::new();
    for schema in edition.split("<schema.changes").skip(1) {
        let objects =
            between(schema, &format!("<schema.{list}>"), &format!("</schema.{list}>")).unwrap_or_default();
        let declarations = objects.split("<modified.object").skip(1).filter(|it| !it.contains("_from\""));
        names.extend(declarations.map(|it| {
            [(schema, "schema_name=\""), (it, "name=\"")]
                .map(|(text, key)| between(text, key, "\"").unwrap())
                .join(".")
        }));
    }
    names
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn part_41_gives_the_published_lists() {
    let files = ["editions/10303-041.exp", "editions/10303-041e2.exp", "changes/10303-041e3TC2.exp"];
    // The published ones, how many of them are found, and how many more.
    for (version, list, change, counts) in [
        (2, "additions", "added", [79, 79, 0]),
        (2, "modifications", "modified", [86, 85, 9]),
        (3, "additions", "added", [134, 133, 0]),
        (3, "modifications", "modified", [12, 11, 1]),
    ] {
        let all =
            run(&corpus(""), &["compare", files[version - 2], files[version - 1], "--format", "json"]).json();
        let own = all["changes"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["change"] == change && !it["kind"].to_string().contains("FROM"));
        let found: BTreeSet<String> = own
            .map(|it| ["schema", "name"].map(|key| it[key].as_str().unwrap().to_lowercase()).join("."))
            .collect();
        let wanted = published(version as u32, list);
        assert_eq!(
            [wanted.len(), (&wanted & &found).len(), (&found - &wanted).len()],
            counts,
            "{version} {list}"
        );
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_formatted_copy_has_no_change() {
    for folder in [
        "annotated",
        "changes",
        "editions",
        "generated",
        "legacy-bytes",
        "library",
        "long-forms",
        "recent",
        "stepmod",
    ] {
        let (root, project) = (corpus(folder), Project::new(&[]));
        let analysis = open(root.clone()).1;
        for path in analysis.own_files().map(|it| &analysis.model.file(it).path) {
            project.write(path.strip_prefix(&root).unwrap().to_str().unwrap(), fs::read(path).unwrap());
        }
        assert!(!project.run(&["fmt"]).stdout.starts_with("Formatted 0 "), "{folder}");
        assert_eq!(project.run(&["compare", root.to_str().unwrap(), "."]).stdout, "No changes\n", "{folder}");
    }
}

/// What to write where in its piece, and the change that this is.
type Seeded = (Span, String, Action, Verdict);

const KINDS: usize = 10;

fn seeded_edit(model: &Model, id: DeclId, kind: usize) -> Option<Seeded> {
    use Action::*;
    use Verdict::*;
    let (decl, piece, text) =
        (model.decl(id), model.piece(model.piece_of(id)), model.text(model.piece_of(id)));
    let is_plain = |it: &AttrId| {
        let attribute = model.attribute(*it);
        matches!(attribute.kind, AttributeKind::Explicit)
            && attribute.redeclares.is_none()
            && !attribute.span.of(text).contains(',')
    };
    let field = model.own_attributes(id).find(is_plain).map(|it| model.attribute(it));
    let (after, rule) = (Span::empty(decl.span.end), decl.rules.last().filter(|_| decl.entity().is_some()));
    let (span, new, action, verdict) = match kind {
        0 => (Span::empty(field?.span.end), " seeded : REAL;".to_owned(), Modified, Breaking),
        1 => field.filter(|it| it.optional).map(|it| {
            (
                Span { start: it.name.span.end, end: piece[it.ty].span.start },
                " : ".to_owned(),
                Modified,
                Breaking,
            )
        })?,
        2 => (Span::empty(rule?.span.start), "seeded: TRUE; ".to_owned(), Modified, Breaking),
        3 => (
            piece[rule?.condition].span,
            format!("NOT ({})", piece[rule?.condition].span.of(text)),
            Modified,
            Maybe,
        ),
        4 => (rule.filter(|_| decl.rules.len() > 1)?.span, String::new(), Modified, Compatible),
        5 => (
            Span::empty(decl.enumeration()?.items.last()?.span.end),
            ", seeded".to_owned(),
            Modified,
            Compatible,
        ),
        6 => decl
            .enumeration()
            .and_then(|it| it.items.get(..2))
            .map(|it| (Span { end: it[1].span.start, ..it[0].span }, String::new(), Modified, Breaking))?,
        7 => (
            after,
            format!(
                " ENTITY seeded SUBTYPE OF ({}); END_ENTITY;",
                decl.entity().map(|_| model.decl_name(id))?
            ),
            Added,
            Compatible,
        ),
        8 => (
            after,
            format!(
                " RULE seeded FOR ({}); WHERE TRUE; END_RULE;",
                decl.entity().map(|_| model.decl_name(id))?
            ),
            Added,
            Breaking,
        ),
        _ => (Span::empty(decl.algorithm()?.body.first()?.span.start), "; ".to_owned(), Modified, Maybe),
    };
    Some((span, new, action, verdict))
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_seeded_edit_is_one_change_with_its_verdict() {
    let (before, mut rng): (Analysis, _) = (open(corpus("stepmod")).1, seeded());
    let model = &before.model;
    let schemas =
        before.own_files().flat_map(|it| model.schemas_in(it)).filter(|&it| model.level(it).is_some());
    let mut decls: Vec<DeclId> =
        schemas.flat_map(|it| model.schema(it).decls()).filter(|&it| model.parent(it).is_none()).collect();
    for kind in 0..KINDS {
        rng.shuffle(&mut decls);
        let chosen: Vec<_> =
            decls.iter().filter_map(|&it| Some((it, seeded_edit(model, it, kind)?))).take(20).collect();
        assert_eq!(chosen.len(), 20);
        for (decl, (span, text, action, verdict)) in chosen {
            let place = model.locate(model.piece_of(decl), span);
            let comparison = compare(
                &before,
                &analyze_with_edits(&before, &[Edit { file: place.file, span: place.span, text }]),
            );
            let name = if action == Action::Added { "seeded" } else { model.decl_name(decl) };
            let changes = &comparison.changes;
            let found: Vec<_> =
                changes.iter().map(|it| (&it.change.name[..], it.change.action, it.verdict())).collect();
            let explanations: Vec<_> = changes.iter().map(|it| it.explanations()).collect();
            assert_eq!(found, [(name, action, verdict)], "kind {kind}: {explanations:?}");
            assert_eq!(comparison.warnings, [""; 0]);
        }
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn most_proposals_are_the_published_short_names() {
    let table = fs::read_to_string(corpus("short-names/ap210e2-modules.tsv")).unwrap().to_uppercase();
    let rows: Vec<Vec<&str>> = table.lines().map(|it| it.split('\t').collect()).collect();
    // All in one schema, so that the proposals must keep clear of one another.
    let entities: String = rows.iter().map(|it| format!("ENTITY {}; END_ENTITY;\n", it[1])).collect();
    let proposed = Project::new(&[("s.exp", &format!("SCHEMA s; {entities} END_SCHEMA;"))])
        .run(&["short-names", "s"])
        .stdout;
    let same = rows.iter().filter(|row| proposed.lines().any(|it| it == row[1..].join(","))).count();
    println!("{same} of {}", rows.len());
    assert!(same * 10 >= rows.len() * 9);
    assert_eq!(
        proposed.lines().filter_map(|it| it.split(',').nth(1)).collect::<BTreeSet<_>>().len(),
        proposed.lines().count()
    );
}
