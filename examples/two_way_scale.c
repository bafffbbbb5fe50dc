/* What the CR property is good for. A Manchester track that is read from the other end gives the
 * complement-reverse of its marks. In a CR sequence that is a window of the other half period. So
 * put one half on a scale, and any n marks give both the place and the direction. */
#include "must.h"

enum { ORDER = 13, PERIOD = 1 << ORDER, PLACES = PERIOD / 2, MARKS = PLACES + ORDER - 1 };
/* Position 0 is the middle of the join, and the scale starts where the join does. */
enum { HALF_JOIN = (ORDER - 1) / 2, START = PERIOD - HALF_JOIN };

/* A mark has two cells: 1 and 0 for a one, or 0 and 1 for a zero. */
static uint8_t track[2 * MARKS];

/* Stands in for the head, which takes the first cell that it meets of each mark. */
static void read_marks(int place, int is_backwards, uint8_t marks[(ORDER + 7) / 8]) {
    for (int i = 0; i < ORDER; i++) {
        const int cell = is_backwards ? 2 * (place + ORDER - i) - 1 : 2 * (place + i);
        if (i % 8 == 0) marks[i / 8] = 0;
        marks[i / 8] |= (uint8_t)(track[cell] << (7 - i % 8));
    }
}

/* Returns the place of the mark nearest to the scale's start. Every reading of n marks has a place,
 * so a misread mark gives a wrong one. To catch that, read more, as position_encoder.c does. */
static int find_place(const crseq_generator *pattern, const uint8_t *marks, int *is_backwards) {
    uint64_t position;
    must(crseq_locate(pattern, marks, ORDER, &position));
    const int from_start = (int)((position + HALF_JOIN) % PERIOD);
    *is_backwards = from_start >= PLACES;
    return *is_backwards ? PERIOD - 1 - from_start : from_start;
}

int main(void) {
    static const uint8_t manchester[2][2] = {{0, 1}, {1, 0}};
    int wrong = 0;
    crseq_generator *pattern;
    must(crseq_init(ORDER, CRSEQ_RULE_BALANCED, NULL, &pattern));
    must(crseq_seek(pattern, START));
    must(crseq_fill_symbols(pattern, 1, manchester, sizeof manchester, MARKS, track, sizeof track));

    for (int place = 0; place < PLACES; place++) {
        for (int is_backwards = 0; is_backwards < 2; is_backwards++) {
            uint8_t marks[(ORDER + 7) / 8];
            int seems_backwards;
            read_marks(place, is_backwards, marks);
            const int found = find_place(pattern, marks, &seems_backwards);
            wrong += found != place || seems_backwards != is_backwards;
        }
    }
    printf("%d marks, read %d at a time at %d places in both directions: %d wrong answers\n", MARKS,
           ORDER, PLACES, wrong);
    crseq_free(pattern);
    return wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
