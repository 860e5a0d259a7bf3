// The runtime, as one translation unit: everything private stays `static` and can be inlined.
// Each part uses only those above it, and polyc.h.
#include "polyc.h"

#include "system.c"

#include "bytes.c"
#ifdef __arm__
#include "armv7.c"
#else
#include "wide.c"
#endif
#include "decimal.c"
#include "float_text.c"
#include "remainder.c"

#include "machine.c"
#include "heap.c"
#include "output.c"
#include "input.c"
#include "report.c"
#include "timer.c"
#include "start.c"
