/* Tests the renderers on synthetic reports. The expected output follows docs/output.md. */
#include "../support.h"

#include "report/render/markup.h"
#include "report/render/render.h"

static buffer_t diagnostics;

static void record_diagnostic(const report_item_t *diagnostic, void *user_data)
{
    (void)user_data;
    buffer_printf(&diagnostics, "%s;", diagnostic->text);
}

static void require_rendering(const report_t *report, output_format_t format, const char *expected,
                              const char *expected_diagnostics)
{
    char *text = NULL;
    size_t size;
    const render_target_t target = {open_memstream(&text, &size), PLAIN_TERMINAL,
                                    record_diagnostic};
    REQUIRE(render_report(report, format, &target, &last_error));
    fclose(target.stream);
    REQUIRE_TEXT(text, ==, expected);
    REQUIRE_TEXT(buffer_get_text(&diagnostics), ==, expected_diagnostics);
    buffer_clear(&diagnostics);
    free(text);
}

static void add_fraction(report_item_t *parent, const char *key, const char *label,
                         const char *text)
{
    mpq_t value;
    mpq_init(value);
    mpq_set_str(value, text, 10);
    report_add_rational(parent, key, label, value);
    mpq_clear(value);
}

START_TEST(test_value_renders_in_every_format)
{
    report_t report;
    report_init(&report);
    report_add_text(&report.root, "rule", "the rule", "=a_\"b\"");
    add_fraction(&report.root, "mean", "mean", "-13/4");
    report_add_count(&report.root, "only_data", NULL, 7);
    report_add_rational(&report.root, "missing", "missing", NULL);
    require_rendering(&report, FORMAT_TEXT, "the rule: =a_\"b\"\nmean: -13/4 (= -3.25)\n", "");
    require_rendering(
        &report, FORMAT_JSON,
        "{\"rule\": \"=a_\\\"b\\\"\", \"mean\": \"-13/4\", \"only_data\": 7, \"missing\": null}\n",
        "");
    require_rendering(&report, FORMAT_CSV,
                      "figure,value\n\"the rule\",\"'=a_\"\"b\"\"\"\nmean,-13/4\n", "");
    require_rendering(&report, FORMAT_LATEX,
                      "{\\renewcommand{\\arraystretch}{1.3}\n\\begin{tabular}{lr}\n\\toprule\n"
                      "figure & value \\\\\n\\midrule\nthe rule & =a\\_\"b\" \\\\\n"
                      "mean & $-\\frac{13}{4}$ \\\\\n\\bottomrule\n\\end{tabular}}\n",
                      "");
    report_clear(&report);
}
END_TEST

/* Writes three data rows, of which only the last has a long fraction, then a row for the
 * human-readable views only. */
static void write_fraction_rows(report_item_t *table, const void *user_data)
{
    (void)user_data;
    static const char *const values[] = {"1", "1/1000000", "1/20000000"};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        report_item_t *row = report_add_row(table);
        report_add_count(row, "i", "i", i);
        add_fraction(report_add_list(row, "values"), NULL, "value", values[i]);
    }
    report_item_t *row = report_restrict_views(HUMAN_READABLE_VIEWS, report_add_row(table));
    row->begins_section = true;
    report_add_text(row, NULL, "", "rest");
    report_add_none(row, NULL, "", "none");
}

START_TEST(test_long_fraction_adds_rounded_column_to_all_rows)
{
    report_t report;
    report_init(&report);
    report_add_table(&report.root, "rows", "", write_fraction_rows, NULL);
    require_rendering(&report, FORMAT_CSV,
                      "i,value,\"value, rounded\"\n0,1,1\n1,1/1000000,1e-6\n2,1/20000000,5e-8\n",
                      "");
    require_rendering(&report, FORMAT_TEXT,
                      "   i       value\n----  ----------\n   0           1\n   1   1/1000000\n"
                      "   2  1/20000000\n----  ----------\nrest        none\n",
                      "");
    require_rendering(&report, FORMAT_JSON,
                      "{\"rows\": [\n  {\"i\": 0, \"values\": [\"1\"]},\n"
                      "  {\"i\": 1, \"values\": [\"1/1000000\"]},\n"
                      "  {\"i\": 2, \"values\": [\"1/20000000\"], \"values_rounded\": [5e-8]}]}\n",
                      "");
    report_clear(&report);
}
END_TEST

START_TEST(test_warning_is_emitted_once_per_view)
{
    report_t report;
    report_init(&report);
    report_set_warning_inline(ALL_VIEWS & ~VIEW_DATA,
                              report_add_warning(&report.root, WARNING_START, "moved"));
    report_add_warning(&report.root, WARNING_TIES, "tied");
    report_add_message(&report.root, "Only here.");
    report_add_message_to_views(VIEW_CSV, &report.root, "Also there.");
    report_add_count(&report.root, "n", "n", 1);
    require_rendering(&report, FORMAT_TEXT, "Note: moved.\nOnly here.\nAlso there.\nn: 1\n",
                      "tied;");
    require_rendering(&report, FORMAT_JSON, "{\"n\": 1}\n", "tied;");
    require_rendering(&report, FORMAT_CSV, "figure,value\nn,1\n", "moved;tied;Also there.;");
    report_clear(&report);
}
END_TEST

START_TEST(test_formula_renders_as_latex_math)
{
    static const char *const cases[][2] = {
        {"2^n - 1", "$2^{n}-1$"},
        {"2^(n-1)*m", "$2^{n-1}\\cdot{}m$"},
        {"2^3^n", "$2^{3^{n}}$"},
        {"2^(n+1)^2", "$2^{(n+1)^{2}}$"},
        {"1.5^-d <= sqrt(k*ln(l+1))", "$1.5^{-d}\\le{}\\sqrt{k\\cdot{}\\ln{}(l+1)}$"},
        {"msw_worst(k,l)", "$\\mbox{msw\\_worst}(k,l)$"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer_t text = {0};
        markup_append_text(&text, cases[i][0], cases[i][0]);
        REQUIRE_TEXT(buffer_get_text(&text), ==, cases[i][1]);
        buffer_clear(&text);
    }
}
END_TEST

enum {
    LARGE_ROW_COUNT = 20000
};

static void write_many_rows(report_item_t *table, const void *user_data)
{
    (void)user_data;
    for (size_t i = 0; i < LARGE_ROW_COUNT && report_needs_rows(table); i++)
        report_add_count(report_add_row(table), "i", "i", i);
}

typedef struct {
    size_t row_count;
    size_t row_limit;
    size_t max_bytes;
} row_counter_t;

static bool count_row(const report_item_t *row, void *user_data)
{
    row_counter_t *counter = user_data;
    REQUIRE_UINT(strtoul(row->first_child->text, NULL, 10), ==, counter->row_count);
    if (row->owner->arena.total_bytes > counter->max_bytes)
        counter->max_bytes = row->owner->arena.total_bytes;
    return ++counter->row_count < counter->row_limit;
}

START_TEST(test_table_streams_rows_and_stops_on_request)
{
    report_t report;
    report_init(&report);
    const report_item_t *table = report_add_table(&report.root, NULL, "", write_many_rows, NULL);
    row_counter_t full_scan = {.row_limit = SIZE_MAX}, partial_scan = {.row_limit = 3};
    REQUIRE(report_visit_rows(table, VIEW_CSV, count_row, &full_scan, &last_error));
    REQUIRE(report_visit_rows(table, VIEW_CSV, count_row, &partial_scan, &last_error));
    REQUIRE_UINT(full_scan.row_count, ==, LARGE_ROW_COUNT);
    REQUIRE_UINT(partial_scan.row_count, ==, 3);
    REQUIRE_UINT(full_scan.max_bytes, ==, partial_scan.max_bytes);
    report_clear(&report);
}
END_TEST

START_TEST(test_length_chart_accepts_max_rule_count)
{
    pdist_program *program = pdist_program_parse("one.dic", "0 1\n1 -1\n", 9, &last_error);
    pdist_analysis *analysis = pdist_analysis_new(program, pdist_rule_find("msw"), &last_error);
    pdist_stats *stats = pdist_stats_new(analysis, &last_error);
    length_chart_t chart = {"pivots", .rule_count = CHART_MAX_RULES};
    for (size_t k = 0; k < chart.rule_count; k++) {
        chart.labels[k] = "msw";
        chart.stats[k] = stats;
    }
    report_t report;
    report_init(&report);
    report_add_length_chart(&report.root, chart);
    FILE *stream = tmpfile();
    REQUIRE(render_report(&report, FORMAT_SVG, &(render_target_t){stream}, &last_error));
    fclose(stream);
    report_clear(&report);
    pdist_stats_free(stats);
    pdist_analysis_free(analysis);
    pdist_program_free(program);
}
END_TEST

START_TEST(test_array_size_overflow_is_memory_error)
{
    report_t report;
    report_init(&report);
    REQUIRE(!report_allocate_array(&report.root, SIZE_MAX / 8 + 2, 8));
    REQUIRE(!report_check_error(&report, &last_error));
    report_clear(&report);
}
END_TEST

void add_report_tests(TCase *tests)
{
    tcase_add_test(tests, test_array_size_overflow_is_memory_error);
    tcase_add_test(tests, test_length_chart_accepts_max_rule_count);
    tcase_add_test(tests, test_value_renders_in_every_format);
    tcase_add_test(tests, test_long_fraction_adds_rounded_column_to_all_rows);
    tcase_add_test(tests, test_warning_is_emitted_once_per_view);
    tcase_add_test(tests, test_formula_renders_as_latex_math);
    tcase_add_test(tests, test_table_streams_rows_and_stops_on_request);
}
