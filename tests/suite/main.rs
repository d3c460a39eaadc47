//! Tests that drive the real binary, as a command and over standard input and output.

mod baseline;
mod bundled;
mod cases;
mod cli;
mod client;
mod corpus;
mod fmt;
mod project;
mod protocol;
mod server;
