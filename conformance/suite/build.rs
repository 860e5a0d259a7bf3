//! Embeds the suite again whenever a case is added or changed.

fn main() {
    println!("cargo::rerun-if-changed=.");
}
