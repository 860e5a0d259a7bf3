//! Embeds the presets again whenever one of their files is added or changed.

fn main() {
    println!("cargo::rerun-if-changed=presets");
}
