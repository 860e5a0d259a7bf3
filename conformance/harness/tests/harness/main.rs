//! The engine, tested on shell scripts that stand in for compilers.

mod containment;
mod verdicts;

use polyc_harness::{Isolation, Limits, Policy, Sandbox};

const LIMITS: Limits =
    Limits { seconds: 20.0, cpu_seconds: 20.0, memory_mb: 200, output_kb: 64, file_mb: 1, processes: 16 };

/// A sandbox of each kind that works on this machine.
fn sandboxes() -> Vec<Sandbox> {
    let strict = |isolation| Sandbox::strict(Policy { isolation: Some(isolation), ..Policy::default() }).ok();
    let working: Vec<_> = [Isolation::Bubblewrap, Isolation::SeparateUser, Isolation::Limits]
        .into_iter()
        .filter_map(strict)
        .collect();
    assert!(!working.is_empty());
    working
}
