import '@x/convert/worker';
