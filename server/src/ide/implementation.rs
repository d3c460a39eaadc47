//! From an ARM entity or attribute to its MIM elements, and to the clause that maps it.

use super::{Definition, cursor};
use crate::check::Analysis;
use crate::model::{Location, Target};
use crate::syntax::Span;
use crate::workspace::FileId;

pub fn implementation(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Definition> {
    let (model, Some(cursor)) = (&analysis.model, cursor::at(analysis, file, offset)) else {
        return Vec::new();
    };
    let mut elements: Vec<Target> = Vec::new();
    for reference in &cursor.references {
        let clauses = analysis.mappings.clauses_or_inherited(model, reference.target).map(|(_, found)| found);
        for element in clauses.iter().flatten().flat_map(|found| found.module.elements(model, found.clause()))
        {
            elements.extend((!elements.contains(&element)).then_some(element));
        }
        if !elements.is_empty() {
            break;
        }
    }
    elements.into_iter().map(|element| Definition::of(analysis, cursor.span, element)).collect()
}

/// A line above an ARM entity that says what it maps to.
pub struct Lens {
    pub span: Span,
    pub title: String,
    pub clause: Location,
}

pub fn lenses(analysis: &Analysis, file: FileId) -> Vec<Lens> {
    let (model, mut lenses) = (&analysis.model, Vec::new());
    for module in model.schemas_in(file).filter_map(|schema| analysis.mappings.module_of(model, schema)) {
        for mapping in &module.table.entities {
            let entity = module.entity(model, mapping).filter(|&it| Some(model.home(it)) == module.arm);
            let Some((entity, clause)) = entity.zip(module.locate(model, mapping.entity.whole())) else {
                continue;
            };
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
