/*
 * A plugin for qemu-user 7 or 8 that counts the instructions that a program executes. Each translated block adds
 * its length to the count when it is entered. Debian ships no header for plugins, so the few names are declared here.
 */
#include <inttypes.h>
#include <stdio.h>

struct block;
enum { ADD_TO_WORD };

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_inline(struct block *, int operation, void *word, uint64_t operand);
void qemu_plugin_register_atexit_cb(uint64_t plugin, void (*)(uint64_t, void *), void *);
size_t qemu_plugin_tb_n_insns(const struct block *);

int qemu_plugin_version = 1;

static uint64_t executed;

static void translated(uint64_t plugin, struct block *block) {
  qemu_plugin_register_vcpu_tb_exec_inline(block, ADD_TO_WORD, &executed, qemu_plugin_tb_n_insns(block));
}

static void report(uint64_t plugin, void *unused) {
  fprintf(stderr, "instructions %" PRIu64 "\n", executed);
}

int qemu_plugin_install(uint64_t plugin, const void *about, int count, char **options) {
  qemu_plugin_register_vcpu_tb_trans_cb(plugin, translated);
  qemu_plugin_register_atexit_cb(plugin, report, NULL);
  return 0;
}
