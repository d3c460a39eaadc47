//! From an ARM entity or attribute to its MIM elements, and to the clause that maps it.

use super::{Definition, cursor};
use crate::check::Analysis;
use crate::model::{Location, Target, add};
use crate::syntax::Span;
use crate::workspace::FileId;

/// Returns the MIM elements of the name at an offset. Of several meanings, the first that has elements counts.
pub fn implementation(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Definition> {
    let Some(cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };
    for reference in &cursor.references {
        let elements = mim_elements(analysis, reference.target);
        if !elements.is_empty() {
            return elements
                .into_iter()
                .map(|element| Definition::of(analysis, cursor.span, element))
                .collect();
        }
    }
    Vec::new()
}

fn mim_elements(analysis: &Analysis, target: Target) -> Vec<Target> {
    let model = &analysis.model;
    let Some((_, clauses)) = analysis.mappings.clauses_or_inherited(model, target) else { return Vec::new() };

    let mut elements = Vec::new();
    for found in clauses {
        add(&mut elements, found.module.elements(model, found.clause()));
    }
    elements
}

/// A line above an ARM entity that says what it maps to.
pub struct Lens {
    pub span: Span,
    pub title: String,
    pub clause: Location,
}

pub fn lenses(analysis: &Analysis, file: FileId) -> Vec<Lens> {
    let model = &analysis.model;

    let mut lenses = Vec::new();
    for module in model.schemas_in(file).filter_map(|schema| analysis.mappings.module_of(model, schema)) {
        for mapping in &module.table.entities {
            let Some(entity) = module.entity(model, mapping) else { continue };
            if Some(model.home(entity)) != module.arm {
                continue;
            }
            let Some(clause) = module.locate(model, mapping.entity.whole()) else { continue };

            let names: Vec<&str> =
                module.elements(model, &mapping.clause).into_iter().map(|it| model.name_of(it)).collect();
            let title = match names[..] {
                [] => "Mapping".to_owned(),
                [_] | [_, _] => format!("Maps to {}", names.join(", ")),
                [first, ..] => format!("Maps to {first} and {} more", names.len() - 1),
            };
            lenses.push(Lens { span: model.location(Target::Decl(entity)).span, title, clause });
        }
    }

    lenses.sort_by_key(|lens| lens.span);
    lenses.dedup_by_key(|lens| lens.span);
    lenses
}
