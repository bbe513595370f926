#include "io/model/order_comment.h"

enum {
    NAMES_PER_LINE = 12
};

static const char KEYWORD[] = "pdist order:";

static quantity_t *find_quantity(const lp_model_t *lp, span_t name)
{
    const quantity_table_t *tables[] = {&lp->columns, &lp->rows};
    for (size_t k = 0; k < 2; k++) {
        uint32_t index = quantity_table_find(tables[k], name.begin, span_get_size(name));
        if (index != NO_QUANTITY)
            return &tables[k]->list.items[index];
    }
    return NULL;
}

static bool consume_keyword(span_t *line, char comment_char)
{
    span_skip_space(line);
    if (!span_consume_prefix(line, (const char[]){comment_char, '\0'}))
        return false;
    span_skip_space(line);
    return span_consume_prefix(line, KEYWORD);
}

bool order_comment_read(model_reader_t *reader, char comment_char)
{
    uint32_t rank = 0;
    span_t remainder = source_get_span(reader->file);
    for (span_t line, name; span_read_line(&remainder, &line);) {
        if (!consume_keyword(&line, comment_char))
            continue;
        while (span_read_token(&line, &name)) {
            quantity_t *quantity = find_quantity(reader->lp, name);
            if (!quantity || quantity->label_rank)
                return MODEL_READER_FAIL(reader, name.begin,
                                         "%s name '%.*s' in the 'pdist order:' comment",
                                         quantity ? "duplicate" : "unknown", SPAN_ARGUMENTS(name));
            quantity->label_rank = ++rank;
        }
    }
    return true;
}

void order_comment_write_name(buffer_t *out, char comment_char, const char *name,
                              pdist_var variable, pdist_var last_variable)
{
    if (variable % NAMES_PER_LINE == 1)
        buffer_printf(out, "%c %s", comment_char, KEYWORD);
    buffer_printf(out, " %s%s", name,
                  variable % NAMES_PER_LINE == 0 || variable == last_variable ? "\n" : "");
}
