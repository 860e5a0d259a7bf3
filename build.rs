//! Makes the `polyc` binary start sooner.

fn main() {
    // Position-independent, LLVM's tables would need some 200,000 addresses patched at every start.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    println!("cargo::rerun-if-changed=build.rs");
}
