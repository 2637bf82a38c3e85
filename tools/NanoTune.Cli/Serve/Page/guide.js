// Guided commissioning: the order of the steps, their settings, and the way from one to the next.
import { control, element, find, isNews, onSubmit, setText } from './dom.js';
import { Field, apply } from './field.js';
import { showCalibration, showSensor } from './guide-sensor.js';
import { showOutputTest } from './guide-output.js';
import { openDrain } from './pouring.js';
import { announce, command } from './server.js';
import { currentView, openView } from './views.js';

const WIRING = ['profile', 'input.source', 'input.empty', 'input.full', 'input.k-factor', 'input.full-flow'];
const STEPS = [
  { id: 'sensor', name: 'Sensor', keys: [...WIRING, 'input.type'] },
  { id: 'units', name: 'Units', keys: ['unit', 'span.low', 'span.high'] },
  { id: 'calibration', name: 'Calibrate', keys: [] },
  { id: 'trip', name: 'Trip level', keys: ['trip.high', 'output.safe'] },
  { id: 'output', name: 'Output', keys: ['action', 'actuator.dead-zone'] },
  { id: 'tune', name: 'Tune', keys: ['setpoint', 'tune.ms', 'startup'] },
];

/** The sources that use a setting; the others suit every source. @type {Record<string, string[]>} */
const SOURCES = {
  'input.empty': ['ultrasonic'],
  'input.full': ['ultrasonic'],
  'input.k-factor': ['pulse'],
  'input.full-flow': ['pulse'],
  'input.type': ['analog', 'ads1115'],
};

const loopChoice = control('#guide-loop');
let step = 0;
/** @type {Field[]} */
let fields = [];
let isVirtual = false;
let tuneLine = 'tune 1';

const applyStep = async () => announce(await apply(fields.filter(field => !field.label.hidden)));

/** Goes on only once the device has taken this step's edits. @param {number} next */
async function goTo(next) {
  if (!await applyStep()) return;
  if (isVirtual && next > STEPS.findIndex(({ id }) => id === 'calibration')) await openDrain();
  if (next === STEPS.length) return openView('operate');
  step = next;
  showStep();
  find(`#step-${STEPS[step].id} h3`).focus();
  dispatchEvent(new Event('outdated'));
}

function showStep() {
  document.body.dataset.step = STEPS[step].id;
  STEPS.forEach(({ id }, index) => {
    find(`#step-${id}`).hidden = index !== step;
    find('button', find('#guide-steps').children[index]).ariaCurrent = index === step ? 'step' : null;
  });
  control('#guide-back').disabled = step === 0;
  setText(find('#guide-next'), step + 1 === STEPS.length ? 'Finish' : 'Next');
  find('#guide-next').classList.toggle('primary', step + 1 < STEPS.length);
}

/** @param {Device} device @param {Setting[]} table @param {number} loop */
function build(device, table, loop) {
  const actuator = device.settings.pairing === 'crossed' ? 3 - loop : loop;
  fields = STEPS[step].keys
    .flatMap(name => table.filter(({ key }) => [name, `${name.startsWith('actuator.') ? actuator : loop}.${name}`].includes(key)))
    .filter(setting => setting.key in device.settings)
    .map(setting => new Field(setting, setting.label, 4));
  document.querySelectorAll('#guide .step-fields').forEach(box => box.replaceChildren());
  find(`#step-${STEPS[step].id}`).querySelector('.step-fields')?.append(...fields.map(field => field.label));
}

/** @param {State} state @param {Device} device @param {Setting[]} table @param {boolean} live */
export function showGuide(state, device, table, live) {
  if (currentView() !== 'guide') return;
  const { status, settings } = device;
  find('#guide-loops').hidden = status.loops.length < 2;
  const loop = Math.min(Number(loopChoice.value), status.loops.length);
  const own = status.loops[loop - 1];
  isVirtual = state.bench !== null;
  if (isNews(find('#guide'), [step, loop, settings.pairing])) build(device, table, loop);

  fields.forEach(field => field.show(device, field.setting.name === 'setpoint' ? String(own.setpoint) : undefined));
  const source = fields.find(field => field.setting.name === 'input.source')?.input.value ?? 'analog';
  for (const { label, input, setting } of fields) {
    label.hidden = (isVirtual && WIRING.includes(setting.name)) || SOURCES[setting.name]?.includes(source) === false;
    input.disabled = !live || own.state === 'tuning';
  }

  find('#guide-apply').hidden = !fields.some(field => field.edited && !field.label.hidden);
  tuneLine = status.loops.length > 1 && (settings.cascade === 'on' || settings.button === 'all') ? 'tune all' : `tune ${loop}`;
  setText(find('#guide-tune'), `${isVirtual ? 'Tune' : 'Save and tune'}${tuneLine === 'tune all' ? ' both loops' : ''}`);
  control('#guide-tune').disabled ||= status.stopped || ['tuning', 'fault'].includes(own.state);
  showSensor(state, device, loop, live);
  showCalibration(state, device, loop, live);
  showOutputTest(state, device, loop);
}

find('#guide-steps').append(...STEPS.map(({ name }, index) =>
  element('li', {}, element('button', { type: 'button', onclick: () => goTo(index) }, `${index + 1} ${name}`))));
onSubmit(find('#guide-form'), applyStep);
find('#wiring button').onclick = async () => await applyStep() && command('save');
find('#guide-back').onclick = () => goTo(step - 1);
find('#guide-next').onclick = () => goTo(step + 1);
find('#guide-tune').onclick = async () => await applyStep() && (isVirtual || await command('save')) && command(tuneLine);
showStep();
