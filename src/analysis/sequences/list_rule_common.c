#include "analysis/sequences/list_rule_common.h"

#include <string.h>

uint32_t *list_rule_compute_column_classes(const sign_path_t *path, arena_t *arena)
{
    const size_t column_count = path->column_count,
                 table_bytes = 2 * (column_count + 1) * sizeof(uint32_t);
    uint32_t *classes =
        arena_alloc_array(arena, ((path->length + 1) * column_count + 1) * sizeof *classes);
    uint32_t *class_by_signature = arena_alloc_array(arena, table_bytes);
    if (context_has_error(arena->context))
        return NULL;
    for (size_t time = path->length; time-- > 0;) {
        uint32_t *current_classes = classes + time * column_count;
        memset(class_by_signature, 0, table_bytes);
        for (uint32_t j = 0; j < column_count; j++) {
            const uint32_t signature =
                2 * current_classes[column_count + j] + path->improving[time * column_count + j];
            if (j == path->entering[time])
                current_classes[j] = j + 1;
            else if (signature)
                current_classes[j] = class_by_signature[signature] =
                    class_by_signature[signature] ? class_by_signature[signature] : j + 1;
        }
    }
    return classes;
}
