// The drawing of the rig. Levels are the measured ones, except those of the quadruple tank's upper tanks.
import { isCascade } from './cascade.js';
import { find } from './dom.js';
import { spanOf } from './span.js';

const WIDTH = 264;
const LEVEL_UNITS = ['%', 'mm', 'cm', 'm', 'in', 'ft', 'ml', 'l', 'm3'];
const FLOW_UNITS = ['ml/min', 'l/min', 'l/h', 'm3/h', 'gpm'];

/** A value to draw: from 0 to 1, with its text and the setpoint's share. @typedef {{ share: number, text: string, target?: number }} Gauge */

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.append(...children);
  return made;
}

/** @type {(kind: string, d: string) => Element} */
const path = (kind, d) => shape('path', { class: kind, d });

/** @type {(x: number, y: number, text: string, kind?: string) => Element} */
const label = (x, y, text, kind = '') => shape('text', { x, y, class: kind }, text);

/** @type {(d: string, gauge: Gauge) => Element[]} */
const pipe = (d, { share }) => [path('pipe', d), shape('path', { class: 'flow', d, opacity: share > 0.005 ? 0.25 + 0.6 * share : 0 })];

/** @type {(x: number, y: number, width: number, height: number, gauge: Gauge) => Element[]} */
const vessel = (x, y, width, height, { share, text, target }) => [
  shape('rect', { class: 'water', x, y: y + height * (1 - share), width, height: height * share }),
  path('wall', `M${x} ${y}v${height}h${width}v${-height}`),
  ...target === undefined ? [] : [path('target', `M${x - 4} ${y + height * (1 - target)}h${width + 8}`)],
  label(x + width / 2, (target ?? 1) < 0.4 ? y + 14 : y + height - 6, text),
];

/** @type {(x: number, y: number) => Element[]} */
const pump = (x, y) => [shape('circle', { class: 'body', cx: x, cy: y, r: 11 }), path('rotor', `M${x} ${y - 7}l6 11h-12z`)];

/** Each drawing of one loop is 150 high. @type {Record<string, (level: Gauge, drive: Gauge) => Element[]>} */
const SINGLE = {
  tank: (level, drive) => [
    ...pipe('M62 138V8H150V20', drive), ...pipe('M172 112V134', level), ...vessel(130, 22, 84, 90, level),
    ...vessel(40, 128, 190, 18, { share: 0.6, text: '' }), ...pump(62, 84), label(26, 80, 'pump', 'name'), label(26, 94, drive.text),
  ],
  valve: (level, drive) => [
    ...pipe('M4 96H260', level), path('body', 'M58 82v28l52-28v28z'), path('wall', 'M84 96V58'), path('body', 'M64 58a20 16 0 0 1 40 0z'),
    label(84, 32, drive.text), label(84, 128, 'valve', 'name'), path('wall', 'M192 96V88'), ...vessel(157, 22, 70, 66, level), label(192, 128, 'flow', 'name'),
  ],
  process: (level, drive) => [
    ...pipe('M70 70H180', drive), ...vessel(10, 22, 60, 96, drive), shape('rect', { class: 'body', x: 94, y: 52, width: 62, height: 36, rx: 4 }), label(125, 74, 'process'),
    ...vessel(180, 22, 74, 96, level), label(40, 136, 'output', 'name'), label(217, 136, 'measurement', 'name'),
  ],
};

/** Each pump feeds its own lower tank, and the tank above the other. @param {Gauge[]} levels tanks 1 to 4 @param {Gauge[]} drives */
const quadruple = (levels, drives) => [
  ...pipe('M22 188V6H170V24M22 88H70V100', drives[0]), ...pipe('M242 188V15H94V24M242 88H194V100', drives[1]),
  ...pipe('M100 76V100', levels[2]), ...pipe('M164 76V100', levels[3]), ...pipe('M88 166V186', levels[0]), ...pipe('M176 166V186', levels[1]),
  ...vessel(56, 26, 64, 50, levels[2]), ...vessel(144, 26, 64, 50, levels[3]), ...vessel(56, 102, 64, 64, levels[0]), ...vessel(144, 102, 64, 64, levels[1]),
  ...[[47, 120], [217, 120], [47, 44], [217, 44]].map(([x, y], index) => label(x, y, String(index + 1), 'name')),
  ...vessel(8, 180, 248, 16, { share: 0.6, text: '' }), ...pump(22, 150), ...pump(242, 150),
  label(52, 212, `pump 1: ${drives[0].text}`), label(212, 212, `pump 2: ${drives[1].text}`),
];

/** One pump, whose flow is metered on its way to the tank. @param {Gauge[]} levels the tank, then the flow @param {Gauge} drive */
const metered = ([level, flow], drive) => [
  ...SINGLE.tank(level, drive), shape('rect', { class: 'body', x: 54, y: 30, width: 16, height: 22, rx: 3 }),
  label(26, 38, 'flow', 'name'), label(26, 52, flow.text),
];

/** A device does not say what it is wired to, so its unit has to. @param {Loop} loop */
const kindOf = ({ unit }) => LEVEL_UNITS.includes(unit) ? 'tank' : FLOW_UNITS.includes(unit) ? 'valve' : 'process';

/** @param {Device} device @param {Bench | null} bench @param {boolean} live */
export function drawRig(device, bench, live) {
  const { loops } = device.status;
  const unknown = { share: 0, text: '—' };
  const percent = (/** @type {number} */ value) => live ? { share: Math.min(1, Math.max(0, value / 100)), text: `${value.toFixed(0)} %` } : unknown;
  const drives = loops.map(loop => percent(loop.output));
  const levels = loops.map(({ measurement, setpoint, hasReading }, index) => {
    const span = spanOf(device, index);
    return live && hasReading && measurement !== null ? { share: span.share(measurement), text: `${span.format(measurement)} ${span.unit}`, target: span.share(setpoint) } : unknown;
  });

  const picture = find('#picture');
  const isQuadruple = bench?.picture === 'quad';
  const isMetered = !isQuadruple && isCascade(device);
  picture.setAttribute('viewBox', `0 0 ${WIDTH} ${isQuadruple ? 216 : isMetered ? 150 : 150 * loops.length}`);
  picture.ariaLabel = loops.map((_, index) => `Loop ${index + 1} measures ${levels[index].text} with an output of ${drives[index].text}.`).join(' ');
  picture.replaceChildren(...isQuadruple
    ? quadruple([...levels, ...bench.upperLevels.map(percent)], device.settings.pairing === 'crossed' ? [drives[1], drives[0]] : drives)
    : isMetered ? metered(levels, drives[1])
    : loops.map((loop, index) => shape(
      'g',
      { transform: `translate(0 ${150 * index})` },
      ...SINGLE[bench?.picture ?? kindOf(loop)](levels[index], drives[index]),
      ...loops.length > 1 ? [label(22, 14, `loop ${index + 1}`, 'name')] : [])));
}
