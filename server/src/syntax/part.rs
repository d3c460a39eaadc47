//! What a piece of a file is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    SchemaHead,
    Interface,
    Constants,
    Declaration,
    SchemaEnd,
    /// Text outside every declaration.
    Stray,
}
