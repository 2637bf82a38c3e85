// The guide's steps that look at the live raw reading: the check of the sensor, and its calibration.
import { control, element, find, isNews, setPressed, setText } from './dom.js';
import { createPouring } from './pouring.js';
import { announce, command, post } from './server.js';
import { spanOf } from './span.js';

// In percent of the converter's range, and seconds.
const CLEAR_MOVE = 5;
const STEADY_WITHIN = 0.5;
const STEADY_FOR = 3;
const MOST_POINTS = 8;

const [sensorPouring, calibrationPouring] = [createPouring(), createPouring()];
const entry = control('#true-value');
/** The latest raw readings, which span at least the time that a steady one must hold. @type {{ time: number, raw: number }[]} */
let recent = [];
let seen = { low: Infinity, high: -Infinity };
let number = 1;

/** @param {number} now @param {Loop} loop @param {boolean} live */
function follow(now, { raw, hasReading }, live) {
  if (!live || raw === null || !hasReading) {
    recent = [];
    return;
  }

  seen = { low: Math.min(seen.low, raw), high: Math.max(seen.high, raw) };
  recent = [...recent.filter((_, index) => (recent[index + 1]?.time ?? now) > now - STEADY_FOR), { time: now, raw }];
}

/** The device averages a point's reading, so noise does no harm, and only the halves' means are compared. */
function isSteady() {
  const half = Math.floor(recent.length / 2);
  const drift = recent.slice(0, half).reduce((sum, { raw }, index) => sum + recent[recent.length - half + index].raw - raw, 0) / half;
  return half > 0 && recent[recent.length - 1].time - recent[0].time >= STEADY_FOR && Math.abs(drift) < STEADY_WITHIN;
}

/** @param {HTMLElement} step @param {string} verdict @param {string} tone */
function showRaw(step, verdict, tone) {
  setText(find('.raw', step), recent.length > 0 ? `${recent[recent.length - 1].raw.toFixed(1)} %` : '—');
  setText(find('.raw-verdict', step), recent.length > 0 ? verdict : 'no reading');
  find('.raw-verdict', step).dataset.tone = recent.length > 0 ? tone : 'bad';
}

/** @param {State} state @param {Device} device @param {number} loop @param {boolean} live */
export function showSensor({ now, bench }, device, loop, live) {
  if (loop !== number) [number, recent, seen] = [loop, [], { low: Infinity, high: -Infinity }];
  follow(now, device.status.loops[loop - 1], live);
  const hasMoved = seen.high - seen.low >= CLEAR_MOVE;
  showRaw(find('#step-sensor'), hasMoved ? 'it answers' : 'has not moved yet', hasMoved ? 'good' : '');
  sensorPouring.show(device, bench, loop - 1);

  const flaw = bench?.disturbances.filter(({ name }) => name.startsWith('Uncalibrated'))[loop - 1];
  find('#rehearse').hidden = !flaw;
  setPressed(find('#rehearse'), Boolean(flaw?.on));
  find('#rehearse').onclick = async () => {
    announce(await post('disturbance', { name: flaw?.name, on: !flaw?.on }));
    seen = { low: Infinity, high: -Infinity };
  };

  const { profile } = device.settings;
  const isPending = profile !== undefined && profile !== device.status.board;
  find('#wiring').hidden = bench !== null || profile === undefined;
  setText(find('#wiring p'), `The board runs as '${device.status.board}'${isPending ? `, not yet as '${profile}'` : ''}. `
    + 'A new kind of rig or sensor takes effect when you save, and then press EN on the board. A profile jumper overrides the rig.');
}

/** @param {State} state @param {Device} device @param {number} loop @param {boolean} live */
export function showCalibration({ bench }, device, loop, live) {
  const span = spanOf(device, loop - 1);
  showRaw(find('#step-calibration'), isSteady() ? 'steady' : 'still moving', isSteady() ? 'good' : 'warn');
  calibrationPouring.show(device, bench, loop - 1);
  setText(find('#true-value-name'), `True value now, ${span.unit}`);
  control('#calibrate').disabled = !live || !device.status.loops[loop - 1].hasReading;

  const points = Array.from({ length: MOST_POINTS }, (_, slot) => `${loop}.cal.${slot + 1}`)
    .map(point => ['raw', 'value'].map(part => Number(device.settings[`${point}.${part}`])))
    .filter(([raw]) => Number.isFinite(raw))
    .sort((a, b) => a[0] - b[0]);
  find('#points').hidden = points.length === 0;
  control('#calibrate-clear').disabled ||= points.length === 0;
  setText(find('#points-note'), points.length === 1 ? 'One point so far. The calibration takes effect with the second.' : '');
  if (isNews(find('#points'), [points, span.unit])) {
    find('#points tbody').replaceChildren(...points.map(([raw, value]) =>
      element('tr', {}, element('th', { scope: 'row' }, `${raw.toFixed(1)} %`), element('td', {}, `${span.format(value)} ${span.unit}`))));
  }
}

async function recordPoint() {
  const value = entry.value.trim();
  if (!/^\S+$/.test(value)) announce('err value give the true value as one number, without its unit');
  else if (await command(`calibrate ${number} ${value}`)) entry.value = '';
}

find('#step-sensor .hands').append(sensorPouring.box);
find('#step-calibration .hands').append(calibrationPouring.box);
find('#calibrate').onclick = recordPoint;
find('#calibrate-clear').onclick = () => command(`calibrate ${number} clear`);
entry.addEventListener('keydown', event => {
  if (event.key !== 'Enter') return;
  event.preventDefault();
  recordPoint();
});
