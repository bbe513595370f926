/* Draws run-length distributions as bar charts for a terminal. Bar lengths are rounded. */
#include "report/render/histogram.h"
#include "report/render/renderers.h"

#include <string.h>

enum {
    MAX_BAR_WIDTH = 60,
    PERCENT_WIDTH = 7
};

static void draw_bar(FILE *stream, const terminal_t *terminal, size_t series_index, double width)
{
    static const char *const partial_blocks[] = {"",       "\u258f", "\u258e", "\u258d",
                                                 "\u258c", "\u258b", "\u258a", "\u2589"};
    static const int colours[] = {34, 33, 32, 35, 36, 31};
    if (terminal->supports_colour)
        fprintf(stream, "\033[%dm", colours[series_index % 6]);
    size_t eighth_count =
        terminal->supports_unicode ? (size_t)(width * 8 + 0.5) : (size_t)(width + 0.5) * 8;
    fputs(eighth_count ? " " : "", stream);
    for (size_t i = 0; i < eighth_count / 8; i++)
        fputs(terminal->supports_unicode ? "\u2588" : series_index % 2 ? "=" : "#", stream);
    fprintf(stream, "%s%s\n", partial_blocks[eighth_count % 8],
            terminal->supports_colour ? "\033[0m" : "");
}

bool bars_draw_chart(FILE *stream, const terminal_t *terminal, const length_chart_t *chart,
                     pdist_error *error)
{
    const char *const *labels = chart->labels;
    const size_t rule_count = chart->rule_count;
    histogram_t histogram;
    if (!histogram_init_for_terminal(&histogram, chart, error))
        return false;
    int label_width = 0;
    for (size_t k = 0; rule_count > 1 && k < rule_count; k++)
        if ((int)strlen(labels[k]) >= label_width)
            label_width = (int)strlen(labels[k]) + 1;
    char bin_label[BAR_TEXT_SIZE], percent[BAR_TEXT_SIZE];
    int bin_label_width = histogram_format_bin(
        bin_label, &histogram, histogram.bin_count - !histogram_is_truncated(&histogram));
    int max_bar_width = (int)terminal->width - bin_label_width - label_width - PERCENT_WIDTH - 4;
    max_bar_width = max_bar_width < 1               ? 1
                    : max_bar_width > MAX_BAR_WIDTH ? MAX_BAR_WIDTH
                                                    : max_bar_width;
    fprintf(stream, "Number of %s, rounded:\n", chart->unit);
    for (size_t i = 0; i < histogram.bar_count; i++) {
        histogram_format_bin(bin_label, &histogram, i / rule_count);
        const double height = histogram_format_height(percent, &histogram, i);
        fprintf(stream, "  %*s%*s%*s", bin_label_width, i % rule_count ? "" : bin_label,
                label_width, rule_count > 1 ? labels[i % rule_count] : "", PERCENT_WIDTH, percent);
        draw_bar(stream, terminal, i % rule_count, max_bar_width * height / histogram.max_height);
    }
    histogram_clear(&histogram);
    return true;
}
