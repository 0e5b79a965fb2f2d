import { render } from 'preact';
import { KeyboardWindow } from './keyboard/keyboard-window';
import { Operator } from './operator';
import { server } from './server';
import './styles/index.css';

server.connect();
render(location.pathname === '/keyboard' ? <KeyboardWindow /> : <Operator />, document.body);
