//! The `polyc` command.

fn main() {}
