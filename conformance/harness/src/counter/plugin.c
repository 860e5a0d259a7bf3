// A qemu-user plugin that prints how many guest instructions were executed.
//
// QEMU translates a block of straight-line code at a time. Each time a block runs, its length is
// added to the total. Distributions ship no qemu-plugin.h, so the few calls used are declared here.
#include <stdint.h>
#include <stdio.h>

typedef uint64_t plugin_id;
struct qemu_plugin_tb;

size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *block);
void qemu_plugin_register_vcpu_tb_trans_cb(plugin_id id, void (*hook)(plugin_id, struct qemu_plugin_tb *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *block, void (*hook)(unsigned, void *),
                                          int registers_used, void *argument);
void qemu_plugin_register_atexit_cb(plugin_id id, void (*hook)(plugin_id, void *), void *argument);
void qemu_plugin_outs(const char *text);

// QEMU 9 dropped the first version of the interface, though not these calls.
int qemu_plugin_version = QEMU_MAJOR < 9 ? 1 : 2;

static unsigned long long total;
// Given any argument, the plugin reports to QEMU's log, where the program cannot speak for it.
static int reports_to_log;

static void block_ran(unsigned cpu, void *length) {
    (void)cpu;
    total += (uintptr_t)length;
}

static void block_translated(plugin_id id, struct qemu_plugin_tb *block) {
    (void)id;
    qemu_plugin_register_vcpu_tb_exec_cb(block, block_ran, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void program_ended(plugin_id id, void *unused) {
    (void)id, (void)unused;
    char report[64];
    snprintf(report, sizeof report, "polyc-instructions %llu\n", total);
    if (reports_to_log) {
        qemu_plugin_outs("\n");
        qemu_plugin_outs(report);
    } else {
        fputs(report, stderr);
    }
}

int qemu_plugin_install(plugin_id id, const void *machine, int argc, char **argv) {
    (void)machine, (void)argv;
    reports_to_log = argc > 0;
    qemu_plugin_register_vcpu_tb_trans_cb(id, block_translated);
    qemu_plugin_register_atexit_cb(id, program_ended, NULL);
    return 0;
}
