// How much memory the machine has. Linux promises more than that, and kills a process that takes it up on
// the promise. So the stack and the heap keep within it, and running out is an error like any other.

static uint64_t memory_bytes = UINT64_MAX;

// Lowers `memory_bytes` to the first number in a file, if the file is there and holds one.
static void limit_memory_by(const char *path, uint32_t unit_bytes) {
    enum { AT_FDCWD = -100, READ_ONLY = 0 };
    long file = system_call(SYS_OPENAT, AT_FDCWD, (long)path, READ_ONLY);
    if (file < 0) return;
    char text[32];
    long length = system_call(SYS_READ, file, (long)text, sizeof text);
    system_call(SYS_CLOSE, file, 0, 0);

    long at = 0;
    while (at < length && (text[at] < '0' || text[at] > '9')) at++;
    uint64_t units = 0;
    while (at < length && text[at] >= '0' && text[at] <= '9') units = 10 * units + (uint64_t)(text[at++] - '0');
    if (units && units * unit_bytes < memory_bytes) memory_bytes = units * unit_bytes;
}

// The `sysinfo` call would be quicker, but qemu-arm gives its answer modulo 4 GiB.
static void measure_memory(void) {
    limit_memory_by("/proc/meminfo", 1024);
    // A container's own limit, under each version of control groups.
    limit_memory_by("/sys/fs/cgroup/memory.max", 1);
    limit_memory_by("/sys/fs/cgroup/memory/memory.limit_in_bytes", 1);
}

// The stack grows down from here.
static uintptr_t stack_top;

// The most that the stack may take.
static uint64_t stack_allowance(void) {
    return memory_bytes / 2;
}

// The most that the heap may take, beside the stack as it stands. A quarter is left for the system.
static uint64_t heap_allowance(void) {
    uint64_t stack_in_use = stack_top - (uintptr_t)__builtin_frame_address(0);
    uint64_t allowance = memory_bytes / 4 * 3 - stack_in_use;
    return allowance < HEAP_LIMIT_BYTES ? allowance : HEAP_LIMIT_BYTES;
}
