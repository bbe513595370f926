#include "../support.h"

#include "io/dic/dic.h"

/* Each input encodes the dictionary with the rows (0 -1 3) and (2 1/2 -1). */
static const char *const EQUIVALENT_INPUTS[] = {
    "0 -1 3\n2 1/2 -1",
    "0\t-1\t3\r\n2\t0.5\t-1\r\n",
    "0,-1,3\r2,.5,-1\r",
    "0, -1, 3\n\n\n+2, 5e-1, -1.0\n,,,\n",
    "```\n0 -1 3\n2 1/2 -1\n```\n",
    "Cube with n=2 (Klee-Minty)\n0 -1 3\n2 1/2 -1\n",
    "0 -1 3;\n2 1/2 -1;\n",
    "[0, -1, 3],\n[2, 1/2, -1],\n",
    "0\t-1\t3\t# cost\n2\t1/2\t-1\n",
    "Example,,\n0,-1,3\n2,0.5,-1\n",
    ",0,1,2\n0,0,-1,3\n1,2,0.5,-1\n",
    ";0;1;2\n4;0;-1;3\n7;2;0,5;-1\n",
    "\t0\t1\t2\n0\t0\t-1\t3\n1\t2\t0.5\t-1\n",
    ",b,x,y\n0,0,-1,3\n5,2,0.5,-1\n",
    "\"\",\"p\",\"x\",\"y\"\n\"1\",0,-1,3\n\"2\",2,0.5,-1\n",
    ",x,y\n0,-1,3\n2,0.5,-1\n",
    "A minimal counterexample to MSW\n0,-1,3\n2,0.5,-1\n",
    "0\t-1\t3\t\n2\t0.5\t-1\t\n",
    "\t0\t\t-1\t3\n\t2\t\t0.5\t-1\n",
    "0\t-1\t\t3\n2\t0.50000000\t-1\n",
    "V1,V2,V3\n0,-1,3\n2,0.5,-1\n",
    "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,-1,3\n\"2\",2,0.5,-1\n",
    "\"V1\" \"V2\" \"V3\"\n\"1\" 0 -1 3\n\"2\" 2 0.5 -1\n",
    "0;-1;3\n2;0,5;-1\n",
    "\"0\",\"-1\",\"3\"\n\"2\",\"1/2\",\"-1\"\n",
    "\xef\xbb\xbf"
    "0 \u22121 3 # a comment\n2\u00a01/2 \u20131\n",
    "Example 1\n0 -1 3\n2 1/2 -1\n",
    "\u00dcbung 7, Blatt 2\n0 \u20131 3\n2 1/2 -1\n",
    "const x1 x2\n0 -1 3\n2 1/2 -1\n",
    "0 | -1 3\n--+------\n2 | 1/2 -1\n",
    "| 0 | -1 | 3 |\n|---|:--:|---|\n| 2 | 1/2 | -1 |\n",
    "\\begin{array}{r|rr}\n0 & -1 & 3 \\\\ \\hline\n2 & \\frac{1}{2} & -1 "
    "\\\\[2pt]\n\\end{array}\n",
    "$0$ & $-1$ & $3$ \\\\ 2 & \\tfrac12 & -\\frac{2}{2} \\\\ % done\n",
    "nonbasis: 1 2\nbasis: 3\n0 -1 3\n2 1/2 -1\n",
    "[[0,-1,3],[2,0.5,-1]]",
    "[\n [\n  0,\n  -1,\n  3\n ],\n [\n  2,\n  \"1/2\",\n  -1\n ]\n]\n",
    "[[ 0.  -1.\n   3. ]\n [ 2.   0.5\n  -1. ]]\n",
    "nonbasis: x y\nD = np.array([[0, -1, 3], # cost\n  [2, '1/2', -1],], dtype=object) # done\n",
    "[[Fraction(0, 1), -Fraction(1), Fraction(6,2)], [2, Fraction(1, 2), Fraction(-1, 1)]]\n",
};

static void require_example_dictionary(const pdist_program *program)
{
    static const char *const entries[] = {"0", "-1", "3", "2", "1/2", "-1"};
    REQUIRE_UINT(program->dictionary->m, ==, 1);
    REQUIRE_UINT(program->dictionary->n, ==, 2);
    for (size_t k = 0; k < COUNT_OF(entries); k++)
        REQUIRE_FRACTION(program->dictionary->entries[k], entries[k]);
}

START_TEST(test_equivalent_inputs_give_same_dictionary)
{
    require_example_dictionary(parse_program("t.dic", EQUIVALENT_INPUTS[_i]));
}
END_TEST

START_TEST(test_utf16_requires_encoding_option)
{
    bool is_big_endian = _i & 1, has_bom = _i & 2;
    unsigned char bytes[64] = {is_big_endian ? 0xfe : 0xff, is_big_endian ? 0xff : 0xfe};
    size_t size = has_bom ? 2 : 0;
    for (const char *c = EQUIVALENT_INPUTS[1]; *c; c++, size += 2) {
        bytes[size + is_big_endian] = *c == '-' ? 0x12 : (unsigned char)*c;
        bytes[size + !is_big_endian] = *c == '-' ? 0x22 : 0;
    }
    REQUIRE(!pdist_program_parse("t.dic", bytes, size, &last_error));
    REQUIRE(strstr(last_error.message, "--encoding"));
    pdist_reader *reader = pdist_reader_new(&last_error);
    const char *encoding = has_bom ? "UTF-16" : is_big_endian ? "UTF-16BE" : "UTF-16LE";
    REQUIRE(pdist_reader_set_encoding(reader, encoding, &last_error));
    require_example_dictionary(
        set_current_program(pdist_reader_parse(reader, "t.dic", bytes, size, &last_error)));
    pdist_reader_free(reader);
}
END_TEST

static const char *const INVALID_INPUTS[][2] = {
    {"0 1 2\n1 2\n", "t.dic:2:4: row has 2 entries: expected 3, as in the objective row"},
    {"0 1\n1 2 3\n", "t.dic:2:5: row has 3 entries: expected 2, as in the objective row"},
    {"0 1\n1 1/0\n", "t.dic:2:3: '1/0' has a zero denominator"},
    {"0 1\n1 \\frac{1}{0}\n", "'\\frac{1}{0}' has a zero denominator"},
    {"0 1 2\n1 two 3\n", "t.dic:2:3: 'two' is not a number"},
    {"O -1 3\n1 2 3\n", "t.dic:1:1: 'O' is not a number"},
    {"0 -1 three\n1 2 3\n", "t.dic:1:6: 'three' is not a number"},
    {"max 0 -1 3\n1 2 3\n", "t.dic:1:1: 'max' is not a number"},
    {"max z = 3x + 2y\n4 -1 -1\n", "t.dic:1:1: 'max' is not a number"},
    {"minimize\n0 1\n4 -1\n", "is ambiguous: a minimization objective, or a title"},
    {"Minimise cost\n0 1\n4 -1\n", "is ambiguous: a minimization objective, or a title"},
    {"Diet (min.)\n0 1\n4 -1\n", "is ambiguous: a minimization objective, or a title"},
    {"A minimization problem\n0 1\n4 -1\n", "is ambiguous: a minimization objective, or a title"},
    {"min 0 1\n4 -1\n", "is ambiguous: a minimization objective, or a title"},
    {"Objective: 3x + 2y\n4 -1 -1\n", "a row of the program, or a title"},
    {"profit = x - y\n4 -1 -1\n", "a row of the program, or a title"},
    {"0;1;2\n0;1;1\n4;-1;-1\n", "a header of column numbers, or the objective"},
    {"Example\n0\t1\t2\n0\t1\t1\n4\t-1\t-1\n", "a header of column numbers, or the objective"},
    {"\"1\",\"2\"\n0,1\n4,-1\n", "a header of column numbers, or the objective"},
    {"0,0,1\n1,4,-1\n2,5,-1\n", "an index of row numbers, or the constants"},
    {",p,x\n0,0,1\n1,4,-1\n", "an index of row numbers, or the constants"},
    {"\"\",\"x\",\"y\",\"rhs\"\n\"1\",1,1,0\n\"2\",-1,0,4\n",
     "the column of constants, or a variable"},
    {"Minimal cost diet\n0 1\n4 -1\n", "a minimization objective, or a title"},
    {"0\t1\t2\n0\t3\t2\n4\t-1\t-1\n", "'0 1 2' is ambiguous"},
    {"   b  x\n0  0  1\n1  4 -1\n", "an index of row numbers, or the constants"},
    {"id,b,x\n1,0,1\n2,4,-1\n", "an index of row numbers, or the constants"},
    {"\"1\",0,1\n\"2\",4,-1\n", "an index of row numbers, or the constants"},
    {"0 1\n0.0 1.0\n4.0 -1.0\n", "a header of column numbers, or the objective"},
    {"0;1;2,5\n2.000;-1;-1\n", "a decimal point, or a thousands separator"},
    {"0;3\n2.000;-1\n", "a decimal point, or a thousands separator"},
    {"x,const,y\n1,0,1\n-1,4,-1\n", "the column of constants, or a variable"},
    {"1,2,3\n0,1,1\n4,-1,-1\n", "a header of column numbers, or the objective"},
    {"0 2 \"\"\n4 -1 \"\"\n", "t.dic:1:5: empty entry: a missing zero, or an extra separator"},
    {"x,y,rhs\n1,1,0\n-1,-1,4\n", "the column of constants, or a variable"},
    {",0,3\n,4,-1\n", "t.dic:1:1: empty entry: a missing zero, or an extra separator"},
    {"0;3;\n4;-1;\n", "t.dic:1:5: empty entry: a missing zero, or an extra separator"},
    {"0\t\t3\n4\t-1\t\n", "t.dic:1:3: empty entry: a missing zero, or an extra separator"},
    {"0\t3\t\n4\t-1\t2\n", "empty entry: a missing zero, or an extra separator"},
    {"| 0 | | 3 |\n| 4 | | -1 |\n", "empty entry: a missing zero, or an extra separator"},
    {"nonbasic: x\n0 1\n4 -1\n", "'nonbasic:' is not a number"},
    {"#DIV/0!,1\n4,-1\n", "t.dic:1:1: '#DIV/0!' is not a number"},
    {"0,1\n#N/A,#N/A\n4,-1\n", "t.dic:2:1: '#N/A' is not a number"},
    {"0,1,#REF!\n4,-1,#REF!\n", "t.dic:1:5: '#REF!' is not a number"},
    {"NaN NaN\n4 -1\n", "'NaN' is not a number"},
    {"[0 3; 4 -1]\n", "multiple matrix rows on one line"},
    {"[[0,3],[4]]\n", "t.dic:1:10: row has 1 entry: expected 2, as in the objective row"},
    {"[[0,3],[],[4,-1]]\n", "empty row: expected at least one entry"},
    {"[[0,3],[4,-1]\n", "multiple matrix rows on one line"},
    {"np.array([[0,3],[4,-1]]).T\n",
     "write one row per line, or a nested list without other operators"},
    {"-np.array([[0,3],[4,-1]])\n",
     "write one row per line, or a nested list without other operators"},
    {"11 10\n01 00\n10 01\n00 11\n", "use --input-format uso"},
    {"0 -1 3x\n1 2 3\n", "'3x' is not a number"},
    {"0 1\nsome words\n1 2\n", "t.dic:2:1: 'some' is not a number"},
    {"0 1 2\n1 0,5 3\n", "t.dic:2:4: ambiguous comma: a decimal comma or a field separator"},
    {"0;1,5\n1;2,5\n", "ambiguous comma: a decimal comma or a field separator"},
    {"0;1;2\n1;1,000;3\n", "thousands separator"},
    {"0,1,2\n1,,2,3\n", "t.dic:2:3: empty entry: a missing zero, or an extra separator"},
    {"0 1e999999999\n", "is too large"},
    {"", "empty"},
    {"# only a comment\n", "empty"},
    {"\x7f"
     "ELF\x02\x01",
     "invalid control character 0x7f"},
    {"nonbasis: x\n0 1 2\n", "t.dic:1:10: line has 1 names: expected 2 for the size of the table"},
    {"nonbasis: x\nbasis: x\n0 1\n1 -1\n", "t.dic:2:8: duplicate name 'x'"},
    {"nonbasis: 2\n0 1\n1 -1\n", "duplicate name '2': it is also the default name of a row"},
    {"nonbasis: x\nbasis: y\norder: x z\n0 1\n1 -1\n",
     "variable 'y' is missing from the 'order:' line"},
};

START_TEST(test_parse_error_has_message_and_location)
{
    ck_assert(!pdist_program_parse("t.dic", INVALID_INPUTS[_i][0], strlen(INVALID_INPUTS[_i][0]),
                                   &last_error));
    ck_assert_int_eq(last_error.kind, PDIST_ERROR_INPUT);
    REQUIRE_CONTAINS(last_error.message, INVALID_INPUTS[_i][1]);
}
END_TEST

static const char *const NAME_HEADERS[] = {
    "",
    "nonbasis: 7 3\nbasis: 5 1\n",
    "nonbasis: y x\nbasis: \"a (1,2)\" \"say \"\"#\"\"\"\n",
    "nonbasis: 1 2\nbasis: 3 4\norder: 4 1 3 2\n",
};

START_TEST(test_write_preserves_entries_names_and_order)
{
    buffer_t text = {0};
    buffer_printf(&text, "%s0 1 2\n3 -4 5/6\n7 8 -9\n", NAME_HEADERS[_i]);
    pdist_program *original = parse_program("t.dic", text.text);
    for (int pivot_count = 0; pivot_count < 2; pivot_count++) {
        buffer_reset(&text);
        dic_write(&text, original->dictionary, original->names);
        pdist_program *round_trip = pdist_program_parse("t.dic", text.text, text.size, &last_error);
        REQUIRE(round_trip);
        REQUIRE(dictionary_is_equal(original->dictionary, round_trip->dictionary));
        for (pdist_var v = 1; v <= 4; v++)
            ck_assert_str_eq(pdist_program_name(original, v), pdist_program_name(round_trip, v));
        pdist_program_free(round_trip);
        dictionary_pivot(original->dictionary, 1, 2);
    }
    buffer_clear(&text);
}
END_TEST

START_TEST(test_numeric_names_are_ordered_by_value)
{
    const pdist_program *program =
        parse_program("t.dic", "nonbasis: 10 9\nbasis: 2\n0 1 1\n1 -1 -1\n");
    pdist_analysis bland = create_test_analysis(program, "bland");
    char *text = format_distribution(&bland);
    ck_assert_str_eq(text, "1 (2,9)\n");
    free(text);
}
END_TEST

void add_dic_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_equivalent_inputs_give_same_dictionary, 0,
                        COUNT_OF(EQUIVALENT_INPUTS));
    tcase_add_loop_test(tests, test_utf16_requires_encoding_option, 0, 4);
    tcase_add_loop_test(tests, test_parse_error_has_message_and_location, 0,
                        COUNT_OF(INVALID_INPUTS));
    tcase_add_loop_test(tests, test_write_preserves_entries_names_and_order, 0,
                        COUNT_OF(NAME_HEADERS));
    tcase_add_test(tests, test_numeric_names_are_ordered_by_value);
}
