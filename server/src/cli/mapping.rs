//! `express-lsp mapping`.

use super::load::Sources;
use super::names::Dotted;
use super::{Failure, Outcome, print, printable, warn};
use crate::check::Analysis;
use crate::ide::{self, Reach};
use crate::model::{AttrId, DeclId, Target};

/// Print an ARM entity or attribute with its mapping to the MIM, as its hover shows it
#[derive(clap::Args)]
pub struct Arguments {
    /// Such as Dated_effectivity.start_bound; a schema's name may go before it
    #[arg(value_name = "ENTITY[.ATTRIBUTE]")]
    name: String,

    #[command(flatten)]
    sources: Sources,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (loaded, (target, mapped)) =
        arguments.sources.load_for(|analysis| find(analysis, &arguments.name))?;
    let text = ide::describe(&loaded.analysis, target, None, Reach::Everything).plain();
    print(|out| writeln!(out, "{}", printable(&text)))?;
    if !mapped {
        match ide::check_table_beside(&loaded.analysis, loaded.analysis.model.location(target).file) {
            Ok(()) => warn(&format!("no mapping table maps `{}`", arguments.name)),
            Err(fault) => warn(&fault),
        }
    }
    loaded.abandon();
    Ok(Outcome::Clean)
}

/// An ARM and a MIM often share a name, letter case aside. The one that has a mapping is meant.
fn find(analysis: &Analysis, name: &str) -> Result<(Target, bool), Failure> {
    let model = &analysis.model;
    analysis.mappings.read_all();
    let candidate = |(entity, attribute): (DeclId, Option<AttrId>)| {
        let target = attribute.map_or(Target::Decl(entity), Target::Attribute);
        (target, analysis.mappings.clauses_or_inherited(model, target).is_some())
    };
    let candidates = Dotted::new(model, name)?.meanings(model)?.into_iter().map(candidate);
    Ok(candidates.min_by_key(|&(_, mapped)| !mapped).expect("a name that is found has a meaning"))
}
