//! The files of the figures, and the remarks that put them into a document.
//!
//! A box in a figure links to a number, as in `<a href="1">`. The figure's remark says where each number leads:
//!
//! ```text
//! (*"Kit_arm.__expressg"
//! [[Kit_arm_expg2]]
//! [.svgmap]
//! ====
//! image::armexpg2.svg[]
//!
//! * <<express:Kit_arm.Box>>; 1
//! * <<Kit_arm_expg3>>; 2
//! ====
//! *)
//! ```

use super::MARGIN;
use crate::model::{Model, SchemaId, Target};
use crate::publish::diagram::drawing::Drawing;
use crate::publish::diagram::graph::{Node, Shape};

pub struct Figure {
    /// The name of its file, such as `armexpg2.svg`.
    pub name: String,
    pub svg: String,
    pub drawing: Drawing,
}

impl Figure {
    /// Tells whether it fits a page without being scaled down.
    pub fn fits_page(&self) -> bool {
        super::fits_page(&self.drawing)
    }
}

pub struct Figures {
    pub all: Vec<Figure>,
    /// How many of them are of the schema level.
    pub schema_level: usize,
    /// An `__expressg` remark for each figure.
    pub remarks: String,
    /// What their names start with.
    pub stem: String,
}

impl Figures {
    pub(super) fn new(
        model: &Model,
        schema: SchemaId,
        schema_level: Vec<Drawing>,
        entity_level: Vec<Drawing>,
    ) -> Figures {
        let stem = match model.level(schema) {
            Some(level) => format!("{}expg", &level.suffix()[1..]),
            None => format!("{}expg", model.schema_name(schema)),
        };
        let schema_level_count = schema_level.len();
        let first_entity_figure = if entity_level.is_empty() { None } else { Some(schema_level_count + 1) };
        let document = Document { model, schema, first_entity_figure };

        let mut all = Vec::new();
        let mut remarks = Vec::new();
        for (drawing, number) in schema_level.into_iter().chain(entity_level).zip(1..) {
            let name = format!("{stem}{number}.svg");
            let hyperlinks = document.hyperlinks(&drawing);
            remarks.push(document.remark(number, &name, &hyperlinks.destinations));

            let svg = drawing.svg_with_hyperlinks(MARGIN, &hyperlinks.numbers);
            all.push(Figure { name, svg, drawing });
        }
        Figures { all, schema_level: schema_level_count, remarks: remarks.join("\n"), stem }
    }
}

/// The hyperlinks of one figure.
#[derive(Default)]
struct Hyperlinks {
    /// Where they lead, without repeats. The first has the number 1.
    destinations: Vec<String>,
    /// For each box, the number of its destination.
    numbers: Vec<Option<usize>>,
}

impl Hyperlinks {
    /// Returns the number of a destination, which is added if it is new.
    fn number_for(&mut self, destination: String) -> usize {
        if let Some(position) = self.destinations.iter().position(|it| *it == destination) {
            return position + 1;
        }
        self.destinations.push(destination);
        self.destinations.len()
    }
}

/// The document that shows the figures of one schema.
struct Document<'a> {
    model: &'a Model,
    schema: SchemaId,
    /// The number of the first figure of the entity level, if there is any.
    first_entity_figure: Option<usize>,
}

impl Document<'_> {
    fn hyperlinks(&self, drawing: &Drawing) -> Hyperlinks {
        let mut hyperlinks = Hyperlinks::default();
        for (_, node) in &drawing.boxes {
            let number = self.destination(node).map(|it| hyperlinks.number_for(it));
            hyperlinks.numbers.push(number);
        }
        hyperlinks
    }

    /// Returns where a click on a box leads: to a figure, or to the text of a schema or a declaration.
    fn destination(&self, node: &Node) -> Option<String> {
        let model = self.model;
        if let Shape::PageReference(page) = node.shape {
            return Some(self.anchor(self.schema, page));
        }

        match node.caption.target? {
            Target::Schema(schema) => match self.figure_for(schema) {
                Some(number) => Some(self.anchor(schema, number)),
                None => Some(format!("express:{}", model.schema_name(schema))),
            },
            Target::Decl(decl) => {
                Some(format!("express:{}.{}", model.schema_name(model.home(decl)), model.decl_name(decl)))
            }
            _ => None,
        }
    }

    /// Returns the number of the figure that the box of a schema leads to. Of other schemas, only modules have one.
    fn figure_for(&self, schema: SchemaId) -> Option<usize> {
        if schema == self.schema {
            self.first_entity_figure
        } else if self.model.level(schema).is_some() {
            Some(1)
        } else {
            None
        }
    }

    /// Returns the anchor of a figure. That of a module has an underscore, and that of a resource has none.
    fn anchor(&self, schema: SchemaId, number: usize) -> String {
        let separator = if self.model.level(schema).is_some() { "_" } else { "" };
        format!("{}{separator}expg{number}", self.model.schema_name(schema))
    }

    fn remark(&self, figure: usize, file_name: &str, destinations: &[String]) -> String {
        let mut list = String::new();
        for (destination, number) in destinations.iter().zip(1..) {
            list += &format!("* <<{destination}>>; {number}\n");
        }

        let schema = self.model.schema_name(self.schema);
        let anchor = self.anchor(self.schema, figure);
        format!(
            "(*\"{schema}.__expressg\"\n[[{anchor}]]\n[.svgmap]\n====\nimage::{file_name}[]\n\n{list}====\n*)\n"
        )
    }
}
