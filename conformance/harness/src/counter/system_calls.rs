//! The system calls that a program may make while its instructions are counted.
//!
//! A compiled test reads, prints, allocates and exits, and its C library starts up. Anything else
//! could hide work from the count: a child, a thread, a program for the host, or a hand on the log.

use super::FIRST_OTHER_DESCRIPTOR;

const HARMLESS: &str = "read readv pread64 exit exit_group brk mmap mmap2 munmap mremap mprotect madvise \
    cacheflush set_tls set_tid_address set_robust_list rseq futex getrandom uname sysinfo sched_getaffinity \
    getrlimit ugetrlimit setrlimit prlimit64 getpid gettid getuid getuid32 geteuid geteuid32 getgid getgid32 \
    getegid getegid32 fstat fstat64 stat64 fstatat64 newfstatat statx access faccessat readlink readlinkat \
    getcwd clock_gettime clock_gettime64 gettimeofday times getrusage rt_sigaction rt_sigprocmask \
    rt_sigreturn sigreturn sigaltstack tgkill";
/// These are harmless too, unless their first argument is one of the emulator's descriptors.
const ON_A_DESCRIPTOR: [&str; 6] = ["write", "writev", "close", "ioctl", "lseek", "_llseek"];
/// Harmless calls that an older QEMU knows only by number: `rseq` and `statx` on AArch64, and
/// `statx`, `rseq`, `clock_gettime64`, `cacheflush` and `set_tls` on ARMv7.
const HARMLESS_NUMBERS: [&str; 7] = ["291", "293", "397", "398", "403", "983042", "983045"];
/// Where the dynamic loader and a runtime look for their own files, and for the size of the machine.
const LIBRARY_PLACES: [&str; 7] =
    ["/etc/", "/lib/", "/lib64/", "/usr/", "/proc/meminfo", "/proc/sys/", "/sys/"];

/// The name of the call, if this line of the log shows one that is not allowed.
/// Such a line reads `1451 write(1,0x4a00f3,5) = 5`, or `1451 Unknown syscall 293`.
pub(super) fn forbidden_in(line: &str, first_free_descriptor: u32) -> Option<String> {
    let (process, call) = line.split_once(' ')?;
    process.parse::<u32>().ok()?;
    if let Some(number) = call.trim_end().strip_prefix("Unknown syscall ") {
        return (!HARMLESS_NUMBERS.contains(&number)).then(|| format!("number {number}"));
    }
    let (name, arguments) = call.split_once('(')?;
    let is_allowed = if ON_A_DESCRIPTOR.contains(&name) {
        let descriptor = arguments.split([',', ')']).next().and_then(|first| first.parse::<u16>().ok());
        let emulators_own = FIRST_OTHER_DESCRIPTOR..first_free_descriptor;
        descriptor.is_some_and(|descriptor| !emulators_own.contains(&descriptor.into()))
    } else if matches!(name, "open" | "openat") {
        opens_a_library(arguments)
    } else {
        HARMLESS.split_whitespace().any(|harmless| harmless == name)
    };
    (!is_allowed).then(|| name.to_owned())
}

fn opens_a_library(arguments: &str) -> bool {
    let [_, path, flags] = arguments.split('"').collect::<Vec<_>>()[..] else { return false };
    let is_in_place = LIBRARY_PLACES.iter().any(|place| path.starts_with(place)) && !path.contains("..");
    is_in_place && flags.starts_with(",O_RDONLY")
}

#[cfg(test)]
mod tests {
    use super::forbidden_in;

    #[test]
    fn a_c_library_may_start_but_nothing_may_escape_the_count() {
        let table = [
            ("7 write(1,0x4000,5) = 5", None),
            ("7 Unknown syscall 293", None),
            ("7 openat(AT_FDCWD,\"/lib/libc.so.6\",O_RDONLY|O_CLOEXEC) = 4", None),
            ("7 close(4) = 0", None),
            ("IN: clone(", None),
            ("7 close(3) = 0", Some("close")),
            ("7 write(4294967299,0x4000,5) = 5", Some("write")),
            ("7 dup3(1,3,0) = 3", Some("dup3")),
            ("7 clone(SIGCHLD,child_stack=0x0) = 8", Some("clone")),
            ("7 execve(\"/bin/sh\",{\"sh\",NULL})", Some("execve")),
            ("7 openat(AT_FDCWD,\"/usr/../proc/self/mem\",O_RDONLY) = 4", Some("openat")),
            ("7 Unknown syscall 435", Some("number 435")),
        ];
        for (line, forbidden) in table {
            assert_eq!(forbidden_in(line, 4).as_deref(), forbidden, "{line}");
        }
    }
}
