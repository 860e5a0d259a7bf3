// A QEMU plugin that prints evenly spread samples of the instructions that a program executes, one
// instruction to a line, as the bytes that llvm-mc disassembles. Its argument is period=INSTRUCTIONS.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Debian ships no header for plugins.
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*callback)(uint64_t, void *));
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, void (*callback)(unsigned, void *), int flags, void *data);
size_t qemu_plugin_tb_n_insns(const void *block);
void *qemu_plugin_tb_get_insn(const void *block, size_t index);
size_t qemu_plugin_insn_size(const void *instruction);
const void *qemu_plugin_insn_data(const void *instruction);

enum { SAMPLE_LENGTH = 200, INSTRUCTION_BYTES = 4 };

typedef struct {
    size_t length;
    // The C library on ARMv7 is Thumb code, which is left out of the samples.
    bool is_thumb;
    uint8_t code[][INSTRUCTION_BYTES];
} Block;

int qemu_plugin_version = 1;
static uint64_t period, executed;

static void on_execution(unsigned processor, void *data) {
    const Block *block = data;
    uint64_t phase = executed % period;
    executed += block->length;
    bool is_clear_of_sample = phase >= SAMPLE_LENGTH && phase + block->length <= period;
    if (block->is_thumb || is_clear_of_sample) return;
    for (size_t i = 0; i < block->length; i++) {
        const uint8_t *bytes = block->code[i];
        if ((phase + i) % period < SAMPLE_LENGTH) fprintf(stderr, "%u %u %u %u\n", bytes[0], bytes[1], bytes[2], bytes[3]);
    }
}

static void on_translation(uint64_t id, void *translated) {
    size_t length = qemu_plugin_tb_n_insns(translated);
    Block *block = calloc(1, sizeof *block + length * INSTRUCTION_BYTES);
    block->length = length;
    for (size_t i = 0; i < length; i++) {
        const void *instruction = qemu_plugin_tb_get_insn(translated, i);
        if (qemu_plugin_insn_size(instruction) != INSTRUCTION_BYTES) block->is_thumb = true;
        else memcpy(block->code[i], qemu_plugin_insn_data(instruction), INSTRUCTION_BYTES);
    }
    qemu_plugin_register_vcpu_tb_exec_cb(translated, on_execution, 0, block);
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
    if (argc != 1 || sscanf(argv[0], "period=%lu", &period) != 1 || period == 0) return 1;
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
    return 0;
}
