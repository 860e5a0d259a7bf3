//! The `polyc` command.

/// The passes make and free many small vectors on several threads, which the C library does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    polyc::main()
}
