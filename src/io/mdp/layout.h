/* The first pass over an .mdp file. It parses everything except the rewards and transitions of the
 * actions, since transitions may refer to states defined later. */
#ifndef IO_MDP_LAYOUT_H
#define IO_MDP_LAYOUT_H

#include "io/mdp/header.h"
#include "io/model/model_reader.h"

typedef struct {
    span_t text;
    size_t next_line; /* index of the action's next line, or 0 */
} action_line_t;

/* The lines of one action. With a header, an action may have one line per successor. */
typedef struct {
    uint32_t state;
    span_t name;
    size_t first_line;
    size_t last_line;
    size_t successor_count;
} action_layout_t;

/* The state of the first pass. The caller sets `reader` and `mdp`; the pass stores the sense, the
 * discount and the states in `mdp`. */
typedef struct {
    model_reader_t *reader;
    mdp_t *mdp;
    bool has_sense; /* a sense line has been read */
    bool has_discount;
    /* The last title that mentions minimization, maximization, a discount or another setting, or
     * {NULL, NULL}. */
    span_t minimize_title;
    span_t maximize_title;
    span_t discount_title;
    span_t setting_title;
    mdp_header_t header;
    VECTOR(action_layout_t) actions;
    VECTOR(action_line_t) lines;
    name_table_t *keys; /* one key per action: its state name and action name */
    arena_t arena;
} mdp_layout_t;

/* Runs the first pass. Returns false on failure; call mdp_layout_clear in either case. */
bool mdp_layout_read(mdp_layout_t *layout);
void mdp_layout_clear(mdp_layout_t *layout);

#endif
