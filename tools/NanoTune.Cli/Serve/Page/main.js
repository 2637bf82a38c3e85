// Asks the server for its state a few times a second, and has each panel show it.
import { showAlerts } from './alerts.js';
import { showCascade } from './cascade.js';
import './console.js';
import { find, isNews, setText } from './dom.js';
import { showEarlierTunes } from './earlier-tunes.js';
import { createFaceplate } from './faceplate.js';
import { setEpoch } from './figures.js';
import { showGuide } from './guide.js';
import { showJournal } from './journal.js';
import { showResults } from './results.js';
import { showRig } from './rig.js';
import { showSchedules } from './schedule.js';
import { command, read } from './server.js';
import { showSettings } from './settings.js';
import { showTrends } from './trends.js';
import { showTuning } from './tuning.js';
import { currentView } from './views.js';
import { showWhatIf } from './what-if.js';

const POLL_MS = 250;
const NO_SERVER = 'nanotune serve does not answer.';

/** @type {Setting[]} */
let table = [];
/** @type {State} */
let state = { source: '', problem: NO_SERVER, now: 0, epoch: null, tunes: [], tunesBegan: [], outputTest: null,
  device: null, bench: null, recording: null, events: [] };
/** @type {ReturnType<typeof createFaceplate>[]} */
let faceplates = [];
let wake = () => {};

/** @param {Device} device @param {boolean} live */
function showDevice(device, live) {
  if (isNews(find('#loops'), device.status.loops.length)) {
    faceplates = device.status.loops.map((_, index) => createFaceplate(index, table));
    find('#loops').replaceChildren(...faceplates.map(({ card }) => card));
  }

  faceplates.forEach(faceplate => faceplate.show(device, live));
  showTuning(device, table, live);
  showCascade(device, live);
  showResults(device, state.tunesBegan.map(began => began === null ? null : state.now - began));
  showSchedules(device, table, live);
  showEarlierTunes(state.tunes, device.status.loops.length > 1);
  showGuide(state, device, table, live);
  showWhatIf(device);
  showRig(device, state.bench, live);
  showSettings(device, table, live, state.bench !== null);
}

function show() {
  const live = state.problem === null;
  const hasFault = live && state.device?.status.loops.some(loop => loop.fault);
  const hasAlarm = live && state.device?.status.loops.some(loop => loop.alarms?.length);
  setEpoch(state.epoch ?? 0);
  document.body.classList.toggle('stale', !live);
  document.title = `${!live ? 'Not live · ' : hasFault ? 'Fault · ' : hasAlarm ? 'Alarm · ' : ''}NanoTune`;
  setText(find('#link'), live ? 'Live' : 'Not live');
  find('#link').dataset.tone = live ? 'good' : 'warn';
  setText(find('#source'), state.source);

  // The panels then disable what their own state forbids.
  const focused = document.activeElement;
  document.querySelectorAll('[data-needs-link]').forEach(button => button.toggleAttribute('disabled', !live));
  showAlerts(state);
  showJournal(state);
  if (state.device) showDevice(state.device, live);

  // A button that has just done its job and is now disabled would drop the keyboard's place.
  if (focused instanceof HTMLButtonElement && (focused.disabled || focused.hidden)) {
    const card = focused.closest('section');
    if (card) card.tabIndex = -1;
    card?.focus({ preventScroll: true });
  }
}

find('#stop').onclick = () => command('stop');
for (const event of ['outdated', 'input', 'visibilitychange']) addEventListener(event, () => wake());

for (;;) {
  const woken = new Promise(resolve => wake = () => resolve(null));
  try {
    if (table.length === 0) table = await read('settings');
    state = await read('state');
    show();
    if (state.device && !document.hidden && currentView() !== 'settings') await showTrends(state, state.device);
  } catch (failure) {
    console.warn(failure);
    state.problem = NO_SERVER;
    show();
  }

  await Promise.race([woken, new Promise(resolve => setTimeout(resolve, POLL_MS))]);
}
