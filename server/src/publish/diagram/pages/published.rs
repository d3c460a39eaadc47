//! The files of the figures, with their numbered links, and the remarks that say where those lead.

use super::MARGIN;
use crate::model::{Model, SchemaId, Target, add};
use crate::publish::diagram::drawing::Drawing;
use crate::publish::diagram::graph::{Node, Shape};

pub struct Figure {
    /// Such as `armexpg2.svg`.
    pub name: String,
    pub svg: String,
    pub drawing: Drawing,
}

impl Figure {
    pub fn fits(&self) -> bool {
        super::fits(&self.drawing)
    }
}

pub struct Figures {
    pub all: Vec<Figure>,
    /// How many of them are of the schema level.
    pub schema_level: usize,
    /// An `__expressg` remark for each.
    pub remarks: String,
    /// What their names start with.
    pub stem: String,
}

/// A module's has an underscore, and a resource's has none.
fn anchor(model: &Model, schema: SchemaId, number: usize) -> String {
    format!(
        "{}{}expg{number}",
        model.schema_name(schema),
        if model.level(schema).is_some() { "_" } else { "" }
    )
}

impl Figures {
    pub(super) fn new(model: &Model, schema: SchemaId, imports: Vec<Drawing>, own: Vec<Drawing>) -> Figures {
        let stem =
            format!("{}expg", model.level(schema).map_or(model.schema_name(schema), |it| &it.suffix()[1..]));
        let (schema_level, has_own) = (imports.len(), !own.is_empty());
        let link = |node: &Node| match (node.shape, node.caption.target) {
            (Shape::PageReference(page), _) => Some(anchor(model, schema, page)),
            (_, Some(Target::Schema(it))) if it == schema && has_own => {
                Some(anchor(model, it, schema_level + 1))
            }
            (_, Some(Target::Schema(it))) if it != schema && model.level(it).is_some() => {
                Some(anchor(model, it, 1))
            }
            (_, Some(Target::Schema(it))) => Some(format!("express:{}", model.schema_name(it))),
            (_, Some(Target::Decl(it))) => {
                Some(format!("express:{}.{}", model.schema_name(model.home(it)), model.decl_name(it)))
            }
            _ => None,
        };
        let mut figures = Figures { all: Vec::new(), schema_level, remarks: String::new(), stem };
        for (drawing, number) in imports.into_iter().chain(own).zip(1..) {
            let (links, mut places): (Vec<Option<String>>, _) =
                (drawing.boxes.iter().map(|it| link(&it.1)).collect(), Vec::new());
            add(&mut places, links.iter().flatten());
            let numbers: Vec<Option<usize>> = links
                .iter()
                .map(|link| Some(places.iter().position(|&it| Some(it) == link.as_ref())? + 1))
                .collect();
            let (name, list) = (
                format!("{}{number}.svg", figures.stem),
                places.iter().zip(1..).map(|(it, number)| format!("* <<{it}>>; {number}\n")),
            );
            figures.remarks += &format!(
                "{}(*\"{}.__expressg\"\n[[{}]]\n[.svgmap]\n====\nimage::{name}[]\n\n{}====\n*)\n",
                if number > 1 { "\n" } else { "" },
                model.schema_name(schema),
                anchor(model, schema, number),
                list.collect::<String>()
            );
            figures.all.push(Figure { name, svg: drawing.linked_svg(MARGIN.0, &numbers), drawing });
        }
        figures
    }
}
