//! Tests whose cases are IR text.
#![cfg(test)]

mod passes;
mod refusals;

/// A whole module: the heading, the given text, and an entry function unless it has one.
fn module_text(text: &str) -> String {
    let entry = if text.contains("fun @start") { "" } else { "fun @start() -> i32 { b0: return 0 }" };
    format!("version 1 source \"test\" entry @start\n{text}\n{entry}\n")
}
