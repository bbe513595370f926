// Measurements of a rendered page, for page.py. They read the browser's geometry, and share no code
// with page.js. Each `find` function returns a list of violations.
'use strict';

window.checks = {
    selectAll: (selector, root = document) => [...root.querySelectorAll(selector)],

    selectVisible(selector, root) {
        return this.selectAll(selector, root).filter(
            (element) => element.checkVisibility({visibilityProperty: true}));
    },

    getView: () => document.querySelector('figcaption').textContent.match(/(\S+)\.$/)[1],

    waitForFrames: () => new Promise(
        (resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),

    // Returns the box of `element` in viewport coordinates. For an SVG group it excludes the
    // stroke, which getBoundingClientRect includes only in Firefox.
    getBox(element) {
        if (!element.matches('g'))
            return element.getBoundingClientRect();
        const {x, y, width, height} = element.getBBox(), {a, d, e, f} = element.getScreenCTM();
        return new DOMRect(a * x + e, d * y + f, a * width, d * height);
    },

    // Returns the corners of `path` in viewport coordinates.
    getCorners(path) {
        const matrix = path.getScreenCTM();
        return path.getAttribute('d').slice(1).split('L').map(
            (pair) => new DOMPoint(...pair.split(/[ ,]/).map(Number)).matrixTransform(matrix));
    },

    measureSegmentDistance(point, [a, b]) {
        const length = Math.hypot(b.x - a.x, b.y - a.y);
        const along = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / length;
        if (along > 0 && along < length)
            return Math.abs((point.x - a.x) * (b.y - a.y) - (point.y - a.y) * (b.x - a.x)) / length;
        return Math.min(...[a, b].map((end) => Math.hypot(point.x - end.x, point.y - end.y)));
    },

    // Finds the labels that leave their image, or overlap a label, vertex, title or caption.
    findOverlaps() {
        const measure = (element) => [element, this.getBox(element)];
        const labels = this.selectVisible('.label').map(measure);
        const others = this.selectAll('g.symbol, figure h2, figcaption').filter(
            (element) => !/ /.test(element.dataset.pointIndices || '')).map(measure);
        const measureOverlap = (a, b) => [Math.min(a.right, b.right) - Math.max(a.left, b.left),
                                          Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top)];
        return labels.flatMap(([label, box], i) => {
            const [width, height] = measureOverlap(box, measure(label.closest('svg'))[1]);
            return width < box.width - 2 || height < box.height - 2
                ? [`${label.textContent} is outside its image`]
                : [...labels.slice(0, i), ...others]
                    .filter(([, other]) => Math.min(...measureOverlap(box, other)) > 3)
                    .map(([other]) => `${label.textContent} overlaps '${other.textContent}'`);
        });
    },

    // Finds the arrow labels that are nearer to another edge, and have no leader line to their own.
    findMisplacedLabels() {
        const getKey = (element) => element.dataset.pointIndices.split(' ').sort().join(' ');
        return this.selectAll('.panel').flatMap((panel) => {
            const lines = this.selectAll('.line', panel).map(
                (line) => [getKey(line), this.getCorners(line)]);
            return this.selectVisible('.label[data-point-indices*=" "]', panel).filter((label) => {
                const box = this.getBox(label), leader = label.previousElementSibling;
                const centre = {x: box.x + box.width / 2, y: box.y + box.height / 2};
                const [, edge] = lines.find(([key]) => key === getKey(label));
                const distance = this.measureSegmentDistance(centre, edge);
                if (leader.matches('.leader'))
                    return this.measureSegmentDistance(this.getCorners(leader)[0], edge) > 1;
                return lines.some(([, l]) => this.measureSegmentDistance(centre, l) < distance - 1);
            }).map((label) => `${label.textContent} is beside another edge`);
        });
    },

    // Drags from the view 0,-60 through 24 azimuths at each of `elevationCount` elevations, in
    // steps of 15 degrees. Returns the violations and the omitted label count of each view.
    checkViewGrid(elevationCount) {
        const results = {}, svg = document.querySelector('.panel svg');
        const dispatchEvent = (type, clientX, clientY) =>
            svg.dispatchEvent(new PointerEvent(type, {clientX, clientY, isPrimary: true}));
        svg.setPointerCapture = () => {}; // it rejects a synthetic pointer
        dispatchEvent('pointerdown', 0, 0);
        for (let i = 0; i < 24 * elevationCount; i++) {
            dispatchEvent('pointermove', 15 * (i % 24), 15 * Math.floor(i / 24));
            results[this.getView()] = {
                violations: [...this.findOverlaps(), ...this.findMisplacedLabels()],
                omittedCount: this.selectAll('.label[visibility=hidden]').length};
        }
        return results;
    },

    getTextNodes() {
        return this.selectVisible('body *').flatMap((element) => [...element.childNodes]).filter(
            (node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
    },

    // Finds the text that is rendered smaller than 10 px.
    findSmallText() {
        return this.getTextNodes().filter(({parentElement: element}) => {
            const {a, b} = element.getScreenCTM ? element.getScreenCTM() : {a: 1, b: 0};
            return parseFloat(getComputedStyle(element).fontSize) * Math.hypot(a, b) < 9.995;
        }).map((node) => node.data);
    },

    // Returns each number with an exponent, and whether it is on one line.
    getExponentNumbers() {
        return this.getTextNodes().flatMap(
            (node) => [...node.data.matchAll(/[\d.]+e-\d+/g)].map((match) => {
                const range = new Range();
                range.setStart(node, match.index);
                range.setEnd(node, match.index + match[0].length);
                const tops = new Set([...range.getClientRects()].map((box) => box.top));
                return [match[0], tops.size === 1];
            }));
    },

    // Finds the elements matching `selector` that extend beyond the window or their scroll area.
    findClippedElements(selector) {
        return this.selectVisible(selector).filter((element) => {
            const container = element.closest('.scrollable') || document.documentElement;
            return element.getBoundingClientRect().right >
                Math.min(container.getBoundingClientRect().right, innerWidth) + 1;
        }).map((element) => element.textContent);
    },
};
