//! How much memory the machine has. Linux kills a process that takes more, with no error of its own.

use std::fs;

/// Each file whose first number limits the memory, with that number's unit in bytes: the machine's, and
/// a container's under each version of control groups.
const LIMITS: [(&str, u64); 3] = [
    ("/proc/meminfo", 1024),
    ("/sys/fs/cgroup/memory.max", 1),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", 1),
];

/// The bytes of memory that this machine or container has; `u64::MAX` if nothing says.
pub fn memory_bytes() -> u64 {
    let limit = |(path, unit_bytes): (&str, u64)| {
        let text = fs::read_to_string(path).ok()?;
        let units: u64 = text.split_whitespace().find_map(|word| word.parse().ok())?;
        Some(units.saturating_mul(unit_bytes))
    };
    LIMITS.into_iter().filter_map(limit).min().unwrap_or(u64::MAX)
}
