// Linux system calls, and the few other things that differ between processors.

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
// Keeps a rare path out of line, so that the common one needs no stack frame.
#define RARE __attribute__((noinline))

// CONTEXT_PC indexes the words of the ucontext_t that a signal handler receives.
#if defined(__x86_64__)
enum {
    SYS_READ = 0, SYS_WRITE = 1, SYS_MMAP = 9, SYS_MPROTECT = 10, SYS_MUNMAP = 11, SYS_SIGACTION = 13,
    SYS_IOCTL = 16, SYS_YIELD = 24, SYS_MADVISE = 28, SYS_GETPID = 39, SYS_KILL = 62, SYS_GETRLIMIT = 97,
    SYS_SIGALTSTACK = 131, SYS_CLOCK_GETTIME = 228, SYS_EXIT = 231, SYS_OPENAT = 257, SYS_CLOSE = 3,
    CONTEXT_PC = 21,
};
#elif defined(__aarch64__)
enum {
    SYS_READ = 63, SYS_WRITE = 64, SYS_MMAP = 222, SYS_MPROTECT = 226, SYS_MUNMAP = 215, SYS_SIGACTION = 134,
    SYS_IOCTL = 29, SYS_YIELD = 124, SYS_MADVISE = 233, SYS_GETPID = 172, SYS_KILL = 129, SYS_GETRLIMIT = 163,
    SYS_SIGALTSTACK = 132, SYS_CLOCK_GETTIME = 113, SYS_EXIT = 94, SYS_OPENAT = 56, SYS_CLOSE = 57,
    CONTEXT_PC = 55,
};
#elif defined(__arm__)
enum {
    SYS_READ = 3, SYS_WRITE = 4, SYS_MMAP = 192, SYS_MPROTECT = 125, SYS_MUNMAP = 91, SYS_SIGACTION = 174,
    SYS_IOCTL = 54, SYS_YIELD = 158, SYS_MADVISE = 220, SYS_GETPID = 20, SYS_KILL = 37, SYS_GETRLIMIT = 191,
    SYS_SIGALTSTACK = 186, SYS_CLOCK_GETTIME = 263, SYS_EXIT = 248, SYS_OPENAT = 322, SYS_CLOSE = 6,
    CONTEXT_PC = 23,
};
#endif

enum { STDIN, STDOUT, STDERR };

// Gives the call's result, or its error number negated.
static inline long system_call6(long number, long a, long b, long c, long d, long e, long f) {
#if defined(__x86_64__)
    register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
#elif defined(__aarch64__)
    register long x8 __asm__("x8") = number, x0 __asm__("x0") = a, x1 __asm__("x1") = b, x2 __asm__("x2") = c,
                     x3 __asm__("x3") = d, x4 __asm__("x4") = e, x5 __asm__("x5") = f;
    __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5) : "memory");
    return x0;
#elif defined(__arm__)
    register long r7 __asm__("r7") = number, r0 __asm__("r0") = a, r1 __asm__("r1") = b, r2 __asm__("r2") = c,
                     r3 __asm__("r3") = d, r4 __asm__("r4") = e, r5 __asm__("r5") = f;
    __asm__ volatile("svc 0" : "+r"(r0) : "r"(r7), "r"(r1), "r"(r2), "r"(r3), "r"(r4), "r"(r5) : "memory");
    return r0;
#endif
}

static inline long system_call(long number, long a, long b, long c) {
    return system_call6(number, a, b, c, 0, 0, 0);
}

static _Noreturn void exit_process(int32_t status) {
    system_call(SYS_EXIT, status, 0, 0);
    __builtin_unreachable();
}

// Reads or writes once, waiting even if whoever opened the descriptor made it non-blocking.
static long transfer(long number, int descriptor, const char *bytes, size_t count) {
    enum { EINTR = 4, EAGAIN = 11 };
    for (;;) {
        long result = system_call(number, descriptor, (long)bytes, (long)count);
        if (result != -EINTR && result != -EAGAIN) return result;
        system_call(SYS_YIELD, 0, 0, 0);
    }
}

static bool write_all(int descriptor, const char *from, const char *end) {
    while (from < end) {
        long written = transfer(SYS_WRITE, descriptor, from, (size_t)(end - from));
        if (written <= 0) return false;
        from += written;
    }
    return true;
}

static bool is_terminal(int descriptor) {
    enum { TCGETS = 0x5401 };
    long settings[16];
    return system_call(SYS_IOCTL, descriptor, TCGETS, (long)settings) == 0;
}

// Zeroed pages, which cost nothing until they are touched; null if there are none.
static char *map_pages(size_t bytes) {
    enum { READ_WRITE = 3, PRIVATE_ANONYMOUS_NO_RESERVE = 0x4022, GREATEST_ERROR = 4095 };
    long result = system_call6(SYS_MMAP, 0, (long)bytes, READ_WRITE, PRIVATE_ANONYMOUS_NO_RESERVE, -1, 0);
    return result < 0 && result >= -GREATEST_ERROR ? NULL : (char *)result;
}

// Calls `function` with its frames below `top`. A null frame pointer ends a debugger's backtrace.
static inline _Noreturn void call_on_stack(char *top, void (*function)(void)) {
#if defined(__x86_64__)
    __asm__ volatile("mov %0, %%rsp; xor %%ebp, %%ebp; call *%1" : : "D"(top), "S"(function) : "memory");
#elif defined(__aarch64__)
    __asm__ volatile("mov sp, %0; mov x29, xzr; blr %1" : : "r"(top), "r"(function) : "memory");
#elif defined(__arm__)
    __asm__ volatile("mov sp, %0; mov r11, #0; blx %1" : : "l"(top), "l"(function) : "memory");
#endif
    __builtin_unreachable();
}
