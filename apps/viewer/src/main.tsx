import { render } from 'preact';
import { handleKey } from './shortcuts';
import { open, SAMPLES } from './state';
import './style.css';
import { App } from './ui/app';

render(<App />, document.body);
addEventListener('keydown', handleKey);

// `xcodec view FILE` names its file in the address. Only a file from the page's own server is fetched.
const query = new URLSearchParams(location.search);
const file = URL.parse(query.get('file') ?? '', location.href);
if (query.has('file') && file?.origin === location.origin)
  open(file.href, query.get('name') ?? file.pathname.replace(/.*\//, ''));
else open(SAMPLES[0].url, SAMPLES[0].name);
