// Each loop's last tune: its progress, or its result with the model and the Nyquist curve.
import { colour, element, find, isNews, setText } from './dom.js';
import { duration } from './figures.js';

/** @type {Record<string, string>} */
const PHASES = {
  listening: 'Measuring the noise, before anything moves.',
  approaching: 'Bringing the measurement to the setpoint.',
  experimenting: 'Moving the output to see how the process answers. Keep the load steady.',
  identifying: 'Fitting a model to what was measured.',
  designing: 'Computing the gains.',
  checking: 'Checking the gains against the model.',
  settling: 'Letting the process settle before the new gains take over.',
};

const PHASE_NAMES = ['Listen', 'Approach', 'Experiment', 'Fit', 'Design', 'Check', 'Settle'];

/** @type {Chart[]} */
let charts = [];

/** @param {string} phase @param {string} place which point of a schedule */
function progress(phase, place) {
  const names = Object.keys(PHASES);
  const steps = names.map((name, index) => element('li',
    { className: index <= names.indexOf(phase) ? 'reached' : '', ariaCurrent: name === phase ? 'step' : null }, PHASE_NAMES[index]));
  const words = names.includes(phase) ? PHASES[phase] : phase === 'idle' ? 'Waiting for its turn.' : phase;
  return [
    element('ol', { className: 'phases', ariaHidden: 'true' }, ...steps),
    element('p', {}, `${place} ${words}`.trim()),
    element('p', { className: 'elapsed quiet', role: 'timer', ariaLive: 'off' }),
  ];
}

/** @param {string} text @param {string} tone */
function notice(text, tone) {
  const paragraph = element('p', { className: 'notice' }, text);
  paragraph.dataset.tone = tone;
  return paragraph;
}

/** @param {Table} table @param {boolean} hasHeadings */
function tableOf({ title, headings, rows }, hasHeadings) {
  const head = element('tr', {}, ...headings.map(heading => element('th', { scope: 'col' }, heading || title)));
  const body = rows.map(([name, ...cells]) => element('tr', {}, element('th', { scope: 'row' }, name), ...cells.map(cell => element('td', {}, cell))));
  return element('div', { className: 'scroll' }, element('table', { ariaLabel: title }, ...hasHeadings ? [head] : [], ...body));
}

/** @param {Model} model */
function modelOf({ name, numerator, denominator, delay, words }) {
  const typeset = (/** @type {string} */ text) => text.replaceAll('^2', '²').replace(/(?<!e)-/g, '−');
  const top = element('span', {}, typeset(numerator), ...delay ? [' e', element('sup', {}, `−${delay}s`)] : []);
  const fraction = element('span', { className: 'fraction', ariaHidden: 'true' }, top, element('span', {}, typeset(denominator)));
  return element('div', { className: 'model' }, fraction, element('p', { className: 'quiet' }, element('strong', {}, `${name}. `), words));
}

/** @param {HTMLElement} box @param {Nyquist} nyquist */
function drawNyquist(box, { ms, curves }) {
  const [left, right, bottom, top] = [-2, 0.75, -1.5, 0.95];
  if (box.clientWidth === 0) return;
  const unit = (box.clientWidth - 36) / (right - left);
  const circle = Array.from({ length: 73 }, (_, step) => [Math.cos(step * Math.PI / 36) / ms - 1, Math.sin(step * Math.PI / 36) / ms]);
  const marks = { customValues: [-2, -1, 0] };
  const axis = { axisLine: { lineStyle: { color: colour('edge') } }, axisTick: { show: false }, axisLabel: { ...marks, color: colour('quiet') }, splitLine: { show: false } };
  const plain = { type: 'line', symbol: 'none', silent: true };
  const chart = echarts.init(box);
  chart.setOption({
    animation: false,
    textStyle: { fontFamily: getComputedStyle(box).fontFamily },
    legend: { bottom: 0, padding: 0, icon: 'rect', itemWidth: 14, itemHeight: 2, selectedMode: false, textStyle: { color: colour('quiet') } },
    grid: { show: true, borderColor: colour('line'), left: 28, top: 4, width: unit * (right - left), height: unit * (top - bottom), outerBoundsMode: 'none' },
    xAxis: { ...axis, min: left, max: right },
    yAxis: { ...axis, min: bottom, max: top },
    series: [
      ...curves.map(({ name, points }, index) => ({ ...plain, name, z: 4 - index, data: points.map(({ re, im }) => [re, im]),
        color: colour(name === 'in use' ? 'bad' : index ? 'edge' : 'measurement'), lineStyle: { width: name === 'before' ? 1.2 : 2 } })),
      { ...plain, name: 'Ms circle', data: circle, color: colour('output'), lineStyle: { type: 'dashed', width: 1.2 } },
      { type: 'scatter', data: [[-1, 0]], symbolSize: 6, color: colour('output'), silent: true },
    ],
  });
  charts.push(chart);
}

/** @param {Result} result @param {string} name @param {string} phase @param {boolean} isOpen @param {GainsInUse} inUse */
function addResult(result, name, phase, isOpen, inUse) {
  const isOutdated = result.status === 'applied' && !inUse.isAsTuned;
  const now = inUse.margins ? ` They are ${inUse.margins.words}${inUse.margins.ms ? `: Ms is ${inUse.margins.ms.toFixed(2)}` : ''}.` : '';
  const caution = notice(
    `The gains in use are no longer those of this tune.${now}`, inUse.margins?.tone === 'bad' ? 'bad' : 'warn');
  const findings = result.findings.rows.length ? [element('details', { open: isOpen }, element('summary', {}, result.findings.title), tableOf(result.findings, false))] : [];
  const story = element(
    'div',
    { className: 'story' },
    element('p', { className: 'headline' }, name + result.headline),
    ...result.status === 'running' ? progress(phase, result.progress) : [],
    ...isOutdated ? [caution] : [],
    ...result.warning ? [notice(`Warning: ${result.warning}`, 'warn')] : [],
    ...(isOutdated ? [] : result.sentences).map(sentence => element('p', {}, sentence)),
    ...result.gains.map(table => tableOf(table, true)),
    ...result.models.map(modelOf),
    ...findings);
  const section = element('div', { className: isOutdated ? 'result outdated' : 'result' }, story);
  section.dataset.status = result.status;
  find('#results').append(section);
  if (result.nyquist) {
    const box = element('div', { role: 'img', ariaLabel: `The Nyquist curve passes ${(1 / result.nyquist.ms).toFixed(2)} from the point −1.` });
    section.append(element('figure', { className: 'nyquist' }, element('figcaption', { className: 'quiet' }, result.nyquist.title), box));
    drawNyquist(box, isOutdated && inUse.curve ? { ...result.nyquist, curves: [result.nyquist.curves[0], inUse.curve] } : result.nyquist);
  }
}

/** @param {Device} device @param {(number | null)[]} elapsed the seconds that each loop has been tuning for */
export function showResults(device, elapsed) {
  rebuild(device);
  [...find('#results').children].forEach((result, index) => {
    const [timer, seconds] = [result.querySelector('.elapsed'), elapsed[index]];
    if (timer) setText(timer, seconds === null ? '' : `Running for ${duration(Math.round(seconds))}.`);
  });
}

/** @param {Device} device */
function rebuild({ results, status, inUse }) {
  const list = find('#results');
  const phases = status.loops.map(loop => loop.phase);
  if (!isNews(list,
    [results, phases, inUse.map(gains => gains.isAsTuned || gains), colour('ink'), list.clientWidth > 0])) return;
  const isOpen = Boolean(list.querySelector('details[open]'));
  charts.forEach(chart => chart.dispose());
  charts = [];
  list.replaceChildren();
  results.forEach((result, index) =>
    addResult(result, results.length > 1 ? `Loop ${index + 1}: ` : '', status.loops[index].phase, isOpen, inUse[index]));
}
