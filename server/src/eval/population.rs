//! The instances that rules are run on, with an index of who uses each.

use rustc_hash::FxHashMap;

use super::layout::LayoutId;
use super::program::Program;
use super::value::Value;
use crate::model::Identity;

#[derive(Default)]
pub struct Population {
    instances: Vec<Stored>,
    /// The uses of the instance at position `n` are `uses[starts[n]..starts[n + 1]]`.
    uses: Vec<Use>,
    starts: Vec<u32>,
    by_layout: FxHashMap<LayoutId, Vec<u32>>,
}

pub struct Stored {
    pub layout: LayoutId,
    /// One for each slot of the layout.
    pub values: Box<[Value]>,
}

/// One reference to an instance.
#[derive(Clone, Copy, Default)]
pub struct Use {
    pub user: u32,
    /// The position of the attribute among the user's values.
    pub slot: u32,
}

impl Population {
    pub fn new(instances: Vec<Stored>) -> Population {
        let mut by_layout: FxHashMap<LayoutId, Vec<u32>> = FxHashMap::default();
        for (instance, position) in instances.iter().zip(0..) {
            by_layout.entry(instance.layout).or_default().push(position);
        }

        // Count the uses of each instance, to know where its list starts. Then fill the lists.
        let mut starts = vec![0; instances.len() + 1];
        each_use(&instances, |used, _| starts[used as usize + 1] += 1);
        for position in 1..starts.len() {
            starts[position] += starts[position - 1];
        }

        let mut uses = vec![Use::default(); starts[instances.len()] as usize];
        let mut ends = starts.clone();
        each_use(&instances, |used, found| {
            uses[ends[used as usize] as usize] = found;
            ends[used as usize] += 1;
        });
        Population { instances, uses, starts, by_layout }
    }

    pub fn count(&self) -> u32 {
        self.instances.len() as u32
    }

    pub fn get(&self, position: u32) -> &Stored {
        &self.instances[position as usize]
    }

    /// Returns the references to an instance, in the order of their users.
    pub fn uses_of(&self, position: u32) -> &[Use] {
        &self.uses[self.starts[position as usize] as usize..self.starts[position as usize + 1] as usize]
    }

    pub fn layouts(&self) -> impl Iterator<Item = LayoutId> {
        self.by_layout.keys().copied()
    }

    /// Returns the positions of the instances of an entity and of its subtypes, in order.
    pub fn instances_of(&self, program: &Program, entity: Identity) -> Vec<u32> {
        let mut found = Vec::new();
        for (&layout, positions) in &self.by_layout {
            if program.layout(layout).is_of(entity) {
                found.extend(positions);
            }
        }
        found.sort_unstable();
        found
    }
}

fn each_use(instances: &[Stored], mut visit: impl FnMut(u32, Use)) {
    for (instance, user) in instances.iter().zip(0..) {
        for (value, slot) in instance.values.iter().zip(0..) {
            value.each_instance(&mut |used| visit(used, Use { user, slot }));
        }
    }
}
