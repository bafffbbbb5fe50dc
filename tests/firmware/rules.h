/* Which rules the library under test must have. The makefile names those that it left out. */
#ifndef RULES_H
#define RULES_H

#include <crseq.h>

static inline int is_left_out(uint32_t rule)
{
    uint32_t set = 0;
#ifdef WITHOUT_pcr3
    set |= 1 << CRSEQ_RULE_PCR3;
#endif
#ifdef WITHOUT_pcr4
    set |= 1 << CRSEQ_RULE_PCR4;
#endif
#ifdef WITHOUT_plain
    set |= 1 << CRSEQ_RULE_PLAIN;
#endif
#ifdef WITHOUT_balanced
    set |= 1 << CRSEQ_RULE_BALANCED;
#endif
#ifdef WITHOUT_prbs
    set |= 1 << CRSEQ_RULE_PRBS;
#endif
    return set >> rule & 1;
}

/* PCR4 walks to its positions, which takes long at the higher orders. */
static inline int has_quick_positions(uint32_t order, uint32_t rule)
{
    return order <= (rule == CRSEQ_RULE_PCR4 ? 17 : rule == CRSEQ_RULE_PRBS ? 32 : 63);
}

#endif
