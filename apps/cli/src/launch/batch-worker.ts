import { load } from './loader';

load('./batch-services.js');
