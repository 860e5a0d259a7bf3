// Start-up: a stack deep enough for a million calls, and a handler that turns faults into errors.

// A 32-bit machine has less memory to lose to a runaway recursion, and smaller frames.
static const size_t STACK_BYTES = sizeof(void *) == 8 ? 1 << 30 : 640 << 20;

enum { SIGSEGV = 11, SIGNAL_STACK_BYTES = 64 << 10 };

struct signal_info {
    int number, error, code;
    uintptr_t address;
};

static uintptr_t stack_guard;

__attribute__((weak, visibility("hidden"))) const struct fault_table polyc_fault_table = {0};

// The line of the null check that the instruction at `pc` stands for, or zero.
static int32_t fault_line(uintptr_t pc) {
    for (uint32_t i = 0; i < polyc_fault_table.count; i++) {
        intptr_t offset = polyc_fault_table.sites[i].offset_from_main;
        if ((uintptr_t)polyc_main + (uintptr_t)offset == pc) return polyc_fault_table.sites[i].line;
    }
    return 0;
}

static _Noreturn void on_fault(int number, const struct signal_info *info, const uintptr_t *context) {
    if (info->address - stack_guard < STACK_GUARD_BYTES) polyc_trap(TRAP_STACK_OVERFLOW, 0);
    if (info->address + NULL_GUARD_BYTES < 2 * NULL_GUARD_BYTES) {
        polyc_trap(TRAP_NULL_REFERENCE, fault_line(context[CONTEXT_PC]));
    }
    // Only a dropped check or a dangling reference leads here. Keep the output, and die of the fault.
    try_flush();
    system_call(SYS_KILL, system_call(SYS_GETPID, 0, 0, 0), number, 0);
    exit_process(128 + number);
}

static void catch_faults(void) {
    enum { SA_SIGINFO = 4, SA_RESTORER = 0x04000000, SA_ONSTACK = 0x08000000, SA_NODEFER = 0x40000000 };
    static const unsigned long SA_RESETHAND = 0x80000000;
    static _Alignas(16) char signal_stack[SIGNAL_STACK_BYTES];
    static const struct {
        char *base;
        int flags;
        size_t bytes;
    } stack = {signal_stack, 0, sizeof signal_stack};
    // The handler never returns, but x86-64 insists on being promised a restorer.
    static const struct {
        void (*handler)(int, const struct signal_info *, const uintptr_t *);
        unsigned long flags;
        void (*restorer)(void);
        uint32_t mask[2];
    } action = {on_fault, SA_SIGINFO | SA_RESTORER | SA_ONSTACK | SA_NODEFER | SA_RESETHAND, NULL, {0, 0}};

    system_call(SYS_SIGALTSTACK, (long)&stack, 0, 0);
    system_call6(SYS_SIGACTION, SIGSEGV, (long)&action, 0, sizeof action.mask, 0, 0);
}

// Maps the stack above its guard. Under a cap on the address space, half is left for the heap.
static void map_stack(void) {
    enum { RLIMIT_AS = 9, PROT_NONE = 0, MADV_NOHUGEPAGE = 15 };
    unsigned long limits[2] = {~0ul, ~0ul};
    system_call(SYS_GETRLIMIT, RLIMIT_AS, (long)limits, 0);

    size_t most = STACK_BYTES;
    if (stack_allowance() < most) most = (size_t)stack_allowance() / STACK_GUARD_BYTES * STACK_GUARD_BYTES;
    for (size_t bytes = most; bytes > STACK_GUARD_BYTES; bytes /= 2) {
        char *base = bytes <= limits[0] / 2 ? map_pages(bytes) : NULL;
        if (base) {
            system_call(SYS_MPROTECT, (long)base, STACK_GUARD_BYTES, PROT_NONE);
            // A huge page may be 32 MiB or more, which every idle program would otherwise hold.
            system_call(SYS_MADVISE, (long)base, (long)bytes, MADV_NOHUGEPAGE);
            stack_guard = (uintptr_t)base;
            stack_top = stack_guard + bytes;
            return;
        }
    }
    polyc_trap(TRAP_OUT_OF_MEMORY, 0);
}

static _Noreturn void run_program(void) {
    int32_t status = polyc_main();
    flush();
    if (at_exit) at_exit();
    exit_process(status);
}

_Noreturn void _start(void);

#ifdef __x86_64__
// The kernel pushes no return address, so the stack is not aligned as a function expects.
__attribute__((force_align_arg_pointer))
#endif
_Noreturn void _start(void) {
    open_output();
    catch_faults();
    measure_memory();
    map_stack();
    call_on_stack((char *)stack_top, run_program);
}
