#include "io/model/writer.h"

writer_conventions_t writer_detect_conventions(const text_source_t *file)
{
    static const struct {
        const char *comment_prefix;
        writer_conventions_t conventions;
    } writers[] = {
        {"ENCODING=", {-1, 20}}, /* CPLEX */
        {"SCIP STATISTICS", {-1, 20}},  {"File written by HiGHS", {-1, 20}},
        {"Source:     Pyomo", {0, 21}}, {"Non-zeros:  ", {1, 0}}, /* GLPK */
    };
    span_t remainder = source_get_head(file);
    for (span_t line; span_read_line(&remainder, &line);) {
        if (!span_is_empty(line) && !is_one_of(*line.begin, "*\\"))
            break;
        span_skip_chars(&line, "*\\ ");
        for (size_t i = 0; i < sizeof writers / sizeof *writers; i++)
            if (span_consume_prefix(&line, writers[i].comment_prefix))
                return writers[i].conventions;
    }
    return (writer_conventions_t){0};
}
