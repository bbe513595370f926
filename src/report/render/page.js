// Rotates the polytope of an HTML page and steps through its paths. All values are already in the
// page; this script only displays them. Lengths are in CSS pixels from the centre of a panel, and a
// box is [centreX, centreY, halfWidth, halfHeight].
'use strict';

const NEAR_GAPS = [2, 8], FAR_GAPS = [22, 38, 60, 90]; // at a far gap, a label gets a leader line
const ANCHOR_FRACTIONS = [0.56, 0.4, 0.72, 0.28, 0.82, 0.18]; // along an edge, best first
const LABEL_PADDING = 2.5, SYMBOL_HALF_SIZE = 5.5;
const MAX_SPARSE_LABEL_COUNT = 60; // with more labels, only NEAR_GAPS are tried
const DIRECTIONS = Array.from({length: 16}, (_, k) => [Math.cos, Math.sin].map(
    (f) => f(k * Math.PI / 8)));

const queryAll = (selector, root) => Array.from(root.querySelectorAll(selector));
const parseNumbers = (text) => text ? text.split(' ').map(Number) : [];
const clampValue = (value, limit) => Math.max(-limit, Math.min(limit, value));
const interpolatePoints = (a, b, t) => a.map((value, j) => value + t * (b[j] - value));
const doBoxesIntersect = (a, b) =>
    Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];

function appendElement(parent, name, properties) {
    return parent.appendChild(Object.assign(document.createElement(name), properties));
}

// Projects `points` like project_points in projection.c, except that y points down, and fits them
// into `frame` with a margin for labels.
function projectPoints(points, view, frame) {
    const [a, e] = view.map((degrees) => degrees * Math.PI / 180);
    const projected = points.map(([x, y, z]) => [
        y * Math.cos(a) - x * Math.sin(a),
        (x * Math.cos(a) + y * Math.sin(a)) * Math.sin(e) - z * Math.cos(e)]);
    const [low, high] = [Math.min, Math.max].map(
        (minOrMax) => [0, 1].map((j) => minOrMax(...projected.map((p) => p[j]))));
    const scale = 2 * Math.min(Math.max(0.75 * frame[2], frame[2] - 90) / (high[0] - low[0]),
                               (frame[3] - 60) / (high[1] - low[1]));
    return projected.map((p) => p.map((value, j) => scale * (value - (low[j] + high[j]) / 2)));
}

// Returns twice the signed area of the polygon `corners`.
const computeDoubleArea = (corners) => corners.reduce((sum, [x, y], k) => {
    const next = corners[(k + 1) % corners.length];
    return sum + x * next[1] - y * next[0];
}, 0);

// Returns the distance from `box` to `segment`, which has one or two points. It is exact if either
// is a point. This is the inner loop of the label layout, so it allocates nothing.
function measureDistance(box, segment) {
    const a = segment[0], b = segment[segment.length - 1];
    const x = box[0] - a[0], y = box[1] - a[1], dx = b[0] - a[0], dy = b[1] - a[1];
    const aspect = (box[2] + 1) / (box[3] + 1), weight = aspect * aspect;
    const t = Math.max(0, Math.min(
        1, (x * dx + weight * y * dy) / (dx * dx + weight * dy * dy + 1e-9)));
    const u = Math.max(0, Math.abs(t * dx - x) - box[2]);
    const v = Math.max(0, Math.abs(t * dy - y) - box[3]);
    return Math.sqrt(u * u + v * v);
}

// Returns the cost and the leader line of a label in `box`, at `gap` from `anchor`. The position is
// ambiguous if one of `label.rivals`, the other points or edges, is as near as `label.target`.
function ratePosition(scene, label, box, anchor, gap) {
    const isEdge = label.target.length > 1, probe = isEdge ? [box[0], box[1], 0, 0] : box;
    const distance = measureDistance(probe, label.target);
    const isAmbiguous = label.rivals.some((rival) => measureDistance(probe, rival) < distance + 2);
    const end = anchor.map((value, j) => box[j] + clampValue(value - box[j], box[j + 2]));
    const leader = isAmbiguous || FAR_GAPS.includes(gap) ? [anchor, end] : null;
    const isOnLeader = (other) =>
        !measureDistance(other, leader) && measureDistance(other, [anchor]);
    const outwardOffset = Math.hypot(box[0], box[1]) - Math.hypot(...anchor);
    const cost = gap + 3 * label.anchors.indexOf(anchor) + 0.05 * (distance - outwardOffset) +
        (isEdge ? 200 : 30) * isAmbiguous +
        20 * scene.lines.filter((line) => measureDistance(box, line) < 1).length +
        (leader ? 40 * scene.boxes.filter(isOnLeader).length : 0);
    return {cost, box, leader};
}

// Returns the best position for `label` inside `scene.frame` that intersects none of `scene.boxes`.
// Its `box` is undefined if there is none.
function findLabelPosition(scene, label) {
    const {halfWidth, halfHeight} = label;
    let best = {cost: Infinity};
    for (const gap of scene.gaps) {
        for (const anchor of best.cost > gap ? label.anchors : []) {
            for (const [dx, dy] of DIRECTIONS) {
                const x = anchor[0] + gap * dx + halfWidth * clampValue(1.5 * dx, 1);
                const y = anchor[1] + gap * dy + halfHeight * clampValue(1.5 * dy, 1);
                const box = [x, y, halfWidth, halfHeight];
                if (Math.abs(x) + halfWidth > scene.frame[2] ||
                    Math.abs(y) + halfHeight > scene.frame[3] ||
                    scene.boxes.some((other) => doBoxesIntersect(box, other)))
                    continue;
                const position = ratePosition(scene, label, box, anchor, gap);
                best = position.cost < best.cost ? position : best;
            }
        }
    }
    return best;
}

// Positions the labels of `svg`, and hides those that find no room. Those of arrows come first,
// followed by the bold ones, such as "start".
function moveLabels(svg, getPoints, frame, arrowheadPosition) {
    const getRank = (label) => getPoints(label).length + !!label.querySelector('[font-weight]');
    const elements = queryAll('.label', svg).sort((a, b) => getRank(b) - getRank(a));
    const bounds = elements.map((element) => element.getBBox());
    const edges = queryAll('.line', svg).map(getPoints);
    const points = [...new Set([...edges, ...elements.map(getPoints)].flat())].map((p) => [p]);
    const symbols = queryAll('g.symbol', svg).map(getPoints);
    const arrows = symbols.filter((symbol) => symbol.length > 1);
    const scene = {
        frame,
        gaps: elements.length > MAX_SPARSE_LABEL_COUNT ? NEAR_GAPS : [...NEAR_GAPS, ...FAR_GAPS],
        lines: [...edges, ...arrows, ...arrows], // repetition triples the cost of a crossing
        boxes: symbols.map(([a, b = a]) => [
            ...interpolatePoints(a, b, arrowheadPosition), SYMBOL_HALF_SIZE, SYMBOL_HALF_SIZE])};
    queryAll('.leader', svg).forEach((leader) => leader.remove());
    elements.forEach((element, index) => {
        const target = getPoints(element), [a, b] = target, {x, y, width, height} = bounds[index];
        const {box, leader} = findLabelPosition(scene, {
            target, halfWidth: width / 2 + LABEL_PADDING, halfHeight: height / 2 + LABEL_PADDING,
            anchors: b ? ANCHOR_FRACTIONS.map((t) => interpolatePoints(a, b, t)) : target,
            rivals: (b ? edges : points).filter((rival) => rival.some((p) => p !== a && p !== b))});
        element.setAttribute('visibility', box ? 'visible' : 'hidden');
        if (box) {
            scene.boxes.push(box);
            element.setAttribute(
                'transform', `translate(${box[0] - x - width / 2} ${box[1] - y - height / 2})`);
        }
        if (leader) {
            scene.lines.push(leader, leader);
            element.insertAdjacentHTML('beforebegin', `<path class="leader" d="M${leader.join('L')}"
                stroke="${element.getAttribute('fill')}" stroke-width="0.7"/>`);
        }
    });
}

// Moves the facets, lines and symbols of `svg`, and updates which of them are hidden.
function moveShapes(svg, getPoints, arrowheadPosition) {
    const facets = queryAll('.facet', svg);
    const isFrontFacing = facets.map(
        (f) => facets.length === 1 || computeDoubleArea(getPoints(f)) * f.dataset.orientation < 0);
    facets.forEach((f, i) => f.setAttribute('fill', isFrontFacing[i] ? f.dataset.fill : 'none'));
    for (const path of queryAll('path[data-point-indices]', svg))
        path.setAttribute('d', `M${getPoints(path).join('L')}`);
    for (const line of queryAll('[data-facets]', svg)) {
        const isVisible = parseNumbers(line.dataset.facets).some((facet) => isFrontFacing[facet]);
        line.setAttribute('stroke-dasharray', isVisible ? 'none' : '6 4');
    }
    for (const symbol of queryAll('.symbol', svg)) {
        const [a, b = a] = getPoints(symbol);
        symbol.setAttribute('transform', `translate(${interpolatePoints(a, b, arrowheadPosition)})
            rotate(${Math.atan2(b[1] - a[1], b[0] - a[0]) * 180 / Math.PI})`);
    }
}

// Rewrites the sentences of the caption that append_caption in panel.c adds.
function updateCaption(figure, view) {
    const caption = figure.querySelector('figcaption');
    const count = new Set(queryAll('.label[visibility=hidden]', figure).map(
        (label) => label.dataset.pointIndices)).size;
    const sentence = count ? ` Labels omitted to avoid overlap: ${count}.` : '';
    const text = caption.textContent.replace(/(view is )\S+$/, `$1${view}.`);
    caption.textContent = figure.querySelector('.label')
        ? text.replace(/( Labels omitted[^.]*\.)?( Hidden edges.*)?$/, `${sentence}$2`) : text;
}

// Returns a function that draws all panels of `figure` from `view`, at their displayed size.
function createRenderer(figure, view) {
    const points = figure.dataset.points.split(',').map(parseNumbers);
    const arrowheadPosition = +figure.dataset.arrowheadPosition;
    return ({keepsLabels} = {}) => {
        for (const svg of queryAll('svg', figure)) {
            svg.removeAttribute('viewBox');
            const frame = [0, 0, svg.clientWidth / 2, svg.clientHeight / 2];
            const positions = projectPoints(points, view, frame);
            const getPoints = (e) => parseNumbers(e.dataset.pointIndices).map((i) => positions[i]);
            if (!keepsLabels)
                moveLabels(svg, getPoints, frame, arrowheadPosition);
            moveShapes(svg, getPoints, arrowheadPosition);
            svg.querySelector('g').setAttribute('transform', `translate(${frame.slice(2)})`);
        }
        updateCaption(figure, view);
    };
}

function enableRotation(figure, view, drawPanels) {
    const initialView = [...view];
    const setView = (angles) => {
        Object.assign(view, angles);
        drawPanels();
    };
    const rotateView = ([azimuth, elevation], dx, dy) => setView(
        [(Math.round(azimuth - dx) % 360 + 360) % 360, Math.round(clampValue(elevation + dy, 90))]);
    const keyDeltas = {ArrowLeft: [-5, 0], ArrowRight: [5, 0], ArrowUp: [0, -5], ArrowDown: [0, 5]};
    let drag = {};
    for (const svg of queryAll('svg', figure)) {
        svg.tabIndex = 0;
        svg.onpointerdown = (event) => {
            if (event.button !== 0 || !event.isPrimary)
                return;
            drag = {id: event.pointerId, x: event.clientX, y: event.clientY, view: [...view]};
            svg.setPointerCapture(event.pointerId);
        };
        svg.onpointermove = (event) => {
            if (event.pointerId === drag.id)
                rotateView(drag.view, event.clientX - drag.x, event.clientY - drag.y);
        };
        // The browser cancels a touch when it uses the gesture to scroll or zoom.
        svg.onpointerup = svg.onpointercancel = (event) => {
            if (event.pointerId === drag.id && event.type === 'pointercancel')
                setView(drag.view);
            drag = {};
        };
        svg.onkeydown = (event) => {
            if (keyDeltas[event.key] && !event.altKey && !event.metaKey) {
                event.preventDefault();
                rotateView(view, ...keyDeltas[event.key]);
            }
        };
    }
    const hint = appendElement(figure, 'p', {textContent: 'Drag or press arrow keys to rotate. '});
    appendElement(hint, 'button', {textContent: 'Reset view', onclick: () => setView(initialView)});
}

function enableEnlarging(panel) {
    const button = appendElement(panel.querySelector('h2'), 'button', {textContent: 'Enlarge'});
    button.onclick = () => {
        button.textContent = panel.classList.toggle('enlarged') ? 'Shrink' : 'Enlarge';
        panel.querySelector('svg').scrollIntoView({block: 'nearest', inline: 'center'});
    };
}

// Highlights step `stepIndex` of `path` in the panels whose rule can take that path.
function highlightPath(figure, path, stepIndex) {
    const points = queryAll('.step', path).map((step) => step.dataset.pointIndex);
    const rayEnds = stepIndex === points.length - 1 ? parseNumbers(path.dataset.rayEnds) : [];
    const rays = rayEnds.map((end) => `data-point-indices="${points[stepIndex]} ${end}"`).map(
        (indices) => `<path class="ray" ${indices}/>
                      <polygon class="symbol" ${indices} points="14,0 -8,10 -8,-10"/>`);
    const markup = `<g class="highlight">
        <path class="selected-path" data-point-indices="${points.join(' ')}"/>${rays.join('')}
        <circle class="symbol current-vertex" r="11" data-point-indices="${points[stepIndex]}"/>
        </g>`;
    queryAll('.highlight', figure).forEach((highlight) => highlight.remove());
    queryAll('svg', figure).filter((_, k) => parseNumbers(path.dataset.isInPanel)[k]).forEach(
        (svg) => svg.querySelector('.line').insertAdjacentHTML('beforebegin', markup));
}

// Adds the controls that select a path and a step. They are stored in the history entry, because a
// browser that restores form values on Back sends no event.
function enableStepping(figure, paths, drawPanels) {
    const names = paths.map((path) => path.querySelector('summary').textContent);
    const form = appendElement(figure, 'form', {autocomplete: 'off'});
    const addControl = (textContent, name, properties) =>
        appendElement(appendElement(form, 'label', {textContent}), name, properties);
    const dropdown = addControl('Sequence', 'select');
    const slider = addControl('Pivot', 'input', {type: 'range'});
    const showStep = (pathIndex, stepIndex) => {
        const steps = queryAll('.step', paths[pathIndex]);
        dropdown.selectedIndex = pathIndex;
        Object.assign(slider, {max: steps.length - 1, value: stepIndex});
        paths.forEach((path, i) => Object.assign(path, {open: true, hidden: i !== pathIndex}));
        steps.forEach((step, i) => Object.assign(step, {hidden: i !== +slider.value}));
        highlightPath(figure, paths[pathIndex], +slider.value);
        drawPanels({keepsLabels: true});
    };
    form.onchange = () => history.replaceState([names[dropdown.selectedIndex], +slider.value], '');
    dropdown.onchange = () => showStep(dropdown.selectedIndex, 0);
    slider.oninput = () => showStep(dropdown.selectedIndex, slider.value);
    names.forEach((textContent) => appendElement(dropdown, 'option', {textContent}));
    for (const cell of queryAll('td.sequence', document)) {
        const index = names.indexOf(cell.textContent), children = [...cell.childNodes];
        const onclick = (event) => {
            event.preventDefault();
            showStep(index, 0);
            form.onchange();
            figure.scrollIntoView();
        };
        if (index >= 0)
            appendElement(cell, 'a', {href: '#', onclick}).append(...children);
    }
    const [storedName, storedStep] = history.state || [];
    showStep(Math.max(0, names.indexOf(storedName)), storedStep || 0);
}

for (const figure of queryAll('.polytope', document)) {
    const view = parseNumbers(figure.dataset.view), drawPanels = createRenderer(figure, view);
    const observer = new ResizeObserver(() => drawPanels());
    const paths = queryAll('.path', document);
    document.body.classList.add('has-script');
    queryAll('.panel', figure).forEach(enableEnlarging);
    if (figure.dataset.rotatable === '1')
        enableRotation(figure, view, drawPanels);
    if (paths.length)
        enableStepping(figure, paths, drawPanels);
    drawPanels();
    queryAll('.scrollable', figure).forEach((container) => observer.observe(container));
}
