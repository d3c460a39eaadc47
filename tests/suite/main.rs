//! Tests that drive the real binary, as a command and over standard input and output.

mod bundled;
mod cli;
mod client;
mod corpus;
mod project;
mod protocol;
mod server;
