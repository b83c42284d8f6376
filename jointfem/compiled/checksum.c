/* Which sources this library was built from; `build.py` defines the number. */

#include <stdint.h>

int64_t checksum(void) { return CHECKSUM; }
