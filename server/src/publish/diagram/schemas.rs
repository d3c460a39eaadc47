//! The graph of the schema level: a schema, those that it imports, and the items that it lists.

use rustc_hash::FxHashMap;

use super::caption::Caption;
use super::graph::{Bundle, Graph, Link, Shape, Stroke};
use crate::model::{ImportId, Model, SchemaId, Target};
use crate::syntax::ast::{InterfaceItem, InterfaceKind};

/// Characters in a line of items.
const LINE: usize = 44;
/// A longer list is split, so that it fits a page.
const LINES: usize = 24;

pub fn graph(model: &Model, schema: SchemaId) -> Graph {
    let mut graph = Graph::default();
    let own = graph.add(Shape::Schema, Caption::of(model.schema_name(schema), Target::Schema(schema)));
    for alike in grouped_imports(model, schema) {
        let first = alike[0];
        let import = model.import(first);
        let name = import.target.map_or(model.imported_name(first), |it| model.schema_name(it));
        let stroke = if import.kind == InterfaceKind::Use { Stroke::Solid } else { Stroke::Dashed };
        // A list adds nothing to an import of the whole, except another name.
        let whole = alike.iter().any(|&it| model.import(it).whole);
        let items = alike.iter().flat_map(|&id| {
            let listed = model.interface(id).items.iter().filter(move |item| !whole || item.alias.is_some());
            listed.map(move |item| spelt(item, model.text(model.import(id).piece)))
        });
        let lines = wrapped(items);
        for above in lines.chunks(LINES).chain(lines.is_empty().then_some(&[][..])) {
            let other = graph.add(Shape::Schema, Caption::new(name, import.target.map(Target::Schema)));
            let above = above.iter().map(Caption::plain).collect();
            graph.links.push(Link {
                bundle: Some(Bundle::Interfaces(stroke)),
                above,
                ..Link::new(own, other, stroke)
            });
        }
    }
    graph
}

/// Groups the imports that are of one kind and from one schema, in the order of the text.
fn grouped_imports(model: &Model, schema: SchemaId) -> Vec<Vec<ImportId>> {
    let mut groups: Vec<Vec<ImportId>> = Vec::new();
    let mut positions = FxHashMap::default();
    for id in model.schema(schema).imports() {
        let key = (model.import(id).kind.keyword(), model.interface(id).schema.sym);
        let position = *positions.entry(key).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Vec::new());
        }
        groups[position].push(id);
    }
    groups
}

fn spelt(item: &InterfaceItem, text: &str) -> String {
    let name = item.name.span.of(text);
    item.alias.map_or(name.to_owned(), |alias| format!("{name} > {}", alias.span.of(text)))
}

fn wrapped(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < LINE => line.push_str(&format!(", {item}")),
            last => {
                last.into_iter().for_each(|line| line.push(','));
                lines.push(item);
            }
        }
    }
    lines
}
