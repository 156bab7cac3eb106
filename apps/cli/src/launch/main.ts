#!/usr/bin/env node
import { load } from './loader';

load('./command.js');
