// Buffered standard output.
//
// The buffer runs on past its limit by more than any number's text, so each function writes
// first and asks once, afterwards, whether to flush. For a terminal the limit is the buffer's
// start, which shows everything at once at no cost to other runs.

enum { OUTPUT_BYTES = 64 << 10, OUTPUT_SLACK = 32 };

static struct {
    char *next;
    char *limit;
    char buffer[OUTPUT_BYTES + OUTPUT_SLACK];
} output;

static void open_output(void) {
    output.next = output.buffer;
    output.limit = output.buffer + (is_terminal(STDOUT) ? 0 : OUTPUT_BYTES);
}

static bool try_flush(void) {
    char *end = output.next;
    output.next = output.buffer;
    return write_all(STDOUT, output.buffer, end);
}

static RARE void flush(void) {
    if (!try_flush()) polyc_trap(TRAP_OUTPUT_FAILED, 0);
}

static ALWAYS_INLINE void wrote_up_to(char *end) {
    output.next = end;
    if (unlikely(end > output.limit)) flush();
}

void polyc_print_byte(int32_t byte) {
    char *at = output.next;
    *at = (char)byte;
    wrote_up_to(at + 1);
}

void polyc_print_i32(int32_t value) {
    wrote_up_to(put_i32(output.next, value));
}

static RARE void print_wide(int64_t value) {
    wrote_up_to(put_i64(output.next, value));
}

void polyc_print_i64(int64_t value) {
    if (likely(value == (int32_t)value)) {
        polyc_print_i32((int32_t)value);
    } else {
        print_wide(value);
    }
}

void polyc_print_f32(float value) {
    wrote_up_to(put_f32(output.next, value));
}

void polyc_print_bool(bool value) {
    wrote_up_to(put_text(output.next, value ? "true" : "false"));
}

static RARE void print_unbuffered(const char *string, size_t length) {
    flush();
    if (!write_all(STDOUT, string, string + length)) polyc_trap(TRAP_OUTPUT_FAILED, 0);
}

void polyc_print_str(const char *string) {
    size_t length = string_length(string);
    char *at = output.next;
    if (unlikely(length > (size_t)(output.limit - at))) {
        print_unbuffered(string, length);
    } else {
        output.next = at + length;
        memcpy(at, string, length);
    }
}

void polyc_print_array(int32_t count, int32_t *array, int32_t line) {
    if (count > length_of(array)) polyc_trap(TRAP_INDEX_OUT_OF_BOUNDS, line);
    polyc_print_i32(count);
    polyc_print_byte(':');
    for (int32_t i = 0; i < count; i++) {
        polyc_print_byte(' ');
        polyc_print_i32(array[i]);
    }
    polyc_print_byte('\n');
}
