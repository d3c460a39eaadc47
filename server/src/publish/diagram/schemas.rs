//! The graph of the schema level: a schema, those that it imports, and the items that it lists.

use rustc_hash::FxHashMap;

use super::caption::Caption;
use super::graph::{Bundle, Graph, Link, Shape, Stroke};
use crate::model::{ImportId, Model, SchemaId, Target};
use crate::syntax::ast::InterfaceKind;

/// A line of items has about this many characters.
const LINE_LENGTH: usize = 44;
/// A list with more lines is split, so that it fits a page.
const MAX_LINES: usize = 24;

pub fn graph(model: &Model, schema: SchemaId) -> Graph {
    let mut graph = Graph::default();
    let own = graph.add(Shape::Schema, Caption::of(model.schema_name(schema), Target::Schema(schema)));

    for imports in grouped_imports(model, schema) {
        let first = model.import(imports[0]);
        let name = match first.target {
            Some(target) => model.schema_name(target),
            None => model.imported_name(imports[0]),
        };
        let stroke = if first.kind == InterfaceKind::Use { Stroke::Solid } else { Stroke::Dashed };

        // Each part of the list gets a box of the imported schema, and so does an import without a list.
        let lines = join_into_lines(listed_items(model, &imports));
        let mut parts: Vec<&[String]> = lines.chunks(MAX_LINES).collect();
        if parts.is_empty() {
            parts.push(&[]);
        }

        for part in parts {
            let imported = graph.add(Shape::Schema, Caption::new(name, first.target.map(Target::Schema)));
            let mut link = Link::new(own, imported, stroke);
            link.bundle = Some(Bundle::Interfaces(stroke));
            link.above = part.iter().map(Caption::plain).collect();
            graph.links.push(link);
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

/// Returns the texts of the items that a group of imports lists.
fn listed_items(model: &Model, imports: &[ImportId]) -> Vec<String> {
    let imports_whole_schema = imports.iter().any(|&it| model.import(it).whole);

    let mut items = Vec::new();
    for &import in imports {
        let text = model.text(model.import(import).piece);
        for item in &model.interface(import).items {
            let name = item.name.span.of(text);
            match item.alias {
                Some(alias) => items.push(format!("{name} > {}", alias.span.of(text))),
                // A list adds nothing to an import of the whole, except another name.
                None if imports_whole_schema => {}
                None => items.push(name.to_owned()),
            }
        }
    }
    items
}

/// Joins the items with commas.
fn join_into_lines(items: Vec<String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < LINE_LENGTH => line.push_str(&format!(", {item}")),
            Some(line) => {
                line.push(',');
                lines.push(item);
            }
            None => lines.push(item),
        }
    }
    lines
}
