// Timers, which are reported on standard error when the program ends.

struct timing {
    _Alignas(HEAP_ALIGNMENT) struct timing *later;
    int32_t start_line, stop_line;
    uint64_t microseconds;
};

static struct {
    int32_t start_line;
    uint64_t started;
    struct timing *first, *last;
} timer;

// Set by the first timing, so that the linker can drop this file from programs that have none.
static void (*at_exit)(void);

static uint64_t microseconds_now(void) {
    enum { CLOCK_MONOTONIC = 1 };
    struct { unsigned long seconds, nanoseconds; } now = {0, 0};
    system_call(SYS_CLOCK_GETTIME, CLOCK_MONOTONIC, (long)&now, 0);
    return (uint64_t)now.seconds * 1000000 + now.nanoseconds / 1000;
}

static char *put_line_number(char *at, int32_t line) {
    return line < 10000 ? put_four_digits(at, (uint32_t)line) : put_i64(at, line);
}

static void report_timings(void) {
    for (struct timing *timing = timer.first; timing; timing = timing->later) {
        uint64_t seconds = timing->microseconds / 1000000;
        char text[96], *at = put_text(text, "Timer@");
        at = put_text(put_line_number(at, timing->start_line), "-");
        at = put_text(put_line_number(at, timing->stop_line), ": ");
        at = put_text(put_u64(at, seconds / 3600), "H-");
        at = put_text(put_u64(at, seconds / 60 % 60), "M-");
        at = put_text(put_u64(at, seconds % 60), "S-");
        at = put_text(put_u64(at, timing->microseconds % 1000000), "us\n");
        write_all(STDERR, text, at);
    }
}

void polyc_start_timer(int32_t line) {
    timer.start_line = line;
    timer.started = microseconds_now();
}

// A timer that was never started has measured nothing.
void polyc_stop_timer(int32_t line) {
    uint64_t elapsed = timer.started ? microseconds_now() - timer.started : 0;
    struct timing *timing = polyc_new(sizeof *timing);
    *timing = (struct timing){NULL, timer.start_line, line, elapsed};
    *(timer.last ? &timer.last->later : &timer.first) = timing;
    timer.last = timing;
    at_exit = report_timings;
}
