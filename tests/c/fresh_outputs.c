/* No result depends on what an output held, or on the spare bytes of an input. Under valgrind, no
 * branch or address does either. */
#include "every_call.h"

int main(void) {
    uint64_t digest = call_everything(UNINITIALISED);
    CHECK(call_everything(0x00) == digest);
    CHECK(call_everything(0xff) == digest);
    return 0;
}
