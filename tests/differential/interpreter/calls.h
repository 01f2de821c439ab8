/* Calls any GL function from a line of words: FUNCTION RESULT ARGUMENT... Each word starts with a letter for its kind.
 *
 *     i5 l5 f0.5 d0.5   a 32-bit integer, a 64-bit integer or offset, a float, a double
 *     v3 V3             variable 3, as 32 or 64 bits
 *     xHEX sHEX         a pointer to these bytes; an array of the strings in them, each of which ends with a 0
 *     a3,4 g3,4         an array of names that is read from these variables, or written to them and printed
 *     p64               a pointer into the pool
 *     o256              so many bytes for the function to write, which are printed up to the last that it changed
 *
 * RESULT is `-` for none, `b` or `i` to print a boolean or an integer, `v3` or `V3` to keep it too, or `m3,SIZE,ACCESS`
 * for the mapping of the buffer in variable 3. Of a pointer, only whether it is null is printed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Makes the call and prints what it gave. `words` ends with NULL. */
void tgl_call_print(char **words);
/* Makes the call and returns its result, or else what it wrote to its `o4` or `o8`. False if it wrote nothing. */
bool tgl_call_evaluate(char **words, uint64_t *value);
