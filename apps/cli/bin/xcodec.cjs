#!/usr/bin/env node
// A file that exists before the build, so that package managers can link it.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- the bundle is CommonJS, to start quickly
require('../dist/main.js');
