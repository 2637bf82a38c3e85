// A cascade: switching it on, and its three modes.
import { control, find, setPressed, setText } from './dom.js';
import { command } from './server.js';

/** The console lines that lead to each mode, and what it means. */
const MODES = {
  manual: { lines: ['mode 1 manual', 'mode 2 manual'], words: "You set loop 2's output." },
  inner: { lines: ['mode 1 manual', 'mode 2 auto'], words: 'Loop 2 holds the setpoint that you give it.' },
  closed: { lines: ['mode 2 auto', 'mode 1 auto'], words: "Loop 1 sets loop 2's setpoint, and loop 2 drives the pump." },
};

/** @param {Device} device */
export const isCascade = ({ settings, status }) => settings.cascade === 'on' && status.loops.length > 1;

/** @param {Device} device @param {boolean} live */
export function showCascade(device, live) {
  const { loops, stopped } = device.status;
  find('#cascade').hidden = loops.length < 2 || !('cascade' in device.settings);
  const isOn = isCascade(device);
  const isBusy = stopped || loops.some(({ state }) => !['manual', 'auto'].includes(state));
  const mode = loops[1]?.state !== 'auto' ? 'manual' : loops[0].state === 'auto' ? 'closed' : 'inner';
  setText(find('#cascade-switch'), isOn ? 'Turn off' : 'Turn on');
  find('#cascade-switch').onclick = () => command(`set cascade ${isOn ? 'off' : 'on'}`);
  find('#cascade-modes').hidden = !isOn;
  for (const name of Object.keys(MODES)) {
    setPressed(find(`#cascade-${name}`), live && !isBusy && name === mode);
    control(`#cascade-${name}`).disabled ||= isBusy;
  }

  const off = "Off. Turn it on for one pump with a level and a flow input: loop 1 then sets loop 2's setpoint.";
  setText(find('#cascade-means'), !isOn ? off : isBusy || !live ? '' : MODES[mode].words);
}

for (const [name, { lines }] of Object.entries(MODES)) {
  find(`#cascade-${name}`).onclick = async () => await command(lines[0]) && command(lines[1]);
}
