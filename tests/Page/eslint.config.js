// Run from the root of the checkout, as tests/Page/check does.
import js from '@eslint/js';
import globals from 'globals';

const PAGE = 'tools/NanoTune.Cli/Serve/Page';
const OLDER_THAN_THE_CHECK = [
  'alerts', 'dom', 'faceplate', 'field', 'journal', 'main', 'picture', 'results',
  'rig', 'server', 'settings', 'span', 'trend-chart', 'trends', 'tuning',
];

export default [
  { ignores: OLDER_THAN_THE_CHECK.map(name => `${PAGE}/${name}.js`) },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, echarts: 'readonly' } },
    rules: {
      'eqeqeq': 'error',
      'max-len': ['error', 140],
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',

      // Text from a device or a file must stay text.
      'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(property => ({ property }))],

      // Each of these would put Stop outputs out of reach.
      'no-alert': 'error',
      'no-restricted-syntax': ['error', 'MemberExpression[property.name=/^(showModal|requestFullscreen)$/]'],
    },
  },
];
