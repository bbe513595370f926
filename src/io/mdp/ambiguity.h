/* Detects ambiguous lines in an .mdp file. Each check sets an input error that names both
 * interpretations. */
#ifndef IO_MDP_AMBIGUITY_H
#define IO_MDP_AMBIGUITY_H

#include "io/mdp/layout.h"

/* Records in `layout` whether `title` mentions a sense or a setting. */
void mdp_scan_title(mdp_layout_t *layout, span_t title);
/* Returns false if a title in `layout` mentions a sense or a setting that no line of the file
 * specifies. */
bool mdp_check_titles(const mdp_layout_t *layout);
/* Returns false if an action may be a setting, such as "start state 1". Call it after the
 * transitions of `layout->mdp` are parsed. */
bool mdp_check_setting_lines(const mdp_layout_t *layout);

#endif
