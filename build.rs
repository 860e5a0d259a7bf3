//! Makes the `polyc` binary start sooner.

fn main() {
    // Position-independent, LLVM's tables would need some 200,000 addresses patched at every start.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // `src/llvm/mod.rs` says what this is for.
    let root = std::env::var("CARGO_MANIFEST_DIR").expect("cargo sets this");
    println!("cargo::rustc-link-arg-bins=-T{root}/src/llvm/constructors.ld");
    println!("cargo::rerun-if-changed=src/llvm/constructors.ld");
    println!("cargo::rerun-if-changed=build.rs");
    // `polyc explore` embeds every file of this folder, so a new one must cause a build.
    println!("cargo::rerun-if-changed=examples");
}
