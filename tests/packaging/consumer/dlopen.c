/* Usage: dlopen LIBRARY. Prints what main.c does, having loaded and unloaded the library twice. */
#include <crseq.h>
#include <dlfcn.h>
#include <stdio.h>

#define LOAD(name) ((__typeof__(name) *)dlsym(library, #name))

int main(int argc, char **argv)
{
    for (int load = 0; load < 2; load++) {
        char period[33] = {0};
        crseq_generator *g;
        void *library = dlopen(argv[argc - 1], RTLD_NOW | RTLD_LOCAL);
        if (!library) return fprintf(stderr, "%s\n", dlerror());
        if (LOAD(crseq_init)(5, CRSEQ_RULE_PCR3, NULL, &g)) return 1;
        if (LOAD(crseq_fill_as)(g, CRSEQ_FORMAT_ASCII, 32, period, 32)) return 2;
        LOAD(crseq_free)(g);
        if (load == 1) printf("%s %s\n", LOAD(crseq_version)(), period);
        if (dlclose(library)) return 3;
    }
    return 0;
}
