//! The `polyc` command.

/// The passes make and free many small vectors on several threads, which the C library does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    polyc::main_with_llvm_put_off(run_llvm_constructors)
}

/// Runs the static constructors that `src/llvm/constructors.ld` has kept from running at the start.
#[allow(unsafe_code, reason = "they are C++ functions, in an array that only the linker knows")]
fn run_llvm_constructors() {
    unsafe extern "C" {
        static polyc_llvm_constructors: [extern "C" fn(); 0];
        static polyc_llvm_constructors_end: [extern "C" fn(); 0];
    }
    let start: *const extern "C" fn() = (&raw const polyc_llvm_constructors).cast();
    let end: *const extern "C" fn() = (&raw const polyc_llvm_constructors_end).cast();
    let count = (end.addr() - start.addr()) / size_of::<extern "C" fn()>();
    // SAFETY: the linker script puts the two symbols around an aligned array of pointers to constructors.
    let constructors = unsafe { std::slice::from_raw_parts(start, count) };
    for constructor in constructors {
        constructor();
    }
}
