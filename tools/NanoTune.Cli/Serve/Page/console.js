// The line for console commands. It takes several pasted lines, and sends them one by one.
import { control, find, onSubmit, setText } from './dom.js';
import { linesOf } from './pasted.js';
import { post } from './server.js';

const LONGEST_ECHO = 40;

const entry = control('#line');
let isSending = false;
let isStopped = false;

async function send() {
  const lines = linesOf(entry.value);
  const isScript = lines.length > 1;
  const told = [];
  [isSending, isStopped] = [true, false];
  while (lines.length > 0 && !isStopped) {
    const reply = await post('command', { line: lines[0] });
    told.push(isScript ? `> ${lines[0].slice(0, LONGEST_ECHO)}${lines[0].length > LONGEST_ECHO ? '…' : ''}\n${reply}` : reply);
    if (!reply.startsWith('ok')) break;
    lines.shift();
  }

  // What was not carried out stays, to be mended and sent again.
  if (isScript && lines.length > 0) told.push('The lines left above were not carried out.');
  entry.value = lines.join('\n');
  setText(find('#reply'), told.join('\n'));
  find('#reply').scrollTop = isScript ? find('#reply').scrollHeight : 0;
  isSending = false;
}

onSubmit(find('#console'), () => isSending || send());
entry.addEventListener('keydown', event => {
  if (event.key !== 'Enter' || event.shiftKey) return;
  event.preventDefault();
  entry.form?.requestSubmit();
});
find('#stop').addEventListener('click', () => {
  isStopped = true;
});
