//! The explorer: a page that shows every stage of the compiler. docs/explorer.md is its manual.
//!
//! ```text
//! browser --JSON--> server --> supervisor --> worker (a child process) --> stages, or execution
//! ```
//!
//! The server compiles nothing itself. Each request gets a process of its own, so that no program
//! can take more than its share, or take the server down. The browser's side is in `web/`.

mod admission;
mod catalogue;
mod execution;
mod limits;
mod page;
mod request;
mod server;
mod stages;
mod supervisor;
mod worker;

pub(crate) use catalogue::first_example;
pub(crate) use page::offline_page;
pub(crate) use request::Program;
pub(crate) use server::serve;
pub(crate) use worker::work;
