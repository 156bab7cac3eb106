#!/usr/bin/env node
// Not tsx's hook for ES modules: it would spend 20 seconds rewriting the kernel compiler, which is 13 MB of JavaScript.
import { require } from 'tsx/cjs/api';

const { main } = require('../src/build.ts', import.meta.url);
process.setSourceMapsEnabled(false);
await main();
