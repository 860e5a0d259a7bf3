// Buffered standard input. Output is flushed before each system call, so a prompt shows in time.

enum { INPUT_BYTES = 64 << 10, END_OF_INPUT = -1 };

static struct {
    const uint8_t *next;
    const uint8_t *end;
    uint8_t buffer[INPUT_BYTES];
} input;

// Reads more, and gives the start of it. At the end of input, that is also its end.
static RARE const uint8_t *refill(void) {
    flush();
    long count = transfer(SYS_READ, STDIN, (char *)input.buffer, INPUT_BYTES);
    input.end = input.buffer + (count > 0 ? count : 0);
    return input.buffer;
}

// The byte at *at. Callers keep that position in a register and store it back when they finish.
static ALWAYS_INLINE int32_t peek(const uint8_t **at) {
    if (unlikely(*at == input.end) && (*at = refill()) == input.end) return END_OF_INPUT;
    return **at;
}

static ALWAYS_INLINE int32_t advance(const uint8_t **at) {
    ++*at;
    return peek(at);
}

static inline bool is_space(int32_t byte) {
    return byte <= ' ' && (byte == ' ' || (byte >= '\t' && byte <= '\r'));
}

static inline bool is_digit(int32_t byte) {
    return byte >= '0' && byte <= '9';
}

int32_t polyc_read_byte(void) {
    int32_t byte = peek(&input.next);
    if (byte != END_OF_INPUT) input.next++;
    return byte;
}

// Reads an integer between -greatest - 1 and greatest.
static ALWAYS_INLINE int64_t read_integer(uint64_t greatest, int32_t line) {
    const uint8_t *at = input.next;
    int32_t byte = peek(&at);
    while (is_space(byte)) byte = advance(&at);
    bool negative = byte == '-';
    if (negative || byte == '+') byte = advance(&at);
    if (!is_digit(byte)) polyc_trap(TRAP_BAD_INPUT, line);
    uint64_t value = 0;
    do {
        // Past this, one more digit is sure to be out of range; short of it, it cannot wrap.
        if (value >> 60) polyc_trap(TRAP_BAD_INPUT, line);
        value = value * 10 + (uint32_t)(byte - '0');
    } while (is_digit(byte = advance(&at)));
    if (value > greatest + negative) polyc_trap(TRAP_BAD_INPUT, line);
    input.next = at;
    return (int64_t)(negative ? -value : value);
}

int32_t polyc_read_i32(int32_t line) {
    return (int32_t)read_integer(INT32_MAX, line);
}

int64_t polyc_read_i64(int32_t line) {
    return read_integer(INT64_MAX, line);
}

int32_t polyc_read_array(int32_t *array, int32_t line) {
    int32_t count = polyc_read_i32(line);
    if (count > length_of(array)) polyc_trap(TRAP_INDEX_OUT_OF_BOUNDS, line);
    for (int32_t i = 0; i < count; i++) array[i] = polyc_read_i32(line);
    return count;
}

int32_t polyc_read_line_i32(void) {
    const uint8_t *at = input.next;
    int32_t byte = peek(&at);
    while (byte != '\n' && is_space(byte)) byte = advance(&at);
    bool negative = byte == '-';
    if (negative || byte == '+') byte = advance(&at);
    uint32_t value = 0;
    for (; is_digit(byte); byte = advance(&at)) value = value * 10 + (uint32_t)(byte - '0');
    while (byte != '\n' && byte != END_OF_INPUT) byte = advance(&at);
    input.next = at + (byte == '\n');
    return (int32_t)(negative ? -value : value);
}

// A new string of `capacity` bytes that begins with the first `length` of `text`, which is freed.
static char *resize(char *text, int32_t length, int32_t capacity) {
    char *resized = memcpy(polyc_new_array(capacity, 1), text, (size_t)length);
    polyc_delete_array(text, 1);
    return resized;
}

const char *polyc_read_line(void) {
    int32_t length = 0, capacity = 120, byte;
    char *text = polyc_new_array(capacity, 1);
    while ((byte = polyc_read_byte()) != '\n' && byte != END_OF_INPUT) {
        if (length == capacity) {
            if (__builtin_mul_overflow(capacity, 2, &capacity)) polyc_trap(TRAP_OUT_OF_MEMORY, 0);
            text = resize(text, length, capacity);
        }
        text[length++] = (char)byte;
    }
    if (byte == '\n' && length > 0 && text[length - 1] == '\r') length--;
    return resize(text, length, length);
}
