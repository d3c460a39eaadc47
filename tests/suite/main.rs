//! Tests that drive the real binary, as a command and over standard input and output.

mod baseline;
mod bundled;
mod cases;
mod cli;
mod client;
mod corpus;
mod diagram;
mod disk;
mod editions;
mod examples;
mod files;
mod fmt;
mod generated;
mod invariants;
mod limits;
mod long_form;
mod modules;
mod pages;
mod project;
mod properties;
mod protocol;
#[cfg(unix)]
mod revisions;
mod saved;
mod second_copies;
mod server;
mod sizes;
mod validate;
#[cfg(windows)]
mod windows;
mod writes;
