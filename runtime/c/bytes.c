// Runs of bytes: the C library functions that LLVM's output may call, and string equality.

void *memset(void *to, int byte, size_t count);
void *memcpy(void *to, const void *from, size_t count);
void *memmove(void *to, const void *from, size_t count);
int memcmp(const void *left, const void *right, size_t count);
int bcmp(const void *left, const void *right, size_t count);

// Moves two words at a time, whatever their alignment.
enum { STRIDE = 2 * sizeof(long) };

void *memset(void *to, int byte, size_t count) {
    unsigned long word = ~0ul / 0xff * (uint8_t)byte, pattern[2] = {word, word};
    char *at = to;
    for (; count >= STRIDE; count -= STRIDE, at += STRIDE) __builtin_memcpy_inline(at, pattern, STRIDE);
#pragma clang loop vectorize(disable) unroll(disable)
    while (count--) *at++ = (char)byte;
    return to;
}

// Also right when the runs overlap and `to` is the lower.
void *memcpy(void *to, const void *from, size_t count) {
    char *at = to;
    const char *source = from;
    for (; count >= STRIDE; count -= STRIDE, at += STRIDE, source += STRIDE) {
        unsigned long words[2];
        __builtin_memcpy_inline(words, source, STRIDE);
        __builtin_memcpy_inline(at, words, STRIDE);
    }
#pragma clang loop vectorize(disable) unroll(disable)
    while (count--) *at++ = *source++;
    return to;
}

void *memmove(void *to, const void *from, size_t count) {
    if ((uintptr_t)to - (uintptr_t)from >= count) return memcpy(to, from, count);
    while (count--) ((char *)to)[count] = ((const char *)from)[count];
    return to;
}

int memcmp(const void *left, const void *right, size_t count) {
    const uint8_t *a = left, *b = right;
    for (size_t i = 0; i < count; i++) {
        if (a[i] != b[i]) return a[i] - b[i];
    }
    return 0;
}

int bcmp(const void *left, const void *right, size_t count) {
    return memcmp(left, right, count);
}

static inline int32_t length_of(const void *array) {
    return *(const int32_t *)((const char *)array + LENGTH_OFFSET);
}

static inline size_t string_length(const char *string) {
    return string ? (size_t)length_of(string) : 0;
}

bool polyc_str_equal(const char *left, const char *right) {
    if (left == right) return true;
    size_t length = string_length(left);
    if (length != string_length(right)) return false;
    for (size_t i = 0; i < length; i++) {
        if (left[i] != right[i]) return false;
    }
    return true;
}

// Copies NUL-terminated text, without the NUL, and gives the end of the copy.
static char *put_text(char *at, const char *text) {
    while (*text) *at++ = *text++;
    return at;
}
