// The rig's button and LED, and a virtual rig's speed and disturbances.
import { control, element, find, isNews, setPressed, setText } from './dom.js';
import { drawRig } from './picture.js';
import { createPouring } from './pouring.js';
import { announce, command, post } from './server.js';

const SPEEDS = [1, 5, 20, 100];
const LED_STEP_MS = 100;

// The board's patterns over two seconds. The flicker of a fault is slower here, because fast flashing can harm a viewer.
const LEDS = {
  unknown: { pattern: '0', words: 'unknown' },
  fault: { pattern: '1100', words: 'flickers: fault' },
  stopped: { pattern: '0', words: 'dark: stopped' },
  tuning: { pattern: '1111100000', words: 'blinks slowly: tuning' },
  notApplied: { pattern: '10010010000000000000', words: 'three blinks: tune not applied' },
  oscillating: { pattern: '00110011111111111111', words: 'two dark gaps: oscillating' },
  auto: { pattern: '1', words: 'steady: auto' },
  manual: { pattern: '10000000000000000000', words: 'one blink: manual' },
};

const pouring = createPouring();
find('#water').append(pouring.box);

const wantsStillness = matchMedia('(prefers-reduced-motion: reduce)');
let led = LEDS.unknown;
let step = 0;
setInterval(() => find('#led').classList.toggle('lit', led.pattern[wantsStillness.matches ? 0 : step++ % led.pattern.length] === '1'), LED_STEP_MS);

/** @param {Status} status */
function ledOf({ loops, stopped, notApplied }) {
  const any = (/** @type {string} */ state) => loops.some(loop => loop.state === state);
  return any('fault') ? LEDS.fault : stopped ? LEDS.stopped : any('tuning') ? LEDS.tuning
    : loops.some(loop => loop.alarms?.includes('oscillating')) ? LEDS.oscillating
    : notApplied ? LEDS.notApplied : any('auto') ? LEDS.auto : LEDS.manual;
}

/** @param {Bench} bench */
function showBench({ speed, disturbances }) {
  const speeds = [...new Set([...SPEEDS, speed])].sort((a, b) => a - b);
  if (isNews(find('#speeds'), speeds)) {
    find('#speeds').replaceChildren(...speeds.map(choice => element('button', { onclick: async () => announce(await post('speed', { speed: choice })) }, `${choice}×`)));
  }

  if (isNews(find('#disturbances'), disturbances.map(({ name }) => name))) {
    find('#disturbances').replaceChildren(...disturbances.map(({ name, help }) => {
      const button = element('button', { title: help }, name);
      button.onclick = async () => announce(await post('disturbance', { name, on: button.ariaPressed !== 'true' }));
      return button;
    }));
  }

  speeds.forEach((choice, index) => setPressed(find('#speeds').children[index], choice === speed));
  disturbances.forEach(({ on }, index) => setPressed(find('#disturbances').children[index], on));
}

/** @param {Device} device @param {Bench | null} bench @param {boolean} live */
export function showRig(device, bench, live) {
  drawRig(device, bench, live);
  led = live ? ledOf(device.status) : LEDS.unknown;
  setText(find('#led-means'), `LED ${led.words}`);

  const isTuning = device.status.loops.some(loop => loop.state === 'tuning');
  const { button } = device.settings;
  setText(find('#button-means'), isTuning ? 'aborts the tune' : button === 'all' ? 'tunes both loops' : `tunes loop ${button}`);
  find('#button').onclick = () => command(isTuning ? 'abort' : `tune ${button}`);
  control('#button').disabled ||= !isTuning
    && (device.status.stopped || device.status.loops.some((loop, index) => loop.fault && ['all', String(index + 1)].includes(button)));
  pouring.show(device, bench?.picture === 'valve' ? null : bench, 0);
  find('#bench').hidden = !bench;
  if (bench) showBench(bench);
}
