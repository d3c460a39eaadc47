//! Indexes into the model's tables. They count in the order of the files, and of the text in each.

use std::ops::Range;

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            pub(super) fn new(index: usize) -> $name {
                $name(index as u32)
            }

            pub(super) fn range(indexes: Range<usize>) -> impl DoubleEndedIterator<Item = $name> + Clone {
                indexes.map($name::new)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(SchemaId, PieceId, ImportId, DeclId);

/// An attribute where it is declared or redeclared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttrId {
    pub entity: DeclId,
    pub index: u32,
}

/// A declaration, whatever edition of its schema it is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Identity(pub(super) DeclId);
