//! The expressions and algorithms of ISO 10303-11:2004, run on a population of instances. This layer knows no files
//! and no messages.
//!
//! A [`Program`] is an effective schema made ready to run: the first time that a declaration is needed, each of its
//! names is resolved once. A [`Population`] holds the instances. Each thread has an [`Evaluator`] of its own, which
//! remembers the results of costly calls.
//!
//! ```text
//! let program = Program::new(model, root);
//! let mut evaluator = Evaluator::new(&program, &population);
//! let mut frame = evaluator.frame(entity, Value::instance(7));
//! let result = evaluator.evaluate(&mut frame, rule.condition);
//! ```

mod aggregates;
mod attributes;
mod built_ins;
mod calls;
mod code;
mod comparison;
mod data_type;
mod evaluator;
mod layout;
mod operators;
mod population;
mod program;
mod statements;
mod text;
mod value;

pub use comparison::Key;
pub use data_type::{AggregateType, Bound, DataType, Definition, Select};
pub use evaluator::{Evaluator, Frame, MAX_DEPTH, MAX_ELEMENTS, MAX_STEPS, Stop, StopCause};
pub use layout::{Layout, LayoutId, Slot};
pub use population::{Population, Stored};
pub use program::Program;
pub use value::{Aggregate, Data, Logical, Value};

#[cfg(test)]
mod tests;
