//! The two schemas of an application module, its ARM and its MIM, which are known by their names.

use super::{Model, SchemaId};
use crate::syntax::Sym;

/// Which of a module's two schemas one is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Arm,
    Mim,
}

impl Level {
    /// Returns how the name of a schema of this level ends.
    pub fn suffix(self) -> &'static str {
        match self {
            Level::Arm => "_arm",
            Level::Mim => "_mim",
        }
    }
}

impl Model {
    /// Returns whether a schema is named as an ARM or as a MIM, in short or long form. A resource is neither.
    pub fn level(&self, schema: SchemaId) -> Option<Level> {
        let name = self.schema(schema).name?.as_str().trim_end_matches("_lf");
        [Level::Arm, Level::Mim].into_iter().find(|level| name.ends_with(level.suffix()))
    }

    /// Returns the MIM of the module whose ARM this is.
    pub fn mim_of(&self, arm: SchemaId) -> Option<SchemaId> {
        self.counterpart(arm, Level::Arm, Level::Mim)
    }

    /// Returns the ARM of the module whose MIM this is.
    pub fn arm_of(&self, mim: SchemaId) -> Option<SchemaId> {
        self.counterpart(mim, Level::Mim, Level::Arm)
    }

    fn counterpart(&self, schema: SchemaId, own: Level, other: Level) -> Option<SchemaId> {
        let module = self.schema(schema).name?.as_str().strip_suffix(own.suffix())?;
        let name = Sym::new(&format!("{module}{}", other.suffix()));
        self.find_schema(self.schema(schema).file, name)
    }
}
