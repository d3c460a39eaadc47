use crate::fixture::Fixture;
use crate::ide::{self, hierarchy};
use crate::model::DeclId;
use crate::syntax::Span;

const TEXT: &str = "SCHEMA a;
TYPE any_part = EXTENSIBLE SELECT; END_TYPE;
ENTITY part; next : SET OF part;
WHERE
  wr1: SIZEOF(QUERY(p <* next |
    is_last(p))) = 1;
END_ENTITY;
FUNCTION is_last (p : part) : BOOLEAN;
  RETURN (p = part([]));
END_FUNCTION;
END_SCHEMA;
SCHEMA b; USE FROM a (part AS piece, any_part);
ENTITY bolt SUBTYPE OF (piece); END_ENTITY; TYPE more = SELECT BASED_ON any_part; END_TYPE;
END_SCHEMA;";

fn at(needle: &str) -> Fixture {
    Fixture::new(&TEXT.replacen(&needle.replace("$0", ""), needle, 1))
}

#[test]
fn hierarchies_cross_schemas_and_aliases() {
    for (needle, expected) in [("ENTITY $0part", "bolt"), ("$0any_part", "more")] {
        let fixture = at(needle);
        let ((file, offset), model) = (fixture.cursor(), &fixture.analysis.model);
        let decl = hierarchy::declaration_at(&fixture.analysis, file, offset).unwrap();
        let below = hierarchy::subtypes(model, decl);
        assert_eq!(below.iter().map(|&it| model.decl_name(it)).collect::<Vec<_>>(), [expected]);
        assert_eq!(hierarchy::supertypes(model, below[0]), [decl]);
    }
    let fixture = at("$0is_last");
    let ((file, offset), model) = (fixture.cursor(), &fixture.analysis.model);
    let function = hierarchy::declaration_at(&fixture.analysis, file, offset).unwrap();
    let callers: Vec<DeclId> = hierarchy::callers(model, function).into_iter().map(|it| it.0).collect();
    assert_eq!((model.decl_name(callers[0]), hierarchy::callees(model, callers[0])[0].0), ("part", function));
}

#[test]
fn references_include_aliases_and_type_definition_looks_into_aggregates() {
    let fixture = at("OF $0part");
    let ((file, offset), model) = (fixture.cursor(), &fixture.analysis.model);
    let found = ide::references(&fixture.analysis, file, offset, &|| false);
    assert_eq!(
        found.iter().map(|it| it.place.span.of(TEXT)).collect::<Vec<_>>().join(" "),
        "part part part part part piece piece"
    );
    let next = TEXT.find("next |").unwrap() as u32;
    assert_eq!(hierarchy::type_definition(&fixture.analysis, file, next)[0].name, found[0].place);
    assert_eq!(ide::references_in_file(&fixture.analysis, file, next).len(), 2);
    let names =
        |query| ide::search(model, query).into_iter().take(2).map(|it| model.name_of(it)).collect::<Vec<_>>();
    assert_eq!(
        (names("part"), names("isla")[0], names("part.ne")[0]),
        (vec!["part", "any_part"], "is_last", "next")
    );
}

#[test]
fn reading_aids() {
    let fixture = at("is_last(p$0)");
    let ((file, offset), model) = (fixture.cursor(), &fixture.analysis.model);
    let signature = |offset: usize| ide::signature(model, file, offset as u32).map(|it| it.label);
    assert_eq!(signature(offset as usize).unwrap(), "is_last(p : part) : BOOLEAN");
    assert_eq!(signature(TEXT.find("[]").unwrap() + 1).unwrap(), "part(next : SET OF part)");
    assert!(
        signature(TEXT.find("QUERY").unwrap()).unwrap().starts_with("SIZEOF(")
            && signature(TEXT.find("wr1").unwrap()).is_none()
    );
    let inlays = ide::inlays(model, file, Span::new(0, TEXT.len()));
    assert_eq!(inlays.iter().map(|it| it.label.as_str()).collect::<Vec<_>>(), [": part", "next:"]);
    let hover = ide::hover(&fixture.analysis, file, TEXT.find("SIZEOF").unwrap() as u32).unwrap();
    assert!(hover.doc.plain().ends_with("How many elements it has."));
    let selections = ide::selections(model, file, offset);
    assert_eq!(selections.iter().take(2).map(|it| it.of(TEXT)).collect::<Vec<_>>(), ["p", "is_last(p)"]);
    let folds = ide::folds(model, file).into_iter().map(|(span, _)| span.of(TEXT).split(' ').next().unwrap());
    assert_eq!(folds.collect::<Vec<_>>(), ["SCHEMA", "ENTITY", "wr1:", "FUNCTION", "SCHEMA"]);
}
