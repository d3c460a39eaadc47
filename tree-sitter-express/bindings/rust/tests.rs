use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator};

use super::*;

const SAMPLE: &str = "schema shop;
use from stock (part as piece);
entity kit subtype of (bundle);
  parts : set of piece;
where
  wr1: sizeof(query(p <* parts | heavy(p))) = 0;
end_entity;
function heavy (it : piece) : boolean;
  return (it.mass > 9.5); (*\"shop.heavy\" In kilograms. *)
end_function;
end_schema;";

/// The first line of every node that `query` captures as `name`.
fn captured(query: &str, name: &str) -> Vec<&'static str> {
    let mut parser = Parser::new();
    parser.set_language(&LANGUAGE.into()).unwrap();
    let tree = parser.parse(SAMPLE, None).unwrap();
    let query = Query::new(&LANGUAGE.into(), query).unwrap();
    let wanted = query.capture_index_for_name(name).unwrap();
    let mut cursor = QueryCursor::new();
    let mut matches = cursor.matches(&query, tree.root_node(), SAMPLE.as_bytes());
    let mut nodes = Vec::new();
    while let Some(found) = matches.next() {
        nodes.extend(found.nodes_for_capture_index(wanted));
    }
    nodes.sort_by_key(|node| node.start_byte());
    nodes.iter().map(|node| SAMPLE[node.byte_range()].lines().next().unwrap()).collect()
}

#[test]
fn highlights_tell_names_apart() {
    assert_eq!(captured(HIGHLIGHTS_QUERY, "module"), ["shop", "stock"]);
    assert_eq!(captured(HIGHLIGHTS_QUERY, "keyword.import"), ["use", "from", "as"]);
    assert_eq!(captured(HIGHLIGHTS_QUERY, "variable.member"), ["parts", "mass"]);
    assert_eq!(captured(HIGHLIGHTS_QUERY, "function.builtin"), ["sizeof", "query"]);
    assert_eq!(captured(HIGHLIGHTS_QUERY, "attribute"), ["\"shop.heavy\""]);
}

#[test]
fn declarations_fold() {
    let folds = captured(FOLDS_QUERY, "fold");
    assert!(folds.contains(&"entity kit subtype of (bundle);"));
    assert!(folds.contains(&"function heavy (it : piece) : boolean;"));
}

#[test]
fn clause_and_end_keywords_step_back() {
    let branches = captured(INDENTS_QUERY, "indent.branch");
    assert_eq!(branches, ["where", "end_entity", "end_function"]);
}

#[test]
fn locals_are_attributes_and_variables() {
    assert_eq!(captured(LOCALS_QUERY, "local.definition"), ["parts", "p", "it"]);
}

#[test]
fn tags_name_definitions_and_references() {
    let names = captured(TAGS_QUERY, "name");
    assert_eq!(names, ["shop", "stock", "kit", "bundle", "piece", "heavy", "heavy", "piece"]);
}
