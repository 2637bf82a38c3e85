// One loop's reading, mode, setpoint, output and gains.
import { control, find, onSubmit, setPressed, setText } from './dom.js';
import { Field, apply } from './field.js';
import { announce, command } from './server.js';
import { spanOf } from './span.js';

/** @type {Record<string, string>} */
const TONES = { auto: 'good', tuning: 'tuning', fault: 'bad', stopped: 'warn' };
const SENSOR_FAULTS = ['reading-failed', 'out-of-range', 'frozen-sensor'];

/** @param {number} index the loop, from 0 @param {Setting[]} table */
export function createFaceplate(index, table) {
  const number = index + 1;
  const card = find('section', document.importNode(/** @type {HTMLTemplateElement} */ (find('#faceplate')).content, true));
  card.id = `loop-${number}`;
  card.ariaLabel = `Loop ${number}`;
  setText(find('h2', card), card.ariaLabel);

  /** @param {string} form @param {string[]} names */
  function fill(form, names, digits = 0) {
    const fields = names.flatMap(name => table.filter(setting => setting.key === `${number}.${name}`).map(setting => new Field(setting, name, digits)));
    find(form, card).prepend(...fields.map(field => field.label));
    onSubmit(find(form, card), async () => announce(await apply(fields)));
    return fields;
  }

  const [setpoint] = fill('.setpoint-form', ['setpoint']);
  const [output] = fill('.output-form', ['output']);
  const gains = fill('.gains-form', ['kp', 'ti', 'td'], 4);
  for (const mode of ['manual', 'auto']) {
    find(`.${mode}`, card).onclick = () => command(`mode ${number} ${mode}`);
  }

  /** @param {Device} device @param {boolean} live */
  function show(device, live) {
    const loop = device.status.loops[index];
    const span = spanOf(device, index);
    const state = !live ? 'unknown' : device.status.stopped && loop.state !== 'fault' ? 'stopped' : loop.state;
    const measurement = live ? loop.measurement : null;
    const isDoubtful = live && SENSOR_FAULTS.includes(loop.fault);
    setText(find('.state', card), state);
    find('.state', card).dataset.tone = TONES[state] ?? '';
    setText(find('.measurement', card), measurement === null ? '—' : span.format(measurement));
    setText(find('.unit', card), span.unit);
    find('.reading', card).classList.toggle('doubtful', isDoubtful);
    setText(find('.remark', card), isDoubtful ? 'The sensor is in fault: this may be its last good reading.' : '');
    find('.predictor', card).hidden = device.settings[`${number}.controller`] !== 'predictor';
    find('.measurement-bar', card).style.width = `${measurement === null ? 0 : 100 * span.share(measurement)}%`;
    find('.output-bar', card).style.width = `${live ? loop.output : 0}%`;
    find('.mark', card).style.left = `${100 * span.share(loop.setpoint)}%`;
    setPressed(find('.manual', card), state === 'manual');
    setPressed(find('.auto', card), state === 'auto');

    setpoint.show(device, live ? String(loop.setpoint) : '');
    output.show(device, live ? loop.output.toFixed(1) : '');
    gains.forEach(field => field.show(device));
    for (const field of [setpoint, output, ...gains]) {
      field.input.disabled = !live || state === 'tuning' || (field === output && state !== 'manual');
    }

    // A number typed for one mode must not stand in for the output in another.
    if (output.input.disabled) output.revert();
    control('.setpoint-form button', card).disabled = setpoint.input.disabled;
    control('.output-form button', card).disabled = output.input.disabled;
    find('.gains-form button', card).hidden = !gains.some(field => field.edited);
  }

  return { card, show };
}
