#include "report/render/svg.h"

#include <math.h>
#include <string.h>

enum {
    MESSAGE_COLUMNS = 72,
    CHARACTER_WIDTH = 8 /* an upper estimate of the mean at SVG_FONT_SIZE */
};

/* The Okabe-Ito palette, which is distinguishable with colour blindness. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};

void svg_write_escaped(FILE *stream, span_t text)
{
    for (const char *c = text.begin; c < text.end; c++) {
        if (strchr("<>&\"", *c))
            fprintf(stream, "&#%d;", *c);
        else
            fputc((unsigned char)*c < ' ' && *c != '\n' ? '?' : *c, stream);
    }
}

const char *svg_get_colour(size_t index)
{
    return COLOURS[index % (sizeof COLOURS / sizeof *COLOURS)];
}

static void write_span(FILE *stream, const char *attributes, double x, double y, span_t text)
{
    fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes);
    svg_write_escaped(stream, text);
    fputs("</text>\n", stream);
}

void svg_write_text(FILE *stream, const char *attributes, double x, double y, const char *text)
{
    write_span(stream, attributes, x, y, span_wrap_string(text));
}

double svg_estimate_width(span_t text)
{
    return CHARACTER_WIDTH * (double)text_count_characters(text);
}

/* Moves the next line of `remainder` to `line`, breaking at the first space after MESSAGE_COLUMNS
 * bytes. Returns false at the end of the text. */
static bool consume_line(span_t *remainder, span_t *line)
{
    const char *end = remainder->begin;
    while (end < remainder->end && *end != '\n' &&
           (*end != ' ' || end - remainder->begin < MESSAGE_COLUMNS))
        end++;
    *line = (span_t){remainder->begin, end};
    remainder->begin = end + (end < remainder->end);
    return line->begin < remainder->end;
}

plot_point_t svg_measure_lines(const char *text)
{
    plot_point_t size = {0, 0};
    span_t remainder = span_wrap_string(text);
    for (span_t line; consume_line(&remainder, &line);)
        size = (plot_point_t){fmax(size.x, svg_estimate_width(line)), size.y + SVG_LINE_HEIGHT};
    return size;
}

void svg_write_lines(FILE *stream, const char *attributes, plot_point_t position, const char *text)
{
    span_t remainder = span_wrap_string(text);
    for (span_t line; consume_line(&remainder, &line);) {
        write_span(stream, attributes, position.x, position.y, line);
        position.y += SVG_LINE_HEIGHT;
    }
}

void svg_begin_document(FILE *stream, plot_point_t size, const char *fonts)
{
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"%s\" font-size=\"%d\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            size.x, size.y, size.x, size.y, fonts, SVG_FONT_SIZE);
}
