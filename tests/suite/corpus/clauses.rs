//! Whole published clauses: how many are verified, and whether a path that is cut short or pasted in is noticed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use express_lsp::check::{Analysis, wording};
use express_lsp::mapping::{Document, Domains, FaultKind, Module, Reading, Text, Verdict, path, walk};
use express_lsp::syntax::Sym;
use express_lsp::workspace::File;

use super::{corpus, open, seeded};

pub fn own_modules(analysis: &Analysis) -> impl Iterator<Item = &Module> {
    let model = &analysis.model;
    // Its table lost its paths when it was rebuilt from the published page.
    let counts =
        |it: &&Module| model.snapshot[it.file].origin.is_own() && it.name != "catalog_data_information";
    analysis.mappings.modules(model).iter().filter(counts)
}

pub fn has_finding(verdict: &Verdict) -> bool {
    verdict.faults.iter().any(|fault| fault.kind != FaultKind::WrongSource)
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn most_published_clauses_are_verified() {
    let (analysis, mut tally) = (open(corpus("stepmod")).1, BTreeMap::<String, usize>::new());
    let (model, mut all, mut faulty) = (&analysis.model, 0, 0);
    for verdict in
        own_modules(&analysis).flat_map(|it| it.review(model, &analysis.mappings, |_| true).verdicts)
    {
        let worst = verdict.faults.iter().min_by_key(|fault| fault.kind == FaultKind::WrongSource);
        let reason = match (worst, verdict.doubts.first()) {
            (Some(fault), _) => wording(model, fault).0.name().to_owned(),
            (None, Some(doubt)) => doubt.split('`').step_by(2).collect::<Vec<_>>().join("…"),
            (None, None) => "verified".to_owned(),
        };
        *tally.entry(reason).or_default() += 1;
        (all, faulty) = (all + 1, faulty + usize::from(has_finding(&verdict)));
    }
    println!("{faulty} of {all} clauses have a finding other than a wrong source: {tally:#?}");
    assert!(all > 4000 && faulty * 100 <= all * 8 && tally["verified"] * 100 >= all * 65);
}

/// An attribute's path, by the numbers of its entity, attribute and alternative.
type Place = [usize; 3];

fn paths(module: &Module) -> impl Iterator<Item = (Place, &Text)> {
    module.table.entities.iter().enumerate().flat_map(|(e, entity)| {
        entity.attributes.iter().enumerate().flat_map(move |(a, attribute)| {
            let clauses = attribute.clause.with_alternatives().enumerate();
            clauses.filter_map(move |(c, clause)| Some(([e, a, c], clause.path.as_ref()?)))
        })
    })
}

fn verdict(analysis: &Analysis, module: &Module, [e, a, c]: Place) -> Verdict {
    let (entity, attribute) = (&module.table.entities[e], &module.table.entities[e].attributes[a]);
    let review =
        module.review(&analysis.model, &analysis.mappings, |it| it == entity.span || it == attribute.span);
    let span = attribute.clause.with_alternatives().nth(c).unwrap().span;
    review.verdicts.into_iter().find(|it| it.span == span).unwrap()
}

/// The path without one of its attributes outside brackets, and all after that. To stop at the owner of the
/// attribute that `aimelt` names is no slip.
fn cut_short(
    analysis: &Analysis,
    module: &Module,
    place: Place,
    random: &mut fastrand::Rng,
) -> Option<String> {
    let clause =
        module.table.entities[place[0]].attributes[place[1]].clause.with_alternatives().nth(place[2])?;
    let (text, mim) = (clause.path.as_ref()?, Domains::new(&analysis.model, module.mim?));
    let walked = walk(module, &mim, text, Reading::Path);
    let named = clause
        .named_element()
        .map(|it| walk(module, &mim, it, Reading::Elements).main_terms)
        .unwrap_or_default();
    let hops: Vec<_> = walked.routes.main.iter().flat_map(|it| it.steps()).map(|hop| hop.attribute).collect();
    let is_needed = |id| {
        let is_it = |other| analysis.model.attribute_identity(other) == analysis.model.attribute_identity(id);
        hops.contains(&id) && !named.iter().filter_map(|node| node.attribute.known()).any(is_it)
    };
    let (tokens, mut depth, mut cuts) = (path::tokens(&text.value), 0, Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        depth += i32::from(token.kind == path::Kind::Open) - i32::from(token.kind == path::Kind::Close);
        if depth == 0
            && walked.nodes.get(&token.start).and_then(|it| it.attribute.known()).is_some_and(is_needed)
        {
            let backwards = tokens[..index].last().filter(|before| before.text == "<-");
            cuts.push(backwards.map_or(token.range().end, |before| before.start));
        }
    }
    Some(text.value[..random.choice(cuts)?].to_owned())
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_path_cut_short_or_pasted_in_is_reported() {
    const EACH: usize = 400;
    let (analysis, mut random) = (open(corpus("stepmod")).1, seeded());
    let all: Vec<_> = own_modules(&analysis)
        .flat_map(|module| paths(module).map(move |(place, text)| (module, place, text)))
        .collect();
    let mut totals = (0, 0);
    for kind in ["cut short", "pasted from its own entity", "pasted from its table"] {
        let (mut tried, mut missed) = (0, Vec::new());
        while tried < EACH {
            let (module, place, text) = all[random.usize(..all.len())];
            let name = |[e, a, _]: Place| (e, module.table.entities[e].attributes[a].names().1.1);
            let is_other = |(other, its): &(Place, &Text)| {
                name(*other) != name(place)
                    && its.one_line() != text.one_line()
                    && (kind.ends_with("table") || other[0] == place[0])
            };
            let slip = match kind {
                "cut short" => cut_short(&analysis, module, place, &mut random),
                _ => random
                    .choice(paths(module).filter(is_other).collect::<Vec<_>>())
                    .map(|it| it.1.value.clone()),
            };
            let Some(slip) = slip.filter(|_| !has_finding(&verdict(&analysis, module, place))) else {
                continue;
            };
            let mut source = module.source.text.to_string();
            source.replace_range(text.span.range(), &slip.replace('<', "&lt;"));
            let file = File::new(module.source.path.clone(), module.source.kind, source, None);
            let (source, table) = Document::new(Arc::new(file), None).table().unwrap();
            let slipped = Module { source, table, ..module.clone() };
            // Of two attributes on one path, the later has the finding.
            let faults = |module: &Module| -> BTreeSet<String> {
                let entity = module.table.entities[place[0]].span;
                let review = module.review(&analysis.model, &analysis.mappings, |it| it.overlaps(entity));
                review.faults.into_iter().map(|fault| fault.message).collect()
            };
            tried += 1;
            if faults(&slipped).is_subset(&faults(module)) {
                let (entity, is_verified) =
                    (&module.table.entities[place[0]], verdict(&analysis, &slipped, place).is_verified());
                let to = entity.attributes[place[1]].assertion_to.as_ref().map_or("", |it| &it.value);
                let slip = slip.split_whitespace().collect::<Vec<_>>().join(" ");
                missed.push(format!(
                    "{}.{} to {to}, verified: {is_verified}: {slip}",
                    entity.entity.value,
                    name(place).1
                ));
            }
        }
        println!("{kind}: {} of {EACH} reported; missed: {missed:#?}", EACH - missed.len());
        totals = (totals.0 + tried, totals.1 + missed.len());
    }
    assert!(totals.1 * 100 <= totals.0 * 5, "{totals:?}");
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn what_a_published_long_form_holds_is_interfaced() {
    let (short, long) = (open(corpus("stepmod")).1.model, open(corpus("generated")).1.model);
    let name = "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim";
    let named = |model: &express_lsp::model::Model, name: &str| {
        model.schemas().find(|&it| model.schema(it).name == Some(Sym::new(name))).unwrap()
    };
    let (mim, long_form) = (named(&short, name), named(&long, &format!("{name}_lf")));
    let effective = express_lsp::model::effective::EffectiveSchema::new(&short, mim);
    let ours: BTreeSet<&str> = effective.entities().map(|it| short.decl(it).name.sym.as_str()).collect();
    let published: BTreeSet<&str> =
        long.entities_in_closure(long_form).map(|it| long.decl(it).name.sym.as_str()).collect();
    assert!(published.len() > 900);
    assert_eq!(ours.symmetric_difference(&published).collect::<Vec<_>>(), [&""; 0]);
}
