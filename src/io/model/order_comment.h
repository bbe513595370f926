/* The .lp and .ine formats order labels by position. Comment lines such as "\ pdist order: y s x"
 * specify a different order and are ignored by other programs. `comment_char` starts a comment. */
#ifndef IO_MODEL_ORDER_COMMENT_H
#define IO_MODEL_ORDER_COMMENT_H

#include "io/model/model_reader.h"

/* Sets `label_rank` of the columns and rows listed in the order comments. Call it after the model
 * is complete. Returns false on an unknown or duplicate name. */
bool order_comment_read(model_reader_t *reader, char comment_char);
/* Appends `name` to the order comment. Call it for `variable` = 1, 2, ..., `last_variable` in
 * order. */
void order_comment_write_name(buffer_t *out, char comment_char, const char *name,
                              pdist_var variable, pdist_var last_variable);

#endif
