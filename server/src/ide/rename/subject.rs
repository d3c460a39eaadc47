//! Which of the names of a declaration or attribute a mention uses.
//!
//! After `USE FROM a (Kit AS Pack);`, one entity has two names. A rename of `Pack` changes the alias and its
//! mentions, and leaves `Kit` alone. RENAMED gives an attribute another name in the same way.

use crate::ide::references;
use crate::model::{DeclId, ImportId, Location, Model, Target};
use crate::syntax::Sym;

/// One name of a target. A rename changes all mentions that have the same subject.
#[derive(Clone, Copy, PartialEq)]
pub struct Subject {
    pub target: Target,
    pub name: Sym,
    /// The declaration, AS or RENAMED that gives this name.
    pub introduced_at: Location,
}

impl Subject {
    /// Returns the subject of the mention of `target` at `place`.
    pub fn of(model: &Model, place: Location, target: Target) -> Subject {
        // In a string, the name may be split by `' + '`.
        let letters: String = place.span.of(&model.file(place.file).text).split('\'').step_by(2).collect();
        let name = Sym::new(&letters);

        match target {
            Target::Attribute(id) => {
                let first =
                    model.redeclared_chain(id).filter(|&it| model.attribute(it).name.sym == name).last();
                Subject::declared(model, Target::Attribute(first.unwrap_or(id)), name)
            }
            Target::Decl(decl) if model.decl(decl).name.sym != name => {
                Subject { target, name, introduced_at: find_alias(model, place, name, decl).unwrap_or(place) }
            }
            Target::Schema(schema) => {
                Subject::declared(model, target, model.schema(schema).name.unwrap_or(name))
            }
            _ => Subject::declared(model, target, name),
        }
    }

    fn declared(model: &Model, target: Target, name: Sym) -> Subject {
        Subject { target: references::canonical(model, target), name, introduced_at: model.location(target) }
    }
}

/// Returns the place of the alias by which the mention at `place` names `decl`.
fn find_alias(model: &Model, place: Location, name: Sym, decl: DeclId) -> Option<Location> {
    let import = model.piece_at(place.file, place.span.start).and_then(|piece| model.import_of(piece));
    let schema = match import {
        Some(import) if is_alias_of(model, import, place) => return Some(place),
        // In the list of an import, the name before AS belongs to the imported schema.
        Some(import) => model.import(import).target?,
        None => model.schema_near(place.file, place.span.start)?,
    };

    model.route(schema, name, decl).into_iter().find_map(|hop| {
        let alias = model.interface(hop.import).items[hop.item?].alias?;
        Some(model.locate(model.import(hop.import).piece, alias.span))
    })
}

fn is_alias_of(model: &Model, import: ImportId, place: Location) -> bool {
    let mut aliases = model.interface(import).items.iter().filter_map(|item| item.alias);
    aliases.any(|alias| model.locate(model.import(import).piece, alias.span) == place)
}
