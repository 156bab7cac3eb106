import { load } from './loader';

load('./services.js');
