import { render } from 'preact';
import { KeyboardWindow } from './keyboard/keyboard-window';
import { Operator } from './operator';
import { server } from './server';
import { speak, warmUpVoices } from './speech';
import './styles/index.css';

warmUpVoices();
server.replies.listen((reply) => {
  if (reply.type === 'speak') speak(reply.text, reply.language, () => server.send({ type: 'speech-failed' }));
});
server.connect();
render(location.pathname === '/keyboard' ? <KeyboardWindow /> : <Operator />, document.body);
