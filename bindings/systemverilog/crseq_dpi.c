/* The calls that DPI-C cannot make directly: those with a NULL, a size_t or a buffer.
 * Simulators compile this file as C or as C++. crseq_pkg.sv checks orders, widths and indices. */

#include <crseq.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef unsigned long long dpi_uint64;

static const char *or_default(const char *join) { return *join ? join : NULL; }

int crseq_dpi_init(unsigned order, unsigned rule, const char *join, crseq_generator **out) {
    return crseq_init(order, rule, or_default(join), out);
}

int crseq_dpi_checker_init(unsigned order, unsigned rule, const char *join, crseq_checker **out) {
    return crseq_checker_init(order, rule, or_default(join), out);
}

/* A list of errors. NULL is one of no capacity. */
typedef struct {
    size_t size, count;
    uint64_t *indices;
} error_list;

/* The new list starts as `model`, which is NULL or has the same capacity. */
int crseq_dpi_list_new(dpi_uint64 capacity, const error_list *model, error_list **out) {
    *out = NULL;
    if (capacity == 0) return CRSEQ_OK;
    if (capacity > PTRDIFF_MAX / sizeof(uint64_t)) return CRSEQ_ERROR_SIZE_OVERFLOW;
    error_list list = {(size_t)capacity * sizeof(uint64_t), model ? model->count : 0, NULL};
    list.indices = (uint64_t *)malloc(list.size);
    if (list.indices) *out = (error_list *)malloc(sizeof list);
    if (!*out) {
        free(list.indices);
        return CRSEQ_ERROR_OUT_OF_MEMORY;
    }
    if (model) memcpy(list.indices, model->indices, list.count * sizeof(uint64_t));
    **out = list;
    return CRSEQ_OK;
}

void crseq_dpi_list_free(error_list *list) {
    if (list) free(list->indices);
    free(list);
}

void crseq_dpi_list_clear(error_list *list) {
    if (list) list->count = 0;
}

/* Gives 1 if it cleared, 0 before the first lock, or a negative status. */
int crseq_dpi_clear(crseq_checker *c, error_list *list) {
    crseq_status status = crseq_checker_clear(c);
    if (status != CRSEQ_OK) return status == CRSEQ_ERROR_NOT_LOCKED ? 0 : status;
    crseq_dpi_list_clear(list);
    return 1;
}

long long crseq_dpi_list_size(const error_list *list) { return list ? (long long)list->count : 0; }

dpi_uint64 crseq_dpi_list_at(const error_list *list, long long number) {
    return list->indices[number];
}

/* The first bit is the top bit of all 64. */
int crseq_dpi_feed(crseq_checker *c, error_list *list, unsigned width, dpi_uint64 word) {
    uint8_t bytes[8];
    for (int i = 0; i < 8; i++) bytes[i] = (uint8_t)(word >> (56 - 8 * i));
    if (!list) return crseq_checker_feed(c, CRSEQ_FORMAT_PACKED_MSB, width, bytes, sizeof bytes);
    return crseq_checker_feed_listing(c, CRSEQ_FORMAT_PACKED_MSB, width, bytes, sizeof bytes,
                                      list->indices, list->size, &list->count);
}

/* A window crosses as a vector of 4096 bits in 32-bit words, with its first bit at index 0. */
int crseq_dpi_get_window(const crseq_generator *g, uint32_t *vector) {
    uint8_t bytes[CRSEQ_MAX_WINDOW_SIZE] = {0};
    crseq_status status = crseq_get_window(g, bytes, sizeof bytes);
    memset(vector, 0, sizeof bytes);
    for (unsigned i = 0; i < 8 * sizeof bytes; i++) {
        vector[i / 32] |= (uint32_t)(bytes[i / 8] >> (7 - i % 8) & 1) << i % 32;
    }
    return status;
}

/* A join or polynomial crosses as a vector of 4096 characters, with its first at index 0. */
static void vector_of_text(const char *text, uint32_t *vector) {
    memset(vector, 0, CRSEQ_MAX_ORDER + 1);
    for (unsigned i = 0; text[i]; i++) vector[i / 4] |= (uint32_t)text[i] << i % 4 * 8;
}

int crseq_dpi_get_join(const crseq_generator *g, uint32_t *vector) {
    char text[CRSEQ_MAX_ORDER] = "";
    crseq_status status = crseq_get_join(g, text, sizeof text);
    vector_of_text(text, vector);
    return status;
}

int crseq_dpi_checker_get_join(const crseq_checker *c, uint32_t *vector) {
    char text[CRSEQ_MAX_ORDER] = "";
    crseq_status status = crseq_checker_get_join(c, text, sizeof text);
    vector_of_text(text, vector);
    return status;
}

static void pack(const uint32_t *vector, uint8_t bytes[CRSEQ_MAX_WINDOW_SIZE]) {
    for (unsigned i = 0; i < 8 * CRSEQ_MAX_WINDOW_SIZE; i++) {
        bytes[i / 8] = (uint8_t)((unsigned)bytes[i / 8] << 1 | (vector[i / 32] >> i % 32 & 1));
    }
}

int crseq_dpi_set_window(crseq_generator *g, const uint32_t *vector) {
    uint8_t bytes[CRSEQ_MAX_WINDOW_SIZE] = {0};
    pack(vector, bytes);
    return crseq_set_window(g, bytes, sizeof bytes);
}

int crseq_dpi_locate(const crseq_generator *g, const uint32_t *vector, unsigned bit_count,
                     uint64_t *position) {
    uint8_t bytes[CRSEQ_MAX_WINDOW_SIZE] = {0};
    pack(vector, bytes);
    return crseq_locate(g, bytes, bit_count, position);
}

/* The report crosses as a vector of its first 15 fields. */
int crseq_dpi_report(const crseq_checker *c, uint32_t *vector) {
    uint64_t fields[16] = {0};
    crseq_status status = crseq_checker_report(c, (crseq_report *)(void *)fields, sizeof fields);
    for (unsigned i = 0; i < sizeof fields / 4; i++) vector[i] = (uint32_t)(fields[i / 2] >> i % 2 * 32);
    return status;
}

#ifdef __cplusplus
}
#endif
