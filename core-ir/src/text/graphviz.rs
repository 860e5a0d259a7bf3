//! Draws each function's control-flow graph in Graphviz's DOT language.

use super::print::Printer;
use crate::{Module, Terminator};

/// One graph, with a cluster for each function.
pub fn graphviz(module: &Module) -> String {
    let mut lines =
        vec!["digraph program {".to_owned(), "  node [shape=box, fontname=monospace];".to_owned()];
    for (number, (function, body)) in module.functions().enumerate() {
        let printer = Printer::new(&module.decls, body);
        lines.push(format!("  subgraph cluster_{number} {{"));
        lines.push(format!("    label=\"{}\";", escaped(&printer.heading(function))));
        for block in body.blocks() {
            let label: String = printer.block(block).iter().map(|line| escaped(line) + "\\l").collect();
            lines.push(format!("    f{number}_{block} [label=\"{label}\"];"));
            let terminator = &body[block].terminator;
            let labels =
                if matches!(terminator, Terminator::Branch(..)) { ["true", "false"] } else { [""; 2] };
            for (target, label) in terminator.successors().zip(labels) {
                lines.push(format!("    f{number}_{block} -> f{number}_{target} [label=\"{label}\"];"));
            }
        }
        lines.push("  }".into());
    }
    lines.join("\n") + "\n}\n"
}

/// Graphviz reads backslash escapes and HTML entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
