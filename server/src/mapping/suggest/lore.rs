//! The precedents of all tables, as routes through one MIM.

use rustc_hash::FxHashMap;

use super::Precedent;
use super::graph::{Graph, Step};
use crate::mapping::{Domains, Module};

#[derive(Default)]
pub struct Lore<'a> {
    /// In the order in which they are first met.
    pub routes: Vec<Vec<Step>>,
    cases: FxHashMap<Vec<Step>, Vec<Case<'a>>>,
    /// How many attributes take one step after another; `None` is the start or the end of a route.
    pairs: FxHashMap<[Option<Step>; 2], u32>,
    uses: FxHashMap<Step, u32>,
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub module: &'a Module,
    pub precedent: &'a Precedent,
}

impl<'a> Lore<'a> {
    pub fn new(graph: &mut Graph, mim: &Domains, modules: &'a [Module]) -> Lore<'a> {
        let (mut lore, mut steps) = (Lore::default(), FxHashMap::default());
        for module in modules {
            for precedent in module.table.precedents() {
                let mut step = |&stride: &_| {
                    *steps.entry(stride).or_insert_with(|| graph.admit(mim, stride, module.mim))
                };
                if let Some(route) = precedent.spine.strides.iter().map(&mut step).collect() {
                    lore.add(route, Case { module, precedent });
                }
            }
        }
        lore
    }

    fn add(&mut self, route: Vec<Step>, case: Case<'a>) {
        if case.precedent.is_first {
            pairs(&route).for_each(|pair| *self.pairs.entry(pair).or_default() += 1);
            route.iter().for_each(|&step| *self.uses.entry(step).or_default() += 1);
        }
        let cases = self.cases.entry(route).or_insert_with_key(|route| {
            self.routes.push(route.clone());
            Vec::new()
        });
        cases.push(case);
    }

    pub fn cases(&self, route: &[Step]) -> &[Case<'a>] {
        self.cases.get(route).map_or(&[], Vec::as_slice)
    }

    pub fn uses(&self, step: Step) -> u32 {
        self.uses.get(&step).copied().unwrap_or(0)
    }

    pub fn follows(&self, pair: [Option<Step>; 2]) -> u32 {
        self.pairs.get(&pair).copied().unwrap_or(0)
    }
}

pub fn pairs(route: &[Step]) -> impl Iterator<Item = [Option<Step>; 2]> {
    let steps = || route.iter().copied().map(Some);
    [None].into_iter().chain(steps()).zip(steps().chain([None])).map(|(before, after)| [before, after])
}
