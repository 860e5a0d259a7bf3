// Run-time errors, as `FILE:LINE: runtime error: WHAT` on standard error.

static const struct {
    const char *message;
    bool has_position;
} traps[] = {TRAP_ROWS};

// A line of zero is an unknown one.
_Noreturn RARE void polyc_trap(int32_t code, int32_t line) {
    try_flush();
    // The output buffer is free now, and longer than any path.
    char *at = output.buffer;
    if (traps[code].has_position) {
        at = put_text(at, polyc_source_name);
        if (line) at = put_i64(put_text(at, ":"), line);
        at = put_text(at, ": ");
    }
    at = put_text(put_text(at, "runtime error: "), traps[code].message);
    write_all(STDERR, output.buffer, put_text(at, "\n"));
    exit_process(TRAP_EXIT_STATUS);
}
