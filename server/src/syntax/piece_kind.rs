//! What a piece of a file is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    /// `SCHEMA name;`
    SchemaHead,
    /// One `USE FROM` or `REFERENCE FROM`.
    Interface,
    /// A schema's `CONSTANT` block.
    Constants,
    /// A top-level declaration, with all that is nested in it.
    Declaration,
    /// `END_SCHEMA;`
    SchemaEnd,
    /// Text outside every declaration.
    Stray,
}
