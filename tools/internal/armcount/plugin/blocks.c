/* A QEMU plugin that counts how often each translated block runs. At exit it
 * writes "address instructions runs" lines to the file given as out=FILE.
 * Debian ships no header for QEMU 7.2's plugin interface, so the parts used are declared here. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct qemu_block;
uint64_t qemu_plugin_tb_vaddr(const struct qemu_block *);
size_t qemu_plugin_tb_n_insns(const struct qemu_block *);
void qemu_plugin_register_vcpu_tb_exec_inline(struct qemu_block *, int operation, void *counter, uint64_t step);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, struct qemu_block *));
void qemu_plugin_register_atexit_cb(uint64_t plugin, void (*)(uint64_t, void *), void *);

enum { ADD_U64 = 0 };

int qemu_plugin_version = 1;

struct tally {
	uint64_t address, instructions, runs;
	struct tally *older;
};

/* QEMU translates under a lock, so the list needs none. */
static struct tally *newest;

static void translated(uint64_t plugin, struct qemu_block *block) {
	struct tally *t = malloc(sizeof *t);
	if (!t)
		abort();
	*t = (struct tally){qemu_plugin_tb_vaddr(block), qemu_plugin_tb_n_insns(block), 0, newest};
	newest = t;
	qemu_plugin_register_vcpu_tb_exec_inline(block, ADD_U64, &t->runs, 1);
}

static void report(uint64_t plugin, void *path) {
	FILE *out = fopen(path, "w");
	if (!out)
		return;
	for (struct tally *t = newest; t; t = t->older)
		fprintf(out, "%llu %llu %llu\n", (unsigned long long)t->address, (unsigned long long)t->instructions,
		        (unsigned long long)t->runs);
	fclose(out);
}

int qemu_plugin_install(uint64_t plugin, const void *info, int argc, char **argv) {
	if (argc != 1 || strncmp(argv[0], "out=", 4) != 0)
		return 1;
	qemu_plugin_register_vcpu_tb_trans_cb(plugin, translated);
	qemu_plugin_register_atexit_cb(plugin, report, strdup(argv[0] + 4));
	return 0;
}
