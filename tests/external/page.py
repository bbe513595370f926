"""Tests the HTML pages in headless Chromium and Firefox. Usage: page.py BUILD [TEST...]"""
import contextlib
import os
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

from browser import start_chromium, start_firefox, wait_until

PDIST = os.path.abspath(os.path.join(sys.argv.pop(1), "pdist"))
CHECKS_SCRIPT = pathlib.Path(__file__).with_name("page_checks.js").read_text()
EXAMPLE = "cases/example1.dic"
DENSE_DRAWING = "cases/beta-msw-7-3.dic"
LONG_SEQUENCE = "(4,2) (5,1) (6,3) (3,4)"
END, LEFT, RIGHT, DOWN = "\ue010", "\ue012", "\ue014", "\ue015"
WIDE, NARROW = 1280, 390

# Returns the fill, dashes and coordinates of the facets and lines of the first panel.
SHAPES_EXPRESSION = """checks.selectAll('.facet, .line', document.querySelector('.panel')).map(
    (m) => [m.getAttribute('fill') === 'none', getComputedStyle(m).strokeDasharray === 'none',
            m.getAttribute('d').match(/-?[0-9.][0-9.e-]*/g).map(Number)])"""


class PageTests:
    """The tests of one browser, which the subclass starts in `start_browser`."""

    @classmethod
    def setUpClass(cls):
        stack = cls.enterClassContext(contextlib.ExitStack())
        cls.output_directory = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
        cls.browser = cls.start_browser(stack)
        cls.page_count = 0

    def tearDown(self):
        log_messages, self.browser.log_messages = self.browser.log_messages, []
        self.assertEqual(log_messages, [])

    def open_page(self, command, width=WIDE, has_script=True):
        html = subprocess.run([PDIST, *command.split(), "--format", "html"], check=True,
                              capture_output=True, encoding="utf-8").stdout
        type(self).page_count += 1
        page = self.output_directory / f"{self.page_count}.html"
        page.write_text(html if has_script else re.sub("(?s)<script>.*</script>", "", html),
                        encoding="utf-8")
        self.browser.set_viewport(width, 800)
        self.browser.open_url(page.as_uri())
        self.browser.run_script(CHECKS_SCRIPT)

    def evaluate_expression(self, expression):
        return self.browser.evaluate_expression(expression)

    def map_visible(self, selector, expression):
        """Evaluates `expression` for each visible element `e` that matches `selector`."""
        return self.evaluate_expression(
            f"checks.selectVisible('{selector}').map(e => {expression})")

    def get_texts(self, selector):
        return self.map_visible(selector, "e.textContent")

    def get_equations(self):
        return [re.sub(r"\s", "", text) for text in self.get_texts(".equations tr")]

    def get_view(self):
        return self.evaluate_expression("checks.getView()")

    def get_point_labels(self, selector):
        """Returns the labels of the points of the first element that matches `selector`."""
        return [self.get_texts(f'.label[data-point-indices="{index}"]')[0]
                for index in self.map_visible(selector, "e.dataset.pointIndices")[0].split()]

    def scroll_to_element(self, selector, text=""):
        """Returns the centre of the first match of `selector` whose text contains `text`."""
        return self.evaluate_expression(f"""(async (e) => {{
            e.scrollIntoView({{block: 'center'}});
            await checks.waitForFrames();
            const box = e.getClientRects()[0];
            return [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
        }})(checks.selectVisible('{selector}').find((e) => e.textContent.includes('{text}')))""")

    def click_element(self, selector, text=""):
        self.browser.drag_pointer("mouse", [self.scroll_to_element(selector, text)])
        self.evaluate_expression("checks.waitForFrames()")

    def drag_panel(self, pointer_type, dx, dy, step_count=1):
        x, y = self.scroll_to_element(".panel svg")
        self.browser.drag_pointer(pointer_type, [(x + dx * i / step_count, y + dy * i / step_count)
                                                 for i in range(step_count + 1)])
        self.evaluate_expression("checks.waitForFrames()")

    def press_keys(self, selector, keys):
        self.browser.run_script(f"document.querySelector('{selector}').focus()")
        self.browser.press_keys(keys)

    def assert_no_violations(self, check, message=None):
        self.assertEqual(self.evaluate_expression(f"checks.{check}"), [], message)

    def test_selected_sequence_is_highlighted(self):
        self.open_page(f"compare {EXAMPLE}")
        self.assertEqual(len(self.get_point_labels(".selected-path")), 4)
        self.click_element("a", LONG_SEQUENCE)
        self.assertEqual(self.get_point_labels(".selected-path"),
                         ["start(0, 0, 0){4 5 6}", "(0, 1, 0){2 5 6}", "(1, 3, 0){1 2 6}",
                          "(2, 4, 1){1 2 3}", "optimum(2, 4, 0){1 2 4}"])
        self.assertGreater(min(self.map_visible(".selected-path", "e.getTotalLength()")), 300)

    def test_path_is_highlighted_only_for_rules_that_take_it(self):
        self.open_page(f"compare {EXAMPLE} --rules msw,bland,seidel,kalai,random-edge")
        rules = self.get_texts("th")[1:]
        rows = self.map_visible("td a", "[...e.closest('tr').cells].map((c) => c.textContent)")
        self.assertIn("0", [cell for row in rows for cell in row])
        for sequence, *probabilities in rows:
            self.click_element("a", sequence)
            self.assertEqual(
                self.map_visible(".panel:has(.highlight) h2", "e.firstChild.textContent"),
                [rule for rule, probability in zip(rules, probabilities) if probability != "0"])

    def test_slider_steps_through_dictionaries(self):
        self.open_page(f"dist {EXAMPLE}")
        self.assertEqual(self.get_equations(),
                         ["z=−x1+3x2−x3", "x4=1+2x1−x2−x3x2≤1", "x5=2+x1−x2x2≤2", "x6=2−x1"])
        self.press_keys("input", RIGHT)
        self.assertEqual(self.get_equations()[:2], ["z=3+5x1−4x3−3x4", "x2=1+2x1−x3−x4"])
        self.assertEqual((self.get_texts("u"), self.get_texts("mark")), (["5 x1"], ["x1"]))
        self.assertEqual(self.get_point_labels(".current-vertex"), ["(0, 1, 0){2 5 6}"])
        self.assertNotRegex(self.get_texts(".step p")[0], "optimal|degenerate")
        self.press_keys("input", END)
        self.assertEqual(self.get_equations()[0][:4], "z=10")
        self.assertIn("optimal", self.get_texts(".step p")[0])

    def test_last_step_marks_unbounded_ray(self):
        self.open_page("dist tests/data/rays.dic")
        self.assertEqual(self.get_texts(".ray"), [])
        self.press_keys("input", END)
        self.assertIn("No row bounds x2: the program is unbounded", self.get_texts(".step p")[0])
        self.assertEqual(self.get_point_labels(".ray"), ["(2, 0, 0){1 5 6}", "unbounded"])
        # At this basis x1 = 2 + x2, so the ray has the direction (1, 1, 0).
        points = self.map_visible("figure", "e.dataset.points.split(',')")[0]
        start, end = ([float(value) for value in points[int(index)].split()]
                      for index in self.map_visible(".ray", "e.dataset.pointIndices")[0].split())
        self.assertEqual([(b > a) - (b < a) for a, b in zip(start, end)], [1, 1, 0])

    def test_degenerate_pivot_is_named_where_point_stays(self):
        self.open_page("dist tests/data/pyramid.dic")
        self.click_element("a", "(7,3) (4,1) (5,2)")
        self.assertIn("(7,3), a degenerate pivot", self.get_texts(".step p")[0])
        start = self.get_point_labels(".current-vertex")
        self.press_keys("input", RIGHT)
        self.assertEqual(self.get_point_labels(".current-vertex"), start)
        self.assertRegex(self.get_texts(".step p")[0], r"was a degenerate pivot.*is \(4,1\)\.$")
        self.press_keys("input", RIGHT)
        self.assertNotEqual(self.get_point_labels(".current-vertex"), start)
        self.assertNotIn("was a degenerate", self.get_texts(".step p")[0])

    def test_dictionary_agrees_with_marker(self):
        self.open_page("run tests/data/shifted.lp")
        self.press_keys("input", END)
        self.assertEqual(self.get_point_labels(".current-vertex"), ["optimum(1, 0, 7/2)"])
        self.assertEqual(self.get_equations()[:2],
                         ["−z=3/2−5/2(x−1)−3y−1/2c", "w+2=11/2−1/2(x−1)−1/2c"])
        self.open_page("run tests/data/free-z.lp")
        self.assertEqual(self.get_equations()[0], "objective=−6+d+e")

    def test_back_restores_controls_and_picture(self):
        # An unload listener disables the back-forward cache, so that the page is loaded again.
        for setup in "", "addEventListener('unload', () => {})":
            self.open_page(f"compare {EXAMPLE}")
            self.press_keys("select", DOWN)
            self.press_keys("input", RIGHT)
            self.browser.run_script(setup)
            url = self.evaluate_expression("location.href")
            self.open_page("rules")
            self.browser.go_back(url)
            self.browser.run_script(CHECKS_SCRIPT)
            self.evaluate_expression("checks.waitForFrames()")
            self.assertEqual(self.map_visible("select, input", "e.value"), [LONG_SEQUENCE, "1"])
            self.assertEqual(len(self.get_point_labels(".selected-path")), 5)
            self.assertIn("after 1 of 4 pivots", self.get_texts(".step p")[0])

    def test_script_rotation_matches_c_projection(self):
        self.open_page(f"graph {EXAMPLE} --view 100,20", has_script=False)
        expected_shapes = self.evaluate_expression(SHAPES_EXPRESSION)
        self.open_page(f"graph {EXAMPLE} --view 20,20")
        self.assertNotEqual([shape[:2] for shape in self.evaluate_expression(SHAPES_EXPRESSION)],
                            [shape[:2] for shape in expected_shapes])
        self.drag_panel("mouse", -70, 0)
        self.press_keys(".panel svg", LEFT * 2)
        self.assertEqual(self.get_view(), "100,20")
        shapes = self.evaluate_expression(SHAPES_EXPRESSION)
        scale = max(max(s[2]) for s in shapes) / max(max(s[2]) for s in expected_shapes)
        for shape, expected_shape in zip(shapes, expected_shapes, strict=True):
            self.assertEqual(shape[:2], expected_shape[:2])
            for value, expected in zip(shape[2], expected_shape[2], strict=True):
                self.assertAlmostEqual(value, scale * expected, delta=0.3)

    def test_reset_restores_initial_view(self):
        self.open_page(f"compare {EXAMPLE} --view 175,-25")
        initial_markup = self.map_visible(".panel svg", "e.innerHTML")
        self.drag_panel("mouse", 0, 40)
        self.assertEqual(self.get_view(), "175,15")
        self.click_element("button", "Reset")
        self.assertEqual(self.get_view(), "175,-25")
        self.assertEqual(self.map_visible(".panel svg", "e.innerHTML"), initial_markup)

    def test_labels_are_readable_in_grid_of_views(self):
        for command, width, elevation_count, may_omit in (
                (f"compare {EXAMPLE}", WIDE, 9, False), (f"dist {EXAMPLE}", NARROW, 9, True),
                (f"dist {DENSE_DRAWING}", WIDE, 1, True)):
            self.open_page(f"{command} --view 0,-60", width)
            results = self.evaluate_expression(f"checks.checkViewGrid({elevation_count})")
            self.assertEqual(len(results), 24 * elevation_count)
            self.assertEqual({view: result for view, result in results.items()
                              if result["violations"] or result["omittedCount"] and not may_omit},
                             {}, command)

    def test_static_labels_do_not_overlap(self):
        for name in "example1", "example2", "beta-msw-3-3", "beta-msw-5-3":
            self.open_page(f"graph cases/{name}.dic --all-edges", has_script=False)
            self.assert_no_violations("findOverlaps()", name)

    def test_enlarged_panel_shows_omitted_labels(self):
        self.open_page(f"dist {DENSE_DRAWING} --view 20,20", NARROW)
        label_count = len(self.get_texts(".label"))
        omitted_count = self.evaluate_expression("checks.selectAll('.label').length") - label_count
        self.assertIn(f"omitted to avoid overlap: {omitted_count}.",
                      self.get_texts("figcaption")[0])
        length = sum(self.map_visible(".line", "e.getTotalLength()"))
        self.click_element("button", "Enlarge")
        self.assertGreater(sum(self.map_visible(".line", "e.getTotalLength()")), 1.5 * length)
        self.assertGreater(len(self.get_texts(".label")), label_count)
        self.assert_no_violations("findOverlaps()")
        self.click_element("button", "Shrink")
        self.assertEqual(len(self.get_texts(".label")), label_count)

    def test_slow_swipe_rotates(self):
        self.open_page(f"dist {EXAMPLE} --view 100,20", NARROW)
        self.drag_panel("touch", 24, 0, step_count=60)
        self.assertEqual(self.get_view(), "76,20")

    def test_vertical_swipe_either_rotates_or_scrolls(self):
        self.open_page(f"compare {DENSE_DRAWING} --view 100,20", NARROW)
        self.scroll_to_element(".panel svg")
        initial_offset = self.evaluate_expression("scrollY")
        self.drag_panel("touch", 4, 120, step_count=12)
        state = f"[checks.getView() !== '100,20', Math.abs(scrollY - {initial_offset}) > 1]"
        wait_until(lambda: any(self.evaluate_expression(state)), "a rotation or a scroll")
        self.assertIn(self.evaluate_expression(state), ([True, False], [False, True]))

    def test_page_is_readable_without_script(self):
        self.open_page(f"compare {EXAMPLE}", has_script=False)
        self.assertEqual(self.get_texts("select, input, button, .equations"), [])
        self.assertIn("(4,2) (5,1) (6,4)2/33/4", self.get_texts("tr"))
        self.click_element(".path summary")
        self.assertEqual(len(self.get_texts(".equations")), 4)
        self.open_page(f"graph {DENSE_DRAWING}", NARROW, has_script=False)
        self.assert_no_violations("findSmallText()")

    def test_pages_fit_window(self):
        for command in (f"compare {DENSE_DRAWING}", "run cases/dense-5x5.dic --trace", "rules",
                        "run cases/klee-minty-far-7.dic --rule dantzig", f"explain {EXAMPLE}",
                        "sweep klee-minty --size 2..12 --rules dantzig,random-edge --log",
                        "bounds", "beta -k 1..2 -l 1..2", "gen klee-minty"):
            self.open_page(command)
            for width in WIDE, NARROW:
                self.browser.set_viewport(width, 800)
                self.evaluate_expression("checks.waitForFrames()")
                self.assertEqual(self.map_visible("html", "e.scrollWidth - e.clientWidth"), [0],
                                 command)
                self.assert_no_violations("findSmallText()", command)
                self.assert_no_violations("findClippedElements('.plot *, form *')", command)
            self.assertEqual(self.evaluate_expression("performance.getEntriesByType('resource')"),
                             [])

    def test_plot_has_legend_in_narrow_window(self):
        self.open_page("sweep klee-minty --size 2..4 --rules dantzig,random-edge", NARROW)
        self.assertEqual(self.map_visible(".plot li", "e.innerText.trim()"),
                         ["dantzig", "random-edge"])
        self.assertEqual(len(set(self.map_visible(".plot li path", "e.getAttribute('stroke')"))), 2)

    def test_trace_dictionaries_are_complete_in_wide_window(self):
        self.open_page("run cases/dense-5x5.dic --trace")
        self.assertGreater(len(self.get_texts(".equations")), 4)
        self.assert_no_violations("findClippedElements('.equations')")

    def test_numbers_stay_on_one_line(self):
        self.open_page("sweep klee-minty --size 2..4 --rules msw,kalai,bland,dantzig,zadeh "
                       "--against 1/n^20", NARROW)
        numbers = self.evaluate_expression("checks.getExponentNumbers()")
        self.assertEqual({is_on_one_line for _, is_on_one_line in numbers}, {True}, numbers)

    def test_prose_has_no_terminal_line_breaks(self):
        for command, sentence in ((f"explain {EXAMPLE}", "or through a new call"),
                                  ("compare tests/data/pyramid.dic", "a variable that leaves")):
            self.open_page(command, NARROW)
            self.assertIn(sentence, self.map_visible("body", "e.innerText")[0])

    def test_names_are_escaped(self):
        self.open_page("compare tests/data/markup-names.dic")
        self.assertEqual(
            self.evaluate_expression("checks.selectAll('script, [onclick]').length"), 1)
        self.assertIn("<script>alert(1)</script>", self.get_texts("select")[0])
        self.assertIn("$x$", self.get_texts(".equations")[0])
        self.assertEqual(len(self.get_texts("td a")), 2)
        self.assertIn("</svg><!--", self.get_texts(".label"))


class ChromiumTests(PageTests, unittest.TestCase):
    start_browser = staticmethod(start_chromium)


class FirefoxTests(PageTests, unittest.TestCase):
    start_browser = staticmethod(start_firefox)


unittest.main()
