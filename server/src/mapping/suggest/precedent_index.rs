//! The precedents of all tables, as routes through one MIM.

use rustc_hash::FxHashMap;

use super::Precedent;
use super::graph::{Graph, Step};
use crate::mapping::{Domains, Module};

#[derive(Default)]
pub struct PrecedentIndex<'a> {
    /// The routes of all precedents, in the order in which they are first met.
    pub routes: Vec<Vec<Step>>,
    examples: FxHashMap<Vec<Step>, Vec<Example<'a>>>,
    transition_counts: FxHashMap<Transition, u32>,
    step_counts: FxHashMap<Step, u32>,
}

/// A precedent, with the module whose table has it.
#[derive(Clone, Copy)]
pub struct Example<'a> {
    pub module: &'a Module,
    pub precedent: &'a Precedent,
}

/// Two steps that follow each other. `None` is the start or the end of a route.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Transition {
    pub from: Option<Step>,
    pub to: Option<Step>,
}

impl<'a> PrecedentIndex<'a> {
    /// Indexes the precedents. It adds to the graph those of their attributes that the MIM could import.
    pub fn new(graph: &mut Graph, mim: &Domains, modules: &'a [Module]) -> PrecedentIndex<'a> {
        let mut index = PrecedentIndex::default();
        let mut resolved = FxHashMap::default();
        for module in modules {
            for precedent in module.table.precedents() {
                let route: Option<Vec<Step>> = precedent
                    .spine
                    .steps
                    .iter()
                    .map(|&it| {
                        *resolved.entry(it).or_insert_with(|| graph.find_or_add_step(mim, it, module.mim))
                    })
                    .collect();
                if let Some(route) = route {
                    index.add(route, Example { module, precedent });
                }
            }
        }
        index
    }

    fn add(&mut self, route: Vec<Step>, example: Example<'a>) {
        // An attribute counts once, however many targets it has.
        if example.precedent.is_first {
            for transition in transitions(&route) {
                *self.transition_counts.entry(transition).or_default() += 1;
            }
            for &step in &route {
                *self.step_counts.entry(step).or_default() += 1;
            }
        }

        if let Some(examples) = self.examples.get_mut(&route) {
            examples.push(example);
        } else {
            self.routes.push(route.clone());
            self.examples.insert(route, vec![example]);
        }
    }

    /// Returns the precedents that take this route.
    pub fn examples(&self, route: &[Step]) -> &[Example<'a>] {
        self.examples.get(route).map_or(&[], Vec::as_slice)
    }

    /// Returns how many ARM attributes take this step.
    pub fn step_count(&self, step: Step) -> u32 {
        self.step_counts.get(&step).copied().unwrap_or(0)
    }

    /// Returns how many ARM attributes take the one step after the other.
    pub fn transition_count(&self, transition: Transition) -> u32 {
        self.transition_counts.get(&transition).copied().unwrap_or(0)
    }
}

/// Returns the transitions of a route, including those from its start and to its end.
pub fn transitions(route: &[Step]) -> impl Iterator<Item = Transition> {
    let steps = route.iter().copied().map(Some);
    let before = [None].into_iter().chain(steps.clone());
    let after = steps.chain([None]);
    before.zip(after).map(|(from, to)| Transition { from, to })
}
