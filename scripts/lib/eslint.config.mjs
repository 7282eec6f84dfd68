// scripts/lint copies this beside the packages that it installs.
import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['build/'] },
  js.configs.recommended,
  { ignores: ['examples/web/**'], languageOptions: { globals: globals.node } },
  { files: ['examples/web/**/*.js'], languageOptions: { globals: globals.browser } },
];
